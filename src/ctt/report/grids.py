"""The week of each curriculum, teacher and room: whose it is, and what its boxes say."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ctt.report.labels import Labels, course_label, natural_order, tint_of
from ctt_validator import Change, Instance
from ctt_validator.errors import listed, titled
from ctt_validator.meetings import Meeting

KINDS = {"curriculum": "Curricula", "teacher": "Teachers", "room": "Rooms"}
_MOST_AT_ONCE = 4  # meetings in one cell, beyond which a curriculum's week leaves out its parts
TEACHERS_SHOWN = 10


class Owner(NamedTuple):
    """A curriculum, teacher or room, which has a week of its own."""

    kind: str
    name: str
    label: str
    closed: frozenset[int]  # periods
    courses: Sequence[int] = ()  # that all of it attends
    part_courses: Sequence[int] = ()  # that only some of a curriculum's parts attend
    room: int | None = None
    note: str = ""

    @property
    def heading(self) -> str:
        return titled(self.kind.capitalize(), self.label)


class Card(NamedTuple):
    """A meeting as one week shows it, which is without the name of the week's owner."""

    title: str
    details: tuple[str, ...]
    was: str  # where it was before a change, or ""
    tint: str


class Box(NamedTuple):
    """Meetings that overlap share a box: alternate weeks, electives, subgroups or a clash."""

    periods: range
    cards: list[Card]


class Grids:
    def __init__(self, instance: Instance, meetings: Mapping[Meeting, Change | None]) -> None:
        self.instance, self.labels = instance, Labels(instance)
        self._changes = meetings
        self._by_course: dict[int, list[Meeting]] = defaultdict(list)
        self._by_room: dict[int, list[Meeting]] = defaultdict(list)
        for meeting in meetings:
            self._by_course[meeting.course].append(meeting)
            self._by_room[meeting.room].append(meeting)

    def owners(self, kind: str) -> list[Owner]:
        """The curricula, teachers or rooms, in the instance's order."""
        instance, labels = self.instance, self.labels
        if kind == "curriculum":
            return list(self._curricula())
        if kind == "teacher":
            return [
                Owner(
                    kind, name, labels.teachers[name], each.closed_periods, instance.teachers[name]
                )
                for name, each in instance.teacher_records.items()
            ]
        return [
            Owner(kind, room.name, labels.rooms[room.name], room.closed_periods, room=index)
            for index, room in enumerate(instance.rooms)
        ]

    def busy_owners(self, kind: str) -> list[Owner]:
        """The owners that have any meeting, sorted as people would sort their names."""
        busy = (owner for owner in self.owners(kind) if self.meetings_of(owner))
        return sorted(busy, key=lambda owner: natural_order(owner.label))

    def meetings_of(self, owner: Owner) -> list[Meeting]:
        if owner.room is not None:
            return self._by_room[owner.room]
        courses = (*owner.courses, *owner.part_courses)
        return [meeting for course in courses for meeting in self._by_course[course]]

    def boxes(self, owner: Owner) -> list[Box]:
        found: list[tuple[range, list[Meeting]]] = []
        for meeting in sorted(self.meetings_of(owner), key=lambda each: each.period):
            if found and meeting.period in found[-1][0]:
                periods, sharing = found.pop()
                stop = max(periods.stop, meeting.periods.stop)
                found.append((range(periods.start, stop), [*sharing, meeting]))
            else:
                found.append((meeting.periods, [meeting]))
        return [
            Box(periods, [self._card(meeting, owner, periods) for meeting in sharing])
            for periods, sharing in found
        ]

    def _card(self, meeting: Meeting, owner: Owner, box: range) -> Card:
        labels, course = self.labels, self.instance.courses[meeting.course]
        teachers = labels.teachers_of(meeting.course)
        if owner.kind == "teacher":
            teachers.remove(owner.label)
        is_for_all = owner.kind == "curriculum" and meeting.course not in owner.part_courses
        details = (
            "" if meeting.periods == box else labels.time(meeting),
            str(course.weeks),
            "" if owner.kind == "room" else labels.place(meeting),
            listed(teachers, TEACHERS_SHOWN),
            "" if is_for_all else labels.groups_of(meeting.course),
        )
        change = was(self._changes[meeting])
        return Card(course_label(course), tuple(filter(None, details)), change, tint_of(course))

    def _curricula(self) -> Iterator[Owner]:
        parts = defaultdict(list)
        for curriculum in self.instance.curricula:
            for parent in curriculum.parents:
                parts[parent].append(curriculum)
        for each in self.instance.curricula:
            below, waiting = {}, [each]
            while waiting:
                new = {p.name: p for p in parts[waiting.pop().name] if p.name not in below}
                below.update(new)
                waiting += new.values()
            theirs = {course for part in below.values() for course in part.courses}
            label = self.labels.curricula[each.name]
            owner = Owner("curriculum", each.name, label, each.closed_periods, each.courses)
            whole = owner._replace(part_courses=sorted(theirs.difference(each.courses)))
            if whole.part_courses and self._most_at_once(whole) > _MOST_AT_ONCE:
                yield owner._replace(note="Its groups have further meetings, in their own weeks.")
            else:
                yield whole

    def _most_at_once(self, owner: Owner) -> int:
        uses = Counter(period for each in self.meetings_of(owner) for period in each.periods)
        return max(uses.values(), default=0)


def was(change: Change | None) -> str:
    if change is None:
        return ""
    return f"was {change.origin}" if change.old else "new"
