"""Find a period and a suitable room for every lecture, whatever the soft costs.

A waiting lecture takes the place where it evicts the least weight. Its course gains weight
each time, so the lectures that are hard to place come to keep their places.
"""

from typing import NamedTuple

import numpy as np

from ctt.search.assignment import NOWHERE, Assignment
from ctt.search.bits import trailing_zeros
from ctt.search.jit import Array, inline, kernel
from ctt.search.problem import Problem
from ctt.search.random import below, new_generator
from ctt.search.record import VIOLATIONS, Record, goal_reached, new_record, remember_if_best
from ctt.search.week import Week, empty_week, is_free, place, unplace

_IMMOVABLE = 2**40
_FIRST_MEMORY = 300  # insertions between two halvings of the weights
_MEMORY_GROWTH = 1.02  # of the ticks so far: a stubborn instance gets a longer memory


class Construction(NamedTuple):
    week: Week
    room: Array  # [lecture], or NOWHERE
    occupant: Array  # [period, room], or NOWHERE
    record: Record  # its violations are the lectures that wait
    random: Array
    waiting: Array
    weight: Array  # [course]
    ticks: Array  # [0]: iterations so far; an insertion takes one for each period
    forget_at: Array  # [0]: in ticks


def new_construction(problem: Problem, start: Assignment, rng: np.random.Generator) -> Construction:
    """Keep the places in `start`, pinned ones first. Lectures that would break a hard rule wait."""
    lectures = len(problem.course)
    state = Construction(
        week=empty_week(problem),
        room=np.full(lectures, NOWHERE, np.int16),
        occupant=np.full((len(problem.day), len(problem.seats)), NOWHERE, np.int32),
        record=new_record(lectures, goal=0),
        random=new_generator(rng),
        waiting=np.zeros(lectures, np.int32),
        weight=np.ones(len(problem.min_days), np.int64),
        ticks=np.zeros(1, np.int64),
        forget_at=np.zeros(1, np.int64),
    )
    _keep(problem, state, start, np.argsort(~problem.pinned, kind="stable"))
    return state


@kernel
def _keep(problem: Problem, state: Construction, start: Assignment, order: Array) -> None:
    for lecture in order:
        course, period, room = problem.course[lecture], start.period[lecture], start.room[lecture]
        is_free_place = period != NOWHERE and state.occupant[period, room] == NOWHERE
        if (
            is_free_place
            and not problem.forbidden[course, room]
            and not _rivals(problem, state, course, period, False)
        ):
            _seat(problem, state, lecture, period, room)
        else:
            _wait(state, lecture)
    remember_if_best(state.record, state.week.period, state.room)


@kernel
def construct(problem: Problem, state: Construction, iterations: int) -> int:
    """Insert lectures for `iterations`, or until none waits. Returns the iterations spent."""
    periods = len(problem.day)
    for iteration in range(iterations):
        if goal_reached(state.record):
            return iteration
        state.ticks[0] += 1
        if state.ticks[0] % periods == 0:
            _insert(problem, state, _stop_waiting(state))
            remember_if_best(state.record, state.week.period, state.room)
            if state.ticks[0] >= state.forget_at[0]:
                _forget(state.weight)
                state.forget_at[0] = state.ticks[0] * _MEMORY_GROWTH + periods * _FIRST_MEMORY
    return iterations


@inline
def _insert(problem: Problem, state: Construction, lecture: int) -> None:
    course = problem.course[lecture]
    period, room, weight = _lightest_place(problem, state, course)
    state.weight[course] += weight > 0
    if weight >= _IMMOVABLE:
        _wait(state, lecture)
        return
    _rivals(problem, state, course, period, True)
    if state.occupant[period, room] != NOWHERE:
        _evict(problem, state, state.occupant[period, room])
    _seat(problem, state, lecture, period, room)


@inline
def _lightest_place(problem: Problem, state: Construction, course: int) -> tuple[int, int, int]:
    best, ties = (NOWHERE, NOWHERE, _IMMOVABLE), 0
    for period in range(len(problem.day)):
        if not is_free(state.week, course, period):
            continue
        rivals = _rivals(problem, state, course, period, False)
        if rivals > best[2]:
            continue
        room, weight = _lightest_room(problem, state, course, period)
        if rivals + weight <= best[2]:
            ties = ties + 1 if rivals + weight == best[2] else 1
            if below(state.random, ties) == 0:
                best = period, room, rivals + weight
    return best


@inline
def _lightest_room(
    problem: Problem, state: Construction, course: int, period: int
) -> tuple[int, int]:
    """A room that a rival would leave anyway counts as empty."""
    rooms, best, least = len(problem.seats), NOWHERE, _IMMOVABLE
    start = below(state.random, rooms)
    for offset in range(rooms):
        room = (start + offset) % rooms
        if not problem.forbidden[course, room]:
            occupant = state.occupant[period, room]
            if occupant == NOWHERE or _are_rivals(problem, course, problem.course[occupant]):
                return room, 0
            if _weight(problem, state, occupant) < least:
                best, least = room, _weight(problem, state, occupant)
    return best, least


@inline
def _are_rivals(problem: Problem, course: int, other: int) -> bool:
    for k in range(problem.rival_words.shape[1]):
        if problem.rival_words[course, k] == other >> 6:
            return problem.rival_bits[course, k] >> (other & 63) & 1 == 1
    return False


@inline
def _rivals(problem: Problem, state: Construction, course: int, period: int, evict: bool) -> int:
    """The weight of the course's rivals in a period."""
    weight = 0
    for k in range(problem.rival_words.shape[1]):
        word = problem.rival_words[course, k]
        rivals = problem.rival_bits[course, k] & state.week.present[period, word]
        while rivals:
            rival = state.week.lecture_at[64 * word + trailing_zeros(rivals), period]
            weight += _weight(problem, state, rival)
            if evict:
                _evict(problem, state, rival)
            rivals &= rivals - 1
    return weight


@inline
def _weight(problem: Problem, state: Construction, lecture: int) -> int:
    return _IMMOVABLE if problem.pinned[lecture] else state.weight[problem.course[lecture]]


@inline
def _forget(weight: Array) -> None:
    """Halve the weights, or new evictions would come to count for nothing."""
    for course in range(len(weight)):
        weight[course] = (weight[course] + 1) // 2


@inline
def _seat(problem: Problem, state: Construction, lecture: int, period: int, room: int) -> None:
    place(problem, state.week, lecture, period)
    state.room[lecture] = room
    state.occupant[period, room] = lecture


@inline
def _evict(problem: Problem, state: Construction, lecture: int) -> None:
    state.occupant[state.week.period[lecture], state.room[lecture]] = NOWHERE
    state.room[lecture] = NOWHERE
    unplace(problem, state.week, lecture)
    _wait(state, lecture)


@inline
def _wait(state: Construction, lecture: int) -> None:
    state.waiting[state.record.now[VIOLATIONS]] = lecture
    state.record.now[VIOLATIONS] += 1


@inline
def _stop_waiting(state: Construction) -> int:
    """Take a lecture at random off the waiting list."""
    position = below(state.random, state.record.now[VIOLATIONS])
    lecture = state.waiting[position]
    state.record.now[VIOLATIONS] -= 1
    state.waiting[position] = state.waiting[state.record.now[VIOLATIONS]]
    return lecture
