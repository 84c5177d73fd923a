"""What tuning yields, and its JSON file."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ctt.catalog.features import features_of
from ctt.core.parameters import TUNINGS, parameters_for, tuned_solver
from ctt.core.settings import Settings
from ctt.tuning.forest import Forest, is_tree, most_promising
from ctt_validator import Instance
from ctt_validator.errors import InputError, choose, quoted
from ctt_validator.files import read_source

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Tuning:
    solver: str
    mode: str
    source: str = ""  # the command that made it, or a publication
    iterations: int | None = None  # of each trial; None if they were timed
    instances: list[str] = field(default_factory=list)  # SHA-256 of those of an ad hoc race
    winner: str  # of the race
    configurations: dict[str, dict[str, float]]
    report: dict[str, Any] = field(default_factory=dict)
    forests: dict[str, Forest] = field(default_factory=dict)  # if any, they choose

    def apply(
        self, settings: Settings, instance: Instance, overrides: Mapping[str, float] | None = None
    ) -> Settings:
        """The settings with the configuration for this instance, some of its values replaced."""
        name = self.winner
        if self.forests:
            name = most_promising(self.forests, features_of(instance).predictors)
        settings = settings.with_parameters(self.configurations[name], overrides or {})
        return replace(settings, tuning=self.mode, configuration=name)


def format_tuning(tuning: Tuning) -> str:
    """A line for each key, and for each entry of a mapping."""

    def text(value: object) -> str:
        if not (value and isinstance(value, dict)):
            return json.dumps(value)
        lines = (
            f"    {json.dumps(k)}: {json.dumps(v, separators=(',', ':'))}" for k, v in value.items()
        )
        return "{\n" + ",\n".join(lines) + "\n  }"

    entries = {"format": FORMAT_VERSION, **vars(tuning)}
    return (
        "{\n" + ",\n".join(f'  "{key}": {text(value)}' for key, value in entries.items()) + "\n}\n"
    )


def read_tuning(path: Path) -> Tuning:
    text = read_source(path).text
    try:
        return _checked(json.loads(text))
    except json.JSONDecodeError as error:
        raise InputError(f"not a tuning result: {error.msg}", str(path), error.lineno) from error
    except InputError as error:
        raise InputError(error.cause, str(path)) from None
    except (RecursionError, ValueError) as error:
        raise InputError("not a tuning result: a value is too deep or long", str(path)) from error


def _checked(data: Any) -> Tuning:
    if not isinstance(data, dict) or not isinstance(data.get("format"), int):
        raise InputError("not a tuning result; `ctt tune` writes one")
    if data["format"] != FORMAT_VERSION:
        found = data["format"]
        raise InputError(f"its format is {found}, but this ctt reads {FORMAT_VERSION}; upgrade ctt")
    for key, kind in _KINDS.items():
        if not isinstance(data.get(key), kind) and (key in data or key in _REQUIRED):
            raise InputError(f"{quoted(key)} is missing or of the wrong kind")
    tuning = Tuning(**{each.name: data[each.name] for each in fields(Tuning) if each.name in data})
    for name, values in tuning.configurations.items():
        if not isinstance(values, dict):
            raise InputError(f"configuration {quoted(name)} must map parameters to numbers")
        parameters_for(tuning.solver, values)
    for name in [tuning.winner, *tuning.forests]:
        if name not in tuning.configurations:
            raise InputError(f"{quoted(name)} is not one of the configurations")
    for name, forest in tuning.forests.items():
        if not (isinstance(forest, list) and forest and all(map(is_tree, forest))):
            raise InputError(f"the forest of configuration {quoted(name)} is damaged")
    mode = choose("mode", tuning.mode, TUNINGS)
    return replace(tuning, solver=tuned_solver(tuning.solver), mode=mode)


_REQUIRED = {"solver": str, "mode": str, "winner": str, "configurations": dict}
_KINDS: dict[str, Any] = {
    **_REQUIRED,
    **{"source": str, "iterations": int | None, "instances": list, "report": dict, "forests": dict},
}
