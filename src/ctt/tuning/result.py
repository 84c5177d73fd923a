"""What tuning yields, and its JSON file. It holds values and names, and never a command."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ctt.catalog.features import PREDICTORS
from ctt.core.budget import Budget
from ctt.core.parameters import SOLVERS, TUNINGS, tuned_solver
from ctt.core.settings import Settings, make_settings
from ctt.tuning.configuration import (
    DEFAULTS,
    Configuration,
    Inputs,
    check_configuration,
    inputs_of,
    is_scaled,
    values_for,
)
from ctt.tuning.forest import Forest, is_tree, most_promising
from ctt.tuning.rules import Rules, are_rules, follow, leaves
from ctt_validator import Instance
from ctt_validator.errors import InputError, choose, quoted
from ctt_validator.files import read_source

FORMAT_VERSION = 2


@dataclass(frozen=True, kw_only=True)
class Tuning:
    solver: str
    mode: str
    source: str = ""  # the command that made it, or a publication
    formulation: str = "UD2"
    iterations: int | None = None  # of a trial,
    seconds: float | None = None  # or these
    first_seed: int | None = None  # of the trials
    instances: list[str] = field(default_factory=list)  # SHA-256 of the user's that it trained on
    winner: str  # serves all instances, unless there are rules or forests
    configurations: dict[str, Configuration]
    rules: Rules | None = None
    report: dict[str, Any] = field(default_factory=dict)
    forests: dict[str, Forest] = field(default_factory=dict)
    definition: dict[str, Any] = field(default_factory=dict)  # of a user's solver, as it was then
    path: str = field(default="", compare=False)  # of a user's file; it is not stored

    @property
    def in_use(self) -> list[Configuration]:
        """The configurations that it may choose."""
        names = self.forests or [name for name, _ in leaves(self.rules or self.winner)]
        return [self.configurations[name] for name in names]

    def choose(self, inputs: Inputs) -> str:
        if self.forests:
            return most_promising(self.forests, [inputs[name] for name in PREDICTORS])
        return follow(self.rules or self.winner, inputs)

    def apply(
        self, settings: Settings, instance: Instance, overrides: Mapping[str, Any] | None = None
    ) -> Settings:
        """The settings with the configuration for this instance, some of its values replaced."""
        inputs = inputs_of(instance, settings.budget)
        name = self.choose(inputs)
        values = values_for(self.configurations[name], inputs)
        try:
            settings.with_parameters(values)
        except InputError:
            if settings.program or not is_scaled(self.configurations[name]):
                raise
            name, values = DEFAULTS, {}  # on this instance the multiples contradict each other
        settings = settings.with_parameters(values, overrides or {})
        return replace(settings, tuning=self.mode, configuration=name or None)


def untuned(solver: str) -> Tuning:
    """Leaves a solver its own parameters."""
    return Tuning(solver=solver, mode="none", winner="", configurations={"": {}})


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
    del entries["path"]
    if not tuning.definition:
        del entries["definition"]
    return (
        "{\n" + ",\n".join(f'  "{key}": {text(value)}' for key, value in entries.items()) + "\n}\n"
    )


def read_tuning(path: Path) -> Tuning:
    text = read_source(path).text
    try:
        return replace(_checked(json.loads(text)), path=str(path))
    except json.JSONDecodeError as error:
        raise InputError(f"not a tuning result: {error.msg}", str(path), error.lineno) from error
    except InputError as error:
        raise InputError(error.cause, str(path)) from None
    except (RecursionError, ValueError) as error:
        raise InputError("not a tuning result: a value is too deep or long", str(path)) from error


def _checked(data: Any) -> Tuning:
    if not isinstance(data, dict) or not isinstance(data.get("format"), int):
        raise InputError("not a tuning result; `ctt tune` writes one")
    if not 1 <= (found := data["format"]) <= FORMAT_VERSION:
        raise InputError(f"its format is {found}, but this ctt reads {FORMAT_VERSION}; upgrade ctt")
    if found == 1 and isinstance(data.get("report"), dict):
        data = {**data, "formulation": data["report"].get("formulation", Tuning.formulation)}
    for key, kind in _KINDS.items():
        if not isinstance(data.get(key), kind) and (key in data or key in _REQUIRED):
            raise InputError(f"{quoted(key)} is missing or of the wrong kind")
    tuning = Tuning(**{each.name: data[each.name] for each in fields(Tuning) if each.name in data})
    for key, kind in _DEFINITION.items():
        if not isinstance(tuning.definition.get(key, kind()), kind):
            raise InputError(f"the {key} of its definition are damaged")
    solver = tuned_as(tuning.solver)
    # The parameters of a user's solver are checked when they are applied.
    settings = make_settings("UD2", solver, Budget(), 0) if solver in SOLVERS else None
    for configuration in tuning.configurations.values():
        check_configuration(configuration, settings)
    for name in [tuning.winner, *tuning.forests]:
        if name not in tuning.configurations:
            raise InputError(f"{quoted(name)} is not one of the configurations")
    for name, forest in tuning.forests.items():
        if not (isinstance(forest, list) and forest and all(map(is_tree, forest))):
            raise InputError(f"the forest of configuration {quoted(name)} is damaged")
    if tuning.rules is not None and not are_rules(tuning.rules, tuning.configurations):
        raise InputError("the rules are damaged")
    return replace(tuning, solver=solver, mode=choose("mode", tuning.mode, TUNINGS))


def tuned_as(solver: str) -> str:
    """The name that results are kept under. No user's solver has one of ours."""
    return tuned_solver(solver) if solver.casefold() in SOLVERS else solver


_REQUIRED = {"solver": str, "mode": str, "winner": str, "configurations": dict}
_DEFINITION = {"parameters": dict, "ranges": dict, "overridden": list, "version": dict}
_KINDS: dict[str, Any] = {
    "definition": dict,
    **_REQUIRED,
    **{"source": str, "formulation": str, "instances": list, "report": dict, "forests": dict},
    **{"iterations": int | None, "seconds": int | float | None, "first_seed": int | None},
}
