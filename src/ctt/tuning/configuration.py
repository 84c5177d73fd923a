"""A configuration: values of parameters, some of which may scale with the instance."""

from typing import Any, TypeAlias

from ctt.catalog.features import Features, features_of
from ctt.core.budget import Budget
from ctt.core.settings import Settings
from ctt.tuning.ranges import is_number, is_value
from ctt_validator import InputError, Instance
from ctt_validator.errors import quoted

# A value stands as it is. [factor, NAME] is a multiple of a feature or of an earlier parameter.
Configuration: TypeAlias = dict[str, Any]
Inputs: TypeAlias = dict[str, float]  # all that a choice may depend on

DEFAULTS = "0"  # the name of the solver's own configuration
INPUTS = (*Features._fields, "IL")
_RATE = 5e6  # iterations that a second counts as, so that every machine chooses alike


def inputs_of(instance: Instance, budget: Budget) -> Inputs:
    """The features, and the budget as iterations a lecture."""
    iterations = budget.iterations or _RATE * (budget.seconds or 0)
    return {**features_of(instance)._asdict(), "IL": iterations / max(1, instance.lectures)}


def values_for(configuration: Configuration, inputs: Inputs) -> dict[str, Any]:
    """A feature counts as at least 1, so that no weight or temperature becomes 0."""
    values: dict[str, Any] = {}
    for name, value in configuration.items():
        if isinstance(value, list):
            factor, unit = value
            size = values[unit] if unit in values else max(1, inputs[unit])
            values[name] = float(f"{factor * size:.4g}")
        else:
            values[name] = value
    return values


def check_configuration(configuration: object, settings: Settings | None) -> None:
    """With `settings`, their solver must know every name, and accept the plain values."""
    if not isinstance(configuration, dict):
        raise InputError("a configuration must map parameters to values")
    units = [*INPUTS]
    for name, value in configuration.items():
        match value:
            case [factor, str(unit)] if is_number(factor) and abs(factor) <= 1e15:
                if unit not in units:
                    raise InputError(f"{quoted(unit)} is no feature, or number before {name}")
            case _ if not is_value(value):
                raise InputError(f"{name} must be a number, a word or a boolean, not {value!r}")
        if not isinstance(value, str):
            units.append(name)
    if settings:
        own = settings.parameters
        plain = {k: own.get(k, 0) if isinstance(v, list) else v for k, v in configuration.items()}
        settings.with_parameters(plain)


def is_scaled(configuration: Configuration) -> bool:
    return any(isinstance(value, list) for value in configuration.values())


def format_value(value: Any) -> str:
    if isinstance(value, list):
        return f"{value[0]:g}*{value[1]}"
    return f"{value:g}" if isinstance(value, float) else str(value)
