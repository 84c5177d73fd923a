import numpy as np

import ctt
from ctt.core.parameters import StagedParameters
from ctt.search.cooling import Schedule
from ctt.search.problem import build_problem
from ctt.search.record import COST
from ctt.search.staged.construction import construct, new_construction
from ctt.search.staged.periods import load_periods, new_period_state, walk_periods
from ctt.search.staged.surcharges import Surcharges
from tests.support import task_of


def test_only_courses_that_lack_a_day_pay_and_the_search_ends_on_true_costs():
    problem, rng = build_problem(task_of(ctt.read_instance("demo3"))), np.random.default_rng(0)
    construction = new_construction(problem, problem.pins, rng)
    construct(problem, construction, 10**8)
    surcharges = Surcharges(problem, 0.4, Schedule(8, 0.3, plateaus=20), rng)
    state, fresh = (new_period_state(problem, -1, rng, StagedParameters()) for _ in range(2))
    load_periods(surcharges.problem, state, construction.week.period)

    def excess():
        load_periods(problem, fresh, state.week.period)
        return state.record.now[COST] - fresh.record.now[COST]

    missing = np.maximum(0, problem.min_days - state.week.days)
    surcharges.adapt([state], 8)
    assert list(surcharges.problem.day_weight) == [7 if each else 5 for each in missing]
    assert excess() == 2 * missing.sum() > 0
    assert set(problem.day_weight) == {5}
    walk_periods(surcharges.problem, state, 0.25, 10.0, 8.0, 5_000)
    surcharges.adapt([state], 0.3)
    assert set(surcharges.problem.day_weight) == {5}
    assert excess() == 0
