"""Conflicts, which the paper's solver allows at a price, and curriculum costs in their presence."""

from typing import NamedTuple

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.bits import trailing_zeros
from ctt.search.jit import Array, inline
from ctt.search.problem import Problem
from ctt.search.week import Week, busy_cost, curricula_of, curriculum_delta
from ctt.search.weights import day_cost, lonely


class Clashes(NamedTuple):
    rivals: Array  # [course, word]: the bit set of courses that it clashes with
    against: Array  # [period, course]: the rivals that meet then
    load: Array  # [curriculum, period]: lectures
    piled: Array  # [curriculum, day]: lectures beyond the first of their period
    cost: Array  # [curriculum, day]
    stake: Array  # [course]: what its curricula cost, so the most that moving it can save them


def no_clashes(problem: Problem) -> Clashes:
    (courses, periods), curricula = problem.is_open.shape, len(problem.copies)
    rivals = np.zeros((courses, courses // 64 + 1), np.int64)
    np.put_along_axis(rivals, problem.rival_words, problem.rival_bits, axis=1)
    return Clashes(
        rivals=rivals,
        against=np.zeros((periods, courses), np.int16),
        load=np.zeros((curricula, periods), np.int16),
        piled=np.zeros((curricula, periods // problem.timeslots), np.int32),
        cost=np.zeros((curricula, periods // problem.timeslots), np.int64),
        stake=np.zeros(courses, np.int64),
    )


@inline
def are_rivals(clashes: Clashes, course: int, other: int) -> int:
    return clashes.rivals[course, other >> 6] >> (other & 63) & 1


@inline
def count_lecture(
    problem: Problem, clashes: Clashes, course: int, period: int, change: int
) -> None:
    for k in range(problem.rival_words.shape[1]):
        bits = problem.rival_bits[course, k]
        while bits:
            clashes.against[period, 64 * problem.rival_words[course, k] + trailing_zeros(bits)] += (
                change
            )
            bits &= bits - 1
    for position in curricula_of(problem, course):
        curriculum = problem.curricula[position]
        before = clashes.load[curriculum, period]
        clashes.load[curriculum, period] = before + change
        clashes.piled[curriculum, problem.day[period]] += change * (
            min(before, before + change) > 0
        )


@inline
def curricula_delta(
    problem: Problem,
    week: Week,
    clashes: Clashes,
    course: int,
    source: int,
    target: int,
    partner: int,
) -> int:
    """The cost to its curricula of moving a lecture, while course `partner` goes the other way."""
    old_day, new_day = problem.day[source], problem.day[target]
    delta = 0
    for position in curricula_of(problem, course):
        curriculum = problem.curricula[position]
        piled = clashes.piled[curriculum, old_day] | clashes.piled[curriculum, new_day]
        if piled | clashes.load[curriculum, target] == 0:
            delta += curriculum_delta(problem, week, curriculum, source, target)
        elif partner == NOWHERE or not _belongs(problem, partner, curriculum):
            delta += _day_delta(problem, clashes, curriculum, old_day, source, target)
            if new_day != old_day:
                delta += _day_delta(problem, clashes, curriculum, new_day, source, target)
    return delta


@inline
def reprice(problem: Problem, week: Week, clashes: Clashes, course: int, day: int) -> None:
    """Bring the costs of the course's curricula on this day up to date."""
    for position in curricula_of(problem, course):
        curriculum = problem.curricula[position]
        if clashes.piled[curriculum, day]:
            cost = _day_cost_after(problem, clashes, curriculum, day, NOWHERE, NOWHERE)
        else:
            cost = problem.copies[curriculum] * busy_cost(problem, week.busy[curriculum, day])
        change = cost - clashes.cost[curriculum, day]
        if change:
            clashes.cost[curriculum, day] = cost
            for member in range(
                problem.first_member[curriculum], problem.first_member[curriculum + 1]
            ):
                clashes.stake[problem.members[member]] += change


@inline
def _belongs(problem: Problem, course: int, curriculum: int) -> bool:
    found = False
    for position in curricula_of(problem, course):
        found |= problem.curricula[position] == curriculum
    return found


@inline
def _day_delta(
    problem: Problem, clashes: Clashes, curriculum: int, day: int, source: int, target: int
) -> int:
    return (
        _day_cost_after(problem, clashes, curriculum, day, source, target)
        - clashes.cost[curriculum, day]
    )


@inline
def _day_cost_after(
    problem: Problem, clashes: Clashes, curriculum: int, day: int, source: int, target: int
) -> int:
    """A day's cost, counted lecture by lecture, once one has gone from `source` to `target`."""
    morning = day * problem.timeslots
    busy = lectures = isolated = 0
    for period in range(morning, morning + problem.timeslots):
        load = clashes.load[curriculum, period] - (period == source) + (period == target)
        busy |= (load > 0) << (period - morning)
        lectures += load
    alone = lonely(busy)
    while alone:
        period = morning + trailing_zeros(alone)
        isolated += clashes.load[curriculum, period] - (period == source) + (period == target)
        alone &= alone - 1
    return problem.copies[curriculum] * day_cost(problem.weights, busy, lectures, isolated)
