"""The annealer of Bellio et al. (2016)."""

from ctt.core.parameters import PaperParameters
from ctt.search.paper.annealer import anneal
from ctt.solvers.interface import Outcome, Request


def solve(request: Request) -> Outcome:
    _, problem, parameters, lower_bound, clock, rng = request
    assert isinstance(parameters, PaperParameters)
    return Outcome(anneal(problem, request.start, parameters, lower_bound, clock, rng), lower_bound)
