"""Choose a meeting that breaks a rule, and a new start at which it leaves no gap."""

from ctt.search.assignment import NOWHERE
from ctt.search.jit import inline
from ctt.search.meetings.problem import ANY_DAY, Problem, Record, listed, timeslots_of
from ctt.search.meetings.state import State, day_of, member
from ctt.search.random import below, chance, draw_bit
from ctt.search.weights import first_to_last

_FILLING_RATE = 0.4


@inline
def draw_from(problem: Problem, state: State, span: Record) -> int:
    """A random number from that span of `Problem.lists`, or NOWHERE if it is empty."""
    if span.first == span.last:
        return NOWHERE
    return problem.lists[span.first + below(state.random, span.last - span.first)]


@inline
def draw_violator(problem: Problem, state: State, check: int) -> tuple[int, int]:
    """A meeting whose move might mend the check, and the day that it should go to, or ANY_DAY."""
    if check >= len(problem.checks):
        resource, period = divmod(check - len(problem.checks), len(problem.day))
        return state.occupants[resource, period, below(state.random, 2)], ANY_DAY
    own = problem.checks[check]
    meeting = member(problem, state, draw_from(problem, state, own.members))
    if own.day == ANY_DAY:
        return meeting, ANY_DAY
    if own.resource != NOWHERE and not own.reads_rooms and chance(state.random, _FILLING_RATE):
        return meeting, own.day
    seen = 0
    for entry in listed(problem, own.members):
        each = member(problem, state, entry)
        if day_of(problem, state.places[each]) == own.day:
            seen += 1
            meeting = each if below(state.random, seen) == 0 else meeting
    return meeting, ANY_DAY


@inline
def draw_adjacent_start(
    problem: Problem, state: State, meeting: int, resource: int, day: int
) -> int:
    """A start on that day, directly before or after another meeting of the resource.

    The meeting would overlap none of the resource's others there. Starts that fill a gap are
    preferred. Returns NOWHERE if there is no such start.
    """
    place, duration = state.places[meeting], problem.meetings[meeting].duration
    busy = state.days[resource, day].busy
    if day_of(problem, place) == day:
        busy &= ~timeslots_of(problem, meeting, place.start)
    starts = problem.open_starts[meeting, day] & (busy << 1 | busy >> duration)
    for offset in range(duration):
        starts &= ~busy >> offset
    if busy and starts & first_to_last(busy):
        starts &= first_to_last(busy)
    return day * problem.timeslots + draw_bit(state.random, starts) if starts else NOWHERE
