"""A formulation's weights, and what they make a curriculum's day cost.

A day is a bit set: bit t tells whether the curriculum has a lecture in timeslot t.
"""

from typing import NamedTuple

import numpy as np

from ctt.search.bits import leading_zeros, popcount
from ctt.search.jit import Array, inline, kernel
from ctt_validator import Instance
from ctt_validator.formulations import Formulation

_TABULATED_TIMESLOTS = 18


class Weights(NamedTuple):
    working_days: int
    isolated: int
    windows: int
    load: int
    min_daily: int
    max_daily: int
    stability: int
    double: int
    travel: int

    @property
    def counts_whole_days(self) -> bool:
        """Whether a curriculum pays for its day as a whole, and not only for isolated lectures."""
        return bool(self.windows or self.load)


def weights_of(instance: Instance, formulation: Formulation) -> Weights:
    min_daily, max_daily = instance.daily_lectures or (0, 0)
    return Weights(
        working_days=formulation.weight("MinWorkingDays"),
        isolated=formulation.weight("IsolatedLectures"),
        windows=formulation.weight("CurriculumCompactness"),
        load=formulation.weight("StudentLoad"),
        min_daily=min_daily,
        max_daily=max_daily,
        stability=formulation.weight("RoomStability"),
        double=formulation.weight("DoubleLectures"),
        travel=formulation.weight("TravelDistance"),
    )


@inline
def lonely(busy: int) -> int:
    """The busy timeslots with no busy one next to them."""
    return busy & ~(busy << 1) & ~(busy >> 1)


@inline
def first_to_last(busy: int) -> int:
    return (1 << 64 - leading_zeros(busy)) - (busy & -busy)


@inline
def day_cost(weights: Weights, busy: int, lectures: int, isolated: int) -> int:
    if lectures == 0:
        return 0
    windows = popcount(first_to_last(busy) & ~busy)
    too_few = weights.min_daily - lectures
    off_load = too_few if too_few > 0 else max(0, lectures - weights.max_daily)
    return weights.isolated * isolated + weights.windows * windows + weights.load * off_load


@inline
def clash_free_day_cost(weights: Weights, busy: int) -> int:
    return day_cost(weights, busy, popcount(busy), popcount(lonely(busy)))


def tabulate_day_costs(weights: Weights, timeslots: int) -> Array:
    """The cost of every possible clash-free day, or nothing if there are too many."""
    table = np.empty(2**timeslots if timeslots <= _TABULATED_TIMESLOTS else 0, np.int32)
    _fill(table, weights)
    return table


@kernel
def _fill(table: Array, weights: Weights) -> None:
    for busy in range(len(table)):
        table[busy] = clash_free_day_cost(weights, busy)
