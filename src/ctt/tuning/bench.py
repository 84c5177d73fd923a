"""All that tuning knows of a solver: its space, and a way to run trials."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ctt.catalog.locate import InstanceFile
from ctt.core.budget import Budget
from ctt.tuning.configuration import Configuration, Inputs, inputs_of
from ctt.tuning.space import Point, Space

SMALL_COST = 20  # added to each divisor, so that a cost of 1 against 0 is a small loss


class Case(NamedTuple):
    """An instance, and the length of its trials."""

    file: InstanceFile
    budget: Budget
    inputs: Inputs


def case_of(file: InstanceFile, budget: Budget) -> Case:
    return Case(file, budget, inputs_of(file.instance, budget))


class Trial(NamedTuple):
    case: Case
    name: str  # of the configuration
    configuration: Configuration
    repeat: int  # each has a seed of its own


class Outcome(NamedTuple):
    score: float  # lower is better
    cost: float | None  # None without a feasible timetable


def regrets(outcomes: Sequence[Outcome]) -> list[float]:
    """What each loses against the best of them, which must be of one case.

    That is below 1 for a feasible timetable, and from 1 to 2 for any other outcome.
    """
    best = min((cost for _, cost in outcomes if cost is not None), default=0)
    failures = [score for score, cost in outcomes if cost is None]
    return [
        1 + sum(other < score for other in failures) / len(failures)
        if cost is None
        else (cost - best) / (cost + SMALL_COST)
        for score, cost in outcomes
    ]


@dataclass
class Bench:
    space: Space
    run: Callable[[list[Trial]], list[Outcome]]
    configurations: dict[str, Configuration] = field(default_factory=dict)  # those with a name

    def name(self, point: Point) -> str:
        """A new configuration gets the next number."""
        configuration = self.space.configuration(point)
        for name, known in self.configurations.items():
            if known == configuration:
                return name
        name = str(max(map(int, self.configurations), default=0) + 1)
        self.configurations[name] = configuration
        return name

    def outcomes(self, trials: Sequence[tuple[Case, str, int]]) -> list[Outcome]:
        """Of named configurations."""
        return self.run([Trial(case, n, self.configurations[n], r) for case, n, r in trials])
