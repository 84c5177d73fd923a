"""Five kinds of change to each comp instance: is the least number of moves proved within 10 s?

python -m benchmarks.changes [SEED [INSTANCE...]]

The published timetables are the kept ones. The seed chooses what changes, and seeds the search.
"""

import random
import sys
import time
from dataclasses import replace
from itertools import combinations

import ctt
from benchmarks.targets import KEPT
from ctt.catalog.families import family
from ctt.report.tables import format_table
from ctt_validator import Curriculum

SECONDS = 10


def periods_by_course(instance, timetable):
    periods = [set() for _ in instance.courses]
    for course, _, day, timeslot in timetable:
        periods[instance.course_index[course]].add(day * instance.timeslots + timeslot)
    return periods


def closing(instance, period, courses):
    def closed(course):
        return replace(course, closed_periods=course.closed_periods | {period})

    own = (closed(each) if k in courses else each for k, each in enumerate(instance.courses))
    return replace(instance, courses=tuple(own))


def close_a_lectures_period(instance, timetable, rng):
    course, _, day, timeslot = rng.choice(timetable.lectures)
    return closing(instance, day * instance.timeslots + timeslot, {instance.course_index[course]})


def close_a_period(instance, timetable, rng):
    _, _, day, timeslot = rng.choice(timetable.lectures)
    return closing(instance, day * instance.timeslots + timeslot, range(len(instance.courses)))


def remove_a_room(instance, timetable, rng):
    gone = instance.room_index[rng.choice([each.room for each in timetable if each.room])]

    def renumbered(course):
        rooms = frozenset(room - (room > gone) for room in course.unsuitable_rooms - {gone})
        return replace(course, unsuitable_rooms=rooms)

    rooms = instance.rooms[:gone] + instance.rooms[gone + 1 :]
    return replace(instance, rooms=rooms, courses=tuple(map(renumbered, instance.courses)))


def new_curriculum(instance, timetable, rng, clashes):
    periods = periods_by_course(instance, timetable)
    while True:
        courses = rng.sample(range(len(instance.courses)), 4 if clashes else 3)
        if clashes == any(periods[a] & periods[b] for a, b in combinations(courses, 2)):
            new = Curriculum("new", tuple(courses))
            return replace(instance, curricula=(*instance.curricula, new))


CHANGES = {
    "lecture": close_a_lectures_period,
    "period": close_a_period,
    "room": remove_a_room,
    "clash": lambda *given: new_curriculum(*given, clashes=True),
    "no clash": lambda *given: new_curriculum(*given, clashes=False),
}


def measure(name, kind, seed):
    """Where the change leaves no timetable, the fewest lectures are left out first."""
    instance = ctt.read_instance(name)
    old = ctt.read_timetable(KEPT / "UD2" / f"{name}.sol", instance)
    changed = CHANGES[kind](instance, old, random.Random(f"{name} {kind} {seed}"))
    started = time.perf_counter()
    result = ctt.solve(
        changed, start=old, fewest_moves=True, partial=True, seconds=SECONDS, seed=seed
    )
    seconds = time.perf_counter() - started
    left_out = len(result.left_out)
    is_met = (result.moved, left_out) == (result.moved_bound, result.left_out_bound)
    verdict = "met" if is_met and result.seconds <= SECONDS else "MISSED"
    return [name, kind, left_out, result.moved, result.moved_bound, result.cost, seconds, verdict]


def main(seed="0", *names):
    measure("comp01", "no clash", 0)  # loads the kernels
    rows = []
    for name in names or [entry.instance for entry in family("comp")]:
        for kind in CHANGES:
            rows.append(measure(name, kind, int(seed)))
            print(*rows[-1], file=sys.stderr)
    headings = ["instance", "change", "left out", "moved", "bound", "cost", "seconds", ""]
    print(format_table(headings, rows))
    return int(any(row[-1] == "MISSED" for row in rows))


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
