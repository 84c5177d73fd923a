import numpy as np
import pytest

import ctt
from ctt.core.clock import Clock
from ctt.core.parameters import StagedParameters
from ctt.search.assignment import NOWHERE, timetable_of
from ctt.search.cooling import Schedule
from ctt.search.problem import build_problem
from ctt.search.staged import layers
from ctt.search.staged.construction import construct, new_construction
from ctt.search.staged.matching import match_rooms
from ctt.search.staged.periods import load_periods, new_period_state
from tests.support import task_of


def cooled(instance, clock=None):
    """The periods at the start, and at ever lower temperatures."""
    problem, rng = build_problem(task_of(instance)), np.random.default_rng(0)
    construction = new_construction(problem, problem.pins, rng)
    construct(problem, construction, 10**6)
    whole = construction.week.period
    state = new_period_state(problem, -1, rng, StagedParameters())
    load_periods(problem, state, whole)
    own = layers.Layers(problem, whole, Schedule(100, 0.3, 9), clock or Clock(10**9, None), rng)
    seen = [whole]
    for temperature in 100, 20, 1:
        own.cool([state], temperature)
        seen.append(state.week.period.copy())
    return problem, seen


@pytest.mark.parametrize("patience", [50, 0], ids=["placed", "no place found"])
def test_the_courses_in_few_curricula_come_last_and_the_timetable_ends_whole(patience, monkeypatch):
    monkeypatch.setattr(layers, "_PATIENCE", patience)
    instance = ctt.read_instance("demo5")
    problem, (_, hot, warm, cold) = cooled(instance)
    ties = problem.curriculum_count[problem.course]
    assert ties[hot == NOWHERE].max() < ties[hot != NOWHERE].min()
    assert sum(hot == NOWHERE) > sum(warm == NOWHERE) > 0
    assert ctt.validate(instance, timetable_of(instance, match_rooms(problem, cold))).feasible


def test_no_layer_is_fitted_in_once_the_time_is_up():
    clock = Clock(None, 1e-9)
    _, (whole, _, _, cold) = cooled(ctt.read_instance("demo5"), clock)
    assert clock.iterations == 0
    assert (cold == whole).all()


def test_courses_that_are_much_alike_stay_together():
    _, (whole, *later) = cooled(ctt.read_instance("demo1"))
    assert all((periods == whole).all() for periods in later)
