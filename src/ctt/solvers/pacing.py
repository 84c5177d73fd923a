"""The clock that spends a budget, and the one that fills a time limit with iterations."""

import math
import threading

from ctt.core.budget import Budget
from ctt.core.clock import Clock
from ctt.core.crew import Step

_FIRST_RATE = 2e6  # iterations a second, until a leg has been timed
_SHORTEST_LEG, _LONGEST_LEG = 0.001, 0.01  # in progress
_AIM, _DEADLINE = 0.97, 0.995  # shares of the limit


def clock_for(budget: Budget, stop: threading.Event, threads: int = 1) -> Clock:
    if budget.calibrate and budget.seconds:
        return PacedClock(budget.seconds, budget.pace, stop)
    return Clock(budget.iterations, budget.seconds, stop, threads)


class PacedClock(Clock):
    """Counts iterations in legs, each sized by the speed of the last so as to end at the limit.

    The time decides nothing but those sizes, so given them as `pace` the search repeats exactly.
    """

    def __init__(self, limit: float, pace: tuple[int, ...], stop: threading.Event) -> None:
        super().__init__(None, None, stop)
        self._limit = limit
        self._given = pace
        self._origin = (0.0, 0, 0.0)  # of this leg: progress, iterations and seconds
        self._leg_end = _SHORTEST_LEG
        self._set_pace(_FIRST_RATE * limit)

    @property
    def expected_iterations(self) -> float:
        return self._whole

    @property
    def progress(self) -> float:
        if self.stop.is_set() or self.seconds_until(1.0) <= 0:
            self.timed = True
            self.pace.clear()
            return 1.0
        start, iterations, _ = self._origin
        progress = min(1.0, start + (self.iterations - iterations) / self._whole)
        if self._leg_end <= progress < 1:
            self._begin_leg(progress)
        return progress

    def iterations_until(self, progress: float) -> float:
        start, iterations, _ = self._origin
        return math.ceil((progress - start) * self._whole) + iterations - self.iterations

    def seconds_until(self, progress: float) -> float:
        return math.inf if self._given else _DEADLINE * self._limit - self.seconds

    def run(self, step: Step, until: float, walks: int = 1) -> None:
        while self.progress < until:
            goal = min(until, self._leg_end)
            super().run(step, goal, walks)
            if self.progress < goal:  # the step has ended the run
                return

    def _begin_leg(self, progress: float) -> None:
        (_, iterations, seconds), now = self._origin, self.seconds
        rate = (self.iterations - iterations) / max(now - seconds, 1e-9)
        self._origin = progress, self.iterations, now
        length = max(_SHORTEST_LEG, min(_LONGEST_LEG, progress, (1 - progress) / 4))
        self._leg_end = min(1.0, progress + length)
        self._set_pace(rate * (_AIM * self._limit - now) / (1 - progress))

    def _set_pace(self, whole: float) -> None:
        """`whole` is the iterations that the whole budget would hold at this leg's size."""
        if self._given:
            whole = self._given[min(len(self.pace), len(self._given) - 1)]
        self._whole = max(1, int(whole))
        self.pace.append(self._whole)
