"""The rules, one function each, written for clarity. Each yields its violations."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, groupby
from typing import Any

from ctt_validator.model import Curriculum
from ctt_validator.schedule import Schedule
from ctt_validator.violation import Violation

Violations = Iterator[Violation]


def lectures(schedule: Schedule) -> Violations:
    for course, rooms in zip(schedule.instance.courses, schedule.rooms, strict=True):
        if difference := abs(len(rooms) - course.lectures):
            yield Violation("Lectures", difference, len(rooms), course.lectures, course=course)


def conflicts(schedule: Schedule) -> Violations:
    clashes = {
        (first, second, period)
        for group in schedule.instance.conflict_groups
        for period, meeting in schedule.courses_by_period(group).items()
        for first, second in combinations(meeting, 2)
    }
    courses = schedule.instance.courses
    for first, second, period in sorted(clashes):
        yield _at(schedule, period, "Conflicts", 1, course=courses[first], other=courses[second])


def availability(schedule: Schedule) -> Violations:
    for index, period, _ in schedule.lectures:
        course = schedule.instance.courses[index]
        if period in course.closed_periods:
            yield _at(schedule, period, "Availability", 1, course=course)


def room_occupation(schedule: Schedule) -> Violations:
    occupants: dict[tuple[int, int], list[str]] = {}
    for course, period, room in schedule.lectures:
        occupants.setdefault((period, room), []).append(schedule.instance.courses[course].name)
    for (period, room), names in sorted(occupants.items()):
        if len(names) > 1:
            details = {
                "found": len(names),
                "room": schedule.instance.rooms[room],
                "sharers": tuple(names),
            }
            yield _at(schedule, period, "RoomOccupation", len(names) - 1, **details)


def room_capacity(schedule: Schedule) -> Violations:
    for course_index, period, room_index in schedule.lectures:
        course, room = schedule.instance.courses[course_index], schedule.instance.rooms[room_index]
        if (standing := course.students - room.seats) > 0:
            yield _at(schedule, period, "RoomCapacity", standing, course=course, room=room)


def room_constraints(schedule: Schedule) -> Violations:
    for course_index, period, room_index in schedule.lectures:
        course, room = schedule.instance.courses[course_index], schedule.instance.rooms[room_index]
        if room_index in course.unsuitable_rooms:
            yield _at(schedule, period, "RoomConstraints", 1, course=course, room=room)


def room_stability(schedule: Schedule) -> Violations:
    for course, rooms in zip(schedule.instance.courses, schedule.rooms, strict=True):
        if (used := len(set(rooms.values()))) > 1:
            yield Violation("RoomStability", used - 1, used, course=course)


def min_working_days(schedule: Schedule) -> Violations:
    for course, rooms in zip(schedule.instance.courses, schedule.rooms, strict=True):
        days = len(_by_day(schedule, rooms))
        if (short := course.min_days - days) > 0:
            yield Violation("MinWorkingDays", short, days, course.min_days, course=course)


def double_lectures(schedule: Schedule) -> Violations:
    for course, rooms in zip(schedule.instance.courses, schedule.rooms, strict=True):
        for day, periods in _by_day(schedule, rooms).items():
            today = {period: rooms[period] for period in periods}
            singles = sum(
                room not in (today.get(period - 1), today.get(period + 1))
                for period, room in today.items()
            )
            if course.double_lectures and len(today) > 1 and singles:
                yield Violation("DoubleLectures", singles, course=course, day=day)


def isolated_lectures(schedule: Schedule) -> Violations:
    for curriculum, _, today in _curriculum_days(schedule):
        for period, meeting in today.items():
            if period - 1 not in today and period + 1 not in today:
                yield _at(schedule, period, "IsolatedLectures", len(meeting), curriculum=curriculum)


def curriculum_compactness(schedule: Schedule) -> Violations:
    for curriculum, day, today in _curriculum_days(schedule):
        if windows := max(today) - min(today) + 1 - len(today):
            yield Violation("CurriculumCompactness", windows, curriculum=curriculum, day=day)


def student_load(schedule: Schedule) -> Violations:
    assert schedule.instance.daily_lectures is not None
    least, most = schedule.instance.daily_lectures
    for curriculum, day, today in _curriculum_days(schedule):
        load = sum(map(len, today.values()))
        wanted = least if load < least else min(load, most)
        if excess := abs(load - wanted):
            yield Violation("StudentLoad", excess, load, wanted, curriculum=curriculum, day=day)


def travel_distance(schedule: Schedule) -> Violations:
    def site(course: int, period: int) -> int:
        return schedule.instance.rooms[schedule.rooms[course][period]].site

    for curriculum, _, today in _curriculum_days(schedule):
        for period, meeting in today.items():
            trips = sum(
                site(course, period) != site(following, period + 1)
                for course in meeting
                for following in today.get(period + 1, ())
            )
            if trips:
                yield _at(schedule, period, "TravelDistance", trips, curriculum=curriculum)


def _at(schedule: Schedule, period: int, rule: str, count: int, **details: Any) -> Violation:
    day, timeslot = divmod(period, schedule.instance.timeslots)
    return Violation(rule, count, day=day, timeslot=timeslot, **details)


def _by_day(schedule: Schedule, ordered_periods: Iterable[int]) -> dict[int, list[int]]:
    timeslots = schedule.instance.timeslots
    days = groupby(ordered_periods, lambda period: period // timeslots)
    return {day: list(periods) for day, periods in days}


def _curriculum_days(schedule: Schedule) -> Iterator[tuple[Curriculum, int, dict[int, list[int]]]]:
    """Each curriculum's days with lectures, as the courses that meet in each period."""
    for curriculum in schedule.instance.curricula:
        meeting = schedule.courses_by_period(curriculum.courses)
        for day, periods in _by_day(schedule, meeting).items():
            yield curriculum, day, {period: meeting[period] for period in periods}


RULES: dict[str, Callable[[Schedule], Violations]] = {
    "Lectures": lectures,
    "Conflicts": conflicts,
    "Availability": availability,
    "RoomOccupation": room_occupation,
    "RoomCapacity": room_capacity,
    "MinWorkingDays": min_working_days,
    "IsolatedLectures": isolated_lectures,
    "CurriculumCompactness": curriculum_compactness,
    "RoomStability": room_stability,
    "StudentLoad": student_load,
    "TravelDistance": travel_distance,
    "RoomConstraints": room_constraints,
    "DoubleLectures": double_lectures,
}
