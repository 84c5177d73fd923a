"""What `solve` and `bound` return."""

from dataclasses import dataclass, field
from typing import Any

from ctt.core.clock import Sample
from ctt_validator import Report, Timetable
from ctt_validator.changes import Change


@dataclass(frozen=True)
class LeftOut:
    """A meeting that a partial timetable lacks."""

    course: str
    duration: int  # in timeslots
    teachers: tuple[str, ...]
    curricula: tuple[str, ...]
    reason: str


@dataclass(frozen=True)
class Alternative:
    """What another number of moves would buy."""

    moved: int
    cost: float
    timetable: Timetable


@dataclass(frozen=True, kw_only=True)
class Result:
    """A timetable, the validator's report on it, and how it was found."""

    timetable: Timetable
    report: Report
    lower_bound: float | None  # no feasible timetable costs less; None if none can exist
    reasons: tuple[str, ...] = ()  # why none can exist, if that was proved
    # If none was found and nothing is proved: the few rules and people most in the way.
    obstacles: tuple[str, ...] = ()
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
    moved: int | None = None  # lectures, or a department's meetings, that the start lacks
    moved_bound: int | None = None  # no timetable moves fewer; None unless moves were limited
    changes: tuple[Change, ...] | None = field(default=None, repr=False)  # since the start
    # After a repair, cheaper timetables by their moves. None if there was no search for them.
    alternatives: tuple[Alternative, ...] | None = field(default=None, repr=False)
    left_out: tuple[LeftOut, ...] = field(default=(), repr=False)
    left_out_bound: int | None = None  # no timetable leaves out fewer; None unless partial
    pinned: int = 0  # the bound and the reasons hold for these pins only
    interrupted: bool = False
    curve: tuple[Sample, ...] = field(default=(), repr=False)
    improvements: tuple[tuple[float, float], ...] = field(default=(), repr=False)  # see Clock

    @property
    def feasible(self) -> bool:
        return self.report.feasible

    @property
    def violations(self) -> int:
        return self.report.violations

    @property
    def cost(self) -> float:
        return self.report.cost

    @property
    def components(self) -> dict[str, float]:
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
    lower_bound: float | None  # no feasible timetable costs less; None if none can exist
    reasons: tuple[str, ...] = ()  # why none can exist, if that was proved
    seconds: float = 0.0
    pinned: int = 0  # the bound and the reasons hold for these pins only
