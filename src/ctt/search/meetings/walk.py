"""The kernels: anneal at one temperature, and put a given timetable in place."""

from typing import NamedTuple

from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array, inline, kernel
from ctt.search.meetings.aiming import draw_culprit, draw_from, draw_snug_start
from ctt.search.meetings.chains import Chain, add_chain, add_room_change
from ctt.search.meetings.prices import lower_prices, raise_prices, raise_soft_prices
from ctt.search.meetings.problem import ANY_DAY, HARD, MISSING, MOVED, SOFT, Problem
from ctt.search.meetings.seating import NO_WAY
from ctt.search.meetings.state import ANY_ROOM, State, cost_of
from ctt.search.meetings.trial import add_step, begin, keep, make_due, make_steps, undo
from ctt.search.random import below, chance, tolerance

UNLIMITED = 2**40
_OTHER_WATCH_RATE = 1 / 6  # of the moves that suit someone else than the broken check's person
# In iterations. Weighted rules get dearer only if no hard rule was broken that recently.
_BETWEEN_RISES, _BETWEEN_FALLS, _RECENTLY = 1_000, 10_000, 5_000


class Aim(NamedTuple):
    """Which of two timetables that break no hard rule is the better, and when to stop.

    First comes what it lacks: the meetings that are missing, and the moves beyond the most.
    Then comes its price: the cost and the moves, each times its factor.
    """

    most_moves: int
    cost_factor: int
    move_factor: int
    enough_lack: int
    enough_price: int


class Manner(NamedTuple):
    """How a walk chooses its moves and changes its prices."""

    hard_rate: float  # of moves that start at a broken hard rule, if there is one
    moved_rate: float  # of the others, that start at a meeting that has moved
    soft_rate: float  # of the rest, that start at one that costs something
    room_rate: float
    chain_rate: float
    longest_chain: int
    mirror_rate: float
    keeping_rate: float
    snug_rate: float
    evicting_rate: float  # above 0 if meetings may be left out
    margin: float  # in temperatures: by how much the clashes that a chain leaves may be too dear
    hard_rise: float  # of a price, in weights
    soft_rise: float
    missing_rise: float
    growth: float
    fall: float  # of a price, as a share of the way back


@kernel
def walk(problem: Problem, state: State, aim: Aim, manner: Manner, iterations: int) -> int:
    """Returns the iterations done, which are fewer once the aim is reached."""
    counters = state.counters[0]
    for done in range(iterations):
        if counters.best_lack <= aim.enough_lack and counters.best_price <= aim.enough_price:
            return done
        counters.iteration += 1
        if counters.iteration % _BETWEEN_RISES == 0:
            _change_prices(problem, state, aim, manner)
        begin(state)
        limit = tolerance(state.random, 1.0)
        if _draw_move(problem, state, manner, limit):
            if make_steps(problem, state, limit) <= limit:
                keep(problem, state)
                _remember_if_best(state, aim)
            else:
                undo(state)
        if not state.sizes[HARD]:
            counters.last_feasible = counters.iteration
    return iterations


@kernel
def load(problem: Problem, state: State, aim: Aim, places: Array) -> None:
    """Move each meeting to the place given, whatever that costs, and then count every check."""
    for meeting in range(len(places) + 1):
        begin(state)
        if meeting < len(places):
            add_step(state, meeting, places[meeting].start, places[meeting].room)
        else:
            for check in range(len(problem.checks)):
                make_due(state, check)
        make_steps(problem, state, NO_WAY)
        keep(problem, state)
    _remember_if_best(state, aim)


@inline
def _change_prices(problem: Problem, state: State, aim: Aim, manner: Manner) -> None:
    counters = state.counters[0]
    raise_prices(problem, state, HARD, manner.hard_rise, manner.growth)
    if state.sizes[MISSING] > aim.enough_lack:
        raise_prices(problem, state, MISSING, manner.missing_rise, manner.growth)
    if counters.iteration - counters.last_feasible < _RECENTLY:
        raise_soft_prices(problem, state, manner.soft_rise)
    if counters.iteration % _BETWEEN_FALLS == 0:
        lower_prices(problem, state, manner.fall, manner.soft_rise == 0)


@inline
def _draw_check(state: State, manner: Manner) -> int:
    """A broken one to start a move at, or NOWHERE."""
    random, sizes, tier = state.random, state.sizes, NOWHERE
    waiting = sizes[MISSING] if state.factors[MISSING] else 0
    if sizes[HARD] + waiting and chance(random, manner.hard_rate):
        tier = HARD if below(random, sizes[HARD] + waiting) < sizes[HARD] else MISSING
    elif sizes[MOVED] and chance(random, manner.moved_rate):
        tier = MOVED
    elif sizes[SOFT] and chance(random, manner.soft_rate):
        tier = SOFT
    return NOWHERE if tier == NOWHERE else state.broken[tier, below(random, sizes[tier])]


@inline
def _draw_move(problem: Problem, state: State, manner: Manner, limit: float) -> bool:
    """Add its steps to the trial. Returns whether there is one that is worth trying."""
    random, check = state.random, _draw_check(state, manner)
    meeting, day, watch, room_rate = NOWHERE, ANY_DAY, NOWHERE, manner.room_rate
    if check == NOWHERE:
        meeting = below(random, len(problem.meetings))
    else:
        meeting, day = draw_culprit(problem, state, check)
        if check < len(problem.checks):
            watch = problem.checks[check].watch + 0
            room_rate = 0.4 if problem.checks[check].reads_rooms else 0.0
        elif check >= len(problem.checks) + problem.first_room_watch * len(problem.day):
            room_rate = 0.3
        else:
            room_rate = 0.0
    if meeting == NOWHERE or state.is_fixed[meeting]:
        return False
    own, source = problem.meetings[meeting], state.places[meeting].start
    if source != NOWHERE and own.rooms.last - own.rooms.first > 1 and chance(random, room_rate):
        return _draw_room_change(problem, state, meeting)
    evicts = manner.evicting_rate > 0 and (
        source == NOWHERE or chance(random, manner.evicting_rate)
    )
    if evicts and source != NOWHERE and below(random, 2):
        add_step(state, meeting, NOWHERE, NOWHERE)
        return not own.is_pinned
    target, room = _draw_target(problem, state, manner, meeting, watch, day)
    if target == NOWHERE or (target == source and room == ANY_ROOM):
        return False
    add_step(state, meeting, target, room)
    chain = Chain(
        2 + below(random, manner.longest_chain - 1) if chance(random, manner.chain_rate) else 1,
        chance(random, manner.mirror_rate),
        chance(random, manner.keeping_rate),
        below(random, 8) > 0,
        evicts,
    )
    # What one curriculum gains by the move, each of the meeting's other curricula may gain too.
    gainers = max(1, own.watches.last - own.watches.first - 1)
    gain = 0.0 if check == NOWHERE else gainers * cost_of(state, check)
    return add_chain(problem, state, chain, limit + manner.margin + gain)


@inline
def _draw_target(
    problem: Problem, state: State, manner: Manner, meeting: int, watch: int, day: int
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
    if start != NOWHERE and (day != ANY_DAY or chance(random, manner.snug_rate)):
        if watch == NOWHERE or (day == ANY_DAY and chance(random, _OTHER_WATCH_RATE)):
            watch = draw_from(problem, state, own.watches)
        if watch != NOWHERE:
            day = problem.day[start] if day == ANY_DAY else day
            snug = draw_snug_start(problem, state, meeting, watch, day)
            start = start if snug == NOWHERE else snug
    return start, ANY_ROOM


@inline
def _draw_room_change(problem: Problem, state: State, meeting: int) -> bool:
    """To any room or to a sibling's, alone or with all siblings that share the old one."""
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
def _remember_if_best(state: State, aim: Aim) -> None:
    counters, moved = state.counters[0], state.totals[MOVED]
    if state.sizes[HARD]:
        return
    lack = state.sizes[MISSING] + max(0, moved - aim.most_moves)
    price = aim.cost_factor * state.totals[SOFT] + aim.move_factor * min(moved, aim.most_moves)
    tie = state.totals[MISSING] + moved
    if (lack, price, tie) < (counters.best_lack, counters.best_price, counters.best_tie):
        counters.best_lack, counters.best_price, counters.best_tie = lack, price, tie
        counters.best_cost, counters.best_moved = state.totals[SOFT], moved
        counters.best_missing = state.sizes[MISSING]
        for meeting in state.unsaved[: counters.unsaved]:
            best, place = state.best[meeting], state.places[meeting]
            best.start, best.room, state.is_unsaved[meeting] = place.start, place.room, False
        counters.unsaved = 0
