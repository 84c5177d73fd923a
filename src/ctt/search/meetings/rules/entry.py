"""How a rule is declared in the search: one function that counts, named as in the validator.

A weighted rule must count exactly what the validator does. A hard rule need only count 0 when it
holds, so it may instead count how much work it would take to mend. That guides the search.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from ctt.search.jit import inline
from ctt.search.meetings.problem import Record

# What the function is given.
DAY = "day"  # a `Day` of a resource, and the check
WEEK = "week"  # the problem, the state and the check; it reads a resource's busy timeslots
LINK = "link"  # a `Pair`, and the check
SET = "set"  # the problem, the state and the check; it reads its members' places
START = "start"  # in Python: the constraint, the periods, a duration; a count for each start
ROOM = "room"  # in Python: the constraint and the course, the rooms; a count for each room

# How the meetings of a hard check that holds follow one of them that moves.
STAYS, IN_STEP, TO_ITS_DAY, TO_ITS_TIME = range(4)


class Day(NamedTuple):
    """One day of a teacher or curriculum. Each field is a bit set of timeslots."""

    busy: int
    closed: int  # to the person
    when: int  # that the constraint names
    long_pauses: int  # the timeslots that one follows


class Place(NamedTuple):
    day: int
    start: int
    end: int  # the timeslot after its last
    room: int  # NOWHERE for none


class Pair(NamedTuple):
    first: Place
    second: Place
    breaks: int  # the timeslots of the first's day that may lie between adjacent meetings
    long_pauses: int


class Entry(NamedTuple):
    name: str
    shape: str
    count: Callable[..., Any]
    is_daily: bool  # it has a check for each day
    reads_rooms: bool
    shares_rooms: bool  # it tends to hold if its meetings have the same room
    follows: int


def rule(
    name: str,
    shape: str,
    is_daily: bool = False,
    reads_rooms: bool = False,
    shares_rooms: bool = False,
    follows: int = STAYS,
) -> Callable[[Callable[..., Any]], Entry]:
    """Declare a function as the count of the rule `name`. A count below 0 is taken as 0."""

    def entry(count: Callable[..., Any]) -> Entry:
        compiled = count if shape in (START, ROOM) else inline(count)
        daily, rooms = is_daily or shape == DAY, reads_rooms or shares_rooms
        return Entry(name, shape, compiled, daily, rooms, shares_rooms, follows)

    return entry


@inline
def breach(check: Record, count: int) -> int:
    """What a breach of this size counts: at least 0, and at most 1 if the check counts once.

    The function of a link need not call this, because its caller does.
    """
    return max(0, min(1, count) if check.counts_once else count)
