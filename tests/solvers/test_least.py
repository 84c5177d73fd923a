"""The least numbers of moves and of meetings left out, against exhaustive search."""

import random
from typing import NamedTuple

import pytest

import ctt
from ctt import Lecture, Timetable
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.placer import Placer
from ctt_validator.formulations import FORMULATIONS
from tests.support import (
    all_timetables,
    lacks_only_meetings,
    random_department,
    random_instance,
    with_structure,
)

QUICK = 1_000_000
FORMULATION_NAMES = list(FORMULATIONS)


class Option(NamedTuple):
    left_out: int
    moved: int
    cost: int


def small_case(seed):
    """An instance, any formulation, a start that need not fit, pins, and every way to go."""
    rng = random.Random(seed)
    if seed % 2:
        instance = random_department(
            seed, courses=3, rooms=2, days=1 + seed % 4 // 2, timeslots=5 - seed % 4
        )
        formulation = rng.choice(["own", *FORMULATION_NAMES])
    else:
        instance = random_instance(
            seed, 4, 1 + seed % 4 // 2, 2, 3 - seed % 4 // 2, most_lectures=2
        )
        formulation = FORMULATION_NAMES[seed // 2 % 5]
    start = set()
    for course in instance.courses:
        for duration in course.meetings:
            room = rng.choice([*(each.name for each in instance.rooms), "gone"]) * course.needs_room
            day, first = rng.randrange(instance.days), rng.randint(0, instance.timeslots - duration)
            start |= {Lecture(course.name, room, day, first + k) for k in range(duration)}
    found = list(all_timetables(instance, formulation, partial=True))
    pins = rng.choice(found)[2][: seed % 3 == 0]
    total = sum(len(course.meetings) for course in instance.courses)
    options = [
        Option(total - len(meetings), sum(not start.issuperset(m) for m in meetings), report.cost)
        for _, report, meetings in found
        if set(pins) <= set(meetings)
    ]
    given = {
        "formulation": formulation,
        "start": Timetable(tuple(sorted(start))),
        "pins": Timetable(sum(pins, ())),
        "iterations": QUICK,
    }
    return instance, given, options


def is_tight(bound, least, start):
    """Each lecture that the start has twice at one time may take one off a bound on moves."""
    doubles = len(start) - len({(each.course, each.day, each.timeslot) for each in start})
    return least - doubles <= bound <= least


def check_case(seed):
    instance, given, options = small_case(seed)
    least = min(options)

    def solve(**more):
        result = ctt.solve(instance, **(given | more))
        if result.timetable:
            assert set(given["pins"]) <= set(result.timetable)
            assert result.report == ctt.validate(instance, result.timetable, given["formulation"])
        if more.get("partial"):
            missing = sum(each.duration for each in result.left_out)
            assert result.violations == result.report.hard["Lectures"] == missing
        return result

    result = solve(partial=True, start=None, iterations=QUICK // 2)
    assert len(result.left_out) == result.left_out_bound == least.left_out
    assert (result.status == "proved infeasible") == bool(least.left_out)
    result = solve(partial=True, fewest_moves=True)
    assert (len(result.left_out), result.moved) == least[:2]
    assert is_tight(result.moved_bound, least.moved, given["start"])
    if least.moved > 1:
        most = least.moved - 1
        result = solve(partial=True, max_moves=most)
        fewest = min(each.left_out for each in options if each.moved <= most)
        assert (len(result.left_out), result.left_out_bound) == (fewest, fewest)
        assert result.moved <= most
        assert solve(max_moves=most).status == "proved infeasible"
    if not least.left_out:
        whole = [each for each in options if not each.left_out]
        assert solve(fewest_moves=True).cost == least.cost
        result = solve(max_moves=least.moved + 1)
        assert (result.cost, result.moved) == min(
            (e.cost, e.moved) for e in whole if e.moved <= least.moved + 1
        )
        result = solve(move_cost=2)
        assert result.cost + 2 * result.moved == min(each.cost + 2 * each.moved for each in whole)
    return least


@pytest.mark.parametrize("seed", range(10))
def test_the_least_numbers_and_costs(seed):
    check_case(seed)


@pytest.mark.parametrize("seed", range(12, 18))
def test_cp_sat_finds_them_where_annealing_does_not(seed, monkeypatch):
    for name in ("anneal", "anneal_part", "place", "leave_out"):
        monkeypatch.setattr(Placer, name, lambda self, *_: self._clock.charge(10_000))
    monkeypatch.setattr(Engine, "after", lambda *_: 0)
    instance, given, options = small_case(seed)
    result = ctt.solve(instance, **given, partial=True, fewest_moves=True)
    assert (len(result.left_out), result.moved) == min(options)[:2]
    assert result.left_out_bound == min(options).left_out
    assert is_tight(result.moved_bound, min(options).moved, given["start"])


def check_claims(seed):
    """With constraints a proof may be lacking, but none may be false. Returns the statuses."""
    rng = random.Random(seed)
    small = random_department(seed, courses=3, rooms=2, days=2, timeslots=3)
    instance = with_structure(small, seed, constraints=rng.randint(1, 3))
    found = list(all_timetables(instance, partial=True))
    total = sum(len(course.meetings) for course in instance.courses)
    start = rng.choice(list(all_timetables(small, partial=True)))[0]
    pinned = rng.choice(found)[2][: seed % 2]
    holds_room = seed % 4 != 1
    pins = Timetable(tuple(x if holds_room else x._replace(room="") for m in pinned for x in m))

    def keeps_pins(timetable):
        times = {each._replace(room="") for each in timetable}
        return all(each in (timetable.lectures if each.room else times) for each in pins)

    options = [
        Option(total - len(meetings), sum(not set(start) >= set(m) for m in meetings), report.cost)
        for timetable, report, meetings in found
        if keeps_pins(timetable)
    ]
    whole = [each for each in options if not each.left_out]

    def solve(**more):
        result = ctt.solve(instance, pins=pins, iterations=QUICK // 5, **more)
        assert result.feasible == bool(whole)
        assert not (whole and result.reasons)
        assert result.feasible or result.reasons or result.obstacles
        assert not result.timetable or lacks_only_meetings(result.report)
        assert not whole or keeps_pins(result.timetable)
        return result

    plain, bound = solve(), ctt.bound(instance, pins=pins, seconds=0.2)
    if whole:
        least = min(each.cost for each in whole)
        assert max(plain.lower_bound, bound.lower_bound) <= least == plain.cost
    result = solve(start=start, fewest_moves=True, partial=True)
    assert result.left_out_bound <= min(options).left_out == len(result.left_out)
    assert result.moved_bound <= min(options).moved == result.moved
    return plain.status


def test_no_claim_is_false_under_constraints():
    assert {check_claims(seed) for seed in range(6)} >= {"optimal", "proved infeasible"}
