"""How long a search may take."""

import math
from dataclasses import dataclass

from ctt_validator import InputError

PAPER_ITERATIONS = 300_000_000  # what Bellio et al. found to equal the ITC-2007 time limit
NOMINAL_LIMIT = 168.0  # seconds: that limit on a machine of today, until this one's is measured


@dataclass(frozen=True)
class Budget:
    """Iterations or seconds. With `calibrate`, the iterations that fit in the seconds."""

    iterations: int | None = None
    seconds: float | None = None
    calibrate: bool = False
    per_machine: bool = False  # the seconds stand for the ITC-2007 limit of whichever machine runs
    pace: tuple[int, ...] = ()  # of an earlier calibrated run, to repeat it

    def __post_init__(self) -> None:
        if self.iterations is not None and self.seconds is not None:
            raise InputError("give a budget in iterations or in seconds, not both")
        if self.seconds is not None:
            if not (isinstance(self.seconds, int | float) and 0 < self.seconds < 1e9):
                raise InputError(f"seconds must be a number above 0, not {self.seconds!r}")
            return
        if self.calibrate:
            raise InputError("calibration needs a time limit in seconds")
        count = PAPER_ITERATIONS if self.iterations is None else self.iterations
        if not (
            isinstance(count, int | float) and 1 <= count <= 1e15 and count == math.floor(count)
        ):
            raise InputError(f"iterations must be a whole number from 1 to 1e15, not {count!r}")
        object.__setattr__(self, "iterations", int(count))

    def __str__(self) -> str:
        if self.per_machine:
            return "the ITC-2007 time limit"
        if self.seconds is None:
            return f"{self.iterations:,} iterations"
        return (
            f"the iterations that fill {self.seconds:g} s"
            if self.calibrate
            else f"{self.seconds:g} s"
        )
