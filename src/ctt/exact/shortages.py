"""Prove by counting that no timetable exists: too few periods, or too few rooms."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ctt.core.task import starts_of
from ctt_validator import Instance
from ctt_validator.errors import counted, listed, titled
from ctt_validator.model import Absence, Curriculum, Formulation, Teacher


class Shortage(NamedTuple):
    text: str
    courses: Sequence[int]
    excess: int  # so many of their lectures cannot have a place
    rooms: Sequence[int] = ()  # if they are what is short

    def meetings(self, instance: Instance) -> int:
        """The fewest that hold the excess."""
        own = (d for course in self.courses for d in instance.courses[course].meetings)
        totals = accumulate(sorted(own, reverse=True), initial=0)
        return sum(total < self.excess for total in totals)


def shortages(instance: Instance, formulation: Formulation) -> list[str]:
    """Reasons, in the user's names, why the lectures cannot all fit. None proves nothing."""
    found = find_shortages(instance, formulation)
    return list(dict.fromkeys(shortage.text for shortage in found))


def find_shortages(instance: Instance, formulation: Formulation) -> Iterator[Shortage]:
    for shortage in (
        *_period_shortages(instance, formulation),
        *_room_shortages(instance, formulation),
    ):
        text, courses, _, rooms = shortage
        closed = _closed_to_all(instance, courses)
        closures = [
            closure
            for closure in closures_of(instance, courses)
            if closure.room in rooms or (closure.room is None and closure.periods & closed)
        ]
        yield shortage._replace(text=text + rows_of(instance, courses, closures))


def disjoint(instance: Instance, found: Iterable[Shortage]) -> list[Shortage]:
    """Some that share no course, so that the meetings which they cannot place add up."""
    found = sorted(found, key=lambda each: len(each.courses) / max(1, each.meetings(instance)))
    chosen, used = [], set[int]()
    for shortage in found:
        if used.isdisjoint(shortage.courses):
            chosen.append(shortage)
            used.update(shortage.courses)
    return max(
        [chosen, *([each] for each in found)],
        key=lambda some: sum(each.meetings(instance) for each in some),
    )


def closures_of(instance: Instance, courses: Sequence[int]) -> list[Absence]:
    """Those that concern the courses, or a room that one of them may use."""

    def is_usable(room: int) -> bool:
        own = (instance.courses[course] for course in courses)
        return any(each.needs_room and room not in each.unsuitable_rooms for each in own)

    return [
        each
        for each in instance.absences
        if each.weight is None
        and (not each.courses.isdisjoint(courses) if each.room is None else is_usable(each.room))
    ]


def rows_of(instance: Instance, courses: Sequence[int], closures: list[Absence]) -> str:
    """Where a department's user can change them, as the end of a sentence."""
    own = [instance.courses[course] for course in courses]
    parts = (
        [f"{course.row} ({course.name})" for course in own if course.row],
        [f"{closure.row} ({closure.name})" for closure in closures if closure.row],
    )
    rows = "; ".join(listed(list(dict.fromkeys(part))) for part in parts if part)
    return f". See {rows}" if rows else ""


def _period_shortages(instance: Instance, formulation: Formulation) -> Iterator[Shortage]:
    people: list[Teacher | Curriculum] = [*instance.teacher_records.values(), *instance.undivided]
    groups = [
        *(("Course", course.name, (index,)) for index, course in enumerate(instance.courses)),
        *(
            (type(person).__name__, person.name, courses)
            for person in people
            for courses in instance.exclusive_sets(person)
        ),
    ]
    for kind, name, members in groups:
        courses = [index for index in members if instance.courses[index].lectures]
        if kind != "Course" and len(courses) < 2:
            continue
        lectures, periods = (
            _lectures(instance, courses),
            instance.periods - len(_closed_to_all(instance, courses)),
        )
        if lectures > periods:
            text = f"has {counted(lectures, 'lecture')} for {counted(periods, 'period')} open to it"
            yield Shortage(f"{titled(kind, name)} {text}", courses, lectures - periods)
    for index, course in enumerate(instance.courses):
        days = min(len(course.meetings), instance.days)
        if "MinWorkingDays" in formulation.hard and days < course.min_days:
            text = f"cannot meet on {counted(course.min_days, 'day')}, and that rule is hard"
            yield Shortage(f"{titled('Course', course.name)} {text}", [index], min(1, days))
        if (longest := max(course.durations, default=1)) > 1 and not starts_of(
            instance, index, longest
        ):
            text = f"needs {longest} timeslots in a row, and no day has so many open to it"
            yield Shortage(f"{titled('Course', course.name)} {text}", [index], 1)


def _room_shortages(instance: Instance, formulation: Formulation) -> Iterator[Shortage]:
    seated = tuple(k for k, course in enumerate(instance.courses) if course.needs_room)
    for courses in instance.by_week(seated):
        yield from _weeks_room_shortages(instance, formulation, list(courses))


def _weeks_room_shortages(
    instance: Instance, formulation: Formulation, courses: list[int]
) -> Iterator[Shortage]:
    rooms = range(len(instance.rooms))

    def places(courses: list[int], rooms: Sequence[int]) -> tuple[int, int]:
        closed = _closed_to_all(instance, courses)
        periods, lost = (
            instance.periods - len(closed),
            (instance.rooms[r].closed_periods - closed for r in rooms),
        )
        return periods, periods * len(rooms) - sum(map(len, lost))

    lectures, (periods, capacity) = _lectures(instance, courses), places(courses, rooms)
    if lectures > capacity:
        text = f"cannot fit {counted(len(rooms), 'room')} in {counted(periods, 'period')}"
        yield Shortage(
            f"There are too few rooms: {counted(lectures, 'lecture')} {text}",
            courses,
            lectures - capacity,
            rooms,
        )
    by_rooms: dict[frozenset[int], list[int]] = {}
    for course in courses:
        by_rooms.setdefault(_barred_rooms(instance, formulation, course), []).append(course)
    by_rooms.pop(frozenset(), None)
    for barred, sharing in by_rooms.items():
        names = [instance.courses[course].name for course in sharing]
        suitable = [room for room in rooms if room not in barred]
        lectures, (periods, capacity) = _lectures(instance, sharing), places(sharing, suitable)
        if not suitable:
            for course, name in zip(sharing, names, strict=True):
                yield Shortage(
                    f"{titled('Course', name)} has no suitable room",
                    [course],
                    _lectures(instance, [course]),
                )
        elif lectures > capacity:
            own = listed([instance.rooms[room].name for room in suitable])
            text = (
                f"Courses {listed(names)} have {lectures} lectures for "
                f"{counted(periods, 'period')} in the only rooms that suit them: {own}"
            )
            yield Shortage(
                f"{text}, which are closed at times"
                if capacity < periods * len(suitable)
                else text,
                sharing,
                lectures - capacity,
                suitable,
            )


def _barred_rooms(instance: Instance, formulation: Formulation, index: int) -> frozenset[int]:
    course = instance.courses[index]
    barred = course.unsuitable_rooms if "RoomConstraints" in formulation.hard else frozenset()
    if "RoomCapacity" in formulation.hard:
        barred |= {k for k, room in enumerate(instance.rooms) if room.seats < course.students}
    return barred


def _lectures(instance: Instance, courses: Iterable[int]) -> int:
    return sum(instance.courses[course].lectures for course in courses)


def _closed_to_all(instance: Instance, courses: Sequence[int]) -> frozenset[int]:
    closed = [instance.courses[course].closed_periods for course in courses] or [frozenset()]
    return frozenset.intersection(*closed)
