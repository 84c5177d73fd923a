"""A timetable laid over an instance: names resolved, unusable rows set aside."""

from collections.abc import Iterable
from functools import cached_property
from itertools import groupby

from ctt_validator.constraints import MeetingId
from ctt_validator.errors import located, quoted, unknown
from ctt_validator.meetings import Meeting, Preference, group_lectures
from ctt_validator.model import Instance, Lecture, Timetable

_SUGGESTIONS = 20  # finding the nearest name is slow, so only the first warnings get one


class Schedule:
    """Like the official validator, skips rows that do not fit the instance or that repeat."""

    def __init__(self, instance: Instance, timetable: Timetable) -> None:
        self.instance = instance
        self.skipped: list[str] = []
        self.rooms: list[dict[int, int]] = [{} for _ in instance.courses]  # [course][period]
        for row, lecture in enumerate(timetable):
            if fault := self._place(Lecture(*lecture)):
                line = timetable.lines[row] if timetable.lines else None
                self.skipped.append(located(fault, timetable.path, line))
        self.rooms = [dict(sorted(rooms.items())) for rooms in self.rooms]
        self._starts = {(course, day, timeslot) for course, _, day, timeslot in timetable.starts}
        self._busy: dict[tuple[int, ...], dict[int, list[int]]] = {}

    def _place(self, lecture: Lecture) -> str | None:
        instance = self.instance
        if lecture.course not in instance.course_index:
            return self._unknown("course", lecture.course, instance.course_index)
        if lecture.room not in instance.room_index:
            return self._unknown("room", lecture.room, instance.room_index)
        if fault := outside_week(lecture.day, lecture.timeslot, instance.days, instance.timeslots):
            return "its day or time is not in the week" if instance.is_department else fault
        rooms = self.rooms[instance.course_index[lecture.course]]
        period = lecture.day * instance.timeslots + lecture.timeslot
        if period in rooms:
            when = instance.week.when(lecture.day, lecture.timeslot)
            return f"course {quoted(lecture.course)} already has a lecture on {when}"
        rooms[period] = instance.room_index[lecture.room]
        return None

    def _unknown(self, kind: str, name: str, known: dict[str, int]) -> str:
        return unknown(kind, name, known if len(self.skipped) < _SUGGESTIONS else ())

    @cached_property
    def lectures(self) -> list[tuple[int, int, int]]:
        """Every (course, period, room), by course and then period."""
        return [
            (course, period, room)
            for course, rooms in enumerate(self.rooms)
            for period, room in rooms.items()
        ]

    @cached_property
    def seated(self) -> list[tuple[int, int, int]]:
        """The lectures that have a room."""
        return [lecture for lecture in self.lectures if lecture[2] != self.instance.no_room]

    def meetings_of(self, index: int, prefer: Preference | None = None) -> list[Meeting]:
        """A course's whole meetings. Where its lectures group in several ways, `prefer` chooses."""
        course, rooms = self.instance.courses[index], self.rooms[index]
        if max(course.durations, default=1) == 1:
            return [Meeting(index, *place, 1) for place in rooms.items()][: course.lectures]
        return group_lectures(self.instance, index, rooms, prefer or self._as_listed)

    def _as_listed(self, meeting: Meeting) -> int:
        day, timeslot = divmod(meeting.period, self.instance.timeslots)
        name = self.instance.courses[meeting.course].name
        return 2 if (name, day, timeslot) in self._starts else 1

    @cached_property
    def whole_meetings(self) -> list[list[Meeting]]:
        """The meetings of each course, in the order of the week."""
        return [self.meetings_of(index) for index in range(len(self.rooms))]

    @cached_property
    def numbered(self) -> dict[MeetingId, Meeting]:
        """The meetings that have a place, by ID.

        Those without one get their length's last numbers.
        """
        numbered = {}
        for index, meetings in enumerate(self.whole_meetings):
            unused: list[int | None] = list(self.instance.courses[index].meetings)
            for meeting in meetings:
                number = unused.index(meeting.duration)
                numbered[MeetingId(index, number)], unused[number] = meeting, None
        return numbered

    def is_complete(self, course: int) -> bool:
        return len(self.rooms[course]) >= self.instance.courses[course].lectures

    def busy(self, courses: tuple[int, ...]) -> dict[int, list[int]]:
        """The days on which any of the courses meets, each with those timeslots in order."""
        if courses not in self._busy:
            days = self.by_day(sorted(set().union(*(self.rooms[course] for course in courses))))
            self._busy[courses] = {
                day: [period % self.instance.timeslots for period in periods]
                for day, periods in days.items()
            }
        return self._busy[courses]

    def blocks_of(self, index: int, prefer: Preference | None = None) -> list[Meeting]:
        """Its whole meetings and, as meetings of one timeslot, the lectures that are in none."""
        whole = self.meetings_of(index, prefer)
        held = {period for meeting in whole for period in meeting.periods}
        strays = (place for place in self.rooms[index].items() if place[0] not in held)
        return sorted([*whole, *(Meeting(index, *place, 1) for place in strays)])

    @cached_property
    def blocks(self) -> list[Meeting]:
        return [block for index in range(len(self.rooms)) for block in self.blocks_of(index)]

    def by_day(self, ordered_periods: Iterable[int]) -> dict[int, list[int]]:
        days = groupby(ordered_periods, lambda period: period // self.instance.timeslots)
        return {day: list(periods) for day, periods in days}

    def courses_by_period(self, courses: tuple[int, ...]) -> dict[int, list[int]]:
        """The periods that `courses` use, in order, each with those that meet in it."""
        meeting: dict[int, list[int]] = {}
        for course in courses:
            for period in self.rooms[course]:
                meeting.setdefault(period, []).append(course)
        return dict(sorted(meeting.items()))


def outside_week(day: int, timeslot: int, days: int, timeslots: int) -> str | None:
    if not 0 <= day < days:
        return f"day {day} does not exist (days run from 0 to {days - 1})"
    if not 0 <= timeslot < timeslots:
        return f"timeslot {timeslot} does not exist (timeslots run from 0 to {timeslots - 1})"
    return None
