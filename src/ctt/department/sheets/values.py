"""Apply the answers about a table's values: which rows to leave out, and what a cell stands for."""

import re
from collections import Counter

from ctt.department.sheets.answers import LEAVE_OUT
from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.headings import column_names
from ctt.department.sheets.hints import DATE, NO, YES
from ctt.department.sheets.names import fold
from ctt.department.sheets.tables import EVERY_SHEET, Column, Row, Table
from ctt_validator.errors import quoted

_ERROR = re.compile(r"#(N/A|UNCALCULATED|[A-Z_]{3,}[!?]|DIV/0!)|Err:\d+")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MAY_BE_DATES = ("Day", "Days", "Title")
_NAMES = ("Course", "Curricula", "Curriculum", "Curriculum part", "Name")


def _answer(notes: Notes, topic: str, column: Column, *rest: str) -> str | None:
    own = notes.answers.get(topic, column.table.sheet.name, column.label, *rest)
    return notes.answers.get(topic, EVERY_SHEET, column.label, *rest) if own is None else own


def selected_rows(table: Table, rows: list[Row], notes: Notes) -> list[Row]:
    for column in (Column(table, k) for k in range(len(table.headings))):
        texts = {fold(row.at(column.position).text) for row in rows}
        unwanted = _unwanted(column, texts, notes)
        kept = [row for row in rows if fold(row.at(column.position).text) not in unwanted]
        if len(kept) < len(rows):
            notes.ignored.append(
                f"{len(rows) - len(kept)} of the rows of {table.sheet.name}, "
                f"as answered for {quoted(column.label)}"
            )
        rows = kept
    return rows


def _unwanted(column: Column, texts: set[str], notes: Notes) -> set[str]:
    """The folded texts whose rows are to be left out."""
    unwanted: set[str] = set()
    if answer := _answer(notes, "leave_out", column):
        unwanted.update(map(fold, [answer, *answer.split(";")]))
    if answer := _answer(notes, "only", column):
        unwanted |= texts - set(map(fold, [answer, *answer.split(";")]))
    if notes.answers.has_any("value"):
        unwanted.update(t for t in texts if _answer(notes, "value", column, t) == LEAVE_OUT)
    return unwanted


def fill_blanks(table: Table, rows: list[Row], notes: Notes) -> list[Row]:
    """Fill or drop rows with empty cells, as answered.

    People write a name once for a block of rows, and a CSV file forgets what was merged.
    """
    key_role = column_names(table.kind)[0]
    for column in (Column(table, k) for k in range(len(table.headings))):
        key = "blank", table.sheet.name, column.label
        role = table.role(column.position)
        is_key = role == key_role == "Course" and column.position == table.columns[role][0]
        if not (is_key or role in ("Curricula", "Curriculum part") or notes.answers.get(*key)):
            continue
        cells = [row.at(column.position) for row in rows]
        if is_key:
            blank = [c for c, row in zip(cells, rows, strict=True) if not row.filled("Course")]
        else:
            blank = [cell for cell in cells if not cell.text]
        labels = {"above": "The same as in the row above", LEAVE_OUT: "Leave those rows out"}
        meaning = notes.answers.among([*labels, "empty"], *key)
        if meaning is None and blank and is_key:
            text = f"this row has no course. What does an empty {quoted(column.label)} mean?"
            meaning = notes.ask(key, blank[0].says(text), labels)
        elif meaning is None and _is_in_blocks(cells):
            text = (
                f"{quoted(column.label)} is filled only now and then. What does it mean if empty?"
            )
            meaning = notes.ask(key, blank[0].says(text), labels | {"empty": "Nobody"})
        numbers, above = {cell.row for cell in blank}, ""
        if meaning == LEAVE_OUT:
            rows = [row for row in rows if row.number not in numbers]
        for cell in cells if meaning == "above" else ():
            if cell.row in numbers:
                table.replaced[cell.row, cell.column] = above
            else:
                above = cell.text
    return rows


def _is_in_blocks(cells: list[Cell]) -> bool:
    """Whether each value stands once, and most of them above an empty cell."""
    starts = [k for k, cell in enumerate(cells) if cell.text]
    followed = [k for k in starts if k + 1 < len(cells) and not cells[k + 1].text]
    is_once = len({cells[k].text for k in starts}) == len(starts)
    return starts[:1] == [0] and is_once and len(followed) > max(1, len(starts) // 2)


def replace_values(column: Column, role: str, rows: list[Row], notes: Notes) -> None:
    table, has_values = column.table, notes.answers.has_any("value")
    mark, uses = table.marks.get(column.position), Counter[str]()
    are_dates_meant = role in _MAY_BE_DATES or (role in _NAMES and _are_intakes(column.texts))
    for row in rows:
        cell = row.at(column.position)
        text = _answer(notes, "value", column, cell.text) if has_values else None
        if text is None and _ERROR.fullmatch(cell.text):
            name = row.cell(column_names(table.kind)[0]).text
            uses[name] += 1
            name = name if uses[name] == 1 else f"{name} #{uses[name]}"
            text = _ask_for_formula(cell, ("cell", table.sheet.name, column.label, name), notes)
        elif text is None and not are_dates_meant and (date := DATE.fullmatch(cell.text)):
            text = _ask_for_date(cell, date, column, notes)
        if mark:
            word = fold(cell.text if text is None else text)
            if word not in YES | NO and not cell.is_empty:
                notes.error(cell, f"expected yes or no, not {quoted(cell.text)}")
            text = mark if word in YES else ""
        if text is not None:
            table.replaced[row.number, column.position] = text


def _are_intakes(texts: list[str]) -> bool:
    """Whether these are dates on which groups began, and not fractions like 3/4 gone wrong."""
    days = [int(date[2] or date[3]) for text in texts[:100] if (date := DATE.fullmatch(text))]
    return len(days) == len(texts[:100]) and all(day == 1 or day > 12 for day in days)


def _ask_for_formula(cell: Cell, key: tuple[str, ...], notes: Notes) -> str:
    cause = f"its formula gives the error {cell.text}. What should the cell hold?"
    if cell.text == "#UNCALCULATED":
        cause = (
            "its formula was never calculated. Recalculate and save the workbook in a "
            "spreadsheet program, or say here: what should the cell hold?"
        )
    return notes.ask(key, cell.says(cause), {"": "Nothing"}, is_open=True)


def _ask_for_date(cell: Cell, date: re.Match[str], column: Column, notes: Notes) -> str:
    month = int(date[1]) if date[1] else _MONTHS.index(date[4].lower()) + 1
    day = int(date[2] or date[3])
    role = column.table.role(column.position) or ""
    marks = "+" if role in ("Duration", "Meetings") else "/-" if role in _NAMES else "-"
    low, high = sorted((month, day))
    typed = [f"{a}{mark}{b}" for mark in marks for a, b in ((low, high), (high, low))]
    labels = {text: text for text in typed}
    if role in _NAMES:
        labels = {f"{low}; {high}": f"Both {low} and {high}", **labels, cell.text: "The date"}
    cause = (
        f"{quoted(cell.text)} is a date, which is what a spreadsheet program makes of "
        f"{month}/{day} or {day}-{month}. What was meant?"
    )
    key = "value", column.table.sheet.name, column.label, cell.text
    return notes.ask(key, cell.says(cause), labels, is_open=True)
