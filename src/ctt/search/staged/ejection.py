"""Anneal how many meetings wait for a place and how many have moved, whatever the soft costs.

A meeting that waits, or has moved, takes a place and ejects those in its way. So the search can
follow a chain of ejections that no sequence of complete timetables would lead through.
A meeting that is hard to place gains weight, until it may eject several that are not.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ctt.core.clock import Clock
from ctt.search.assignment import NOWHERE, Assignment
from ctt.search.cooling import Schedule, cool
from ctt.search.extras import MOST_MOVES, TOLL, Extras, has_moved
from ctt.search.jit import Array, inline, kernel
from ctt.search.problem import Problem
from ctt.search.random import below, chance, tolerance
from ctt.search.record import VIOLATIONS, Record, best_solution, new_record, remember_as
from ctt.search.staged.aiming import draw_start
from ctt.search.staged.construction import (
    Construction,
    evict_meeting,
    lightest_room,
    new_construction,
    stop_waiting,
    take_place,
    weigh_occupants,
    weigh_rivals,
    weight_of,
)

_PER_MOVE = 2**32  # in the record, where regret only breaks ties
_MOVE = 64  # the weight of one; a course's regret is a fraction of that
_COLDEST = 0.12  # in moves
_PLATEAUS, _SHORTEST_PLATEAU = 600, 1000
_OLD_ROOM_RATE = 0.8
_WAITING_RATE = 0.5


class Heat(NamedTuple):
    """In moves."""

    temperature: float  # the first
    weight: float  # of a meeting that waits
    urgency: float  # what its course gains for each plateau at whose end it still does


class Fit(NamedTuple):
    missing: int  # meetings that wait, and moves beyond the most allowed
    moved: int  # up to that most
    regret: int
    assignment: Assignment

    @property
    def rank(self) -> tuple[int, int, int]:
        return self.missing, self.moved, self.regret


class Ejection(NamedTuple):
    places: Construction  # a meeting that has not moved has an anchor there
    record: Record  # of the numbers in a Fit
    regret: Array  # [course]: how loath to leave out one of its meetings
    restless: Array  # the meetings that have moved, and some that have since gone back
    is_restless: Array  # [lecture]
    counts: Array


_RESTLESS, _MOVED, _REGRET = range(3)  # positions in `counts`


def eject(
    problem: Problem,
    start: Assignment,
    heat: Heat,
    most_moves: int | None,
    hopeless: int,
    clock: Clock,
    until: float,
    rng: np.random.Generator,
) -> Fit:
    """The best that one cooling finds. Moves do not count if `most_moves` is None.

    While no more than `hopeless` meetings wait, none grows more urgent.
    """
    assert problem.extras
    toll = 0 if most_moves is None else _MOVE
    problem.extras.tariff[[TOLL, MOST_MOVES]] = toll, most_moves or 0
    lectures = len(problem.course)
    state = Ejection(
        places=new_construction(problem, start, rng),
        record=new_record(lectures, goal=-1),
        regret=_regrets(problem, problem.extras),
        restless=np.zeros(lectures, np.int32),
        is_restless=np.zeros(lectures, bool),
        counts=np.zeros(3, np.int64),
    )
    shelved = _shelve(problem, state.places)
    _load(problem, problem.extras, state)
    plateaus = min(_PLATEAUS, 2 + clock.expected_until(until) / _SHORTEST_PLATEAU)
    schedule = Schedule(heat.temperature * _MOVE, _COLDEST * _MOVE, max(2, plateaus))
    places = state.places
    places.weight[:] = state.regret + int(heat.weight * _MOVE) - toll
    for temperature, end, _ in cool(schedule, state.record, clock, until, noting=False):
        clock.run(partial(_walk, problem, problem.extras, state, temperature), end)
        if (waiting := places.record.now[VIOLATIONS]) + shelved > hopeless:
            places.weight[problem.course[places.waiting[:waiting]]] += int(heat.urgency * _MOVE)
    (missing, cost), assignment = best_solution(state.record)
    return Fit(missing + shelved, *divmod(cost, _PER_MOVE), assignment)


def _shelve(problem: Problem, places: Construction) -> int:
    """A pinned meeting that has no place stays without one. Returns how many there are."""
    waiting = places.waiting[: places.record.now[VIOLATIONS]]
    free = waiting[~problem.pinned[waiting]]
    places.waiting[: len(free)], places.record.now[VIOLATIONS] = free, len(free)
    return len(waiting) - len(free)


def _regrets(problem: Problem, extras: Extras) -> Array:
    """Rather a course that has a working day to spare, and rather one with short meetings."""
    meetings = np.bincount(problem.course[extras.meetings], minlength=len(problem.min_days))
    duration = np.diff(problem.first_lecture) // np.maximum(1, meetings)
    loses_a_day = (meetings <= problem.min_days) & (problem.weights.working_days > 0)
    return (4 * loses_a_day + 4 * (meetings == 1) + np.minimum(duration, 4)).astype(np.int64)


@kernel
def _load(problem: Problem, extras: Extras, state: Ejection) -> None:
    for meeting in extras.meetings:
        if state.places.week.period[meeting] == NOWHERE:
            state.counts[_REGRET] += state.regret[problem.course[meeting]]
        else:
            _arrive(problem, extras, state, meeting)
    _remember(extras, state)


@kernel
def _walk(
    problem: Problem, extras: Extras, state: Ejection, temperature: float, iterations: int
) -> int:
    places = state.places
    for _ in range(iterations):
        waiting, position = places.record.now[VIOLATIONS], NOWHERE
        if waiting and (state.counts[_RESTLESS] == 0 or chance(places.random, _WAITING_RATE)):
            position = below(places.random, waiting)
            meeting = places.waiting[position]
        else:
            meeting = _draw_restless(problem, state)
        if meeting != NOWHERE:
            limit = tolerance(places.random, temperature)
            start, room = _draw_place(problem, extras, places, meeting, limit)
            if room != NOWHERE:
                _go(problem, extras, state, meeting, position, start, room)
    return iterations


@inline
def _draw_restless(problem: Problem, state: Ejection) -> int:
    """One that has a place and no anchor, or NOWHERE. Any other leaves the list."""
    if state.counts[_RESTLESS] == 0:
        return NOWHERE
    position = below(state.places.random, state.counts[_RESTLESS])
    meeting = state.restless[position]
    is_placed = state.places.week.period[meeting] != NOWHERE
    if is_placed and not (state.places.anchor[meeting] or problem.pinned[meeting]):
        return meeting
    state.counts[_RESTLESS] -= 1
    state.restless[position] = state.restless[state.counts[_RESTLESS]]
    state.is_restless[meeting] = False
    return NOWHERE


@inline
def _draw_place(
    problem: Problem, extras: Extras, places: Construction, meeting: int, limit: float
) -> tuple[int, int]:
    """A start and a room; the room is NOWHERE if going there would add more than `limit`."""
    course, duration = problem.course[meeting], extras.duration[meeting]
    if problem.open_count[course] == 0:
        return NOWHERE, NOWHERE
    start, source = draw_start(problem, extras, places.random, meeting), places.week.period[meeting]
    if start == NOWHERE:
        return NOWHERE, NOWHERE
    delta = weigh_rivals(problem, places, meeting, start, False)
    if source == NOWHERE or abs(start - source) < duration:  # it counts as its own rival then
        delta -= weight_of(problem, places, meeting) - places.anchor[meeting]
    if delta - extras.tariff[TOLL] > limit:
        return start, NOWHERE
    room = extras.home[course, start]
    if (
        room != NOWHERE
        and not problem.forbidden[course, room]
        and chance(places.random, _OLD_ROOM_RATE)
    ):
        weight = weigh_occupants(problem, places, meeting, start, room)
    else:
        room, weight = lightest_room(problem, extras, places, meeting, start)
    delta += weight - extras.tariff[TOLL] * (not has_moved(extras, course, start, room, duration))
    return start, room if delta <= limit else NOWHERE


@inline
def _go(
    problem: Problem,
    extras: Extras,
    state: Ejection,
    meeting: int,
    position: int,
    start: int,
    room: int,
) -> None:
    """`position` is the meeting's on the waiting list, or NOWHERE."""
    places = state.places
    if position == NOWHERE:
        position = places.record.now[VIOLATIONS]
        evict_meeting(problem, places, meeting)
        _leave(problem, extras, state, meeting)
    stop_waiting(places, position)
    state.counts[_REGRET] -= state.regret[problem.course[meeting]]
    waited = places.record.now[VIOLATIONS]
    take_place(problem, places, meeting, start, room)
    for ejected in range(waited, places.record.now[VIOLATIONS]):
        _leave(problem, extras, state, places.waiting[ejected])
    _arrive(problem, extras, state, meeting)
    _remember(extras, state)


@inline
def _leave(problem: Problem, extras: Extras, state: Ejection, meeting: int) -> None:
    state.counts[_MOVED] -= (state.places.anchor[meeting] == 0) & (extras.tariff[TOLL] > 0)
    state.counts[_REGRET] += state.regret[problem.course[meeting]]


@inline
def _arrive(problem: Problem, extras: Extras, state: Ejection, meeting: int) -> None:
    places, duration, toll = state.places, extras.duration[meeting], extras.tariff[TOLL]
    start, room = places.week.period[meeting], places.room[meeting]
    moved = has_moved(extras, problem.course[meeting], start, room, duration)
    for lecture in range(meeting, meeting + duration):
        places.anchor[lecture] = 0 if moved else toll
    state.counts[_MOVED] += moved & (toll > 0)
    if places.anchor[meeting] == 0 and not state.is_restless[meeting]:
        state.is_restless[meeting] = True
        state.restless[state.counts[_RESTLESS]] = meeting
        state.counts[_RESTLESS] += 1


@inline
def _remember(extras: Extras, state: Ejection) -> None:
    places, moved = state.places, min(state.counts[_MOVED], int(extras.tariff[MOST_MOVES]))
    missing = places.record.now[VIOLATIONS] + state.counts[_MOVED] - moved
    cost = _PER_MOVE * moved + state.counts[_REGRET]
    remember_as(state.record, missing, cost, places.week.period, places.room)
