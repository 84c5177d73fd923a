"""Kempe chains: the lectures that must trade two periods for one of them to move without a clash.

A plain move is a chain of one lecture, and a swap is a chain of two. A move is a run of steps
in `Steps`; functions take the number of steps so far and return the new number, or FAILED.
"""

from typing import NamedTuple

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.bits import popcount, trailing_zeros
from ctt.search.jit import Array, inline
from ctt.search.problem import Problem
from ctt.search.random import below, within
from ctt.search.week import (
    Week,
    curricula_delta,
    curricula_of,
    flip_presence,
    is_free,
    relocate,
    same_day,
    working_days_delta,
)

FAILED = 0
MOST_MENDS = 14
_LONGEST_CHAIN = 64
_MOST_STEPS = (MOST_MENDS + 2) * _LONGEST_CHAIN


class Steps(NamedTuple):
    lecture: Array
    source: Array
    target: Array
    longest: int  # a chain of more lectures fails


def new_steps(chain_length: float) -> Steps:
    lecture, source, target = (np.zeros(_MOST_STEPS, np.int32) for _ in range(3))
    return Steps(lecture, source, target, min(_LONGEST_CHAIN, max(1, round(chain_length))))


@inline
def push(steps: Steps, count: int, lecture: int, source: int, target: int) -> int:
    steps.lecture[count], steps.source[count], steps.target[count] = lecture, source, target
    return count + 1


@inline
def contains(steps: Steps, count: int, lecture: int) -> bool:
    found = False
    for step in range(count):
        found |= steps.lecture[step] == lecture
    return found


@inline
def draw_open_period(problem: Problem, random: Array, course: int) -> int:
    return problem.open_periods[course, below(random, problem.open_count[course])]


@inline
def draw_member(problem: Problem, random: Array, curriculum: int) -> int:
    course = problem.members[within(random, problem.first_member, curriculum)]
    return within(random, problem.first_lecture, course)


@inline
def can_move(problem: Problem, week: Week, lecture: int, target: int) -> bool:
    return is_free(week, problem.course[lecture], target) & (not problem.pinned[lecture])


@inline
def add_chain(
    problem: Problem, week: Week, steps: Steps, first: int, lecture: int, source: int, target: int
) -> int:
    """Add the chain that sends `lecture` to `target`. The week stays as it is."""
    if not can_move(problem, week, lecture, target):
        return FAILED
    # Members are hidden from their period while the chain grows, so none is found twice.
    count = push(steps, first, lecture, source, target)
    flip_presence(week, problem.course[lecture], source)
    step, blocked = first, False
    while step < count and not blocked:
        count, blocked = _push_rivals(problem, week, steps, step, count, first + steps.longest)
        step += 1
    for step in range(first, count):
        flip_presence(week, problem.course[steps.lecture[step]], steps.source[step])
    return FAILED if blocked else count


@inline
def _push_rivals(
    problem: Problem, week: Week, steps: Steps, step: int, count: int, most: int
) -> tuple[int, bool]:
    course, source, target = (
        problem.course[steps.lecture[step]],
        steps.source[step],
        steps.target[step],
    )
    for k in range(problem.rival_words.shape[1]):
        word = problem.rival_words[course, k]
        rivals = problem.rival_bits[course, k] & week.present[target, word]
        while rivals:
            rival = 64 * word + trailing_zeros(rivals)
            lecture = week.lecture_at[rival, target]
            if (count == most) | (not is_free(week, rival, source)) | problem.pinned[lecture]:
                return count, True
            count = push(steps, count, lecture, target, source)
            flip_presence(week, rival, target)
            rivals &= rivals - 1
    return count, False


@inline
def add_follower(problem: Problem, week: Week, steps: Steps, random: Array, count: int) -> int:
    """Add a chain that takes along a neighbour of the first lecture, so that the pair stays one."""
    course, source, target = problem.course[steps.lecture[0]], steps.source[0], steps.target[0]
    side, new_side = 2 * below(random, 2) - 1, 2 * below(random, 2) - 1
    curricula = curricula_of(problem, course)
    if not (
        same_day(problem, source, side) & same_day(problem, target, new_side) & (len(curricula) > 0)
    ):
        return FAILED
    beside, new_beside = source + side, target + new_side
    if (beside == target) | (new_beside == source) | (beside == new_beside):
        return FAILED
    curriculum = problem.curricula[curricula.start + below(random, len(curricula))]
    follower = lecture_of_curriculum(problem, week, curriculum, beside)
    if follower == NOWHERE:
        return FAILED
    return add_chain(problem, week, steps, count, follower, beside, new_beside)


@inline
def add_counterweight(problem: Problem, week: Week, steps: Steps, random: Array, count: int) -> int:
    """Add a chain that goes against the first, to even out the two periods' need for rooms."""
    source, target = steps.source[0], steps.target[0]
    if week.size[target] == 0:
        return FAILED
    lecture = draw_lecture_in(week, random, target)
    if contains(steps, count, lecture):
        return FAILED
    return add_chain(problem, week, steps, count, lecture, target, source)


@inline
def lecture_of_curriculum(problem: Problem, week: Week, curriculum: int, period: int) -> int:
    found = NOWHERE
    for position in range(problem.first_member[curriculum], problem.first_member[curriculum + 1]):
        found = max(found, week.lecture_at[problem.members[position], period])
    return found


@inline
def draw_lecture_in(week: Week, random: Array, period: int) -> int:
    rank, word = below(random, week.size[period]), 0
    while rank >= popcount(week.present[period, word]):
        rank -= popcount(week.present[period, word])
        word += 1
    courses = week.present[period, word]
    for _ in range(rank):
        courses &= courses - 1
    return week.lecture_at[64 * word + trailing_zeros(courses), period]


@inline
def chains_delta(problem: Problem, week: Week, steps: Steps, first: int, last: int) -> int:
    """The cost to the week of chains between one pair of periods.

    A curriculum has at most one lecture in each of the two, and if it has both they trade
    places. So no two steps change the same thing, and their costs simply add up.
    """
    delta = 0
    for step in range(first, last):
        course, source, target = (
            problem.course[steps.lecture[step]],
            steps.source[step],
            steps.target[step],
        )
        delta += working_days_delta(problem, week, course, source, target)
        delta += curricula_delta(problem, week, course, source, target)
    return delta


@inline
def make(problem: Problem, week: Week, steps: Steps, first: int, last: int) -> None:
    for step in range(first, last):
        relocate(problem, week, steps.lecture[step], steps.target[step])


@inline
def unmake(problem: Problem, week: Week, steps: Steps, count: int) -> None:
    for step in range(count - 1, -1, -1):
        relocate(problem, week, steps.lecture[step], steps.source[step])
