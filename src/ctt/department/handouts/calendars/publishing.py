"""Bring a folder of calendars up to date with a timetable, changing as little as possible."""

import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ctt.department.handouts.calendars.record import CalendarFile, Record
from ctt.department.handouts.calendars.series import Occurrence, Series
from ctt.department.handouts.calendars.term import Dates, Term
from ctt.report.grids import KINDS, Grids
from ctt.report.labels import course_label
from ctt_validator import InputError, Instance, Timetable
from ctt_validator.changes import compare
from ctt_validator.errors import counted, listed, printable
from ctt_validator.meetings import Meeting

_NAMESPACE = uuid.UUID("5d0c1f0e-7a55-4c0b-9f5e-3c7b1a9e2d64")


@dataclass
class Publication:
    """What writing the calendars has changed. The sets hold the IDs of events."""

    paths: list[Path] = field(default_factory=list)
    new: set[str] = field(default_factory=set)
    changed: set[str] = field(default_factory=set)
    cancelled: set[str] = field(default_factory=set)
    left: list[str] = field(default_factory=list)  # who has lost all their meetings
    has_rewritten_past: bool = False

    def __str__(self) -> str:
        text = (
            f"{counted(len(self.paths), 'calendar')}; {counted(len(self.new), 'new event')}, "
            f"{len(self.changed)} changed, {len(self.cancelled)} cancelled."
        )
        if self.left:
            text += f" No meetings remain, and all are cancelled, for {listed(self.left)}."
        if self.has_rewritten_past:
            text += " Days that are past have changed too, which --effective DATE prevents."
        return printable(text)


class _Wanted(NamedTuple):
    """A meeting of the timetable, during the whole term."""

    uid: str
    course: str
    occurrences: list[Occurrence]


def publish(folder: Path, instance: Instance, timetable: Timetable, term: Term) -> Publication:
    dates, record = Dates(instance, term), Record(folder, term.zone)
    meetings = compare(instance, None, timetable).meetings
    grids = Grids(instance, meetings)
    # Each event as it was last published. Those of earlier terms are left as they are.
    every = (each for file in record.files for each in file.series.values())
    published = {
        each.uid: each
        for each in sorted(every, key=lambda each: (each.course is not None, each.sequence))
    }
    current = [each for each in published.values() if _is_current(each, term)]
    _check_department(record, instance, current)
    uids = _continued(instance, dates, list(meetings), current)
    fresh = (uid for uid in _uids(instance, term) if uid not in published)
    uids |= {meeting: next(fresh) for meeting in meetings if meeting not in uids}
    wanted = {each: _wanted(grids, dates, each, uid) for each, uid in uids.items()}
    # A curriculum's parts have calendars of their own, so it has only what all of it attends.
    owners = {
        (kind, owner.name): owner._replace(part_courses=())
        for kind in KINDS
        for owner in grids.owners(kind)
    }
    known = {(file.kind, file.owner) for file in record.files}
    for key in (key for key in owners if key not in known):
        record.add(*key, owners[key].label)
    update = _Update(term, published, set(uids.values()))
    for file in record.files:
        owner = owners.get((file.kind, file.owner))
        update.apply(file, [wanted[each] for each in grids.meetings_of(owner)] if owner else [])
        file.label, file.department = owner.label if owner else file.label, instance.name
    record.write()
    return update.publication


def _is_current(series: Series, term: Term) -> bool:
    return series.course is not None and series.occurrences[-1].start.date() >= term.first


def _check_department(record: Record, instance: Instance, current: list[Series]) -> None:
    """Refuse a folder that holds another department's calendars.

    It is the same department if two of these agree: its name, a course, and a teacher or
    curriculum.
    """
    ours = {*instance.teachers, *(each.name for each in instance.curricula)}
    ours |= {each.title for each in instance.staff} | {each.title for each in instance.curricula}
    ours.discard("")
    theirs = {file.owner for file in record.files if file.kind != "room"}
    courses = _course_positions(instance)
    agreements = [
        any(file.department in (None, instance.name) for file in record.files),
        any(each.course in courses for each in current),
        bool(ours & theirs) or not (ours or theirs),
    ]
    if current and sum(agreements) < 2:
        raise InputError(
            "this folder holds another department's calendars, which would all be cancelled; "
            "give each department a folder of its own",
            str(record.folder),
        )


def _course_positions(instance: Instance) -> dict[str | None, list[int]]:
    """The courses by name, and by title for those that have been given a code since publication."""
    positions: dict[str | None, list[int]] = defaultdict(list)
    for index, course in enumerate(instance.courses):
        positions[course.title].append(index)
    return {**positions, **{name: [index] for name, index in instance.course_index.items()}}


def _continued(
    instance: Instance, dates: Dates, meetings: list[Meeting], current: list[Series]
) -> dict[Meeting, str]:
    """For each meeting, the ID of the published event of its course that is most like it."""
    by_course, positions = defaultdict(list), _course_positions(instance)
    for meeting in meetings:
        by_course[meeting.course].append(meeting)

    def differences(meeting: Meeting, series: Series) -> tuple[bool, ...]:
        last, start = series.occurrences[-1], dates.first_start(meeting)
        return (
            bool((last.start - start) % dates.round),
            last.length != dates.length(meeting),
            last.start.weekday() != start.weekday(),
            last.start.time() != start.time(),
        )

    pairs = sorted(
        (differences(meeting, series), meeting, series.uid)
        for series in current
        for course in positions.get(series.course, ())
        for meeting in by_course[course]
    )
    uids: dict[Meeting, str] = {}
    used = set()
    for _, meeting, uid in pairs:
        if meeting not in uids and uid not in used:
            uids[meeting] = uid
            used.add(uid)
    return uids


def _uids(instance: Instance, term: Term) -> Iterator[str]:
    """IDs for new events.

    They are always the same for one department and term, and unique to it.
    """
    courses = zip(instance.course_index, instance.attendees, strict=True)
    seed = uuid.uuid5(_NAMESPACE, repr((instance.name, str(term.last), list(courses))))
    return (f"{uuid.uuid5(seed, str(number))}@ctt" for number in count())


def _wanted(grids: Grids, dates: Dates, meeting: Meeting, uid: str) -> _Wanted:
    labels, course = grids.labels, grids.instance.courses[meeting.course]
    people = "; ".join([*labels.teachers_of(meeting.course), *labels.curricula_of(meeting.course)])
    texts = course_label(course), labels.place(meeting), people
    occurrences = [Occurrence(at, dates.length(meeting), *texts) for at in dates.starts(meeting)]
    return _Wanted(uid, course.name, occurrences)


class _Update:
    """Changes one file after another, and counts what it changes."""

    def __init__(self, term: Term, published: dict[str, Series], remaining: set[str]) -> None:
        self._term, self._published, self._remaining = term, published, remaining
        self._now = datetime.now(UTC).replace(microsecond=0)
        self.publication = Publication()

    def apply(self, file: CalendarFile, wanted: Iterable[_Wanted]) -> None:
        by_uid = {each.uid: each for each in wanted}
        changes = [
            self._revise(file, uid, by_uid.get(uid)) for uid in list({**file.series, **by_uid})
        ]
        self.publication.paths.append(file.path)
        if any(changes) and not by_uid:
            self.publication.left.append(file.label)

    def _revise(self, file: CalendarFile, uid: str, wanted: _Wanted | None) -> bool:
        """Returns whether the event has changed in this file."""
        old, effective = file.series.get(uid), self._term.effective or date.min
        before = old.held if old else ()
        if uid not in self._remaining and before and before[-1].start.date() < self._term.first:
            return False  # it belongs to an earlier term
        after = (
            *(each for each in before if each.start.date() < effective),
            *(e for e in (wanted.occurrences if wanted else ()) if e.start.date() >= effective),
        )
        course = wanted.course if wanted else None
        if after == before:
            if old:
                file.series[uid] = replace(old, course=course)
            return False
        sequence = self._published[uid].sequence + 1 if uid in self._published else 0
        file.series[uid] = Series(uid, course, after or before, sequence, self._now, not after)
        self._count(uid, set(before) ^ set(after))
        return True

    def _count(self, uid: str, differences: set[Occurrence]) -> None:
        publication = self.publication
        if uid not in self._published:
            publication.new.add(uid)
            return
        (publication.changed if uid in self._remaining else publication.cancelled).add(uid)
        if not self._term.effective and min(differences).start.date() < self._now.date():
            publication.has_rewritten_past = True
