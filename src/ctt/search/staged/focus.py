"""Draw lectures more often the less often their moves succeed.

Loosely tied lectures move at will and settle by themselves; the tightly tied ones decide the cost.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ctt.search.jit import Array, inline
from ctt.search.problem import Problem
from ctt.search.random import below

_MEMORY = 0.7
_FLOOR = 0.015  # keeps lectures that never move from taking all the draws


class Focus(NamedTuple):
    lottery: Array  # lectures, each about as often as it should be drawn
    tried: Array  # [course]
    moved: Array  # [course]


def new_focus(problem: Problem) -> Focus:
    courses, tickets = len(problem.min_days), max(2048, 4 * len(problem.course))
    return Focus(np.zeros(tickets, np.int32), np.zeros(courses), np.zeros(courses))


def refocus(
    problem: Problem,
    focuses: Sequence[Focus],
    rng: np.random.Generator,
    absent: Array | bool = False,
) -> None:
    """Give them all one new lottery, from what they have seen between them."""
    tried, moved = sum(each.tried for each in focuses), sum(each.moved for each in focuses)
    success, tickets = np.divide(moved + 0.1, tried + 1), len(focuses[0].lottery)
    weights = np.cumsum(~(problem.pinned | absent) / (success[problem.course] + _FLOOR))
    points = (np.arange(tickets) + rng.random()) / tickets * weights[-1]
    lottery = np.searchsorted(weights[:-1], points)
    for focus in focuses:
        focus.lottery[:] = lottery
        focus.tried[:] *= _MEMORY
        focus.moved[:] *= _MEMORY


@inline
def draw_lecture(focus: Focus, random: Array) -> int:
    return focus.lottery[below(random, len(focus.lottery))]
