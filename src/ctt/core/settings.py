"""Everything but the instance that decides a run's timetable."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral

from ctt.core.budget import Budget
from ctt.core.parameters import SOLVERS, Parameters, parameters_for
from ctt_validator.errors import InputError, choose
from ctt_validator.formulations import FORMULATIONS


@dataclass(frozen=True)
class Settings:
    formulation: str
    solver: str
    parameters: Parameters
    budget: Budget
    seed: int
    tuning: str | None = None  # the mode that chose the parameters
    configuration: str | None = None  # and their name there


def make_settings(
    formulation: str,
    solver: str,
    budget: Budget,
    seed: int,
    parameters: Mapping[str, float] | None = None,
) -> Settings:
    """Check users' choices, which may come in any letter case."""
    return Settings(
        formulation=choose("formulation", formulation, FORMULATIONS),
        solver=choose("solver", solver, SOLVERS),
        parameters=parameters_for(solver, parameters or {}),
        budget=budget,
        seed=check_seed(seed),
    )


def check_seed(seed: int) -> int:
    if not (isinstance(seed, Integral) and seed >= 0):
        raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")
    return int(seed)
