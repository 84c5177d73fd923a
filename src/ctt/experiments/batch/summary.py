"""A batch's results: results.csv, and the closing table."""

import re
from collections import UserString
from statistics import fmean, stdev

from ctt.catalog.reference import (
    BEST_KNOWN,
    LOWEST_PUBLISHED,
    SECOND_HAND,
    Reference,
    reference_for,
)
from ctt.experiments.execution.rows import COLUMNS, Row, by_instance, feasible_costs
from ctt.experiments.tracking.records import LoggedBatch, records
from ctt.report.tables import Cell, format_table
from ctt_validator.spreadsheet import spreadsheet

_OURS = ("best", "mean", "deviation", "feasible", "bound")
_PUBLISHED = ("paper", "its feasible", "reference", "gap")


def results_csv(batch: LoggedBatch) -> str:
    rows = records(batch)
    columns = list(dict.fromkeys([*COLUMNS, *(name for row in rows for name in row)]))
    return spreadsheet([columns, *([_cell(row, name) for name in columns] for row in rows)])


def _cell(row: dict[str, object], name: str) -> object:
    """What we wrote ourselves can be no formula, and scripts match it, so it gets no guard."""
    value = row.get(name)
    is_ours = name in ("run_id", "batch_id", "configuration", "budget")
    return UserString(value) if is_ours and re.fullmatch(r"\d[\w. ]*", str(value)) else value


def closing_table(rows: list[Row]) -> str:
    """A line an instance. Costs are those of its feasible runs alone."""
    lines, kinds = [], set()
    for runs in by_instance(rows).values():
        reference = reference_for(runs[0].instance_sha256, runs[0].formulation)
        lines.append(_line(runs, reference))
        if reference.lowest is not None:
            kinds.add(reference.kind)
    text = format_table(("instance", *_OURS, *_PUBLISHED), lines, mean_row=True)
    if kinds:
        text += "\npaper: the mean of feasible runs in Bellio et al. (2016)."
        text += " gap: our mean less the reference."
    if LOWEST_PUBLISHED in kinds:
        text += f"\nreference: {LOWEST_PUBLISHED}"
    if BEST_KNOWN in kinds:
        text += f"\nreference for comp in UD2: {BEST_KNOWN}. {SECOND_HAND}"
    return text


def _line(runs: list[Row], reference: Reference) -> list[Cell]:
    costs = feasible_costs(runs)
    mean = fmean(costs) if costs else None
    return [
        runs[0].instance,
        min(costs, default=None),
        mean,
        stdev(costs) if len(costs) > 1 else None,
        f"{len(costs) / len(runs):.0%}",
        max((run.lower_bound for run in runs if run.lower_bound is not None), default=None),
        reference.paper_mean,
        None if reference.paper_rate is None else f"{reference.paper_rate:.0f}%",
        reference.lowest,
        None if mean is None or reference.lowest is None else mean - reference.lowest,
    ]
