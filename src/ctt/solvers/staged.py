"""Periods first, rooms second."""

from ctt.core.parameters import StagedParameters
from ctt.search.staged.annealer import StagedSearch
from ctt.solvers.interface import Outcome, Request
from ctt.solvers.repair import settle

CONSTRUCTION_ENDS = 0.9  # the rest tidies up a timetable that still lacks lectures


def solve(request: Request) -> Outcome:
    search = new_search(request)
    search.construct(request.start, CONSTRUCTION_ENDS)
    if request.task.needs_repair:
        settle(request, search)
    else:
        search.pilot(polish_first=bool(request.task.start))
        search.finish()
    return Outcome(search.best, request.lower_bound)


def new_search(request: Request) -> StagedSearch:
    _, problem, parameters, lower_bound, clock, rng = request
    assert isinstance(parameters, StagedParameters)
    return StagedSearch(problem, parameters, lower_bound, clock, rng)
