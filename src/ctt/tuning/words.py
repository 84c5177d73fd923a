"""A tuning result in words."""

from typing import Any

from ctt.report.tables import Cell, format_table
from ctt.tuning.configuration import DEFAULTS, format_value
from ctt.tuning.result import Tuning
from ctt.tuning.rules import leaves
from ctt_validator.errors import counted

_WAYS = {
    "defaults": "the defaults",
    "single_best": "the single best",
    "choice": "the choice",
    "best_for_each": "the best for each",
}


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
        f"F-Race: configuration {report['survivors'][0]} wins; {len(report['survivors'])} of "
        f"{len(tuning.configurations)} are left after {counted(len(report['remaining']), 'step')} "
        f"in {counted(report['races'], 'race')}."
    )
    if "trials" in report:
        lines.append(f"It took {report['trials']:,} trials.")
    lines += _doubts(report.get("doubts", {}))
    if "sensitive_instances" in report:
        lines += _forests(report)
    if "assessment" in report:
        lines += ["", *_assessment(report)]
    for name, conditions in leaves(tuning.rules) if tuning.rules else ():
        lines.append(f"  configuration {name} if {' and '.join(conditions) or 'anything'}")
    return "\n".join(lines)


def _doubts(doubts: dict[str, list[str]]) -> list[str]:
    lines = []
    if apart := doubts.get("apart"):
        lines.append(
            "The survivors are too far apart to trust the winner: among them, "
            f"{'; '.join(apart)}. Either these parameters matter little, or the race was too "
            "short to tell."
        )
    if gaps := doubts.get("unexplored"):
        lines.append(
            "Too few values were tried near the winner's to trust it: the best may be anywhere "
            f"for {'; '.join(gaps)}."
        )
    if lines:
        lines.append("A larger training.trials or training.hours would show more.")
    return lines


def _configurations(tuning: Tuning) -> str:
    """Of several races, only the defaults and the last survivors."""
    report, values = tuning.report, tuning.configurations
    keys = dict.fromkeys(key for own in values.values() for key in own)
    varied = [key for key in keys if len({str(own.get(key)) for own in values.values()}) > 1]
    shares = report.get("good_shares", {})
    rows: list[list[Cell]] = [
        [
            name,
            *(format_value(own[key]) if key in own else None for key in varied),
            "survived" if name in report["survivors"] else "dropped",
            f"{shares[name]:.0%}" if shares else None,
        ]
        for name, own in values.items()
        if report["races"] == 1 or name in (DEFAULTS, *report["survivors"])
    ]
    return format_table(["configuration", *varied, "race", "good on"], rows)


def _forests(report: dict[str, Any]) -> list[str]:
    matters = f"The configuration matters on {counted(report['sensitive_instances'], 'instance')}"
    if "accuracy" not in report:
        return [f"{matters}, too few to learn from."]
    ranked = sorted(report["importances"].items(), key=lambda item: -item[1])
    return [
        f"{matters}. Cross-validated accuracy: forests {report['accuracy']:.1%}, "
        f"majority rule {report['majority_accuracy']:.1%}.",
        f"Feature importances: {', '.join(f'{name} {share:.2f}' for name, share in ranked)}.",
    ]


def _assessment(report: dict[str, Any]) -> list[str]:
    rows: list[list[Cell]] = [
        [
            _WAYS[way],
            own["feasible"],
            own["cost"],
            f"{own['regret']:.1%}",
            None if own["accuracy"] is None else f"{own['accuracy']:.0%}",
        ]
        for way, own in report["assessment"].items()
    ]
    heading = f"on {counted(report['held_out'], 'new instance')}"
    no_gain = f"The model shows no gain on the single best (p = {report['choice_p']:.3f})"
    verdicts = {
        "choice": f"The choice is kept; against the single best, p = {report['choice_p']:.3f}.",
        "single_best": f"{no_gain}, so the race's winner stands for all.",
        "defaults": f"{no_gain}, nor that on the defaults (p = {report['winner_p']:.3f}), "
        "so the defaults stand for all.",
    }
    table = format_table([heading, "feasible", "mean cost", "regret", "accuracy"], rows)
    return [table, "", verdicts[report["kept"]]]
