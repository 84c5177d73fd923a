"""Track when each resource is busy, and count its clashes, as meetings come and go."""

from ctt.search.assignment import NOWHERE
from ctt.search.bits import trailing_zeros
from ctt.search.jit import inline
from ctt.search.meetings.problem import Problem, clash_check, listed, room_resource
from ctt.search.meetings.state import State, change_count


@inline
def enter(problem: Problem, state: State, resource: int, day: int, timeslots: int) -> float:
    """Make the resource busy in these timeslots, and return what the new clashes cost."""
    _save(state, resource, day)
    today, delta = state.days[resource, day], 0.0
    taken = today.busy & timeslots
    today.busy |= timeslots
    today.crowded |= taken
    while taken:
        period = day * problem.timeslots + trailing_zeros(taken)
        delta += change_count(state, clash_check(problem, resource, period), 1)
        taken &= taken - 1
    return delta


@inline
def leave(problem: Problem, state: State, resource: int, day: int, timeslots: int) -> float:
    """Take a meeting out of these timeslots, and return the change in the cost of clashes."""
    _save(state, resource, day)
    today, delta = state.days[resource, day], 0.0
    shared = today.crowded & timeslots
    today.busy &= ~timeslots | shared
    while shared:
        timeslot = trailing_zeros(shared)
        check = clash_check(problem, resource, day * problem.timeslots + timeslot)
        delta += change_count(state, check, -1)
        if state.scores[check].count == 0:
            today.crowded &= ~(1 << timeslot)
        shared &= shared - 1
    return delta


@inline
def _save(state: State, resource: int, day: int) -> None:
    """Keep that day of the resource as it is, so that the trial can be undone."""
    today, counters = state.days[resource, day], state.counters[0]
    if today.trial != counters.trial:
        today.trial = counters.trial
        saved = state.saved_days[counters.saved_days]
        saved.resource, saved.day, saved.busy, saved.crowded = (
            resource,
            day,
            today.busy,
            today.crowded,
        )
        counters.saved_days += 1


@inline
def note_occupant(
    problem: Problem, state: State, meeting: int, start: int, room: int, arrives: bool
) -> None:
    """Update `State.occupants` for a meeting that arrives or leaves in a move that is kept."""
    if start == NOWHERE:
        return
    own = problem.meetings[meeting]
    people, weeks = listed(problem, own.resources), listed(problem, own.weeks)
    for index in range(len(people) + (0 if room == problem.no_room else len(weeks))):
        if index < len(people):
            resource = people[index]
        else:
            resource = room_resource(problem, room, weeks[index - len(people)])
        for period in range(start, start + own.duration):
            first, second = (
                state.occupants[resource, period, 0],
                state.occupants[resource, period, 1],
            )
            if arrives and first == NOWHERE:
                state.occupants[resource, period, 0] = meeting
            elif arrives and second == NOWHERE:
                state.occupants[resource, period, 1] = meeting
            elif not arrives and (first == meeting or second == meeting):
                state.occupants[resource, period, 0] = second if first == meeting else first
                state.occupants[resource, period, 1] = NOWHERE


@inline
def find_occupants(problem: Problem, state: State, check: int) -> None:
    """Refill `State.occupants` for the resource and period of a clash check.

    It holds two meetings at most. Where three clashed and one has left, the third must be found.
    """
    resource, period = divmod(check - len(problem.checks), len(problem.day))
    is_busy = state.days[resource, problem.day[period]].busy >> period % problem.timeslots & 1
    wanted = min(2, state.scores[check].count + is_busy)
    if wanted == 0 or state.occupants[resource, period, wanted - 1] != NOWHERE:
        return
    found = 0
    for meeting in range(len(problem.meetings)):
        start = state.places[meeting].start
        is_then = start != NOWHERE and start <= period < start + problem.meetings[meeting].duration
        if found < wanted and is_then and _uses_resource(problem, state, meeting, resource):
            state.occupants[resource, period, found] = meeting
            found += 1


@inline
def _uses_resource(problem: Problem, state: State, meeting: int, resource: int) -> bool:
    own, is_used = problem.meetings[meeting], False
    for each in listed(problem, own.resources):
        is_used |= each == resource
    for week in listed(problem, own.weeks):
        is_used |= room_resource(problem, state.places[meeting].room, week) == resource
    return is_used
