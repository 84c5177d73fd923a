"""Instances and timetables. Days, timeslots and periods are counted from 0.

A department is an instance with more to say: the defaults of its fields give the public ones.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ctt_validator.caching import PickledAsSnapshot
from ctt_validator.week import WeekNames, Weeks


@dataclass(frozen=True)
class Course:
    name: str
    teacher: str  # "" if it has none
    lectures: int
    min_days: int
    students: int
    double_lectures: bool = False
    closed_periods: frozenset[int] = frozenset()
    unsuitable_rooms: frozenset[int] = frozenset()  # positions in Instance.rooms
    other_teachers: tuple[str, ...] = ()
    durations: tuple[int, ...] = ()  # of its meetings, adding up to `lectures`; by default all 1
    needs_room: bool = True
    row: str = field(default="", compare=False)  # of the sheet that defines it
    code: str = ""  # shown beside its title
    title: str = ""  # what people call it, if not its name; several courses may share one
    tags: tuple[str, ...] = ()
    weeks: Weeks = Weeks()  # noqa: RUF009 (it is frozen)
    basket: str = ""  # students take one course of a basket, so those meet at the same times
    is_room_optional: bool = False  # it may have a room or none, whatever `needs_room` says

    @property
    def teachers(self) -> tuple[str, ...]:
        return (self.teacher, *self.other_teachers) if self.teacher else ()

    @property
    def meetings(self) -> tuple[int, ...]:
        """The duration of each, in timeslots."""
        return self.durations or (1,) * self.lectures


@dataclass(frozen=True)
class Room:
    name: str
    seats: int
    site: int = 0
    closed_periods: frozenset[int] = frozenset()
    title: str = ""  # what people call it, if not its name


@dataclass(frozen=True)
class Curriculum:
    name: str
    courses: tuple[int, ...]  # positions in Instance.courses, with those of its parents
    daily_lectures: tuple[int, int] | None = None  # in place of the instance's
    closed_periods: frozenset[int] = frozenset()  # these are no gaps in its day
    title: str = ""  # what people call it, if not its name
    parents: tuple[str, ...] = ()  # the curricula that it is part of


@dataclass(frozen=True)
class Teacher:
    name: str
    max_daily: int | None = None
    max_days: int | None = None
    closed_periods: frozenset[int] = frozenset()  # these are no gaps in their day
    title: str = ""  # what people call them, if not their name


@dataclass(frozen=True)
class Absence:
    """Times that someone or something wishes to keep free or, with no weight, that are closed.

    Closed times are in `closed_periods` too. Here they only serve to explain.
    """

    name: str
    periods: frozenset[int]
    courses: frozenset[int] = frozenset()  # those that it concerns, unless it is a room's
    room: int | None = None
    weight: int | None = None
    row: str = field(default="", compare=False)  # of the sheet that states it

    def concerns(self, course: int, period: int, room: int) -> bool:
        return period in self.periods and (course in self.courses or room == self.room)


@dataclass(frozen=True)
class Formulation:
    name: str
    weights: Mapping[str, int] = field(hash=False)  # the soft rules, in the order of reports
    hard: tuple[str, ...] = ("Lectures", "Conflicts", "Availability", "RoomOccupation")

    def weight(self, rule: str) -> int:
        return self.weights.get(rule, 0)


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
    rules: Formulation | None = None  # a department's own
    week: WeekNames = WeekNames()  # noqa: RUF009 (it is frozen)
    staff: tuple[Teacher, ...] = ()
    absences: tuple[Absence, ...] = ()

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.lectures} lectures, {len(self.rooms)} rooms>"

    @property
    def is_department(self) -> bool:
        return self.rules is not None

    @property
    def no_room(self) -> int:
        """What stands in for a room's position where a lecture has none."""
        return len(self.rooms)

    def room_name(self, room: int) -> str:
        return "" if room == self.no_room else self.rooms[room].name

    def with_absences(self, absences: Iterable[Absence]) -> "Instance":
        """With these in place of its own, and the closed periods of courses and rooms to match."""
        absences = tuple(absences)
        courses: list[set[int]] = [set() for _ in self.courses]
        rooms: list[set[int]] = [set() for _ in self.rooms]
        for closure in (each for each in absences if each.weight is None):
            for course in closure.courses:
                courses[course] |= closure.periods
            if closure.room is not None:
                rooms[closure.room] |= closure.periods
        return replace(
            self,
            courses=tuple(
                replace(each, closed_periods=frozenset(courses[k]))
                for k, each in enumerate(self.courses)
            ),
            rooms=tuple(
                replace(each, closed_periods=frozenset(rooms[k]))
                for k, each in enumerate(self.rooms)
            ),
            absences=absences,
        )

    def daily_range(self, curriculum: Curriculum) -> tuple[int, int]:
        return curriculum.daily_lectures or self.daily_lectures or (0, self.timeslots)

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
        rooms = {room.name: index for index, room in enumerate(self.rooms)}
        return rooms | {"": self.no_room} if self.is_department else rooms

    @cached_property
    def teachers(self) -> dict[str, tuple[int, ...]]:
        """Each teacher's courses."""
        courses = defaultdict(list)
        for index, course in enumerate(self.courses):
            for teacher in course.teachers:
                courses[teacher].append(index)
        return {teacher: tuple(taught) for teacher, taught in courses.items()}

    @cached_property
    def course_curricula(self) -> tuple[tuple[str, ...], ...]:
        """The names of each course's curricula, less those that attend it as part of another."""
        names: list[list[str]] = [[] for _ in self.courses]
        attended = {curriculum.name: curriculum.courses for curriculum in self.curricula}
        for curriculum in self.curricula:
            inherited = {course for parent in curriculum.parents for course in attended[parent]}
            for course in curriculum.courses:
                if course not in inherited:
                    names[course].append(curriculum.name)
        return tuple(map(tuple, names))

    @cached_property
    def attendees(self) -> tuple[tuple[str, ...], ...]:
        """The names of each course's teachers and curricula."""
        pairs = zip(self.courses, self.course_curricula, strict=True)
        return tuple((*course.teachers, *curricula) for course, curricula in pairs)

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
    room: str  # "" for none
    day: int
    timeslot: int


@dataclass(frozen=True, repr=False)
class Timetable:
    """Lectures by name, so a timetable outlives changes to its instance."""

    lectures: tuple[Lecture, ...]
    path: str | None = field(default=None, compare=False)
    lines: tuple[int, ...] = field(default=(), compare=False)  # where each lecture was read
    warnings: tuple[str, ...] = field(default=(), compare=False)  # what the reading assumed
    # The department that it was made or read for, whose names a workbook or a page needs.
    department: Instance | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<Timetable: {len(self)} lectures>"

    def __iter__(self) -> Iterator[Lecture]:
        return iter(self.lectures)

    def __len__(self) -> int:
        return len(self.lectures)
