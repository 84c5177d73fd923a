"""Extend a move's first step to a chain, much like a Kempe chain.

A meeting goes to a new start. Each meeting that it would overlap there gives way, and so does each
that those would overlap. A meeting gives way by moving the same number of periods in the opposite
direction. In a mirrored chain it goes to its mirror image instead, which lets neighbours of unequal
length trade places. One that cannot give way stays, and clashes.
"""

from typing import NamedTuple

from ctt.search.assignment import NOWHERE
from ctt.search.jit import inline
from ctt.search.meetings.problem import (
    HARD,
    Problem,
    Record,
    can_start,
    clash_check,
    listed,
    room_resource,
    timeslot_of,
    timeslots_of,
)
from ctt.search.meetings.rooms import can_use
from ctt.search.meetings.rules.entry import TO_ITS_DAY, TO_ITS_TIME
from ctt.search.meetings.state import ANY_ROOM, MOST_STEPS, State, member
from ctt.search.meetings.trial import add_step, steps_of


class Chain(NamedTuple):
    longest: int  # in meetings, besides those that come along
    mirrors: bool
    keeps_rooms: bool  # whoever has a meeting's room gives way too
    keeps_ties: bool
    evicts: bool  # those who give way lose their place


@inline
def add_chain(problem: Problem, state: State, chain: Chain, allowance: float) -> bool:
    """Add the steps that follow from the first one.

    Returns False as soon as the clashes that it has to leave cost more than `allowance`.
    """
    counters, index, followed, longest = state.counters[0], 0, 0, chain.longest
    while index < counters.steps:
        while chain.keeps_ties and followed < counters.steps:
            longest += _add_followers(problem, state, state.steps[followed])
            followed += 1
        step = state.steps[index]
        index += 1
        if step.target == NOWHERE:
            continue
        own, room = problem.meetings[step.meeting], _claimed_room(problem, step, chain)
        people, weeks = listed(problem, own.resources), listed(problem, own.weeks)
        day, taken = problem.day[step.target], timeslots_of(problem, step.meeting, step.target)
        for k in range(len(people) + (len(weeks) if 0 <= room < problem.no_room else 0)):
            is_person = k < len(people)
            resource = (
                people[k] if is_person else room_resource(problem, room, weeks[k - len(people)])
            )
            if state.days[resource, day].busy & taken and problem.is_exclusive[resource]:
                stuck = _clear(problem, state, step, resource, chain, min(longest, MOST_STEPS))
                if is_person or own.rooms.last - own.rooms.first == 1:
                    allowance -= stuck
                if allowance < 0:
                    return False
    return True


@inline
def _claimed_room(problem: Problem, step: Record, chain: Chain) -> int:
    rooms = problem.meetings[step.meeting].rooms
    if rooms.last - rooms.first == 1:
        return problem.lists[rooms.first]
    return step.old_room if step.room == ANY_ROOM and chain.keeps_rooms else step.room


@inline
def _clear(
    problem: Problem, state: State, step: Record, resource: int, chain: Chain, longest: int
) -> float:
    """Make the resource's meetings give way to the step. Returns the cost of those that cannot."""
    stuck = 0.0
    for period in range(step.target, step.target + problem.meetings[step.meeting].duration):
        for slot in range(2):
            other = state.occupants[resource, period, slot]
            if other == NOWHERE:
                break
            if is_moving(state, other):
                continue
            target = _way_out(problem, state, step, other, chain)
            may_go = chain.evicts and not problem.meetings[other].is_pinned
            fits = may_go or can_start(problem, other, target)
            if fits and state.counters[0].steps < longest and not state.is_fixed[other]:
                add_step(state, other, target, ANY_ROOM)
            else:
                stuck += state.scores[clash_check(problem, resource, period)].price
    return stuck * state.factors[HARD]


@inline
def _way_out(problem: Problem, state: State, step: Record, other: int, chain: Chain) -> int:
    source = state.places[other].start
    if chain.evicts or step.source == NOWHERE:
        return NOWHERE
    if chain.mirrors:
        axis = step.source + step.target + problem.meetings[step.meeting].duration
        return axis - source - problem.meetings[other].duration
    return source - (step.target - step.source)


@inline
def _add_followers(problem: Problem, state: State, step: Record) -> int:
    """Move along the meetings that are tied to the step's meeting, and return their number.

    A *tie* is a hard rule, such as Same time. Only the ties that hold at present are kept.
    """
    added = 0
    if step.source == NOWHERE or step.target == NOWHERE:
        return added
    for tie in listed(problem, problem.meetings[step.meeting].ties):
        check, is_bound = problem.checks[tie], False
        for entry in listed(problem, check.members):
            is_bound |= member(problem, state, entry) == step.meeting
        shift = _shift(problem, step, check.follows)
        if not is_bound or shift == 0 or state.scores[tie].count:
            continue
        for entry in listed(problem, check.members):
            other = member(problem, state, entry)
            source = state.places[other].start
            is_free = source != NOWHERE and not (state.is_fixed[other] or is_moving(state, other))
            has_space = state.counters[0].steps < MOST_STEPS
            if is_free and has_space and can_start(problem, other, source + shift):
                add_step(state, other, source + shift, ANY_ROOM)
                added += 1
    return added


@inline
def _shift(problem: Problem, step: Record, follows: int) -> int:
    within_day = timeslot_of(problem, step.target) - timeslot_of(problem, step.source)
    if follows == TO_ITS_TIME:
        return within_day
    return step.target - step.source - (within_day if follows == TO_ITS_DAY else 0)


@inline
def is_moving(state: State, meeting: int) -> bool:
    found = False
    for step in steps_of(state):
        found |= step.meeting == meeting
    return found


@inline
def add_room_change(problem: Problem, state: State, meeting: int, room: int) -> None:
    """Add a step that moves a meeting to that room, and one for each meeting that is there.

    Such a meeting takes the vacated room if it has the same times, and otherwise the cheapest.
    """
    own, place = problem.meetings[meeting], state.places[meeting]
    if place.start == NOWHERE or place.room == room or is_moving(state, meeting):
        return
    if state.counters[0].steps == MOST_STEPS or not can_use(problem, meeting, place.start, room):
        return
    add_step(state, meeting, place.start, room)
    for week in listed(problem, own.weeks):
        for period in range(place.start, place.start + own.duration):
            if room == problem.no_room or state.counters[0].steps == MOST_STEPS:
                return
            other = state.occupants[room_resource(problem, room, week), period, 0]
            if other != NOWHERE and not (state.is_fixed[other] or is_moving(state, other)):
                start = state.places[other].start
                is_match = start == place.start and problem.meetings[other].duration == own.duration
                add_step(state, other, start, place.room if is_match else ANY_ROOM)
