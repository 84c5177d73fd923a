"""The part of the configuration that only tuning reads."""

from dataclasses import dataclass, field
from itertools import cycle, groupby
from typing import Any

from ctt.tuning.training_set import Cell, grid
from ctt_validator.errors import InputError, choose

_LEAST = {"copies": 1, "held_out": 2, "configurations": 2, "rounds": 1, "repeats": 1, "trees": 1}


@dataclass
class TrainingConfig:
    name: str = ""
    lectures: list[int] = field(default_factory=list)
    occupations: list[float] = field(default_factory=list)
    erlangen_lectures: list[int] = field(default_factory=list)
    erlangen_occupations: list[float] = field(default_factory=list)
    copies: int = 1
    held_out: int = 20
    learner: str = "regret"
    significance: float = 0.05
    configurations: int = 2
    rounds: int = 3
    repeats: int = 1
    trees: int = 1
    iterations: dict[str, float] = field(default_factory=dict)  # by solver
    seconds: float = 1
    lengths: list[float] = field(default_factory=lambda: [1.0])
    trials: int | None = None  # a budget for the whole tuning,
    hours: float | None = None  # or this one

    @property
    def budget(self) -> dict[str, float]:
        """Empty, or one entry."""
        return {key: value for key in ("trials", "hours") if (value := getattr(self, key))}

    def check(self) -> None:
        for key, least in _LEAST.items():
            if (value := getattr(self, key)) < least:
                raise InputError(f"training.{key} must be at least {least}, not {value}")
        if self.trials is not None and self.hours is not None:
            raise InputError("give training.trials or training.hours, not both")
        if not all(each is None or 0 < each < 1e8 for each in (self.trials, self.hours)):
            raise InputError("training.trials and training.hours must be above 0 and below 1e8")
        self.learner = choose("learner", self.learner, ("regret", "paper"))
        if not 0 < self.significance <= 1:
            raise InputError("training.significance must be above 0 and at most 1")
        if not (self.lengths and all(0 < length <= 1000 for length in self.lengths)):
            raise InputError("training.lengths must list factors above 0, up to 1000")

    def cells(self) -> list[Cell]:
        sizes = {
            "comp": (self.lectures, self.occupations),
            "erlangen": (self.erlangen_lectures, self.erlangen_occupations),
        }
        return grid(sizes, self.copies)

    def held_out_cells(self, count: int) -> list[Cell]:
        """The shapes take turns, or a gain on the rarer one could never be significant.

        Each is spread evenly over its grid. The numbers are new, and so the instances are.
        """
        cells = self.cells()
        shapes = [list(own) for _, own in groupby(cells, lambda cell: cell.shape)]
        return [
            own[(2 * index + 1) * len(own) // (2 * count)]._replace(number=len(cells) + index)
            for index, own in zip(range(count), cycle(shapes))
        ]


@dataclass
class SpaceConfig:
    name: str = ""
    ranges: dict[str, dict[str, Any]] = field(default_factory=dict)  # by solver
    points: list[dict[str, Any]] = field(default_factory=list)  # if any, instead of the ranges
    conditions: dict[str, Any] = field(default_factory=dict)
    forbidden: list[Any] = field(default_factory=list)
    starts: list[Any] = field(default_factory=list)
