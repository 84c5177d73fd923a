"""Every bound against exhaustive search, which only the validator scores."""

from dataclasses import replace

import pytest

import ctt
from ctt.core.clock import Clock
from ctt.exact.counting import counting_bound
from ctt.exact.infeasibility import decide
from ctt.exact.parts import split, whole
from ctt.exact.prover import Prover
from ctt.exact.shortages import shortages
from ctt_validator import Course, Room
from tests.support import (
    all_timetables,
    every_formulation,
    random_department,
    random_instance,
    ring_instance,
    task_of,
)

SHAPES = [(2, 1, 4), (2, 2, 2), (1, 2, 3), (1, 1, 6), (2, 3, 1)]  # rooms, days and timeslots


def tiny_instance(seed):
    rooms, days, timeslots = SHAPES[seed % len(SHAPES)]
    return random_instance(
        seed, courses=3, rooms=rooms, days=days, timeslots=timeslots, most_lectures=4 - rooms
    )


def optimum_of(instance, formulation):
    return min(
        (report.cost for _, report, _ in all_timetables(instance, formulation)), default=None
    )


def bounds(task):
    """What each method proves on its own."""
    yield counting_bound(task.instance, task.formulation)
    for method in ("bound_rooms", "bound_whole", 1, 2):
        prover = Prover(task, Clock(10**10, None), seed=0)
        if isinstance(method, int):
            prover.bound_parts(method, until=1.0)
        else:
            getattr(prover, method)(until=1.0)
        assert not prover.is_infeasible
        yield prover.lower_bound


@every_formulation
def test_no_bound_exceeds_the_optimum(formulation):
    tight = infeasible = 0
    for seed in range(60):
        task = task_of(tiny_instance(seed), formulation)
        optimum = optimum_of(task.instance, formulation)
        found = ctt.bound(task.instance, formulation=formulation)
        if optimum is None:
            assert found.reasons
            infeasible += 1
            continue
        assert not found.reasons
        assert max(*bounds(task), found.lower_bound) <= optimum
        assert formulation != "UD1" or found.lower_bound == optimum  # nothing is relaxed there
        tight += found.lower_bound == optimum > 0
        result = ctt.solve(task.instance, formulation=formulation, iterations=300_000)
        assert result.lower_bound <= optimum <= result.cost
    assert tight >= 25
    assert infeasible >= 2


@pytest.mark.parametrize("formulation", ["own", "UD5"])
def test_bounds_and_proofs_hold_for_departments(formulation):
    tight = infeasible = solved = 0
    for seed in range(50):
        rooms, days, timeslots = [(2, 1, 4), (1, 2, 3), (2, 2, 2), (1, 1, 6)][seed % 4]
        task = task_of(random_department(seed, 3, rooms, days, timeslots), formulation)
        optimum = optimum_of(task.instance, formulation)
        found = ctt.bound(task.instance, formulation=formulation)
        assert bool(found.reasons) == (optimum is None)
        result = ctt.solve(task.instance, formulation=formulation, iterations=100_000)
        assert result.feasible == (optimum is not None)
        if optimum is None:
            infeasible += 1
            continue
        assert max(*bounds(task), found.lower_bound, result.lower_bound) <= optimum <= result.cost
        tight += found.lower_bound == optimum > 0
        solved += result.cost == optimum
    assert tight >= 10
    assert infeasible >= 5
    assert solved == 50 - infeasible


def test_parts_share_out_every_cost_once():
    for seed in range(20):
        instance = random_instance(seed, courses=30)
        formulation = task_of(instance).formulation
        parts = split(instance, formulation, 6)
        assert sorted(course for part in parts for course in part.courses) == list(range(30))
        counted = sorted(each for part in parts for each in part.attendees.elements())
        everyone = whole(instance, formulation).attendees.elements()
        assert counted == sorted(each for each in everyone if each.courses)


def with_courses(instance, *courses, rooms=None):
    return replace(
        instance, courses=courses, curricula=(), rooms=instance.rooms if rooms is None else rooms
    )


@pytest.mark.parametrize(
    ("courses", "reason"),
    [
        ([Course("A", "t", 15, 1, 1, False, frozenset({0, 1}))], "Course A has 15 lectures for 14"),
        (
            [Course("A", "t", 9, 1, 1), Course("B", "t", 8, 1, 1)],
            "Teacher t has 17 lectures for 16",
        ),
        ([Course(name, name, 13, 1, 1) for name in "ABCD"], "52 lectures cannot fit 3 rooms"),
        (
            [Course("A", "t", 1, 1, 1, unsuitable_rooms=frozenset({0, 1, 2}))],
            "A has no suitable room",
        ),
        (
            [Course(name, name, 9, 1, 1, unsuitable_rooms=frozenset({0, 1})) for name in "AB"],
            "suit them: Lab",
        ),
    ],
)
def test_shortages_are_named(courses, reason, campus):
    task = task_of(with_courses(campus, *courses), "UD4")
    (found,) = shortages(task.instance, task.formulation)
    assert reason in found


def test_an_infeasible_core_leaves_out_bystanders():
    (reason,) = ctt.bound(ring_instance()).reasons
    assert "The 5 lectures of Ring0, Ring1, Ring2, Ring3, Ring4 cannot" in reason
    assert "curriculum q0" in reason


def test_suitable_rooms_that_overlap_can_prove_infeasibility():
    """Four lectures for three rooms, though no course's own rooms are too few."""
    pairs = [{0, 1}, {1, 2}, {0, 2}, {0, 1}]
    courses = [
        Course(f"c{i}", f"t{i}", 2, 1, 1, unsuitable_rooms=frozenset(range(4)) - pair)
        for i, pair in enumerate(pairs)
    ]
    instance = with_courses(
        ring_instance(), *courses, rooms=tuple(Room(f"r{i}", 1) for i in range(4))
    )
    assert decide(task_of(instance, "UD4"), Clock(10**10, None), 1.0).reason
    assert decide(task_of(instance, "UD3"), Clock(10**10, None), 1.0).lectures
