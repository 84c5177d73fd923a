"""Read `KEY=VALUE` words: check their keys, and spell out their sweeps."""

import shlex
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from itertools import islice
from pathlib import Path
from typing import Any, get_origin

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob
from hydra.errors import HydraException

from ctt.core.credentials import masked
from ctt.experiments.config.schema import Config
from ctt.experiments.config.sources import Sources
from ctt.experiments.config.text_values import split_list, unquote
from ctt.tuning.stored import MODES, names_a_file
from ctt_validator.errors import InputError, choose, quoted, unknown

MOST_BATCHES = 10_000
_PLACES = ("tracking.", "executor", "jobs=")
_INTERNAL = ("given", "choices", "solver.folders", "solver.written")
_NOT_TO_SET = ("tracking", "tuning.name", "executor.name", *_INTERNAL)


def _fields(schema: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for entry in fields(schema):
        yield prefix + entry.name, entry.type
        if is_dataclass(entry.type):
            yield from _fields(entry.type, f"{prefix}{entry.name}.")


KEYS = [key for key, _ in _fields(Config) if key not in _NOT_TO_SET]
LIST_KEYS = {key for key, kind in _fields(Config) if get_origin(kind) is list}
_OPEN_KEYS = tuple(f"{k}." for k, kind in _fields(Config) if get_origin(kind) is dict and k in KEYS)


def is_text(key: str) -> bool:
    """Paths and names bypass Hydra's grammar, which would split or expand them."""
    paths = ("instances", "family.instances", "executor.address", "solver.timetables")
    slurm = ("executor.time", "executor.partition", "executor.options")
    return key in (*paths, "solver.version", *slurm) or key.startswith("tracking.")


def key_and_value(override: str, sources: Sources) -> tuple[str, str]:
    key, equals, value = override.lstrip("+").partition("=")
    if not equals or "://" in key:
        found = quoted(masked(override))
        raise InputError(f"expected KEY=VALUE, such as family=comp, but found {found}")
    if key.startswith(("hydra.", "hydra/")):
        raise InputError(f"{key}: ctt has its own launcher, logs and folders instead of Hydra's")
    if not (key in KEYS or key.startswith(_OPEN_KEYS) or (key and sources.options(key))):
        raise InputError(f"{unknown_key(key)}; the keys are experiment, {', '.join(KEYS)}")
    return key, value


def command_line(command: str, overrides: list[str], folder: Path | None, name: str | None) -> str:
    """To record what made a result. It leaves out the keys that do not affect one."""
    options = {"--config-dir": folder, "--config-name": name}
    flags = [f"{option}={value}" for option, value in options.items() if value]
    words = [word for word in overrides if not word.lstrip("+").startswith(_PLACES)]
    return shlex.join(["ctt", command, *flags, *words])


def unknown_key(key: str) -> str:
    return unknown("key", key, ["experiment", *KEYS])


def swept(key: str, value: str, sources: Sources) -> list[str]:
    """The values that an override stands for."""
    if is_text(key):
        return [value]
    if key == "tuning" and any(map(names_a_file, files := split_list(value))):
        return [each if names_a_file(each) else choose(key, each, MODES) for each in files]
    options = sources.options(key)
    try:
        override = OverridesParser.create().parse_override(f"{key}={value}")
        if isinstance(pattern := override.value(), Glob):
            values = pattern.filter(options)
        elif override.is_sweep_override():
            values = list(islice(override.sweep_string_iterator(), MOST_BATCHES + 1))
        else:
            values = [value]
    except (HydraException, ValueError, ArithmeticError, TypeError) as error:
        raise InputError(f"cannot read the value {quoted(value)} of {key}") from error
    if not values:
        raise InputError(f"{key}={value} stands for no value at all")
    if not options:
        return values
    names = map(unquote, values)
    return [name if sources.file(f"{key}/{name}") else choose(key, name, options) for name in names]
