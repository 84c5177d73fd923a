"""A task as the read-only arrays that the engine's kernels work on.

A *resource* is a set of meetings whose busy times are tracked: those of a teacher, of a curriculum
or in a room. A *check* is one rule applied to one case, such as one teacher's gaps on Monday. Each
period of each resource is a check too, which counts the clashes in it. Those checks have no entry
in `Problem.checks`, and their numbers follow those of the checks that have.
"""

from typing import Any, NamedTuple

import numpy as np

from ctt.search.jit import Array, inline, view

Record = Any  # an element of an array with named fields

# The tiers: the totals that checks count towards. Overlaps that are allowed count towards NOTHING.
HARD, SOFT, MOVED, MISSING, NOTHING = range(5)
ANY_DAY = -1
UNSUITABLE = -1  # as the cost of a room

SPAN = np.dtype([("first", np.int32), ("last", np.int32)])  # of `Problem.lists`
MEETING = np.dtype(
    [
        ("course", np.int32),
        ("duration", np.int32),
        ("is_pinned", np.bool_),  # so it is never left out
        ("twins", SPAN),  # the numbers of its course's meetings of this length, itself included
        ("siblings", SPAN),  # the numbers of all of its course's meetings
        ("room_costs", np.int32),  # a row of that table
        ("least_room_cost", np.int64),
        ("resources", SPAN),  # without its room
        ("weeks", SPAN),  # the kinds of week in which it meets, by number
        ("starts", SPAN),  # the periods in which it may start
        ("old_starts", SPAN),  # those of them at which it would not have moved
        ("rooms", SPAN),  # that it may use
        ("time_checks", SPAN),  # that read its start and not its room
        ("room_checks", SPAN),
        ("ties", SPAN),  # its hard checks whose meetings move together
    ],
    align=True,
)
CHECK = np.dtype(
    [
        ("kind", np.int32),  # its rule's number
        ("day", np.int32),  # or ANY_DAY
        ("resource", np.int32),
        ("members", SPAN),  # meetings, as `member` reads them
        ("limit", np.int32),
        ("upper_limit", np.int32),
        ("closed", np.int32),  # rows of `Problem.masks`
        ("when", np.int32),
        ("is_hard", np.bool_),
        ("counts_once", np.bool_),
        ("reads_rooms", np.bool_),
        ("shares_rooms", np.bool_),  # it tends to hold if its meetings have the same room
        ("follows", np.int8),  # how its meetings move together, if it is a tie
        ("tells_twins_apart", np.bool_),
        ("floor", np.int64),  # the part of its count that no timetable avoids
        ("mean_load", np.int32),  # its members' lectures for each open day, rounded down
    ],
    align=True,
)


class Problem(NamedTuple):
    timeslots: int
    long_pauses: int  # the timeslots that have a long pause after them, as a bit set
    no_room: int
    first_room_resource: int  # each room has a resource for each kind of week, after all others
    kinds_of_week: int
    day: Array  # [period]
    meetings: Array
    checks: Array
    weights: Array  # [check], those of clashes included
    lists: Array  # all lists of numbers, end to end
    day_checks: Array  # [resource, day]: a span of the checks that read its busy timeslots
    is_exclusive: Array  # [resource]: whether its meetings clash if they overlap
    open_starts: Array  # [meeting, day]: a bit set of timeslots
    masks: Array  # [row, day]: bit sets of timeslots
    start_costs: Array  # [row, period]
    room_costs: Array  # [row, room]
    room_wishes: Array  # [room, period]: summed over the periods before that one
    room_closed: Array  # [room, day]: a bit set of timeslots
    sites: Array  # [room], from 1; 0 for none
    old_rooms: Array  # [course, period]: its room in the start, or NOWHERE


@view
def listed(problem: Problem, span: Record) -> Array:
    return problem.lists[span.first : span.last]


@inline
def timeslot_of(problem: Problem, period: int) -> int:
    return period - problem.day[period] * problem.timeslots


@inline
def timeslots_of(problem: Problem, meeting: int, start: int) -> int:
    """The timeslots that the meeting would take from that start, as a bit set."""
    return ((1 << problem.meetings[meeting].duration) - 1) << timeslot_of(problem, start)


@inline
def can_start(problem: Problem, meeting: int, start: int) -> bool:
    if not 0 <= start < len(problem.day):
        return False
    return problem.open_starts[meeting, problem.day[start]] >> timeslot_of(problem, start) & 1 == 1


@inline
def room_resource(problem: Problem, room: int, week: int) -> int:
    return problem.first_room_resource + room * problem.kinds_of_week + week


@inline
def clash_check(problem: Problem, resource: int, period: int) -> int:
    """The number of the check that counts the resource's clashes in that period."""
    return len(problem.checks) + resource * len(problem.day) + period


@inline
def has_moved(problem: Problem, meeting: int, start: int, room: int) -> bool:
    """Whether that place would give the meeting a lecture that the task's start does not have."""
    own = problem.meetings[meeting]
    for period in range(start, start + own.duration):
        if problem.old_rooms[own.course, period] != room:
            return True
    return False
