"""Timetables that cool together, of which the worse give way to copies of the better.

A timetable's shape sets while it is hot, so several shapes with selection beat one longer run.
Between two selections the members share nothing, so threads can share them out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ctt.core.clock import Clock
from ctt.core.crew import Crew
from ctt.search.cooling import Schedule, cool
from ctt.search.copying import copied
from ctt.search.random import new_generator
from ctt.search.record import VIOLATIONS, Record, absorb
from ctt.search.staged.full_state import FullState
from ctt.search.staged.periods import PeriodState

_MEMORY = 0.6  # of a member's fitness, from one plateau to the next
_TURNOVER = 15  # replacements for each member over a whole schedule
_SELECTION_STARTS, _THINNING_STARTS, _THINNING_ENDS = 0.15, 0.65, 0.9  # depths in the schedule

State = TypeVar("State", PeriodState, FullState)


class Size(NamedTuple):
    members: int
    lanes: int  # the population stays a multiple of this, so that no thread waits


@dataclass
class _Member(Generic[State]):
    state: State
    fitness: float = 0.0  # a moving average of its cost


class Population(Generic[State]):
    def __init__(self, founder: State, size: Size, rng: np.random.Generator) -> None:
        self.record: Record = copied(founder.record)  # the best of all, and the leader's score
        self._size, self._rng = size, rng
        self._members: list[_Member[State]] = [_Member(founder)]
        if size.members > 1:
            self._members = [self._child(self._members[0]) for _ in range(size.members)]

    def cool(
        self,
        walk: Callable[[State, float, int], int],
        schedule: Schedule,
        clock: Clock,
        until: float,
        between: Callable[[list[State], float], None],
    ) -> None:
        """`walk` takes a state, a temperature and iterations.

        `between` takes the states and the temperature, at the start and after each plateau.
        """
        between([member.state for member in self._members], schedule.start)
        for plateau in cool(schedule, self.record, clock, until):
            walks = [partial(walk, each.state, plateau.temperature) for each in self._members]
            crew = Crew(walks, clock.threads)
            clock.run(crew if len(walks) > 1 else walks[0], plateau.until, len(walks))
            for member, done in zip(self._members, crew.done, strict=True):
                record = member.state.record
                member.fitness = _MEMORY * member.fitness + record.cost_sum[0] / max(1, done)
                record.cost_sum[0] = 0
                absorb(self.record, record)
            self._select(plateau.depth, schedule.plateaus)
            self.record.now[:] = self._members[0].state.record.now
            between([member.state for member in self._members], plateau.temperature)

    def _select(self, depth: float, plateaus: float) -> None:
        """Thin out the population late in the schedule, and let the better replace the worst."""
        members, lanes = self._size
        share = min(1, (_THINNING_ENDS - depth) / (_THINNING_ENDS - _THINNING_STARTS))
        size = lanes * max(1, math.ceil(members * share / lanes))
        self._members.sort(key=lambda each: (each.state.record.now[VIOLATIONS], each.fitness))
        del self._members[size:]
        if depth >= _SELECTION_STARTS and size > 1:
            replaced = min(size // 2, int(_TURNOVER * size / plateaus + self._rng.random()))
            parents = self._rng.integers(size - replaced, size=(replaced, 2)).min(axis=1)
            self._members[size - replaced :] = [self._child(self._members[k]) for k in parents]

    def _child(self, parent: _Member[State]) -> _Member[State]:
        state = copied(parent.state)
        state.random[:] = new_generator(self._rng)
        return _Member(state, parent.fitness)
