"""Give the meetings of a move their rooms."""

from ctt.search.assignment import NOWHERE
from ctt.search.bits import trailing_zeros
from ctt.search.jit import inline
from ctt.search.meetings.occupancy import enter, leave
from ctt.search.meetings.problem import (
    MOVED,
    SOFT,
    UNSUITABLE,
    Problem,
    Record,
    clash_check,
    has_moved,
    listed,
    room_resource,
    timeslots_of,
)
from ctt.search.meetings.state import ANY_ROOM, State, member
from ctt.search.random import below

IMPOSSIBLE = 1e200  # the cost of a step for which every room is closed
_TALLY_UNIT = 1024  # the tally holds prices as whole numbers


@inline
def can_use(problem: Problem, meeting: int, start: int, room: int) -> bool:
    if room < 0 or problem.room_costs[problem.meetings[meeting].room_costs, room] == UNSUITABLE:
        return False
    closed = problem.room_closed[room, problem.day[start]]
    return closed & timeslots_of(problem, meeting, start) == 0


@inline
def old_room_cost(problem: Problem, state: State, step: Record) -> float:
    """What it costs that the step's meeting shares its old room."""
    if step.source == NOWHERE:
        return 0.0
    return _clash_cost(problem, state, step.meeting, step.source, step.old_room, True)


@inline
def assign_rooms(problem: Problem, state: State) -> float:
    """Give each step's meeting a room, and return the change in the cost of clashes.

    In a first pass, most meetings whose room is free keep it. Then the others take the cheapest.
    """
    steps, delta = state.steps[: state.counters[0].steps], 0.0
    for step in steps:
        state.places[step.meeting].room = NOWHERE
        if step.source != NOWHERE and step.old_room != problem.no_room:
            day, taken = problem.day[step.source], timeslots_of(problem, step.meeting, step.source)
            for week in listed(problem, problem.meetings[step.meeting].weeks):
                delta += leave(
                    problem, state, room_resource(problem, step.old_room, week), day, taken
                )
    for is_second_pass in (False, True):
        for step in steps:
            place = state.places[step.meeting]
            if step.target == NOWHERE or place.room != NOWHERE:
                continue
            if is_second_pass:
                place.room = _cheapest_room(problem, state, step.meeting, step.target)
                if place.room == NOWHERE:
                    return IMPOSSIBLE
            else:
                place.room = _first_choice(problem, state, step)
            if 0 <= place.room < problem.no_room:
                day = problem.day[step.target]
                taken = timeslots_of(problem, step.meeting, step.target)
                for week in listed(problem, problem.meetings[step.meeting].weeks):
                    delta += enter(
                        problem, state, room_resource(problem, place.room, week), day, taken
                    )
    return delta


@inline
def _first_choice(problem: Problem, state: State, step: Record) -> int:
    """The room that the step asks for or, mostly, its old one if that is free; else NOWHERE."""
    room = step.old_room if step.room == ANY_ROOM else step.room
    if not can_use(problem, step.meeting, step.target, room):
        return NOWHERE
    rooms = problem.meetings[step.meeting].rooms
    if step.room != ANY_ROOM or rooms.last - rooms.first == 1:
        return room
    is_free = _clash_cost(problem, state, step.meeting, step.target, room, False) == 0
    return room if is_free and below(state.random, 4) else NOWHERE


@inline
def _cheapest_room(problem: Problem, state: State, meeting: int, start: int) -> int:
    """The cheapest room at the current prices.

    Rules that want the meeting in the same room as others are only estimated.
    """
    own = problem.meetings[meeting]
    rooms, end = listed(problem, own.rooms), start + own.duration
    parting = _tally_partners(problem, state, meeting, 1)
    may_stay = state.factors[MOVED] > 0 and problem.old_rooms[own.course, start] != NOWHERE
    best, least, position = (
        NOWHERE,
        IMPOSSIBLE,
        below(state.random, len(rooms)),
    )  # which breaks ties
    for _ in range(len(rooms)):
        position = position + 1 if position + 1 < len(rooms) else 0
        room = rooms[position] + 0
        cost = problem.room_costs[own.room_costs, room] - own.least_room_cost
        cost += problem.room_wishes[room, end] - problem.room_wishes[room, start]
        price = cost * state.factors[SOFT] + max(0, parting - state.tally[room]) / _TALLY_UNIT
        if may_stay and has_moved(problem, meeting, start, room):
            price += state.factors[MOVED]
        if price < least and can_use(problem, meeting, start, room):
            price += _clash_cost(problem, state, meeting, start, room, False)
            if price < least:
                best, least = room, price
            if price == 0:
                break
    _tally_partners(problem, state, meeting, 0)
    return best


@inline
def _tally_partners(problem: Problem, state: State, meeting: int, scale: int) -> int:
    """Write in the tally what the meeting gains in each room by sharing it with its partners.

    Partners are the meetings that a rule wants in the same room. Returns the largest gain. A
    `scale` of 0 clears the tally again.
    """
    most = 0
    for check in listed(problem, problem.meetings[meeting].room_checks):
        if problem.checks[check].shares_rooms:
            score = state.scores[check]
            price = scale * int(_TALLY_UNIT * min(1e9, score.price * state.factors[score.tier]))
            for entry in listed(problem, problem.checks[check].members):
                room = state.places[member(problem, state, entry)].room
                if room != NOWHERE:
                    state.tally[room] = scale * max(price, state.tally[room])
                    most = max(most, price)
    return most


@inline
def _clash_cost(
    problem: Problem, state: State, meeting: int, start: int, room: int, is_inside: bool
) -> float:
    """What it costs a meeting to share the room. `is_inside` says that it is there already."""
    if room == problem.no_room:
        return 0.0
    day, taken, cost = problem.day[start], timeslots_of(problem, meeting, start), 0.0
    for week in listed(problem, problem.meetings[meeting].weeks):
        resource = room_resource(problem, room, week)
        today = state.days[resource, day]
        shared = taken & (today.crowded if is_inside else today.busy)
        while shared:
            period = day * problem.timeslots + trailing_zeros(shared)
            score = state.scores[clash_check(problem, resource, period)]
            cost += score.price * state.factors[score.tier]
            shared &= shared - 1
    return cost
