"""Instances and timetables. Days, timeslots and periods are counted from 0.

A department is an instance with more to say: the defaults of its fields give the public ones.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ctt_validator.attendance import exclusive_sets, kinds_of_week
from ctt_validator.caching import PickledAsSnapshot
from ctt_validator.constraints import Constraint, MeetingId
from ctt_validator.week import WeekNames, Weeks

NO_SITE = -1  # of a room that is near to all others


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
    is_room_optional: bool = False  # it needs no room, but may have one

    @property
    def teachers(self) -> tuple[str, ...]:
        return (self.teacher, *self.other_teachers) if self.teacher else ()

    @property
    def may_have_room(self) -> bool:
        return self.needs_room or self.is_room_optional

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
    scale: int = 1  # a weight of this much makes a cost of 1

    def in_costs(self, weighted: int) -> float:
        """A sum of weights as a cost, which is a whole number unless there is a scale."""
        return weighted if self.scale == 1 else weighted / self.scale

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
    constraints: tuple[Constraint, ...] = ()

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
        """A copy with these absences, and with the closed periods of courses and rooms to match."""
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

    def can_hold(self, period: int, duration: int) -> bool:
        """Whether a meeting that starts then lies within one day, and spans no long pause."""
        timeslot = period % self.timeslots
        fits_the_day = timeslot + duration <= self.timeslots
        return fits_the_day and not self.week.spans_pause(timeslot, duration)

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
        """Each course's curricula by name, less those that attend only as part of another."""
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
    def teacher_records(self) -> dict[str, Teacher]:
        """A record for each teacher who has a course, whether or not `staff` lists them."""
        listed = {teacher.name: teacher for teacher in self.staff}
        return {name: listed.get(name) or Teacher(name) for name in self.teachers}

    def courses_of(self, person: Teacher | Curriculum) -> tuple[int, ...]:
        return self.teachers.get(person.name, ()) if isinstance(person, Teacher) else person.courses

    def meetings_of(self, course: int) -> tuple[MeetingId, ...]:
        return tuple(MeetingId(course, k) for k in range(len(self.courses[course].meetings)))

    @cached_property
    def undivided(self) -> tuple[Curriculum, ...]:
        """The curricula that have no parts. Only they have a student's whole week."""
        parents = {parent for curriculum in self.curricula for parent in curriculum.parents}
        return tuple(each for each in self.curricula if each.name not in parents)

    def parts_of(self, names: Iterable[str]) -> list[Curriculum]:
        """The undivided curricula that these stand for."""
        positions = {position for name in names for position in self._parts.get(name, ())}
        return [self.undivided[position] for position in sorted(positions)]

    @cached_property
    def _parts(self) -> dict[str, set[int]]:
        parents = {curriculum.name: curriculum.parents for curriculum in self.curricula}
        parts: dict[str, set[int]] = {name: set() for name in parents}
        for position, curriculum in enumerate(self.undivided):
            above = [curriculum.name]
            while above:
                if position not in parts[name := above.pop()]:
                    parts[name].add(position)
                    above += parents[name]
        return parts

    @cached_property
    def weeks(self) -> dict[int, frozenset[int]]:
        """The first week of each kind that the term has, with the courses that meet in it."""
        return kinds_of_week(self.courses)

    def by_week(self, courses: tuple[int, ...]) -> dict[tuple[int, ...], int]:
        """Each distinct set of these courses that meets in some week, with the first such week."""
        sets: dict[tuple[int, ...], int] = {}
        for week, meeting in self.weeks.items():
            if own := tuple(
                sorted(c for c in courses if c in meeting and self.courses[c].lectures)
            ):
                sets.setdefault(own, week)
        return sets

    def exclusive_sets(self, person: Teacher | Curriculum) -> Iterator[tuple[int, ...]]:
        """The sets of courses that cannot meet at once, because this person attends them."""
        for courses in self.by_week(self.courses_of(person)):
            if isinstance(person, Teacher):
                yield courses
            else:
                yield from exclusive_sets(self.courses, courses)

    @cached_property
    def conflict_groups(self) -> tuple[tuple[int, ...], ...]:
        """The distinct sets of courses that share a curriculum or a teacher, and a week."""
        people: list[Teacher | Curriculum] = [*self.undivided, *self.teacher_records.values()]
        groups = (group for person in people for group in self.exclusive_sets(person))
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
    # The first lecture of each meeting, where known: three in a row may be 2+1 or 1+2.
    starts: frozenset[Lecture] = field(default=frozenset(), compare=False)

    def __repr__(self) -> str:
        return f"<Timetable: {len(self)} lectures>"

    def __iter__(self) -> Iterator[Lecture]:
        return iter(self.lectures)

    def __len__(self) -> int:
        return len(self.lectures)
