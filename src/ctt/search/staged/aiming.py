"""Which meeting to shift, and where to: mostly one that costs something, or that has moved."""

from ctt.search.assignment import NOWHERE
from ctt.search.bits import popcount, trailing_zeros
from ctt.search.extras import TOLL, Extras, has_moved
from ctt.search.jit import Array, inline
from ctt.search.problem import Problem
from ctt.search.random import below, chance
from ctt.search.staged.chains import draw_open_period
from ctt.search.staged.full_state import FullState
from ctt.search.week import attendee_cost, curricula_of, extra_days_cost

_LOOKS = 4
_MOVED_RATE, _LOOKS_FOR_MOVED = 0.6, 50
_HOMING_RATE = 0.3


@inline
def draw_meeting(problem: Problem, extras: Extras, state: FullState) -> int:
    wants_moved = extras.tariff[TOLL] > 0 and chance(state.random, _MOVED_RATE)
    meeting = extras.meetings[below(state.random, len(extras.meetings))]
    for _ in range(_LOOKS_FOR_MOVED if wants_moved else _LOOKS):
        course, period = problem.course[meeting], state.week.period[meeting]
        if period != NOWHERE and not problem.pinned[meeting]:
            room, duration = state.rooms.room[meeting], extras.duration[meeting]
            if wants_moved and has_moved(extras, course, period, room, duration):
                break
            if not wants_moved and _is_at_fault(problem, extras, state, meeting):
                break
        meeting = extras.meetings[below(state.random, len(extras.meetings))]
    return meeting


@inline
def _is_at_fault(problem: Problem, extras: Extras, state: FullState, meeting: int) -> bool:
    week, rooms = state.week, state.rooms
    course, period, room = problem.course[meeting], week.period[meeting], rooms.room[meeting]
    cost = problem.room_penalty[course, room] - extras.least_penalty[course]
    cost += problem.weights.stability * (rooms.uses[course, room] < rooms.seated[course])
    cost += problem.weights.working_days * (week.days[course] < problem.min_days[course])
    cost += extras.wishes[course, period] + extras.room_wishes[period, room]
    for position in curricula_of(problem, course):
        attendee, day = problem.curricula[position], problem.day[period]
        cost += attendee_cost(extras, attendee, day, week.busy[attendee, day])
        cost += extra_days_cost(extras, week, attendee)
    return cost > 0


@inline
def draw_start(problem: Problem, extras: Extras, random: Array, meeting: int) -> int:
    """A start at which the meeting fits its open periods, or NOWHERE."""
    course, duration = problem.course[meeting], extras.duration[meeting]
    day = problem.day[draw_open_period(problem, random, course)]
    starts = _starts(extras.open_timeslots[course, day], duration)
    if extras.tariff[TOLL] and chance(random, _HOMING_RATE):
        old_starts = starts & _starts(_home_timeslots(problem, extras, course, day), duration)
        starts = old_starts if old_starts else starts
    return day * problem.timeslots + _draw_bit(random, starts) if starts else NOWHERE


@inline
def _home_timeslots(problem: Problem, extras: Extras, course: int, day: int) -> int:
    timeslots = 0
    for timeslot in range(problem.timeslots):
        timeslots |= (
            extras.home[course, day * problem.timeslots + timeslot] != NOWHERE
        ) << timeslot
    return timeslots


@inline
def _starts(timeslots: int, duration: int) -> int:
    """Those from which on `duration` in a row are in the set."""
    starts = timeslots
    for offset in range(1, duration):
        starts &= timeslots >> offset
    return starts


@inline
def _draw_bit(random: Array, bits: int) -> int:
    for _ in range(below(random, popcount(bits))):
        bits &= bits - 1
    return trailing_zeros(bits)
