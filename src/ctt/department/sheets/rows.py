"""The rows of a table that hold data: without remarks, totals and banners."""

import re

from ctt.department.sheets.answers import IGNORE
from ctt.department.sheets.cells import Notes
from ctt.department.sheets.headings import heading_key
from ctt.department.sheets.names import fold
from ctt.department.sheets.tables import Column, Row, Table
from ctt.department.sheets.values import fill_blanks, replace_values, selected_rows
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
    rows = fill_blanks(table, rows, notes)
    rows = selected_rows(table, rows, notes)
    for role in table.columns:
        for position in table.columns[role]:
            replace_values(Column(table, position), role, rows, notes)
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
    """Leave out *banners*: rows such as "Year 2" that head others and may name a curriculum."""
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
    """Whether the rows with one cell come first and then now and again, each above fuller rows."""
    numbers = {row.number for row in lone}
    marks = "".join("L" if row.number in numbers else "-" for row in rows)
    return len(lone) > 1 and bool(re.fullmatch("(L-+)+", marks))


def _check_widths(table: Table, rows: list[Row], notes: Notes) -> None:
    """Deal with cells beyond the last heading. On a sheet of links they continue its last list."""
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
