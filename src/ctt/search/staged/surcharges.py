"""Make a missing working day dearer for the courses that keep lacking one.

Far more timetables lack a working day than have them all, so a hot search settles among those, even
where the cheapest is not one of them. The surcharges fade, and the search ends on the true costs.
Where curricula pay for whole days, surcharges make timetables dearer, so there are none.
"""

import numpy as np

from ctt.search.cooling import Schedule
from ctt.search.problem import Problem
from ctt.search.record import COST
from ctt.search.staged.periods import PeriodState

_LARGEST = 10
_MEMORY = 0.05  # the share of the schedule over which a course's lack is averaged
_FADING = 0.4  # they begin to fade this far above the end temperature, as a share of it


class Surcharges:
    def __init__(
        self, problem: Problem, most: float, schedule: Schedule, rng: np.random.Generator
    ) -> None:
        """`most` is a share of the true weight. The search must use the `problem` made here."""
        self.problem = problem._replace(day_weight=problem.day_weight.copy())
        self._most = 0 if problem.weights.counts_whole_days else min(_LARGEST, most)
        self._schedule, self._rng = schedule, rng
        self._lack = np.zeros(len(problem.min_days))  # [course]: how often it lacks a day

    def adapt(self, states: list[PeriodState], temperature: float) -> None:
        if not self._most:
            return
        problem, schedule = self.problem, self._schedule
        lack = np.mean([state.week.days < problem.min_days for state in states], axis=0)
        self._lack += (lack - self._lack) / max(1, _MEMORY * schedule.plateaus)
        strength = min(1, max(0, (temperature / schedule.end - 1) / _FADING))
        weight = problem.weights.working_days * (1 + self._most * strength * self._lack)
        old = problem.day_weight.copy()
        problem.day_weight[:] = weight + self._rng.random(len(weight))  # rounds at random
        for state in states:
            missing = np.maximum(0, problem.min_days - state.week.days)
            state.record.now[COST] += missing @ (problem.day_weight - old)
