"""Instances for tests, and ways to run the commands."""

import os
import random
import subprocess
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

from ctt.core.task import Task
from ctt_validator import Course, Curriculum, Instance, Lecture, Room, Timetable, validate
from ctt_validator.constraints import Constraint
from ctt_validator.formulations import FORMULATIONS, formulation_for, own_rules
from ctt_validator.model import Absence, Teacher
from ctt_validator.rules import RULES, STATED_RULES
from ctt_validator.week import Time, WeekNames, Weeks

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
    return Task(instance, formulation_for(instance, formulation))


def random_instance(seed, courses=8, rooms=3, days=3, timeslots=4, most_lectures=3, curricula=0):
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

    curricula = curricula or 1 + courses // 2
    groups = [rng.sample(range(courses), rng.randint(0, 3)) for _ in range(curricula)]
    return Instance(
        name="random",
        days=days,
        timeslots=timeslots,
        courses=tuple(map(course, range(courses))),
        rooms=tuple(Room(f"r{i}", rng.randint(0, 12), rng.randrange(3)) for i in range(rooms)),
        curricula=tuple(Curriculum(f"q{i}", tuple(g)) for i, g in enumerate([*groups, groups[0]])),
        daily_lectures=(rng.randint(0, 3), rng.randint(1, 3)),
    )


def random_department(seed, courses=8, rooms=3, days=3, timeslots=5, most_meetings=2):
    """Everything that a department's sheets can say, with no promise of a feasible timetable."""
    rng = random.Random(seed)
    base = random_instance(seed, courses, rooms, days, timeslots)
    names = [f"T {index}" for index in range(courses)]

    def some(share):
        return frozenset(period for period in range(base.periods) if rng.random() < share)

    def course(plain):
        longest = min(timeslots, rng.choice([1, 2, 2, 3]))
        durations = tuple(rng.randint(1, longest) for _ in range(rng.randint(1, most_meetings)))
        teacher, *others = rng.sample(names, rng.choice([0, 1, 1, 2])) or [""]
        needs_room = rng.random() < 0.8
        return replace(
            plain,
            name=plain.name.replace("c", "Course "),
            teacher=teacher,
            other_teachers=tuple(others),
            lectures=sum(durations),
            durations=durations,
            needs_room=needs_room,
            unsuitable_rooms=plain.unsuitable_rooms if needs_room else frozenset(),
        )

    def absence(weight):
        if rng.random() < 0.4:
            return Absence("a room", some(0.15), room=rng.randrange(rooms), weight=weight)
        return Absence(
            "someone", some(0.15), frozenset(rng.sample(range(courses), 2)), None, weight
        )

    def limit():
        return rng.choice([None, 1, 2])

    soft = [name for name in RULES if name not in own_rules({}).hard and rng.random() < 0.8]
    is_hard = "RoomCapacity" not in soft and rng.random() < 0.5
    hard = ("RoomCapacity",) if is_hard else ()
    times = tuple(
        Time(f"{8 + k:02}:00-{9 + k:02}:00", 60 * (8 + k), 60 * (9 + k)) for k in range(timeslots)
    )
    return replace(
        base,
        courses=tuple(map(course, base.courses)),
        rooms=tuple(replace(room, seats=room.seats + 8 * is_hard) for room in base.rooms),
        curricula=tuple(
            replace(each, daily_lectures=(rng.randint(0, 2), 3), closed_periods=some(0.1))
            for each in base.curricula
        ),
        staff=tuple(Teacher(name, limit(), limit(), some(0.1)) for name in names),
        rules=own_rules({name: rng.randint(1, 4) for name in soft}, hard=hard),
        week=WeekNames(tuple(f"Day{k}" for k in range(days)), times),
    ).with_absences(absence(weight) for weight in (None, None, 2, 3))


def random_constraint(instance, name, rng, weight):
    """Any use of the named rule, from what its entry says that it takes."""
    entry, fields = STATED_RULES[name], {}

    def some(items, share):
        return [item for item in items if rng.random() < share]

    if entry.is_about_people:
        fields["teachers"] = tuple(some(instance.teachers, 0.5))
        fields["curricula"] = tuple(some([each.name for each in instance.curricula], 0.6))
        fields["tag"] = rng.choice(["", "", "lab"])
    else:
        courses = [k for k, course in enumerate(instance.courses) if course.lectures]
        chosen = rng.choices(courses, k=rng.randint(entry.scope.least_items, 3)) if courses else []
        items = map(instance.meetings_of, chosen)
        fields["items"] = tuple(own if rng.random() < 0.6 else (rng.choice(own),) for own in items)
    if entry.limit == "room name":
        fields["rooms"] = frozenset(some(range(len(instance.rooms)), 0.6))
    elif entry.limit:
        fields["limit"] = rng.choice([0, 1, 1, 2, 3])
    if entry.when == "required" or (entry.when and rng.random() < 0.5):
        fields["periods"] = frozenset(some(range(instance.periods), 0.65))
    breaks = frozenset(some(range(instance.periods), rng.choice([0, 0.3])))
    return Constraint(name, weight=weight, counts_once=rng.random() < 0.3, breaks=breaks, **fields)


def with_structure(department, seed, constraints=2):
    """Add weeks, baskets, parts of curricula, tags, long pauses, optional rooms and constraints."""
    rng = random.Random(seed)
    weeks = [Weeks()] * 4 + [Weeks(parity=0), Weeks(parity=1), Weeks(frozenset({1, 2}))]
    courses = [
        replace(
            each,
            tags=rng.choice([(), ("lab",)]),
            weeks=rng.choice(weeks),
            basket=rng.choice(["", "", "", "", "", "a", "a", "b"]) if seed % 3 == 0 else "",
            is_room_optional=not each.needs_room and rng.random() < 0.5,
        )
        for each in department.courses
    ]
    curricula = list(department.curricula)
    for index, part in enumerate(curricula[1:3] if seed % 2 else (), start=1):
        own = tuple(sorted({*part.courses, *curricula[0].courses}))
        curricula[index] = replace(part, courses=own, parents=(curricula[0].name,))
    long_pauses = frozenset(each for each in range(department.timeslots - 1) if rng.random() < 0.1)
    week = replace(department.week, long_pauses=long_pauses)
    instance = replace(department, courses=tuple(courses), curricula=tuple(curricula), week=week)
    if hardened := rng.choice([None, None, *instance.rules.weights][: 2 + seed % 4 * 4]):
        weights = {rule: w for rule, w in instance.rules.weights.items() if rule != hardened}
        rules = replace(instance.rules, weights=weights, hard=(*instance.rules.hard, hardened))
        instance = replace(instance, rules=rules)
    stated = (
        random_constraint(instance, rng.choice(list(STATED_RULES)), rng, rng.choice([None, 1, 3]))
        for _ in range(constraints)
    )
    return replace(instance, constraints=tuple(stated))


def lacks_only_meetings(report):
    """A course that lacks some is excused its Min days."""
    lacking = [each.course for each in report.details if each.rule == "Lectures"]
    return all(
        each.rule in ("Lectures", "MinWorkingDays") and each.course in lacking
        for each in filter(report.is_hard, report.details)
    )


def all_timetables(instance, formulation=None, partial=False):
    """Exhaustive search, judged by the validator alone: each timetable, its report, its meetings.

    With `partial`, those too that only leave out whole meetings.
    """

    def places(course, duration):
        rooms = [room.name for room in instance.rooms] if course.may_have_room else []
        rooms += [] if course.needs_room else [""]
        starts = product(rooms, range(instance.days), range(instance.timeslots - duration + 1))
        return [
            tuple(Lecture(course.name, room, day, slot + k) for k in range(duration))
            for room, day, slot in starts
        ] + [()] * partial

    def extend(meetings, wanted):
        lectures = tuple(lecture for meeting in meetings for lecture in meeting)
        timetable = Timetable(lectures, starts=frozenset(each[0] for each in meetings if each))
        report = validate(instance, timetable, formulation)
        # Other rules, such as a limit on gaps, may come to hold once more meetings have a place.
        if report.warnings or any(report.hard.get(rule) for rule in own_rules({}).hard[1:]):
            return
        if not wanted:
            if lacks_only_meetings(report):
                yield timetable, report, [meeting for meeting in meetings if meeting]
            return
        is_twin = meetings and wanted[0] == wanted_in_all[len(meetings) - 1]
        for place in places(*wanted[0]):
            if not is_twin or place >= meetings[-1]:
                yield from extend([*meetings, place], wanted[1:])

    wanted_in_all = [(course, d) for course in instance.courses for d in sorted(course.meetings)]
    return extend([], wanted_in_all)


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
