"""Make an outdated timetable feasible again, and leave most of it as it was.

The courses that lost a place are annealed with all else held still, and then once more together
with the courses that they clash with. The wider change is kept only if it costs less.
"""

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.staged.annealer import StagedSearch
from ctt.solvers.interface import Request

_EFFORT = 100_000  # iterations for each lecture that is free to move
_TIMED_END = 0.9  # of a budget in seconds; the rest shows what other numbers of moves would buy


def settle(request: Request, search: StagedSearch) -> None:
    """Given a search that has just constructed its timetable from the request's start."""
    problem, clock = request.problem, request.clock
    task, now = request.task, search.best.assignment
    lectures = zip(problem.course.tolist(), now.period.tolist(), now.room.tolist(), strict=True)
    kept = {*task.pins, *(task.start or ())}
    affected = {each[0] for each in lectures if each not in kept and each[1] != NOWHERE}
    displaced = np.array(sorted(affected), int)
    rivals = [
        c
        for group in task.instance.conflict_groups
        if not affected.isdisjoint(group)
        for c in group
    ]
    end = _TIMED_END if clock.iterations_until(1.0) == np.inf else 1.0
    for courses, share in ((displaced, 0.3), (np.union1d(displaced, rivals), 1.0)):
        free = np.isin(problem.course, courses) & ~problem.pinned
        effort = min(_EFFORT * int(free.sum()), share * clock.expected_iterations)
        search.improve_only(free, until=min(end, clock.after(effort)))
