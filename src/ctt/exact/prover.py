"""Raise a lower bound step by step, each step within a part of the budget."""

import math
from typing import Any

from ortools.sat.python.cp_model import CpModel, SatParameters

from ctt.core.clock import Clock
from ctt.core.task import Task
from ctt.exact import cpsat
from ctt.exact.counting import counting_bound, week_bound
from ctt.exact.pairs.bounds import pair_bounds
from ctt.exact.parts import split, whole
from ctt.exact.relaxation import Relaxation
from ctt.exact.room_model import room_model

_CORE_GUIDED = {
    "optimize_with_core": True,
    "linearization_level": 0,
    "core_minimization_level": 1,
    "max_sat_stratification": SatParameters.STRATIFICATION_NONE,
}
_MOST_CURRICULA = 5_000  # to split
_MOST_ROOM_CHOICES = 3_000


class Prover:
    def __init__(self, task: Task, clock: Clock, seed: int) -> None:
        self.is_infeasible = False
        self.lectures: list[tuple[int, int]] | None = None  # of the relaxation's optimum
        self._task = task
        self._clock = clock
        self._seed = seed % 2**30
        self._relaxation: Relaxation | None = None
        # Costs of the week and costs of rooms are separate terms, so their bounds add up.
        self._week = week_bound(
            task.instance, task.formulation, whole(task.instance, task.formulation)
        )
        self._rooms = counting_bound(task.instance, task.formulation) - self._week
        self._both = 0

    @property
    def lower_bound(self) -> int:
        return max(self._week + self._rooms, self._both)

    def bound_parts(self, size: int, until: float) -> None:
        """Bound the week's costs by solving parts of about `size` courses on their own."""
        instance, clock = self._task.instance, self._clock
        if len(instance.curricula) > _MOST_CURRICULA:
            return
        parts = sorted(
            split(instance, self._task.formulation, size), key=lambda part: len(part.attendees)
        )
        total = 0
        for left, part in zip(range(len(parts), 0, -1), parts, strict=True):
            bound = week_bound(instance, self._task.formulation, part)
            if (progress := clock.progress) < until:
                # Most parts take no time, so each may have more than an even share.
                share = (until - progress) / math.sqrt(left)
                model = Relaxation(self._task, part).model
                bound = max(bound, self._run(model, progress + share, **_CORE_GUIDED).bound)
            total += bound
        self._week = max(self._week, total)

    def bound_pairs(self, until: float) -> None:
        if self.lectures is None and not self.is_infeasible:
            week, both = pair_bounds(self._task, self._clock, until)
            self._week, self._both = max(self._week, week), max(self._both, both)

    def bound_rooms(self, until: float) -> None:
        instance = self._task.instance
        is_small = len(instance.courses) * len(instance.rooms) <= _MOST_ROOM_CHOICES
        if is_small and self._clock.progress < until:
            outcome = self._run(room_model(self._task), until, linearization_level=2)
            self._rooms = max(self._rooms, outcome.bound)

    def bound_whole(self, until: float, enough: float = math.inf) -> None:
        """Try to solve the relaxation, unless that is done. Its run times vary wildly."""
        if self.lectures is None and not self.is_infeasible:
            self.solve_whole(until, enough)

    def solve_whole(self, until: float, enough: float = math.inf) -> bool:
        """Returns whether `lectures` is a new optimum. Each call searches differently."""
        if not cpsat.is_affordable(self._task.instance, self._clock, until):
            return False
        self._relaxation = self._relaxation or Relaxation(self._task)
        self._seed += 1
        settings = {"random_seed": self._seed, "cover_optimization": self._seed % 2 == 0}
        outcome = self._run(
            self._relaxation.model, until, enough=enough, **_CORE_GUIDED, **settings
        )
        self._both = max(self._both, outcome.bound)
        if outcome.is_optimal:
            self.lectures = self._relaxation.solution(outcome.solver)
        return outcome.is_optimal

    def _run(self, model: CpModel, until: float, **settings: Any) -> cpsat.Outcome:
        outcome = cpsat.run(model, self._clock, until, **settings)
        self.is_infeasible |= outcome.is_infeasible
        return outcome
