"""The kernels: anneal at one temperature, and put a given timetable in place."""

from typing import NamedTuple

from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array, inline, kernel
from ctt.search.meetings.chains import Chain, add_chain, add_room_change
from ctt.search.meetings.prices import lower_prices, raise_prices, raise_soft_prices
from ctt.search.meetings.problem import ANY_DAY, HARD, MISSING, MOVED, SOFT, Problem
from ctt.search.meetings.rooms import IMPOSSIBLE
from ctt.search.meetings.selection import draw_adjacent_start, draw_from, draw_violator
from ctt.search.meetings.state import ANY_ROOM, State, cost_of
from ctt.search.meetings.trial import add_step, begin, keep, make_steps, mark_for_recount, undo
from ctt.search.random import below, chance, tolerance

UNLIMITED = 2**40
_OTHER_RESOURCE_RATE = 1 / 6  # of moves that close a gap of any of the meeting's resources
# In iterations. Weighted rules get dearer only if no hard rule was broken that recently.
_BETWEEN_RISES, _BETWEEN_FALLS, _RECENTLY = 1_000, 10_000, 5_000


class Objective(NamedTuple):
    """Which of two timetables that break no hard rule is the better, and when to stop.

    The lower *shortfall* wins: the number of missing meetings, plus the moves beyond `most_moves`.
    Then the lower *value* wins: the cost and the number of moves, each times its factor. A walk
    stops once both are low enough.
    """

    most_moves: int
    cost_factor: int
    move_factor: int
    enough_shortfall: int
    enough_value: int


class Strategy(NamedTuple):
    """How a walk chooses its moves and changes its prices."""

    hard_rate: float  # of moves that start at a broken hard rule, if there is one
    moved_rate: float  # of the others, that start at a meeting that has moved
    soft_rate: float  # of the rest, that start at one that costs something
    room_rate: float  # of moves at random, that change only rooms
    chain_rate: float  # of changes of time, in which other meetings give way
    longest_chain: int  # in meetings
    mirror_rate: float  # of chains that are mirrored
    keeping_rate: float  # of chains in which meetings keep their rooms
    adjacent_rate: float  # of new starts that are chosen next to another meeting
    evicting_rate: float  # above 0 if meetings may be left out
    margin: float  # in temperatures: how far a chain's clashes may exceed the acceptable cost
    hard_rise: float  # of a price, in weights
    soft_rise: float
    missing_rise: float
    growth: float  # see `raise_prices`
    fall: float  # of a price, as a share of the way back to its weight


@kernel
def walk(
    problem: Problem, state: State, objective: Objective, strategy: Strategy, iterations: int
) -> int:
    """Anneal at one temperature. Returns the iterations done: fewer if it reaches the objective."""
    counters = state.counters[0]
    for done in range(iterations):
        if (
            counters.best_shortfall <= objective.enough_shortfall
            and counters.best_value <= objective.enough_value
        ):
            return done
        counters.iteration += 1
        if counters.iteration % _BETWEEN_RISES == 0:
            _change_prices(problem, state, objective, strategy)
        begin(state)
        limit = tolerance(state.random, 1.0)
        if _draw_move(problem, state, strategy, limit):
            if make_steps(problem, state, limit) <= limit:
                keep(problem, state)
                _remember_if_best(state, objective)
            else:
                undo(state)
        if not state.sizes[HARD]:
            counters.last_feasible = counters.iteration
    return iterations


@kernel
def load(problem: Problem, state: State, objective: Objective, places: Array) -> None:
    """Move each meeting to the place given, whatever that costs, and then count every check."""
    for meeting in range(len(places) + 1):
        begin(state)
        if meeting < len(places):
            add_step(state, meeting, places[meeting].start, places[meeting].room)
        else:
            for check in range(len(problem.checks)):
                mark_for_recount(state, check)
        make_steps(problem, state, IMPOSSIBLE)
        keep(problem, state)
    _remember_if_best(state, objective)


@inline
def _change_prices(
    problem: Problem, state: State, objective: Objective, strategy: Strategy
) -> None:
    counters = state.counters[0]
    raise_prices(problem, state, HARD, strategy.hard_rise, strategy.growth)
    if state.sizes[MISSING] > objective.enough_shortfall:
        raise_prices(problem, state, MISSING, strategy.missing_rise, strategy.growth)
    if counters.iteration - counters.last_feasible < _RECENTLY:
        raise_soft_prices(problem, state, strategy.soft_rise)
    if counters.iteration % _BETWEEN_FALLS == 0:
        lower_prices(problem, state, strategy.fall, strategy.soft_rise == 0)


@inline
def _draw_check(state: State, strategy: Strategy) -> int:
    """A broken check for the next move to mend, or NOWHERE for a move at random."""
    random, sizes, tier = state.random, state.sizes, NOWHERE
    missing = sizes[MISSING] if state.factors[MISSING] else 0
    if sizes[HARD] + missing and chance(random, strategy.hard_rate):
        tier = HARD if below(random, sizes[HARD] + missing) < sizes[HARD] else MISSING
    elif sizes[MOVED] and chance(random, strategy.moved_rate):
        tier = MOVED
    elif sizes[SOFT] and chance(random, strategy.soft_rate):
        tier = SOFT
    return NOWHERE if tier == NOWHERE else state.broken[tier, below(random, sizes[tier])]


@inline
def _draw_move(problem: Problem, state: State, strategy: Strategy, limit: float) -> bool:
    """Draw a move and add its steps to the trial. Returns whether it is worth trying."""
    random, check = state.random, _draw_check(state, strategy)
    meeting, day, resource, room_rate = NOWHERE, ANY_DAY, NOWHERE, strategy.room_rate
    if check == NOWHERE:
        meeting = below(random, len(problem.meetings))
    else:
        meeting, day = draw_violator(problem, state, check)
        if check < len(problem.checks):
            resource = problem.checks[check].resource + 0
            room_rate = 0.4 if problem.checks[check].reads_rooms else 0.0
        elif check >= len(problem.checks) + problem.first_room_resource * len(problem.day):
            room_rate = 0.3
        else:
            room_rate = 0.0
    if meeting == NOWHERE or state.is_fixed[meeting]:
        return False
    own, source = problem.meetings[meeting], state.places[meeting].start
    if source != NOWHERE and own.rooms.last - own.rooms.first > 1 and chance(random, room_rate):
        return _draw_room_change(problem, state, meeting)
    evicts = strategy.evicting_rate > 0 and (
        source == NOWHERE or chance(random, strategy.evicting_rate)
    )
    if evicts and source != NOWHERE and below(random, 2):
        add_step(state, meeting, NOWHERE, NOWHERE)
        return not own.is_pinned
    target, room = _draw_target(problem, state, strategy, meeting, resource, day)
    if target == NOWHERE or (target == source and room == ANY_ROOM):
        return False
    add_step(state, meeting, target, room)
    chain = Chain(
        2 + below(random, strategy.longest_chain - 1) if chance(random, strategy.chain_rate) else 1,
        chance(random, strategy.mirror_rate),
        chance(random, strategy.keeping_rate),
        below(random, 8) > 0,
        evicts,
    )
    # What one curriculum gains by the move, each of the meeting's other curricula may gain too.
    gainers = max(1, own.resources.last - own.resources.first - 1)
    gain = 0.0 if check == NOWHERE else gainers * cost_of(state, check)
    return add_chain(problem, state, chain, limit + strategy.margin + gain)


@inline
def _draw_target(
    problem: Problem, state: State, strategy: Strategy, meeting: int, resource: int, day: int
) -> tuple[int, int]:
    own, random = problem.meetings[meeting], state.random
    if (
        state.factors[MOVED]
        and own.old_starts.last > own.old_starts.first
        and below(random, 3) == 0
    ):
        start = draw_from(problem, state, own.old_starts)
        return start, problem.old_rooms[own.course, start] + 0
    start = draw_from(problem, state, own.starts)
    if start != NOWHERE and (day != ANY_DAY or chance(random, strategy.adjacent_rate)):
        if resource == NOWHERE or (day == ANY_DAY and chance(random, _OTHER_RESOURCE_RATE)):
            resource = draw_from(problem, state, own.resources)
        if resource != NOWHERE:
            day = problem.day[start] if day == ANY_DAY else day
            adjacent = draw_adjacent_start(problem, state, meeting, resource, day)
            start = start if adjacent == NOWHERE else adjacent
    return start, ANY_ROOM


@inline
def _draw_room_change(problem: Problem, state: State, meeting: int) -> bool:
    """Move the meeting to a random room or a sibling's, alone or with its siblings."""
    own, random, old = problem.meetings[meeting], state.random, state.places[meeting].room
    siblings = own.siblings.last - own.siblings.first
    room = state.places[own.siblings.first + below(random, siblings)].room + 0
    if room == old or room < 0:
        room = draw_from(problem, state, own.rooms)
    is_alone = below(random, 2) == 0
    for each in range(own.siblings.first, own.siblings.last):
        if each == meeting or not (is_alone or state.is_fixed[each]):
            add_room_change(problem, state, each, room)
    return state.counters[0].steps > 0


@inline
def _remember_if_best(state: State, objective: Objective) -> None:
    counters, moved = state.counters[0], state.totals[MOVED]
    if state.sizes[HARD]:
        return
    shortfall = state.sizes[MISSING] + max(0, moved - objective.most_moves)
    value = objective.cost_factor * state.totals[SOFT] + objective.move_factor * min(
        moved, objective.most_moves
    )
    tiebreak = state.totals[MISSING] + moved
    rank = shortfall, value, tiebreak
    if rank < (counters.best_shortfall, counters.best_value, counters.best_tiebreak):
        counters.best_shortfall, counters.best_value, counters.best_tiebreak = rank
        counters.best_cost, counters.best_moved = state.totals[SOFT], moved
        counters.best_missing = state.sizes[MISSING]
        for meeting in state.unsaved[: counters.unsaved]:
            best, place = state.best[meeting], state.places[meeting]
            best.start, best.room, state.is_unsaved[meeting] = place.start, place.room, False
        counters.unsaved = 0
