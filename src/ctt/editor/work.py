"""The editor's own file beside a timetable: the week, its pins, the steps to undo, the handouts."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from ctt.department.sheets.identity import Traits, todays_names, traits_of
from ctt.editor.week import Entry
from ctt_validator import InputError, Instance
from ctt_validator.files import read_bytes, write_atomically

_VERSION = 1
_MOST_STEPS, _MOST_ENTRIES = 200, 20_000  # that can be undone
Entries = tuple[Entry, ...]


class Step(NamedTuple):
    label: str
    removed: Entries
    added: Entries


@dataclass(frozen=True)
class Work:
    """All that the editor keeps of the user's work on one timetable."""

    entries: Entries = ()
    done: tuple[Step, ...] = ()
    undone: tuple[Step, ...] = ()
    handouts: tuple[Entries, ...] = ()  # the last two different weeks that were handed out
    settings: dict[str, str] = field(default_factory=dict)  # of the last download
    # The SHA-256 of the timetable's file before and after it was last written. If it has another,
    # someone else has changed it.
    hashes: tuple[str, ...] = ()
    waived: str = ""  # what ctt cannot honour of a FET file, and may go on without
    courses: tuple[Traits, ...] = ()  # as they were when the entries were named

    def renamed_for(self, instance: Instance) -> "Work":
        """The work with today's names.

        A change to the sheets, such as a new section, may rename.
        """
        courses = tuple(traits_of(instance, index) for index in range(len(instance.courses)))
        if courses == self.courses:
            return self
        names = todays_names(list(self.courses), instance)[0]

        def renamed(entries: Entries) -> Entries:
            return tuple(e._replace(course=names.get(e.course, e.course)) for e in entries)

        done, undone = (
            tuple(Step(step.label, renamed(step.removed), renamed(step.added)) for step in steps)
            for steps in (self.done, self.undone)
        )
        handouts = tuple(tuple(sorted(renamed(each))) for each in self.handouts)
        entries = renamed(self.entries)
        return replace(
            self, entries=entries, done=done, undone=undone, handouts=handouts, courses=courses
        )

    def with_step(self, label: str, entries: Sequence[Entry]) -> "Work":
        old, new = Counter(self.entries), Counter(entries)
        if old == new:
            return self
        done = [
            *self.done,
            Step(label, tuple((old - new).elements()), tuple((new - old).elements())),
        ]
        while len(done) > 1 and (
            len(done) > _MOST_STEPS or sum(len(s.removed + s.added) for s in done) > _MOST_ENTRIES
        ):
            del done[0]
        return replace(self, entries=tuple(entries), done=tuple(done), undone=())

    def undo(self) -> "Work":
        if not self.done:
            raise InputError("There is nothing to undo")
        step = self.done[-1]
        entries = self._exchanged(step.added, step.removed)
        return replace(self, entries=entries, done=self.done[:-1], undone=(*self.undone, step))

    def redo(self) -> "Work":
        if not self.undone:
            raise InputError("There is nothing to redo")
        step = self.undone[-1]
        entries = self._exchanged(step.removed, step.added)
        return replace(self, entries=entries, done=(*self.done, step), undone=self.undone[:-1])

    def _exchanged(self, old: Entries, new: Entries) -> Entries:
        return (*(Counter(self.entries) - Counter(old)).elements(), *new)

    def handed_out(self) -> "Work":
        week = tuple(sorted(entry._replace(is_pinned=False) for entry in self.entries))
        earlier = [each for each in self.handouts if each != week][-1:]
        is_repeat = self.handouts[-1:] == (week,)
        handouts = self.handouts if is_repeat else (*earlier, week)
        return replace(self, handouts=handouts)


def work_path(timetable: Path) -> Path:
    return timetable.with_name(f"{timetable.name}.editor.json")


def save_work(path: Path, work: Work) -> None:
    stored = {"version": _VERSION, **vars(work)}
    write_atomically(path, json.dumps(stored, separators=(",", ":"), default=sorted))


def load_work(path: Path) -> Work:
    if not path.exists():
        return Work()
    data = read_bytes(path)
    try:
        stored = json.loads(data)
        version = int(stored["version"])
        if version <= _VERSION:
            return Work(
                _entries(stored["entries"]),
                _steps(stored["done"]),
                _steps(stored["undone"]),
                tuple(map(_entries, stored["handouts"])),
                dict(stored["settings"]),
                tuple(stored["hashes"]),
                str(stored["waived"]),
                _courses(stored["courses"]),
            )
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(
            f"this file is damaged ({error}). Move it away to go on from the timetable alone, "
            "without its pins",
            str(path),
        ) from error
    raise InputError(f"version {version} of this file needs a later ctt", str(path))


def _entries(rows: Iterable[Any]) -> Entries:
    return tuple(
        Entry(str(course), str(day), str(time), int(duration), str(room), bool(is_pinned))
        for course, day, time, duration, room, is_pinned in rows
    )


def _courses(rows: Iterable[Any]) -> tuple[Traits, ...]:
    return tuple(
        Traits(str(name), str(code), frozenset(teachers), frozenset(curricula), int(lectures))
        for name, code, teachers, curricula, lectures in rows
    )


def _steps(rows: Iterable[Any]) -> tuple[Step, ...]:
    return tuple(Step(str(label), _entries(old), _entries(new)) for label, old, new in rows)
