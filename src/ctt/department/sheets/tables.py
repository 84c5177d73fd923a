"""Find the table in a sheet: its headings, and what each column holds."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ctt.department.sheets.answers import IGNORE, Answers, Key
from ctt.department.sheets.cells import Cell, column_letters
from ctt.department.sheets.headings import column_names, heading_key, is_code_heading, meaning_of
from ctt.department.sheets.loading import Sheet
from ctt.department.sheets.names import fold
from ctt_validator.errors import InputError, choose, quoted

EVERY_SHEET = "*"  # in an answer about a column
_TOP_ROWS = 30
# Every column with such a heading is read: names with their codes, or rooms with their types.
_MERGED = ("Course", "Room", "Rooms", "Teacher", "Curriculum", "Name")
# Those that a yes can fill, as in `Rooms: Lab`.
_MARKED = ("Rooms", "Type", "Tags", "Curricula", "Weeks", "Duration", "Basket")


class Row(NamedTuple):
    table: "Table"
    number: int

    def at(self, column: int) -> Cell:
        texts = self.table.sheet.rows[self.number - 1] if self.number else []
        text = texts[column] if 0 <= column < len(texts) else ""
        text = self.table.replaced.get((self.number, column), text)
        return Cell(text, self.table.sheet, self.number, max(0, column))

    def cell(self, name: str) -> Cell:
        """The cell in the named column. It is empty if the table has no such column."""
        return self.at(self.table.columns.get(name, [-1])[0])

    def filled(self, name: str) -> list[Cell]:
        """The cells that hold anything, in all columns that mean `name`."""
        cells = map(self.at, self.table.columns.get(name, []))
        return [cell for cell in cells if not cell.is_empty]


class Column(NamedTuple):
    table: "Table"
    position: int

    @property
    def label(self) -> str:
        return self.table.label(self.position)

    @property
    def texts(self) -> list[str]:
        """The column's distinct texts, in order."""
        return self.table.sheet.columns_below(self.table.header.number).get(self.position, [])

    @property
    def key(self) -> Key:
        return "column", self.table.answers_name, self.label

    def __str__(self) -> str:
        examples = ", ".join(quoted(text[:30]) for text in self.texts[:3])
        return f"the column {quoted(self.label)} of {self.table.sheet.name} ({examples})"


class Table:
    """A sheet read as a table of one kind.

    Its headings are in the row near the top that has the most known ones. `is_extra` accepts
    further headings, such as the days of a grid.
    """

    def __init__(
        self,
        sheet: Sheet,
        kind: str,
        answers: Answers | None = None,
        is_extra: Callable[[str], bool] = lambda _: False,
    ) -> None:
        self.sheet, self.kind, self._answers = sheet, kind, answers or Answers()
        self.answers_name = sheet.name
        self.replaced: dict[tuple[int, int], str] = {}  # the texts that answers give to cells
        self.header = Row(self, self._top_row(is_extra))
        if self.header.number:
            self.headings = sheet.rows[self.header.number - 1]
        else:
            self.headings = [""] * max(map(len, sheet.rows), default=0)
        self._first = {fold(text): k for k, text in reversed(list(enumerate(self.headings)))}
        self.columns: dict[str, list[int]] = {}
        self.answered: set[int] = set()
        self.marks: dict[int, str] = {}  # what a yes stands for in a column
        self.spare: dict[int, str] = {}  # columns that mean the same as one that is read
        self._take_answers()
        self._take_headings()
        # If no heading is known, they may be in another language, and any column may matter.
        self.is_recognised = any(
            meaning_of(kind, text) for text in self.headings if heading_key(text) != "id"
        )
        self.extra = [
            column
            for column, text in enumerate(self.headings)
            if text and not self.role(column) and column not in self.answered and is_extra(text)
        ]

    def _top_row(self, is_extra: Callable[[str], bool]) -> int:
        sheet = self.sheet
        if (answer := self._answers.get("headings", sheet.name)) is not None:
            if fold(answer) == "none" or (answer.isdecimal() and int(answer) <= len(sheet.rows)):
                return int(answer) if answer.isdecimal() else 0
            raise self._answers.fault("expected a row's number, or none", "headings", sheet.name)

        def merit(number: int) -> tuple[int, int, bool]:
            texts = [text for text in sheet.rows[number - 1] if text]
            known = {meaning[0] for text in texts if (meaning := meaning_of(self.kind, text))}
            extra = sum(map(is_extra, texts)) if known or len(texts) > 3 else 0
            # Of two lone words at the top, such as Courses and Course, the first is a title.
            is_second = len(texts) == 1 and number in sheet.filled[1:2] and bool(known)
            return len(known) + extra, len(texts), is_second

        merits = {number: merit(number) for number in sheet.filled[:_TOP_ROWS]}
        top = max(merits, key=merits.__getitem__, default=0)
        if top and merits[top][0] < 2 < merits[top][1]:  # that word may be a name in the data
            return next(number for number in merits if merits[number][1] >= merits[top][1] - 1)
        return top

    def _take_answers(self) -> None:
        for column in range(len(self.headings)):
            keys = [("column", self.sheet.name, self.label(column))]
            keys += [("column", self.sheet.name, f"column {column_letters(column)}")]
            if self.kind == "Courses":
                keys += [("column", EVERY_SHEET, self.label(column))]
            key = next((key for key in keys if self._answers.get(*key) is not None), None)
            if key is None:
                continue
            self.answered.add(column)
            role, _, mark = (self._answers.get(*key) or IGNORE).partition(":")
            roles = [name for name in column_names(self.kind) if name in _MARKED or not mark]
            try:
                role = choose(f"column of {self.kind}", role.strip(), [*roles, IGNORE])
            except InputError as error:
                raise self._answers.fault(error.cause, *key) from None
            if role != IGNORE:
                self.columns.setdefault(role, []).append(column)
            if mark:
                self.marks[column] = mark.strip()

    def _take_headings(self) -> None:
        known = [
            (*meaning, column)
            for column, text in enumerate(self.headings)
            if column not in self.answered and (meaning := meaning_of(self.kind, text))
        ]
        if self.kind == "Links":  # whose own ID is no course's
            keys = [each for each in known if each[0] == "Course"]
            own = [each for each in keys if heading_key(self.headings[each[2]]) in ("id", "name")]
            if len(own) < len(keys) or "Course" in self.columns:
                known = [each for each in known if each not in own]
        taken = set()
        for name, _, column in sorted(known):
            if name in taken and name not in _MERGED:
                self.spare[column] = name
            else:
                self.columns.setdefault(name, []).append(column)
                taken.add(name)

    def spread_across(self) -> None:
        """Give the text of a merged cell below the headings to each of its columns."""
        for top, left, bottom, right in self.sheet.merged:
            for number in range(
                max(top, self.header.number), min(bottom + 1, len(self.sheet.rows))
            ):
                text = Row(self, number + 1).at(left).text
                for column in range(left + 1, min(right + 1, len(self.headings))):
                    self.replaced[number + 1, column] = text

    def label(self, column: int) -> str:
        """What questions and answers call a column."""
        text = self.headings[column] if column < len(self.headings) else ""
        if text and self._first[fold(text)] == column:
            return " ".join(text.split())
        return f"column {column_letters(column)}"

    def role(self, column: int) -> str | None:
        return next((name for name, own in self.columns.items() if column in own), None)

    def meaning(self, column: int) -> str | None:
        """A column's role as users are told it. An ID beside a column of names is called Code."""
        role = self.role(column)
        is_code = role == "Course" and is_code_heading(self.label(column))
        return "Code" if is_code and len(self.columns["Course"]) > 1 else role

    def of(self, *names: str) -> list[Column]:
        """The columns that are read as any of these, and hold anything."""
        columns = (Column(self, k) for name in names for k in self.columns.get(name, ()))
        return [column for column in columns if column.texts]

    @property
    def unread(self) -> list[Column]:
        """The columns that hold something, but that no heading or answer explains."""
        used = {*self.answered, *self.extra, *(k for own in self.columns.values() for k in own)}
        columns = (Column(self, k) for k in range(len(self.headings)) if k not in used)
        return [column for column in columns if column.texts]

    @property
    def rows(self) -> list[Row]:
        """All rows below the headings. `data_rows` gives only those that hold data."""
        return [Row(self, number) for number in self.sheet.filled if number > self.header.number]

    def tuples(self, columns: Sequence[Column]) -> list[tuple[str, ...]]:
        """The folded texts of these columns, in each row that has more than one cell."""
        rows = (row for row in self.sheet.rows[self.header.number :] if sum(map(bool, row)) > 1)
        positions = [column.position for column in columns]
        return [tuple(fold(row[k]) if k < len(row) else "" for k in positions) for row in rows]
