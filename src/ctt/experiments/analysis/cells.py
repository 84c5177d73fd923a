"""Costs as cells of a table. A cost may have a fraction, and a whole one shows none."""

from collections.abc import Sequence
from statistics import fmean

from ctt.experiments.execution.rows import plain_cost
from ctt.report.tables import Cell, Fine, mean_of


class FractionalCost(Fine):
    decimals = 2


def cost_cell(cost: float | None) -> float | None:
    if cost is None:
        return None
    cost = plain_cost(cost)
    return cost if isinstance(cost, int) else FractionalCost(cost)


def mean_cell(costs: Sequence[float]) -> float | None:
    """The mean, shown with one decimal, or with two if the costs themselves have fractions."""
    if not costs:
        return None
    return FractionalCost(fmean(costs)) if any(cost % 1 for cost in costs) else fmean(costs)


def column_mean(column: Sequence[Cell]) -> float | None:
    if not any(isinstance(cell, FractionalCost) for cell in column):
        return mean_of(column)
    mean = mean_of([float(cell) if isinstance(cell, FractionalCost) else cell for cell in column])
    return None if mean is None else FractionalCost(mean)


def with_mean_row(rows: list[list[Cell]]) -> list[list[Cell]]:
    if len(rows) < 2:
        return rows
    return [*rows, ["mean", *map(column_mean, list(zip(*rows, strict=True))[1:])]]
