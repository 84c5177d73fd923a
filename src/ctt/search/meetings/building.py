"""Put a task into the engine's arrays."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from ctt.core.task import Task
from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array
from ctt.search.meetings.checks import Check, checks_of
from ctt.search.meetings.numbering import Numbering
from ctt.search.meetings.options import Options
from ctt.search.meetings.problem import (
    ANY_DAY,
    CHECK,
    HARD,
    MEETING,
    MISSING,
    MOVED,
    NOTHING,
    SOFT,
    SPAN,
    Problem,
)
from ctt.search.meetings.rules import ENTRIES, KINDS
from ctt.search.meetings.rules.entry import DAY, ROOM, START, WEEK
from ctt_validator.constraints import Constraint
from ctt_validator.model import NO_SITE
from ctt_validator.rules import STATED_RULES

MISSING_WEIGHT = 64  # of a meeting without a place; a little more for those that matter more
Span = tuple[int, int]


class Built(NamedTuple):
    """A task's arrays, with what Python needs to interpret them."""

    problem: Problem
    tiers: Array  # [check]
    steps: Array  # [listed check]: the least that it costs to break it
    floor: int  # the part of the cost that the checks leave out, since no timetable avoids it
    numbering: Numbering
    options: Options
    sources: list[Check | None]  # [listed check]: what it stands for, unless it is the engine's own
    resource_courses: list[tuple[int, ...]]  # [resource], for those that are not rooms


def build(task: Task) -> Built:
    return _Builder(task).finish()


class _Table:
    """A list of distinct rows, each of which is known by its number."""

    def __init__(self) -> None:
        self.rows: list[Any] = []
        self._numbers: dict[Hashable, int] = {}

    def number(self, row: Any) -> int:
        key = row.tobytes() if isinstance(row, np.ndarray) else row
        if key not in self._numbers:
            self._numbers[key] = len(self.rows)
            self.rows.append(row)
        return self._numbers[key]

    def array(self, width: int) -> Array:
        return np.array(self.rows, np.int64).reshape(len(self.rows), width)


class _Row(NamedTuple):
    """The fields of CHECK, in order."""

    kind: int
    day: int
    resource: int
    members: Span
    limit: int = 0
    upper_limit: int = 0
    closed: int = 0
    when: int = 0
    is_hard: bool = False
    counts_once: bool = False
    reads_rooms: bool = False
    shares_rooms: bool = False
    follows: int = 0
    tells_twins_apart: bool = False
    floor: int = 0
    mean_load: int = 0


class _Builder:
    def __init__(self, task: Task) -> None:
        self._task, self._instance = task, task.instance
        self._numbering = numbering = Numbering(task.instance)
        self._options = Options(task, numbering)
        self._lists: list[int] = []
        self._spans: dict[tuple[int, ...], Span] = {}
        self._resources, self._masks = _Table(), _Table()
        self._start_costs, self._room_costs = _Table(), _Table()
        self._numbers: dict[_Row, int] = {}  # equal checks are merged
        self._weights: list[int] = []
        self._tiers: list[int] = []
        self._steps: list[int] = []
        self._sources: list[Check | None] = []
        self._floor = 0
        self._day_checks: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._own_checks: dict[tuple[str, int], list[int]] = defaultdict(list)
        self._masks.number(frozenset())
        for group in self._clashing_sets():
            self._resources.number(group)
        self._exclusive = len(self._resources.rows)
        for check in checks_of(task, numbering):
            self._add(check)
        self._options.settle()
        for meeting in range(len(numbering)):
            self._add_own(meeting)

    def _clashing_sets(self) -> list[tuple[int, ...]]:
        """The sets of courses that must not overlap, without those that lie within another."""
        alone = ((course,) for course in range(len(self._instance.courses)))
        groups = dict.fromkeys(map(self._taught, (*self._instance.conflict_groups, *alone)))
        sets = [group for group in groups if len(self._numbering.of_courses(group)) > 1]
        holders: dict[int, int] = defaultdict(int)  # a bit set of those that hold each course
        for position, group in enumerate(sets):
            for course in group:
                holders[course] |= 1 << position
        return [
            g for g in sets if reduce(int.__and__, map(holders.__getitem__, g)).bit_count() == 1
        ]

    def _taught(self, courses: Iterable[int]) -> tuple[int, ...]:
        return tuple(course for course in courses if self._numbering.of_course[course])

    def _span(self, numbers: Iterable[int]) -> Span:
        if (key := tuple(numbers)) not in self._spans:
            self._spans[key] = len(self._lists), len(self._lists) + len(key)
            self._lists += key
        return self._spans[key]

    def _add(self, check: Check) -> None:
        entry, constraint, diary = ENTRIES[check.rule], check.constraint, check.case.diary
        tier, weight = (HARD, 1) if constraint.weight is None else (SOFT, constraint.weight)
        if entry.shape in (START, ROOM):
            self._add_preference(check, tier, weight)
            return
        members, resource, closed = check.members, NOWHERE, constraint.breaks
        if diary:
            members = members or self._numbering.of_courses(diary.courses)
            resource, closed = self._resources.number(diary.courses), diary.person.closed_periods
        if not members:
            self._floor += weight * check.floor
            return
        row = _Row(
            KINDS[check.rule],
            ANY_DAY,
            resource,
            self._span(members),
            self._limit(constraint),
            check.upper_limit,
            self._masks.number(closed),
            self._masks.number(constraint.periods),
            tier == HARD,
            constraint.counts_once,
            entry.reads_rooms,
            entry.shares_rooms,
            entry.follows if tier == HARD else 0,
            min(members) < 0,
            check.floor,
            self._mean_load(members, closed) if entry.shape == DAY else 0,
        )
        reads_busy = entry.shape in (DAY, WEEK)
        readers = check.members if reads_busy else members
        days = range(self._instance.days)
        for day in days if entry.is_daily else [ANY_DAY]:
            number = self._list(row._replace(day=day), tier, weight, readers, check)
            if number is not None and reads_busy:
                for each in days if day == ANY_DAY else [day]:
                    self._day_checks[resource, each].append(number)

    def _mean_load(self, members: Iterable[int], closed: frozenset[int]) -> int:
        open_periods = set(range(self._instance.periods)) - closed
        days = {period // self._instance.timeslots for period in open_periods}
        return sum(self._numbering.durations[each] for each in members) // max(1, len(days))

    def _limit(self, constraint: Constraint) -> int:
        """The check's limit. For a rule that names rooms, it is a row that marks those rooms.

        The row is kept in the table of room costs.
        """
        if (rule := STATED_RULES.get(constraint.rule)) and rule.limit == "room name":
            is_named = np.isin(np.arange(self._instance.no_room + 1), list(constraint.rooms))
            return self._room_costs.number(is_named.astype(np.int64))
        return constraint.limit

    def _add_preference(self, check: Check, tier: int, weight: int) -> None:
        """Add a rule about the start or the room of one meeting.

        Most go into the meeting's options. Twins share their options, so a rule that tells twins
        apart needs a check of its own.
        """
        if check.members[0] >= 0:
            self._options.absorb(check)
            return
        is_start = ENTRIES[check.rule].shape == START
        table, name = (self._start_costs, "start") if is_start else (self._room_costs, "room")
        row = self._own_row(
            f"{name} cost", check.members[0], table.number(self._options.counts(check))
        )
        self._list(row._replace(is_hard=tier == HARD), tier, weight, check.members, check)

    def _own_row(self, name: str, meeting: int, limit: int = 0, floor: int = 0) -> _Row:
        row = _Row(KINDS[name], ANY_DAY, NOWHERE, self._span([meeting]), limit)
        return row._replace(reads_rooms=ENTRIES[name].reads_rooms, floor=floor)

    def _add_own(self, meeting: int) -> None:
        """Add the checks that no constraint states: a meeting's costs, its move and its absence."""
        options = self._options

        def add(name: str, tier: int, weight: int = 1, limit: int = 0, floor: int = 0) -> None:
            self._list(self._own_row(name, meeting, limit, floor), tier, weight, [meeting], None)

        for name, table, costs, is_open in (
            ("start cost", self._start_costs, options.start_costs, options.can_start),
            ("room cost", self._room_costs, options.room_costs, options.can_use),
        ):
            own = costs[meeting, is_open[meeting]]
            if len(own) and own.min() < own.max():
                add(name, SOFT, limit=table.number(costs[meeting]), floor=int(own.min()))
                self._steps[-1] = int(own[own > own.min()].min() - own.min())
            elif len(own):
                self._floor += int(own.min())
        if (wishes := options.room_wishes[options.can_use[meeting]]).any():
            add("room wishes", SOFT)
            self._steps[-1] = int(wishes[wishes > 0].min())
        if self._task.counts_moves:
            add("moved", MOVED)
        add("missing", MISSING, MISSING_WEIGHT + self._importance(meeting))

    def _importance(self, meeting: int) -> int:
        """The extra weight of leaving this meeting out.

        It is least for a short meeting whose course has others, and a working day to spare.
        """
        course = self._instance.courses[self._numbering.courses[meeting]]
        weighs_days = self._task.formulation.weight("MinWorkingDays") > 0
        loses_a_day = weighs_days and len(course.meetings) <= course.min_days
        is_only = len(course.meetings) == 1
        return 4 * loses_a_day + 4 * is_only + min(self._numbering.durations[meeting], 4)

    def _list(
        self, row: _Row, tier: int, weight: int, readers: Iterable[int], source: Check | None
    ) -> int | None:
        """Add a check and return its number, or merge it with an equal one and return None.

        `readers` are the meetings whose moves can change its count.
        """
        self._floor += weight * row.floor
        if row in self._numbers:
            self._weights[self._numbers[row]] += weight if tier == SOFT else 0
            return None
        number = self._numbers[row] = len(self._numbers)
        self._weights.append(weight)
        self._steps.append(weight)
        self._tiers.append(tier)
        self._sources.append(source)
        for meeting in set(self._numbering.possible_members(readers)):
            stage = "room_checks" if row.reads_rooms else "time_checks"
            self._own_checks[stage, meeting].append(number)
            if row.follows:
                self._own_checks["ties", meeting].append(number)
        return number

    def _meetings(self) -> Array:
        numbering, options, resources = self._numbering, self._options, defaultdict(list)
        for resource, courses in enumerate(self._resources.rows):
            for course in courses:
                resources[course].append(resource)
        kinds = list(self._instance.weeks.values())
        meetings = np.zeros(len(numbering), MEETING)
        for meeting, course in enumerate(numbering.courses):
            twins, siblings = numbering.twins[meeting], numbering.of_course[course]
            costs = options.room_costs[meeting, options.can_use[meeting]]
            meetings[meeting] = (
                course,
                numbering.durations[meeting],
                meeting in options.pins,
                (twins.start, twins.stop),
                (siblings.start, siblings.stop),
                self._room_costs.number(options.room_costs[meeting]),
                costs.min() if len(costs) else 0,
                self._span(resources[course]),
                self._span(kind for kind, courses in enumerate(kinds) if course in courses),
                self._span(np.flatnonzero(options.can_start[meeting]).tolist()),
                self._span(options.old_starts(meeting) if self._task.counts_moves else ()),
                self._span(np.flatnonzero(options.can_use[meeting]).tolist()),
                *(
                    self._span(self._own_checks[name, meeting])
                    for name in ("time_checks", "room_checks", "ties")
                ),
            )
        return meetings

    def _by_day(self, flags: Array) -> Array:
        """Turn rows with a flag for each period into rows with a bit set for each day."""
        days, timeslots = self._instance.days, self._instance.timeslots
        return flags.reshape(len(flags), days, timeslots) @ (1 << np.arange(timeslots, dtype="i8"))

    def _mask_flags(self, sets: Sequence[frozenset[int] | None]) -> Array:
        periods = np.arange(self._instance.periods)
        return np.array([np.isin(periods, periods if s is None else list(s)) for s in sets])

    def finish(self) -> Built:
        instance, options, meetings = self._instance, self._options, self._meetings()
        people, kinds = len(self._resources.rows), len(instance.weeks)
        is_exclusive = np.ones(people + kinds * len(instance.rooms), bool)
        is_exclusive[self._exclusive : people] = False
        day_checks = np.zeros((len(is_exclusive), instance.days), SPAN)
        for key, checks in self._day_checks.items():
            day_checks[key] = self._span(checks)
        clashes = np.repeat(is_exclusive, instance.periods)
        sites = [room.site for room in instance.rooms]
        problem = Problem(
            timeslots=instance.timeslots,
            long_pauses=sum(1 << timeslot for timeslot in instance.week.long_pauses),
            no_room=instance.no_room,
            first_room_resource=people,
            kinds_of_week=kinds,
            day=np.arange(instance.periods, dtype=np.int32) // instance.timeslots,
            meetings=meetings,
            checks=np.array(list(map(tuple, self._numbers)), CHECK),
            weights=np.concatenate([self._weights, clashes]).astype(np.int64),
            lists=np.array(self._lists, np.int32),
            day_checks=day_checks,
            is_exclusive=is_exclusive,
            open_starts=self._by_day(options.can_start),
            masks=self._by_day(self._mask_flags(self._masks.rows)),
            start_costs=self._start_costs.array(instance.periods),
            room_costs=self._room_costs.array(instance.no_room + 1),
            room_wishes=np.pad(np.cumsum(options.room_wishes, axis=1), ((0, 0), (1, 0))),
            room_closed=self._by_day(options.is_room_closed),
            sites=np.array([*sites, NO_SITE], np.int64) - NO_SITE,
            old_rooms=options.old_rooms,
        )
        tiers = np.concatenate([self._tiers, np.where(clashes, HARD, NOTHING)]).astype(np.int32)
        return Built(
            problem,
            tiers,
            np.array(self._steps),
            self._floor,
            self._numbering,
            options,
            self._sources,
            self._resources.rows,
        )
