"""Kernels check no index, so here they are compiled to do so, and given the oddest tasks."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import ctt
from ctt_validator import Course, Instance, Lecture, Room, Timetable
from ctt_validator.formulations import own_rules
from tests.support import random_department


def test_no_index_is_out_of_bounds():
    ended = subprocess.run(
        [sys.executable, "-m", "tests.solvers.odd_tasks", "0", "60"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert ended.returncode == 0, ended.stderr[-3000:]
    assert int(ended.stdout) > 100


@pytest.mark.parametrize("partial", [False, True])
def test_an_empty_course_that_must_meet_is_refused(partial):
    department = random_department(0)
    empty = replace(department.courses[0], lectures=0, durations=(), min_days=2)
    courses, rules = (empty, *department.courses[1:]), own_rules({}, hard=("MinWorkingDays",))
    with pytest.raises(ctt.InputError, match="has no meetings, but must meet on 2 days"):
        ctt.solve(replace(department, courses=courses, rules=rules), partial=partial)


def test_a_start_with_a_course_in_two_rooms_at_once_gives_no_false_bound():
    instance = Instance("", 1, 1, (Course("c", "t", 1, 1, 1),), (Room("a", 1), Room("b", 1)), ())
    in_a, in_b = (Lecture("c", room, 0, 0) for room in "ab")
    start, pins = Timetable((in_a, in_b)), Timetable((in_b,))
    result = ctt.solve(instance, start=start, pins=pins, fewest_moves=True, iterations=100)
    assert (result.moved, result.moved_bound) == (0, 0)
