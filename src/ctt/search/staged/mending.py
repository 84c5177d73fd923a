"""Follow a chain that narrowly fails with one that gives a lecture it isolated a new neighbour."""

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.bits import trailing_zeros
from ctt.search.jit import Array, inline
from ctt.search.problem import Problem
from ctt.search.random import below, within
from ctt.search.staged.chains import FAILED, Steps, add_chain, lecture_of_curriculum
from ctt.search.week import Week, curricula_of, same_day
from ctt.search.weights import lonely


def new_strays() -> Array:
    """Rows of a curriculum, the period of its isolated lecture, and that of its moved one."""
    return np.zeros((64, 3), np.int32)


@inline
def list_strays(
    problem: Problem, week: Week, steps: Steps, strays: Array, first: int, last: int
) -> int:
    """List the lectures that these steps, now made, have isolated. Returns their number."""
    count = 0
    for step in range(first, last):
        source, target = steps.source[step], steps.target[step]
        old_bit, new_bit = 1 << problem.timeslot[source], 1 << problem.timeslot[target]
        for position in curricula_of(problem, problem.course[steps.lecture[step]]):
            curriculum = problem.curricula[position]
            left = week.busy[curriculum, problem.day[source]]
            if left & old_bit:  # another of its lectures took the place
                continue
            deserted = lonely(left) & (old_bit << 1 | old_bit >> 1)
            if deserted:
                period = source - problem.timeslot[source] + trailing_zeros(deserted)
                count = _add_stray(strays, count, curriculum, period, target)
            if lonely(week.busy[curriculum, problem.day[target]]) & new_bit:
                count = _add_stray(strays, count, curriculum, target, target)
    return count


@inline
def _add_stray(strays: Array, count: int, curriculum: int, period: int, moved_to: int) -> int:
    if count == len(strays):
        return count
    strays[count, 0], strays[count, 1], strays[count, 2] = curriculum, period, moved_to
    return count + 1


@inline
def add_mend(
    problem: Problem, week: Week, steps: Steps, random: Array, count: int, stray: Array
) -> int:
    """Add a chain that brings the stray and another lecture of its curriculum together."""
    curriculum, source, anchor = stray[0], stray[1], stray[2]
    if source == anchor or below(random, 2):
        anchor = week.period[_draw_member(problem, random, curriculum)]
        if (anchor == source) | (anchor == NOWHERE):
            return FAILED
        if below(random, 2):
            source, anchor = anchor, source
    side = 2 * below(random, 2) - 1
    if not same_day(problem, anchor, side):
        side = -side
    target = anchor + side
    if (
        not same_day(problem, anchor, side)
        or week.busy[curriculum, problem.day[target]] >> problem.timeslot[target] & 1
    ):
        return FAILED
    if source == steps.target[count - 1] and target == steps.source[count - 1]:
        return FAILED  # this would only undo the last chain
    if source == steps.source[count - 1] and target == steps.target[count - 1]:
        return FAILED
    lecture = lecture_of_curriculum(problem, week, curriculum, source)
    return add_chain(problem, week, steps, count, lecture, source, target)


@inline
def _draw_member(problem: Problem, random: Array, curriculum: int) -> int:
    course = problem.members[within(random, problem.first_member, curriculum)]
    return within(random, problem.first_lecture, course)
