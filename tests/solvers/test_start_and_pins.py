import json
from dataclasses import replace
from pathlib import Path

import pytest

import ctt
from ctt import Lecture, Timetable
from ctt.catalog.generator import generate
from tests.support import CAMPUS, DATA, every_formulation, every_solver

QUICK = 400_000


@pytest.fixture(scope="module")
def instance():
    return generate(200, 70, seed=2)[0]


@pytest.fixture(scope="module")
def good(instance):
    return ctt.solve(instance, solver="staged", iterations=3e6)


@every_solver
@pytest.mark.parametrize("iterations", [1, QUICK])
def test_a_feasible_start_never_gets_worse(solver, iterations, instance, good):
    result = ctt.solve(instance, solver=solver, iterations=iterations, start=good.timetable)
    assert result.feasible
    assert result.cost <= good.cost
    assert result.moved == len(set(result.timetable) - set(good.timetable))
    assert result.cost < good.cost or result.moved == 0


def test_a_poor_start_is_improved():
    instance, planted = generate(200, 70, seed=2)
    assert (
        ctt.solve(instance, iterations=QUICK, start=planted).cost
        < ctt.validate(instance, planted).cost / 2
    )


@pytest.mark.parametrize("solver", ["staged", "hybrid"])
def test_a_repair_moves_little(solver, instance, good):
    lost, course = good.timetable.lectures[0], instance.courses[0]
    closed = course.closed_periods | {lost.day * instance.timeslots + lost.timeslot}
    changed = replace(
        instance, courses=(replace(course, closed_periods=closed), *instance.courses[1:])
    )
    result = ctt.solve(changed, solver=solver, iterations=5 * QUICK, start=good.timetable)
    assert result.feasible
    assert 1 <= result.moved <= 50


@every_solver
def test_even_a_ragged_start_is_repaired(solver, campus):
    start = ctt.read_timetable(DATA / "campus-ragged.sol", campus)
    assert ctt.solve(
        campus, solver=solver, formulation="UD4", iterations=QUICK, start=start
    ).feasible


@every_solver
@every_formulation
def test_pins_stay_put(solver, formulation):
    instance, planted = generate(100, 70, seed=4)
    pins = Timetable(planted.lectures[::3])
    result = ctt.solve(
        instance, solver=solver, formulation=formulation, iterations=3 * QUICK, pins=pins
    )
    assert result.feasible
    assert set(pins) <= set(result.timetable)
    assert result.pinned == len(pins)


@every_solver
def test_pins_win_over_the_start(solver, campus):
    start, pin = (
        ctt.read_timetable(DATA / "campus-solved.sol", campus),
        Lecture("Analysis", "Lab", 0, 0),
    )
    result = ctt.solve(campus, solver=solver, iterations=QUICK, start=start, pins=Timetable((pin,)))
    assert result.feasible
    assert pin in result.timetable.lectures


def test_every_lecture_may_be_pinned():
    instance, planted = generate(100, 70, seed=4)
    cost = ctt.validate(instance, planted).cost
    assert ctt.bound(instance, pins=planted).lower_bound <= cost
    assert ctt.solve(instance, iterations=QUICK, pins=planted).timetable == planted


@pytest.mark.parametrize(
    ("pins", "message"),
    [
        ("Algebra Hall 1 1\nCoding Lab 1 1", "Algebra and Coding share a teacher"),
        ("Algebra Hall 1 1\nEthics Hall 1 1", "Room Hall holds 2 lectures .*Algebra, Ethics"),
        ("Algebra Hall 0 0", "Algebra meets on day 0, timeslot 0, which is closed to it"),
        ("Ethics Hall 1 1\nEthics Hall 1 2", "Ethics has 2 lectures but needs 1"),
        ("Algebra Hall 1 1\nEtics Hall 1 2", "line 2: unknown course 'Etics'"),
    ],
)
def test_pins_that_clash_are_refused_by_name(pins, message, campus, tmp_path):
    (tmp_path / "pins").write_text(pins)
    with pytest.raises(ctt.InputError, match=message):
        ctt.solve(campus, pins=ctt.read_timetable(tmp_path / "pins", campus))


def test_the_commands_say_what_moved_and_what_the_bound_holds_for(ctt_command):
    Path("pins.sol").write_text("Analysis Lab 0 0\n")
    options = "--start", DATA / "campus-solved.sol", "--pin", "pins.sol", "--iterations", QUICK
    out = ctt_command("solve", CAMPUS, *options, "-o", "new.sol").out
    assert "of 23 lectures moved" in out
    assert "holds for these pins only (1 lecture pinned)" in out
    assert json.loads(ctt_command("solve", CAMPUS, *options, "--json").out)["moved"] >= 1
    assert "for these pins only" in ctt_command("bound", CAMPUS, "--pin", "pins.sol").out
