"""Find a period and a suitable room for every meeting, whatever the soft costs.

A waiting meeting takes the place where it evicts the least weight. Its course gains weight
each time, so the meetings that are hard to place come to keep their places.
"""

from typing import NamedTuple

import numpy as np

from ctt.search.assignment import NOWHERE, Assignment
from ctt.search.bits import trailing_zeros
from ctt.search.extras import Extras, duration_of, is_real, is_room_closed, meeting_of
from ctt.search.jit import Array, inline, kernel
from ctt.search.problem import Problem
from ctt.search.random import below, chance, new_generator
from ctt.search.record import VIOLATIONS, Record, goal_reached, new_record, remember_if_best
from ctt.search.staged.shifts import fits
from ctt.search.week import Week, are_rivals, empty_week, place, unplace

IMMOVABLE = 2**40
_STUBBORN, _BLIND_RATE = 30, 0.01  # a weight, and the share of its insertions that ignore weights
_FIRST_MEMORY = 300  # insertions between two halvings of the weights
_MEMORY_GROWTH = 1.02  # of the ticks so far: a stubborn instance gets a longer memory


class Construction(NamedTuple):
    week: Week
    room: Array  # [lecture], or NOWHERE
    occupant: Array  # [period, room], or NOWHERE
    record: Record  # its violations are the meetings that wait
    random: Array
    waiting: Array
    weight: Array  # [course]
    anchor: Array  # [lecture]: further weight, for as long as its meeting keeps its place
    ticks: Array  # [0]: iterations so far; an insertion takes one for each period
    forget_at: Array  # [0]: in ticks


def new_construction(
    problem: Problem, start: Assignment, rng: np.random.Generator, left_out: Array | None = None
) -> Construction:
    """Keep the places in `start`, pinned ones first. Meetings that would break a hard rule wait.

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
        anchor=np.zeros(lectures, np.int64),
        ticks=np.zeros(1, np.int64),
        forget_at=np.zeros(1, np.int64),
    )
    meetings = problem.extras.meetings if problem.extras else np.arange(lectures, dtype=np.int32)
    if left_out is not None:
        meetings = meetings[~left_out[meetings]]
    _keep(problem, state, start, meetings[np.argsort(~problem.pinned[meetings], kind="stable")])
    return state


@kernel
def _keep(problem: Problem, state: Construction, start: Assignment, order: Array) -> None:
    for meeting in order:
        course, period, room = problem.course[meeting], start.period[meeting], start.room[meeting]
        if (
            period != NOWHERE
            and not problem.forbidden[course, room]
            and not weigh_occupants(problem, state, meeting, period, room)
            and not weigh_rivals(problem, state, meeting, period, False)
        ):
            _seat(problem, state, meeting, period, room)
        else:
            _wait(state, meeting)
    remember_if_best(state.record, state.week.period, state.room)


@kernel
def construct(problem: Problem, state: Construction, iterations: int) -> int:
    """Insert meetings for `iterations`, or until none waits. Returns the iterations spent."""
    periods = len(problem.day)
    for iteration in range(iterations):
        if goal_reached(state.record):
            return iteration
        state.ticks[0] += 1
        if state.ticks[0] % periods == 0:
            position = below(state.random, state.record.now[VIOLATIONS])
            _insert(problem, state, stop_waiting(state, position))
            remember_if_best(state.record, state.week.period, state.room)
            if state.ticks[0] >= state.forget_at[0]:
                _forget(state.weight)
                state.forget_at[0] = state.ticks[0] * _MEMORY_GROWTH + periods * _FIRST_MEMORY
    return iterations


@inline
def _insert(problem: Problem, state: Construction, meeting: int) -> None:
    start, room, weight = _lightest_place(problem, state, meeting)
    state.weight[problem.course[meeting]] += weight > 0
    if weight >= IMMOVABLE:
        _wait(state, meeting)
    else:
        take_place(problem, state, meeting, start, room)


@inline
def take_place(problem: Problem, state: Construction, meeting: int, start: int, room: int) -> None:
    """Those in the way join the end of the waiting list."""
    weigh_rivals(problem, state, meeting, start, True)
    for period in range(start, start + duration_of(problem.extras, meeting)):
        if state.occupant[period, room] != NOWHERE:
            evict_meeting(problem, state, state.occupant[period, room])
    _seat(problem, state, meeting, start, room)


@inline
def _lightest_place(problem: Problem, state: Construction, meeting: int) -> tuple[int, int, int]:
    """Now and then a stubborn meeting takes any place: two can evict each other for ever."""
    best, ties = (NOWHERE, NOWHERE, IMMOVABLE), 0
    is_stubborn = state.weight[problem.course[meeting]] > _STUBBORN
    most = 1 if is_stubborn and chance(state.random, _BLIND_RATE) else IMMOVABLE
    for period in range(len(problem.day)):
        if not _may_start(problem, problem.extras, state, meeting, period):
            continue
        rivals = weigh_rivals(problem, state, meeting, period, False)
        if min(rivals, most) > best[2]:
            continue
        room, weight = lightest_room(problem, problem.extras, state, meeting, period)
        weight += rivals
        weight = weight if weight >= IMMOVABLE else min(weight, most)
        if weight <= best[2]:
            ties = ties + 1 if weight == best[2] else 1
            if below(state.random, ties) == 0:
                best = period, room, weight
    return best


@inline
def _may_start(
    problem: Problem, extras: Extras | None, state: Construction, meeting: int, period: int
) -> bool:
    """A meeting may evict another of its own course, but not just to take its very place."""
    there = state.week.lecture_at[problem.course[meeting], period]
    if extras is None:
        return there == NOWHERE
    is_twin = (
        there >= 0
        and extras.first[there] == there
        and extras.duration[there] == extras.duration[meeting]
    )
    return fits(problem, extras, meeting, period) and not is_twin


@inline
def lightest_room(
    problem: Problem, extras: Extras | None, state: Construction, meeting: int, period: int
) -> tuple[int, int]:
    course, best, least = problem.course[meeting], NOWHERE, IMMOVABLE
    rooms = len(problem.seats)
    if extras is not None:
        rooms = extras.first_choice[course + 1] - extras.first_choice[course]
    start = below(state.random, rooms)
    for offset in range(rooms):
        room = start + offset - rooms * (start + offset >= rooms)
        if extras is not None:
            room = extras.choices[extras.first_choice[course] + room]
        if not problem.forbidden[course, room]:
            weight = weigh_occupants(problem, state, meeting, period, room)
            if weight == 0:
                return room, 0
            if weight < least:
                best, least = room, weight
    return best, least


@inline
def weigh_occupants(
    problem: Problem, state: Construction, meeting: int, start: int, room: int
) -> int:
    """The weight of those in the room. A rival would leave anyway, so it does not count."""
    course, weight = problem.course[meeting], 0
    for period in range(start, start + duration_of(problem.extras, meeting)):
        occupant = state.occupant[period, room]
        if is_room_closed(problem.extras, period, room):
            return IMMOVABLE
        if occupant != NOWHERE and _is_first_met(problem, occupant, period, start):
            other = problem.course[occupant]
            if other != course and not are_rivals(problem, course, other):
                weight += weight_of(problem, state, occupant)
    return weight


@inline
def weigh_rivals(
    problem: Problem, state: Construction, meeting: int, start: int, evict: bool
) -> int:
    """The weight of the meetings that it would clash with."""
    course, weight = problem.course[meeting], 0
    for period in range(start, start + duration_of(problem.extras, meeting)):
        if state.week.lecture_at[course, period] >= 0:
            weight += _meet(problem, state, course, period, start, evict)
        for k in range(problem.rival_words.shape[1]):
            word = problem.rival_words[course, k]
            rivals = problem.rival_bits[course, k] & state.week.present[period, word]
            while rivals:
                rival = 64 * word + trailing_zeros(rivals)
                weight += _meet(problem, state, rival, period, start, evict)
                rivals &= rivals - 1
    return weight


@inline
def _meet(
    problem: Problem, state: Construction, course: int, period: int, start: int, evict: bool
) -> int:
    lecture = state.week.lecture_at[course, period]
    if evict:
        evict_meeting(problem, state, lecture)
    return weight_of(problem, state, lecture) * _is_first_met(problem, lecture, period, start)


@inline
def _is_first_met(problem: Problem, lecture: int, period: int, start: int) -> bool:
    """Going through the periods from `start`, each meeting counts once."""
    return (period == start) | (meeting_of(problem.extras, lecture) == lecture)


@inline
def weight_of(problem: Problem, state: Construction, lecture: int) -> int:
    weight = state.weight[problem.course[lecture]] + state.anchor[lecture]
    return IMMOVABLE if problem.pinned[lecture] else weight


@inline
def _forget(weight: Array) -> None:
    """Halve the weights, or new evictions would come to count for nothing."""
    for course in range(len(weight)):
        weight[course] = (weight[course] + 1) // 2


@inline
def _seat(problem: Problem, state: Construction, meeting: int, start: int, room: int) -> None:
    for offset in range(duration_of(problem.extras, meeting)):
        place(problem, state.week, meeting + offset, start + offset)
        state.room[meeting + offset] = room
        if is_real(problem.extras, room):
            state.occupant[start + offset, room] = meeting + offset


@inline
def evict_meeting(problem: Problem, state: Construction, lecture: int) -> None:
    """The whole of the lecture's meeting."""
    meeting = meeting_of(problem.extras, lecture)
    for each in range(meeting, meeting + duration_of(problem.extras, meeting)):
        state.occupant[state.week.period[each], state.room[each]] = NOWHERE
        state.room[each] = NOWHERE
        unplace(problem, state.week, each)
    _wait(state, meeting)


@inline
def _wait(state: Construction, lecture: int) -> None:
    state.waiting[state.record.now[VIOLATIONS]] = lecture
    state.record.now[VIOLATIONS] += 1


@inline
def stop_waiting(state: Construction, position: int) -> int:
    lecture = state.waiting[position]
    state.record.now[VIOLATIONS] -= 1
    state.waiting[position] = state.waiting[state.record.now[VIOLATIONS]]
    return lecture
