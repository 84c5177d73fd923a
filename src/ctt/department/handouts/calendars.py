"""A timetable as iCalendar files, one for each teacher, curriculum and room."""

import re
import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event

from ctt.department.handouts.grids import owners
from ctt.department.sheets.times import weekday_of
from ctt_validator import InputError, Instance, Timetable
from ctt_validator.errors import quoted
from ctt_validator.meetings import Meeting
from ctt_validator.schedule import Schedule

_NAMESPACE = uuid.UUID("5d0c1f0e-7a55-4c0b-9f5e-3c7b1a9e2d64")
_EPOCH = datetime(2020, 1, 1, tzinfo=UTC)
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # no file names on Windows


class Term(NamedTuple):
    first: date
    last: date
    zone: ZoneInfo
    holidays: frozenset[date] = frozenset()
    weekdays: Sequence[str] = ()  # of the week's days, if their names do not tell


def calendars(instance: Instance, timetable: Timetable, term: Term) -> Iterator[tuple[str, bytes]]:
    """Each file's path within a folder, and its content."""
    if not instance.week.times or any(each.start is None for each in instance.week.times):
        raise InputError("a calendar needs a department whose Week has times such as 09:00-10:00")
    meetings = Schedule(instance, timetable).blocks
    events = _events(instance, meetings, term)
    frame = Calendar()
    frame.add_component(_event_at(datetime.combine(term.first, time(), term.zone)))
    frame.add_missing_timezones(term.first - timedelta(366), term.last + timedelta(366))
    for kind, all_owners in owners(instance, meetings).items():
        taken: set[str] = set()
        for name, own in all_owners:
            calendar = Calendar(version="2.0", prodid="-//ctt//timetable//EN")
            calendar.add("x-wr-calname", name)
            for component in (*frame.timezones, *(events[each] for each in own if each in events)):
                calendar.add_component(component)
            yield f"{kind.lower()}/{_file_name(name, taken)}.ics", calendar.to_ical()


def _event_at(start: datetime) -> Event:
    event = Event()
    event.add("dtstart", start)
    return event


def _events(instance: Instance, meetings: list[Meeting], term: Term) -> dict[Meeting, Event]:
    """An ID follows the course and the term, not the time, so importing again moves the event."""
    offsets, weeks = _days_from_monday(instance.week.days, term.weekdays)
    monday, now = term.first - timedelta(term.first.weekday()), datetime.now(UTC)
    events, numbers = {}, Counter[tuple[int, int]]()
    for meeting in meetings:
        course, (day, slot) = (
            instance.courses[meeting.course],
            divmod(meeting.period, instance.timeslots),
        )
        numbers[meeting.course, meeting.duration] += 1
        every = range(offsets[day], (term.last - monday).days + 1, 7 * weeks)
        dates = [each for offset in every if (each := monday + timedelta(offset)) >= term.first]
        if set(dates) <= term.holidays:
            continue
        start, end = (
            instance.week.times[slot].start,
            instance.week.times[slot + meeting.duration - 1].end,
        )
        event = events[meeting] = _event_at(_at(dates[0], start, term))
        event.add("dtend", _at(dates[0], end, term))
        identity = (
            term.first,
            course.name,
            meeting.duration,
            numbers[meeting.course, meeting.duration],
        )
        event.add("uid", f"{uuid.uuid5(_NAMESPACE, ' '.join(map(str, identity)))}@ctt")
        event.add("dtstamp", now)
        event.add("sequence", (now - _EPOCH) // timedelta(seconds=10))  # the later file wins
        event.add("rrule", {"freq": "weekly", "interval": weeks, "count": len(dates)})
        for holiday in sorted(term.holidays.intersection(dates)):
            event.add("exdate", _at(holiday, start, term))
        event.add("summary", course.name)
        event.add("description", "; ".join(instance.attendees[meeting.course]))
        if room := instance.room_name(meeting.room):
            event.add("location", room)
    return events


def _at(day: date, minutes: int | None, term: Term) -> datetime:
    return datetime.combine(day, time(), term.zone) + timedelta(minutes=minutes or 0)


def _days_from_monday(days: Sequence[str], weekdays: Sequence[str]) -> tuple[list[int], int]:
    """Also the weeks that a round takes: a weekday that is not later than the last starts one."""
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
    return offsets, (offsets[-1] - offsets[0]) // 7 + 1


def _file_name(name: str, taken: set[str]) -> str:
    """One that is safe on every system, and differs from the others in more than letter case."""
    stem = re.sub(r"[^\w ,.+()-]", "_", name)[:60].strip(" .-") or "_"
    stem = candidate = f"_{stem}" if _DEVICES.fullmatch(stem.partition(".")[0]) else stem
    number = 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{stem} ({number})"
    taken.add(candidate.casefold())
    return candidate
