"""Geometric cooling, spread over a part of the budget."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ctt.core.clock import Clock
from ctt.search.record import COST, Record, best_score


class Plateau(NamedTuple):
    """A temperature, and the progress up to which to stay at it."""

    temperature: float
    until: float
    depth: float  # how far down the schedule it is, from 0 to 1


class Schedule(NamedTuple):
    start: float
    end: float
    plateaus: float

    @classmethod
    def at_rate(cls, start: float, end: float, rate: float) -> "Schedule":
        return cls(start, end, math.log(end / start) / math.log(rate))


def plateaus_of(schedule: Schedule, clock: Clock, until: float) -> Iterator[Plateau]:
    """Yield ever colder plateaus, up to progress `until`.

    Each has an equal share of the budget. What a caller saves by leaving one early goes to
    further plateaus below the end temperature.
    """
    origin = clock.progress
    share = (until - origin) / max(1, schedule.plateaus)
    if origin + share == origin:  # too thin a slice for a plateau ever to end
        return
    index = 0
    while (progress := clock.progress) < until:
        depth = index / schedule.plateaus
        temperature = schedule.start * (schedule.end / schedule.start) ** depth
        index += 1
        yield Plateau(temperature, min(until, progress + share, origin + index * share), depth)


def cool(schedule: Schedule, record: Record, clock: Clock, until: float) -> Iterator[Plateau]:
    """The same, but only up to the record's goal. Each plateau adds a point to the cost curve."""
    for plateau in plateaus_of(schedule, clock, until):
        if best_score(record) <= (0, record.goal):
            return
        yield plateau
        clock.note(plateau.temperature, record.now[COST])
