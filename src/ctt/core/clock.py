"""Spend a budget of iterations or of seconds, measured as progress from 0 to 1."""

import math
import threading
import time
from dataclasses import dataclass

from ctt.core.crew import Step

_NOMINAL_RATE = 5e6  # iterations a second, until there is a measurement
_SLICE_SECONDS = 0.02  # a kernel is deaf to Ctrl-C until it returns
_FIRST_SLICE = 200
_MOST_SLICES = 8  # in one call, of walks that take turns
_GRACE = 0.5  # with both budgets, time counts only from this share of it on


@dataclass(frozen=True)
class Sample:
    """A point of the cost curve."""

    iterations: int
    seconds: float
    temperature: float
    cost: float


class Clock:
    """With `iterations` alone, nothing that the search does depends on the time.

    With both, the seconds are a deadline: they hurry a search that falls so far behind that it
    would overrun them, and leave any other as it would be without them.
    """

    def __init__(
        self,
        iterations: int | None,
        seconds: float | None,
        stop: threading.Event | None = None,
        threads: int = 1,
    ) -> None:
        self.threads = threads
        self.iterations = 0
        self.timed = False  # whether the time ever decided anything
        self.curve: list[Sample] = []
        self.improvements: list[tuple[float, int]] = []  # seconds, and the best cost from then on
        self.pace: list[int] = []  # what a paced clock decided, by which its search repeats
        self.stop = stop or threading.Event()
        self._max_iterations = iterations
        self._max_seconds = seconds
        self._grace = 0.0 if iterations is None else _GRACE
        self._reserved = 0.0
        self._walked, self._walking = 0.0, 0.0  # iterations and seconds within `run`
        self._started = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def lanes(self) -> int | None:
        """The searches that fit side by side in a time budget. None if they would share it."""
        return self.threads if self._max_iterations is None else None

    @property
    def expected_iterations(self) -> float:
        """The whole budget in iterations. A time budget goes by one thread's rate so far."""
        if self._max_iterations is not None:
            return self._max_iterations
        assert self._max_seconds is not None
        rate = self._walked / self._walking if self._walking > _SLICE_SECONDS else _NOMINAL_RATE
        return rate * self._max_seconds

    def expected_until(self, progress: float) -> float:
        """The iterations to expect from now up to that progress."""
        return (progress - self.progress) * self.expected_iterations

    def after(self, iterations: float) -> float:
        """The progress to expect after so many more iterations."""
        return min(1.0, self.progress + iterations / self.expected_iterations)

    @property
    def progress(self) -> float:
        if self.stop.is_set():
            return 1.0
        counted = self.iterations / self._max_iterations if self._max_iterations else 0.0
        if self._max_seconds is None:
            return min(1.0, counted)
        timed = ((self.seconds + self._reserved) / self._max_seconds - self._grace) / (
            1 - self._grace
        )
        self.timed |= timed > counted
        return min(1.0, max(counted, timed))

    def iterations_until(self, progress: float) -> float:
        if self._max_iterations is None:
            return math.inf
        return math.ceil(progress * self._max_iterations) - self.iterations

    def seconds_until(self, progress: float) -> float:
        if self._max_seconds is None:
            return math.inf
        return (
            (self._grace + progress * (1 - self._grace)) * self._max_seconds
            - self.seconds
            - self._reserved
        )

    def is_overdue(self) -> bool:
        """Whether the time is up. A budget in iterations alone never is."""
        is_overdue = self.stop.is_set() or self.seconds_until(1.0) <= 0
        self.timed |= is_overdue
        return is_overdue

    def reserve(self, seconds: float) -> None:
        """Keep time back for a last step that cannot be cut short."""
        self._reserved = max(self._reserved, seconds)

    def run(self, step: Step, until: float, walks: int = 1) -> None:
        """Call `step` in short slices up to progress `until`. A `Crew` has several `walks`."""
        size, width = float(_FIRST_SLICE), min(walks, self.threads)
        longest = _SLICE_SECONDS * min(walks, _MOST_SLICES)
        while self.progress < until:
            asked = int(max(1, min(size, self.iterations_until(until))))
            started = time.perf_counter()
            done = step(asked)
            seconds = max(time.perf_counter() - started, 1e-9)
            self._walked, self._walking = self._walked + done / width, self._walking + seconds
            self.iterations += done
            if done < asked:
                return
            size = max(_FIRST_SLICE, done / seconds * min(longest, self.seconds_until(until)))

    def charge(self, iterations: float) -> None:
        """Count work other than annealing, as the iterations that it is worth."""
        self.iterations += math.ceil(min(iterations, self.iterations_until(1.0)))

    def note(self, temperature: float, cost: int) -> None:
        self.curve.append(Sample(self.iterations, self.seconds, temperature, int(cost)))

    def found(self, violations: int, cost: int) -> None:
        """Note the score of a whole timetable, rooms included."""
        if not violations and (not self.improvements or cost < self.improvements[-1][1]):
            self.improvements.append((self.seconds, int(cost)))
