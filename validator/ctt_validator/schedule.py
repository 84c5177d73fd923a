"""A timetable laid over an instance: names resolved, unusable rows set aside."""

from functools import cached_property

from ctt_validator.errors import located, quoted, unknown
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

    def _place(self, lecture: Lecture) -> str | None:
        instance = self.instance
        if lecture.course not in instance.course_index:
            return self._unknown("course", lecture.course, instance.course_index)
        if lecture.room not in instance.room_index:
            return self._unknown("room", lecture.room, instance.room_index)
        if fault := outside_week(lecture.day, lecture.timeslot, instance.days, instance.timeslots):
            return fault
        rooms = self.rooms[instance.course_index[lecture.course]]
        period = lecture.day * instance.timeslots + lecture.timeslot
        if period in rooms:
            return (
                f"course {quoted(lecture.course)} already has a lecture on day {lecture.day}, "
                f"timeslot {lecture.timeslot}"
            )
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
