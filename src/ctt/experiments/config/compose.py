"""Compose a configuration with Hydra, from conf/ and users' overrides."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from itertools import product
from typing import Any, cast

from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from ctt.core.parameters import TUNINGS
from ctt.core.paths import DATA
from ctt.experiments.config.schema import Config, TrackingConfig
from ctt.experiments.config.text_values import split_list, unquote
from ctt.tuning.stored import names_a_file
from ctt_validator.errors import InputError, choose, quoted, unknown

_CONF = DATA / "conf"
_OPEN_KEYS = ("solver.parameters.", "space.ranges.paper.", "space.ranges.staged.")
_SOLVER_KEYS = ("training.iterations.paper", "training.iterations.staged")
# Paths and names are users' text. They bypass Hydra's grammar, which would split or expand them.
_TEXT_KEYS = (
    "instances",
    "tracking.dir",
    "tracking.uri",
    "tracking.experiment",
    "executor.address",
)


def load_configs(overrides: list[str], multirun: bool) -> list[Config]:
    """One configuration or, with `multirun`, one for each combination of the swept values."""
    given = dict(map(_key_and_value, overrides))
    named = list(given)
    texts = {key: given.pop(key) for key in _TEXT_KEYS if key in given}
    choices = [_choices(key, value, multirun) for key, value in given.items()]
    combinations = (dict(zip(given, values, strict=True)) for values in product(*choices))
    return [replace(_compose(values, texts), given=named) for values in combinations]


def _key_and_value(override: str) -> tuple[str, str]:
    key, equals, value = override.lstrip("+").partition("=")
    if not equals:
        raise InputError(f"expected KEY=VALUE, such as family=comp, but found {quoted(override)}")
    keys = [*_keys(Config), *_SOLVER_KEYS]
    if key not in keys and not key.startswith(_OPEN_KEYS):
        raise InputError(f"{unknown('key', key, keys)}; the keys are {', '.join(keys)}")
    return key, value


def _keys(schema: Any, prefix: str = "") -> Iterator[str]:
    for entry in fields(schema):
        if entry.name not in ("name", "given") and entry.type is not TrackingConfig:
            yield prefix + entry.name
        if is_dataclass(entry.type):
            yield from _keys(entry.type, f"{prefix}{entry.name}.")


def _choices(key: str, value: str, multirun: bool) -> list[str]:
    has_files = key == "tuning" and any(map(names_a_file, split_list(value)))
    values = split_list(value) if has_files else _swept(key, value)
    if len(values) > 1 and not multirun:
        raise InputError(
            f"{key} has several values; add --multirun to `ctt run` for a batch of each"
        )
    if has_files:
        return [each if names_a_file(each) else choose(key, each, TUNINGS) for each in values]
    if (_CONF / key).is_dir():
        options = sorted(path.stem for path in (_CONF / key).glob("*.yaml"))
        return [choose(key, unquote(value), options) for value in values]
    return values


def _swept(key: str, value: str) -> list[str]:
    try:
        override = OverridesParser.create().parse_override(f"{key}={value}")
        return list(override.sweep_string_iterator()) if override.is_sweep_override() else [value]
    except HydraException as error:
        raise InputError(f"cannot read the value {quoted(value)} of {key}") from error


def _compose(values: dict[str, str], texts: dict[str, str]) -> Config:
    # A budget given one way replaces the group's budget given the other way.
    for given, other in (("iterations", "seconds"), ("seconds", "iterations")):
        if values.get(f"budget.{given}", "null") != "null":
            values.setdefault(f"budget.{other}", "null")
    if names_a_file(values.get("tuning")):
        texts = {**texts, "tuning.name": values.pop("tuning")}
    if texts.get("executor.address", "null") != "null":
        values.setdefault("executor", "dask")
    overrides = [
        f"{'++' * key.startswith(_OPEN_KEYS)}{key}={value}" for key, value in values.items()
    ]
    try:
        with initialize_config_dir(str(_CONF), version_base=None):
            composed = compose("config", overrides)
        config = cast(
            Config, OmegaConf.to_object(OmegaConf.merge(OmegaConf.structured(Config), composed))
        )
    except (HydraException, OmegaConfBaseException) as error:
        key = getattr(error, "full_key", None)
        raise InputError(f"{key or 'the configuration'}: {str(error).splitlines()[0]}") from error
    for key, text in texts.items():
        if key == "instances":
            config.instances = split_list(text)
        elif not (key in ("tracking.uri", "executor.address") and text == "null"):
            group, _, name = key.partition(".")
            setattr(getattr(config, group), name, unquote(text))
    _check(config)
    return config


def _check(config: Config) -> None:
    config.settings()
    config.training.check()
    if config.repeats < 1:
        raise InputError(f"repeats must be at least 1, not {config.repeats}")
    if config.executor.address and config.executor.name != "dask":
        raise InputError("executor.address is for executor=dask")
    if config.jobs is not None and config.jobs < 1 and config.jobs != -1:
        raise InputError(f"jobs must be at least 1, or -1 for all cores, not {config.jobs}")
    if not (config.tracking.dir and config.tracking.experiment):
        raise InputError("tracking.dir and tracking.experiment cannot be empty")
