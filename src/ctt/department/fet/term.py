"""What a FET file lists before its constraints: the week, people, rooms and activities."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ctt.department.fet.elements import Element
from ctt_validator.errors import InputError, printable, quoted, unknown
from ctt_validator.files import normalise
from ctt_validator.limits import ENOUGH_SEATS, LARGEST_NUMBER, LIMITS, NAME_LENGTH, check_limit

_LEVELS = ("Year", "Group", "Subgroup")
_MOST_DAYS_OR_HOURS = LIMITS["timeslots a day"]  # a "week" of examinations may last for months
_MOST_ATTENDANCES = 5_000_000  # of a set of students at an activity


def tidy(name: str) -> str:
    """A name as ctt shows it. Real files hold teachers with an empty name."""
    return printable(" ".join(normalise(name).split()))[:NAME_LENGTH] or "(no name)"


class Register:
    """The names of one kind, as FET spells them and as ctt does."""

    def __init__(self, kind: str, names: Iterable[Element] = ()) -> None:
        self.kind = kind
        self.positions: dict[str, int] = {}  # by FET's spelling
        self.names: list[str] = []  # these differ in more than letter case and spacing
        self._uses: dict[str, int] = {}
        for name in names:
            self.add(name)

    def __len__(self) -> int:
        return len(self.names)

    def add(self, name: Element) -> int:
        if name.text in self.positions:
            raise name.fault(f"{self.kind} {quoted(name.text)} is listed twice")
        shown = tidy(name.text)
        while (key := shown.casefold()) in self._uses:
            self._uses[key] += 1
            shown = f"{shown} ({self._uses[key]})"
        self._uses[key] = 1
        self.positions[name.text] = len(self.names)
        self.names.append(shown)
        return len(self.names) - 1

    def position(self, name: Element) -> int:
        if name.text not in self.positions:
            raise name.fault(unknown(self.kind, name.text, self.positions))
        return self.positions[name.text]


@dataclass(frozen=True)
class Activity:
    """Its subject, teachers, students and tags are positions in the term's registers."""

    id: int
    component: int  # its place among the parts of a split activity, from 1
    subject: int
    teachers: tuple[int, ...]
    students: tuple[int, ...]
    tags: tuple[int, ...]
    duration: int
    size: int
    line: int


class StudentSets(Register):
    """Years, groups and subgroups. One may stand under several parents."""

    def __init__(self, years: list[Element]) -> None:
        super().__init__("students set")
        self.sizes: list[int] = []
        self.parents: list[dict[int, None]] = []  # as ordered sets
        self._levels: list[int] = []
        for year in years:
            self._read(year, 0, None)

    def _read(self, entry: Element, level: int, parent: int | None) -> None:
        name = entry.one("Name")
        position = self.positions.get(name.text)
        if position is None or level == 0 or self._levels[position] != level:
            position = self.add(name)
            size = entry.find("Number_of_Students")
            self.sizes.append(size.number(most=LARGEST_NUMBER) if size else 0)
            self.parents.append({})
            self._levels.append(level)
            _check_limit("curricula", len(self), entry)
        if parent is not None:
            self.parents[position][parent] = None
        if level + 1 < len(_LEVELS):
            for part in entry.all(_LEVELS[level + 1]):
                self._read(part, level + 1, position)

    def with_ancestors(self, position: int) -> set[int]:
        parents = self.parents[position]
        return {position, *parents, *(year for group in parents for year in self.parents[group])}

    @cached_property
    def subgroups(self) -> list[list[int]]:
        """For each set, the undivided sets that it stands for."""
        divided = {parent for parents in self.parents for parent in parents}
        subgroups: list[list[int]] = [[] for _ in self.names]
        for position in range(len(self)):
            if position not in divided:
                for above in self.with_ancestors(position):
                    subgroups[above].append(position)
        return subgroups


class Term:
    """Each active activity is known by its position in `activities`, which is also its course's."""

    def __init__(self, root: Element) -> None:
        self.days = Register("day", _week_names(root, "Days_List", "Day"))
        self.hours = Register("hour", _week_names(root, "Hours_List", "Hour"))
        self.subjects = _register(root, "subject", "Subjects_List", "Subject")
        self.tags = _register(root, "activity tag", "Activity_Tags_List", "Activity_Tag")
        self.teachers = _register(root, "teacher", "Teachers_List", "Teacher")
        self.students = StudentSets(entries(root, "Students_List", "Year"))
        self.buildings = _register(root, "building", "Buildings_List", "Building")
        self._read_rooms(entries(root, "Rooms_List", "Room"))
        self._read_activities(root)

    def _read_rooms(self, rooms: list[Element]) -> None:
        self.rooms = Register("room")
        self.seats: list[int] = []
        self.building_of: list[int | None] = []
        self.virtual_rooms: dict[str, Element] = {}
        for room in rooms:
            if room.flag("Virtual", False):
                self.virtual_rooms[room.text_of("Name")] = room
                continue
            self.rooms.add(room.one("Name"))
            _check_limit("rooms", len(self.rooms), room)
            seats, building = room.find("Capacity"), room.find("Building")
            self.seats.append(min(seats.number(), ENOUGH_SEATS) if seats else ENOUGH_SEATS)
            has_building = building is not None and building.text
            self.building_of.append(
                self.buildings.position(room.one("Building")) if has_building else None
            )

    def _read_activities(self, root: Element) -> None:
        self.activities: list[Activity] = []
        self.positions: dict[int, int | None] = {}  # by Id; None if it is not active
        lectures = 0
        for entry in entries(root, "Activities_List", "Activity"):
            if (id_ := entry.one("Id").number()) in self.positions:
                raise entry.fault(f"two activities have the Id {id_}")
            self.positions[id_] = None
            if entry.flag("Active", True):
                self.positions[id_] = len(self.activities)
                self.activities.append(self._activity(entry, id_))
                lectures += self.activities[-1].duration
                _check_limit("courses", len(self.activities), entry)
                _check_limit("lectures", lectures, entry)
        if not self.activities:
            raise root.fault("the file has no active activity")
        subgroups = self.students.subgroups
        attendances = sum(len(subgroups[k]) for each in self.activities for k in each.students)
        if attendances > _MOST_ATTENDANCES:
            cause = f"subgroups attend {attendances:,} activities in all"
            raise root.fault(f"{cause}, over the limit of {_MOST_ATTENDANCES:,}")

    def _activity(self, entry: Element, id_: int) -> Activity:
        def named(tag: str, register: Register) -> tuple[int, ...]:
            names = (name for name in entry.all(tag) if name.text or "" in register.positions)
            return tuple(dict.fromkeys(map(register.position, names)))

        students = named("Students", self.students)
        size, group = entry.find("Number_of_Students"), entry.find("Activity_Group_Id")
        first_id = (group.number() if group else 0) or id_
        return Activity(
            id=id_,
            component=id_ - first_id + 1,
            subject=self.subjects.position(entry.one("Subject")),
            teachers=named("Teacher", self.teachers),
            students=students,
            tags=named("Activity_Tag", self.tags),
            duration=entry.one("Duration").number(least=1, most=len(self.hours)),
            size=size.number() if size else sum(self.students.sizes[each] for each in students),
            line=entry.line,
        )

    @cached_property
    def taught(self) -> list[list[int]]:
        """The activities of each teacher."""
        taught: list[list[int]] = [[] for _ in self.teachers.names]
        for position, activity in enumerate(self.activities):
            for teacher in activity.teachers:
                taught[teacher].append(position)
        return taught

    @cached_property
    def attended(self) -> list[list[int]]:
        """The activities of each set of students, with those of the sets above it."""
        own = defaultdict(list)
        for position, activity in enumerate(self.activities):
            for students in activity.students:
                own[students].append(position)
        return [
            sorted({each for above in self.students.with_ancestors(k) for each in own[above]})
            for k in range(len(self.students))
        ]

    def concerning(self, students: int) -> set[int]:
        """The activities that any student of the set attends."""
        return set().union(*(self.attended[each] for each in self.students.subgroups[students]))

    def periods(self, days: Iterable[int], hours: Iterable[int]) -> frozenset[int]:
        hours = list(hours)
        return frozenset(day * len(self.hours) + hour for day in days for hour in hours)


def entries(root: Element, list_tag: str, tag: str) -> list[Element]:
    return [entry for entry in root.within(list_tag) if entry.tag == tag]


def _register(root: Element, kind: str, list_tag: str, tag: str) -> Register:
    return Register(kind, (entry.one("Name") for entry in entries(root, list_tag, tag)))


def _week_names(root: Element, list_tag: str, tag: str) -> list[Element]:
    """The names of the days or hours. Early versions list them without an element for each."""
    listing = root.one(list_tag)
    names = listing.all("Name") + [entry.one("Name") for entry in listing.all(tag)]
    if not names:
        raise listing.fault(f"<{list_tag}> is empty")
    if len(names) > _MOST_DAYS_OR_HOURS:
        cause = f"{len(names):,} {tag.lower()}s exceed the limit of {_MOST_DAYS_OR_HOURS}"
        raise listing.fault(cause)
    return names


def _check_limit(what: str, count: int, place: Element) -> None:
    try:
        check_limit(what, count)
    except InputError as error:
        raise place.fault(error.cause) from None
