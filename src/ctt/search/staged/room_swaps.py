"""Stage 2: two rooms trade their lectures in some periods."""

from ctt.search.assignment import NOWHERE
from ctt.search.jit import inline
from ctt.search.problem import Problem
from ctt.search.random import below, within
from ctt.search.staged.chains import contains, push
from ctt.search.staged.full_state import (
    FullState,
    enter_room,
    keep_rooms_within,
    leave_rooms,
    room_penalty,
    weighted,
)
from ctt.search.week import same_day

# How far the trade spreads from the period of the lecture that was drawn.
_ONE_PERIOD, _WHOLE_COURSE, _ALL_COURSES_MET, _RUN_OF_TIMESLOTS = range(4)
_MOST_TRADED = 192  # lectures


@inline
def try_room_swap(problem: Problem, state: FullState, lecture: int, limit: float) -> bool:
    room, other = state.rooms.room[lecture], _draw_room(problem, state, lecture)
    if other == room:
        return False
    count = _gather(problem, state, lecture, room, other)
    least = 0
    for step in range(count):
        if problem.pinned[state.steps.lecture[step]]:
            return False
        least += _least_delta(problem, state, state.steps.lecture[step], room + other)
    if least > limit:
        return False
    before = weighted(state)
    leave_rooms(problem, state, 0, count)
    for step in range(count):
        enter_room(problem, state, step, room + other - state.old_room[step])
    return keep_rooms_within(problem, state, count, before, limit)


@inline
def _draw_room(problem: Problem, state: FullState, lecture: int) -> int:
    """Another room that the course uses if one comes up, else any."""
    sibling = within(state.random, problem.first_lecture, problem.course[lecture])
    room = state.rooms.room[sibling]
    if room == NOWHERE or room == state.rooms.room[lecture] or below(state.random, 4) == 0:
        return below(state.random, len(problem.seats))
    return room


@inline
def _gather(problem: Problem, state: FullState, lecture: int, room: int, other: int) -> int:
    period = state.week.period[lecture]
    count = _add_period(state, 0, period, room, other)
    spread = below(state.random, 4 if len(state.rooms.at_site) or problem.weights.double else 3)
    if spread == _RUN_OF_TIMESLOTS:
        side = 2 * below(state.random, 2) - 1
        for distance in range(1, 2 + below(state.random, 3)):
            if same_day(problem, period, side * distance):
                count = _add_period(state, count, period + side * distance, room, other)
    elif spread != _ONE_PERIOD:
        step = 0
        while step < (count if spread == _ALL_COURSES_MET else 1):
            count = _add_siblings(problem, state, count, state.steps.lecture[step], room, other)
            step += 1
    return count


@inline
def _add_siblings(
    problem: Problem, state: FullState, count: int, lecture: int, room: int, other: int
) -> int:
    """Add the periods in which the course of `lecture` has the same room."""
    course, rooms = problem.course[lecture], state.rooms.room
    for sibling in range(problem.first_lecture[course], problem.first_lecture[course + 1]):
        if rooms[sibling] == rooms[lecture] and not contains(state.steps, count, sibling):
            count = _add_period(state, count, state.week.period[sibling], room, other)
    return count


@inline
def _add_period(state: FullState, count: int, period: int, room: int, other: int) -> int:
    if count + 2 <= _MOST_TRADED:
        if state.rooms.held[period, room]:
            count = push(state.steps, count, state.rooms.occupant[period, room], period, period)
        if state.rooms.held[period, other]:
            count = push(state.steps, count, state.rooms.occupant[period, other], period, period)
    return count


@inline
def _least_delta(problem: Problem, state: FullState, lecture: int, both_rooms: int) -> int:
    course, old = problem.course[lecture], state.rooms.room[lecture]
    change = room_penalty(problem, course, both_rooms - old) - room_penalty(problem, course, old)
    return change - state.rooms.relief[course]
