"""Read a FET file as a department. Each active activity is a course with one meeting."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import cast

from ctt.department.fet.constraints import Constraints
from ctt.department.fet.elements import TERM, Document, Element, parse
from ctt.department.fet.statement import SCALE
from ctt.department.fet.term import Term, entries, tidy
from ctt.department.sheets.times import next_time, with_ends
from ctt_validator import Course, Curriculum, InputError, Instance, Room
from ctt_validator.errors import listed, located, printable, quoted
from ctt_validator.files import StrPath, read_bytes
from ctt_validator.formulations import own_rules
from ctt_validator.model import NO_SITE, Teacher
from ctt_validator.week import Time, WeekNames

_VERSION = re.compile(r"(\d{1,3})(?:\.\d+)*(?:-(?:snapshot|beta).*|(.*))", re.DOTALL)
_VERSIONS = range(5, 8)
_EARLIEST_START = 6 * 60  # hours named "1-2" and "3-4" are numbered, not timed


@dataclass(frozen=True)
class FetFile:
    """What is needed to write a timetable back into the file.

    The lists are in the instance's order.
    """

    content: bytes
    ids: tuple[int, ...]
    days: tuple[str, ...]
    hours: tuple[str, ...]
    rooms: tuple[str, ...]


@dataclass(frozen=True, repr=False, kw_only=True)
class FetInstance(Instance):
    file: FetFile = field(compare=False)


def read_fet(path: StrPath, as_is: bool = False) -> FetInstance:
    return parse_fet(read_bytes(path), os.fspath(path), as_is)


def parse_fet(data: bytes, path: str, as_is: bool = False) -> FetInstance:
    """Read a FET file. What ctt cannot honour is an error, or with `as_is` a warning."""
    document = parse(data, path)
    root = document.root
    if root.tag != TERM:
        raise root.fault(f"this is no FET file: it starts with <{root.tag}>, not <{TERM}>")
    unsupported = list(_other_dialect(document))
    if unsupported and not as_is:
        raise _refusal(unsupported)
    term = Term(root)
    constraints = Constraints(root, term)
    unsupported += [("virtual rooms", room) for room in term.virtual_rooms.values()]
    unsupported += constraints.unsupported
    if unsupported and not as_is:
        raise _refusal(unsupported)
    skipped = (
        located(f"going on without {text}, so FET may reject the timetable", path)
        for text in _in_words(unsupported)
    )
    warnings = (*document.warnings, *skipped, *dict.fromkeys(constraints.warnings))
    return _instance(document, term, constraints, warnings)


def _other_dialect(document: Document) -> Iterator[tuple[str, Element]]:
    """Yield the file's mode or version if ctt does not support it.

    Before version 6, the other modes were programs of their own, with versions like 5.44-bp.
    """
    root, version = document.root, _VERSION.fullmatch(document.version.strip())
    mode = root.find("Mode")
    if mode and mode.text.strip() != "Official":
        yield f"the mode {quoted(mode.text)}", mode
    if version and int(version[1]) not in _VERSIONS:
        yield f"version {quoted(document.version)} of the format", root
    elif version and version[2] and not mode:
        yield f"the mode of the custom version {quoted(document.version)}", root


def _in_words(unsupported: list[tuple[str, Element]]) -> list[str]:
    places = defaultdict(list)
    for name, element in unsupported:
        is_room = element.tag == "Room" and element.children
        places[name].append(quoted(element.text_of("Name")) if is_room else f"line {element.line}")
    return [f"{printable(name[:200])} ({listed(own, 3)})" for name, own in places.items()]


def _refusal(unsupported: list[tuple[str, Element]]) -> InputError:
    cause = f"ctt cannot honour {listed(_in_words(unsupported))}"
    return InputError(f"{cause}. To go on without, add --as-is", unsupported[0][1].path)


def _instance(
    document: Document, term: Term, constraints: Constraints, warnings: tuple[str, ...]
) -> FetInstance:
    root, absences, students = document.root, constraints.absences, term.students
    has_wishes = any(absence.weight for absence in absences.all)
    rules = own_rules({"Wishes": 1} if has_wishes else {}, hard=("RoomCapacity",))
    instance = FetInstance(
        name=printable(Path(root.path).stem),
        days=len(term.days),
        timeslots=len(term.hours),
        courses=tuple(_courses(term, constraints)),
        rooms=tuple(
            Room(name, seats, NO_SITE if building is None else building)
            for name, seats, building in zip(
                term.rooms.names, term.seats, term.building_of, strict=True
            )
        ),
        curricula=tuple(
            Curriculum(
                name,
                tuple(term.attended[position]),
                closed_periods=absences.closed_to_students(position),
                parents=tuple(students.names[each] for each in students.parents[position]),
            )
            for position, name in enumerate(students.names)
        ),
        daily_lectures=(0, len(term.hours)),
        warnings=warnings,
        rules=replace(rules, scale=SCALE),
        week=WeekNames(tuple(term.days.names), _times(root, term)),
        staff=tuple(
            Teacher(name, closed_periods=absences.closed_to_teacher(position))
            for position, name in enumerate(term.teachers.names)
        ),
        constraints=constraints.rules,
        file=FetFile(
            document.content,
            ids=tuple(activity.id for activity in term.activities),
            days=tuple(term.days.positions),
            hours=tuple(term.hours.positions),
            rooms=tuple(term.rooms.positions),
        ),
    )
    return cast(FetInstance, instance.with_absences(absences.all))


def _courses(term: Term, constraints: Constraints) -> Iterator[Course]:
    all_but = cache(frozenset(range(len(term.rooms))).difference)
    for position, activity in enumerate(term.activities):
        subject, choice = term.subjects.names[activity.subject], constraints.rooms.choice(position)
        is_optional = bool(choice.rooms) and not choice.is_needed
        teachers = [term.teachers.names[each] for each in activity.teachers]
        yield Course(
            name=f"{subject} [{activity.id}]",
            title=subject,
            teacher=teachers[0] if teachers else "",
            other_teachers=tuple(teachers[1:]),
            lectures=activity.duration,
            durations=(activity.duration,),
            min_days=0,
            students=activity.size,
            tags=tuple(term.tags.names[each] for each in activity.tags),
            needs_room=choice.is_needed,
            is_room_optional=is_optional,
            unsuitable_rooms=frozenset() if is_optional else all_but(choice.rooms),
            row=f"line {activity.line}",
        )


def _times(root: Element, term: Term) -> tuple[Time, ...]:
    """The timeslots. They have clock times if all hours give one in their names or long names."""
    long_names = [tidy(hour.text_of("Long_Name")) for hour in entries(root, "Hours_List", "Hour")]
    for names in (term.hours.names, long_names):
        times: list[Time] = []
        with suppress(InputError):
            for name in names:
                times.append(next_time(name, times))
        starts = [time.start for time in times if time.start is not None]
        if len(starts) == len(term.hours) and starts[0] >= _EARLIEST_START:
            return with_ends(times)
    return tuple(map(Time, term.hours.names))
