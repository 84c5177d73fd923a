"""Timetable files: .sol, a `course room day timeslot` line a lecture, and CSV with a header."""

import csv
from collections.abc import Iterator, Mapping
from itertools import chain, islice

from ctt_validator.errors import InputError
from ctt_validator.files import Source
from ctt_validator.formats.builder import NUMBER, integer
from ctt_validator.formats.tokens import Lines, numbered_lines
from ctt_validator.limits import check_limit
from ctt_validator.model import Instance, Lecture, Timetable
from ctt_validator.spreadsheet import EXCEL_MARK, spreadsheet

_COLUMNS = Lecture._fields
_SEPARATORS = ("\t", ",", ";")
_TITLE_LINES = 10
_LONGEST_LINE = 100_000

Row = tuple[int, list[str]]  # a line number and the cells there


def parse_timetable(source: Source, instance: Instance) -> Timetable:
    lectures, lines = [], []
    line = 1
    try:
        for line, cells in _lecture_rows(source.text, instance):
            lectures.append(_lecture(cells, instance))
            lines.append(line)
            check_limit("timetable rows", len(lines))
    except InputError as error:
        raise InputError(error.cause, source.path, error.line or line) from None
    return Timetable(tuple(lectures), source.path, tuple(lines))


def _lecture_rows(text: str, instance: Instance) -> Iterator[Row]:
    """The rows below any title and header, with their cells in the order of Lecture."""
    for skipped, (line, top) in enumerate(islice(_lines(text), _TITLE_LINES)):
        for separator in (*_SEPARATORS, None):  # under a header, cells may hold spaces
            headings = [cell.lower() for cell in _split(top, separator)]
            if set(_COLUMNS) <= set(headings):
                columns = [headings.index(column) for column in _COLUMNS]
                return _pick(_rows(text, separator, skipped + 1), columns, headings)
            if len(missing := set(_COLUMNS) - set(headings)) == 1 and not any(
                map(str.isdigit, top)
            ):
                raise InputError(f"the header lacks the column {missing.pop()!r}", line=line)
        for separator in (None, *_SEPARATORS):
            cells = _split(top, separator)
            if len(cells) > 1 and (cells[0] in instance.course_index or _is_lecture(cells)):
                return _rows(text, separator, skipped)
    return _rows(text, None, 0)  # nothing looks like a lecture, so the first line is at fault


def _lines(text: str) -> Lines:
    for number, line in numbered_lines(text):
        if len(line) > _LONGEST_LINE:
            raise InputError(f"the line is over {_LONGEST_LINE:,} characters long", line=number)
        yield number, line


def _rows(text: str, separator: str | None, skipped: int) -> Iterator[Row]:
    lines = islice(_lines(text), skipped, None)
    for number, line in lines:
        if separator is None:
            cells = line.split()
        else:  # a quoted cell may go on in the next lines
            rest = chain([line], (more for _, more in lines))
            try:
                cells = next(
                    csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
                )
            except csv.Error as error:
                raise InputError(f"unbalanced quotation marks ({error})", line=number) from error
        if any(cells):
            yield number, [cell.strip() for cell in cells]


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return line.split()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _pick(rows: Iterator[Row], columns: list[int], headings: list[str]) -> Iterator[Row]:
    for number, cells in rows:
        for column in columns:
            if column >= len(cells) or not cells[column]:
                raise InputError(f"the column {headings[column]!r} has no value", line=number)
        yield number, [cells[column] for column in columns]


def _is_lecture(cells: list[str]) -> bool:
    return len(cells) == len(_COLUMNS) and all(map(NUMBER.fullmatch, cells[2:]))


def _lecture(cells: list[str], instance: Instance) -> Lecture:
    if len(cells) != len(_COLUMNS):
        raise InputError(f"expected 4 fields ({', '.join(_COLUMNS)}) but found {len(cells)}")
    course, room, day, timeslot = cells
    return Lecture(
        _unguarded(course, instance.course_index),
        _unguarded(room, instance.room_index),
        integer(day, "the day"),
        integer(timeslot, "the timeslot"),
    )


def _unguarded(name: str, known: Mapping[str, int]) -> str:
    return name[1:] if name.startswith("'") and name[1:] in known else name


def format_sol(timetable: Timetable) -> str:
    return "".join(" ".join(map(str, lecture)) + "\n" for lecture in timetable)


def format_csv(timetable: Timetable) -> str:
    return EXCEL_MARK + spreadsheet([_COLUMNS, *timetable])
