"""What differs between two timetables. The unit is a meeting, which is mostly one lecture.

A meeting has stayed if the old timetable has each of its lectures, in the same period and room.
"""

from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from ctt_validator.errors import printable, titled
from ctt_validator.meetings import Meeting
from ctt_validator.model import Instance, Lecture, Timetable
from ctt_validator.schedule import Schedule, outside_week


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
        more = f" and {len(self.affected) - 8} more" * (len(self.affected) > 8)
        whom = f"; affects {', '.join(self.affected[:8])}{more}" * bool(self.affected)
        return f"{printable(self.course)}: {what}{whom}"


class Comparison(NamedTuple):
    meetings: dict[Meeting, Change | None]  # of the new timetable
    changes: list[Change]


def diff(instance: Instance, old: Timetable, new: Timetable) -> list[Change]:
    """What has moved, come or gone, and whom it affects. `old` need not fit the instance."""
    return compare(instance, old, new).changes


def compare(instance: Instance, old: Timetable | None, new: Timetable) -> Comparison:
    schedule = Schedule(instance, new)
    if old is None:
        return Comparison(dict.fromkeys(schedule.blocks), [])
    before: dict[str, set[Lecture]] = {}
    for lecture in old:
        before.setdefault(lecture[0], set()).add(Lecture(*lecture))
    found = Comparison({}, [])
    for index, course in enumerate(instance.courses):
        _compare_course(schedule, index, before.pop(course.name, set()), found)
    for name, lectures in before.items():
        found.changes.extend(
            _change(instance, name, each, None) for each in _places(instance, lectures, [])
        )
    return found


def _compare_course(schedule: Schedule, index: int, old: set[Lecture], found: Comparison) -> None:
    instance, name = schedule.instance, schedule.instance.courses[index].name

    def lectures(meeting: Meeting) -> set[Lecture]:
        room = instance.room_name(meeting.room)
        return {Lecture(name, room, *divmod(p, instance.timeslots)) for p in meeting.periods}

    meetings = schedule.blocks_of(index, prefer=lambda each: 1 if lectures(each) <= old else -1)
    found.meetings.update(dict.fromkeys(meetings))
    arrivals = {
        Place(
            *divmod(each.period, instance.timeslots), instance.room_name(each.room), each.duration
        ): each
        for each in meetings
        if not lectures(each) <= old
    }
    left = old.difference(*(lectures(each) for each in meetings if lectures(each) <= old))
    departures = _places(instance, left, [each.duration for each in arrivals])
    for source, target in _paired(departures, list(arrivals)):
        found.changes.append(_change(instance, name, source, target))
        if target:
            found.meetings[arrivals[target]] = found.changes[-1]


def _places(instance: Instance, lectures: set[Lecture], durations: list[int]) -> list[Place]:
    """Lectures in a row as meetings: of these durations where they fit, else whole."""
    runs: list[Place] = []
    for _, room, day, timeslot in sorted(
        lectures, key=lambda each: (each.day, each.room, each.timeslot)
    ):
        last = runs[-1] if runs and instance.is_department else None
        if last and (last.day, last.room, last.timeslot + last.duration) == (day, room, timeslot):
            runs[-1] = last._replace(duration=last.duration + 1)
        else:
            runs.append(Place(day, timeslot, room))
    places, wanted = [], sorted(durations)
    while runs:
        run = runs.pop()
        fitting = [each for each in wanted if each <= run.duration]
        duration = fitting[-1] if fitting else run.duration
        if fitting:
            wanted.remove(duration)
        places.append(run._replace(duration=duration))
        if duration < run.duration:
            runs.append(
                run._replace(timeslot=run.timeslot + duration, duration=run.duration - duration)
            )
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
