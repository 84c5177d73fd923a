"""Everything but the instance that decides a run's timetable."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from numbers import Integral
from typing import Any

from ctt.core.budget import Budget
from ctt.core.parameters import SOLVERS, parameters_for, tuned_solver
from ctt.core.program import Program, Value
from ctt_validator.errors import InputError, choose
from ctt_validator.formulations import FORMULATIONS

_MOST_THREADS = 1024


@dataclass(frozen=True)
class Settings:
    formulation: str
    solver: str
    parameters: dict[str, Value]  # all of the solver's
    budget: Budget
    seed: int
    tuning: str | None = None  # the mode that chose the parameters
    configuration: str | None = None  # and their name there
    program: Program | None = None  # if the solver is a user's own

    @property
    def tuned_as(self) -> str:
        """The solver whose tuning results serve this one."""
        return self.solver if self.program else tuned_solver(self.solver)

    def with_parameters(self, *changes: Mapping[str, Any]) -> "Settings":
        """With the solver's defaults and these changes, of which a later one wins."""
        if self.program:
            return replace(self, parameters=self.program.parameters(self.solver, *changes))
        return replace(self, parameters=asdict(parameters_for(self.solver, *changes)))


def make_settings(
    formulation: str,
    solver: str,
    budget: Budget,
    seed: int,
    parameters: Mapping[str, Any] | None = None,
    program: Program | None = None,
) -> Settings:
    """Check users' choices, which may come in any letter case."""
    return Settings(
        formulation=choose("formulation", formulation, (*FORMULATIONS, "own")),
        solver=solver if program else choose("solver", solver, SOLVERS),
        parameters={},
        budget=budget,
        seed=check_seed(seed),
        program=program,
    ).with_parameters(parameters or {})


def check_seed(seed: int) -> int:
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")
    return int(seed)


def check_threads(threads: int) -> int:
    if not (isinstance(threads, Integral) and 1 <= threads <= _MOST_THREADS):
        raise InputError(
            f"threads must be a whole number from 1 to {_MOST_THREADS}, not {threads!r}"
        )
    return int(threads)
