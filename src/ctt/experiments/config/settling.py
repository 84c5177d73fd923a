"""What Hydra leaves to do: users' text, figures that replace each other, and the last checks."""

import re
from pathlib import Path
from typing import Any

from ctt.core.parameters import SOLVERS
from ctt.experiments.config.overrides import LIST_KEYS, is_text
from ctt.experiments.config.schema import Config
from ctt.experiments.config.sources import Sources
from ctt.experiments.config.text_values import split_list, unquote
from ctt.tuning.stored import names_a_file
from ctt_validator.errors import InputError, quoted, unknown

_FIGURES = ("iterations", "seconds")
_RESERVED_TAGS = ("ctt.", "mlflow.")


def set_text(config: Config, key: str, text: str) -> None:
    if key == "tuning" and names_a_file(text):
        config.tuning.name = text
    elif key.startswith("tracking.tags."):
        config.tracking.tags[key.removeprefix("tracking.tags.")] = unquote(text)
    elif key == "tracking.tags":
        raise InputError("give a tag as tracking.tags.NAME=VALUE")
    elif is_text(key):
        group, _, name = key.rpartition(".")
        value: object = split_list(text) if key in LIST_KEYS else unquote(text)
        if key not in LIST_KEYS and name not in ("dir", "experiment") and text == "null":
            value = None
        setattr(getattr(config, group) if group else config, name, value)


def settle_budget(config: Config, chosen: dict[str, Any]) -> None:
    """A figure given one way replaces the chosen budget's, given either way, and its name too."""
    budget = config.budget
    figures = {name: value for name in _FIGURES if (value := getattr(budget, name)) is not None}
    typed = {name: value for name, value in figures.items() if f"budget.{name}" in config.given}
    own = typed or {name: value for name, value in figures.items() if value != chosen.get(name)}
    if own:
        budget.iterations, budget.seconds = own.get("iterations"), own.get("seconds")
    is_replaced = own and own != {
        name: chosen[name] for name in _FIGURES if chosen.get(name) is not None
    }
    if is_replaced and budget.name == chosen.get("name", config.choices.get("budget")):
        count = budget.budget().iterations
        budget.name = f"{_short(count)} iterations" if count else f"{budget.seconds:g} s"


def _short(count: int) -> str:
    digits = str(count).rstrip("0")
    zeros = len(str(count)) - len(digits)
    return f"{digits}e{zeros}" if zeros > 3 else str(count)


def settle_solver(config: Config, sources: Sources, choice: str | None) -> None:
    solver, file = config.solver, sources.file(f"solver/{choice}")
    if not solver.is_own and solver.name == choice and choice not in SOLVERS:
        raise InputError("a solver needs a command, a function or timetables", str(file))
    if not solver.is_own:
        solver.parameters = {
            k: float(v) if type(v) is int else v for k, v in solver.parameters.items()
        }
        return
    if solver.timetables and solver.name in SOLVERS:
        solver.name = re.sub(r"[^\w.+ -]|^\W", "_", Path(solver.timetables).resolve().name)
    own = sources.option("solver", choice)
    is_defined_there = own.get("command") or own.get("function") or own.get("timetables")
    folders = [".", sources.folder, file.parent if file and is_defined_there else None]
    solver.folders = [str(folder) for folder in folders if folder]
    solver.written = {"parameters": dict(solver.parameters), "ranges": dict(solver.ranges)}
    if is_defined_there and "defaults" not in own:
        solver.written = {key: own.get(key) or {} for key in solver.written}
        defaults = own.get("parameters") or {}
        for name, value in solver.parameters.items():
            if name not in defaults:
                raise InputError(unknown(f"{solver.name} parameter", name, defaults), str(file))
            if value != defaults[name]:
                config.given.append(f"solver.parameters.{name}")


def check(config: Config) -> None:
    tracking, executor = config.tracking, config.executor
    tracking.uri, executor.address = tracking.uri or None, executor.address or None
    if executor.address and "executor" not in config.given:
        executor.name = "dask"
    config.formulation = config.formulation or "UD2"  # until the instances are known
    config.settings()
    config.training.check()
    if config.repeats < 1:
        raise InputError(f"repeats must be at least 1, not {config.repeats}")
    executor.check(config.given)
    if config.jobs is not None and config.jobs < 1 and config.jobs != -1:
        raise InputError(f"jobs must be at least 1, or -1 for all cores, not {config.jobs}")
    if not (tracking.dir and tracking.experiment):
        raise InputError("tracking.dir and tracking.experiment cannot be empty")
    for name in tracking.tags:
        if name.startswith(_RESERVED_TAGS) or not re.fullmatch(r"\w[\w. -]{0,199}", name):
            raise InputError(f"a tag cannot be called {quoted(name)}")
