"""The Courses sheet."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.lists import Lists
from ctt.department.sheets.names import Names, fold
from ctt.department.sheets.registers import Entry
from ctt.department.sheets.tables import Row
from ctt.department.sheets.times import WeekReader
from ctt_validator import Course, InputError
from ctt_validator.errors import quoted, unknown
from ctt_validator.limits import NAME_LENGTH, check_limit

_NO_ROOM = ("none", "online", "no room")
_MOST_GROUPINGS = 5_000  # of a course's lectures into meetings, which the validator goes through
_LONGEST_LABEL = 40


class CourseReader:
    """Teachers and curricula that no other sheet lists are added to their `Names`."""

    def __init__(
        self,
        week: WeekReader,
        names: dict[str, Names],
        entries: dict[str, dict[str, Entry]],
        notes: Notes,
    ) -> None:
        self.courses: list[Course] = []
        self._week, self._names, self._entries, self._notes = week, names, entries, notes
        self._rooms = {name: index for index, name in enumerate(entries["room"])}
        self._types: dict[str, set[int]] = {}
        self._type_names: dict[str, str] = {}  # as the Rooms sheet spells them
        for name, entry in entries["room"].items():
            for kind in (entry.texts["Type"], *re.split("[;,+/\n]", entry.texts["Type"])):
                self._types.setdefault(fold(kind), set()).add(self._rooms[name])
                self._type_names.setdefault(fold(kind), kind.strip())
        self._types.pop("", None)
        self._labels: list[list[str]] = []  # by which to tell courses of one name apart

    def read(self, rows: list[Row], mentioned: list[str]) -> None:
        """`mentioned` are names from other sheets, which help to split the lists."""

        def lists(column: str, kind: str, more: Iterable[str]) -> Lists:
            cells = (cell for row in rows for cell in row.filled(column)[:1])
            return Lists(cells, [*self._names[kind].spellings, *more], kind, self._notes)

        self._lists = {
            "teacher": lists("Teachers", "teacher", mentioned),
            "curriculum": lists("Curricula", "curriculum", mentioned),
            "room": lists("Rooms", "room", [*self._types, *_NO_ROOM]),
        }
        lectures = 0
        for row in rows:
            self._add(row)
            lectures += self.courses[-1].lectures
            try:
                check_limit("courses", len(self.courses))
                check_limit("lectures", lectures)
            except InputError as error:
                self._notes.error(row.cell("Course"), error.cause)
                self._notes.raise_errors()
        self._tell_apart()

    def _add(self, row: Row) -> None:
        notes, index = self._notes, len(self.courses)
        first, *codes = row.filled("Course") or [row.cell("Course")]
        name = notes.name(first, "course")
        for each in (name, *(code.text for code in codes)):
            self._names["course"].courses[self._names["course"].add(each)].append(index)
        teachers = self._attending(row.cell("Teachers"), "teacher")
        curricula = self._attending(row.cell("Curricula"), "curriculum")
        sizes = (
            e.numbers["Students"] for n in curricula if (e := self._entries["curriculum"].get(n))
        )
        students = notes.number(row.cell("Students"), "Students")
        durations = self._durations(row)
        min_days = notes.number(row.cell("Min days"), "Min days")
        if min_days and min_days > min(len(durations), len(self._week.week.days)):
            note = f"{quoted(name)} cannot meet on {min_days} days, so it will pay for that"
            notes.warnings.append(row.cell("Min days").says(note))
        rooms = self._allowed_rooms((row.filled("Rooms") or [row.cell("Rooms")])[0])
        self.courses.append(
            Course(
                name=name,
                teacher=teachers[0] if teachers else "",
                other_teachers=tuple(teachers[1:]),
                lectures=sum(durations),
                durations=durations,
                min_days=min(len(durations), len(self._week.week.days))
                if min_days is None
                else min_days,
                students=sum(filter(None, sizes)) if students is None else students,
                closed_periods=self._closed(row.cell("When"), max(durations, default=1)),
                needs_room=rooms is not None,
                unsuitable_rooms=frozenset(self._rooms.values()) - rooms if rooms else frozenset(),
                row=first.row_name,
            )
        )
        labels = [code.text for code in codes[:1]], curricula, teachers, [row.cell("Rooms").text]
        self._labels.append([", ".join(label).replace("\n", " ") for label in labels])

    def _attending(self, cell: Cell, kind: str) -> list[str]:
        names = self._names[kind]
        listed = [
            self._notes.name(cell._replace(text=text), kind)
            for text in self._lists[kind].names(cell)
            if fold(text) not in ("none", "nobody", "n/a")
        ]
        found = list(dict.fromkeys(names.find(text) or names.add(text) for text in listed))
        for name in found:
            names.courses[name].append(len(self.courses))
        return found

    def _durations(self, row: Row) -> tuple[int, ...]:
        meetings, cell = row.cell("Meetings"), row.cell("Duration")
        if "+" in meetings.text and cell.is_empty:
            meetings, cell = cell, meetings
        count = self._notes.number(meetings, "Meetings", most=len(self._week.when("")))
        with self._notes.about(cell):
            parts = ["1"] if cell.is_empty else cell.text.split("+")
            durations = tuple(map(self._week.duration, parts))
            if len(durations) == 1:
                return durations * (1 if count is None else count)
            if count not in (None, len(durations)):
                raise InputError(f"{quoted(cell.text)} is {len(durations)} meetings, not {count}")
            if math.prod(each + 1 for each in Counter(durations).values()) > _MOST_GROUPINGS:
                raise InputError("too many meetings of different lengths; put them on two rows")
            return durations
        return (1,)

    def _allowed_rooms(self, cell: Cell) -> set[int] | None:
        """None if it needs no room, and an empty set if any will do."""
        if not self._rooms:
            if not cell.is_empty and fold(cell.text) not in _NO_ROOM:
                self._notes.ignored.append("the courses' rooms, since no Rooms sheet lists any")
            return None
        if cell.is_empty and cell.text:
            self._notes.assumed.append(f"{quoted(cell.text)} under Rooms is any room")
        names, allowed = self._lists["room"].names(cell), set()
        if any(fold(name) in _NO_ROOM for name in names):
            if len(names) > 1:
                self._notes.error(cell, "a course either needs a room or does not; keep one")
            return None
        for name in names:
            room, typed = self._names["room"].find(name), self._types.get(fold(name), set())
            allowed |= typed | ({self._rooms[room]} if room else set())
            if fold(name) == "any":
                allowed |= set(self._rooms.values())
            elif not (room or typed):
                known = [*self._rooms, *self._type_names.values()]
                self._notes.error(cell, unknown("room or type", name, known))
        return allowed

    def _closed(self, cell: Cell, lasting: int) -> frozenset[int]:
        if cell.is_empty:
            return frozenset()
        with self._notes.about(cell):
            if not (periods := self._week.when(cell.text, inside=True, lasting=lasting)):
                raise InputError(f"{quoted(cell.text)} holds no whole timeslot of the week")
            return self._week.when("") - periods
        return frozenset()

    def _tell_apart(self) -> None:
        """By what differs between the rows, so that the names outlive a change in their order."""
        namesakes: dict[str, list[int]] = {}
        for index, course in enumerate(self.courses):
            namesakes.setdefault(fold(course.name), []).append(index)
        taken = set(namesakes)
        for indices in (each for each in namesakes.values() if len(each) > 1):
            choices = zip(*(self._labels[index] for index in indices), strict=True)
            telling = (c for c in choices if len(set(map(fold, c))) == len(c) and all(c))
            short = (c for c in telling if max(map(len, c)) <= _LONGEST_LABEL)
            labels = next(short, [str(k + 1) for k in range(len(indices))])
            for index, label in zip(indices, labels, strict=True):
                name = f"{self.courses[index].name[:NAME_LENGTH]} ({label})"
                while fold(name) in taken:
                    name += "'"
                taken.add(fold(name))
                self.courses[index] = replace(self.courses[index], name=name)
                self._names["course"].courses[self._names["course"].add(name)].append(index)
            self._notes.assumed.append("rows with the same name are separate courses")
