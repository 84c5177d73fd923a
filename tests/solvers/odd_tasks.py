"""Solve small, odd instances and departments in every way, for a test that checks each index.

NUMBA_BOUNDSCHECK=1 python -m tests.solvers.odd_tasks FIRST_SEED SEEDS
"""

import random
import sys
from dataclasses import replace

import ctt
from ctt import InputError, Lecture, Timetable
from ctt_validator.formulations import FORMULATIONS
from tests.support import random_department, random_instance, with_structure


def odd_instance(seed, rng):
    """Perhaps with empty courses, one period, no rooms, no curricula or no open time."""
    shape = rng.randint(3, 6), rng.randint(1, 3), rng.choice([1, 1, 2, 3]), rng.choice([1, 2, 4])
    instance = (random_department if seed % 2 else random_instance)(seed, *shape)
    courses, week = list(instance.courses), frozenset(range(instance.periods))
    for index, course in enumerate(courses):
        if rng.random() < (1 if seed % 23 == 0 else 0.5 if index == len(courses) - 1 else 0.15):
            courses[index] = replace(course, lectures=0, durations=())
        elif rng.random() < 0.05:
            courses[index] = replace(course, closed_periods=week)
        elif rng.random() < 0.05:
            courses[index] = replace(course, unsuitable_rooms=frozenset(range(len(instance.rooms))))
    if rng.random() < 0.15:
        needs_room = not instance.is_department or rng.random() < 0.2
        courses = [replace(c, unsuitable_rooms=frozenset(), needs_room=needs_room) for c in courses]
        absences = tuple(each for each in instance.absences if each.room is None)
        instance = replace(instance, rooms=(), absences=absences)
    instance = replace(instance, courses=tuple(courses))
    if instance.is_department and rng.random() < 0.6:
        instance = with_structure(instance, seed, constraints=rng.randint(0, 4))
    if rng.random() < 0.1:
        instance = replace(instance, curricula=())
    return instance


def solve_in_every_way(seed):
    """Returns how many of them gave a timetable."""
    rng = random.Random(seed)
    instance = odd_instance(seed, rng)
    formulations = [*FORMULATIONS, *(["own"] * 9 if instance.is_department else [])]
    given = {"formulation": rng.choice(formulations), "seed": seed, "threads": rng.choice([1, 2])}
    given["iterations"] = rng.choice([1, 300, 20_000])
    try:
        some = ctt.solve(instance, **given, partial=True).timetable
    except InputError as error:
        if "has no meetings, but must meet" not in str(error):
            raise
        return 0
    rooms = [*instance.room_index, "gone"]
    scattered = Timetable(
        tuple(
            Lecture(course.name, rng.choice(rooms), rng.randrange(3), rng.randrange(4))
            for course in instance.courses
            for _ in range(rng.randint(0, 3))
        )
    )
    of_one_course = Timetable(tuple(x for x in some if x.course == some.lectures[0].course))
    times = Timetable(tuple(each._replace(room="") for each in of_one_course))
    solved = 0
    for way in (
        {},
        {"partial": True},
        {"start": rng.choice([some, scattered]), "partial": rng.random() < 0.5},
        {"start": scattered, "fewest_moves": True, "partial": rng.random() < 0.5},
        {"start": some, **rng.choice([{"max_moves": rng.randint(0, 2)}, {"move_cost": 1}])},
        {"start": scattered, "max_moves": rng.randint(0, 3), "partial": True},
    ):
        pins = rng.choice([None, None, some, of_one_course, times])
        solver = rng.choice(["hybrid", "staged", "paper"] if len(way) < 2 else ["hybrid", "staged"])
        try:
            result = ctt.solve(instance, **given, **way, pins=pins, solver=solver)
        except InputError:  # such as the paper's solver on a department
            continue
        solved += bool(result.timetable)
    return solved


def main(first, count):
    solved = 0
    for seed in range(first, first + count):
        print(f"seed {seed}", file=sys.stderr, flush=True)
        solved += solve_in_every_way(seed)
    print(solved)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
