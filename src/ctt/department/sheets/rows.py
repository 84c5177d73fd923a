"""The rows of a table that count, with the values that answers put in place of doubtful ones."""

import re
from collections import Counter

from ctt.department.sheets.answers import IGNORE, LEAVE_OUT
from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.headings import column_names, heading_key
from ctt.department.sheets.hints import DATE, NO, YES
from ctt.department.sheets.names import fold
from ctt.department.sheets.tables import EVERY_SHEET, Column, Row, Table
from ctt_validator.errors import listed, quoted

_REMARK = re.compile(
    r"(notes?|nb|n\.b\.|instructions?|tip|hint|legend)\s*:|please |[#*]+ |```", re.I
)
_COMMENT = re.compile(r"#(?![A-Z]{3}|N/A)")
_SENTENCE = re.compile(r"(\S+\s+){3,}\S+[.!:]")
_STAGE = r"(year|semester|sem|term|level|trimester|stage)"
_ORDINAL = r"(\d+(st|nd|rd|th)?|[ivx]+|first|second|third|fourth|fifth|sixth|final|autumn|spring)"
_BANNER = re.compile(
    rf"[-=* ]*({_STAGE}\W*{_ORDINAL}|{_ORDINAL}\W*{_STAGE})\b(?! \w).*|.*:|[-=*_]{{2,}}.*"
    r"|(core|elective|optional|compulsory) (course|module|subject)s|electives"
)
_TOTAL = re.compile(r"\b((sub|grand)[ -]?)?total[se]?\b|^(sum|summe|gesamt|итого)\b")
_AFTER_TOTAL = re.compile(r"(of |for )?(hours|credits|meetings|students|courses|load)?")
_NUMBER = re.compile(r"[\d.,]+|#\w+")
_ERROR = re.compile(r"#(N/A|UNCALCULATED|[A-Z_]{3,}[!?]|DIV/0!)|Err:\d+")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MAY_BE_DATES = ("Day", "Days", "Title")
_NAMES = ("Course", "Curricula", "Curriculum", "Curriculum part", "Name")


def data_rows(table: Table, notes: Notes) -> list[Row]:
    notes.warnings += table.sheet.warnings
    rows = _without_remarks(table, notes)
    if table.kind in ("Courses", "Links", "Rooms", "Curricula", "Teachers"):
        rows = _without_totals(rows, notes)
    if table.kind == "Courses":
        rows = _without_banners(table, rows, notes)
    _check_widths(table, rows, notes)
    if table.kind == "Meetings":
        return rows
    rows = _fill_blanks(table, rows, notes)
    rows = _selected(table, rows, notes)
    for role in table.columns:
        for position in table.columns[role]:
            _replace_values(Column(table, position), role, rows, notes)
    _note_columns(table, notes)
    if hidden := [str(row.number) for row in rows if row.number - 1 in table.sheet.hidden_rows]:
        notes.assumed.append(f"the hidden rows of {table.sheet.name} count: {listed(hidden, 10)}")
    return rows


def _texts(row: Row) -> list[str]:
    return [text for text in row.table.sheet.rows[row.number - 1] if text] if row.number else []


def _leave_out(row: Row, why: str, notes: Notes) -> None:
    notes.ignored.append(f"{row.table.sheet.name} row {row.number}, {quoted(_texts(row)[0])}{why}")


def _without_remarks(table: Table, notes: Notes) -> list[Row]:
    headings, sheet = _texts(table.header), table.sheet
    below = [row for row in table.rows if _texts(row) != headings]
    has_no_lone_cell = len(headings) > 1 and all(len(_texts(row)) > 1 for row in below[:1])

    def is_remark(row: Row, is_last: bool) -> bool:
        text, *others = texts = _texts(row)
        is_apart = not any(sheet.rows[row.number - 2])
        if others and sheet.is_csv and is_apart:  # a line of prose, cut up at its commas
            text, others = ", ".join(texts), [each for each in texts if each.isdigit()]
        is_long = has_no_lone_cell and is_apart and len(texts[0].split()) > 4
        is_prose = _SENTENCE.fullmatch(text) or is_long
        return not others and bool(_REMARK.match(text) or (is_last and is_prose))

    rows: list[Row] = []
    for row in reversed(below):
        is_lone = len(_texts(row)) == 1
        if is_lone and len(headings) > 1 and _COMMENT.match(_texts(row)[0]):
            notes.ignored.append(f"the rows of {sheet.name} that start with #")
        elif (is_lone or not rows) and is_remark(row, is_last=not rows):
            _leave_out(row, "", notes)
        else:
            rows.append(row)
    return rows[::-1]


def _without_totals(rows: list[Row], notes: Notes) -> list[Row]:
    def is_total(row: Row) -> bool:
        """Total Quality Management is none."""
        words = [fold(text) for text in _texts(row) if not _NUMBER.fullmatch(text)]
        if not words or not any(map(_TOTAL.search, words)) or len(words) > 2:
            return False
        rest = _TOTAL.sub("", " ".join(words)).strip(" :-()")
        is_labelled = bool(_BANNER.fullmatch(rest.removeprefix("for "))) or fold(rest) in groups
        return is_labelled or bool(_AFTER_TOTAL.fullmatch(rest))

    groups = {fold(row.cell(name).text) for row in rows for name in ("Curricula", "Teachers")}
    kept = []
    for row in rows:
        if is_total(row):
            _leave_out(row, ", which is a total", notes)
        else:
            kept.append(row)
    return kept


def _without_banners(table: Table, rows: list[Row], notes: Notes) -> list[Row]:
    """A banner, such as Year 2, heads the rows below it, and may be their curriculum."""
    if all(len(_texts(row)) == 1 for row in rows):
        return rows
    across = {top + 1 for top, left, _, right in table.sheet.merged if right > left}
    lone = [row for row in rows if len(_texts(row)) == 1]
    banners = [r for r in lone if r.number in across or _BANNER.fullmatch(fold(_texts(r)[0]))]
    is_sure = bool(table.of("Curricula", "Curriculum part"))
    if len(banners) < len(lone) and _head_blocks(lone, rows):
        banners, is_sure = lone, False
    elif others := sorted({row.number for row in lone} - {row.number for row in banners}):
        where = listed(list(map(str, others)), 10)
        notes.assumed.append(f"rows of {table.sheet.name} with only a name are courses: {where}")
    key, role = ("banners", table.sheet.name), IGNORE
    labels = {"Curricula": "Each is the curriculum of the rows below it", IGNORE: "Leave them out"}
    labels["Course"] = "They are courses"
    if banners and (not is_sure or notes.answers.get(*key) is not None):
        text = f"What are rows such as {quoted(_texts(banners[0])[0])}?"
        role = notes.ask(key, banners[0].cell("Course").says(text), labels)
    if role == "Course":
        return rows
    kept, banner, numbers, column = [], "", {row.number for row in banners}, len(table.headings)
    if role == "Curricula":
        table.columns.setdefault(role, []).append(column)
    for row in rows:
        if row.number in numbers:
            banner = _texts(row)[0].strip(" :-=*_")
            if role == IGNORE:
                _leave_out(row, ", which is a banner", notes)
        else:
            kept.append(row)
            if role == "Curricula":
                table.replaced[row.number, column] = banner
    return kept


def _head_blocks(lone: list[Row], rows: list[Row]) -> bool:
    """Whether they come first and then now and again, each above a fuller row."""
    numbers = {row.number for row in lone}
    marks = "".join("L" if row.number in numbers else "-" for row in rows)
    return len(lone) > 1 and bool(re.fullmatch("(L-+)+", marks))


def _check_widths(table: Table, rows: list[Row], notes: Notes) -> None:
    """The last column of a sheet of links may hold a list that runs on over further cells."""
    width = len(table.headings)
    is_list = table.role(width - 1) == "Courses" or table.kind == "Links"
    for row in rows:
        texts = table.sheet.rows[row.number - 1]
        if not any(texts[width:]):
            continue
        if is_list:
            table.replaced[row.number, width - 1] = "; ".join(filter(None, texts[width - 1 :]))
        elif table.sheet.is_csv:
            cause = "this row has more cells than headings; quote a name that holds a comma"
            notes.error(row.at(next(k for k in range(width, len(texts)) if texts[k])), cause)
        else:
            notes.ignored.append(f"the cells of {table.sheet.name} beyond its last heading")


def _answer(notes: Notes, topic: str, column: Column, *rest: str) -> str | None:
    own = notes.answers.get(topic, column.table.sheet.name, column.label, *rest)
    return notes.answers.get(topic, EVERY_SHEET, column.label, *rest) if own is None else own


def _selected(table: Table, rows: list[Row], notes: Notes) -> list[Row]:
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


def _fill_blanks(table: Table, rows: list[Row], notes: Notes) -> list[Row]:
    """People write a name once for a block of rows, and a CSV file forgets what was merged."""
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


def _replace_values(column: Column, role: str, rows: list[Row], notes: Notes) -> None:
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
    """Dates that name groups by when they began, rather than fractions like 3/4 gone wrong."""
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


def _note_columns(table: Table, notes: Notes) -> None:
    taken = [
        f"{quoted(table.label(column))} is {meaning}"
        for column, heading in enumerate(table.headings)
        if (meaning := table.meaning(column))
        and column not in table.answered
        and heading_key(heading) != heading_key(meaning)
    ]
    if taken:
        notes.assumed.append(f"on {table.sheet.name}, {', '.join(taken)}")
    unread = [
        quoted(table.label(column))
        for column in range(len(table.headings))
        if Column(table, column).texts and not table.role(column) and column not in table.extra
    ]
    if unread:
        noun = "column" if len(unread) == 1 else "columns"
        notes.ignored.append(f"the {noun} {listed(unread)} of {table.sheet.name}")
