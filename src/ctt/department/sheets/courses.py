"""Make the model's courses from the rows of the Courses sheet."""

import re
from dataclasses import replace
from typing import NamedTuple

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.curricula import Hierarchy
from ctt.department.sheets.hints import NO, hints_at
from ctt.department.sheets.lengths import Lengths, Part
from ctt.department.sheets.lists import words_in
from ctt.department.sheets.names import Names, fold
from ctt.department.sheets.offerings import Offering
from ctt.department.sheets.registers import Register
from ctt.department.sheets.room_lists import ONLINE, RoomLists
from ctt_validator import Course
from ctt_validator.errors import quoted
from ctt_validator.limits import NAME_LENGTH
from ctt_validator.week import Weeks

_LONGEST_LABEL = 40
_LAST_WEEK = 60
_EVERY_WEEK = re.compile(r"(all|every|each|both|weekly|full|any)( weeks?)?")


class Source(NamedTuple):
    """Where a course came from."""

    offering: Offering
    kind: str  # of teaching, if the row is several courses


class CourseReader:
    """Makes the courses, and adds each to the `Names` of its teachers and curricula."""

    def __init__(
        self,
        lengths: Lengths,
        rooms: RoomLists,
        registers: dict[str, Register],
        hierarchy: Hierarchy,
        days: int,
        notes: Notes,
    ) -> None:
        self.courses: list[Course] = []
        self.sources: list[Source] = []
        self.names = Names("course")
        self._lengths, self._rooms, self._registers = lengths, rooms, registers
        self._family, self._days, self._notes = hierarchy, days, notes
        self._tags: dict[str, str] = {}  # as each was first spelled

    def read(self, offerings: list[Offering]) -> None:
        lectures = 0
        for offering in offerings:
            for part in self._lengths.parts(offering):
                self._add(offering, part)
                lectures += self.courses[-1].lectures
            self._notes.check_limit(offering.cell("Course"), "courses", len(self.courses))
            self._notes.check_limit(offering.cell("Course"), "lectures", lectures)
        self._tell_apart()
        self._part_baskets()
        for index, (course, source) in enumerate(zip(self.courses, self.sources, strict=True)):
            keys = {fold(key): key for key in (*source.offering.keys, course.title, course.name)}
            for key in filter(None, keys.values()):
                self.names.courses[self.names.add(key)].append(index)

    def _add(self, offering: Offering, part: Part) -> None:
        notes, first = self._notes, offering.cell("Course")
        suffix = f" {part.kind}" if part.kind in ("tutorial", "lab") else ""
        name, title = notes.name(first, "course") + suffix, _line(offering.cell("Title"))
        for kind in ("teacher", "curriculum"):
            for person in offering.people(kind):
                self._registers[kind].names.courses[person].append(len(self.courses))
        if not part.durations:
            notes.assumed.append(f"{quoted(name)} has no meetings ({first.row_name})")
        students = notes.number(offering.cell("Students"), "Students")
        most_days = min(len(part.durations), self._days)
        min_days = notes.number(offering.cell("Min days"), "Min days")
        if min_days and min_days > most_days:
            note = f"{quoted(name)} cannot meet on {min_days} days, so it will pay for that"
            notes.warnings.append(offering.cell("Min days").says(note))
        rooms = self._rooms_cell(offering, part.kind)
        unsuitable, teachers = self._rooms.unsuitable(rooms), list(offering.teachers)
        tags = [tag for cell in offering.cells.get("Tags", ()) for tag in words_in(cell.text)]
        tags += [part.kind, "online" if unsuitable is None and fold(rooms.text) in ONLINE else ""]
        basket = _line(offering.cell("Basket"))
        if fold(basket) in (*NO, "na", "nil", "none"):
            basket = ""
        self.sources.append(Source(offering, part.kind))
        self.courses.append(
            Course(
                name=name,
                teacher=teachers[0] if teachers else "",
                other_teachers=tuple(teachers[1:]),
                lectures=sum(part.durations),
                durations=part.durations,
                min_days=most_days if min_days is None else min_days,
                students=self._family.students(offering.curricula)
                if students is None
                else students,
                closed_periods=self._lengths.closed(offering, max(part.durations, default=1)),
                needs_room=unsuitable is not None,
                unsuitable_rooms=unsuitable or frozenset(),
                row=first.row_name,
                code=_line(offering.cell("Code")),
                title=title and title + suffix,
                tags=tuple(dict.fromkeys(self._spelled(tag) for tag in tags if tag)),
                weeks=self._weeks(offering),
                basket=basket and self._spelled(basket) + suffix,
            )
        )

    def _spelled(self, word: str) -> str:
        return self._tags.setdefault(fold(word), word)

    def _rooms_cell(self, offering: Offering, kind: str) -> Cell:
        """The cell that names a course's rooms. If it has none, its only curriculum's counts."""
        cell = offering.cell("Rooms")
        if cell.is_empty and len(offering.curricula) == 1:
            (name,) = offering.curricula
            cell = next(iter(self._registers["curriculum"].cells(name, "Rooms")), cell)
        return self._rooms.for_kind(kind, cell) if kind else cell

    def _weeks(self, offering: Offering) -> Weeks:
        cell = offering.cell("Weeks")
        if cell.is_empty:
            return Weeks()
        table = offering.row.table
        label, weeks = table.label(cell.column), weeks_in(cell.text)
        if weeks is None or (cell.text.isdigit() and hints_at(label, "half")):
            name = table.answers_name if cell.sheet is table.sheet else cell.sheet.name
            key = "value", name, label, cell.text
            asked = cell.says(f"which weeks are {quoted(cell.text)}? Write them like odd or 1-7")
            labels = {"all": "Every week", "odd": "The odd weeks", "even": "The even weeks"}
            labels |= {"1-7": "Weeks 1 to 7", "8-14": "Weeks 8 to 14"}
            weeks = weeks_in(self._notes.ask(key, asked, labels, is_open=True))
        if weeks is None:
            self._notes.error(cell, "expected weeks, such as odd, even or 1-7")
        return weeks or Weeks()

    def _labels(self, index: int) -> list[str]:
        offering = self.sources[index].offering
        labels = (
            [code.text for code in offering.cells.get("Course", [])[1:2]],
            offering.curricula,
            offering.teachers,
            [offering.row.cell("Rooms").text],
        )
        return [", ".join(label).replace("\n", " ") for label in labels]

    def _tell_apart(self) -> None:
        """Give courses that share a name a label each.

        The label is what differs between their rows, so that it survives a change in their order.
        """
        namesakes: dict[str, list[int]] = {}
        for index, course in enumerate(self.courses):
            namesakes.setdefault(fold(course.name), []).append(index)
        taken = set(namesakes)
        for indices in (each for each in namesakes.values() if len(each) > 1):
            choices = zip(*map(self._labels, indices), strict=True)
            telling = (c for c in choices if len(set(map(fold, c))) == len(c) and all(c))
            short = (c for c in telling if max(map(len, c)) <= _LONGEST_LABEL)
            labels = next(short, [str(k + 1) for k in range(len(indices))])
            for index, label in zip(indices, labels, strict=True):
                course = self.courses[index]
                name = f"{course.name[:NAME_LENGTH]} ({label})"
                while fold(name) in taken:
                    name += "'"
                taken.add(fold(name))
                self.courses[index] = replace(course, name=name, title=course.title or course.name)
            self._notes.assumed.append("rows with the same name are separate courses")

    def _part_baskets(self) -> None:
        """Split baskets that only share a name: each year may have its own Basket 1."""
        baskets: dict[str, list[int]] = {}
        for index, course in enumerate(self.courses):
            if course.basket:
                baskets.setdefault(course.basket, []).append(index)
        for basket, indices in baskets.items():
            sets = _sharing({k: set(self.sources[k].offering.curricula) for k in indices})
            cell = self.sources[indices[0]].offering.cell("Basket")
            asked = (
                f"is {quoted(cell.text)} one basket even for curricula with no course in common?"
            )
            labels = {
                "apart": "No: each has its own basket of that name",
                "together": "Yes: all courses with the same Basket meet at the same times",
            }
            if len(sets) > 1 and any(len(own) > 1 for own in sets):
                meaning = self._notes.ask(("courses", "baskets"), cell.says(asked), labels)
                for number, own in enumerate(sets if meaning == "apart" else (), 1):
                    for index in own:
                        name = f"{basket} ({number})"
                        self.courses[index] = replace(self.courses[index], basket=name)


def _sharing(curricula: dict[int, set[str]]) -> list[list[int]]:
    """The courses, in sets that are linked by the curricula that they share."""
    members: dict[str, list[int]] = {}
    for course, own in curricula.items():
        for name in own or [""]:
            members.setdefault(name, []).append(course)
    sets, seen = [], set[int]()
    for first in (course for course in curricula if course not in seen):
        seen.add(first)
        sets.append(linked := [first])
        for course in linked:  # which grows meanwhile
            names = curricula[course] or [""]
            others = {other for name in names for other in members.pop(name, ())} - seen
            seen |= others
            linked += sorted(others)
    return sets


def _line(cell: Cell) -> str:
    return "" if cell.is_empty else cell.text[:NAME_LENGTH].replace("\n", " ")


def weeks_in(text: str) -> Weeks | None:
    """The weeks in a text such as `odd`, `1-7, 9` or `even weeks 2-10`; None for any other text."""
    if _EVERY_WEEK.fullmatch(text := fold(text)):
        return Weeks()
    text = re.sub(r"\s*(?:[\u2010-\u2015-]|\bto\b)\s*", "-", re.sub(r"\b(weeks?|wks?)\b", "", text))
    listed: set[int] = set()
    parity = None
    for word in re.findall(r"[^\s,;]+", text):
        if word in ("odd", "even") and parity is None:
            parity = int(word == "odd")
        elif match := re.fullmatch(r"(\d\d?)(?:-(\d\d?))?", word):
            first, last = int(match[1]), int(match[2] or match[1])
            if not 1 <= first <= last <= _LAST_WEEK:
                return None
            listed.update(range(first, last + 1))
        else:
            return None
    weeks = Weeks(frozenset(listed), parity)
    return weeks if not listed or any(week in weeks for week in listed) else None
