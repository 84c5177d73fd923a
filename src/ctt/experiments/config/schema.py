"""The typed configuration of a batch or of tuning. conf/ holds its values."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, cast

from ctt.core.budget import NOMINAL_LIMIT, Budget
from ctt.core.credentials import masked
from ctt.core.settings import Settings, make_settings
from ctt.experiments.config.executor import ExecutorConfig
from ctt.experiments.config.solver import SolverConfig
from ctt.experiments.config.training import SpaceConfig, TrainingConfig
from ctt_validator import Instance
from ctt_validator.formulations import formulation_for

_LATER_KEYS = {  # than release 0.5: they name a journal only if they are used, so old names stay
    "solver": ("conditions", "forbidden", "starts", "version", "outputs"),
    "space": ("conditions", "forbidden", "starts"),
    "training": ("trials", "hours"),
}


@dataclass
class Named:
    name: str = ""


@dataclass
class FamilyConfig(Named):
    instances: list[str] = field(default_factory=list)  # if none, the name is a catalogued one


@dataclass
class BudgetConfig(Named):
    iterations: float | None = None  # a float, so that 3e8 is accepted
    seconds: float | None = None
    calibrate: bool = False
    per_machine: bool = False  # with neither figure, the ITC-2007 limit as measured here

    def budget(self) -> Budget:
        iterations = cast(int | None, self.iterations)
        if self.per_machine and iterations is None and self.seconds is None:
            return Budget(None, NOMINAL_LIMIT, self.calibrate, per_machine=True)
        return Budget(iterations, self.seconds, self.calibrate and iterations is None)


@dataclass
class TrackingConfig:
    dir: str = ""
    uri: str | None = None
    experiment: str = ""
    name: str | None = None  # of the batch
    tags: dict[str, str] = field(default_factory=dict)

    @property
    def folder(self) -> Path:
        return Path(self.dir).expanduser()

    @property
    def place(self) -> str:
        """For `explained_failures`, which masks it."""
        return self.uri or self.dir


@dataclass
class Config:
    family: FamilyConfig = field(default_factory=FamilyConfig)
    solver: SolverConfig = field(default_factory=SolverConfig)
    tuning: Named = field(default_factory=Named)  # a mode, or the path of a result
    budget: BudgetConfig = field(default_factory=BudgetConfig)
    executor: ExecutorConfig = field(default_factory=ExecutorConfig)
    training: TrainingConfig = field(default_factory=TrainingConfig)
    space: SpaceConfig = field(default_factory=SpaceConfig)
    instances: list[str] = field(default_factory=list)
    as_is: bool = False
    formulation: str = ""
    repeats: int = 1
    seed: int = 0
    jobs: int | None = None
    tracking: TrackingConfig = field(default_factory=TrackingConfig)
    given: list[str] = field(default_factory=list)  # the keys that the user set
    choices: dict[str, str] = field(default_factory=dict)  # each group's option

    def settings(self, instance: Instance | None = None) -> Settings:
        """Those of the first repeat, before tuning. An instance may bring its own rules."""
        formulation = self.formulation
        if instance:
            chosen = formulation if "formulation" in self.given else None
            formulation = formulation_for(instance, chosen).name
        solver, budget = self.solver, self.budget.budget()
        program = solver.program()
        return make_settings(
            formulation, solver.name, budget, self.seed, solver.parameters, program
        )

    @property
    def fixed_parameters(self) -> dict[str, Any]:
        """Those that replace tuned values. The others of a user's solver are only defaults."""
        return {
            name: value
            for name, value in self.solver.parameters.items()
            if not self.solver.is_own or f"solver.parameters.{name}" in self.given
        }

    def shown(self) -> dict[str, Any]:
        """As plain data to print or to store, without credentials."""
        values = asdict(self)
        del values["given"], values["choices"], values["solver"]["folders"]
        del values["solver"]["written"]
        for group, key in ("tracking", "uri"), ("executor", "address"):
            values[group][key] = values[group][key] and masked(values[group][key])
        return values

    def purpose(self, work: list[str]) -> list[object]:
        """What a command must repeat to resume: all but where the jobs run and the files lie."""
        tracking = replace(self.tracking, dir="")
        values = replace(self, jobs=None, instances=[], tracking=tracking).shown()
        del values["as_is"]  # it decides only whether an instance is refused
        values["executor"] = {"name": "", "address": None}
        for group, keys in _LATER_KEYS.items():
            values[group] = {k: v for k, v in values[group].items() if v or k not in keys}
        if "space.ranges.staged.day_surcharge" not in self.given:  # likewise a later range
            (values["space"]["ranges"].get("staged") or {}).pop("day_surcharge", None)
        return [values, work]
