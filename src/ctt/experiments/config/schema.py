"""The typed configuration of a batch or of tuning. conf/ holds its values."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, cast

from ctt.core.budget import Budget
from ctt.core.parameters import parameters_for, tuned_solver
from ctt.core.settings import Settings, make_settings
from ctt.tuning.space import sample
from ctt.tuning.training_set import Cell, grid
from ctt_validator import InputError


@dataclass
class Named:
    name: str = ""


@dataclass
class SolverConfig(Named):
    parameters: dict[str, float] = field(default_factory=dict)


@dataclass
class BudgetConfig(Named):
    iterations: float | None = None  # a float, so that 3e8 is accepted
    seconds: float | None = None
    calibrate: bool = False


@dataclass
class ExecutorConfig(Named):
    address: str | None = None


@dataclass
class TrainingConfig(Named):
    lectures: list[int] = field(default_factory=list)
    occupations: list[float] = field(default_factory=list)
    erlangen_lectures: list[int] = field(default_factory=list)
    erlangen_occupations: list[float] = field(default_factory=list)
    copies: int = 1
    configurations: int = 2
    repeats: int = 1
    trees: int = 1
    iterations: dict[str, float] = field(default_factory=dict)  # by solver

    def cells(self) -> list[Cell]:
        sizes = {
            "comp": (self.lectures, self.occupations),
            "erlangen": (self.erlangen_lectures, self.erlangen_occupations),
        }
        return grid(sizes, self.copies)


@dataclass
class SpaceConfig(Named):
    ranges: dict[str, dict[str, Any]] = field(default_factory=dict)  # by solver
    points: list[dict[str, Any]] = field(default_factory=list)  # if any, instead of the ranges


@dataclass
class TrackingConfig:
    dir: str = ""
    uri: str | None = None
    experiment: str = ""

    @property
    def folder(self) -> Path:
        return Path(self.dir).expanduser()

    @property
    def place(self) -> str:
        """For messages."""
        return self.uri or self.dir


@dataclass
class Config:
    family: Named = field(default_factory=Named)
    solver: SolverConfig = field(default_factory=SolverConfig)
    tuning: Named = field(default_factory=Named)  # a mode, or the path of a result
    budget: BudgetConfig = field(default_factory=BudgetConfig)
    executor: ExecutorConfig = field(default_factory=ExecutorConfig)
    training: TrainingConfig = field(default_factory=TrainingConfig)
    space: SpaceConfig = field(default_factory=SpaceConfig)
    instances: list[str] = field(default_factory=list)
    formulation: str = ""
    repeats: int = 1
    seed: int = 0
    jobs: int | None = None
    tracking: TrackingConfig = field(default_factory=TrackingConfig)

    def settings(self) -> Settings:
        """Those of the first repeat, before tuning."""
        iterations, seconds = cast(int | None, self.budget.iterations), self.budget.seconds
        budget = Budget(iterations, seconds, self.budget.calibrate and iterations is None)
        solver = self.solver
        return make_settings(self.formulation, solver.name, budget, self.seed, solver.parameters)

    def purpose(self, work: list[str]) -> list[object]:
        """What a command must repeat to resume: all but where the jobs run and the files lie."""
        plain = replace(self, executor=ExecutorConfig(), jobs=None, instances=[])
        return [asdict(replace(plain, tracking=replace(self.tracking, dir=""))), work]

    def for_tuning(self, budget: BudgetConfig | None = None) -> "Config":
        """With the solver whose parameters are tuned, and by default the training's budget."""
        solver = replace(self.solver, name=tuned_solver(self.solver.name))
        budget = budget or BudgetConfig("training", self.training.iterations[solver.name])
        return replace(self, solver=solver, budget=budget)

    def candidates(self) -> dict[str, dict[str, float]]:
        """The configurations to tune over. Values under `solver.parameters` hold for all."""
        solver = tuned_solver(self.solver.name)
        if self.space.points:
            points = dict(enumerate(self.space.points, 1))
        elif ranges := self.space.ranges.get(solver):
            points = dict(enumerate([{}, *sample(ranges, self.training.configurations - 1)]))
        else:
            raise InputError(f"space.ranges.{solver} names no parameter to tune")
        if len(points) < 2:
            raise InputError("space.points needs at least two configurations")
        try:
            return {
                str(number): asdict(parameters_for(solver, point, self.solver.parameters))
                for number, point in points.items()
            }
        except InputError as error:
            raise InputError(f"space={self.space.name} for solver={solver}: {error}") from None
