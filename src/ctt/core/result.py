"""What `solve` and `bound` return."""

from dataclasses import dataclass, field
from typing import Any

from ctt.core.clock import Sample
from ctt_validator import Report, Timetable


@dataclass(frozen=True, kw_only=True)
class Result:
    """A timetable, the validator's report on it, and how it was found."""

    timetable: Timetable
    report: Report
    lower_bound: int | None  # no feasible timetable costs less; None if none can exist
    reasons: tuple[str, ...] = ()  # why none can exist, if that was proved
    solver: str
    parameters: dict[str, Any]
    configuration: str | None = None  # the name that the tuning gives those parameters
    seed: int
    iterations: int = 0
    seconds: float = 0.0  # of search, without compilation
    # With this many iterations as the budget, the seed gives this timetable again. None if
    # the time or an interrupt shaped the search.
    iteration_budget: int | None = None
    pace: tuple[int, ...] = field(default=(), repr=False)  # likewise, under a calibrated budget
    moved: int | None = None  # lectures that are not where the start had them
    pinned: int = 0  # the bound and the reasons hold for these pins only
    interrupted: bool = False
    curve: tuple[Sample, ...] = field(default=(), repr=False)
    improvements: tuple[tuple[float, int], ...] = field(default=(), repr=False)  # see Clock

    @property
    def feasible(self) -> bool:
        return self.report.feasible

    @property
    def violations(self) -> int:
        return self.report.violations

    @property
    def cost(self) -> int:
        return self.report.cost

    @property
    def components(self) -> dict[str, int]:
        return self.report.components

    @property
    def optimal(self) -> bool:
        return self.feasible and self.cost == self.lower_bound

    @property
    def status(self) -> str:
        """`optimal`, `feasible`, `proved infeasible` or `none found`."""
        if self.feasible:
            return "optimal" if self.optimal else "feasible"
        return "proved infeasible" if self.reasons else "none found"


@dataclass(frozen=True, kw_only=True)
class Bound:
    lower_bound: int | None  # no feasible timetable costs less; None if none can exist
    reasons: tuple[str, ...] = ()  # why none can exist, if that was proved
    seconds: float = 0.0
    pinned: int = 0  # the bound and the reasons hold for these pins only
