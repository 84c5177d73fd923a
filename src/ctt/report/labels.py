"""What pages and spreadsheets call days, times, courses, people and rooms."""

import re
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence

from ctt_validator import Instance
from ctt_validator.errors import listed
from ctt_validator.meetings import Meeting
from ctt_validator.model import Course
from ctt_validator.week import Time, WeekNames

TINTS = (
    *("#DCE9F9", "#E0F1DD", "#F8E1E7", "#E8E2F5", "#D7F0EF"),
    *("#F3EAD7", "#E4E8ED", "#FBE5D6", "#EDF2CF", "#F3E0F3"),
)
_MOST_CURRICULA = 100  # a spreadsheet's cell holds 32,767 characters
_GROUPS_SHOWN, _GROUP_LETTERS = 3, 60  # a box names three groups, or more if their names are short


def named_week(instance: Instance) -> WeekNames:
    """A department's own names, or numbers in their place."""
    if instance.week.days:
        return instance.week
    days = tuple(f"Day {day}" for day in range(instance.days))
    return WeekNames(days, tuple(Time(str(slot)) for slot in range(instance.timeslots)))


def curricula_cell(instance: Instance, course: int, separator: str) -> str:
    names = instance.course_curricula[course]
    if len(names) > _MOST_CURRICULA:
        names = (*names[:_MOST_CURRICULA], "...")
    return separator.join(names)


def course_label(course: Course) -> str:
    title = course.title or course.name
    return title if course.code in title.split() or not course.code else f"{course.code} {title}"


def tint_of(course: Course) -> str:
    """The sections of a course share a colour, which outlasts changes to other courses."""
    return TINTS[zlib.crc32((course.title or course.name).encode()) % len(TINTS)]


def natural_order(label: str) -> list[str]:
    """Room 2 comes before Room 10."""
    parts = re.split(r"(\d+)", label.casefold())
    return [part.zfill(20) if part.isdigit() else part for part in parts]


class Labels:
    """A label is what people see. It is the title, if there is one, and otherwise the name."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self.week = instance, named_week(instance)
        self.teachers = _distinct((t.name, t.title) for t in instance.teacher_records.values())
        self.curricula = _distinct((each.name, each.title) for each in instance.curricula)
        self.rooms = _distinct((each.name, each.title) for each in instance.rooms)

    def place(self, meeting: Meeting) -> str:
        """Its room, or "online", or nothing."""
        if meeting.room != self._instance.no_room:
            return self.rooms[self._instance.rooms[meeting.room].name]
        return "online" if "online" in self._instance.courses[meeting.course].tags else ""

    def time(self, meeting: Meeting) -> str:
        return self.week.time(meeting.period % self._instance.timeslots, meeting.duration)

    def teachers_of(self, course: int) -> list[str]:
        return [self.teachers[name] for name in self._instance.courses[course].teachers]

    def curricula_of(self, course: int) -> list[str]:
        return [self.curricula[name] for name in self._instance.course_curricula[course]]

    def groups_of(self, course: int) -> str:
        """Its curricula, in few words. A public instance's are too many to be of use."""
        return _in_short(self.curricula_of(course)) if self._instance.is_department else ""


def _distinct(names_and_titles: Iterable[tuple[str, str]]) -> dict[str, str]:
    labels = {name: title or name for name, title in names_and_titles}
    uses = Counter(labels.values())
    return {
        name: label if uses[label] == 1 or label == name else f"{label} ({name})"
        for name, label in labels.items()
    }


def _in_short(names: Sequence[str]) -> str:
    """Names that differ only in their last word become "Year 1 group A, B, C"."""
    shared, ends = "", list(names)
    if len(beginnings := {name.rpartition(" ")[0] for name in names}) == 1:
        shared, ends = beginnings.pop(), [name.rpartition(" ")[2] for name in names]
    shown = len(ends)
    while shown > _GROUPS_SHOWN and sum(len(end) + 2 for end in ends[:shown]) > _GROUP_LETTERS:
        shown -= 1
    return f"{shared} {listed(ends, shown)}".strip()
