"""A job's outcome as a line of a table, and how such lines compare."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from statistics import fmean

FAILED = "failed"
_VIOLATION = 1e9  # more than any cost


@dataclass(frozen=True)
class Row:
    """A job's line in results.csv."""

    instance: str
    formulation: str
    solver: str
    seed: int
    status: str  # that of the Result, or FAILED
    feasible: bool = False
    cost: float | None = None  # an int, if it is whole
    violations: int | None = None
    lower_bound: float | None = None
    optimal: bool = False
    iterations: int = 0
    seconds: float = 0.0
    instance_sha256: str = ""
    note: str = ""  # why it failed or has no timetable
    fault: str = ""  # what went wrong, in a word or two
    cpu_seconds: float | None = None


COLUMNS = tuple(column.name for column in fields(Row))


def plain_cost(cost: float) -> float:
    """An int if it is whole, since MLflow holds every figure as a float."""
    return int(cost) if cost == int(cost) else cost


def feasible_costs(rows: Iterable[Row]) -> list[float]:
    """An infeasible run's cost compares with no other, so no statistic includes it."""
    return [row.cost for row in rows if row.feasible and row.cost is not None]


def by_instance(rows: Iterable[Row]) -> dict[str, list[Row]]:
    """In the order of names and seeds."""
    grouped: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: (row.instance, row.seed)):
        grouped.setdefault(row.instance, []).append(row)
    return grouped


def score(row: Row) -> float:
    """Lower is better: feasible by cost, then infeasible by violations, then failed."""
    if row.violations is None or row.cost is None:
        return _VIOLATION**2
    return _VIOLATION * row.violations + row.cost


def standing(scores: Sequence[float]) -> tuple[float, float]:
    """The one rule by which batches rank on an instance, from their runs' scores. Lower is better.

    First comes the share of infeasible runs, and then the mean cost of the others. If there are
    no others, mean violations and then mean cost take its place.
    """
    costs = [each for each in scores if each < _VIOLATION]
    return round(1 - len(costs) / len(scores), 9), round(fmean(costs or scores), 9)
