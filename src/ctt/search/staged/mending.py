"""Follow a chain that narrowly fails with one that gives a lecture it isolated a new neighbour."""

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array, inline
from ctt.search.problem import Problem
from ctt.search.random import below, draw_bit
from ctt.search.rosters import isolated_in, words_of
from ctt.search.staged.chains import FAILED, Steps, add_chain, draw_member, lecture_of_curriculum
from ctt.search.week import Week, same_day


def new_strays() -> Array:
    """Rows of a word, curricula in it, their isolated lectures' period, and the moved one's."""
    return np.zeros((64, 4), np.int64)


@inline
def list_strays(
    problem: Problem, week: Week, steps: Steps, strays: Array, first: int, last: int
) -> int:
    """List the lectures that these steps, now made, have isolated. Returns the rows filled."""
    rosters, count = problem.rosters, 0
    for step in range(first, last):
        source, target = steps.source[step], steps.target[step]
        for position in words_of(rosters, problem.course[steps.lecture[step]]):
            word = rosters.word[position]  # but not where another lecture took the place:
            moved = rosters.bits[position] & ~week.attending[word, rosters.slot[source]]
            for period, side in ((source, -1), (source, 1), (target, 0)):
                alone = moved & isolated_in(week.attending, word, rosters.slot[period] + side)
                strays[count, 0], strays[count, 1] = word, alone
                strays[count, 2], strays[count, 3] = period + side, target
                count += (alone != 0) & (count + 1 < len(strays))
    return count


@inline
def add_mend(
    problem: Problem, week: Week, steps: Steps, random: Array, count: int, strays: Array
) -> int:
    """Add a chain that brings a stray of this row and another of its curriculum's together."""
    word, bit, source, anchor = strays[0], draw_bit(random, strays[1]), strays[2], strays[3]
    curriculum = problem.rosters.curriculum[64 * word + bit]
    if source == anchor or below(random, 2):
        anchor = week.period[draw_member(problem, random, curriculum)]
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
        or week.attending[word, problem.rosters.slot[target]] >> bit & 1
    ):
        return FAILED
    if source == steps.target[count - 1] and target == steps.source[count - 1]:
        return FAILED  # this would only undo the last chain
    if source == steps.source[count - 1] and target == steps.target[count - 1]:
        return FAILED
    lecture = lecture_of_curriculum(problem, week, curriculum, source)
    return add_chain(problem, week, steps, count, lecture, source, target)
