"""The week that is being edited: which meetings have a place, and which wait in the tray."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ctt.report.labels import named_week
from ctt_validator import InputError, Instance, Lecture, Report, Timetable, validate
from ctt_validator.errors import quoted
from ctt_validator.meetings import Meeting
from ctt_validator.schedule import Schedule, outside_week
from ctt_validator.violation import Violation

NOWHERE = -1  # the period of a meeting in the tray


class Entry(NamedTuple):
    """A meeting's place by names alone, so that it outlasts changes to the sheets."""

    course: str
    day: str
    time: str
    duration: int
    room: str
    is_pinned: bool = False


def entries_of(instance: Instance, timetable: Timetable, pins: Iterable[Entry]) -> list[Entry]:
    """A timetable as entries. Those that are among the `pins` stay pinned."""
    pinned = {each._replace(is_pinned=False): each for each in pins if each.is_pinned}
    entries = (_entry(instance, meeting) for meeting in Schedule(instance, timetable).blocks)
    week = named_week(instance)
    misfits = (
        Entry(course, week.days[day], week.times[timeslot].name, 1, room)
        for course, room, day, timeslot in timetable
        if course not in instance.course_index or room not in instance.room_index
        if not outside_week(day, timeslot, instance.days, instance.timeslots)
    )
    return [pinned.get(each, each) for each in (*entries, *misfits)]


def _entry(instance: Instance, meeting: Meeting, is_pinned: bool = False) -> Entry:
    week, (day, timeslot) = named_week(instance), divmod(meeting.period, instance.timeslots)
    course, room = instance.courses[meeting.course].name, instance.room_name(meeting.room)
    return Entry(
        course, week.days[day], week.times[timeslot].name, meeting.duration, room, is_pinned
    )


def imperfections(report: Report) -> list[Violation]:
    """The report's violations, except those that are only due to meetings in the tray."""
    lacking = {
        each.course.name for each in report.details if each.rule == "Lectures" and each.course
    }

    def is_lack(violation: Violation) -> bool:
        if violation.rule == "MinWorkingDays" and violation.course and report.is_hard(violation):
            return violation.course.name in lacking
        return violation.rule == "Lectures"

    return [violation for violation in report.details if not is_lack(violation)]


def broken_rules(report: Report) -> list[Violation]:
    return [violation for violation in imperfections(report) if report.is_hard(violation)]


class Week:
    """Entries applied to an instance. A meeting's number is its position in `meetings`.

    *Misfits* are the entries that no longer fit, as when their room has gone from the sheets.
    """

    def __init__(self, instance: Instance, entries: Sequence[Entry]) -> None:
        self.instance, self.entries = instance, entries
        self.meetings: list[Meeting] = []
        self.pinned: set[int] = set()
        self.misfits: dict[Entry, str] = {}  # with the reason
        names = named_week(instance)
        self._days = {name: day for day, name in enumerate(names.days)}
        self._timeslots = {time.name: slot for slot, time in enumerate(names.times)}
        by_course: dict[str, list[Entry]] = {name: [] for name in instance.course_index}
        for entry in entries:
            if reason := self._lack(entry):
                self.misfits[entry] = reason
            else:
                by_course[entry.course].append(entry)
        for course, own in enumerate(by_course.values()):
            self._add_course(course, sorted(own, key=self._period))

    def _lack(self, entry: Entry) -> str:
        for kind, name, known in (
            ("course", entry.course, self.instance.course_index),
            ("day", entry.day, self._days),
            ("timeslot", entry.time, self._timeslots),
            ("room", entry.room, self.instance.room_index),
        ):
            if name not in known:
                return f"there is no {kind} {quoted(name)} any more"
        if not self.instance.can_hold(self._period(entry), entry.duration):
            return "it would run past the end of the day, or over a long pause"
        return ""

    def _period(self, entry: Entry) -> int:
        return self._days[entry.day] * self.instance.timeslots + self._timeslots[entry.time]

    def _add_course(self, course: int, entries: list[Entry]) -> None:
        instance, end = self.instance, 0
        wanted = Counter(instance.courses[course].meetings)
        for entry in entries:
            period = self._period(entry)
            if not wanted[entry.duration] or period < end:
                self.misfits[entry] = "the course has no further meeting of this length"
                continue
            wanted[entry.duration] -= 1
            end = period + entry.duration
            if entry.is_pinned:
                self.pinned.add(len(self.meetings))
            room = instance.room_index[entry.room]
            self.meetings.append(Meeting(course, period, room, entry.duration))
        self.meetings += [Meeting(course, NOWHERE, instance.no_room, d) for d in wanted.elements()]

    @property
    def placed(self) -> list[Meeting]:
        return [meeting for meeting in self.meetings if meeting.period != NOWHERE]

    def changed(
        self, moves: Mapping[int, Meeting], pinned: Iterable[int] | None = None
    ) -> list[Entry]:
        """The entries after these moves, and with these pins. Misfits are dropped."""
        pins = self.pinned if pinned is None else set(pinned)
        meetings = [moves.get(number, each) for number, each in enumerate(self.meetings)]
        for number in moves:
            if fault := self._fault(number, meetings):
                raise InputError(fault)
        return [
            _entry(self.instance, meeting, number in pins)
            for number, meeting in enumerate(meetings)
            if meeting.period != NOWHERE
        ]

    def fault(self, number: int, meeting: Meeting) -> str:
        """Why the meeting cannot be put there even by force, or "" if it can."""
        return self._fault(number, [*self.meetings[:number], meeting, *self.meetings[number + 1 :]])

    def _fault(self, number: int, meetings: list[Meeting]) -> str:
        moved = meetings[number]
        if moved.period == NOWHERE:
            return ""
        if not self.instance.can_hold(moved.period, moved.duration):
            return "It would run past the end of the day, or over a long pause"
        for other, meeting in enumerate(meetings):
            is_sibling = other != number and meeting.course == moved.course
            if is_sibling and meeting.period != NOWHERE and {*meeting.periods} & {*moved.periods}:
                return "Another meeting of this course is there"
        return ""

    @cached_property
    def timetable(self) -> Timetable:
        return self._timetable_of(self.placed)

    @property
    def pins(self) -> Timetable:
        return self._timetable_of([self.meetings[number] for number in sorted(self.pinned)])

    @property
    def with_misfits(self) -> Timetable:
        """The timetable with its misfits, to compare with or to repair.

        A misfit whose day no longer exists is put outside the week.
        """
        lectures = (
            Lecture(e.course, e.room, self._days.get(e.day, -1), self._timeslots.get(e.time, 0) + k)
            for e in self.misfits
            for k in range(e.duration)
        )
        return replace(self.timetable, lectures=(*self.timetable, *lectures))

    @cached_property
    def report(self) -> Report:
        return validate(self.instance, self.timetable)

    def _timetable_of(self, meetings: list[Meeting]) -> Timetable:
        instance = self.instance

        def lecture(meeting: Meeting, period: int) -> Lecture:
            name, room = instance.courses[meeting.course].name, instance.room_name(meeting.room)
            return Lecture(name, room, *divmod(period, instance.timeslots))

        return Timetable(
            tuple(lecture(meeting, period) for meeting in meetings for period in meeting.periods),
            department=instance,
            starts=frozenset(lecture(meeting, meeting.period) for meeting in meetings),
        )
