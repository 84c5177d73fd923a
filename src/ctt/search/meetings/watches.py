"""Enter meetings in watches and take them out, counting the clashes."""

from ctt.search.assignment import NOWHERE
from ctt.search.bits import trailing_zeros
from ctt.search.jit import inline
from ctt.search.meetings.problem import Problem, clash_check, listed, room_watch
from ctt.search.meetings.state import State, change_count


@inline
def enter(problem: Problem, state: State, watch: int, day: int, timeslots: int) -> float:
    """Returns what the new clashes cost."""
    _save(state, watch, day)
    today, delta = state.days[watch, day], 0.0
    taken = today.busy & timeslots
    today.busy |= timeslots
    today.crowded |= taken
    while taken:
        period = day * problem.timeslots + trailing_zeros(taken)
        delta += change_count(state, clash_check(problem, watch, period), 1)
        taken &= taken - 1
    return delta


@inline
def leave(problem: Problem, state: State, watch: int, day: int, timeslots: int) -> float:
    """Returns what the clashes that end had cost, as a number below 0."""
    _save(state, watch, day)
    today, delta = state.days[watch, day], 0.0
    shared = today.crowded & timeslots
    today.busy &= ~timeslots | shared
    while shared:
        timeslot = trailing_zeros(shared)
        check = clash_check(problem, watch, day * problem.timeslots + timeslot)
        delta += change_count(state, check, -1)
        if state.scores[check].count == 0:
            today.crowded &= ~(1 << timeslot)
        shared &= shared - 1
    return delta


@inline
def _save(state: State, watch: int, day: int) -> None:
    """Keep that day of the watch as it is, so that the trial can be undone."""
    today, counters = state.days[watch, day], state.counters[0]
    if today.trial != counters.trial:
        today.trial = counters.trial
        saved = state.saved_days[counters.saved_days]
        saved.watch, saved.day, saved.busy, saved.crowded = watch, day, today.busy, today.crowded
        counters.saved_days += 1


@inline
def note_occupant(
    problem: Problem, state: State, meeting: int, start: int, room: int, arrives: bool
) -> None:
    """Keep `State.occupants` in step with a meeting that has come or gone for good."""
    if start == NOWHERE:
        return
    own = problem.meetings[meeting]
    people, weeks = listed(problem, own.watches), listed(problem, own.weeks)
    for index in range(len(people) + (0 if room == problem.no_room else len(weeks))):
        if index < len(people):
            watch = people[index]
        else:
            watch = room_watch(problem, room, weeks[index - len(people)])
        for period in range(start, start + own.duration):
            first, second = state.occupants[watch, period, 0], state.occupants[watch, period, 1]
            if arrives and first == NOWHERE:
                state.occupants[watch, period, 0] = meeting
            elif arrives and second == NOWHERE:
                state.occupants[watch, period, 1] = meeting
            elif not arrives and (first == meeting or second == meeting):
                state.occupants[watch, period, 0] = second if first == meeting else first
                state.occupants[watch, period, 1] = NOWHERE


@inline
def find_occupants(problem: Problem, state: State, check: int) -> None:
    """Where three or more clashed, one that was not noted may be left."""
    watch, period = divmod(check - len(problem.checks), len(problem.day))
    is_busy = state.days[watch, problem.day[period]].busy >> period % problem.timeslots & 1
    wanted = min(2, state.scores[check].count + is_busy)
    if wanted == 0 or state.occupants[watch, period, wanted - 1] != NOWHERE:
        return
    found = 0
    for meeting in range(len(problem.meetings)):
        start = state.places[meeting].start
        is_then = start != NOWHERE and start <= period < start + problem.meetings[meeting].duration
        if found < wanted and is_then and _is_watched(problem, state, meeting, watch):
            state.occupants[watch, period, found] = meeting
            found += 1


@inline
def _is_watched(problem: Problem, state: State, meeting: int, watch: int) -> bool:
    own, is_watched = problem.meetings[meeting], False
    for each in listed(problem, own.watches):
        is_watched |= each == watch
    for week in listed(problem, own.weeks):
        is_watched |= room_watch(problem, state.places[meeting].room, week) == watch
    return is_watched
