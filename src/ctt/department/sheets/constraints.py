"""The Constraints sheet, and the columns that are short for one of its rows.

Each rule's entry in the validator says what its row must hold.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.courses import CourseReader
from ctt.department.sheets.headings import heading_key, rule_names
from ctt.department.sheets.lists import words_in
from ctt.department.sheets.names import Names, fold
from ctt.department.sheets.registers import Register
from ctt.department.sheets.room_lists import RoomLists
from ctt.department.sheets.tables import Row
from ctt.department.sheets.week_reader import WeekReader
from ctt_validator import InputError, Instance
from ctt_validator.constraints import Constraint, MeetingId
from ctt_validator.errors import counted, listed, quoted, unknown
from ctt_validator.limits import LARGEST_WEIGHT
from ctt_validator.rules import RULES, STATED_RULES
from ctt_validator.rules.stated import StatedRule

Item = tuple[MeetingId, ...]
_AFTER = "Before"  # the rule for which the column After is short
_RULES = {heading_key(name): rule for rule in STATED_RULES.values() for name in rule_names(rule)}
_EVERYONE = {
    "teacher": ("all teachers", "each teacher", "everyone"),
    "curriculum": ("all curricula", "each curriculum", "all students", "all groups", "everyone"),
}
_EACH_COURSE, _ALL_COURSES = "each course", "all courses"
_LARGEST_LIMIT = 10_000


class ConstraintReader:
    def __init__(
        self,
        instance: Instance,
        week: WeekReader,
        courses: CourseReader,
        registers: dict[str, Register],
        rooms: RoomLists,
        notes: Notes,
    ) -> None:
        self._instance, self._week, self._courses = instance, week, courses
        self._registers, self._rooms, self._notes = registers, rooms, notes
        self._tagged = Names("tag")
        for index, course in enumerate(instance.courses):
            for tag in course.tags:
                self._tagged.courses[self._tagged.add(tag)].append(index)

    def read(self, rows: list[Row]) -> tuple[Constraint, ...]:
        stated = (constraint for row in rows for constraint in self._stated(row))
        return (*self._after(), *self._in_columns(), *stated)

    def _after(self) -> Iterator[Constraint]:
        """The constraints of the column After.

        If several courses have the name given, a course follows those that share a curriculum with
        it.
        """
        meetings_of, sources = self._instance.meetings_of, self._courses.sources
        groups = [set[str]() for _ in sources]
        for curriculum in self._instance.curricula:
            for course in curriculum.courses:
                groups[course].add(curriculum.name)
        for index, (offering, _) in enumerate(sources):
            with self._notes.about(cell := offering.cell("After")):
                for text in [] if cell.is_empty else _split(cell.text, self._courses.names):
                    items = [each for each in self._items(text) if each[0].course != index]
                    if not items:
                        raise InputError(f"{quoted(text)} has no meeting that this could follow")
                    shared = [each for each in items if groups[each[0].course] & groups[index]]
                    for item in shared or items:
                        row = f"After in {cell.row_name}"
                        yield Constraint(_AFTER, items=(item, meetings_of(index)), row=row)

    def _in_columns(self) -> Iterator[Constraint]:
        """The constraints from columns of the Teachers or Curricula that are headed by a rule."""
        for kind, register in self._registers.items():
            for name, entry in register.entries.items():
                columns = entry.rows[0].table.columns if entry.rows else {}
                for rule in (c for c in columns if c in STATED_RULES and c not in entry.numbers):
                    for cell in register.cells(name, rule)[:1]:
                        with self._notes.about(cell):
                            blank = self._with_limit(STATED_RULES[rule], cell)
                            if kind == "teacher":
                                yield replace(blank, teachers=(name,))
                            else:
                                yield replace(blank, curricula=(name,))

    def _stated(self, row: Row) -> list[Constraint]:
        notes, faults, cell = self._notes, len(self._notes.errors), row.cell("Rule")
        if not (rule := _RULES.get(heading_key(cell.text))):
            is_other = heading_key(cell.text) in map(heading_key, RULES)
            cause = f"{quoted(cell.text)} belongs on the sheet Rules"
            notes.error(cell, cause if is_other else unknown("rule", cell.text, STATED_RULES))
            return []
        blank, found = Constraint(rule.name), []
        with notes.about(row.cell("Limit")):
            blank = self._with_limit(rule, row.cell("Limit"))
        with notes.about(row.cell("When")):
            blank = replace(blank, periods=self._periods(rule, row.cell("When")))
        with notes.about(cell := row.cell("Tag")):
            if not (cell.is_empty or self._tagged.find(cell.text)):
                raise InputError(unknown("tag", cell.text, self._tagged.courses))
            blank = replace(blank, tag=self._tagged.find(cell.text) or "")
        if (word := fold(row.cell("Weight").text)) != "hard":
            weight = (
                0 if word == "off" else notes.number(row.cell("Weight"), "Weight", LARGEST_WEIGHT)
            )
            blank = replace(blank, weight=weight)
        with notes.about(cell := row.cell("For")):
            text = "" if cell.is_empty else cell.text
            if rule.is_about_people:
                found = [self._for_people(blank, text)]
            else:
                found = self._for_meetings(rule, blank, text)
            cases = (case for each in found for case in rule.scope.cases(self._instance, each))
            if faults == len(notes.errors) and next(cases, None) is None:
                raise InputError(f"{rule.name} finds nothing here to apply to. {rule.meaning}")
        return found

    def _with_limit(self, rule: StatedRule, cell: Cell) -> Constraint:
        blank = Constraint(rule.name, row=cell.row_name)
        if not rule.limit:
            if not cell.is_empty:
                raise InputError(f"{rule.name} takes no Limit. {rule.meaning}")
            return blank
        if cell.is_empty:
            raise InputError(f"{rule.name} needs a Limit. {rule.meaning}")
        if rule.limit == "room name":
            if not (rooms := self._rooms.named(cell)):
                raise InputError(f"{quoted(cell.text)} names no room")
            return replace(blank, rooms=rooms)
        if rule.limit == "timeslot" and re.fullmatch(r"[\d.,]+ ?[hm]\w*|\d+:\d\d", fold(cell.text)):
            return replace(blank, limit=self._week.duration(cell.text))
        bare = cell._replace(text=re.sub(rf"(?i) *{rule.limit}s?$", "", cell.text) or cell.text)
        return replace(blank, limit=self._notes.number(bare, "Limit", _LARGEST_LIMIT) or 0)

    def _periods(self, rule: StatedRule, cell: Cell) -> frozenset[int] | None:
        if cell.is_empty:
            if rule.when == "required":
                raise InputError(f"{rule.name} needs a When. {rule.meaning}")
            return None
        if not rule.when:
            raise InputError(f"{rule.name} takes no When. {rule.meaning}")
        if not (periods := self._week.when(cell.text, inside=True)):
            raise InputError(f"{quoted(cell.text)} holds no whole timeslot of the week")
        return periods

    def _for_people(self, blank: Constraint, text: str) -> Constraint:
        known = {kind: self._registers[kind].names for kind in _EVERYONE}
        found: dict[str, list[str]] = {kind: [] for kind in known}
        if not text:
            raise InputError(
                f"{blank.rule} needs names under For, or all teachers or all curricula"
            )
        for each in _split(text, *known.values()):
            prefix, _, rest = each.partition(":")
            kinds, name = ([fold(prefix)], rest) if fold(prefix) in known else (list(known), each)
            own = {kind: person for kind in kinds if (person := self._person(kind, name))}
            groups = [kind for kind in known if fold(each) in _EVERYONE[kind] and not own]
            if len(own) > 1:
                choices = " or ".join(quoted(f"{kind}: {name}") for kind in own)
                raise InputError(f"{quoted(name)} names more than one thing; write {choices}")
            if not own and not groups:
                names = [
                    "all teachers",
                    "all curricula",
                    *(n for k in known.values() for n in k.courses),
                ]
                raise InputError(unknown("teacher or curriculum", name.strip(), names))
            for kind in own:
                found[kind].append(own[kind])
            for kind in groups:
                found[kind] += self._everyone(kind)
        teachers, curricula = (tuple(dict.fromkeys(found[kind])) for kind in known)
        return replace(blank, teachers=teachers, curricula=curricula)

    def _person(self, kind: str, name: str) -> str | None:
        names = self._registers[kind].names
        return names.find(name) or names.find(self._notes.answers.get(kind, name) or "")

    def _everyone(self, kind: str) -> list[str]:
        if kind == "teacher":
            return list(self._instance.teachers)
        return [each.name for each in self._instance.undivided if each.courses]

    def _for_meetings(self, rule: StatedRule, blank: Constraint, text: str) -> list[Constraint]:
        if not text and not blank.tag:
            raise InputError(f"{rule.name} needs courses under For, or a Tag")
        items: list[Item] = []
        courses = self._instance.courses
        if fold(text) in ("", _EACH_COURSE, _ALL_COURSES):
            items += map(self._instance.meetings_of, range(len(self._instance.courses)))
        else:
            for each in _split(text, self._courses.names):
                own = self._items(each)
                is_ordered = rule.scope.least_items > 1 and each != text
                if len(own) > 1 and is_ordered and self._courses.names.find(each):
                    names = listed([quoted(courses[item[0].course].name) for item in own], 4)
                    raise InputError(f"{quoted(each)} is several courses; name one of {names}")
                items += own
        items = [
            item
            for item in dict.fromkeys(items)
            if item and (not blank.tag or blank.tag in courses[item[0].course].tags)
        ]
        sets = [[item] for item in items] if fold(text) == _EACH_COURSE else [items]
        if any(len(each) < rule.scope.least_items for each in sets):
            wanted = counted(rule.scope.least_items, "course")
            raise InputError(f"{rule.name} needs at least {wanted}. {rule.meaning}")
        return [replace(blank, items=tuple(each), tag="") for each in sets]

    def _items(self, text: str) -> list[Item]:
        """The courses of a name or a tag, or one meeting of each."""
        instance, names, number = self._instance, self._courses.names, None
        if not names.find(text) and (match := re.fullmatch(r"(.+?) *# ?(\d{1,4})", text)):
            text, number = match[1], int(match[2])
        if text in instance.course_index:
            courses = [instance.course_index[text]]
        elif name := names.find(text):
            courses = names.courses[name]
        elif tag := self._tagged.find(text):
            courses = self._tagged.courses[tag]
        else:
            raise InputError(
                unknown("course or tag", text, [*names.courses, *self._tagged.courses])
            )
        items = [item for course in courses if (item := instance.meetings_of(course))]
        if number is None:
            return items
        if not all(1 <= number <= len(item) for item in items):
            raise InputError(f"{quoted(text)} has no meeting number {number}")
        return [(item[number - 1],) for item in items]


def _split(text: str, *known: Names) -> list[str]:
    """Split a list of names. A comma separates too, unless it is part of a known name."""

    def is_known(name: str) -> bool:
        return any(names.find(re.sub(r" *# ?\d+$", "", name)) for names in known)

    pieces = [text] if is_known(text) else filter(None, map(str.strip, re.split("[;\n]", text)))
    return [name for piece in pieces for name in ([piece] if is_known(piece) else words_in(piece))]
