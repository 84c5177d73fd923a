"""The linear programs against exhaustive search, and against our best timetables."""

import random
import threading
import time
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

import ctt
from benchmarks.targets import KEPT
from ctt.core.clock import Clock
from ctt.exact.cliques import companions, maximal_cliques, members
from ctt.exact.pairs.bounds import pair_bounds
from ctt.exact.pairs.by_period import PeriodPairs
from ctt.exact.pairs.by_week import WeekPairs
from ctt.exact.pairs.linear import LinearProgram
from ctt.exact.pairs.neighbours import Neighbours
from ctt.exact.pairs.stoppable import stoppably
from ctt_validator import Course, Curriculum, Lecture, Room, Timetable, validate
from tests.support import PUBLIC, needs_public_instances, random_instance, task_of


def tangled_instance(seed):
    """Overlapping curricula, and a room for each course, so that periods alone decide."""
    rng = random.Random(seed)
    days, timeslots = rng.choice([(2, 3), (1, 5), (3, 2)])
    instance = random_instance(seed, courses=4, days=days, timeslots=timeslots, most_lectures=2)
    groups = [rng.sample(range(4), rng.choice([1, 2, 2, 2, 3])) for _ in range(4)]
    return replace(
        instance,
        rooms=tuple(Room(f"r{index}", 12) for index in range(4)),
        curricula=tuple(Curriculum(f"q{index}", tuple(g)) for index, g in enumerate(groups)),
    )


def optimum(instance, formulation):
    def ways(course):
        free = sorted(set(range(instance.periods)) - course.closed_periods)
        return list(map(set, combinations(free, course.lectures)))

    costs = []
    for choice in product(*map(ways, instance.courses)):
        pairs = (pair for group in instance.conflict_groups for pair in combinations(group, 2))
        if all(choice[a].isdisjoint(choice[b]) for a, b in pairs):
            lectures = (
                Lecture(course.name, room.name, *divmod(period, instance.timeslots))
                for course, room, own in zip(instance.courses, instance.rooms, choice, strict=True)
                for period in own
            )
            costs.append(validate(instance, Timetable(tuple(lectures)), formulation).cost)
    return min(costs, default=None)


@pytest.mark.parametrize("formulation", ["UD1", "UD2", "UD5"])
def test_no_bound_exceeds_the_optimum_however_early_it_stops(formulation):
    tight = np.zeros(2)
    for seed in range(70):
        task = task_of(tangled_instance(seed), formulation)
        if (least := optimum(task.instance, formulation)) is None:
            continue
        for iterations in 1, 200, 10**7:
            programs = PeriodPairs(task, Neighbours(task)), WeekPairs(Neighbours(task))
            bounds = np.array([each.bound(Clock(iterations, None), 1.0) for each in programs])
            assert bounds.max() <= least, seed
        tight += (bounds == least) & (least > 0)
    assert tight[0] >= 5  # or an invalid row might go unseen
    assert tight[1] >= 5 or formulation == "UD5"


def test_a_lecture_has_only_two_neighbours():
    """One course in five curricula with courses that share a teacher."""
    base = random_instance(0, courses=6, rooms=6, days=2, timeslots=6)
    courses = (Course(f"c{index}", "t", 1, 1, 0) for index in range(6))
    curricula = (Curriculum(f"q{index}", (0, index)) for index in range(1, 6))
    task = task_of(replace(base, courses=tuple(courses), curricula=tuple(curricula)))
    assert pair_bounds(task, Clock(10**7, None), 1.0).both == 3 * 2 * 2
    assert WeekPairs(Neighbours(task)).bound(Clock(10**7, None), 1.0) == 3 * 2 * 2


def test_three_lectures_do_not_pair_off():
    base = random_instance(0, courses=3, days=3, timeslots=2)
    courses = tuple(Course(f"c{index}", "t", 1, 1, 0) for index in range(3))
    task = task_of(replace(base, courses=courses, curricula=(Curriculum("q", (0, 1, 2)),)))
    assert 0 < pair_bounds(task, Clock(10**7, None), 1.0).both <= optimum(task.instance, "UD2") == 2


def test_any_multipliers_give_a_true_bound():
    rng, program = np.random.default_rng(0), LinearProgram()
    cheap, dear = program.variable(1, most=2), program.variable(3, most=5)
    program.exactly([cheap, dear], 3)
    program.at_most([cheap], [dear], 1)
    assert program.solve(Clock(10**6, None), 1.0) == 5
    program._improve = lambda *_: None
    for program._duals in [*rng.normal(0, 4, (200, 2)), np.array([np.nan, np.inf])]:
        assert program.solve(Clock(1, None), 1.0) <= 5


def test_maximal_cliques():
    rivals = companions([(0, 1, 2), (2, 3), (1, 3), (4,)], 5)
    found = sorted(list(members(clique)) for clique in maximal_cliques(rivals, 0b11111))
    assert found == [[0, 1, 2], [1, 2, 3], [4]]


@needs_public_instances
@pytest.mark.parametrize(("name", "least"), [("comp18", 39), ("erlangen2011_2", 1300)])
def test_public_instances(name, least):
    instance = ctt.read_instance(next(PUBLIC.glob(f"*/{name}.ectt")))
    kept = validate(instance, ctt.read_timetable(KEPT / "UD2" / f"{name}.sol", instance))
    assert least <= max(pair_bounds(task_of(instance), Clock(15_000_000, None), 1.0)) <= kept.cost


def test_a_call_that_is_deaf_to_ctrl_c_can_be_stopped():
    stop = threading.Event()
    assert stoppably(lambda: [1, 2], stop) == [1, 2]
    stop.set()
    assert stoppably(lambda: time.sleep(3600), stop) is None
