"""What a period's lectures would pay for rooms under the best matching, without making one."""

from typing import NamedTuple

import numpy as np

from ctt.core.seating import Seating, levels_of
from ctt.search.jit import Array, inline
from ctt.search.problem import Problem

_OVERFULL = 2**40  # the width of a level that every lecture and every room reaches


class Capacity(NamedTuple):
    """The fields of `ctt.core.seating.Levels`, and each period's standing against them."""

    floor: Array
    reach: Array
    width: Array
    excess: Array  # [period, level]: lectures that reach the level, less rooms that do
    cost: Array  # [period], floors aside


def empty_capacity(problem: Problem) -> Capacity:
    levels = levels_of(Seating(problem.seats, problem.room_penalty, problem.forbidden))
    periods = len(problem.day)
    return Capacity(
        floor=levels.floor.astype(np.int64),
        reach=(levels.reach + 1).astype(np.int32),
        width=np.array([_OVERFULL, *levels.width], np.int64),
        excess=np.tile(-np.array([len(problem.seats), *levels.rooms], np.int16), (periods, 1)),
        cost=np.zeros(periods, np.int64),
    )


@inline
def admit(capacity: Capacity, course: int, period: int) -> int:
    """Count a lecture in, and return what that costs."""
    delta = 0
    for level in range(capacity.reach[course]):
        delta += capacity.width[level] * (capacity.excess[period, level] >= 0)
        capacity.excess[period, level] += 1
    capacity.cost[period] += delta
    return delta + capacity.floor[course]


@inline
def release(capacity: Capacity, course: int, period: int) -> int:
    """Count a lecture out, and return what that costs: nothing or less."""
    delta = 0
    for level in range(capacity.reach[course]):
        delta -= capacity.width[level] * (capacity.excess[period, level] > 0)
        capacity.excess[period, level] -= 1
    capacity.cost[period] += delta
    return delta - capacity.floor[course]
