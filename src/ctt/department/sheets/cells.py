"""A cell with its address, and the faults, questions and assumptions that a reading collects."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from ctt.department.sheets.answers import Answers, Key, Question, question
from ctt.department.sheets.loading import NOTHING, Sheet
from ctt_validator.errors import InputError, counted, located
from ctt_validator.formats.builder import number
from ctt_validator.limits import LARGEST_NUMBER, NAME_LENGTH, check_limit

_MOST_ERRORS = 200
_MOST_QUESTIONS = 500
_MOST_NOTES = 40  # of each kind


class Cell(NamedTuple):
    text: str
    sheet: Sheet
    row: int  # from 1, as spreadsheets count
    column: int

    @property
    def is_empty(self) -> bool:
        return self.text.casefold() in NOTHING

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    @property
    def row_name(self) -> str:
        return f"{self.sheet.name}{'.csv' if self.sheet.is_csv else ''} row {self.row}"

    def says(self, text: str) -> str:
        sheet = "" if self.sheet.is_csv else f"sheet {self.sheet.name}, "
        return located(text, f"{self.sheet.path}, {sheet}cell {self.address}")


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class Notes:
    """Collects faults while reading goes on, so that the user hears of all of them at once."""

    def __init__(self, path: str, answers: Answers | None = None) -> None:
        self.path, self.answers = path, answers or Answers()
        self.questions: list[Question] = []
        self.errors: list[str] = []
        self.faulty: list[Cell] = []
        self.warnings: list[str] = []
        self.assumed: list[str] = []
        self.ignored: list[str] = []

    def add_question(self, asked: Question) -> None:
        """Note a question, and go on reading with its guess."""
        self.answers.guess(asked.choices[0])
        if len(asked.choices) == 1 and not asked.open_key:
            self.assumed += filter(None, [asked.text])
        else:
            self.questions.append(asked)

    @property
    def has_many_questions(self) -> bool:
        """Whether so many are open that a slow search for likely choices is not worth its time."""
        return len(self.questions) > _MOST_QUESTIONS

    def ask(self, key: Key, text: str, labels: Mapping[str, str], is_open: bool = False) -> str:
        """The stored answer.

        Without one, note the question and return the first key of `labels`.
        """
        answer = self.answers.get(*key) if is_open else self.answers.among(labels, *key)
        if answer is None:
            self.add_question(question(key, text, labels, is_open))
        return next(iter(labels)) if answer is None else answer

    def error(self, cell: Cell, cause: str) -> None:
        self.errors.append(cell.says(cause))
        self.faulty.append(cell)
        if len(self.errors) >= _MOST_ERRORS:
            self.raise_errors()

    @contextmanager
    def about(self, cell: Cell) -> Iterator[None]:
        """Record an InputError that names no place as a fault of this cell, and leave the block."""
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

    def check_limit(self, cell: Cell, what: str, count: int) -> None:
        """Stop reading at the cell that exceeds a limit, before memory is spent."""
        try:
            check_limit(what, count)
        except InputError as error:
            self.errors.append(cell.says(error.cause))
            self.raise_errors()

    def raise_errors(self) -> None:
        if errors := list(dict.fromkeys(self.errors)):
            raise InputError(fault_list(errors), self.path)

    def lines(self) -> tuple[str, ...]:
        summaries = [
            located(f"{label} {item}", self.path)
            for label, items in (("assumed that", self.assumed), ("did not read", self.ignored))
            for item in shortened(items)
        ]
        return (*summaries, *dict.fromkeys(self.warnings))


def fault_list(faults: list[str]) -> str:
    heading = counted(len(faults), "fault")
    if len(faults) >= _MOST_ERRORS:
        heading = f"{len(faults)} or more faults"
    return "\n  ".join([f"{heading}:", *faults])


def shortened(items: list[str]) -> list[str]:
    items = list(dict.fromkeys(items))
    if len(items) <= _MOST_NOTES:
        return items
    return [*items[:_MOST_NOTES], f"{len(items) - _MOST_NOTES} more things, like those above"]
