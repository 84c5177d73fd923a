"""A reading of a department: the instance, how each sheet was taken, and what is in doubt."""

from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

from ctt.department.sheets.answers import IGNORE, LEAVE_OUT, Answers, Choice, Key, Question
from ctt.department.sheets.assembly import assemble
from ctt.department.sheets.cells import Cell, Notes, fault_list, shortened
from ctt.department.sheets.column_questions import column_questions
from ctt.department.sheets.guide import is_guide
from ctt.department.sheets.headings import KINDS, heading_key
from ctt.department.sheets.layout import ABSENCES, Layout
from ctt.department.sheets.loading import Sheet
from ctt.department.sheets.missing_questions import missing_data_questions
from ctt.department.sheets.sheet_questions import sheet_questions
from ctt.department.sheets.tables import Column, Table
from ctt.department.sheets.week_questions import week_questions, wider_week
from ctt_validator import InputError, Instance
from ctt_validator.errors import counted, quoted
from ctt_validator.files import FORMATS_READ

_QUESTIONS_SHOWN = 12
_MOST_ROUNDS = 300  # of questions about sheets and columns


class SheetReading(NamedTuple):
    name: str
    kind: str | None  # None if it is not read
    columns: dict[str, str | None]  # what each was taken for, if anything


@dataclass(frozen=True)
class Reading:
    """All that was understood of an instance's files. Each open question is taken at its guess."""

    path: str
    instance: Instance | None  # None if there are faults
    sha256: str = ""
    answers_path: str | None = None
    questions: tuple[Question, ...] = ()
    faults: tuple[str, ...] = ()
    sheets: tuple[SheetReading, ...] = ()
    assumed: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    unused_answers: tuple[str, ...] = ()
    remedies: tuple[Question, ...] = ()  # answers that stand in for correcting a faulty cell

    @property
    def is_clear(self) -> bool:
        return not (self.questions or self.faults)

    def settled(self, as_is: bool = False) -> Instance:
        """The instance. Raises InputError for a fault, and for a question unless `as_is` is set."""
        parts = []
        if self.questions and not as_is:
            parts.append(self.questions_in_words())
        if self.faults and not (parts and any(each.is_about_layout for each in self.questions)):
            hint = "\nCorrect the cells, or run `ctt check` to answer for them instead."
            parts.append(fault_list(list(self.faults)) + (hint if self.remedies else ""))
        if parts or self.instance is None:
            raise InputError("\n\n".join(parts), self.path)
        guesses = [f"guessed {quoted(q.choices[0].label)} for: {q.text}" for q in self.questions]
        return replace(self.instance, warnings=(*self.instance.warnings, *guesses))

    def questions_in_words(self, shown: int | None = _QUESTIONS_SHOWN) -> str:
        lines = [
            f"{counted(len(self.questions), 'question')} to answer. Run `ctt check` at a terminal, "
            f"or add the lines of one choice each to {self.answers_path}. "
            "--as-is (as_is=True in Python) takes each first choice."
        ]
        lines += [f"{number}. {each}" for number, each in enumerate(self.questions[:shown], 1)]
        if len(lines) <= len(self.questions):
            lines.append(f"`ctt check` shows the other {len(self.questions) + 1 - len(lines)}.")
        return "\n\n".join(lines)


def read_department(
    sheets: list[Sheet], name: str, path: str, answers: Answers, unreadable: list[str]
) -> Reading:
    """Read sheets as a department. `unreadable` names files that the caller has left out."""
    sheets, notes = [sheet for sheet in sheets if not is_guide(sheet)], Notes(path, answers)
    notes.ignored += unreadable
    layout = _settled_layout(sheets, notes)
    if not layout.tables("Courses"):
        found = ", ".join(quoted(sheet.name) for sheet in sheets) or "none"
        raise InputError(f"no Courses sheet (found: {found}). {FORMATS_READ}", path)
    _note_sheets(layout, notes)
    instance = None
    try:
        instance = replace(assemble(layout, name, notes), warnings=notes.lines())
    except InputError as error:
        if error.path != path:  # a fault of the answers
            raise
        notes.errors = notes.errors or [error.cause]
    tables = {table.sheet: table for table in reversed(layout.tables(*KINDS))}
    return Reading(
        path,
        instance,
        questions=tuple(notes.questions),
        faults=tuple(dict.fromkeys(notes.errors)),
        sheets=tuple(_sheet_reading(sheet, tables.get(sheet)) for sheet in sheets if sheet.filled),
        assumed=tuple(shortened(notes.assumed)),
        unread=tuple(shortened(notes.ignored)),
        warnings=tuple(dict.fromkeys(notes.warnings)),
        unused_answers=tuple(answers.unused) if instance else (),
        remedies=(*wider_week(layout, notes.errors), *_remedies(notes.faulty, tables)),
    )


def _remedies(cells: list[Cell], tables: dict[Sheet, Table]) -> tuple[Question, ...]:
    found: dict[Key, Question] = {}
    for cell in (each for each in cells if each.sheet in tables):
        table = tables[cell.sheet]
        text = "".join(cell.sheet.rows[cell.row - 1][cell.column : cell.column + 1])
        if text and cell.row > table.header.number:
            column = cell.sheet.name, table.label(cell.column)
            key = "value", *column, text
            asked = f"What does {quoted(text)} stand for under {quoted(column[1])} of {column[0]}?"
            choices = [Choice("Nothing; take it as empty", {key: ""})]
            choices.append(Choice("Leave out such rows", {key: LEAVE_OUT}))
            found.setdefault(key, Question(asked, choices, key))
    return tuple(found.values())


def _settled_layout(sheets: list[Sheet], notes: Notes) -> Layout:
    """Decide what each sheet and column is, one question at a time.

    Each guess changes what else is in doubt, so the sheets are looked at anew after it.
    """
    seen: set[str] = set()
    for _ in range(_MOST_ROUNDS):
        layout = Layout(sheets, notes.answers)
        questions = chain(
            sheet_questions(layout, are_named=True),
            column_questions(layout),
            sheet_questions(layout, are_named=False),
            missing_data_questions(layout),
            week_questions(layout),
        )
        if (asked := next((each for each in questions if str(each) not in seen), None)) is None:
            return layout
        seen.add(str(asked))
        notes.add_question(asked)
    cause = f"over {_MOST_ROUNDS} sheets and columns are in doubt; keep only those of this term"
    raise InputError(cause, notes.path)


def _note_sheets(layout: Layout, notes: Notes) -> None:
    for sheet in layout.sheets:
        kind = layout.kinds.get(sheet, IGNORE)
        if kind == IGNORE and sheet.filled:
            notes.ignored.append(f"the sheet {quoted(sheet.name)}")
        is_guess = kind not in (IGNORE, *ABSENCES) and sheet not in layout.answered
        if is_guess and heading_key(sheet.name) != heading_key(kind):
            notes.assumed.append(f"the sheet {quoted(sheet.name)} is {kind}")


def _sheet_reading(sheet: Sheet, table: Table | None) -> SheetReading:
    if table is None:
        return SheetReading(sheet.name, None, {})
    columns = {
        table.label(k): "a day or time" if k in table.extra else table.meaning(k)
        for k, heading in enumerate(table.headings)
        if heading or Column(table, k).texts
    }
    for column, mark in table.marks.items():
        columns[table.label(column)] = f"{table.role(column)}: {mark}"
    return SheetReading(sheet.name, table.kind, columns)
