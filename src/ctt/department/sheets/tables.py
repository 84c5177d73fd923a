"""Find the table in a sheet: its headings, and its rows of data."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ctt.department.sheets.cells import Cell, Notes, column_letters
from ctt.department.sheets.headings import COLUMNS, column_names, heading_key
from ctt.department.sheets.loading import Sheet
from ctt.department.sheets.names import fold
from ctt_validator.errors import quoted

_TOP_ROWS = 30
_REMARK = re.compile(r"(notes?|nb|n\.b\.|instructions?|tip|hint|legend)\s*:|please |[#*]+ ", re.I)
_SENTENCE = re.compile(r"(\S+\s+){3,}\S+[.!:]")


class Row(NamedTuple):
    table: "Table"
    number: int

    def at(self, column: int) -> Cell:
        texts = self.table.sheet.rows[self.number - 1]
        text = texts[column] if 0 <= column < len(texts) else ""
        return Cell(text, self.table.sheet, self.number, max(0, column))

    def cell(self, name: str) -> Cell:
        """An empty one if the table has no such column."""
        return self.at(self.table.columns.get(name, [-1])[0])

    def filled(self, name: str) -> list[Cell]:
        """Those that hold anything, of all columns that mean `name`."""
        cells = map(self.at, self.table.columns.get(name, []))
        return [cell for cell in cells if not cell.is_empty]


class Table:
    """The headings are in the top row that has most known ones, or ones that `is_extra` takes."""

    def __init__(
        self, sheet: Sheet, kind: str, is_extra: Callable[[str], bool] | None = None
    ) -> None:
        self.sheet, self.kind = sheet, kind
        self._filled = [number for number, row in enumerate(sheet.rows, 1) if any(row)]

        def merit(number: int) -> tuple[int, int, bool]:
            texts = [text for text in sheet.rows[number - 1] if text]
            known = {COLUMNS[kind].get(heading_key(text), ("",))[0] for text in texts} - {""}
            extra = sum(map(is_extra, texts)) if is_extra and (known or len(texts) > 3) else 0
            # Of two lone words at the top, such as Courses and Course, the first is a title.
            return len(known) + extra, len(texts), len(texts) == 1 and number in self._filled[1:2]

        top = max(self._filled[:_TOP_ROWS], key=merit, default=0)
        self.header = Row(self, top)
        self.headings = sheet.rows[top - 1] if top and merit(top)[0] else []
        known = [
            (*COLUMNS[kind][heading_key(text)], column)
            for column, text in enumerate(self.headings)
            if heading_key(text) in COLUMNS[kind]
        ]
        self.columns: dict[str, list[int]] = {}
        for name, _, column in sorted(known):
            self.columns.setdefault(name, []).append(column)
        self.extra = [
            column
            for column, text in enumerate(self.headings)
            if is_extra and text and heading_key(text) not in COLUMNS[kind] and is_extra(text)
        ]

    def read(self, notes: Notes, merged: tuple[str, ...] = ()) -> list[Row]:
        """The rows of data. Of the columns named in `merged`, every one that means it is used."""
        notes.warnings += self.sheet.warnings
        if not self._filled:
            return []
        if not self.headings:
            expected = ", ".join(column_names(self.kind))
            first = Cell("", self.sheet, self._filled[0], 0)
            notes.error(first, f"expected a row of headings, such as {expected}")
            return []
        rows = self._data_rows(notes)
        used = set(self.extra)
        for name, columns in self.columns.items():
            for column in columns if name in merged else columns[:1]:
                used.add(column)
                if heading_key(self.headings[column]) != heading_key(name):
                    notes.assumed.append(f"{quoted(self.headings[column])} is {name}")
        self._note_unused(notes, rows, used)
        return rows

    def take_first_column_as(self, name: str) -> None:
        """If no heading says so, and the first column has no other meaning."""
        first = next((column for column, text in enumerate(self.headings) if text), 0)
        first *= not any(row[0] for row in self.sheet.rows[self.header.number :] if row)
        taken = [*self.extra, *(column for each in self.columns.values() for column in each)]
        if self.headings and name not in self.columns and first not in taken:
            self.columns[name] = [first]

    def _data_rows(self, notes: Notes) -> list[Row]:
        def texts(number: int) -> list[str]:
            return [text for text in self.sheet.rows[number - 1] if text]

        top = self.header.number
        numbers = [n for n in self._filled if n > top and texts(n) != texts(top)]
        has_no_lone_cell = len(texts(top)) > 1 and all(len(texts(n)) > 1 for n in numbers[:1])

        def is_remark(number: int, is_last: bool) -> bool:
            text, *others = texts(number)
            if is_last and fold(text).rstrip(":") == "total":
                return True
            if others and self.sheet.is_csv:  # a line of prose, cut up at its commas
                text, others = ", ".join([text, *others]), others * (number - 1 in self._filled)
                others = others or [each for each in texts(number) if each.isdigit()]
            is_apart = has_no_lone_cell and number - 1 not in self._filled and " " in text
            is_prose = _SENTENCE.fullmatch(text) or (is_apart and len(texts(number)[0].split()) > 4)
            return not others and bool(_REMARK.match(text) or (is_last and is_prose))

        rows: list[Row] = []
        for each in reversed(numbers):
            if (not rows or len(texts(each)) == 1) and is_remark(each, is_last=not rows):
                notes.ignored.append(f"{self.sheet.name} row {each}, {quoted(texts(each)[0])}")
            else:
                rows.append(Row(self, each))
        return rows[::-1]

    def _note_unused(self, notes: Notes, rows: list[Row], used: set[int]) -> None:
        first_cells: dict[int, Cell] = {}
        for row in rows:
            for column, text in enumerate(self.sheet.rows[row.number - 1]):
                if text and self.sheet.is_csv and column >= len(self.headings):
                    cause = "this row has more cells than headings; quote a name that holds a comma"
                    notes.error(row.at(column), cause)
                elif text and column not in used:
                    first_cells.setdefault(column, row.at(column))
        unused = {*first_cells, *(c for c, text in enumerate(self.headings) if text)} - used
        names = [
            quoted(self.header.at(c).text) if self.header.at(c).text else column_letters(c)
            for c in sorted(unused)
        ]
        if names:
            noun = "column" if len(names) == 1 else "columns"
            notes.ignored.append(f"{noun} {', '.join(names)} of {self.sheet.name}")
