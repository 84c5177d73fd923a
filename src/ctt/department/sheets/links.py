"""Join the courses with what other sheets say of them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, product

from ctt.department.sheets.answers import LEAVE_OUT
from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.lists import words_in
from ctt.department.sheets.names import fold, number_key
from ctt.department.sheets.offerings import Offering, apart_or_together
from ctt.department.sheets.registers import Register
from ctt.department.sheets.tables import Table
from ctt_validator.errors import listed, quoted

_PLAIN = {"Course", "Code", "Title", "Teachers", "Possible teachers", "Curricula", "Clashes with"}


class Index:
    """Positions in a list of courses, by any of their names and codes."""

    def __init__(self, keys: Iterable[Iterable[str]]) -> None:
        self._positions: dict[str, dict[int, None]] = {}
        for position, own in enumerate(keys):
            for key in own:
                self._positions.setdefault(number_key(key), {})[position] = None

    def find(self, text: str) -> list[int]:
        return list(self._positions.get(number_key(text), ()))

    def split(self, text: str) -> list[str]:
        """The names in a list, where a name may hold a comma."""
        if self.find(text):
            return [text]
        pieces = filter(None, map(str.strip, re.split("[;|\n]", text.strip("[]"))))
        names = (each for p in pieces for each in ([p] if self.find(p) else words_in(p)))
        return [name if self.find(name) else name.strip("'\"") for name in names]


def links_in(register: Register) -> dict[Table, list[Offering]]:
    """The links from a column that lists the courses of each teacher or curriculum."""
    links: dict[Table, list[Offering]] = {}
    for name, entry in register.entries.items():
        for row in entry.rows:
            for cell in row.filled("Courses"):
                links.setdefault(row.table, []).append(link := Offering(row, {"Course": [cell]}))
                link.people(register.kind)[name] = entry.cell
    return links


def join(
    offerings: list[Offering], table: Table, links: list[Offering], notes: Notes
) -> list[Offering]:
    name, matched = table.sheet.name, _match(offerings, table, links, notes)
    joined: list[Offering] = []
    gives_curricula = any(link.curricula for link in links)
    sections: dict[str, dict[str, Cell]] = {}  # what the links name for each curriculum's courses
    for position, own in matched.items():
        for curriculum, link in product(offerings[position].curricula, own):
            sections.setdefault(curriculum, {}).update(link.curricula)
    for position, offering in enumerate(offerings):
        if position in matched:
            joined += _combined(offering, table, matched[position], notes)
        elif not gives_curricula or _is_taught(offering, name, sections, notes):
            joined.append(offering)
        else:
            notes.ignored.append(f"the courses that are not on {name}")
        notes.check_limit(offering.cell("Course"), "courses", len(joined))
    return joined


def _is_taught(
    offering: Offering, sheet: str, sections: dict[str, dict[str, Cell]], notes: Notes
) -> bool:
    """Whether to keep a course that a sheet of curricula omits. It may gain its year's sections."""
    gained = {k: cell for own in offering.curricula for k, cell in sections.get(own, {}).items()}
    if offering.curricula and not gained.keys() - offering.curricula.keys():
        return True
    labels = {LEAVE_OUT: "No: leave out such courses", "keep": "Yes: timetable them as they are"}
    if gained:
        names = listed(list(map(quoted, gained)), 4)
        labels = {"all": f"Yes: all who share their curriculum attend, here {names}", **labels}
    cell, key = offering.cell("Course"), ("join", sheet, "others")
    asked = cell.says(f"{quoted(cell.text)} is not on {sheet}. Is it taught this term?")
    meaning = notes.answers.among(["all", *labels], *key) or notes.ask(key, asked, labels)
    if meaning == "all":
        offering.curricula |= gained
    return meaning != LEAVE_OUT


def _match(
    offerings: list[Offering], table: Table, links: list[Offering], notes: Notes
) -> dict[int, list[Offering]]:
    index = Index(each.keys for each in offerings)
    matched: dict[int, list[Offering]] = {}
    for link in links:
        found = [each for text in link.keys if (each := index.find(text))]
        positions, cell = min(found, key=len, default=[]), link.cell("Course")
        for text in [] if positions else index.split(cell.text):
            positions += index.find(text)
            if not index.find(text):
                _leave_out(cell, text, table, link, notes)
        groups = set(map(fold, link.curricula))
        own = [k for k in positions if groups & set(map(fold, offerings[k].curricula))]
        for position in own or positions:
            matched.setdefault(position, []).append(link)
    return matched


def _leave_out(cell: Cell, text: str, table: Table, link: Offering, notes: Notes) -> None:
    """Leave out a link to an unknown course, and ask if the link names people.

    A sheet that only describes courses may well describe some that are not taught.
    """
    name = table.sheet.name
    if link.teachers or link.curricula:
        asked = cell.says(f"no course is called {quoted(text)}. What of such names on {name}?")
        labels = {LEAVE_OUT: "They are not taught this term", "fault": "List them as faults"}
        if notes.ask(("join", name, "unknown"), asked, labels) == "fault":
            notes.error(cell, f"unknown course {quoted(text)}")
        notes.ignored.append(f"{quoted(text)} on {name}, which is no course")


def _combined(
    offering: Offering, table: Table, links: list[Offering], notes: Notes
) -> list[Offering]:
    name, title = table.sheet.name, quoted(offering.cell("Course").text)
    teachers = dict(chain.from_iterable(link.teachers.items() for link in links))
    is_detailed = any(
        (link.teachers and link.curricula) or link.cells.keys() - _PLAIN for link in links
    )
    if len(links) > 1 and is_detailed:
        asked = f"{title} is on {len(links)} rows of {name}. Has each row meetings of its own?"
        labels = {"apart": "Yes", "together": "No: all who are on its rows share its meetings"}
        if notes.ask(("join", name, "rows"), asked, labels) == "apart":
            return [_with(_without_people(offering, link), [link]) for link in links]
        _narrow(offering, name, links, notes)
        return [_with(offering, links)]
    _narrow(offering, name, links, notes)
    had_curricula = len(offering.curricula)
    _with(offering, links)
    if len(links) > 1 and len(teachers) > 1:
        asked = f"{name} gives {title} to {listed(list(map(quoted, teachers)), 4)}. Who teaches it?"
        labels = {
            "one": "One of them; for such a course, take whoever has fewest courses so far",
            "together": "All of them, at every meeting",
            "apart": "Each of them, in meetings of their own",
        }
        meaning = notes.ask(("join", name, "teachers"), asked, labels)
        if meaning == "apart":
            return [replace(offering.copy(), teachers=dict([each])) for each in teachers.items()]
        if meaning == "one":
            offering.cells.pop("Teachers", None)
            offering.cells["Possible teachers"] = list(teachers.values())
    if len(links) > 1 and len(offering.curricula) > had_curricula + 1:
        return apart_or_together(offering, table, notes)
    return [offering]


def _narrow(offering: Offering, sheet: str, links: list[Offering], notes: Notes) -> None:
    """Ask who attends if the course's row names a year, say, and its links only some groups."""
    given = dict.fromkeys(name for link in links for name in link.curricula)
    if given and offering.curricula and given.keys().isdisjoint(offering.curricula):
        own, theirs = (listed(list(map(quoted, each)), 4) for each in (offering.curricula, given))
        cell = offering.cell("Course")
        asked = f"{quoted(cell.text)} is for {own}, but {sheet} says {theirs}. Who attends?"
        labels = {"instead": f"For such a course, only those on {sheet}", "too": "All of them"}
        if notes.ask(("join", sheet, "attending"), cell.says(asked), labels) == "instead":
            offering.curricula.clear()


def _without_people(offering: Offering, link: Offering) -> Offering:
    """A copy of the offering, without its teachers or curricula if the link has its own."""
    copy = offering.copy()
    for kind in ("teacher", "curriculum"):
        if link.people(kind):
            copy.people(kind).clear()
    return copy


def _with(offering: Offering, links: list[Offering]) -> Offering:
    """Add the links to the offering. Their cells take precedence, but never change its name."""
    for link in links:
        offering.teachers |= link.teachers
        offering.curricula |= link.curricula
        for column, cells in link.cells.items():
            if column in ("Code", "Title"):
                offering.cells.setdefault(column, cells)
            elif column != "Course":
                offering.cells[column] = [*cells, *offering.cells.get(column, ())]
        keys, name = link.cells.get("Course", []), fold(offering.cell("Course").text)
        if any(fold(code.text) == name for code in keys[1:]):  # the course goes by a code
            offering.cells.setdefault("Title", keys[:1])
    return offering


def add_clashes(offerings: list[Offering], curricula: Register, notes: Notes) -> None:
    """Make a curriculum of each two courses that must not clash, as if they shared students."""
    index = Index(each.keys for each in offerings)
    for offering in offerings:
        for cell in offering.cells.get("Clashes with", ()):
            for text in index.split(cell.text):
                if not index.find(text):
                    notes.error(cell, f"unknown course {quoted(text)}")
                for other in (
                    offerings[k] for k in index.find(text) if offerings[k] is not offering
                ):
                    pair = sorted(each.cell("Course").text for each in (offering, other))
                    name = curricula.names.add(" / ".join(pair))
                    offering.curricula[name] = other.curricula[name] = cell
