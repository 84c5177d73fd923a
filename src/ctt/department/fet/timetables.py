"""A timetable in FET's two forms: the user's file with every activity locked, and a bare list."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from ctt.department.fet.constraints import SPACE_LIST, TIME_LIST
from ctt.department.fet.elements import ACTIVITY_LIST, DECLARATION, Element, parse
from ctt.department.fet.reading import FetInstance
from ctt.department.fet.statement import kind_of, weight_of
from ctt_validator import InputError, Instance, Lecture, Timetable
from ctt_validator.limits import check_limit
from ctt_validator.schedule import Schedule

_TIME_LOCK, _ROOM_LOCK = "ActivityPreferredStartingTime", "ActivityPreferredRoom"


class _Place(NamedTuple):
    """In FET's spelling."""

    id: int
    day: str
    hour: str
    room: str
    line: int = 0


def from_fet(instance: Instance, path: str) -> FetInstance:
    if not isinstance(instance, FetInstance):
        raise InputError("a timetable in FET's form needs a .fet file as its instance", path)
    return instance


def read_fet_timetable(data: bytes, path: str, instance: Instance) -> Timetable:
    """Read either of FET's forms.

    Rows that the instance lacks are left for the validator to skip.
    """
    file, document = from_fet(instance, path).file, parse(data, path)
    root = document.root
    places = list(_listed(root) if root.tag == ACTIVITY_LIST else _locked(root))
    if not places and root.tag != ACTIVITY_LIST:
        cause = "no activity is locked to a time, so this is no timetable; FET saves one as "
        raise InputError(cause + "NAME_data_and_timetable.fet and NAME_activities.xml", path)
    courses = dict(zip(file.ids, instance.courses, strict=True))
    rooms = {"": ""} | {name: instance.room_name(k) for k, name in enumerate(file.rooms)}
    lectures: list[Lecture] = []
    lines: list[int] = []
    for place in places:
        course, room = courses.get(place.id), rooms.get(place.room, place.room)
        if course and place.day in file.days and place.hour in file.hours:
            day, start = file.days.index(place.day), file.hours.index(place.hour)
            own = [Lecture(course.name, room, day, start + k) for k in range(course.lectures)]
        else:
            own = [Lecture(course.name if course else f"activity {place.id}", room, -1, -1)]
        lectures += own
        lines += [place.line] * len(own)
        try:
            check_limit("timetable rows", len(lectures))
        except InputError as error:
            raise InputError(error.cause, path, place.line) from None
    return Timetable(tuple(lectures), path, tuple(lines), document.warnings)


def _listed(root: Element) -> Iterator[_Place]:
    """The places in a list of activities. FET gives no day to one that it could not place."""
    for entry in root.all("Activity"):
        if day := entry.text_of("Day"):
            hour, room = entry.text_of("Hour"), entry.text_of("Room")
            yield _Place(entry.one("Id").number(), day, hour, room, entry.line)


def _locked(root: Element) -> Iterator[_Place]:
    rooms = {id_: lock.text_of("Room") for id_, lock in _locks(root, SPACE_LIST, _ROOM_LOCK)}
    activities = (entry for entry in root.within("Activities_List") if entry.tag == "Activity")
    inactive = {entry.one("Id").number() for entry in activities if not entry.flag("Active", True)}
    for id_, lock in _time_locks(root).items():
        if id_ not in inactive:
            day, hour = lock.text_of("Day"), lock.text_of("Hour")
            yield _Place(id_, day, hour, rooms.get(id_, ""), lock.line)


def _time_locks(root: Element) -> dict[int, Element]:
    locks = _locks(root, TIME_LIST, _TIME_LOCK)
    return {id_: lock for id_, lock in locks if lock.find("Day") and lock.find("Hour")}


def _locks(root: Element, list_tag: str, kind: str) -> Iterator[tuple[int, Element]]:
    for entry in root.within(list_tag):
        if kind_of(entry) == kind and entry.flag("Active", True) and weight_of(entry) is None:
            yield entry.one("Activity_Id").number(), entry


def is_fet_output(path: Path, instance: Instance) -> bool:
    """Whether the name asks for one of FET's forms. Raises InputError if it cannot be written."""
    if path.suffix.lower() == ".fet":
        from_fet(instance, str(path))
    return path.suffix.lower() in (".fet", ".xml") and isinstance(instance, FetInstance)


def fet_output(path: Path, instance: Instance, timetable: Timetable) -> bytes:
    write = locked_file if path.suffix.lower() == ".fet" else activity_list
    return write(from_fet(instance, str(path)), timetable)


def activity_list(instance: FetInstance, timetable: Timetable) -> bytes:
    """What FET writes as NAME_activities.xml."""
    places = {place.id: place for place in _places(instance, timetable)}
    entries = []
    for id_ in instance.file.ids:
        place = places.get(id_, _Place(id_, "", "", ""))
        entries.append(_xml("Activity", Id=id_, Day=place.day, Hour=place.hour, Room=place.room))
    return DECLARATION + f"\n<{ACTIVITY_LIST}>\n{''.join(entries)}</{ACTIVITY_LIST}>\n".encode()


def locked_file(instance: FetInstance, timetable: Timetable) -> bytes:
    """The user's file, unchanged except for the locks that are added.

    The locks have the tags of version 5, which every later version reads.
    """
    content = instance.file.content
    root = parse(content, instance.name).root
    old_times = {
        id_: (lock.text_of("Day"), lock.text_of("Hour")) for id_, lock in _time_locks(root).items()
    }
    old_rooms = {id_: lock.text_of("Room") for id_, lock in _locks(root, SPACE_LIST, _ROOM_LOCK)}
    times, rooms = [], []
    for id_, day, hour, room, _ in _places(instance, timetable):
        if old_times.get(id_) != (day, hour):
            times.append(_lock(_TIME_LOCK, id_, Preferred_Day=day, Preferred_Hour=hour))
        if room and old_rooms.get(id_) != room:
            rooms.append(_lock(_ROOM_LOCK, id_, Room=room))
    additions = [
        _addition(content, root, TIME_LIST, times),
        _addition(content, root, SPACE_LIST, rooms),
    ]
    for position, text in sorted(additions, reverse=True):
        content = content[:position] + text.encode() + content[position:]
    return content


def _places(instance: FetInstance, timetable: Timetable) -> Iterator[_Place]:
    file, schedule = instance.file, Schedule(instance, timetable)
    for id_, meetings in zip(file.ids, schedule.whole_meetings, strict=True):
        for meeting in meetings:
            day, hour = divmod(meeting.period, instance.timeslots)
            room = "" if meeting.room == instance.no_room else file.rooms[meeting.room]
            yield _Place(id_, file.days[day], file.hours[hour], room)


def _addition(content: bytes, root: Element, tag: str, entries: list[str]) -> tuple[int, str]:
    """The position and the text that add entries to a list.

    They go at the end of the list or, if it has no closing tag, into a new list.
    """
    listing, text = root.find(tag), "".join(entries)
    if listing and content.startswith(f"</{tag}".encode(), listing.end):
        return listing.end, text
    return root.end, f"<{tag}>\n{text}</{tag}>\n" if text else ""


def _lock(kind: str, id_: int, **place: str) -> str:
    return _xml(
        f"Constraint{kind}",
        Weight_Percentage=100,
        Activity_Id=id_,
        **place,
        Permanently_Locked="false",
        Active="true",
        Comments="",
    )


def _xml(tag: str, **fields: object) -> str:
    lines = (f"\t<{name}>{escape(str(value))}</{name}>\n" for name, value in fields.items())
    return f"<{tag}>\n{''.join(lines)}</{tag}>\n"
