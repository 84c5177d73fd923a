"""Timetable files: .sol, a `course room day timeslot` line a lecture, and CSV with a header."""

import csv
from collections.abc import Iterator, Mapping
from itertools import chain, islice

from ctt_validator.errors import InputError, counted, located, quoted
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


def parse_timetable(source: Source, instance: Instance, rename_rooms: bool = True) -> Timetable:
    lectures, lines, warnings = [], [], []
    line = 1
    try:
        title, rows = _lecture_rows(source.text, instance)
        for line, cells in rows:
            lectures.append(_lecture(cells, instance))
            lines.append(line)
            check_limit("timetable rows", len(lines))
    except InputError as error:
        raise InputError(error.cause, source.path, error.line or line) from None
    if title:
        skipped = f"{counted(len(title), 'line')} above the first lecture, from {quoted(title[0])}"
        warnings.append(located(f"skipped {skipped}", source.path))
    if rename_rooms and (rooms := _prefixed_rooms(lectures, instance)):
        lectures = [each._replace(room=rooms.get(each.room, each.room)) for each in lectures]
        old, new = map(quoted, next(iter(rooms.items())))
        note = f"the rooms' names differ by a leading 'r', so {old} is read as {new}, and so on"
        warnings.append(located(note, source.path))
    return Timetable(tuple(lectures), source.path, tuple(lines), tuple(warnings))


def _prefixed_rooms(lectures: list[Lecture], instance: Instance) -> dict[str, str]:
    """Public copies of one instance call a room `rB` or `B`. Empty if any room is known as is."""
    known, used = instance.room_index, dict.fromkeys(lecture.room for lecture in lectures)
    if any(room in known for room in used):
        return {}
    return {
        room: name
        for room in used
        for name in (f"r{room}", room.removeprefix("r"))
        if name in known
    }


def _lecture_rows(text: str, instance: Instance) -> tuple[list[str], Iterator[Row]]:
    """The lines above a table that has no header, and its rows in the order of Lecture."""
    top = list(islice(_lines(text), _TITLE_LINES))
    for skipped, (line, content) in enumerate(top):
        for separator in (*_SEPARATORS, None):  # under a header, cells may hold spaces
            headings = [cell.lower() for cell in _split(content, separator)]
            missing = [column for column in _COLUMNS if column not in headings]
            if not missing:
                columns = [headings.index(column) for column in _COLUMNS]
                return [], _pick(_rows(text, separator, skipped + 1), columns, headings, instance)
            below = _split(top[skipped + 1][1], separator) if top[skipped + 1 :] else []
            is_table = separator and len(below) >= len(headings) > 2 and not _is_lecture(below)
            if (len(missing) == 1 or is_table) and _are_headings(headings, instance):
                names = ", ".join(map(repr, missing))
                noun = "column" if len(missing) == 1 else "columns"
                raise InputError(f"the header lacks the {noun} {names}", line=line)
        for separator in (None, *_SEPARATORS):
            if _is_meant_as_lecture(_split(content, separator), instance):
                return [above for _, above in top[:skipped]], _rows(text, separator, skipped)
    return [], _rows(text, None, 0)  # nothing looks like a lecture, so the first line is at fault


def _are_headings(cells: list[str], instance: Instance) -> bool:
    return not any(map(NUMBER.fullmatch, cells)) and cells[0] not in instance.course_index


def _is_meant_as_lecture(cells: list[str], instance: Instance) -> bool:
    """Even a broken one, which must not pass for a title. A row of counts is none."""
    if len(cells) < 2 or cells[0] in instance.course_index:
        return len(cells) > 1
    if all(map(NUMBER.fullmatch, cells)):
        return False
    has_number = any(map(NUMBER.fullmatch, cells[2:]))
    names_course = cells[0].casefold() in map(str.casefold, instance.course_index)
    return _is_lecture(cells) or (has_number and (names_course or cells[1] in instance.room_index))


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


def _pick(
    rows: Iterator[Row], columns: list[int], headings: list[str], instance: Instance
) -> Iterator[Row]:
    needed = [c for c in columns if not (instance.is_department and headings[c] == "room")]
    for number, cells in rows:
        cells += [""] * (len(headings) - len(cells))
        for column in needed:
            if not cells[column]:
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


def format_timetable(timetable: Timetable) -> str:
    """As .sol, unless a name is not one word: then as CSV, which `parse_timetable` reads too."""
    if any(name.split() != [name] for lecture in timetable for name in lecture[:2]):
        return spreadsheet([_COLUMNS, *timetable])
    return "".join(" ".join(map(str, lecture)) + "\n" for lecture in timetable)


def format_csv(timetable: Timetable) -> str:
    return EXCEL_MARK + spreadsheet([_COLUMNS, *timetable])
