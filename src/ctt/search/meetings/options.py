"""Where each meeting may start and which rooms it may use, and what those cost."""

from collections.abc import Container

import numpy as np

from ctt.core.seating import membership, seating_of, wishes_of
from ctt.core.task import Task
from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array
from ctt.search.meetings.checks import Check
from ctt.search.meetings.numbering import Numbering
from ctt.search.meetings.problem import UNSUITABLE
from ctt.search.meetings.rules import ENTRIES
from ctt.search.meetings.rules.entry import START
from ctt_validator.meetings import Meeting


class Options:
    """The tables have one more room than the instance, which stands for having no room."""

    def __init__(self, task: Task, numbering: Numbering) -> None:
        self._task, self._numbering = task, numbering
        instance, formulation = task.instance, task.formulation
        courses, durations = np.array(numbering.courses, int), np.array(numbering.durations, int)
        closed = membership([each.closed_periods for each in instance.courses], instance.periods)
        rooms_closed = [*(room.closed_periods for room in instance.rooms), frozenset()]
        self.is_room_closed = membership(rooms_closed, instance.periods)
        wishes, room_wishes = wishes_of(instance, formulation)
        self.room_wishes = np.ascontiguousarray(room_wishes.T)  # [room, period]
        if "Wishes" in formulation.hard:
            closed |= wishes > 0
            self.is_room_closed |= self.room_wishes > 0
            wishes[:], self.room_wishes[:] = 0, 0
        self.can_start = _over_meetings(closed[courses], durations) == 0  # [meeting, period]
        for duration in set(numbering.durations):
            fits = [instance.can_hold(period, duration) for period in range(instance.periods)]
            self.can_start[durations == duration] &= np.array(fits, bool)
        self.start_costs = _over_meetings(wishes[courses], durations)
        seating = seating_of(instance, formulation)
        needs_room = np.array([course.needs_room for course in instance.courses], bool)
        self.can_use = ~np.column_stack([seating.forbidden, needs_room])[courses]  # [meeting, room]
        penalty = np.pad(seating.penalty.astype(np.int64), ((0, 0), (0, 1)))
        self.room_costs = penalty[courses] * durations[:, None]
        self.old_rooms = np.full(closed.shape, NOWHERE, np.int16)
        for course, period, room in task.start or ():
            self.old_rooms[course, period] = room
        self.pins: dict[int, Meeting] = {}

    def counts(self, check: Check) -> Array:
        """What a rule about one meeting counts, for each start or for each room."""
        instance, entry = self._task.instance, ENTRIES[check.rule]
        meeting = max(check.members[0], ~check.members[0])
        if entry.shape == START:
            duration = self._numbering.durations[meeting]
            counts = entry.count(check.constraint, instance.periods, duration)
        else:
            course = instance.courses[self._numbering.courses[meeting]]
            counts = entry.count(check.constraint, course, instance.no_room + 1)
        return np.asarray(counts > 0 if check.constraint.counts_once else counts, np.int64)

    def absorb(self, check: Check) -> None:
        """Put a rule about one meeting into the tables, as a ban or as a cost."""
        is_start, meeting = ENTRIES[check.rule].shape == START, check.members[0]
        if (weight := check.constraint.weight) is None:
            (self.can_start if is_start else self.can_use)[meeting] &= self.counts(check) == 0
        else:
            costs = self.start_costs if is_start else self.room_costs
            costs[meeting] += weight * self.counts(check)

    def settle(self) -> None:
        """Apply the pins and drop useless options. Call it once all rules have been absorbed."""
        instance, numbering = self._task.instance, self._numbering
        for pin in self._task.pinned:
            self._pin(pin)
        for meeting, course in enumerate(numbering.courses):
            rooms, costs = self.can_use[meeting], self.room_costs[meeting]
            if instance.courses[course].is_room_optional and rooms[instance.no_room]:
                is_old = np.isin(np.arange(len(rooms)), self.old_rooms[course])
                rooms[:-1] &= ((costs < costs[instance.no_room]) | is_old)[:-1]
            if (closed := self.is_room_closed[rooms]).any(axis=1).all():  # or it has no room
                lasting = np.full(len(closed), numbering.durations[meeting])
                self.can_start[meeting] &= (_over_meetings(closed, lasting) == 0).any(axis=0)
        self.room_costs[~self.can_use] = UNSUITABLE

    def _pin(self, pin: Meeting) -> None:
        """Leave the pinned meeting no other option. A pin without a room fixes only the time."""
        meeting = first_untaken(self._numbering, pin, self.pins)
        assert meeting is not None, "the validator has found no lecture too many among the pins"
        self.pins[meeting] = pin
        self.can_start[meeting] &= np.arange(self.can_start.shape[1]) == pin.period
        if pin.room != self._task.instance.no_room:
            self.can_use[meeting] &= np.arange(self.can_use.shape[1]) == pin.room

    def old_starts(self, meeting: int) -> list[int]:
        """The open starts at which the meeting would not have moved."""
        old = self.old_rooms[self._numbering.courses[meeting]]
        duration = self._numbering.durations[meeting]
        return [
            start
            for start in np.flatnonzero((old != NOWHERE) & self.can_start[meeting]).tolist()
            if (old[start : start + duration] == old[start]).all()
        ]


def first_untaken(numbering: Numbering, given: Meeting, taken: Container[int]) -> int | None:
    """The number of the first meeting that has this course and length, and is not taken."""
    own = numbering.of_course[given.course]
    return next(
        (k for k in own if numbering.durations[k] == given.duration and k not in taken), None
    )


def _over_meetings(by_period: Array, durations: Array) -> Array:
    """For each row and each start, the sum over the periods of a meeting of the row's duration."""
    periods = by_period.shape[1]
    sums = np.pad(np.cumsum(by_period, axis=1, dtype=np.int64), ((0, 0), (1, 0)))
    ends = np.minimum(np.arange(periods) + durations[:, None], periods)
    return np.take_along_axis(sums, ends, axis=1) - sums[:, :-1]
