"""Make an outdated timetable feasible again, and leave most of it as it was.

The courses that lost a place are annealed with all else held still, and then once more together
with the courses that they clash with. The wider change is kept only if it costs less.
"""

import numpy as np

from ctt.search.staged.annealer import StagedSearch
from ctt.solvers.interface import Request

_EFFORT = 100_000  # iterations for each lecture that is free to move


def settle(request: Request, search: StagedSearch) -> None:
    """Given a search that has just constructed its timetable from the request's start."""
    problem, clock = request.problem, request.clock
    start, now = request.start, search.best.assignment
    displaced = np.unique(problem.course[(now.period != start.period) | (now.room != start.room)])
    affected = set(displaced.tolist())
    rivals = [
        c
        for group in request.task.instance.conflict_groups
        if not affected.isdisjoint(group)
        for c in group
    ]
    for courses, share in ((displaced, 0.3), (np.union1d(displaced, rivals), 1.0)):
        free = np.isin(problem.course, courses) & ~problem.pinned
        effort = min(_EFFORT * int(free.sum()), share * clock.expected_iterations)
        search.improve_only(free, until=clock.after(effort))
