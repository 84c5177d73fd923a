"""Make an outdated timetable feasible again, and leave most of it as it was.

The courses that lost a place are annealed with all else held still, and then once more together
with the courses that they clash with. The wider change is kept only if it costs less.
"""

import numpy as np

from ctt.core.clock import Clock
from ctt.search.assignment import meetings_of
from ctt.search.staged.annealer import StagedSearch
from ctt.solvers.interface import Request
from ctt_validator import Instance

REPAIR_EFFORT = 100_000  # iterations for each meeting that is free to move
_TIMED_END = 0.9  # of a budget in seconds; the rest shows what other numbers of moves would buy


def widening(instance: Instance, displaced: set[int]) -> list[tuple[set[int], float]]:
    """For each step of a repair, the courses that may move and its largest share of the budget."""
    groups = (group for group in instance.conflict_groups if not displaced.isdisjoint(group))
    return [(displaced, 0.3), (displaced.union(*groups), 1.0)]


def repair_end(clock: Clock) -> float:
    return _TIMED_END if clock.iterations_until(1.0) == np.inf else 1.0


def settle(request: Request, search: StagedSearch) -> None:
    """Repair, given a search that has just constructed its timetable from the request's start."""
    task, problem, clock = request.task, request.problem, request.clock
    kept, now = (
        {*task.pins, *(task.start or ())},
        meetings_of(task.instance, search.best.assignment),
    )
    displaced = {each.course for each in now if not kept.issuperset(each.lectures)}
    for courses, share in widening(task.instance, displaced):
        free = np.isin(problem.course, list(courses)) & ~problem.pinned
        effort = min(REPAIR_EFFORT * int(free.sum()), share * clock.expected_iterations)
        search.improve_only(free, until=min(repair_end(clock), clock.after(effort)))
