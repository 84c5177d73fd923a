"""Instances and timetables. Days, timeslots and periods are counted from 0."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ctt_validator.caching import PickledAsSnapshot


@dataclass(frozen=True)
class Course:
    name: str
    teacher: str
    lectures: int
    min_days: int
    students: int
    double_lectures: bool = False
    closed_periods: frozenset[int] = frozenset()
    unsuitable_rooms: frozenset[int] = frozenset()  # positions in Instance.rooms


@dataclass(frozen=True)
class Room:
    name: str
    seats: int
    site: int = 0


@dataclass(frozen=True)
class Curriculum:
    name: str
    courses: tuple[int, ...]  # positions in Instance.courses


@dataclass(frozen=True, repr=False)
class Instance(PickledAsSnapshot):
    name: str
    days: int
    timeslots: int
    courses: tuple[Course, ...]
    rooms: tuple[Room, ...]
    curricula: tuple[Curriculum, ...]
    # A curriculum's least and most lectures a day. None marks the .ctt format, which also
    # lacks sites, double lectures and room constraints.
    daily_lectures: tuple[int, int] | None = None
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.lectures} lectures, {len(self.rooms)} rooms>"

    @property
    def periods(self) -> int:
        """Period `day * timeslots + timeslot` is that timeslot of that day."""
        return self.days * self.timeslots

    @cached_property
    def lectures(self) -> int:
        return sum(course.lectures for course in self.courses)

    @cached_property
    def course_index(self) -> dict[str, int]:
        return {course.name: index for index, course in enumerate(self.courses)}

    @cached_property
    def room_index(self) -> dict[str, int]:
        return {room.name: index for index, room in enumerate(self.rooms)}

    @cached_property
    def teachers(self) -> dict[str, tuple[int, ...]]:
        """Each teacher's courses."""
        courses = defaultdict(list)
        for index, course in enumerate(self.courses):
            courses[course.teacher].append(index)
        return {teacher: tuple(taught) for teacher, taught in courses.items()}

    @cached_property
    def conflict_groups(self) -> tuple[tuple[int, ...], ...]:
        """The distinct sets of courses that share a curriculum or a teacher."""
        groups = [*(curriculum.courses for curriculum in self.curricula), *self.teachers.values()]
        return tuple(dict.fromkeys(tuple(sorted(group)) for group in groups if len(group) > 1))

    @cached_property
    def rivals(self) -> tuple[int, ...]:
        """For each course, the bit set of the others that it cannot meet at the same time as."""
        rivals = [0] * len(self.courses)
        for group in self.conflict_groups:
            members = sum(1 << course for course in group)
            for course in group:
                rivals[course] |= members ^ (1 << course)
        return tuple(rivals)


class Lecture(NamedTuple):
    course: str
    room: str
    day: int
    timeslot: int


@dataclass(frozen=True, repr=False)
class Timetable:
    """Lectures by name, so a timetable outlives changes to its instance."""

    lectures: tuple[Lecture, ...]
    path: str | None = field(default=None, compare=False)
    lines: tuple[int, ...] = field(default=(), compare=False)  # where each lecture was read
    warnings: tuple[str, ...] = field(default=(), compare=False)  # what the reading assumed

    def __repr__(self) -> str:
        return f"<Timetable: {len(self)} lectures>"

    def __iter__(self) -> Iterator[Lecture]:
        return iter(self.lectures)

    def __len__(self) -> int:
        return len(self.lectures)
