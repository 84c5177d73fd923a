"""A cell with its place, and all that is wrong with cells, assumed about them or left out."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ctt.department.sheets.loading import Sheet
from ctt_validator.errors import InputError, located
from ctt_validator.formats.builder import number
from ctt_validator.limits import LARGEST_NUMBER, NAME_LENGTH

_MOST_ERRORS = 200
_NOTHING = {"", "-", "--", "\u2013", "\u2014", "n/a"}


class Cell(NamedTuple):
    text: str
    sheet: Sheet
    row: int  # from 1, as spreadsheets count
    column: int

    @property
    def is_empty(self) -> bool:
        return self.text.casefold() in _NOTHING

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    @property
    def row_name(self) -> str:
        return f"{self.sheet.name}{'.csv' * self.sheet.is_csv} row {self.row}"

    def says(self, text: str) -> str:
        sheet = "" if self.sheet.is_csv else f"sheet {self.sheet.name}, "
        return located(text, f"{self.sheet.path}, {sheet}cell {self.address}")


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class Notes:
    """Reading goes on after a fault, so that the user hears of all of them at once."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self.assumed: list[str] = []
        self.ignored: list[str] = []

    def error(self, cell: Cell, cause: str) -> None:
        self.errors.append(cell.says(cause))
        if len(self.errors) >= _MOST_ERRORS:
            self.raise_errors()

    @contextmanager
    def about(self, cell: Cell) -> Iterator[None]:
        """An InputError without a place ends the block, as a fault of this cell."""
        try:
            yield
        except InputError as error:
            if error.path:
                raise
            self.error(cell, error.cause)

    def number(self, cell: Cell, what: str, most: int = LARGEST_NUMBER) -> int | None:
        if not cell.is_empty:
            with self.about(cell):
                return number(re.sub(r",(0{1,2})$", r".\1", cell.text), what, most=most)
        return None

    def name(self, cell: Cell, what: str) -> str:
        """The cell's text on one line. It is empty only after an error."""
        if cell.is_empty:
            self.error(cell, f"this row has no {what}")
        elif len(cell.text) > NAME_LENGTH:
            self.error(cell, f"the name of a {what} has at most {NAME_LENGTH} characters")
        else:
            return cell.text.replace("\n", " ")
        return ""

    def raise_errors(self) -> None:
        if errors := list(dict.fromkeys(self.errors)):
            count = f"{len(errors)}{' or more' * (len(self.errors) >= _MOST_ERRORS)}"
            heading = "1 fault:" if count == "1" else f"{count} faults:"
            raise InputError("\n  ".join([heading, *errors]), self.path)

    def lines(self) -> tuple[str, ...]:
        summaries = [
            located(f"{label} {'; '.join(dict.fromkeys(items))}", self.path)
            for label, items in (("assumed that", self.assumed), ("did not read", self.ignored))
            if items
        ]
        return (*summaries, *dict.fromkeys(self.warnings))
