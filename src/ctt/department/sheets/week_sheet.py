"""The Week sheet, which lists the days and the timeslots."""

import re
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from ctt.department.sheets.answers import Choice, Key, Question
from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.names import fold
from ctt.department.sheets.rows import data_rows
from ctt.department.sheets.tables import Row, Table
from ctt.department.sheets.times import (
    WEEKDAYS,
    long_pauses_in,
    minutes_of,
    next_time,
    range_of,
    weekday_of,
    with_ends,
)
from ctt.department.sheets.week_reader import WeekReader
from ctt_validator.errors import InputError, quoted
from ctt_validator.limits import check_limit
from ctt_validator.week import Time, WeekNames, clock_time

_EVERY = re.compile(r"(.+) every (\d{1,3}) ?min\w*", re.IGNORECASE)
_BREAK = re.compile(r"(\w+ )?(break|lunch|recess)", re.IGNORECASE)
_LONGEST_TIMESLOT = 5 * 60  # anything longer may be the hours of a whole day
NUMBERINGS = {
    "from 1": "Timeslots; the day's first is 1",
    "from 0": "Timeslots; the day's first is 0",
    "hours": "Hours of the clock",
}


class _Slot(NamedTuple):
    """A row of the Week sheet."""

    day: Cell
    time: Cell
    code: str


def read_week(tables: list[Table], notes: Notes) -> tuple[WeekReader, frozenset[int]]:
    """The week, and the periods that are closed because only other days list them."""
    slots = [_slot(row) for table in tables for row in _without_breaks(table, notes)]
    days = _days([slot.day for slot in slots if not slot.day.is_empty], notes)
    uses = Counter(fold(slot.day.text) for slot in slots)
    is_paired = max(uses.values(), default=0) > 1 and all(
        not slot.day.is_empty and not slot.time.is_empty for slot in slots
    )
    cells = [slot.time for slot in slots if not slot.time.is_empty]
    if (answered := _answered_times(cells, notes)) is not None:
        times = answered
        is_paired |= len(slots) > 1 and all(_is_whole_day(slot.time) for slot in slots)
    else:
        times = _times(sorted(cells, key=_start_of) if is_paired else cells, notes)
    ended = with_ends(times or [Time("", 60 * hour) for hour in range(8, 18)])
    week = WeekReader(WeekNames(days, ended, long_pauses_in(ended)))
    if (numbering := notes.answers.among(NUMBERINGS, "week", "numbers")) not in (None, "hours"):
        week.first_number = int(numbering == "from 1")
    if not times:
        notes.assumed.append("a day has ten timeslots of an hour, from 08:00 to 18:00")
    if not is_paired:
        return week, frozenset()
    positions = {time.name: [slot] for slot, time in enumerate(times)}
    listed: set[int] = set()
    for day, time, code in (slot for slot in slots if fold(slot.day.text) in map(fold, days)):
        with notes.about(time):
            timeslots = positions.get(time.text) or week.timeslots(time.text, inside=True)
            listed |= (periods := week.periods(week.days(day.text), timeslots))
            if code:
                week.slot_ids[fold(code)] = periods
    if closed := week.everything - listed:
        notes.assumed.append("each day has only the times that the Week lists for it")
    return week, closed


def _without_breaks(table: Table, notes: Notes) -> list[Row]:
    rows, name = data_rows(table, notes), table.sheet.name
    for column in table.unread:
        breaks = [text for text in column.texts if _BREAK.fullmatch(text)]
        if "break" in column.label.lower():
            breaks = [text for text in column.texts if fold(text) in ("yes", "true", "1", "y")]
        if breaks and notes.answers.get("leave_out", name, column.label) is None:
            text = f"Are the rows of {name} with {quoted(breaks[0])} closed to teaching?"
            leave_out: dict[Key, str] = {("leave_out", name, column.label): "; ".join(breaks)}
            notes.add_question(
                Question(text, [Choice("Yes", leave_out), Choice("No", {column.key: "ignore"})])
            )
            rows = [row for row in rows if row.at(column.position).text not in breaks]
    return rows


def _slot(row: Row) -> _Slot:
    parts = (row.filled("Start") + row.filled("End"))[:2] or [row.cell("Times")]
    day, time = row.cell("Days"), parts[0]._replace(text="-".join(cell.text for cell in parts))
    first, _, rest = time.text.replace("_", " ").partition(" ")
    if "Days" not in row.table.columns and rest and weekday_of(first) is not None:  # Mon 9-10
        day, time = time._replace(text=first), time._replace(text=rest)
    return _Slot(day, time, row.cell("ID").text)


def _days(cells: list[Cell], notes: Notes) -> tuple[str, ...]:
    if answer := notes.answers.get("week", "days"):
        for order in (WEEKDAYS, (*WEEKDAYS[5:], *WEEKDAYS[:5])):  # a week may start on Saturday
            with suppress(InputError):
                found = WeekReader(WeekNames(order)).days(answer)
                return tuple(order[day] for day in dict.fromkeys(found))
        names = tuple(dict.fromkeys(filter(None, map(str.strip, re.split("[;,]", answer)))))
        if not 1 < len(names) <= 31:
            raise notes.answers.fault("expected days, such as Mon-Sat", "week", "days")
        return names
    days: dict[str, str] = {}
    for cell in cells:
        with notes.about(cell):
            check_limit("days", len({*days, fold(cell.text)}))
            days.setdefault(fold(cell.text), notes.name(cell, "day"))
    if not days:
        notes.assumed.append("the week is Monday to Friday")
    return tuple(days.values()) or WEEKDAYS[:5]


def _span(cell: Cell) -> tuple[int, int] | None:
    try:
        return range_of(cell.text)
    except InputError:  # which `_times` reports
        return None


def _is_whole_day(cell: Cell) -> bool:
    start, end = _span(cell) or (0, 0)
    return end - start > _LONGEST_TIMESLOT


def _start_of(cell: Cell) -> int:
    start = (_span(cell) or [minutes_of(cell.text) or 0])[0]
    is_afternoon = start < 7 * 60 and not (cell.text.startswith("0") or cell.text.isdigit())
    return start + 12 * 60 if is_afternoon else start


def _times(cells: list[Cell], notes: Notes) -> list[Time]:
    times: dict[str, Time] = {}
    for cell in cells:
        if cell.text not in times:
            with notes.about(cell):
                check_limit("timeslots a day", len(times) + 1)
                times[cell.text] = next_time(cell.text, list(times.values()))
    return list(times.values())


def _answered_times(cells: list[Cell], notes: Notes) -> list[Time] | None:
    answer = notes.answers.get("week", "times")
    if answer is None and (whole := [cell for cell in cells if _is_whole_day(cell)]):
        spans = [span for cell in cells if (span := _span(cell))]
        hours = f"{clock_time(min(spans)[0])}-{clock_time(max(end for _, end in spans))}"
        labels = {f"{hours} every {n} min": f"Timeslots of {n} minutes" for n in (60, 30, 90)}
        text = whole[0].says(f"is {quoted(whole[0].text)} one timeslot, or the hours of a day?")
        answer = notes.ask(("week", "times"), text, labels | {"": "One timeslot"}, is_open=True)
    if not answer:
        return None
    times: list[Time] = []
    try:
        for text in (each for part in answer.split(";") for each in _cut_up(part.strip())):
            check_limit("timeslots a day", len(times) + 1)
            times.append(next_time(text, times))
    except InputError as error:
        raise notes.answers.fault(error.cause, "week", "times") from None
    return times


def _cut_up(text: str) -> list[str]:
    """The timeslots of a text such as `08:00-18:00 every 30 min`."""
    if not (match := _EVERY.fullmatch(text)):
        return [text] if text else []
    if not (span := range_of(match[1])) or not 0 < (step := int(match[2])) <= span[1] - span[0]:
        raise InputError(f"expected times like 08:00-18:00 every 30 min, not {quoted(text)}")
    starts = range(span[0], span[1] - step + 1, step)
    return [f"{clock_time(start)}-{clock_time(start + step)}" for start in starts]
