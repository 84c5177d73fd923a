"""A tuning result in words."""

from typing import Any

from ctt.report.tables import Cell, format_table
from ctt.tuning.result import Tuning
from ctt_validator.errors import counted


def describe(tuning: Tuning) -> str:
    report = tuning.report
    lines = [_configurations(tuning), ""]
    if "discarded" in report:
        discarded = ", ".join(f"{count} {why}" for why, count in report["discarded"].items())
        ranges = ", ".join(f"{k} {a:g}-{b:g}" for k, (a, b) in report["feature_ranges"].items())
        lines.append(
            f"Training set: {counted(report['instances'], 'instance')}; "
            f"discarded: {discarded or 'none'}."
        )
        lines.append(f"Its features: {ranges}.")
    lines.append(
        f"F-Race: configuration {tuning.winner} wins; {len(report['survivors'])} of "
        f"{len(tuning.configurations)} are left after {counted(len(report['remaining']), 'round')}."
    )
    if "sensitive_instances" in report:
        lines += _learned(report)
    return "\n".join(lines)


def _configurations(tuning: Tuning) -> str:
    values = tuning.configurations
    varied = [key for key in values[tuning.winner] if len({v[key] for v in values.values()}) > 1]
    shares = tuning.report.get("good_shares", {})
    rows: list[list[Cell]] = [
        [
            name,
            *(f"{own[key]:g}" for key in varied),
            "survived" if name in tuning.report["survivors"] else "dropped",
            f"{shares[name]:.0%}" if shares else None,
        ]
        for name, own in values.items()
    ]
    return format_table(["configuration", *varied, "race", "good on"], rows)


def _learned(report: dict[str, Any]) -> list[str]:
    matters = f"The configuration matters on {counted(report['sensitive_instances'], 'instance')}"
    if "accuracy" not in report:
        return [f"{matters}, too few to learn from; the race's winner stands for all."]
    ranked = sorted(report["importances"].items(), key=lambda item: -item[1])
    return [
        f"{matters}. Cross-validated accuracy: forests {report['accuracy']:.1%}, "
        f"majority rule {report['majority_accuracy']:.1%}.",
        f"Feature importances: {', '.join(f'{name} {share:.2f}' for name, share in ranked)}.",
    ]
