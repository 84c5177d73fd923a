"""Assemble an instance from text fields, with the checks that all formats share.

Errors raised here have no place yet; the parser adds the file and line.
"""

import re
from dataclasses import replace

from ctt_validator.errors import InputError, counted, located, printable, quoted, unknown
from ctt_validator.files import Source
from ctt_validator.limits import LARGEST_NUMBER, NAME_LENGTH, check_limit
from ctt_validator.model import Course, Curriculum, Instance, Room
from ctt_validator.schedule import outside_week

# Spreadsheets also write whole numbers as 3.0 or 3E+00.
NUMBER = re.compile(r"[+-]?[0-9]{1,18}(\.[0-9]{0,18})?([eE]\+?0?[0-9])?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}\.000")  # 1.000 is a thousand in much of the world
_FLAGS = {"0": False, "no": False, "false": False, "1": True, "yes": True, "true": True}


def integer(text: str, what: str) -> int:
    if not NUMBER.fullmatch(text) or not float(text).is_integer() or _GROUPED.fullmatch(text):
        raise InputError(f"{what} must be a whole number, not {quoted(text)}")
    return int(float(text))


def number(text: str, what: str, least: int = 0, most: int = LARGEST_NUMBER) -> int:
    value = integer(text, what)
    if value < least:
        raise InputError(f"{what} must be at least {least}, not {value}")
    if value > most:
        raise InputError(f"{what} is {value:,}, over the limit of {most:,}")
    return value


class InstanceBuilder:
    def __init__(self, source: Source) -> None:
        self.name = ""
        self.line = 1  # the parser keeps this up to date, for warnings
        self.courses: list[Course] = []
        self.rooms: list[Room] = []
        self.curricula: list[Curriculum] = []
        self._path = source.path
        self._warnings = list(source.warnings)
        self._week: dict[str, int] = {}
        self._daily_lectures: tuple[int, int] | None = None
        self._lectures = 0
        self.course_index: dict[str, int] = {}
        self._room_index: dict[str, int] = {}
        self._curriculum_names: set[str] = set()
        self._spellings: dict[str, str] = {}  # of teachers
        self._respelled: dict[tuple[str, str], int] = {}  # with the line of the second
        self._closed: list[set[int]] = []
        self._unsuitable: list[set[int]] = []

    def warn(self, text: str) -> None:
        self._warnings.append(located(text, self._path, self.line))

    def set_days(self, days: str) -> None:
        self._set_week("days", days)

    def set_timeslots(self, timeslots: str) -> None:
        self._set_week("timeslots a day", timeslots)

    def set_daily_lectures(self, least: str, most: str) -> None:
        minimum = max(0, number(least, "the daily minimum", least=-1))  # -1 means no minimum
        self._daily_lectures = minimum, number(most, "the daily maximum")

    def add_course(
        self, name: str, teacher: str, lectures: str, days: str, students: str, double: str = "0"
    ) -> None:
        if double.lower() not in _FLAGS:
            raise InputError(f"the double-lectures flag must be 0 or 1, not {quoted(double)}")
        course = Course(
            name,
            printable(teacher),
            number(lectures, "the number of lectures"),
            number(days, "the minimum number of days"),
            number(students, "the number of students"),
            _FLAGS[double.lower()],
        )
        _register("course", name, self.course_index)
        self._lectures += course.lectures
        check_limit("courses", len(self.course_index))
        check_limit("lectures", self._lectures)
        if course.min_days > min(course.lectures, self._week_shape()[0]):
            self.warn(
                f"course {quoted(name)} cannot reach its minimum of {course.min_days} days "
                f"(lectures: {course.lectures}, days in the week: {self._week_shape()[0]}); "
                "the MinWorkingDays penalty is unavoidable"
            )
        if (first := self._spellings.setdefault(teacher.casefold(), teacher)) != teacher:
            self._respelled.setdefault((first, teacher), self.line)
        self.courses.append(course)
        self._closed.append(set())
        self._unsuitable.append(set())

    def add_room(self, name: str, seats: str, site: str = "0") -> None:
        room = Room(name, number(seats, "the number of seats"), number(site, "the site"))
        _register("room", name, self._room_index)
        check_limit("rooms", len(self._room_index))
        self.rooms.append(room)

    def add_curriculum(self, name: str, members: list[int]) -> None:
        check_limit("curricula", len(self.curricula) + 1)
        if name in self._curriculum_names:
            self.warn(f"the curriculum name {quoted(name)} repeats; kept as separate curricula")
        if len(set(members)) < len(members):
            self.warn(f"curriculum {quoted(name)} lists a course twice; counted once")
        self._curriculum_names.add(name)
        self.curricula.append(Curriculum(printable(name), tuple(dict.fromkeys(members))))

    def close_period(self, course: str, day: str, timeslot: str) -> None:
        closed = self._closed[self.course(course)]
        day_number, slot = integer(day, "the day"), integer(timeslot, "the timeslot")
        days, timeslots = self._week_shape()
        if fault := outside_week(day_number, slot, days, timeslots):
            raise InputError(fault)
        closed.add(day_number * timeslots + slot)

    def forbid_room(self, course: str, room: str) -> None:
        self._unsuitable[self.course(course)].add(_look_up("room", room, self._room_index))

    def course(self, name: str) -> int:
        return _look_up("course", name, self.course_index)

    def build(self) -> Instance:
        for (first, second), line in list(self._respelled.items())[:1]:
            more = len(self._respelled) - 1
            note = f"teachers {quoted(first)} and {quoted(second)} differ only in letter case"
            note += ", but count as two"
            if more:
                note += f" (as do {counted(more, 'more pair')})"
            self._warnings.append(located(note, self._path, line))
        courses = zip(self.courses, self._closed, self._unsuitable, strict=True)
        return Instance(
            printable(self.name),
            *self._week_shape(),
            courses=tuple(
                replace(course, closed_periods=frozenset(closed), unsuitable_rooms=frozenset(rooms))
                for course, closed, rooms in courses
            ),
            rooms=tuple(self.rooms),
            curricula=tuple(self.curricula),
            daily_lectures=self._daily_lectures,
            warnings=tuple(self._warnings),
        )

    def _set_week(self, what: str, text: str) -> None:
        if what in self._week:
            raise InputError(f"the number of {what} is given twice")
        self._week[what] = number(text, f"the number of {what}", least=1)
        check_limit(what, self._week[what])

    def _week_shape(self) -> tuple[int, int]:
        if len(self._week) < 2:
            raise InputError("the numbers of days and of timeslots a day must come first")
        return self._week["days"], self._week["timeslots a day"]


def _register(kind: str, name: str, index: dict[str, int]) -> None:
    if name.split() != [name] or not name.isprintable() or len(name) > NAME_LENGTH:
        raise InputError(
            f"the {kind} name {quoted(name)} must be one word of up to {NAME_LENGTH} printable "
            "characters, as timetable files separate their fields with spaces"
        )
    if name in index:
        raise InputError(f"the {kind} {quoted(name)} is defined twice")
    index[name] = len(index)


def _look_up(kind: str, name: str, index: dict[str, int]) -> int:
    if name not in index:
        raise InputError(unknown(kind, name, index))
    return index[name]
