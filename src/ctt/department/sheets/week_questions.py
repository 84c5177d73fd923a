"""Questions about the week's days and times. Each choice must settle its question for good."""

import math
import re
from collections.abc import Iterator

from ctt.department.sheets.answers import Choice, Question, question
from ctt.department.sheets.extents import Extent, extent_of
from ctt.department.sheets.hints import hints_at, mostly
from ctt.department.sheets.layout import ABSENCES, Layout
from ctt.department.sheets.lengths import WEEK_HINT
from ctt.department.sheets.loading import Sheet
from ctt.department.sheets.tables import Column
from ctt.department.sheets.times import WEEKDAYS
from ctt.department.sheets.week_sheet import NUMBERINGS
from ctt_validator.errors import quoted
from ctt_validator.limits import LIMITS
from ctt_validator.week import clock_time

_DAYS, _TIMES, _NUMBERS = ("week", "days"), ("week", "times"), ("week", "numbers")
_NUMBERED = re.compile(r"(p|period|slot)? ?\d\d?( ?[-,;] ?(p|period|slot)? ?\d\d?)*", re.I)
_MOST_TEXTS = 500  # of a column; any others that lie outside the week are faults
_SUNDAY = 6


def week_questions(layout: Layout) -> Iterator[Question]:
    yield from _numbered_times(layout)
    if not layout.tables("Week"):
        yield from _week_of_the_courses(layout)
        for sheet in filter(holds_settings, layout.sheets):
            yield from _week_in_settings(layout, sheet)


def _time_columns(layout: Layout, *kinds: str) -> list[Column]:
    return [each for table in layout.tables(*kinds) for each in table.of("Time", "Start", "End")]


def _numbered_times(layout: Layout) -> Iterator[Question]:
    """Ask what bare numbers mean: Slot 1 is the first timeslot, but Time 1 may be one o'clock."""
    if layout.answers.get(*_NUMBERS) is not None or layout.week.usual_minutes is None:
        return
    for column in _time_columns(layout, "Courses", "Links", *ABSENCES):
        if mostly(column.texts, _NUMBERED.fullmatch, share=1):
            numbers = [int(each) for text in column.texts for each in re.findall(r"\d+", text)]
            is_worded = any(text[0].isalpha() for text in column.texts)
            if is_worded or (hints_at(column.label, "timeslot") and min(numbers) < 7):
                order = sorted(NUMBERINGS, key=lambda each: each != f"from {min(1, *numbers)}")
                labels = {each: NUMBERINGS[each] for each in order}
                yield question(_NUMBERS, f"What are the numbers in {column}?", labels)


def _week_of_the_courses(layout: Layout) -> Iterator[Question]:
    """Ask for the week, if there is no Week sheet and the courses do not fit the default one."""
    if layout.answers.get(*_DAYS) is not None or layout.answers.get(*_TIMES) is not None:
        return
    columns = [each for table in layout.tables("Courses", "Links") for each in table.of("Day")]
    if layout.week.first_number is None:
        columns += _time_columns(layout, "Courses", "Links")
    extents = [_extent(each, text) for each in columns for text in each.texts[:_MOST_TEXTS]]
    starts = sorted({start for each in extents for start in each.starts})
    ends = sorted({end for each in extents for end in each.ends})
    is_hourly = all(start % 60 == 0 for start in starts) and all(-end % 60 < 30 for end in ends)
    if is_hourly and all(each.lies_within(layout.week.week) for each in extents):
        return
    days = _days_around({day for each in extents for day in each.weekdays})
    choices = [
        Choice(f"{days}, {times}", {_DAYS: days, _TIMES: times})
        for times in _times_around(starts, ends)
    ]
    text = (
        "The courses' days and times do not fit a week of whole hours, Monday to Friday from "
        "08:00 to 18:00, and there is no Week sheet. What is your week?"
    )
    yield Question(text, choices)


def _extent(column: Column, text: str) -> Extent:
    extent = extent_of(text)
    if column.table.role(column.position) == "End":
        return Extent(ends=extent.starts)
    return extent


def _days_around(weekdays: set[int]) -> str:
    if _SUNDAY in weekdays and max(weekdays - {_SUNDAY}, default=0) < 4:
        return "Sun-Thu"
    return f"Mon-{WEEKDAYS[max([4, *weekdays])][:3]}"


def _times_around(starts: list[int], ends: list[int]) -> list[str]:
    """Days of equal timeslots that hold these times. Those that fit all starts come first."""
    first = min([8 * 60, *(start - start % 60 for start in starts)])
    last = max([18 * 60, *ends, *(start + 60 for start in starts)])
    last = min(24 * 60, last + -last % 60)
    exact = math.gcd(60, *starts, *(end for end in ends if end % 30 == 0))
    steps = [step for step in (60, 30, 15) if (last - first) / step <= LIMITS["timeslots a day"]]
    steps.sort(key=lambda step: (exact % step > 0, step if exact % step else -step))
    return [f"{clock_time(first)}-{clock_time(last)} every {step} min" for step in steps]


def holds_settings(sheet: Sheet) -> bool:
    """Whether it has a setting and its value on each row, and some are about the week."""
    rows = [sheet.rows[number - 1] for number in sheet.filled[:100]]
    is_named = hints_at(sheet.name, "settings") or hints_at(rows[0][0] if rows else "", "settings")
    return is_named and any(hints_at(row[0], "week") for row in rows)


def _week_in_settings(layout: Layout, sheet: Sheet) -> Iterator[Question]:
    cause = f"ctt cannot read the settings on {quoted(sheet.name)}, and there is no Week sheet."
    if layout.answers.get(*_DAYS) is None:
        labels = {days: days for days in ("Mon-Fri", "Mon-Sat", "Sun-Thu")}
        yield question(_DAYS, f"{cause} Which days has your week?", labels, is_open=True)
    if layout.answers.get(*_TIMES) is None:
        usual = (
            "08:00-18:00 every 60 min",
            "09:00-17:00 every 60 min",
            "09:00-13:00 every 30 min; 14:00-17:00 every 30 min",
        )
        labels = {times: times for times in usual}
        yield question(_TIMES, f"{cause} Which timeslots has a day?", labels, is_open=True)


def wider_week(layout: Layout, faults: list[str]) -> list[Question]:
    """A remedy for times that lie outside the week, if no sheet gives the week."""
    if layout.tables("Week") or not any(WEEK_HINT in fault for fault in faults):
        return []
    choices = [
        Choice(f"{days}, {times}", {_DAYS: days, _TIMES: times})
        for times in ("07:00-22:00 every 60 min", "07:00-22:00 every 30 min")
        for days in ("Mon-Fri", "Mon-Sat", "Sun-Thu", "Mon-Sun")
    ]
    return [Question("Some times lie outside the week. What is your week?", choices, _TIMES)]
