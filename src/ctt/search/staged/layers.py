"""Anneal the courses in the most curricula first, and let the others in as it cools.

While it is hot the others cost much the same wherever they are, yet they block the chains of those
that set the timetable's shape.
"""

from functools import partial

import numpy as np

from ctt.core.clock import Clock
from ctt.search.assignment import NOWHERE
from ctt.search.cooling import Schedule
from ctt.search.jit import Array
from ctt.search.problem import Problem
from ctt.search.record import VIOLATIONS
from ctt.search.staged.construction import construct, new_construction
from ctt.search.staged.matching import match_rooms
from ctt.search.staged.periods import PeriodState, load_periods

_LEAST_SPREAD = 100  # the curricula of some course; with fewer, all courses are much alike
# Below this share of the start temperature, the courses in under this share of the most curricula.
_CUTS = ((0.29, 0.114), (0.07, 0.029))
_TIE_WEIGHT = 0.25  # for each curriculum, a placed lecture's weight against eviction
_PATIENCE = 50  # insertions a lecture


class Layers:
    def __init__(
        self,
        problem: Problem,
        whole: Array,
        schedule: Schedule,
        clock: Clock,
        rng: np.random.Generator,
    ) -> None:
        """`whole` has the periods to begin with, and to go back to if a layer finds no places."""
        self._problem, self._whole, self._clock, self._rng = problem, whole, clock, rng
        self._ties = problem.curriculum_count[problem.course]
        self._entry = np.full(len(whole), np.inf)  # the temperature below which a lecture is in
        most = self._ties.max(initial=0)
        for heat, share in _CUTS if most >= _LEAST_SPREAD and NOWHERE not in whole else ():
            if heat * schedule.start > 2 * schedule.end:
                self._entry[(self._ties < share * most) & ~problem.pinned] = heat * schedule.start
        self.absent = np.zeros(len(whole), bool)

    def cool(self, states: list[PeriodState], temperature: float) -> None:
        absent = self._entry < temperature
        if (absent != self.absent).any():
            self.absent = absent
            for state in states:
                periods = self._filled(np.where(absent, np.int16(NOWHERE), state.week.period))
                load_periods(self._problem, state, periods)

    def _filled(self, periods: Array) -> Array:
        """With the new layer placed; the periods of `whole` if patience or the budget runs out."""
        problem, clock = self._problem, self._clock
        all_rooms_suit = not problem.forbidden.any()
        start = match_rooms(problem, periods, lambda: all_rooms_suit or clock.is_overdue())
        state = new_construction(problem, start, self._rng, left_out=self.absent)
        state.extra_weight[:] = _TIE_WEIGHT * self._ties
        until = clock.after(_PATIENCE * len(periods) * len(problem.day))
        clock.run(partial(construct, problem, state), until)
        if state.record.now[VIOLATIONS]:
            return np.where(self.absent, np.int16(NOWHERE), self._whole)
        return state.week.period
