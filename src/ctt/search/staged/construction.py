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
from ctt.search.random import below, chance, new_generator
from ctt.search.record import VIOLATIONS, Record, goal_reached, new_record, remember_if_best
from ctt.search.week import Week, are_rivals, empty_week, is_free, place, unplace

IMMOVABLE = 2**40
_STUBBORN, _BLIND_RATE = 30, 0.01  # a weight, and the share of its insertions that ignore weights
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
    extra_weight: Array  # [lecture]: what the caller adds to that
    ticks: Array  # [0]: iterations so far; an insertion takes one for each period
    forget_at: Array  # [0]: in ticks


def new_construction(
    problem: Problem, start: Assignment, rng: np.random.Generator, left_out: Array | None = None
) -> Construction:
    """Keep the places in `start`, pinned ones first. Lectures that would break a hard rule wait.

    Those marked as `left_out` neither keep a place nor wait for one.
    """
    lectures = len(problem.course)
    state = Construction(
        week=empty_week(problem),
        room=np.full(lectures, NOWHERE, np.int16),
        occupant=np.full((len(problem.day), len(problem.seats)), NOWHERE, np.int32),
        record=new_record(lectures, goal=0),
        random=new_generator(rng),
        waiting=np.zeros(lectures, np.int32),
        weight=np.ones(len(problem.min_days), np.int64),
        extra_weight=np.zeros(lectures, np.int64),
        ticks=np.zeros(1, np.int64),
        forget_at=np.zeros(1, np.int64),
    )
    order = np.argsort(~problem.pinned, kind="stable")
    _keep(problem, state, start, order if left_out is None else order[~left_out[order]])
    return state


@kernel
def _keep(problem: Problem, state: Construction, start: Assignment, order: Array) -> None:
    for lecture in order:
        course, period, room = problem.course[lecture], start.period[lecture], start.room[lecture]
        if (
            period != NOWHERE
            and not problem.forbidden[course, room]
            and is_free(state.week, course, period)
            and state.occupant[period, room] == NOWHERE
            and not _weigh_rivals(problem, state, course, period, False)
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
            position = below(state.random, state.record.now[VIOLATIONS])
            _insert(problem, state, _stop_waiting(state, position))
            remember_if_best(state.record, state.week.period, state.room)
            if state.ticks[0] >= state.forget_at[0]:
                _forget(state.weight)
                state.forget_at[0] = state.ticks[0] * _MEMORY_GROWTH + periods * _FIRST_MEMORY
    return iterations


@inline
def _insert(problem: Problem, state: Construction, lecture: int) -> None:
    """Those in the way join the end of the waiting list."""
    period, room, weight = _lightest_place(problem, state, lecture)
    state.weight[problem.course[lecture]] += weight > 0
    if weight >= IMMOVABLE:
        _wait(state, lecture)
        return
    _weigh_rivals(problem, state, problem.course[lecture], period, True)
    if state.occupant[period, room] != NOWHERE:
        _evict(problem, state, state.occupant[period, room])
    _seat(problem, state, lecture, period, room)


@inline
def _lightest_place(problem: Problem, state: Construction, lecture: int) -> tuple[int, int, int]:
    """Now and then a stubborn lecture takes any place: two can evict each other for ever."""
    course, best, ties = problem.course[lecture], (NOWHERE, NOWHERE, IMMOVABLE), 0
    is_stubborn = state.weight[course] > _STUBBORN
    most = 1 if is_stubborn and chance(state.random, _BLIND_RATE) else IMMOVABLE
    for period in range(len(problem.day)):
        if not is_free(state.week, course, period):
            continue
        rivals = _weigh_rivals(problem, state, course, period, False)
        if min(rivals, most) > best[2]:
            continue
        room, weight = _lightest_room(problem, state, course, period)
        weight += rivals
        weight = weight if weight >= IMMOVABLE else min(weight, most)
        if weight <= best[2]:
            ties = ties + 1 if weight == best[2] else 1
            if below(state.random, ties) == 0:
                best = period, room, weight
    return best


@inline
def _lightest_room(
    problem: Problem, state: Construction, course: int, period: int
) -> tuple[int, int]:
    rooms, best, least = len(problem.seats), NOWHERE, IMMOVABLE
    start = below(state.random, rooms)
    for offset in range(rooms):
        room = start + offset - rooms * (start + offset >= rooms)
        if not problem.forbidden[course, room]:
            weight = _weigh_occupant(problem, state, course, period, room)
            if weight == 0:
                return room, 0
            if weight < least:
                best, least = room, weight
    return best, least


@inline
def _weigh_occupant(
    problem: Problem, state: Construction, course: int, period: int, room: int
) -> int:
    """A rival would leave anyway, so it does not count."""
    occupant = state.occupant[period, room]
    if occupant == NOWHERE or are_rivals(problem, course, problem.course[occupant]):
        return 0
    return _weight_of(problem, state, occupant)


@inline
def _weigh_rivals(
    problem: Problem, state: Construction, course: int, period: int, evict: bool
) -> int:
    """The weight of the lectures that it would clash with."""
    weight = 0
    for k in range(problem.rival_words.shape[1]):
        word = problem.rival_words[course, k]
        rivals = problem.rival_bits[course, k] & state.week.present[period, word]
        while rivals:
            rival = state.week.lecture_at[64 * word + trailing_zeros(rivals), period]
            weight += _weight_of(problem, state, rival)
            if evict:
                _evict(problem, state, rival)
            rivals &= rivals - 1
    return weight


@inline
def _weight_of(problem: Problem, state: Construction, lecture: int) -> int:
    weight = state.weight[problem.course[lecture]] + state.extra_weight[lecture]
    return IMMOVABLE if problem.pinned[lecture] else weight


@inline
def _forget(weight: Array) -> None:
    """Halve the weights, or new evictions would come to count for nothing."""
    for course in range(len(weight)):
        weight[course] = (weight[course] + 1) // 2


@inline
def _seat(problem: Problem, state: Construction, lecture: int, period: int, room: int) -> None:
    place(problem, state.week, lecture, period)
    state.room[lecture], state.occupant[period, room] = room, lecture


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
def _stop_waiting(state: Construction, position: int) -> int:
    lecture = state.waiting[position]
    state.record.now[VIOLATIONS] -= 1
    state.waiting[position] = state.waiting[state.record.now[VIOLATIONS]]
    return lecture
