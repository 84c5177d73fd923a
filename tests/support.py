"""Instances for tests, and ways to run the commands."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from ctt.core.task import Task
from ctt_validator import Course, Curriculum, Instance, Room
from ctt_validator.formulations import FORMULATIONS

DATA = Path(__file__).parent / "data"
CAMPUS = DATA / "campus.ectt"
ODD = DATA / "odd"
FAULTS = DATA / "faults"
PUBLIC = Path(os.environ.get("CTT_INSTANCES") or DATA / "absent").resolve()

needs_public_instances = pytest.mark.skipif(
    not (PUBLIC / "comp").is_dir(), reason="CTT_INSTANCES does not hold the public instances"
)
every_formulation = pytest.mark.parametrize("formulation", list(FORMULATIONS))
every_solver = pytest.mark.parametrize("solver", ["paper", "staged", "hybrid"])


def task_of(instance, formulation="UD2"):
    return Task(instance, FORMULATIONS[formulation])


def random_instance(seed, courses=8, rooms=3, days=3, timeslots=4, most_lectures=3):
    """Anything that a file could hold, with no promise of a feasible timetable."""
    rng = random.Random(seed)

    def some(count, share):
        return frozenset(item for item in range(count) if rng.random() < share)

    def course(index):
        closed = some(days * timeslots, 0.2)
        return Course(
            name=f"c{index}",
            teacher=f"t{rng.randrange(2 * courses)}",
            lectures=min(rng.randint(index == 0, most_lectures), days * timeslots - len(closed)),
            min_days=rng.randint(0, 3),
            students=rng.randint(0, 12),
            double_lectures=rng.random() < 0.6,
            closed_periods=closed,
            unsuitable_rooms=some(rooms, 0.3) - {rng.randrange(rooms)},
        )

    groups = [rng.sample(range(courses), rng.randint(0, 3)) for _ in range(1 + courses // 2)]
    return Instance(
        name="random",
        days=days,
        timeslots=timeslots,
        courses=tuple(map(course, range(courses))),
        rooms=tuple(Room(f"r{i}", rng.randint(0, 12), rng.randrange(3)) for i in range(rooms)),
        curricula=tuple(Curriculum(f"q{i}", tuple(g)) for i, g in enumerate([*groups, groups[0]])),
        daily_lectures=(rng.randint(0, 3), rng.randint(1, 3)),
    )


def ring_instance(courses=5):
    """An odd ring of conflicts in two periods: infeasible, though every count adds up."""
    names = [f"Ring{index}" for index in range(courses)] + ["Bystander", "Onlooker"]
    return Instance(
        name="ring",
        days=1,
        timeslots=2,
        courses=tuple(Course(name, f"t{name}", 1, 1, 10) for name in names),
        rooms=tuple(Room(f"r{index}", 10) for index in range(len(names))),
        curricula=tuple(Curriculum(f"q{i}", (i, (i + 1) % courses)) for i in range(courses)),
        daily_lectures=(0, 2),
    )


def start_ctt(*arguments, **options):
    command = [sys.executable, "-m", "ctt", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, start_new_session=True, **pipes, **options)
