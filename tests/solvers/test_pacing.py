import threading

import pytest

from ctt.catalog.generator import generate
from ctt.core.budget import Budget
from ctt.core.settings import make_settings
from ctt.solvers.pacing import PacedClock
from ctt.solvers.solving import run_solver
from tests.support import every_solver, task_of


@pytest.mark.parametrize(
    "rate",
    [
        lambda _: 1e4,
        lambda _: 1e8,
        lambda done: 1e5 + 9e6 * done,
        lambda done: 3e6 if done < 0.93 else 1e6,
    ],
    ids=["slow", "fast", "speeds up", "slows at the end"],
)
def test_a_paced_search_fills_its_limit_whatever_its_speed(rate, monkeypatch):
    monkeypatch.setattr(PacedClock, "seconds", 0.0)
    clock = PacedClock(180, (), threading.Event())

    def step(iterations):
        clock.seconds += iterations / rate(clock.progress)
        return iterations

    clock.run(step, until=1.0)
    assert 0.95 * 180 < clock.seconds < 180
    assert (clock.timed, bool(clock.pace)) == (False, True)


def test_the_deadline_ends_a_search_that_stalls(monkeypatch):
    monkeypatch.setattr(PacedClock, "seconds", 0.0)
    clock = PacedClock(180, (), threading.Event())
    clock.seconds = 179.5
    assert (clock.progress, clock.timed, clock.pace) == (1, True, [])


@every_solver
def test_the_same_pace_gives_the_same_timetable(solver):
    task = task_of(generate(100, 80, seed=3)[0], "UD5")

    def solved(pace):
        budget = Budget(seconds=0.5, calibrate=True, pace=pace)
        return run_solver(task, make_settings("UD5", solver, budget, 0))

    first = solved(solved(()).pace or (300_000, 900_000))  # none, if the machine was too busy
    again = solved(first.pace)
    assert (again.timetable, again.iterations) == (first.timetable, first.iterations)
