"""A batch's results: results.csv, and the closing table."""

from dataclasses import astuple
from itertools import groupby
from statistics import fmean, stdev

from ctt.catalog.reference import (
    BEST_KNOWN,
    LOWEST_PUBLISHED,
    SECOND_HAND,
    Reference,
    reference_for,
)
from ctt.experiments.execution.rows import COLUMNS, Row, feasible_costs
from ctt.report.tables import Cell, format_table
from ctt_validator.spreadsheet import spreadsheet

_OURS = ("best", "mean", "deviation", "feasible", "bound")
_PUBLISHED = ("paper", "reference", "gap")


def results_csv(rows: list[Row]) -> str:
    return spreadsheet([COLUMNS, *map(astuple, _ordered(rows))])


def closing_table(rows: list[Row]) -> str:
    """A line an instance. Costs are those of its feasible runs alone."""
    lines, kinds = [], set()
    for _, own in groupby(_ordered(rows), lambda row: row.instance):
        runs = list(own)
        reference = reference_for(runs[0].instance_sha256, runs[0].formulation)
        lines.append(_line(runs, reference))
        if reference.lowest is not None:
            kinds.add(reference.kind)
    text = format_table(("instance", *_OURS, *_PUBLISHED), lines, mean_row=True)
    if kinds:
        text += "\npaper: the mean in Bellio et al. (2016). gap: our mean less the reference."
    if LOWEST_PUBLISHED in kinds:
        text += f"\nreference: {LOWEST_PUBLISHED}"
    if BEST_KNOWN in kinds:
        text += f"\nreference for comp in UD2: {BEST_KNOWN}. {SECOND_HAND}"
    return text


def _ordered(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (row.instance, row.seed))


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
        reference.lowest,
        None if mean is None or reference.lowest is None else mean - reference.lowest,
    ]
