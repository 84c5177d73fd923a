"""What counting alone proves: that no timetable exists, or that some cost cannot be avoided."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from ctt.exact.parts import Part, whole
from ctt.seating import levels_of, seating_of
from ctt_validator import Course, Instance
from ctt_validator.errors import counted
from ctt_validator.formulations import FORMULATIONS, Formulation


def shortages(instance: Instance, formulation: Formulation) -> list[str]:
    """Reasons, in the user's names, why the lectures cannot all fit. None proves nothing."""
    reasons = [*_period_shortages(instance), *_room_shortages(instance, formulation)]
    return list(dict.fromkeys(reasons))


def _period_shortages(instance: Instance) -> Iterator[str]:
    groups = [
        *(("Course", course.name, (index,)) for index, course in enumerate(instance.courses)),
        *(("Teacher", name, courses) for name, courses in instance.teachers.items()),
        *(("Curriculum", group.name, group.courses) for group in instance.curricula),
    ]
    for kind, name, members in groups:
        courses = [instance.courses[index] for index in members if instance.courses[index].lectures]
        if kind != "Course" and len(courses) < 2:
            continue
        lectures, periods = _lectures(courses), _open_periods(instance, courses)
        if lectures > periods:
            yield (
                f"{kind} {name} has {counted(lectures, 'lecture')} "
                f"for {counted(periods, 'period')} open to it"
            )


def _room_shortages(instance: Instance, formulation: Formulation) -> Iterator[str]:
    courses = [course for course in instance.courses if course.lectures]
    rooms, periods = len(instance.rooms), _open_periods(instance, courses)
    if instance.lectures > rooms * periods:
        yield (
            f"There are too few rooms: {counted(instance.lectures, 'lecture')} cannot fit "
            f"{counted(rooms, 'room')} in {counted(periods, 'period')}"
        )
    if "RoomConstraints" not in formulation.hard:
        return
    by_rooms: dict[frozenset[int], list[Course]] = {}
    for course in courses:
        by_rooms.setdefault(course.unsuitable_rooms, []).append(course)
    for unsuitable, sharing in by_rooms.items():
        suitable = [
            room.name for index, room in enumerate(instance.rooms) if index not in unsuitable
        ]
        periods = _open_periods(instance, sharing)
        if not suitable:
            yield from (f"Course {course.name} has no suitable room" for course in sharing)
        elif unsuitable and _lectures(sharing) > len(suitable) * periods:
            yield (
                f"Courses {', '.join(course.name for course in sharing)} have "
                f"{_lectures(sharing)} lectures for {counted(periods, 'period')} "
                f"in the only rooms that suit them: {', '.join(suitable)}"
            )


def _lectures(courses: Iterable[Course]) -> int:
    return sum(course.lectures for course in courses)


def _open_periods(instance: Instance, courses: list[Course]) -> int:
    """The periods open to at least one of the courses."""
    closed = [course.closed_periods for course in courses] or [frozenset()]
    return instance.periods - len(frozenset.intersection(*closed))


def counting_bound(instance: Instance, formulation: Formulation) -> int:
    return week_bound(instance, formulation, whole(instance)) + _capacity_bound(
        instance, formulation
    )


def week_bound(instance: Instance, formulation: Formulation, part: Part) -> int:
    """The least that each course and curriculum would pay, rooms aside, with the week to itself."""
    own = [instance.courses[index] for index in part.courses]
    short = sum(max(0, course.min_days - most_days(instance, course)) for course in own)
    least = _least_curriculum_costs(
        formulation.name, instance.days, instance.timeslots, instance.daily_lectures
    )
    curricula = sum(
        copies
        * least[min(_lectures(instance.courses[index] for index in courses), instance.periods)]
        for courses, copies in part.curricula.items()
    )
    return formulation.weight("MinWorkingDays") * short + curricula


def most_days(instance: Instance, course: Course) -> int:
    closed = Counter(period // instance.timeslots for period in course.closed_periods)
    closed_days = sum(count == instance.timeslots for count in closed.values())
    return min(course.lectures, instance.days - closed_days)


@cache
def _least_curriculum_costs(
    name: str, days: int, timeslots: int, daily_lectures: tuple[int, int] | None
) -> list[int]:
    """The cheapest week for each number of lectures. A day's lectures are best in one block."""
    formulation = FORMULATIONS[name]
    least, most = daily_lectures or (0, 0)
    day = [
        formulation.weight("IsolatedLectures") * (load == 1)
        + formulation.weight("StudentLoad")
        * (least - load if load < least else max(0, load - most))
        for load in range(1, timeslots + 1)
    ]
    week = np.array([0] + [2**40] * days * timeslots)
    for _ in range(days):
        before = week.copy()
        for load, cost in enumerate(day, start=1):
            week[load:] = np.minimum(week[load:], before[:-load] + cost)
    return [int(cost) for cost in week]


def _capacity_bound(instance: Instance, formulation: Formulation) -> int:
    """The room penalties if all periods could pool their rooms."""
    levels = levels_of(seating_of(instance, formulation))
    lectures = np.array([course.lectures for course in instance.courses], np.int64)
    by_reach = np.bincount(levels.reach, lectures, minlength=len(levels.width) + 1)
    reaching = lectures.sum() - np.cumsum(by_reach)[:-1].astype(np.int64)
    overflow = np.maximum(0, reaching - levels.rooms * instance.periods)
    return int(lectures @ levels.floor + overflow @ levels.width)
