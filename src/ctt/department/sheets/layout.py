"""Which sheet is what, going by the sheets' names and by the answers so far."""

import re
from copy import deepcopy
from functools import cached_property

from ctt.department.sheets.absences import absence_table
from ctt.department.sheets.answers import IGNORE, Answers
from ctt.department.sheets.cells import Notes
from ctt.department.sheets.headings import KINDS, heading_key, kind_of_sheet
from ctt.department.sheets.hints import are_among, are_amounts, hints_at
from ctt.department.sheets.loading import Sheet
from ctt.department.sheets.names import number_key
from ctt.department.sheets.tables import EVERY_SHEET, Column, Table
from ctt.department.sheets.week_reader import WeekReader
from ctt.department.sheets.week_sheet import read_week

ONE_CURRICULUM = "Courses of one curriculum"  # which the sheet's name then names
ABSENCES = ("Unavailable", "Available")
LENGTHS = (
    *("Meetings", "Duration", "Duration in hours", "Duration in minutes"),
    *("Timeslots a week", "Hours a week", "Hours a term"),
    *("Lecture hours", "Tutorial hours", "Lab hours", "L-T-P"),
)
# For each kind of name: the sheet that lists them, and the columns of Courses that use them.
SOURCES = {
    "course": ("Courses", ("Course", "Code", "Title")),
    "teacher": ("Teachers", ("Teachers", "Possible teachers")),
    "curriculum": ("Curricula", ("Curricula", "Curriculum part")),
    "room": ("Rooms", ("Rooms",)),
}


class Layout:
    def __init__(self, sheets: list[Sheet], answers: Answers) -> None:
        self.sheets, self.answers = sheets, answers
        self.kinds: dict[Sheet, str] = {}
        self.answered: set[Sheet] = set()
        named: dict[str, list[Sheet]] = {}
        for sheet in sheets:
            if kind := answers.among([*KINDS, ONE_CURRICULUM, IGNORE], "sheet", sheet.name):
                self.kinds[sheet] = kind
                self.answered.add(sheet)
            elif (kind := kind_of_sheet(sheet.name)) and not sheet.is_hidden:
                named.setdefault(kind, []).append(sheet)
        for kind, own in named.items():
            self.kinds |= dict.fromkeys(own if kind in ABSENCES else [self._best(own, kind)], kind)
        self.unread = [sheet for sheet in sheets if sheet not in self.kinds and sheet.filled]
        self._tables: dict[str, list[Table]] = {}
        self._known: dict[str, set[str]] = {}

    def _best(self, sheets: list[Sheet], kind: str) -> Sheet:
        """The fullest of several sheets of one kind, such as Subjects and Activities."""

        def merit(sheet: Sheet) -> tuple[bool, int]:
            is_named_so = heading_key(sheet.name) == heading_key(kind)
            return is_named_so, len(Table(sheet, kind).columns)

        return max(sheets, key=merit)

    def tables(self, *kinds: str) -> list[Table]:
        for kind in kinds:
            if kind not in self._tables:
                self._tables[kind] = self._make_tables(kind)
        return [table for kind in kinds for table in self._tables[kind]]

    def _make_tables(self, kind: str) -> list[Table]:
        same = (kind, ONE_CURRICULUM) if kind == "Courses" else (kind,)
        sheets = [sheet for sheet in self.sheets if self.kinds.get(sheet) in same]
        if kind in ABSENCES:
            sheets += [s for s in self.kinds if self.answers.get("grid", s.name) == kind]
            return [absence_table(sheet, kind, self.week, self.answers) for sheet in sheets]
        tables = [Table(sheet, kind, self.answers) for sheet in sheets]
        if kind == "Courses" and len(tables) > 1:  # one answer then serves them all
            for table in tables:
                table.answers_name = EVERY_SHEET
        return tables

    @cached_property
    def week(self) -> WeekReader:
        """A first reading of the week, to tell which headings and cells are times.

        Its faults and questions are dropped here, and reported by the real reading.
        """
        tables = [Table(table.sheet, "Week", self.answers) for table in self.tables("Week")]
        return read_week(tables, Notes("", deepcopy(self.answers)))[0]

    def has(self, *roles: str) -> bool:
        """Whether any course has something in such a column."""
        return any(table.of(*roles) for table in self.tables("Courses", "Links"))

    def lacks(self, what: str) -> bool:
        """Whether no course has a teacher, a curriculum or a length, and nobody has said so."""
        if self.answers.among(["none"], "missing", what):
            return False
        if what == "length":
            return not self.has(*LENGTHS, "Time", "Start")
        kind, roles = SOURCES[what]
        is_given = any(table.of("Courses") for table in self.tables(kind))
        if what == "curriculum":
            is_given |= ONE_CURRICULUM in self.kinds.values() or self.has("Clashes with")
        return not (is_given or self.has(*roles))

    def known(self, kind: str) -> set[str]:
        """The names and codes of this kind that the sheets hold, as far as they are read."""
        if kind not in self._known:
            sheet, roles = SOURCES[kind]
            columns = [c for t in self.tables(sheet) for c in t.of(kind.title(), "Title", "Type")]
            users = self.tables("Courses") if kind == "course" else self.tables("Courses", "Links")
            columns += [column for table in users for column in table.of(*roles)]
            self._known[kind] = {
                number_key(name)
                for column in columns
                for text in column.texts
                for name in (text, *re.split("[;,|\n]", text))
            }
        return self._known[kind]

    def holds(self, column: Column, kind: str, share: float = 0.5) -> bool:
        """Whether a column holds known names of a kind.

        Numbers count only if its heading agrees.
        """
        if are_amounts(column.texts) and not hints_at(column.label, kind):
            return False
        known = self.known(kind)
        return are_among(column.texts, lambda text: number_key(text) in known, share)
