"""Stage 1 as a population that cools together, in which the worse members give way.

A timetable's shape sets while it is hot, so several shapes with selection beat one longer run.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import StagedParameters
from ctt.search.cooling import Schedule, cool
from ctt.search.jit import Array
from ctt.search.problem import Problem
from ctt.search.record import COST, Solution, best_solution
from ctt.search.staged.focus import refocus
from ctt.search.staged.periods import load_periods, new_period_state, walk_periods

_MEMORY = 0.6  # of a member's fitness, from one plateau to the next
_TURNOVER = 15  # replacements for each member over a whole schedule
_SELECTION_STARTS, _THINNING_STARTS, _THINNING_ENDS = 0.15, 0.65, 0.9  # depths in the schedule


@dataclass
class _Member:
    periods: Array
    fitness: float = 0.0  # a moving average of its cost


@dataclass(frozen=True)
class PeriodPlan:
    schedule: Schedule
    members: int
    parameters: StagedParameters
    margin: float  # how narrowly a chain must fail for a mend to be tried


def anneal_periods(
    problem: Problem,
    periods: Array,
    plan: PeriodPlan,
    goal: int,
    clock: Clock,
    until: float,
    rng: np.random.Generator,
) -> Solution:
    """The best periods found, scored without the costs that need actual rooms."""
    state = new_period_state(problem, goal, rng, plan.parameters)
    block_rate = float(plan.parameters.block_rate)
    load_periods(problem, state, periods)
    members = [_Member(periods) for _ in range(plan.members)]
    for plateau in cool(plan.schedule, state.record, clock, until):
        refocus(problem, state.focus, rng)
        walk = partial(walk_periods, problem, state, block_rate, plan.margin, plateau.temperature)
        turns = np.linspace(clock.progress, plateau.until, len(members) + 1)[1:]
        for member, turn in zip(members, turns.tolist(), strict=True):
            load_periods(problem, state, member.periods)
            state.cost_sum[0], before = state.record.now[COST], clock.iterations
            clock.run(walk, turn)
            mean_cost = state.cost_sum[0] / (1 + clock.iterations - before)
            member.periods = state.week.period.copy()
            member.fitness = _MEMORY * member.fitness + mean_cost
        members = _select(members, plan, plateau.depth, rng)
    return best_solution(state.record)


def _select(
    members: list[_Member], plan: PeriodPlan, depth: float, rng: np.random.Generator
) -> list[_Member]:
    """Thin out the population late in the schedule, and let better members replace the worst."""
    share = min(1, (_THINNING_ENDS - depth) / (_THINNING_ENDS - _THINNING_STARTS))
    size = max(1, math.ceil(plan.members * share))
    ranked = sorted(members, key=lambda member: member.fitness)[:size]
    if depth < _SELECTION_STARTS or size == 1:
        return ranked
    replaced = min(size // 2, int(_TURNOVER * size / plan.schedule.plateaus + rng.random()))
    parents = rng.integers(size - replaced, size=(replaced, 2)).min(axis=1)
    return ranked[: size - replaced] + [replace(ranked[parent]) for parent in parents]
