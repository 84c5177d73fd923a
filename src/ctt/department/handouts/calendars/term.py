"""The dates and clock times at which a week's meetings take place during a term."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo, available_timezones

from ctt.department.sheets.times import weekday_of
from ctt_validator import InputError, Instance
from ctt_validator.errors import quoted, unknown
from ctt_validator.meetings import Meeting

_LONGEST_TERM = timedelta(days=5 * 366)
_CLOCK_TIMES = re.compile(r"(\d\d?)[:.]([0-5]\d) *[-\u2013] *(\d\d?)[:.]([0-5]\d)")


@dataclass(frozen=True)
class Term:
    first: date
    last: date
    zone: ZoneInfo
    holidays: frozenset[date] = frozenset()
    weekdays: Sequence[str] = ()  # of the week's days, if their names do not tell
    times: Sequence[str] = ()  # of its timeslots, likewise
    effective: date | None = None  # what was published for earlier days stays as it is


def parse_term(
    first: str,
    last: str,
    zone: str,
    skip: Sequence[str] = (),
    weekdays: str | None = None,
    times: str | None = None,
    effective: str | None = None,
) -> Term:
    """Make a term from the texts that users type."""
    days = _days(first, last)
    term = Term(
        days[0],
        days[-1],
        _zone(zone),
        frozenset(day for text in skip for day in _days(*text.split("..", 1))),
        weekdays.split(",") if weekdays else (),
        times.split(",") if times else (),
        _date(effective) if effective else None,
    )
    if term.effective and term.effective > term.last:
        raise InputError(f"a change cannot take effect on {term.effective}, after the term's end")
    return term


class Dates:
    """When meetings take place during a term. Times are those on the wall clock, without a zone."""

    def __init__(self, instance: Instance, term: Term) -> None:
        if not instance.is_department:
            raise InputError("a calendar needs a department, whose days and times have names")
        self._instance, self._term = instance, term
        self._times = _clock_times(instance, term.times)
        offsets = _days_from_monday(instance.week.days, term.weekdays)
        self.round = timedelta(weeks=(offsets[-1] - offsets[0]) // 7 + 1)  # two for a fortnight
        monday = term.first - timedelta(term.first.weekday())
        if any(term.first.weekday() + 7 <= offset < offsets[0] + 7 for offset in offsets):
            monday -= timedelta(weeks=1)  # the term starts within a week that began on a Sunday
        self._days = [monday + timedelta(offset) for offset in offsets]
        # Week 1 is the first that has a day in the term.
        self._week_one = self._days[0]
        if all(day < term.first for day in self._days if (day - self._week_one).days < 7):
            self._week_one += timedelta(weeks=1)

    def first_start(self, meeting: Meeting) -> datetime:
        """The meeting's start in the first round of the week's days, which may precede the term."""
        day, timeslot = divmod(meeting.period, self._instance.timeslots)
        return datetime.combine(self._days[day], time()) + self._times[timeslot][0]

    def length(self, meeting: Meeting) -> timedelta:
        timeslot = meeting.period % self._instance.timeslots
        return self._times[timeslot + meeting.duration - 1][1] - self._times[timeslot][0]

    def starts(self, meeting: Meeting) -> list[datetime]:
        term, weeks = self._term, self._instance.courses[meeting.course].weeks
        starts, start = [], self.first_start(meeting)
        while (day := start.date()) <= term.last:
            week = (day - self._week_one).days // 7 + 1
            if day >= term.first and day not in term.holidays and week in weeks:
                starts.append(start)
            start += self.round
        return starts


def _clock_times(instance: Instance, given: Sequence[str]) -> list[tuple[timedelta, timedelta]]:
    names = [each.name for each in instance.week.times]
    if not given and all(each.start is not None for each in instance.week.times):
        return [
            (timedelta(minutes=each.start or 0), timedelta(minutes=each.end or 0))
            for each in instance.week.times
        ]
    if len(given) != len(names):
        raise InputError(
            f"a calendar needs the clock times of the {len(names)} timeslots ({', '.join(names)}). "
            "Give them all, as --times 09:00-09:45,10:00-10:45"
        )
    times: list[tuple[timedelta, timedelta]] = []
    for text in given:
        if not (match := _CLOCK_TIMES.fullmatch(text.strip())):
            raise InputError(f"write a timeslot's times as 09:00-09:45, not {quoted(text)}")
        start, end = (timedelta(hours=int(match[k]), minutes=int(match[k + 1])) for k in (1, 3))
        if not (times[-1][1] if times else start) <= start < end <= timedelta(days=1):
            raise InputError(f"the times must run forward within one day; {quoted(text)} does not")
        times.append((start, end))
    return times


def _days_from_monday(days: Sequence[str], weekdays: Sequence[str]) -> list[int]:
    """For each day, how many days it comes after the first week's Monday.

    A weekday that is not later than the one before it is in the next week.
    """
    if weekdays and len(weekdays) != len(days):
        raise InputError(
            f"--weekdays needs one for each of the {len(days)} days: {', '.join(days)}"
        )
    offsets: list[int] = []
    for name in weekdays or days:
        found = [
            day for word in re.findall(r"[^\W\d_]+", name) if (day := weekday_of(word)) is not None
        ]
        if not found:
            raise InputError(
                f"which weekday is {quoted(name)}? Give them all, as --weekdays Mon,Tue,Wed"
            )
        offsets.append(offsets[-1] + 1 + (found[0] - offsets[-1] - 1) % 7 if offsets else found[0])
    return offsets


def _days(first: str, last: str | None = None) -> list[date]:
    start, end = _date(first), _date(last or first)
    if not start <= end <= start + _LONGEST_TERM:
        raise InputError(f"{end} must be on or after {start}, and within five years of it")
    return [start + timedelta(offset) for offset in range((end - start).days + 1)]


def _date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if not 1970 <= day.year < 3000:
        raise InputError(f"write a date as year-month-day, like 2027-02-22, not {quoted(text)}")
    return day


def _zone(name: str) -> ZoneInfo:
    zones = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold() not in zones:
        raise InputError(unknown("time zone", name, zones.values()))
    return ZoneInfo(zones[name.casefold()])
