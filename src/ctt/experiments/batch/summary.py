"""A batch's results: results.csv, and the closing table."""

import re
from collections import UserString
from statistics import fmean, stdev

from ctt.catalog.reference import (
    BELLIO,
    BEST_KNOWN,
    LOWEST_PUBLISHED,
    SECOND_HAND,
    Reference,
    reference_for,
)
from ctt.experiments.analysis.cells import cost_cell, mean_cell, with_mean_row
from ctt.experiments.analysis.layout import for_a_terminal, wrapped
from ctt.experiments.execution.compliance import tally
from ctt.experiments.execution.rows import COLUMNS, Row, by_instance, feasible_costs
from ctt.experiments.tracking.records import LoggedBatch, LoggedJob, records
from ctt.report.tables import Cell, Table
from ctt_validator.spreadsheet import spreadsheet

_OURS = ("best", "mean", "sd", "feasible", "bound")
_PUBLISHED = (BELLIO, "reference", "gap")


def results_csv(batch: LoggedBatch) -> str:
    rows = records(batch)
    columns = list(dict.fromkeys([*COLUMNS, *(name for row in rows for name in row)]))
    return spreadsheet([columns, *([_cell(row, name) for name in columns] for row in rows)])


def _cell(row: dict[str, object], name: str) -> object:
    """What we wrote ourselves can be no formula, and scripts match it, so it gets no guard."""
    value = row.get(name)
    is_ours = name in ("run_id", "batch_id", "configuration", "budget")
    return UserString(value) if is_ours and re.fullmatch(r"\d[\w. ]*", str(value)) else value


def closing_table(jobs: list[LoggedJob]) -> str:
    """A line an instance. Costs are those of its feasible runs alone."""
    lines, references = [], []
    for runs in by_instance(job.row for job in jobs).values():
        references.append(reference_for(runs[0].instance_sha256, runs[0].formulation))
        lines.append(_line(runs, references[-1]))
    rows = with_mean_row(lines)
    for row, reference in zip(rows, references, strict=False):
        if reference.paper_mean is not None and (rate := reference.paper_rate or 100) < 100:
            row[-3] = f"{reference.paper_mean:.1f} ({rate:.0f}%)"
    notes = [f"{tally(job.breaches for job in jobs).capitalize()}."]
    if kinds := {each.kind for each in references if each.lowest is not None}:
        notes.append(
            f"{BELLIO}: their mean of feasible runs in 2016, and the share of those if not all "
            "were."
        )
        notes.append("gap: our mean less the reference.")
    if LOWEST_PUBLISHED in kinds:
        notes.append(f"reference: {LOWEST_PUBLISHED}")
    if BEST_KNOWN in kinds:
        notes.append(f"reference for comp in UD2: {BEST_KNOWN}. {SECOND_HAND}")
    table = Table(("instance", *_OURS, *_PUBLISHED), rows)
    return f"{for_a_terminal(table)}\n{wrapped(notes)}"


def _line(runs: list[Row], reference: Reference) -> list[Cell]:
    costs = feasible_costs(runs)
    mean = fmean(costs) if costs else None
    bounds = [run.lower_bound for run in runs if run.lower_bound is not None]
    return [
        runs[0].instance,
        cost_cell(min(costs, default=None)),
        mean_cell(costs),
        stdev(costs) if len(costs) > 1 else None,
        f"{len(costs) / len(runs):.0%}",
        cost_cell(max(bounds, default=None)),
        reference.paper_mean,
        reference.lowest,
        None if mean is None or reference.lowest is None else mean - reference.lowest,
    ]
