"""Prove by counting that no timetable exists: too few periods, or too few rooms."""

from collections.abc import Iterable, Iterator

from ctt_validator import Course, Instance
from ctt_validator.errors import counted
from ctt_validator.formulations import Formulation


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
