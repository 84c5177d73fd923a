"""More threads make a search quicker, and under a budget in iterations no different."""

import threading
from collections import Counter

import pytest

import ctt
from ctt.core.crew import Crew
from ctt.search.staged import annealer
from tests.support import CAMPUS


@pytest.mark.parametrize("slices", [[100], [1] * 100, [7, 0, 60, 33]])
def test_a_walk_s_iterations_do_not_depend_on_the_slices(slices):
    done = Counter()
    crew = Crew([lambda count, k=k: done.update({k: count}) for k in range(3)], threads=2)
    assert list(map(crew, slices)) == slices
    assert [done[k] for k in range(3)] == crew.done == [34, 33, 33]


@pytest.mark.parametrize("formulation", ["UD2", "UD5"])
def test_the_timetable_does_not_depend_on_the_threads(formulation, monkeypatch):
    instance = ctt.read_instance("demo3")
    monkeypatch.setattr(annealer, "_MEMBER_EFFORT", 10)
    walk, walkers = annealer.walk_full, set()

    def watched(*arguments):
        walkers.add(threading.get_ident())
        return walk(*arguments)

    monkeypatch.setattr(annealer, "walk_full", watched)
    options = {"formulation": formulation, "solver": "staged", "iterations": 400_000}
    one, *others = (ctt.solve(instance, threads=n, **options) for n in (1, 2, 5))
    assert len(walkers) > 2
    for other in others:
        assert (other.timetable, other.iterations) == (one.timetable, one.iterations)
        assert [each.cost for each in other.curve] == [each.cost for each in one.curve]


def test_threads_race_for_a_proof_in_a_time_budget(campus):
    alone = ctt.solve(campus, iterations=1e7)
    assert alone.optimal
    assert ctt.solve(campus, seconds=20, threads=3).cost == alone.cost
    assert ctt.bound(campus, threads=3).lower_bound == ctt.bound(campus).lower_bound


@pytest.mark.parametrize("command", ["solve", "bound"])
def test_no_threads_is_an_error(command, ctt_command):
    status, _, err = ctt_command(command, CAMPUS, "--threads", 0)
    assert (status, "threads must be a whole number" in err) == (2, True)
