"""Stage 2 for meetings: judge a shift, and find rooms for the meetings that it moves."""

from ctt.search.assignment import NOWHERE
from ctt.search.extras import TOLL, Extras, has_moved
from ctt.search.jit import inline
from ctt.search.problem import Problem
from ctt.search.random import below, chance
from ctt.search.record import COST
from ctt.search.rooms import price
from ctt.search.staged.aiming import draw_shift
from ctt.search.staged.chains import FAILED, push
from ctt.search.staged.full_state import (
    HARD_WEIGHT,
    FullState,
    enter_room,
    give_up_rooms,
    keep_rooms_within,
    leave_rooms,
    place_relief,
    weighted,
)
from ctt.search.staged.shifts import add_shift, shift_delta
from ctt.search.week import place, unplace

_MIRROR_RATE = 0.35
_KEEPING_RATE = 0.3


@inline
def try_shift(
    problem: Problem, extras: Extras, state: FullState, meeting: int, limit: float
) -> bool:
    week, steps, random = state.week, state.steps, state.random
    meeting, target = draw_shift(problem, extras, state, meeting)
    source = week.period[meeting]
    if (target == NOWHERE) | (target == source) | problem.pinned[meeting]:
        return False
    mirrors, keeps_rooms = chance(random, _MIRROR_RATE), chance(random, _KEEPING_RATE)
    push(steps, 0, meeting, source, target)
    count = add_shift(problem, extras, week, state.rooms, steps, mirrors, keeps_rooms)
    if count == FAILED:
        return False
    delta = shift_delta(problem, extras, week, steps, count)
    if delta + _least_room_delta(problem, extras, state, count) > limit:
        return False
    total = _add_later_lectures(extras, state, count)
    if total == FAILED or not _try_rooms(problem, extras, state, count, total, limit - delta):
        return False
    for step in range(total):
        unplace(problem, week, steps.lecture[step])
    for step in range(total):
        place(problem, week, steps.lecture[step], steps.target[step])
    state.record.now[COST] += delta
    return True


@inline
def _least_room_delta(problem: Problem, extras: Extras, state: FullState, count: int) -> float:
    rooms, delta = state.rooms, 0.0
    for step in range(count):
        meeting, target = state.steps.lecture[step], state.steps.target[step]
        course, room = problem.course[meeting], rooms.room[meeting]
        delta += extras.tariff[TOLL] * (extras.home[course, target] == NOWHERE)
        delta -= problem.weights.stability * (rooms.uses[course, room] < rooms.seated[course])
        each = problem.room_penalty[course, room] - extras.least_penalty[course]
        each += rooms.relief[course] - problem.weights.stability
        for lecture in range(meeting, meeting + extras.duration[meeting]):
            delta -= each + place_relief(problem, extras, state, lecture)
    return delta


@inline
def _add_later_lectures(extras: Extras, state: FullState, count: int) -> int:
    """Append a step for each lecture but the first of each meeting, meeting by meeting."""
    steps, total = state.steps, count
    for step in range(count):
        meeting, source, target = steps.lecture[step], steps.source[step], steps.target[step]
        if total + extras.duration[meeting] > len(steps.lecture):
            return FAILED
        for offset in range(1, extras.duration[meeting]):
            total = push(steps, total, meeting + offset, source + offset, target + offset)
    return total


@inline
def _try_rooms(
    problem: Problem, extras: Extras, state: FullState, count: int, total: int, limit: float
) -> bool:
    """Meetings mostly keep their rooms if those are free. The others take the cheapest."""
    steps, before = state.steps, weighted(problem, state)
    leave_rooms(problem, state, 0, total)
    for may_change in (False, True):
        later = count
        for step in range(count):
            meeting, room = steps.lecture[step], state.old_room[step]
            if state.rooms.room[meeting] == NOWHERE:
                if may_change:
                    room = _cheapest_free_room(problem, extras, state, step)
                    if room == NOWHERE:
                        give_up_rooms(problem, state, total)
                        return False
                if may_change or (_is_free(extras, state, step, room) and below(state.random, 4)):
                    enter_room(problem, state, step, room)
                    for other in range(later, later + extras.duration[meeting] - 1):
                        enter_room(problem, state, other, room)
            later += extras.duration[meeting] - 1
    return keep_rooms_within(problem, state, total, before, limit)


@inline
def _is_free(extras: Extras, state: FullState, step: int, room: int) -> bool:
    start = state.steps.target[step]
    for period in range(start, start + extras.duration[state.steps.lecture[step]]):
        if state.rooms.held[period, room] | extras.is_room_closed[period, room]:
            return False
    return True


@inline
def _cheapest_free_room(problem: Problem, extras: Extras, state: FullState, step: int) -> int:
    """Judged by the meeting's first lecture."""
    meeting, period = state.steps.lecture[step], state.steps.target[step]
    course, duration = problem.course[meeting], extras.duration[meeting]
    first, rooms = (
        extras.first_choice[course],
        extras.first_choice[course + 1] - extras.first_choice[course],
    )
    best, least = NOWHERE, HARD_WEIGHT << 20
    start = below(state.random, rooms)  # breaks ties
    for offset in range(rooms):
        room = extras.choices[first + start + offset - rooms * (start + offset >= rooms)]
        if _is_free(extras, state, step, room):
            cost = price(problem, state.rooms, course, period, room)
            cost += (duration - 1) * problem.room_penalty[course, room]
            cost += extras.tariff[TOLL] * has_moved(extras, course, period, room, duration)
            if cost < least:
                best, least = room, cost
            if cost == duration * extras.least_penalty[course]:
                break
    return best
