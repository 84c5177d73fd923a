"""The *registers*: sheets that list rooms, teachers or curricula, one on each row."""

import re
from typing import NamedTuple

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.headings import (
    heading_key,
    is_code_heading,
    is_name_heading,
    is_part_of_name,
)
from ctt.department.sheets.names import Names, fold, number_key
from ctt.department.sheets.rows import data_rows
from ctt.department.sheets.tables import Row, Table
from ctt_validator.errors import quoted
from ctt_validator.limits import NAME_LENGTH

_COLUMNS = {  # those that hold numbers, and those that hold texts
    "room": (("Seats",), ("Site", "Type", "Reserved")),
    "teacher": (("Max daily", "Max days"), ()),
    "curriculum": (("Students", "Min daily", "Max daily"), ()),
}


class Entry(NamedTuple):
    cell: Cell  # of its name
    title: str
    numbers: dict[str, int | None]
    texts: dict[str, str]
    rows: list[Row]


def title_among(cells: list[Cell], row: Row) -> str:
    """Of a row's names and codes, the name to show, if the first is only a code."""
    first, *others = [(row.table.label(cell.column), cell.text) for cell in cells]
    if is_code_heading(first[0]) or re.fullmatch(r"\S*\d\S*", first[1]):
        return next((text for heading, text in others if is_name_heading(heading)), "")
    return ""


class Register:
    """The rooms, teachers or curricula that are listed.

    A name may be on several rows that agree.
    """

    def __init__(self, kind: str, tables: list[Table], notes: Notes) -> None:
        self.kind, self.names, self._notes = kind, Names(kind), notes
        self.entries: dict[str, Entry] = {}
        self._codes: list[tuple[str, str]] = []
        self._selections: dict[tuple[str, str], list[str]] = {}  # by heading and value
        for table in tables:
            rows = data_rows(table, notes)
            columns = self._naming_columns(table)
            for row in rows:
                self._add(row, columns)
        for name, code in self._codes:  # last, so that no code hides another row's name
            self.names.add(name, code[:NAME_LENGTH])

    def _naming_columns(self, table: Table) -> list[int]:
        """The columns that make a name, such as Year and Section; none if the usual column does."""
        keys, parts = table.of(self.kind.title()), table.of("Curriculum part")
        if not parts and not (keys and is_part_of_name(keys[0].label)):
            return []
        for column in keys:
            if not parts and len(set(values := table.tuples([column]))) == len(values):
                return [column.position]
        vague = [each for each in keys if is_part_of_name(each.label)] or keys[:1]
        return sorted(column.position for column in (*vague, *parts))

    def _add(self, row: Row, columns: list[int]) -> None:
        notes, (numbers, texts) = self._notes, _COLUMNS[self.kind]
        first, *codes = cells = row.filled(self.kind.title()) or [row.cell(self.kind.title())]
        if columns:
            text = " ".join(filter(None, (row.at(column).text for column in columns)))
            first, codes = row.at(columns[0])._replace(text=text), cells
        codes = [cell for cell in codes if not is_part_of_name(row.table.label(cell.column))]
        if not (name := notes.name(first, self.kind)):
            return
        entry = Entry(
            first,
            (row.cell("Title").text or title_among([first, *codes], row)).replace("\n", " "),
            {column: notes.number(row.cell(column), column) for column in numbers},
            {name: "" if row.cell(name).is_empty else row.cell(name).text for name in texts},
            [],
        )
        earlier = self.entries.get(self.names.spellings.get(fold(name), ""), entry)
        differing = [name for name in numbers if entry.numbers[name] != earlier.numbers[name]]
        differing += [c for c in texts if fold(entry.texts[c]) != fold(earlier.texts[c])]
        if differing[:1] == ["Site"] or (differing and _have_other_codes(codes, earlier)):
            name = f"{name} ({codes[0].text if codes else entry.texts['Site']})"
        elif differing:
            cause = f"the {self.kind} {quoted(name)} is on row {earlier.cell.row} too"
            notes.error(row.cell(differing[0]), f"{cause}, with other {differing[0]}")
        name = self.enter(name, entry)
        self.entries[name].rows.append(row)
        self._codes += [(name, text) for text in (*(c.text for c in codes), entry.title) if text]
        for column, heading in enumerate(row.table.headings if self.kind == "curriculum" else ()):
            key = heading_key(heading), number_key(row.at(column).text)
            self._selections.setdefault(key, []).append(name)

    def enter(self, name: str, entry: Entry) -> str:
        """Add an entry, and return its name as it was first spelled."""
        self.entries.setdefault(name := self.names.add(name), entry)
        if self.kind != "teacher":
            what = "rooms" if self.kind == "room" else "curricula"
            self._notes.check_limit(entry.cell, what, len(self.entries))
        return name

    def select(self, wanted: dict[str, list[str]]) -> list[str]:
        """The names on the rows that have one of the wanted values under each such heading."""
        found = [
            dict.fromkeys(
                name
                for value in values
                for name in self._selections.get((heading_key(heading), number_key(value)), ())
            )
            for heading, values in wanted.items()
        ]
        return [name for name in found[0] if all(name in each for each in found)] if found else []

    @property
    def is_roster(self) -> bool:
        """Whether the sheet lists only names, with no limits or other data."""
        rows = [entry.rows[0] for entry in self.entries.values()]
        return bool(rows) and rows[0].table.columns.keys() <= {self.kind.title(), "Title"}

    def number(self, name: str, column: str) -> int | None:
        return self.entries[name].numbers[column] if name in self.entries else None

    def title(self, name: str) -> str:
        return self.entries[name].title if name in self.entries else ""

    def cells(self, name: str, column: str) -> list[Cell]:
        rows = self.entries[name].rows if name in self.entries else []
        return [cell for row in rows for cell in row.filled(column)]


def _have_other_codes(codes: list[Cell], earlier: Entry) -> bool:
    return any(earlier.rows[0].at(cell.column).text != cell.text for cell in codes[:1])
