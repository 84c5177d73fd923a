"""The part of the configuration that only tuning reads."""

from dataclasses import dataclass, field
from typing import Any

from ctt.tuning.training_set import Cell, grid
from ctt_validator import InputError


@dataclass
class TrainingConfig:
    name: str = ""
    lectures: list[int] = field(default_factory=list)
    occupations: list[float] = field(default_factory=list)
    erlangen_lectures: list[int] = field(default_factory=list)
    erlangen_occupations: list[float] = field(default_factory=list)
    copies: int = 1
    configurations: int = 2
    repeats: int = 1
    trees: int = 1
    iterations: dict[str, float] = field(default_factory=dict)  # by solver

    def check(self) -> None:
        for key, least in ("copies", 1), ("configurations", 2), ("repeats", 1), ("trees", 1):
            if (value := getattr(self, key)) < least:
                raise InputError(f"training.{key} must be at least {least}, not {value}")

    def cells(self) -> list[Cell]:
        sizes = {
            "comp": (self.lectures, self.occupations),
            "erlangen": (self.erlangen_lectures, self.erlangen_occupations),
        }
        return grid(sizes, self.copies)


@dataclass
class SpaceConfig:
    name: str = ""
    ranges: dict[str, dict[str, Any]] = field(default_factory=dict)  # by solver
    points: list[dict[str, Any]] = field(default_factory=list)  # if any, instead of the ranges
