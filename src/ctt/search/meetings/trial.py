"""Try a move: make its steps, price what they change, and then keep them or undo them.

A step gives one meeting a new place. Times are changed first and rooms second, because most moves
are refused before any room is looked for.
"""

from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array, inline, view
from ctt.search.meetings.occupancy import enter, find_occupants, leave, note_occupant
from ctt.search.meetings.problem import (
    ANY_DAY,
    MISSING,
    MOVED,
    NOTHING,
    Problem,
    Record,
    listed,
    timeslots_of,
)
from ctt.search.meetings.rooms import assign_rooms, old_room_cost
from ctt.search.meetings.rules import count
from ctt.search.meetings.state import State, change_count, cost_of, list_if_broken

REFUSED = 1e300


@inline
def begin(state: State) -> None:
    counters = state.counters[0]
    counters.trial += 1
    counters.steps = counters.saved_days = counters.changes = counters.marked = 0


@inline
def add_step(state: State, meeting: int, target: int, room: int) -> None:
    counters, place = state.counters[0], state.places[meeting]
    step = state.steps[counters.steps]
    step.meeting, step.source, step.old_room = meeting, place.start, place.room
    step.target, step.room = target, room
    counters.steps += 1


@view
def steps_of(state: State) -> Array:
    return state.steps[: state.counters[0].steps]


@inline
def make_steps(problem: Problem, state: State, limit: float) -> float:
    """Make the steps, and return what they cost at the current prices.

    Returns REFUSED, perhaps half-way, as soon as the cost is sure to exceed `limit`.
    """
    room_gain = _most_room_gain(problem, state)
    delta = _change_times(problem, state)
    for is_room_stage in (False, True):  # one loop, so that the rules are compiled once
        if is_room_stage:
            delta += assign_rooms(problem, state)
            room_gain = 0.0
        gain = _mark_affected(problem, state, is_room_stage)
        for check in state.marked[: state.counters[0].marked]:
            if delta - gain - room_gain > limit:
                return REFUSED
            own = problem.checks[check]
            gain -= cost_of(state, check)
            change = count(problem, state, own) - own.floor - state.scores[check].count
            if change:
                delta += change_count(state, check, change)
        if delta - room_gain > limit:
            return REFUSED
    return delta


@inline
def _most_room_gain(problem: Problem, state: State) -> float:
    """An upper bound on what choosing new rooms can gain."""
    room_gain = 0.0
    for step in steps_of(state):
        own = problem.meetings[step.meeting]
        room_gain += old_room_cost(problem, state, step)
        for check in listed(problem, own.room_checks):
            room_gain += cost_of(state, check)
        may_count = state.factors[MOVED] and step.target != NOWHERE
        if may_count and problem.old_rooms[own.course, step.target] == NOWHERE:
            room_gain -= state.factors[MOVED]
    return room_gain


@inline
def _change_times(problem: Problem, state: State) -> float:
    delta = 0.0
    for step in steps_of(state):
        if step.source != NOWHERE and step.source != step.target:
            day, taken = problem.day[step.source], timeslots_of(problem, step.meeting, step.source)
            for resource in listed(problem, problem.meetings[step.meeting].resources):
                delta += leave(problem, state, resource, day, taken)
    for step in steps_of(state):
        state.places[step.meeting].start = step.target
        if step.target != NOWHERE and step.source != step.target:
            day, taken = problem.day[step.target], timeslots_of(problem, step.meeting, step.target)
            for resource in listed(problem, problem.meetings[step.meeting].resources):
                delta += enter(problem, state, resource, day, taken)
    return delta


@inline
def _mark_affected(problem: Problem, state: State, is_room_stage: bool) -> float:
    """Mark the checks that this stage may have changed, and return what they cost before it."""
    counters, gain = state.counters[0], 0.0
    if is_room_stage:
        counters.marked = 0
    for saved in state.saved_days[: 0 if is_room_stage else counters.saved_days]:
        if state.days[saved.resource, saved.day].busy != saved.busy:
            for check in listed(problem, problem.day_checks[saved.resource, saved.day]):
                gain += mark_for_recount(state, check)
    for step in steps_of(state):
        if is_room_stage or step.source != step.target:
            own = problem.meetings[step.meeting]
            for check in listed(problem, own.room_checks if is_room_stage else own.time_checks):
                if _is_concerned(problem, step, problem.checks[check]):
                    gain += mark_for_recount(state, check)
    return gain


@inline
def _is_concerned(problem: Problem, step: Record, check: Record) -> bool:
    """Whether the step can change the check's count.

    A step may change which twin comes first, and so affect a day that it does not touch.
    """
    if check.day == ANY_DAY or check.tells_twins_apart:
        return True
    first = check.day * problem.timeslots
    return 0 <= step.source - first < problem.timeslots or (
        0 <= step.target - first < problem.timeslots
    )


@inline
def mark_for_recount(state: State, check: int) -> float:
    """Add a check to `State.marked`. Returns what it costs now, or 0 if it was there already."""
    counters, score = state.counters[0], state.scores[check]
    if score.trial == counters.trial:
        return 0.0
    score.trial = counters.trial
    state.marked[counters.marked] = check
    counters.marked += 1
    return cost_of(state, check)


@inline
def undo(state: State) -> None:
    counters = state.counters[0]
    for step in steps_of(state):
        place = state.places[step.meeting]
        place.start, place.room = step.source, step.old_room
    for saved in state.saved_days[: counters.saved_days]:
        today = state.days[saved.resource, saved.day]
        today.busy, today.crowded = saved.busy, saved.crowded
    for change in state.changes[: counters.changes]:
        state.scores[change.check].count -= change.by


@inline
def keep(problem: Problem, state: State) -> None:
    counters = state.counters[0]
    for arrives in (False, True):
        for step in steps_of(state):
            place = state.places[step.meeting]
            start, room = (place.start, place.room) if arrives else (step.source, step.old_room)
            note_occupant(problem, state, step.meeting, start, room, arrives)
    for step in steps_of(state):
        if not state.is_unsaved[step.meeting]:
            state.is_unsaved[step.meeting], state.unsaved[counters.unsaved] = True, step.meeting
            counters.unsaved += 1
    for change in state.changes[: counters.changes]:
        tier = state.scores[change.check].tier
        state.totals[tier] += change.by * problem.weights[change.check]
        if tier <= MISSING:
            list_if_broken(state, change.check)
        if tier != NOTHING and change.check >= len(problem.checks):
            find_occupants(problem, state, change.check)
