"""Stage 2: anneal the whole problem, with room swaps and with chains that find new rooms."""

from ctt.search.assignment import NOWHERE
from ctt.search.jit import inline, kernel
from ctt.search.problem import Problem
from ctt.search.random import below, chance, tolerance
from ctt.search.record import COST, goal_reached, remember_if_best
from ctt.search.rooms import price
from ctt.search.staged.chains import (
    FAILED,
    add_chain,
    add_counterweight,
    add_follower,
    chains_delta,
    contains,
    draw_open_period,
    make,
    push,
    unmake,
)
from ctt.search.staged.full_state import (
    HARD_WEIGHT,
    FullState,
    enter_room,
    keep_rooms_within,
    leave_rooms,
    return_to_rooms,
    room_penalty,
    weighted,
)
from ctt.search.staged.room_swaps import try_room_swap

_LOOKS = 8
_BLOCK_RATE = 0.2
_COUNTERWEIGHT_RATE = 0.25


@kernel
def walk_full(
    problem: Problem,
    state: FullState,
    swap_rate: float,
    temperature: float,
    iterations: int,
) -> int:
    """Judge `iterations` moves, or fewer if one reaches the goal. Returns their number."""
    for iteration in range(iterations):
        if goal_reached(state.record):
            return iteration
        state.record.cost_sum[0] += state.record.now[COST]
        lecture = _draw_split_lecture(problem, state)
        if state.week.period[lecture] == NOWHERE:
            continue
        limit = tolerance(state.random, temperature)
        if chance(state.random, swap_rate):
            accepted = try_room_swap(problem, state, lecture, limit)
        else:
            accepted = _try_chain(problem, state, lecture, limit)
        if accepted:
            remember_if_best(state.record, state.week.period, state.rooms.room)
    return iterations


@inline
def _draw_split_lecture(problem: Problem, state: FullState) -> int:
    """Look a few times for a lecture whose course is split over rooms."""
    rooms = state.rooms
    lecture = below(state.random, len(problem.course))
    for _ in range(_LOOKS if problem.weights.stability else 0):
        course, room = problem.course[lecture], rooms.room[lecture]
        if room == NOWHERE or rooms.uses[course, room] < rooms.seated[course]:
            break
        lecture = below(state.random, len(problem.course))
    return lecture


@inline
def _try_chain(problem: Problem, state: FullState, lecture: int, limit: float) -> bool:
    week, steps = state.week, state.steps
    target = draw_open_period(problem, state.random, problem.course[lecture])
    count = add_chain(problem, week, steps, 0, lecture, week.period[lecture], target)
    if count == FAILED:
        return False
    total, made = count, 0
    if chance(state.random, _BLOCK_RATE):
        total, made = add_follower(problem, week, steps, state.random, count), count
    elif _overfills(problem, state, 0, count) or chance(state.random, _COUNTERWEIGHT_RATE):
        total = add_counterweight(problem, week, steps, state.random, count)
    if (
        total == FAILED
        or _overfills(problem, state, 0, made)
        or _overfills(problem, state, made, total)
    ):
        return False
    delta = chains_delta(problem, week, steps, 0, made)
    make(problem, week, steps, 0, made)
    delta += chains_delta(problem, week, steps, made, total)
    if _try_rooms(problem, state, total, limit - delta):
        make(problem, week, steps, made, total)
        state.record.now[COST] += delta
        return True
    unmake(problem, week, steps, made)
    return False


@inline
def _overfills(problem: Problem, state: FullState, first: int, last: int) -> bool:
    """Whether chains between one pair of periods leave one with more lectures than rooms."""
    if first == last:
        return False
    source, target, flow = state.steps.source[first], state.steps.target[first], 0
    for step in range(first, last):
        flow += 1 if state.steps.target[step] == target else -1
    return max(state.week.size[target] + flow, state.week.size[source] - flow) > len(problem.seats)


@inline
def _try_rooms(problem: Problem, state: FullState, count: int, limit: float) -> bool:
    """Give the moving lectures rooms in their new periods, if that costs at most `limit`."""
    relief = 0
    for step in range(count):
        course, room = (
            problem.course[state.steps.lecture[step]],
            state.rooms.room[state.steps.lecture[step]],
        )
        relief += room_penalty(problem, course, room) + state.rooms.relief[course]
    if -relief > limit:
        return False
    before = weighted(state)
    leave_rooms(problem, state, 0, count)
    if weighted(state) - before - count * problem.weights.double > limit:
        return_to_rooms(problem, state, count)
        return False
    count = _reclaim_rooms(problem, state, count)
    for step in range(count):
        if state.rooms.room[state.steps.lecture[step]] == NOWHERE:
            enter_room(problem, state, step, _cheapest_free_room(problem, state, step))
    return keep_rooms_within(problem, state, count, before, limit)


@inline
def _reclaim_rooms(problem: Problem, state: FullState, count: int) -> int:
    """Mostly let lectures keep their rooms. Those that they evict join the steps."""
    rooms, total = state.rooms, count
    for step in range(count):
        period, room = state.steps.target[step], state.old_room[step]
        if rooms.held[period, room] == 0:
            if below(state.random, 4):
                enter_room(problem, state, step, room)
        elif below(state.random, 2):
            occupant = rooms.occupant[period, room]
            if not problem.pinned[occupant] and not contains(state.steps, total, occupant):
                total = push(state.steps, total, occupant, period, period)
                leave_rooms(problem, state, total - 1, total)
                enter_room(problem, state, step, room)
    return total


@inline
def _cheapest_free_room(problem: Problem, state: FullState, step: int) -> int:
    course, period = problem.course[state.steps.lecture[step]], state.steps.target[step]
    rooms = len(problem.seats)
    best, least = 0, 2 * HARD_WEIGHT
    start = below(state.random, rooms)  # breaks ties
    for offset in range(rooms):
        room = start + offset - rooms * (start + offset >= rooms)
        if (state.rooms.held[period, room] == 0) & (room_penalty(problem, course, room) <= least):
            cost = price(problem, state.rooms, course, period, room)
            cost += HARD_WEIGHT * problem.forbidden[course, room]
            if cost < least:
                best, least = room, cost
    return best
