"""A timetable as a list with a row for each meeting. It reads back after someone has edited it."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.identity import Traits, todays_names
from ctt.department.sheets.loading import Sheet
from ctt.department.sheets.names import Names, fold
from ctt.department.sheets.rows import data_rows
from ctt.department.sheets.tables import Row, Table
from ctt.department.sheets.times import range_of
from ctt.department.sheets.week_reader import WeekReader
from ctt.report.labels import curricula_cell, named_week
from ctt_validator import InputError, Instance, Lecture, Timetable
from ctt_validator.errors import located, quoted
from ctt_validator.limits import check_limit
from ctt_validator.meetings import Meeting
from ctt_validator.week import WeekNames, Weeks, clock_time

HEADINGS = ("Course", "Day", "Start", "End", "Room", "Teachers", "Curricula", "Students")


def list_headings(instance: Instance) -> list[str]:
    """The list's headings. Code and Weeks are among them only if some course has one."""
    has_codes = any(course.code for course in instance.courses)
    has_weeks = any(course.weeks != Weeks() for course in instance.courses)
    return [*HEADINGS, *(["Code"] if has_codes else []), *(["Weeks"] if has_weeks else [])]


def list_rows(
    instance: Instance, week: WeekNames, meetings: Iterable[Meeting]
) -> Iterator[list[str | int]]:
    further = list_headings(instance)[len(HEADINGS) :]
    for meeting in meetings:
        course = instance.courses[meeting.course]
        cells = {"Code": course.code, "Weeks": str(course.weeks)}
        yield [*meeting_row(instance, week, meeting), *(cells[name] for name in further)]


def meeting_row(instance: Instance, week: WeekNames, meeting: Meeting) -> list[str | int]:
    course = instance.courses[meeting.course]
    day, timeslot = divmod(meeting.period, instance.timeslots)
    first, last = week.times[timeslot], week.times[timeslot + meeting.duration - 1]
    return [
        course.name,
        week.days[day],
        first.name if first.start is None else clock_time(first.start),
        last.name if last.end is None else clock_time(last.end),
        instance.room_name(meeting.room),
        "; ".join(course.teachers),
        curricula_cell(instance, meeting.course, "; "),
        course.students,
    ]


def read_meeting_list(sheets: list[Sheet], instance: Instance) -> Timetable | None:
    """The timetable on the first sheet that has such a list, or None if no sheet has."""
    tables = (Table(sheet, "Meetings") for sheet in sheets)
    table = next((t for t in tables if t.columns.keys() >= {"Course", "Day", "Start"}), None)
    if table is None:
        return None
    notes, reader = Notes(table.sheet.path), _RowReader(instance)
    rows = data_rows(table, notes)
    names = _todays_names(rows, reader, instance, notes)
    lectures: list[Lecture] = []
    lines: list[int] = []
    starts: set[Lecture] = set()
    for row in rows:
        course = reader.course(row, notes)
        own = reader.lectures(row, names.get(course, course), notes)
        lectures += own
        lines += [row.number] * len(own)
        starts.add(own[0])
        with notes.about(row.cell("Course")):
            check_limit("timetable rows", len(lectures))
    notes.raise_errors()
    path, warnings = table.sheet.path, notes.lines()
    return Timetable(tuple(lectures), path, tuple(lines), warnings, starts=frozenset(starts))


def _todays_names(
    rows: list[Row], reader: "_RowReader", instance: Instance, notes: Notes
) -> dict[str, str]:
    def names(row: Row, column: str) -> frozenset[str] | None:
        found = (fold(name.strip().removeprefix("'")) for name in row.cell(column).text.split(";"))
        return frozenset(filter(None, found)) if column in row.table.columns else None

    old: dict[str, Traits] = {}
    for row in rows:
        name, code = reader.course(row, notes), fold(row.cell("Code").text.removeprefix("'"))
        first = old.get(name) or Traits(name, code, names(row, "Teachers"), names(row, "Curricula"))
        lectures = len(reader.lectures(row, name, Notes(notes.path)))
        old[name] = first._replace(lectures=first.lectures + lectures)
    found, guesses = todays_names(list(old.values()), instance)
    notes.warnings += [located(text, notes.path) for text in guesses]
    return found


class _RowReader:
    """Reads the rows of a list.

    Names that the instance lacks are left for the validator to skip.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, self._week = instance, WeekReader(named_week(instance))
        self._named = {fold(time.name): k for k, time in enumerate(self._week.week.times)}
        self._ranges: dict[str, list[int]] = {}
        self._courses, self._rooms = Names("course"), Names("room")
        for course in instance.courses:
            self._courses.add(course.name)
        for room in instance.rooms:
            self._rooms.add(room.name)
        titles = Counter(fold(room.title) for room in instance.rooms)
        for room in (
            each for each in instance.rooms if each.title and titles[fold(each.title)] == 1
        ):
            self._rooms.add(room.name, room.title)

    def course(self, row: Row, notes: Notes) -> str:
        name = notes.name(row.cell("Course"), "course")
        return _known(name, self._instance.course_index, self._courses)

    def lectures(self, row: Row, course: str, notes: Notes) -> list[Lecture]:
        """The lectures of a row. Their room is empty if it names none, as a list of pins may."""
        instance = self._instance
        room = _known(row.cell("Room").text, instance.room_index, self._rooms)
        if room not in instance.room_index and fold(room) in ("none", "online", "-"):
            room = ""
        days, timeslots = [], []
        with notes.about(row.cell("Day")):
            if len(days := self._week.days(_text(row.cell("Day"), "day"))) > 1:
                raise InputError("a row is one meeting, so it has one day")
        with notes.about(row.cell("Start")):
            timeslots = self._timeslots(row, course)
        if not (days and timeslots):
            return [Lecture(course, room, -1, -1)]
        return [Lecture(course, room, days[0], timeslot) for timeslot in timeslots]

    def _timeslots(self, row: Row, course: str) -> list[int]:
        start, week = _text(row.cell("Start"), "start"), self._week
        if row.filled("End"):
            end = _text(row.cell("End"), "end")
            named = [self._named[key] for key in (fold(start), fold(end)) if key in self._named]
            if len(named) == 2 and named[0] > named[1]:
                raise InputError(f"{quoted(end)} comes before {quoted(start)}")
            if len(named) == 2:
                return list(range(named[0], named[1] + 1))
            start = f"{start}-{end}"
        if start in self._ranges:
            return self._ranges[start]
        if range_of(start):
            return self._ranges.setdefault(start, self._range(start))
        return week.timeslots(start, lasting=self._duration(row, course))

    def _range(self, text: str) -> list[int]:
        if (timeslots := self._week.timeslots(text)) != self._week.timeslots(text, inside=True):
            raise InputError(f"{quoted(text)} does not start and end with the week's timeslots")
        return timeslots

    def _duration(self, row: Row, course: str) -> int:
        if row.filled("Duration"):
            return self._week.duration(row.cell("Duration").text)
        index = self._instance.course_index.get(course)
        durations = set() if index is None else set(self._instance.courses[index].meetings)
        if len(durations) > 1:
            raise InputError(
                f"{quoted(course)} has meetings of several lengths; give this one's End"
            )
        return max(durations, default=1)


def _text(cell: Cell, what: str) -> str:
    if cell.is_empty:
        raise InputError(f"this row has no {what}")
    return cell.text.removeprefix("'")


def _known(text: str, exact: dict[str, int], names: Names) -> str:
    """The name as the instance spells it.

    A leading apostrophe, which guards a formula, is dropped.
    """
    for name in (text, text.removeprefix("'")):
        if found := name if name in exact else names.find(name):
            return found
    return text.removeprefix("'")
