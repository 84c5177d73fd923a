"""A timetable as a workbook: a list of meetings, week grids to print, and the score.

Names are written with `write_string` alone, so that none becomes a formula, a link or a number.
"""

import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter import Workbook

from ctt.department.handouts.grids import Owner, boxes, owners
from ctt.department.sheets.meeting_list import HEADINGS, meeting_row
from ctt.report.labels import named_week
from ctt_validator import Instance, Report, Timetable
from ctt_validator.changes import Change, compare
from ctt_validator.errors import listed
from ctt_validator.meetings import Meeting

HEADING = {"bold": True, "bg_color": "#24508F", "font_color": "#FFFFFF"}
_BOX = {
    "border": 1,
    "border_color": "#B8C0CC",
    "valign": "vcenter",
    "align": "center",
    "text_wrap": True,
}
_TINTS = ("#DCE9F9", "#E0F1DD", "#F6E0E6", "#E8E2F5", "#D9F0EF", "#EFE9DC", "#E6EAEE")
_CHANGED = {"bg_color": "#FFD98A"}
_A4 = 9
_PAGE_WIDTH, _PAGE_HEIGHT = 135, 470  # in characters and in points, on its side
_LINE_HEIGHT, _TALLEST_ROW = 12.5, 400
_WIDEST_COLUMN = 255
_MOST_GRIDS = 1000  # a sheet has 1,023 page breaks at most
_MOST_PENALTIES = 10_000


def write_table(
    book: Any, name: str, headings: Sequence[str], rows: Iterable[Sequence[str | int]]
) -> tuple[Any, int]:
    """Returns the sheet, and the number of rows below the headings."""
    sheet, text = book.add_worksheet(name), book.add_format({"num_format": "@"})
    widths, count = [len(heading) + 4 for heading in headings], 0
    for count, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            widths[column] = max(widths[column], len(str(value)) + 2)
            if isinstance(value, int):
                sheet.write_number(count, column, value, book.formats[0])
            elif value:
                sheet.write_string(count, column, value, text)
    heading_format = book.add_format(HEADING)
    for column, heading in enumerate(headings):
        sheet.write_string(0, column, heading, heading_format)
        sheet.set_column(
            column, column, min(widths[column], 100 if len(headings) < 4 else 45), text
        )
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    _set_page(sheet)
    return sheet, count


def _set_page(sheet: Any) -> None:
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(0.4, 0.4, 0.4, 0.4)
    sheet.fit_to_pages(1, 0)


def timetable_workbook(
    instance: Instance, timetable: Timetable, report: Report, old: Timetable | None = None
) -> bytes:
    """With `old`, the meetings that have changed since then are marked and listed."""
    buffer, week = io.BytesIO(), named_week(instance)
    meetings, changes = compare(instance, old, timetable)
    with Workbook(buffer, {"in_memory": True}) as book:
        rows = [
            [*meeting_row(instance, week, meeting), _was(change)]
            for meeting, change in meetings.items()
        ]
        headings = [*HEADINGS, "Change"] if old is not None else HEADINGS
        sheet, count = write_table(
            book, "Meetings", headings, (row[: len(headings)] for row in rows)
        )
        sheet.autofilter(0, 0, count, len(headings) - 1)
        if old is not None:
            rule = {"type": "formula", "criteria": '=$I2<>""', "format": book.add_format(_CHANGED)}
            sheet.conditional_format(1, 0, max(1, count), len(HEADINGS), rule)
            moves = (
                [each.course, each.origin, each.destination, ", ".join(each.affected)]
                for each in changes
            )
            write_table(book, "Changes", ("What", "Before", "Now", "Whom it affects"), moves)
        grids = _Grids(book, instance, meetings)
        for kind, all_owners in owners(instance, list(meetings)).items():
            busy = sorted((each for each in all_owners if each.meetings), key=_natural_order)
            for first in range(0, len(busy), _MOST_GRIDS):
                name = f"{kind} {first // _MOST_GRIDS + 1}" if first else kind
                grids.add_sheet(name, busy[first : first + _MOST_GRIDS])
        write_table(book, "Score", ("Rule", "Cost", "What"), _score_rows(report))
    return buffer.getvalue()


def _was(change: Change | None) -> str:
    if change is None:
        return ""
    return f"was {change.origin}" if change.old else "new"


def _natural_order(owner: Owner) -> list[str]:
    return [
        part.zfill(20) if part.isdigit() else part
        for part in re.split(r"(\d+)", owner.name.casefold())
    ]


def _score_rows(report: Report) -> Iterable[Sequence[str | int]]:
    yield "Total", report.cost, report.verdict
    yield from ((rule, cost, "in all") for rule, cost in report.components.items())
    for each in report.details[:_MOST_PENALTIES]:
        yield each.rule, report.cost_of(each) or "hard", str(each)
    if (more := len(report.details) - _MOST_PENALTIES) > 0:
        yield "", "", f"and {more} more, which `ctt validate` lists"


class _Grids:
    """A week to a page."""

    def __init__(
        self, book: Any, instance: Instance, meetings: dict[Meeting, Change | None]
    ) -> None:
        self._book, self._instance, self._meetings = book, instance, meetings
        self._week = named_week(instance)
        self._width = max(16, _PAGE_WIDTH // instance.days)
        self._title = book.add_format({"bold": True, "font_size": 14})
        self._heading = book.add_format(_BOX | HEADING)
        self._time = book.add_format(_BOX | {"bg_color": "#F3F5F8", "font_size": 9})
        self._empty = book.add_format(_BOX)
        box = _BOX | {"font_size": 9, "border_color": "#556070", "num_format": "@"}
        self._tints = [book.add_format(box | {"bg_color": tint}) for tint in _TINTS]
        self._changed = book.add_format(box | _CHANGED | {"bold": True})

    def add_sheet(self, name: str, busy: list[Owner]) -> None:
        instance, sheet = self._instance, self._book.add_worksheet(name)
        _set_page(sheet)
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 12)
        tops = range(0, len(busy) * (instance.timeslots + 3), instance.timeslots + 3)
        tallest = max(
            self._add_grid(sheet, top, each) for top, each in zip(tops, busy, strict=True)
        )
        # The sheet is fitted to the page's width, so a tall grid fits if it is wide in proportion.
        widening = max(1, tallest / _PAGE_HEIGHT * _PAGE_WIDTH / (self._width * instance.days))
        sheet.set_column(1, instance.days, min(_WIDEST_COLUMN, self._width * widening))
        sheet.set_h_pagebreaks(list(tops[1:]))

    def _add_grid(self, sheet: Any, top: int, owner: Owner) -> float:
        """Returns its height."""
        instance, week = self._instance, self._week
        sheet.write_string(top, 0, owner.name, self._title)
        for column, name in enumerate(("", *week.days)):
            sheet.write_string(top + 1, column, name, self._heading)
        heights = [min(40.0, _PAGE_HEIGHT / instance.timeslots)] * instance.timeslots
        for timeslot, time in enumerate(week.times):
            sheet.write_string(top + 2 + timeslot, 0, time.name, self._time)
            for day in range(instance.days):
                sheet.write_blank(top + 2 + timeslot, 1 + day, None, self._empty)
        for periods, meetings in boxes(owner.meetings):
            day, first = divmod(periods.start, instance.timeslots)
            lines = [line for meeting in meetings for line in self._lines(meeting, owner)]
            is_changed = any(self._meetings[meeting] for meeting in meetings)
            style = self._changed if is_changed else self._tints[meetings[0].course % len(_TINTS)]
            row = top + 2 + first
            if len(periods) > 1:
                sheet.merge_range(row, 1 + day, row + len(periods) - 1, 1 + day, "", style)
            sheet.write_string(row, 1 + day, "\n".join(lines), style)
            needed = 2 + _LINE_HEIGHT * sum(math.ceil(len(line) / self._width) for line in lines)
            for timeslot in range(first, first + len(periods)):
                heights[timeslot] = min(_TALLEST_ROW, max(heights[timeslot], needed / len(periods)))
        for timeslot, height in enumerate(heights):
            sheet.set_row(top + 2 + timeslot, height)
        return sum(heights)

    def _lines(self, meeting: Meeting, owner: Owner) -> list[str]:
        instance = self._instance
        others = [name for name in instance.attendees[meeting.course] if name != owner.name]
        if owner.name in instance.course_curricula[meeting.course]:
            others = list(instance.courses[meeting.course].teachers)
        room = instance.room_name(meeting.room)
        lines = [
            instance.courses[meeting.course].name,
            "" if room == owner.name else room,
            listed(others, 4),
            _was(self._meetings[meeting]),
        ]
        return [line for line in lines if line]
