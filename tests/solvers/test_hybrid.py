from types import SimpleNamespace

import numpy as np
import pytest

from ctt.core.clock import Clock
from ctt.core.parameters import StagedParameters
from ctt.exact.prover import Prover
from ctt.search.problem import build_problem
from ctt.solvers import hybrid
from ctt.solvers.interface import Request
from tests.support import task_of


@pytest.mark.parametrize(
    ("gap", "factor", "tries_others", "ends"),
    [(1, 1, True, 0.7), (1, 0.5, True, 0.4), (5, 1, False, 0.2)],
)
def test_other_optimal_periods_get_rooms_while_little_is_missing(
    gap, factor, tries_others, ends, campus
):
    task, clock, tried = task_of(campus), Clock(10**8, None), []

    def fail_to_find_rooms(periods):
        tried.append(periods.tobytes())
        clock.charge(10**7)

    search = SimpleNamespace(
        is_done=False,
        goal=0,
        parameters=StagedParameters(proof_factor=factor),
        best=SimpleNamespace(score=SimpleNamespace(cost=gap)),
        temperatures=SimpleNamespace(step=2),
        perfect_rooms=fail_to_find_rooms,
    )
    prover = Prover(task, clock, seed=0)
    prover.bound_whole(until=1.0)
    rng = np.random.default_rng(0)
    request = Request(task, build_problem(task), StagedParameters(), 0, clock, rng)
    hybrid._give_rooms(request, search, prover)
    assert (len(set(tried)) > 1) == tries_others
    assert clock.progress < ends
