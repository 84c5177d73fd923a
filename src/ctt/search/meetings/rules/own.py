"""The rules that depend on the place of one meeting alone.

Those that a constraint can state are worked out before the search, into tables of the cost of each
start and of each room.
"""

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array
from ctt.search.meetings.problem import Problem, Record, has_moved
from ctt.search.meetings.rules.entry import ROOM, SET, START, rule
from ctt.search.meetings.state import State, member
from ctt_validator import Course
from ctt_validator.constraints import Constraint


@rule("Preferred times", START)
def preferred_times(constraint: Constraint, periods: int, duration: int) -> Array:
    is_outside = ~np.isin(np.arange(periods + duration - 1), list(constraint.periods or ()))
    return np.convolve(is_outside, np.ones(duration, int), "valid")


@rule("Preferred starts", START)
def preferred_starts(constraint: Constraint, periods: int, _: int) -> Array:
    return ~np.isin(np.arange(periods), list(constraint.periods or ()))


@rule("Preferred rooms", ROOM)
def preferred_rooms(constraint: Constraint, course: Course, rooms: int) -> Array:
    return course.may_have_room & ~np.isin(np.arange(rooms), list(constraint.rooms))


@rule("start cost", SET)
def start_cost(problem: Problem, state: State, check: Record) -> int:
    """The check's limit is a row of the table."""
    start = state.places[member(problem, state, problem.lists[check.members.first])].start
    return 0 if start == NOWHERE else problem.start_costs[check.limit, start]


@rule("room cost", SET, reads_rooms=True)
def room_cost(problem: Problem, state: State, check: Record) -> int:
    """The check's limit is a row of the table."""
    room = state.places[member(problem, state, problem.lists[check.members.first])].room
    return 0 if room == NOWHERE else problem.room_costs[check.limit, room]


@rule("room wishes", SET, reads_rooms=True)
def room_wishes(problem: Problem, state: State, check: Record) -> int:
    meeting = problem.lists[check.members.first]
    start, room = state.places[meeting].start, state.places[meeting].room
    if start == NOWHERE:
        return 0
    end = start + problem.meetings[meeting].duration
    return problem.room_wishes[room, end] - problem.room_wishes[room, start]


@rule("moved", SET, reads_rooms=True)
def moved(problem: Problem, state: State, check: Record) -> int:
    meeting = problem.lists[check.members.first]
    start, room = state.places[meeting].start, state.places[meeting].room
    return 1 if start != NOWHERE and has_moved(problem, meeting, start, room) else 0


@rule("missing", SET)
def missing(problem: Problem, state: State, check: Record) -> int:
    return 1 if state.places[problem.lists[check.members.first]].start == NOWHERE else 0
