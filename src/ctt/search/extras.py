"""What a department, or a price on moved meetings, adds to a problem.

A plain problem has None instead. numba drops the branches of `if extras is None` that a type rules
out, so each kernel is compiled twice from one source, and the plain case pays nothing.

A meeting's lectures are consecutive, and the first stands for it. A course without a room meets
in a last, imaginary one, which is never full and on no site.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ctt.core.attendees import Attendee, DayRules
from ctt.core.seating import Seating, membership, wishes_of
from ctt.core.task import Task
from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array, inline

# Positions in `Extras.tariff`: what the search charges for a moved meeting; what the record counts
# for one, and for a unit of cost; and the most that the user allows.
TOLL, PRICE, SCALE, MOST_MOVES = range(4)
UNLIMITED = 2**30


class Extras(NamedTuple):
    meetings: Array  # the first lecture of each
    duration: Array  # [lecture]: of its meeting
    first: Array  # [lecture]: the first of its meeting
    open_timeslots: Array  # [course, day]: a bit set
    day_rules: Array  # [attendee]: records with the fields of DayRules, copies included
    breaks: Array  # [attendee, day]: the bit set of timeslots that are no gap
    wishes: Array  # [course, period]: the cost of a lecture then
    room_wishes: Array  # [period, room]
    is_room_closed: Array  # [period, room]
    first_choice: Array  # the rooms that each course may use, as a ragged array
    choices: Array
    least_penalty: Array  # [course]: of those rooms
    no_room: int
    home: Array  # [course, period]: its room in the start, or NOWHERE
    tariff: Array


def build_extras(task: Task, attendees: Counter[Attendee], seating: Seating) -> Extras:
    """`seating` includes the imaginary room."""
    instance = task.instance

    def by_day(flags: Array) -> Array:
        days = flags.reshape(len(flags), instance.days, instance.timeslots)
        return days @ (1 << np.arange(instance.timeslots, dtype=np.int64))

    durations = np.array([d for course in instance.courses for d in course.meetings], np.int32)
    meetings = (np.cumsum(durations) - durations).astype(np.int32)
    closed = membership([course.closed_periods for course in instance.courses], instance.periods)
    rooms_closed = [*(room.closed_periods for room in instance.rooms), frozenset()]
    wishes, room_wishes = wishes_of(instance, task.formulation)
    home = np.full(closed.shape, NOWHERE, np.int16)
    for course, period, room in task.start or ():
        home[course, period] = room
    allowed = ~seating.forbidden
    return Extras(
        meetings=meetings,
        duration=np.repeat(durations, durations),
        first=np.repeat(meetings, durations),
        open_timeslots=by_day(~closed),
        day_rules=np.array(
            [tuple(_times(each.rules, copies)) for each, copies in attendees.items()],
            [(name, np.int64) for name in DayRules._fields],
        ),
        breaks=by_day(membership([each.breaks for each in attendees], instance.periods)),
        wishes=wishes,
        room_wishes=room_wishes,
        is_room_closed=membership(rooms_closed, instance.periods).T.copy(),
        first_choice=np.cumsum([0, *allowed.sum(axis=1)]).astype(np.int32),
        choices=np.nonzero(allowed)[1].astype(np.int32),
        least_penalty=seating.penalty.min(axis=1, where=allowed, initial=UNLIMITED),
        no_room=instance.no_room,
        home=home,
        tariff=np.array([0, 0, 1, UNLIMITED], np.float64),
    )


def _times(rules: DayRules, copies: int) -> DayRules:
    weights = "isolated", "windows", "load", "extra_days"
    return rules._replace(**{name: copies * getattr(rules, name) for name in weights})


@inline
def duration_of(extras: Extras | None, lecture: int) -> int:
    if extras is None:
        return 1
    return extras.duration[lecture]


@inline
def meeting_of(extras: Extras | None, lecture: int) -> int:
    if extras is None:
        return lecture
    return extras.first[lecture]


@inline
def is_real(extras: Extras | None, room: int) -> bool:
    if extras is None:
        return True
    return room != extras.no_room


@inline
def is_room_closed(extras: Extras | None, period: int, room: int) -> bool:
    if extras is None:
        return False
    return extras.is_room_closed[period, room]


@inline
def has_moved(extras: Extras, course: int, period: int, room: int, duration: int) -> bool:
    """Whether a meeting has a lecture that the start lacks."""
    moved = False
    for lecture_period in range(period, period + duration):
        moved |= extras.home[course, lecture_period] != room
    return moved
