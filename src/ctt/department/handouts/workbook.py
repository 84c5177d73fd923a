"""A timetable as a workbook: a list of meetings, weeks to print, and the score."""

import io
from collections.abc import Iterable, Sequence

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from ctt.department.handouts.tables import CHANGED, DEFAULT_FONT, write_table
from ctt.department.handouts.week_sheets import add_week_sheets
from ctt.department.sheets.meeting_list import list_headings, list_rows
from ctt.report.grids import Grids, was
from ctt.report.labels import named_week
from ctt.report.presentation import Presentation
from ctt_validator import Instance, Report, Timetable
from ctt_validator.changes import compare
from ctt_validator.meetings import Meeting

_MOST_PENALTIES = 10_000


def timetable_workbook(
    instance: Instance,
    timetable: Timetable,
    report: Report,
    old: Timetable | None,
    presentation: Presentation,
) -> bytes:
    """The workbook. With `old`, the meetings that have changed since are marked and listed."""
    meetings, changes = compare(instance, old, timetable)
    buffer, grids, paper = io.BytesIO(), Grids(instance, meetings), presentation.paper
    with Workbook(buffer, {"in_memory": True, "default_format_properties": DEFAULT_FONT}) as book:
        book.set_properties({"title": presentation.caption(instance.name)})
        columns = _full_names(grids, list(meetings))
        if old is not None:
            columns["Change"] = [was(change) for change in meetings.values()]
        headings = [*list_headings(instance), *columns]
        rows = (
            [*row, *(cells[index] for cells in columns.values())]
            for index, row in enumerate(list_rows(instance, grids.labels.week, meetings))
        )
        sheet, count = write_table(book, "Meetings", headings, rows, paper)
        last = len(headings) - 1
        sheet.autofilter(0, 0, count, last)
        if old is not None:
            is_changed = f'=${xl_col_to_name(last)}2<>""'
            rule = {"type": "formula", "criteria": is_changed, "format": book.add_format(CHANGED)}
            sheet.conditional_format(1, 0, max(1, count), last, rule)
            moves = (
                [each.course, each.origin, each.destination, ", ".join(each.affected)]
                for each in changes
            )
            write_table(book, "Changes", ("What", "Before", "Now", "Whom it affects"), moves, paper)
        add_week_sheets(book, grids, presentation)
        if not presentation.handout:
            scores = _score_rows(instance, report)
            sheet, _ = write_table(book, "Score", ("Rule", "Cost", "What"), scores, paper)
            sheet.print_area("E1:E1")  # an empty cell: printing the workbook leaves the score out
    return buffer.getvalue()


def _full_names(grids: Grids, meetings: list[Meeting]) -> dict[str, list[str]]:
    """Extra columns that name rooms and teachers in full, where the list has only IDs."""
    instance, labels = grids.instance, grids.labels
    places, teachers = [], []
    for meeting in meetings:
        place, titles = labels.place(meeting), labels.teachers_of(meeting.course)
        places.append("" if place == instance.room_name(meeting.room) else place)
        are_names = tuple(titles) == instance.courses[meeting.course].teachers
        teachers.append("" if are_names else "; ".join(titles))
    columns = {"Held in": places, "Taught by": teachers}
    return {heading: cells for heading, cells in columns.items() if any(cells)}


def list_workbook(instance: Instance, meetings: Iterable[Meeting]) -> bytes:
    """A workbook with only the list of meetings, which is quick to write."""
    buffer, week = io.BytesIO(), named_week(instance)
    with Workbook(buffer, {"in_memory": True, "default_format_properties": DEFAULT_FONT}) as book:
        write_table(book, "Meetings", list_headings(instance), list_rows(instance, week, meetings))
    return buffer.getvalue()


def _score_rows(instance: Instance, report: Report) -> Iterable[Sequence[str | float]]:
    yield "Total", report.cost, report.verdict
    yield from (("Reading", "", warning) for warning in instance.warnings)
    yield from ((rule, cost, "in all") for rule, cost in report.components.items())
    for each in report.details[:_MOST_PENALTIES]:
        yield each.rule, "hard" if report.is_hard(each) else report.cost_of(each), str(each)
    if (more := len(report.details) - _MOST_PENALTIES) > 0:
        yield "", "", f"and {more} more, which `ctt validate` lists"
