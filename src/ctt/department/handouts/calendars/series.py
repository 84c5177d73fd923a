"""One meeting's occurrences during a term, and the iCalendar events that stand for them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from urllib.parse import quote, unquote
from zoneinfo import ZoneInfo

from icalendar import Event

_WEEK = timedelta(weeks=1)


class Occurrence(NamedTuple):
    start: datetime  # on the wall clock, without a zone
    length: timedelta
    summary: str
    location: str
    description: str


@dataclass(frozen=True)
class Series:
    uid: str
    course: str | None  # None once the timetable no longer has the meeting
    occurrences: tuple[Occurrence, ...]  # in order, and at least one
    sequence: int
    stamp: datetime
    is_cancelled: bool = False

    @property
    def held(self) -> tuple[Occurrence, ...]:
        return () if self.is_cancelled else self.occurrences


def events_of(series: Series, zone: ZoneInfo) -> list[Event]:
    """A weekly event like the last occurrence, and an exception for each that differs from it."""
    latest = series.occurrences[-1]
    by_weeks_back: dict[int, Occurrence] = {}
    back = -1
    for each in reversed(series.occurrences):
        # In the week of a change it may take place twice. The first then stands for a week earlier.
        back = max(back + 1, round((latest.start - each.start) / _WEEK))
        by_weeks_back[back] = each
    interval = math.gcd(*by_weeks_back) or 1
    regular = {
        weeks: latest._replace(start=latest.start - weeks * _WEEK)
        for weeks in range(back, -1, -interval)
    }
    events = [_event(series, regular[back], zone)]
    events[0].add("rrule", {"freq": "weekly", "interval": interval, "count": len(regular)})
    for weeks, expected in regular.items():
        if weeks not in by_weeks_back:
            events[0].add("exdate", expected.start.replace(tzinfo=zone))
        elif by_weeks_back[weeks] != expected:
            events.append(_event(series, by_weeks_back[weeks], zone))
            events[-1].add("recurrence-id", expected.start.replace(tzinfo=zone))
    if series.course is not None:
        events[0].add("x-ctt-course", quote(series.course))
    return events


def _event(series: Series, occurrence: Occurrence, zone: ZoneInfo) -> Event:
    event = Event()
    event.add("uid", series.uid)
    event.add("dtstamp", series.stamp)
    event.add("sequence", series.sequence)
    event.add("dtstart", occurrence.start.replace(tzinfo=zone))
    event.add("dtend", (occurrence.start + occurrence.length).replace(tzinfo=zone))
    for name in ("summary", "location", "description"):
        if text := getattr(occurrence, name):
            event.add(name, text)
    if series.is_cancelled:
        event.add("status", "CANCELLED")
    return event


def series_of(events: Sequence[Any], zone: ZoneInfo) -> Series:
    """Read the events that share one ID.

    Raises LookupError or ValueError if ctt did not make them.
    """

    def local(moment: datetime) -> datetime:
        return moment.astimezone(zone).replace(tzinfo=None)

    def occurrence(event: Any, later: timedelta = timedelta()) -> Occurrence:
        start, end = local(event["dtstart"].dt + later), local(event["dtend"].dt + later)
        texts = (str(event.get(name, "")) for name in ("summary", "location", "description"))
        return Occurrence(start, end - start, *texts)

    (weekly,) = (event for event in events if "recurrence-id" not in event)
    rule, excluded = weekly["rrule"], weekly.get("exdate", [])
    step = _WEEK * rule.get("interval", [1])[0]
    regular = (occurrence(weekly, number * step) for number in range(rule["count"][0]))
    by_start = {each.start: each for each in regular}
    for dates in excluded if isinstance(excluded, list) else [excluded]:
        for each in dates.dts:
            by_start.pop(local(each.dt), None)
    for event in events:
        if event is not weekly:
            by_start[local(event["recurrence-id"].dt)] = occurrence(event)
    if not by_start:
        raise ValueError("an event never takes place")
    return Series(
        str(weekly["uid"]),
        unquote(str(weekly["x-ctt-course"])) if "x-ctt-course" in weekly else None,
        tuple(sorted(by_start.values())),
        int(weekly["sequence"]),
        weekly["dtstamp"].dt,
        weekly.get("status") == "CANCELLED",
    )
