"""Choose the program that an instance and a budget can afford."""

from typing import NamedTuple

from ctt.core.clock import Clock
from ctt.core.task import Task
from ctt.exact.pairs.by_period import PeriodPairs
from ctt.exact.pairs.by_week import WeekPairs
from ctt.exact.pairs.neighbours import Neighbours

_MOST_MEMBERSHIPS, _MOST_VARIABLES = 50_000, 80_000
_ITERATIONS_PER_VARIABLE = 100  # building it takes as long as so many of the annealing


class PairBounds(NamedTuple):
    week: int = 0  # on the costs that need no rooms
    both: int = 0  # on those and the rooms' together


def pair_bounds(task: Task, clock: Clock, until: float) -> PairBounds:
    """For the formulations of the public instances that count isolated lectures."""
    instance = task.instance
    memberships = sum(len(curriculum.courses) for curriculum in instance.curricula)
    applies = task.formulation.weight("IsolatedLectures") and not instance.is_department
    if not (applies and 0 < memberships <= _MOST_MEMBERSHIPS):
        return PairBounds()
    neighbours = Neighbours(task)
    affordable = clock.expected_until(until) / _ITERATIONS_PER_VARIABLE
    most, variables = min(_MOST_VARIABLES, affordable), neighbours.pairs + memberships
    if variables * instance.periods <= most:
        return PairBounds(both=PeriodPairs(task, neighbours).bound(clock, until))
    if variables <= most:
        return PairBounds(week=WeekPairs(neighbours).bound(clock, until))
    return PairBounds()
