"""The typed configuration of a batch or of tuning. conf/ holds its values."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import cast

from ctt.core.budget import Budget
from ctt.core.settings import Settings, make_settings
from ctt.experiments.config.training import SpaceConfig, TrainingConfig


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
    given: list[str] = field(default_factory=list)  # the keys that the user set

    def settings(self) -> Settings:
        """Those of the first repeat, before tuning."""
        iterations, seconds = cast(int | None, self.budget.iterations), self.budget.seconds
        budget = Budget(iterations, seconds, self.budget.calibrate and iterations is None)
        solver = self.solver
        return make_settings(self.formulation, solver.name, budget, self.seed, solver.parameters)

    def purpose(self, work: list[str]) -> list[object]:
        """What a command must repeat to resume: all but where the jobs run and the files lie."""
        plain = replace(self, executor=ExecutorConfig(), jobs=None, instances=[])
        values = asdict(replace(plain, tracking=replace(self.tracking, dir="")))
        del values["given"]
        return [values, work]
