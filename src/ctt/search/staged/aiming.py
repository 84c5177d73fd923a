"""Which meeting to shift, and where to: mostly one that costs something, or that has moved."""

from ctt.search.assignment import NOWHERE
from ctt.search.extras import TOLL, Extras, has_moved
from ctt.search.jit import Array, inline
from ctt.search.problem import Problem
from ctt.search.random import below, chance, draw_bit, within
from ctt.search.staged.chains import draw_member, draw_open_period
from ctt.search.staged.full_state import FullState
from ctt.search.staged.shifts import span
from ctt.search.week import Week, attendee_cost, curricula_of, extra_days_cost
from ctt.search.weights import first_to_last

_LOOKS = 4
_MOVED_RATE, _LOOKS_FOR_MOVED = 0.6, 50
_HOMING_RATE, _FILLING_RATE, _SNUG_RATE = 0.3, 0.3, 0.7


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
def draw_shift(problem: Problem, extras: Extras, state: FullState, meeting: int) -> tuple[int, int]:
    """This meeting or another, and a start: mostly one that leaves no gap."""
    random, course = state.random, problem.course[meeting]
    if chance(random, _FILLING_RATE):
        filler, start = _draw_filler(problem, extras, state, meeting)
        if start != NOWHERE:
            return filler, start
    if len(curricula_of(problem, course)) and chance(random, _SNUG_RATE):
        attendee = problem.curricula[within(random, problem.first_curriculum, course)]
        day = problem.day[draw_open_period(problem, random, course)]
        starts = _snug_starts(problem, extras, state.week, meeting, attendee, day)
        if starts and not (extras.tariff[TOLL] and below(random, 2)):
            return meeting, _draw_period(problem, random, day, starts)
    return meeting, draw_start(problem, extras, random, meeting)


@inline
def draw_start(problem: Problem, extras: Extras, random: Array, meeting: int) -> int:
    """Any start at which the meeting fits its open periods, or NOWHERE."""
    course, duration = problem.course[meeting], extras.duration[meeting]
    day = problem.day[draw_open_period(problem, random, course)]
    starts = _starts(extras.open_timeslots[course, day], duration)
    if extras.tariff[TOLL] and chance(random, _HOMING_RATE):
        old_starts = starts & _starts(_home_timeslots(problem, extras, course, day), duration)
        starts = old_starts if old_starts else starts
    return _draw_period(problem, random, day, starts)


@inline
def _draw_filler(
    problem: Problem, extras: Extras, state: FullState, meeting: int
) -> tuple[int, int]:
    """Any meeting of someone for whom this one's day costs something, and a start on that day."""
    week, random = state.week, state.random
    day, attendee, seen = problem.day[week.period[meeting]], NOWHERE, 0
    for position in curricula_of(problem, problem.course[meeting]):
        each = problem.curricula[position]
        if attendee_cost(extras, each, day, week.busy[each, day]):
            seen += 1
            attendee = each if below(random, seen) == 0 else attendee
    if attendee == NOWHERE:
        return meeting, NOWHERE
    filler = extras.first[draw_member(problem, random, attendee)]
    if week.period[filler] == NOWHERE:
        return meeting, NOWHERE
    starts = _snug_starts(problem, extras, week, filler, attendee, day)
    inner = starts & first_to_last(week.busy[attendee, day])
    return filler, _draw_period(problem, random, day, inner if inner else starts)


@inline
def _snug_starts(
    problem: Problem, extras: Extras, week: Week, meeting: int, attendee: int, day: int
) -> int:
    """Those at which the meeting is next to another of the attendee's, and overlaps none."""
    busy, period, duration = (
        week.busy[attendee, day],
        week.period[meeting],
        extras.duration[meeting],
    )
    if problem.day[period] == day:
        busy &= ~span(problem, period, duration)
    free = extras.open_timeslots[problem.course[meeting], day] & ~busy
    return _starts(free, duration) & (busy << 1 | busy >> duration)


@inline
def _draw_period(problem: Problem, random: Array, day: int, timeslots: int) -> int:
    return day * problem.timeslots + draw_bit(random, timeslots) if timeslots else NOWHERE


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
