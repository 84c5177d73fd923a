"""The settings of each solver. They check themselves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from ctt_validator.errors import InputError, choose


def _check_numbers(parameters: Any, shares: tuple[str, ...]) -> None:
    for field in fields(parameters):
        value = getattr(parameters, field.name)
        is_number = isinstance(value, int | float) and 0 <= value < math.inf
        _require(is_number, f"{field.name} must be a number, 0 or more, not {value!r}")
        _require(field.name not in shares or value <= 1, f"{field.name} must be at most 1")


def _require(condition: bool, cause: str) -> None:
    if not condition:
        raise InputError(cause)


@dataclass(frozen=True)
class PaperParameters:
    """The six parameters of Bellio et al. (2016); by default their configuration 11."""

    start_temperature: float = 30.25
    end_temperature: float = 0.1567
    accepted_ratio: float = 0.0364
    cooling_rate: float = 0.99
    swap_rate: float = 0.43
    hard_weight: float = 100

    def __post_init__(self) -> None:
        _check_numbers(self, shares=("accepted_ratio", "cooling_rate", "swap_rate"))
        _require(0 < self.cooling_rate < 1, "cooling_rate must lie strictly between 0 and 1")
        _require(
            self.start_temperature > self.end_temperature > 0,
            "start_temperature must exceed end_temperature, which must exceed 0",
        )


@dataclass(frozen=True)
class StagedParameters:
    """The staged solver derives its temperatures and shares from the instance; factors scale them.

    The search rounds the counts, and keeps them and the scaled shares within what it can use.
    """

    start_factor: float = 1.0
    end_factor: float = 1.0
    room_factor: float = 1.0
    block_rate: float = 0.25
    member_factor: float = 1.0
    pilot_factor: float = 1.0
    room_share_factor: float = 1.0
    chain_length: float = 24
    mends: float = 8
    proof_factor: float = 1.0
    # The engine for meetings reads these, and `start_factor`, `end_factor` and `chain_length`.
    placing_price: float = 5.8
    improving_price: float = 1.5
    price_rise: float = 0.25
    price_fall: float = 0.0025
    soft_rise: float = 0.1
    aiming_rate: float = 0.88
    # Stage 1 reads this. A new parameter comes last, as programs may pass them by position.
    day_surcharge: float = 0.3

    def __post_init__(self) -> None:
        _check_numbers(self, shares=("block_rate", "price_fall", "aiming_rate"))
        factors = self.start_factor, self.end_factor, self.room_factor
        _require(min(factors) > 0, "start_factor, end_factor and room_factor must exceed 0")
        prices = self.placing_price, self.improving_price
        _require(min(prices) > 0, "placing_price and improving_price must exceed 0")


Parameters = PaperParameters | StagedParameters

SOLVERS = ("paper", "staged", "hybrid")
DEFAULT_SOLVER = "hybrid"
TUNINGS = ("fbt", "frace", "adhoc")
DEFAULT_TUNING = "fbt"


def tuned_solver(solver: str) -> str:
    """The solver whose parameters this one takes."""
    return "paper" if choose("solver", solver, SOLVERS) == "paper" else "staged"


def parameters_for(solver: str, *changes: Mapping[str, Any]) -> Parameters:
    """The solver's defaults with these changes, of which a later one wins."""
    kind = PaperParameters if tuned_solver(solver) == "paper" else StagedParameters
    names = [field.name for field in fields(kind)]
    values = {
        choose(f"{solver} parameter", name, names): value
        for change in changes
        for name, value in change.items()
    }
    return kind(**values)
