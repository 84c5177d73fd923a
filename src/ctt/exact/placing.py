"""The hard rules, rooms included, as a CP-SAT model of some of the courses.

Leaving courses out, or rooms coarse, only adds solutions. So what the model proves holds for the
task, and its solution is a timetable if all courses are in it and each meeting finds a room.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from ctt.core.seating import seating_of
from ctt.core.task import Placement, Task, starts_of
from ctt.exact.cpsat import any_of, starts_in
from ctt_validator.meetings import Meeting

_MOST_ROOM_CHOICES = 60_000


class _Option(NamedTuple):
    meeting: Meeting  # its room is the first of `rooms`
    rooms: tuple[int, ...]  # any of them will do
    is_named: bool  # the start or the pins have it in this very room
    literal: IntVar


class Placing:
    """The `free` courses meet anywhere. The `held` ones stay where the start has them, or vanish.

    With `optional`, free meetings may be left out too. Rooms are told apart only as far as
    that takes fewer than `choices` variables.
    """

    def __init__(
        self,
        task: Task,
        free: Iterable[int],
        held: Iterable[int] = (),
        optional: bool = False,
        choices: float = _MOST_ROOM_CHOICES,
    ) -> None:
        self.model = CpModel()
        self._instance = task.instance
        self._seating = seating_of(task.instance, task.formulation)
        self._pins = set(filter(task.holds_room, task.pins))
        self._pinned_times = [pin for pin in task.pins if pin not in self._pins]
        self._start = set(task.start or ()) if task.moves else set()
        self._options: dict[int, list[_Option]] = {}
        self._meets: dict[int, dict[int, list[IntVar]]] = {}  # [course][period]
        free, named = list(free), defaultdict(list)
        for placement in sorted(self._pins | self._start):
            named[placement[0]].append(placement)
        self._kinds = self._kinds_of_rooms(free, bool(named), min(choices, _MOST_ROOM_CHOICES))
        for course in free:
            self._add_course(course, named[course], is_free=True, is_optional=optional)
        for course in held:
            self._add_course(course, named[course], is_free=False, is_optional=True)
        for course, period, _ in self._pinned_times:
            if course in free:
                self.model.add_bool_or(self._meets[course][period])
        self._add_conflicts()
        for courses in task.instance.by_week(tuple(self._options)):
            self._add_rooms(courses)

    def missing(self, courses: Iterable[int]) -> LinearExpr:
        """How many of their meetings have no place."""
        wanted, literals = 0, []
        for course in courses:
            wanted += len(self._instance.courses[course].meetings)
            literals += [option.literal for option in self._options[course]]
        return wanted - LinearExpr.sum(literals)

    @property
    def stays(self) -> list[IntVar]:
        """A literal for each place in the start that a meeting could keep."""
        return [each.literal for each in self._all_options() if self._is_stay(each)]

    def short_of_meetings(self, solver: CpSolver) -> list[int]:
        """The courses that lack a meeting in the solution."""
        return [
            course
            for course, options in self._options.items()
            if sum(solver.value(each.literal) for each in options)
            < len(self._instance.courses[course].meetings)
        ]

    def solution(self, solver: CpSolver) -> list[Meeting]:
        """Less the meetings that find no room, where the model's rooms are coarse."""
        chosen = [option for option in self._all_options() if solver.value(option.literal)]
        taken = {(p, r) for r, room in enumerate(self._instance.rooms) for p in room.closed_periods}
        meetings = []
        for meeting, rooms, _, _ in sorted(
            chosen, key=lambda o: (not o.is_named, o.meeting.period)
        ):
            if meeting.room != self._instance.no_room:
                suitable = (r for r in rooms if not self._seating.forbidden[meeting.course, r])
                vacant = [r for r in suitable if all((p, r) not in taken for p in meeting.periods)]
                if not vacant:
                    continue
                best = np.lexsort(
                    (self._seating.seats[vacant], self._seating.penalty[meeting.course, vacant])
                )[0]
                meeting = meeting._replace(room=vacant[best])
                taken.update((period, meeting.room) for period in meeting.periods)
            meetings.append(meeting)
        return meetings

    def _all_options(self) -> Iterator[_Option]:
        return (option for options in self._options.values() for option in options)

    def _is_stay(self, option: _Option) -> bool:
        return option.is_named and self._start.issuperset(option.meeting.lectures)

    def _kinds_of_rooms(
        self, free: list[int], has_named: bool, choices: float
    ) -> list[tuple[int, ...]]:
        """Sets of rooms that are counted together: as fine as is needed, and affordable.

        Rooms that suit the same courses at the same times are alike, unless a long meeting must
        find one between meetings whose rooms are named.
        """
        instance, allowed = self._instance, ~self._seating.forbidden[free]
        rooms = range(len(instance.rooms))
        alike = defaultdict(list)
        for room in rooms:
            alike[allowed[:, room].tobytes(), instance.rooms[room].closed_periods].append(room)
        candidates = [[tuple(kind) for kind in alike.values()]]
        if has_named and any(max(instance.courses[c].durations, default=1) > 1 for c in free):
            candidates.insert(0, [(room,) for room in rooms])
        starts = np.array([starts_in(instance, [course]) for course in free])
        for kinds in candidates:
            if allowed[:, [kind[0] for kind in kinds]].sum(axis=1) @ starts <= choices:
                return kinds
        return [tuple(rooms)]

    def _add_course(
        self, course: int, named: list[Placement], is_free: bool, is_optional: bool
    ) -> None:
        self._options[course], self._meets[course] = [], defaultdict(list)
        for duration, count in Counter(self._instance.courses[course].meetings).items():
            starts = []
            among = None if is_free else [period for _, period, _ in named]
            for start in starts_of(self._instance, course, duration, among):
                if options := self._options_at(Meeting(course, start, 0, duration), named, is_free):
                    self._options[course] += options
                    starts.append(any_of(self.model, [option.literal for option in options]))
                    for period in range(start, start + duration):
                        self._meets[course][period].append(starts[-1])
            self.model.add_linear_constraint(
                LinearExpr.sum(starts), 0 if is_optional else count, count
            )
        for pin in self._pins.intersection(named):
            holders = (o for o in self._options[course] if o.is_named and pin in o.meeting.lectures)
            self.model.add_bool_or([option.literal for option in holders])

    def _options_at(self, meeting: Meeting, named: list[Placement], is_free: bool) -> list[_Option]:
        instance, forbidden = self._instance, self._seating.forbidden[meeting.course]

        def suits(room: int) -> bool:
            if room == instance.no_room:
                return not instance.courses[meeting.course].needs_room
            return not forbidden[room] and instance.rooms[room].closed_periods.isdisjoint(
                meeting.periods
            )

        choices: list[tuple[tuple[int, ...], bool]] = []
        for room in (room for _, period, room in named if period == meeting.period):
            if suits(room) and set(named).issuperset(meeting._replace(room=room).lectures):
                choices.append(((room,), True))
        if is_free:
            choices += [
                (kind, False)
                for kind in (*self._kinds, (instance.no_room,))
                if any(map(suits, kind))
            ]
        return [
            _Option(meeting._replace(room=rooms[0]), rooms, is_named, self.model.new_bool_var(""))
            for rooms, is_named in choices
        ]

    def _add_conflicts(self) -> None:
        groups = (
            tuple(c for c in group if c in self._meets) for group in self._instance.conflict_groups
        )
        stated = set()
        for group in dict.fromkeys([*groups, *((course,) for course in self._meets)]):
            by_period: dict[int, list[IntVar]] = defaultdict(list)
            for course in group:
                for period, literals in self._meets[course].items():
                    by_period[period] += literals
            for literals in by_period.values():
                if (
                    len(literals) > 1
                    and (key := tuple(each.index for each in literals)) not in stated
                ):
                    stated.add(key)
                    self.model.add_at_most_one(literals)

    def _add_rooms(self, courses: Iterable[int]) -> None:
        """For the courses of one kind of week."""
        kind_of = {room: kind for kind in self._kinds for room in kind}
        users = defaultdict(list)
        for meeting, _, is_named, literal in (o for c in courses for o in self._options[c]):
            if kind := kind_of.get(meeting.room):
                for rooms in {kind, (meeting.room,) if is_named else kind}:
                    for period in meeting.periods:
                        users[period, rooms].append(literal)
        for (period, rooms), literals in users.items():
            size = sum(period not in self._instance.rooms[room].closed_periods for room in rooms)
            if len(literals) > size:
                self.model.add(LinearExpr.sum(literals) <= size)
