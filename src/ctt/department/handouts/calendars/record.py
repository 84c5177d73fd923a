"""The calendars in a folder, which are the record of what was published.

Format 2 names its version, its department, each calendar's owner and each event's course in X-CTT
properties, percent-encoded so that no library's escaping can alter them. Format 1 has none: there
a calendar's name is its owner's, and an event's summary is its course's.
"""

import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote
from zoneinfo import ZoneInfo

from icalendar import Calendar, Event

from ctt.department.handouts.calendars.series import Series, events_of, series_of
from ctt.report.grids import KINDS
from ctt_validator import InputError
from ctt_validator.files import read_bytes, write_atomically
from ctt_validator.keeping import write_keeping

_FORMAT = 2
_PRODUCT = "-//ctt//timetable//EN"
_END = b"END:VCALENDAR\r\n"
_FORMAT_1_PROPERTIES = {
    *("UID", "DTSTAMP", "SEQUENCE", "DTSTART", "DTEND", "RRULE", "EXDATE"),
    *("SUMMARY", "DESCRIPTION", "LOCATION"),
}
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # no file names on Windows


@dataclass
class CalendarFile:
    path: Path
    kind: str
    owner: str
    label: str
    department: str | None = None
    series: dict[str, Series] = field(default_factory=dict)  # by ID
    additions: list[Any] = field(default_factory=list)  # what someone else has put in it
    is_edited: bool = False


class Record:
    def __init__(self, folder: Path, zone: ZoneInfo) -> None:
        self.folder, self._zone = folder, zone
        self.files: list[CalendarFile] = []
        self._taken: set[str] = set()
        for kind, name in KINDS.items():
            paths, by_owner = (folder / name.lower()).glob("*.ics"), dict[str, CalendarFile]()
            # A copy of a calendar has a longer name, and is left alone.
            for path in sorted(paths, key=lambda each: (len(each.name), each)):
                self._taken.add(str(path).casefold())
                if _PRODUCT.encode() in (data := read_bytes(path)):
                    file = _read(path, kind, data, zone)
                    by_owner.setdefault(file.owner, file)
            self.files += by_owner.values()

    def add(self, kind: str, owner: str, label: str) -> None:
        """Add a calendar. Its file name is safe on every system, and unique in any letter case."""
        stem = re.sub(r"[^\w ,.+()-]", "_", label)[:60].strip(" .-") or "_"
        if _DEVICES.fullmatch(stem.partition(".")[0]):
            stem = f"_{stem}"
        path, number = self.folder / KINDS[kind].lower() / f"{stem}.ics", 1
        while str(path).casefold() in self._taken:
            number += 1
            path = path.with_name(f"{stem} ({number}).ics")
        self._taken.add(str(path).casefold())
        self.files.append(CalendarFile(path, kind, owner, label))

    def write(self) -> None:
        every = {each for file in self.files for each in file.series.values()}
        years = [each.start.year for series in every for each in series.occurrences]
        zones = _definitions(self._zone, min(years), max(years)) if years else []
        events = {
            each: b"".join(e.to_ical() for e in events_of(each, self._zone)) for each in every
        }
        for file in self.files:
            calendar = Calendar(version="2.0", prodid=_PRODUCT)
            calendar.add("x-wr-calname", file.label)
            calendar.add("x-ctt-format", str(_FORMAT))
            calendar.add("x-ctt-department", quote(file.department or ""))
            calendar.add("x-ctt-owner", quote(file.owner))
            for component in (*zones, *file.additions):
                calendar.add_component(component)
            own = b"".join(events[each] for each in file.series.values())
            content = _with_hash(calendar.to_ical().removesuffix(_END) + own + _END)
            if not (file.path.exists() and file.path.read_bytes() == content):
                (write_keeping if file.is_edited else write_atomically)(file.path, content)


def _with_hash(content: bytes) -> bytes:
    """Add a hash of the content, which shows on any machine whether someone has edited it."""
    rest = re.sub(rb"X-CTT-HASH:\w+\r\n", b"", content, count=1)
    line = f"X-CTT-HASH:{hashlib.sha256(rest).hexdigest()[:32]}\r\n"
    return rest.replace(b"X-CTT-FORMAT:", line.encode() + b"X-CTT-FORMAT:", 1)


def _definitions(zone: ZoneInfo, first_year: int, last_year: int) -> list[Any]:
    event, frame = Event(), Calendar()
    event.add("dtstart", datetime(first_year, 1, 1, tzinfo=zone))
    frame.add_component(event)
    frame.add_missing_timezones(date(first_year - 1, 1, 1), date(last_year + 2, 1, 1))
    return list(frame.timezones)


def _read(path: Path, kind: str, data: bytes, zone: ZoneInfo) -> CalendarFile:
    try:
        calendar: Any = Calendar.from_ical(data)
        version, label = int(calendar.get("x-ctt-format", 1)), str(calendar["x-wr-calname"])
        if version > _FORMAT:
            raise InputError("a later version of ctt wrote this calendar; use that one", str(path))
        file = CalendarFile(path, kind, label, label)
        if version > 1:
            file.owner = unquote(str(calendar["x-ctt-owner"]))
            file.department = unquote(str(calendar["x-ctt-department"]))
            file.is_edited = _with_hash(data) != data
        else:
            file.is_edited = any(
                each.subcomponents or each.keys() - _FORMAT_1_PROPERTIES for each in calendar.events
            )
        by_uid = defaultdict(list)
        for component in calendar.subcomponents:
            if str(component.get("uid", "")).endswith("@ctt"):
                by_uid[str(component["uid"])].append(component)
            elif component.get("tzid") != zone.key:
                file.additions.append(component)
        for uid, events in by_uid.items():
            series = series_of(events, zone)
            if version == 1:
                series = replace(series, course=series.occurrences[0].summary)
            file.series[uid] = series
    except InputError:
        raise
    except (LookupError, ValueError, AttributeError, TypeError, OverflowError) as error:
        raise InputError(
            f"this calendar is not as ctt wrote it ({error}), so what it published is unknown. "
            "Put the published file back, or remove this one",
            str(path),
        ) from error
    return file
