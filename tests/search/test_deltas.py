"""After every move, the incremental score must be the validator's score from scratch."""

from collections import Counter

import numpy as np
import pytest

from ctt.core.parameters import StagedParameters
from ctt.search.assignment import NOWHERE, Assignment, timetable_of
from ctt.search.paper.moves import sample
from ctt.search.paper.state import random_state
from ctt.search.problem import build_problem
from ctt.search.staged.construction import construct, new_construction
from ctt.search.staged.focus import refocus
from ctt.search.staged.full_moves import walk_full
from ctt.search.staged.full_state import new_full_state
from ctt.search.staged.matching import match_rooms
from ctt.search.staged.periods import load_periods, new_period_state, walk_periods
from ctt_validator import validate
from tests.support import every_formulation, random_instance, task_of

SHAPES = {
    "plain": {},
    "one timeslot a day": {"days": 9, "timeslots": 1},
    "too long a day to tabulate": {"days": 2, "timeslots": 60, "most_lectures": 9},
    "more lectures than rooms hold": {"rooms": 1, "days": 2, "courses": 10},
    "more courses than a word holds": {"courses": 70, "rooms": 9},
    "more curricula than a word holds": {"courses": 20, "days": 6, "curricula": 140},
}
every_shape = pytest.mark.parametrize("shape", SHAPES)
TEMPERATURES = [1e6] * 60 + [3.0] * 120 + [0.7] * 120
NO_GOAL = -1
DEFAULTS = StagedParameters()


def cases(shape, formulation):
    for seed in range(3):
        instance = random_instance(seed, **SHAPES[shape])
        yield instance, build_problem(task_of(instance, formulation)), np.random.default_rng(seed)


def rescored(instance, formulation, period, room):
    return validate(instance, timetable_of(instance, Assignment(period, room)), formulation)


def constructed(problem, rng):
    state = new_construction(problem, problem.pins, rng)
    construct(problem, state, 50_000)
    return state.record.assignment


@every_formulation
@every_shape
@pytest.mark.parametrize("swap_rate", [0.0, 1.0], ids=["MoveLecture", "SwapLectures"])
def test_paper_moves(shape, formulation, swap_rate):
    moves = 0
    for instance, problem, rng in cases(shape, formulation):
        state = random_state(problem, problem.pins, NO_GOAL, rng)
        for temperature in TEMPERATURES[::3]:
            moves += sample(problem, state, swap_rate, 4.0, temperature, 20, 1)[1]
            report = rescored(instance, formulation, state.week.period, state.rooms.room)
            assert state.record.now.tolist() == [report.violations, report.cost]
            assert report.hard["Availability"] == report.hard["Lectures"] == 0
    assert moves > 100


@every_formulation
@every_shape
def test_paper_moves_are_judged_by_their_weighted_cost(shape, formulation):
    for _, problem, rng in cases(shape, formulation):
        state = random_state(problem, problem.pins, NO_GOAL, rng)
        costs = []
        for _ in range(200):
            costs.append(state.record.now @ [4, 1])
            sample(problem, state, 0.5, 4.0, 1e-9, 20, 1)
        assert costs == sorted(costs, reverse=True)
        assert costs[-1] < costs[0]


def test_move_lecture_goes_to_empty_rooms_only():
    instance, problem, rng = next(cases("plain", "UD2"))
    state = random_state(problem, problem.pins, NO_GOAL, rng)
    sample(problem, state, 0.0, 0.0, 1e6, 2000, 2000)  # even with no weight on sharing a room
    report = rescored(instance, "UD2", state.week.period, state.rooms.room)
    assert report.hard["RoomOccupation"] == 0


@every_formulation
@every_shape
@pytest.mark.parametrize("block_rate", [0.0, 0.9], ids=["chains", "blocks"])
def test_stage_1_moves(shape, formulation, block_rate):
    seen = set()
    for instance, problem, rng in cases(shape, formulation):
        state, fresh = (new_period_state(problem, NO_GOAL, rng, DEFAULTS) for _ in range(2))
        load_periods(problem, state, constructed(problem, rng).period)
        refocus(problem, [state.focus], rng)
        for temperature in TEMPERATURES[::3]:
            walk_periods(problem, state, block_rate, 8.0, temperature, 8)
            seen.add(state.week.period.tobytes())
            load_periods(problem, fresh, state.week.period)
            assert state.record.now.tolist() == fresh.record.now.tolist()
            report = rescored(instance, formulation, *match_rooms(problem, state.week.period))
            assert report.hard["Conflicts"] == report.hard["Availability"] == 0
            costs = Counter(report.components)
            room_free = (
                report.cost
                - costs["RoomStability"]
                - costs["TravelDistance"]
                - costs["DoubleLectures"]
            )
            if formulation in ("UD1", "UD2", "UD5"):
                assert state.record.now[1] == room_free
            elif not report.hard.get("RoomConstraints"):
                assert state.record.now[1] <= room_free
    assert len(seen) > 20


@every_formulation
@every_shape
@pytest.mark.parametrize("swap_rate", [0.0, 1.0], ids=["chains", "room swaps"])
def test_stage_2_moves(shape, formulation, swap_rate):
    seen = set()
    for instance, problem, rng in cases(shape, formulation):
        start = constructed(problem, rng)
        state = new_full_state(problem, start, NO_GOAL, rng, DEFAULTS)
        for temperature in TEMPERATURES[::3]:
            walk_full(problem, state, swap_rate, temperature, 5)
            seen.add(state.week.period.tobytes() + state.rooms.room.tobytes())
            report = rescored(instance, formulation, state.week.period, state.rooms.room)
            assert state.record.now.tolist() == [report.violations, report.cost]
            assert report.violations == np.count_nonzero(start.period == NOWHERE)
    assert len(seen) > 10 or (swap_rate and SHAPES[shape].get("rooms") == 1)
