"""Stage 1: a timetable without rooms, and the moves that anneal it."""

from typing import NamedTuple

import numpy as np

from ctt.core.parameters import StagedParameters
from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array, inline, kernel
from ctt.search.problem import Problem
from ctt.search.random import below, chance, new_generator, tolerance
from ctt.search.record import COST, VIOLATIONS, Record, goal_reached, new_record, remember_if_best
from ctt.search.staged.capacity import Capacity, admit, empty_capacity, release
from ctt.search.staged.chains import (
    FAILED,
    MOST_MENDS,
    Steps,
    add_chain,
    add_counterweight,
    add_follower,
    chains_delta,
    draw_open_period,
    make,
    new_steps,
    unmake,
)
from ctt.search.staged.focus import Focus, draw_lecture, new_focus
from ctt.search.staged.mending import add_mend, list_strays, new_strays
from ctt.search.week import Week, clash_free_cost, empty_week, place, unplace


class PeriodState(NamedTuple):
    week: Week
    capacity: Capacity
    record: Record  # its violations are the lectures with no period
    random: Array
    focus: Focus
    steps: Steps
    strays: Array
    mends: int  # tries at mending one chain


def new_period_state(
    problem: Problem, goal: int, rng: np.random.Generator, parameters: StagedParameters
) -> PeriodState:
    return PeriodState(
        week=empty_week(problem),
        capacity=empty_capacity(problem),
        record=new_record(len(problem.course), goal),
        random=new_generator(rng),
        focus=new_focus(problem),
        steps=new_steps(parameters.chain_length),
        strays=new_strays(),
        mends=min(MOST_MENDS, round(parameters.mends)),
    )


@kernel
def load_periods(problem: Problem, state: PeriodState, periods: Array) -> None:
    """Switch to these periods, which must hold no conflict and no overfull period."""
    week, capacity, score = state.week, state.capacity, state.record.now
    for lecture in range(len(periods)):
        if week.period[lecture] != NOWHERE:
            release(capacity, problem.course[lecture], week.period[lecture])
            unplace(problem, week, lecture)
    score[VIOLATIONS] = score[COST] = 0
    for lecture in range(len(periods)):
        if periods[lecture] == NOWHERE:
            score[VIOLATIONS] += 1
        else:
            score[COST] += admit(capacity, problem.course[lecture], periods[lecture])
            place(problem, week, lecture, periods[lecture])
    score[COST] += clash_free_cost(problem, week)
    remember_if_best(state.record, week.period, week.period[:0])


@kernel
def walk_periods(
    problem: Problem,
    state: PeriodState,
    block_rate: float,
    margin: float,
    temperature: float,
    iterations: int,
) -> int:
    """Judge `iterations` moves, or fewer if one reaches the goal. Returns their number."""
    week, record, random = state.week, state.record, state.random
    for iteration in range(iterations):
        if goal_reached(record):
            return iteration
        record.cost_sum[0] += record.now[COST]
        lecture = draw_lecture(state.focus, random)
        course, source = problem.course[lecture], week.period[lecture]
        state.focus.tried[course] += 1
        if source == NOWHERE:
            continue
        target = draw_open_period(problem, random, course)
        count = add_chain(problem, week, state.steps, 0, lecture, source, target)
        if count != FAILED and _try(
            problem, state, count, chance(random, block_rate), margin, temperature
        ):
            state.focus.moved[course] += 1
            remember_if_best(record, week.period, week.period[:0])
    return iterations


@inline
def _try(
    problem: Problem,
    state: PeriodState,
    count: int,
    is_block: bool,
    margin: float,
    temperature: float,
) -> bool:
    """Extend the chain of `count` steps where that may help, and make the move if it passes."""
    week, steps = state.week, state.steps
    total = add_follower(problem, week, steps, state.random, count) if is_block else count
    if total == FAILED:
        return False
    limit = tolerance(state.random, temperature)
    # The most that the week may cost more, should the two periods' rooms come to cost nothing.
    reach = limit + state.capacity.cost[steps.source[0]] + state.capacity.cost[steps.target[0]]
    delta, made = chains_delta(problem, week, steps, 0, count), 0
    if is_block:
        make(problem, week, steps, 0, count)
        delta, made = delta + chains_delta(problem, week, steps, count, total), count
    elif reach < delta <= limit + margin:
        total, made, delta = _mend(problem, state, count, delta, limit, margin)
    if delta <= reach:
        delta += _transfer(problem, state, 0, total)
        if delta > limit and made == 0:
            total, delta = _counterbalance(problem, state, total, delta)
        if delta <= limit:
            make(problem, week, steps, made, total)
            state.record.now[COST] += delta
            return True
        _transfer_back(problem, state, total)
    unmake(problem, week, steps, made)
    return False


@inline
def _mend(
    problem: Problem, state: PeriodState, count: int, delta: int, limit: float, margin: float
) -> tuple[int, int, int]:
    """Add chains while the cost stays near the limit. Returns steps, steps made, and the cost."""
    week, steps = state.week, state.steps
    made = strays = 0
    for _ in range(state.mends):
        if made < count:
            make(problem, week, steps, made, count)
            made, strays = count, list_strays(problem, week, steps, state.strays, made, count)
        if strays == 0:
            break
        stray = state.strays[below(state.random, strays)]
        longer = add_mend(problem, week, steps, state.random, count, stray)
        if longer != FAILED:
            mended = delta + chains_delta(problem, week, steps, count, longer)
            if mended <= limit + margin:
                count, delta = longer, mended
            if mended <= limit:
                break
    return count, made, delta


@inline
def _counterbalance(
    problem: Problem, state: PeriodState, count: int, delta: int
) -> tuple[int, int]:
    total = add_counterweight(problem, state.week, state.steps, state.random, count)
    if total == FAILED:
        return count, delta
    delta += chains_delta(problem, state.week, state.steps, count, total)
    return total, delta + _transfer(problem, state, count, total)


@inline
def _transfer(problem: Problem, state: PeriodState, first: int, last: int) -> int:
    delta = 0
    for step in range(first, last):
        course = problem.course[state.steps.lecture[step]]
        delta += release(state.capacity, course, state.steps.source[step])
        delta += admit(state.capacity, course, state.steps.target[step])
    return delta


@inline
def _transfer_back(problem: Problem, state: PeriodState, count: int) -> None:
    for step in range(count):
        course = problem.course[state.steps.lecture[step]]
        release(state.capacity, course, state.steps.target[step])
        admit(state.capacity, course, state.steps.source[step])
