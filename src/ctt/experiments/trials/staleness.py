"""Whether a stored tuning still fits a user's solver, whose file and code may have changed."""

import re
from collections.abc import Iterator
from typing import Any

from ctt.experiments.config.schema import Config
from ctt.experiments.tracking.provenance import solver_params
from ctt.solvers.own.version import version_change
from ctt.tuning.configuration import format_value, is_scaled
from ctt.tuning.ranges import parse_range
from ctt.tuning.result import Tuning
from ctt_validator import InputError


def definition_of(config: Config) -> dict[str, Any]:
    """What a tuning stores of the solver that it tuned."""
    solver = config.solver
    if not solver.is_own:
        return {}
    ranges, written = _ranges(config), solver.written
    overridden = [
        name
        for name in solver.parameters
        if config.space.points
        or name in config.fixed_parameters
        or ranges.get(name) != written["ranges"].get(name)
    ]
    return {**written, "overridden": overridden, "version": solver_params(config)}


def misfit(tuning: Tuning, config: Config, is_named: bool = False) -> str | None:
    """Why the solver's file does not allow the tuning's values, or None if it does.

    A tuning that the user names may set parameters that have no range.
    """
    for configuration in tuning.in_use:
        for name, value in configuration.items():
            if cause := _value_misfit(name, value, tuning, config, is_named):
                return cause
        try:
            if not is_scaled(configuration):
                config.settings().with_parameters(configuration, config.fixed_parameters)
        except InputError as error:
            return error.cause
    return None


def edit_since(tuning: Tuning, config: Config) -> str | None:
    """How the solver has changed since, even if the tuning's values are still allowed."""
    return next(_edits(tuning, config), None)


def _edits(tuning: Tuning, config: Config) -> Iterator[str]:
    before, now = tuning.definition.get("parameters", {}), config.solver.written["parameters"]
    for name in (name for configuration in tuning.in_use for name in configuration):
        if name in before and name in now and before[name] != now[name]:
            yield f"the default of {name} was {before[name]} and is now {now[name]}"
    if change := version_change(tuning.definition.get("version", {}), solver_params(config)):
        yield change


def _value_misfit(
    name: str, value: Any, tuning: Tuning, config: Config, is_named: bool
) -> str | None:
    defaults, written = config.solver.parameters, _ranges(config).get(name)
    if name not in defaults or name in config.fixed_parameters or value == defaults[name]:
        return None
    if _was_overridden(name, tuning, written) or (is_named and written is None):
        return None
    if written is None:
        return f"it sets {name} to {format_value(value)}, but {name} has no range now"
    if parse_range(name, written, defaults[name]).holds(value):
        return None
    return f"it sets {name} to {format_value(value)}, outside the range {written}"


def _was_overridden(name: str, tuning: Tuning, written: Any) -> bool:
    """Whether the tuning's command gave its own range or value, and the file's is unchanged."""
    if definition := tuning.definition:
        return (
            name in definition.get("overridden", [])
            and definition.get("ranges", {}).get(name) == written
        )
    keys = (
        rf"(ranges\S*|parameters)\.{re.escape(name)}=|space(\.points)?="  # release 0.5 stored none
    )
    return bool(re.search(keys, tuning.source))


def _ranges(config: Config) -> dict[str, Any]:
    return config.solver.ranges | config.space.ranges.get(config.solver.name, {})
