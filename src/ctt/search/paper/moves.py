"""MoveLecture and SwapLectures: draw one, judge it, make it."""

from typing import NamedTuple

from ctt.search.assignment import NOWHERE
from ctt.search.jit import inline, kernel
from ctt.search.paper.clashes import are_rivals, count_lecture, curricula_delta, reprice
from ctt.search.paper.state import State, update_vacancy
from ctt.search.problem import Problem
from ctt.search.random import below, chance, tolerance
from ctt.search.record import COST, VIOLATIONS, goal_reached, remember_if_best
from ctt.search.rooms import occupy, room_relief, vacate
from ctt.search.week import relocate, working_days_delta

_REDRAWS = 1000  # so that a neighbourhood with no legal move cannot stall the search

# What is quick to know of a move: its change in conflicts, in other violations and in room
# penalties, and the most that it can save on all other costs. That rules out most moves.
Deltas = tuple[int, int, int, int]


class Move(NamedTuple):
    """A lecture goes to another period and room; in a swap, `partner` takes its place."""

    lecture: int
    source: int
    old_room: int
    partner: int
    target: int
    new_room: int


@kernel
def sample(
    problem: Problem,
    state: State,
    swap_rate: float,
    hard_weight: float,
    temperature: float,
    iterations: int,
    cutoff: int,
) -> tuple[int, int]:
    """Judge `iterations` legal moves, or stop after accepting `cutoff`. Returns both counts."""
    accepted = 0
    if cutoff == 0 or goal_reached(state.record):
        return 0, 0
    for iteration in range(iterations):
        limit = tolerance(state.random, temperature)
        if chance(state.random, swap_rate):
            move = _draw_swap(problem, state)
            deltas = _swap_deltas(problem, state, move)
        else:
            move = _draw_move(problem, state)
            deltas = _move_deltas(problem, state, move)
        conflicts, violations, penalty, relief = deltas
        limit -= hard_weight * (conflicts + violations)
        if penalty - relief <= limit and _try(problem, state, move, conflicts, penalty, limit):
            accepted += 1
            remember_if_best(state.record, state.week.period, state.rooms.room)
            if accepted == cutoff or goal_reached(state.record):
                return iteration + 1, accepted
    return iterations, accepted


@inline
def _draw_move(problem: Problem, state: State) -> Move:
    """A uniform legal move or, failing that, one that changes nothing."""
    period, room, vacancies = state.week.period, state.rooms.room, state.vacancies
    for _ in range(_REDRAWS):
        lecture = below(state.random, len(period))
        cell = vacancies.cells[below(state.random, vacancies.size[0])]
        target, new_room = cell >> 16, cell & 0xFFFF
        if _may_enter(problem, state, lecture, target):
            return _move(lecture, period[lecture], room[lecture], NOWHERE, target, new_room)
    return _move(0, period[0], room[0], NOWHERE, period[0], room[0])


@inline
def _draw_swap(problem: Problem, state: State) -> Move:
    period, room = state.week.period, state.rooms.room
    for _ in range(_REDRAWS):
        lecture, partner = below(state.random, len(period)), below(state.random, len(period))
        source, target = period[lecture], period[partner]
        fits = _may_enter(problem, state, lecture, target)
        fits &= _may_enter(problem, state, partner, source)
        if fits & (lecture != partner):
            return _move(lecture, source, room[lecture], partner, target, room[partner])
    return _move(0, period[0], room[0], 0, period[0], room[0])


@inline
def _move(
    lecture: int, source: int, old_room: int, partner: int, target: int, new_room: int
) -> Move:
    """Make a Move whose fields have one type, whichever arrays they came from."""
    return Move(lecture, source, old_room, partner, target, new_room)


@inline
def _may_enter(problem: Problem, state: State, lecture: int, period: int) -> bool:
    there = state.week.lecture_at[problem.course[lecture], period]
    return (there == NOWHERE) | (there == lecture)


@inline
def _reverse(move: Move) -> Move:
    """The partner's half of a swap."""
    return Move(move.partner, move.target, move.new_room, move.lecture, move.source, move.old_room)


@inline
def _lecture_deltas(problem: Problem, state: State, move: Move) -> Deltas:
    course, rivals = problem.course[move.lecture], state.clashes.against
    conflicts = rivals[move.target, course] - rivals[move.source, course]
    old, new = move.old_room, move.new_room
    penalty = problem.room_penalty[course, new] - problem.room_penalty[course, old]
    violations = 0
    if state.has_forbidden_rooms:
        violations = problem.forbidden[course, new] - problem.forbidden[course, old]
    relief = state.clashes.stake[course] + state.rooms.relief[course] + problem.weights.working_days
    return conflicts, violations, penalty, relief


@inline
def _move_deltas(problem: Problem, state: State, move: Move) -> Deltas:
    conflicts, violations, penalty, relief = _lecture_deltas(problem, state, move)
    held = state.rooms.held
    sharing = (held[move.target, move.new_room] > 0) - (held[move.source, move.old_room] > 1)
    return conflicts, violations + sharing, penalty, relief


@inline
def _swap_deltas(problem: Problem, state: State, move: Move) -> Deltas:
    own = _lecture_deltas(problem, state, move)
    other = _lecture_deltas(problem, state, _reverse(move))
    rivals = are_rivals(state.clashes, problem.course[move.lecture], problem.course[move.partner])
    passing = 2 * rivals * (move.source != move.target)  # each counted the other, who leaves
    return own[0] + other[0] - passing, own[1] + other[1], own[2] + other[2], own[3] + other[3]


@inline
def _try(
    problem: Problem, state: State, move: Move, conflicts: int, penalty: int, limit: float
) -> bool:
    """Make the move if its soft cost is at most `limit`."""
    is_swap = move.partner != NOWHERE
    if move.source == move.target and move.old_room == move.new_room:
        return False
    if problem.pinned[move.lecture] or (is_swap and problem.pinned[move.partner]):
        return False
    week_delta, room_saving, stake = _course_deltas(problem, state, move)
    if is_swap:
        other = _course_deltas(problem, state, _reverse(move))
        week_delta += other[0]
        room_saving += other[1]
        stake += other[2]
    if week_delta + penalty - room_saving - stake > limit:
        return False
    week_delta += _curricula_delta(problem, state, move)
    if is_swap:
        week_delta += _curricula_delta(problem, state, _reverse(move))
    if week_delta + penalty - room_saving > limit:
        return False
    score = state.record.now
    cost = score[COST]
    _change_rooms(problem, state, move)
    if week_delta + score[COST] - cost > limit:
        back = Move(
            move.lecture, move.target, move.new_room, move.partner, move.source, move.old_room
        )
        _change_rooms(problem, state, back)
        return False
    score[VIOLATIONS] += conflicts
    score[COST] += week_delta
    _change_period(problem, state, move)
    if is_swap:
        _change_period(problem, state, _reverse(move))
    else:
        update_vacancy(state, move.source, move.old_room)
        update_vacancy(state, move.target, move.new_room)
    return True


@inline
def _course_deltas(problem: Problem, state: State, move: Move) -> tuple[int, int, int]:
    """The cost in working days, and the most that is saved on rooms and on curricula."""
    course = problem.course[move.lecture]
    days = working_days_delta(problem, state.week, course, move.source, move.target)
    rooms = room_relief(problem, state.rooms, course, move.old_room, move.new_room)
    return days, rooms, state.clashes.stake[course]


@inline
def _curricula_delta(problem: Problem, state: State, move: Move) -> int:
    if move.source == move.target:
        return 0
    course = problem.course[move.lecture]
    other = problem.course[move.partner] if move.partner != NOWHERE else NOWHERE
    return curricula_delta(
        problem, state.week, state.clashes, course, move.source, move.target, other
    )


@inline
def _change_rooms(problem: Problem, state: State, move: Move) -> None:
    rooms, score = state.rooms, state.record.now
    vacate(problem, rooms, score, move.lecture, move.source)
    if move.partner != NOWHERE:
        vacate(problem, rooms, score, move.partner, move.target)
        occupy(problem, rooms, score, move.partner, move.source, move.old_room)
    occupy(problem, rooms, score, move.lecture, move.target, move.new_room)


@inline
def _change_period(problem: Problem, state: State, move: Move) -> None:
    if move.source != move.target:
        course = problem.course[move.lecture]
        relocate(problem, state.week, move.lecture, move.target)
        count_lecture(problem, state.clashes, course, move.source, -1)
        count_lecture(problem, state.clashes, course, move.target, 1)
        for period in (move.source, move.target):
            reprice(problem, state.week, state.clashes, course, problem.day[period])
