import math

import numpy as np
import pytest

import ctt
from ctt.catalog.generator import generate
from ctt.core.clock import Clock
from ctt.search.cooling import Schedule, cool
from ctt.search.record import new_record


def test_the_end_temperature_comes_with_the_last_iteration():
    clock, schedule = Clock(100_000, None), Schedule.at_rate(30, 0.15, 0.99)
    for plateau in cool(schedule, new_record(0, goal=0), clock, until=1.0):
        clock.run(lambda iterations: iterations, plateau.until)
    temperatures = np.array([sample.temperature for sample in clock.curve])
    assert temperatures[1:] / temperatures[:-1] == pytest.approx(0.99)
    assert (temperatures[0], temperatures[-1]) == pytest.approx((30, 0.15), rel=0.011)
    samples = 100_000 / (math.log(0.15 / 30) / math.log(0.99))
    assert (clock.curve[0].iterations, clock.iterations) == (math.ceil(samples), 100_000)


def test_the_cutoff_saves_iterations_for_below_the_end_temperature():
    curve = ctt.solve(
        generate(100, 80, seed=3)[0],
        solver="paper",
        tuning="frace",
        formulation="UD5",
        iterations=500_000,
    ).curve
    assert curve[0].iterations < (curve[-2].iterations - curve[-3].iterations) / 3
    assert curve[-1].temperature < 0.1
    assert curve[-1].iterations == 500_000


@pytest.mark.parametrize(("seconds", "progress", "timed"), [(5, 0.5, False), (9, 0.8, True)])
def test_a_deadline_hurries_only_a_search_that_is_far_behind(seconds, progress, timed, monkeypatch):
    clock = Clock(1000, 10)
    clock.iterations = 500
    monkeypatch.setattr(Clock, "seconds", seconds)
    assert (clock.progress, clock.timed) == (pytest.approx(progress), timed)
