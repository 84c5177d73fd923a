"""What differs between two timetables. The unit is a meeting, which is mostly one lecture.

A meeting has stayed if the old timetable has each of its lectures, in the same period and room.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from ctt_validator.errors import listed, printable, titled
from ctt_validator.meetings import Meeting
from ctt_validator.model import Instance, Lecture, Timetable
from ctt_validator.schedule import Schedule, outside_week

_NAMES_SHOWN = 8


class Place(NamedTuple):
    day: int
    timeslot: int
    room: str
    duration: int = 1


@dataclass(frozen=True)
class Change:
    course: str
    old: Place | None  # None if the meeting is new
    new: Place | None  # None if it is gone
    teachers: tuple[str, ...]
    curricula: tuple[str, ...]
    origin: str = field(compare=False)  # the two places in words
    destination: str = field(compare=False)

    @property
    def affected(self) -> tuple[str, ...]:
        return (*self.teachers, *self.curricula)

    def __str__(self) -> str:
        what = f"{self.origin} -> {self.destination}"
        if not (self.old and self.new):
            what = f"new, {self.destination}" if self.new else f"removed, was {self.origin}"
        return f"{printable(self.course)}: {what}{whom(self.affected)}"


def whom(names: tuple[str, ...]) -> str:
    return f"; affects {listed(names, _NAMES_SHOWN)}" if names else ""


class Comparison(NamedTuple):
    meetings: dict[Meeting, Change | None]  # of the new timetable
    changes: list[Change]


def diff(instance: Instance, old: Timetable, new: Timetable) -> list[Change]:
    """What has moved, come or gone, and whom it affects. Neither need fit the instance."""
    return compare(instance, old, new).changes


def count_moved(changes: Iterable[Change]) -> int:
    """A new meeting counts, and one that is gone does not."""
    return sum(change.new is not None for change in changes)


def compare(instance: Instance, old: Timetable | None, new: Timetable) -> Comparison:
    schedule = Schedule(instance, new)
    if old is None:
        return Comparison(dict.fromkeys(schedule.blocks), [])
    before, after = _by_course(old), _by_course(new)
    found = Comparison({}, [])
    for name in dict.fromkeys([*instance.course_index, *before, *after]):
        _compare_course(schedule, name, before.get(name, set()), after.get(name, set()), found)
    return found


def _by_course(timetable: Timetable) -> dict[str, set[Lecture]]:
    lectures: dict[str, set[Lecture]] = {}
    for lecture in timetable:
        lectures.setdefault(lecture[0], set()).add(Lecture(*lecture))
    return lectures


def _compare_course(
    schedule: Schedule, name: str, old: set[Lecture], new: set[Lecture], found: Comparison
) -> None:
    instance = schedule.instance

    def lectures(meeting: Meeting) -> set[Lecture]:
        room = instance.room_name(meeting.room)
        return {Lecture(name, room, *divmod(p, instance.timeslots)) for p in meeting.periods}

    meetings, durations = [], Counter[int]()
    if (index := instance.course_index.get(name)) is not None:
        meetings = schedule.blocks_of(index, prefer=lambda each: 1 if lectures(each) <= old else -1)
        durations.update(instance.courses[index].meetings)
    found.meetings.update(dict.fromkeys(meetings))
    stays = [each for each in meetings if lectures(each) <= old]
    durations.subtract(each.duration for each in stays)
    arrivals = {_place(instance, each): each for each in meetings if each not in stays}
    misfits = new.difference(*map(lectures, meetings))
    departures = _places(instance, old.difference(misfits, *map(lectures, stays)), durations)
    targets = [*arrivals, *_places(instance, misfits - old, durations)]
    for source, target in _paired(departures, targets):
        found.changes.append(_change(instance, name, source, target))
        if target and target in arrivals:
            found.meetings[arrivals[target]] = found.changes[-1]


def _place(instance: Instance, meeting: Meeting) -> Place:
    day, timeslot = divmod(meeting.period, instance.timeslots)
    return Place(day, timeslot, instance.room_name(meeting.room), meeting.duration)


def _places(instance: Instance, lectures: set[Lecture], durations: Counter[int]) -> list[Place]:
    """Lectures in a row as meetings: of these durations where they fit, else whole."""
    runs: list[Place] = []
    for day, room, timeslot in sorted((each.day, each.room, each.timeslot) for each in lectures):
        last = runs[-1] if runs and instance.is_department else None
        if last and (last.day, last.room, last.timeslot + last.duration) == (day, room, timeslot):
            runs[-1] = last._replace(duration=last.duration + 1)
        else:
            runs.append(Place(day, timeslot, room))
    places, wanted = [], sorted(durations.elements())
    for day, timeslot, room, length in sorted(runs, key=lambda run: run.duration not in wanted):
        while length:
            fitting = [each for each in wanted if each <= length]
            duration = fitting[-1] if fitting else length
            if fitting:
                wanted.remove(duration)
            if not wanted:  # what is left over was part of it, before it was made shorter
                duration = length
            places.append(Place(day, timeslot, room, duration))
            timeslot, length = timeslot + duration, length - duration
    return sorted(places)


def _paired(old: list[Place], new: list[Place]) -> list[tuple[Place | None, Place | None]]:
    """A change of room first, then one within the day, then the rest in order."""
    pairs: list[tuple[Place | None, Place | None]] = []
    for shared in (2, 1, 0):
        for source in list(old):
            alike = (
                each
                for each in new
                if (each[:shared], each.duration) == (source[:shared], source.duration)
            )
            if target := next(alike, None):
                pairs.append((source, target))
                old.remove(source)
                new.remove(target)
    return [*pairs, *zip_longest(old, new)]


def _change(instance: Instance, name: str, old: Place | None, new: Place | None) -> Change:
    index = instance.course_index.get(name)
    teachers = () if index is None else instance.courses[index].teachers
    curricula = () if index is None else instance.course_curricula[index]
    origin, destination = _in_words(instance, old) or "new", _in_words(instance, new) or "removed"
    return Change(name, old, new, teachers, curricula, origin, destination)


def _in_words(instance: Instance, place: Place | None) -> str:
    if place is None:
        return ""
    day, timeslot, room, duration = place
    where = f" in {titled('room', printable(room))}" if room else ""
    is_outside = any(
        outside_week(day, t, instance.days, instance.timeslots)
        for t in (timeslot, timeslot + duration - 1)
    )
    if is_outside and instance.is_department:
        return f"a time outside the week{where}"
    return instance.week.when(day, timeslot, duration) + where
