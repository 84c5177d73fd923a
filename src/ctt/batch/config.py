"""The typed configuration of a batch, composed by Hydra from conf/ and users' overrides."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, is_dataclass
from itertools import product
from typing import Any, cast

from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from ctt.batch.text_values import split_list, unquote
from ctt.budget import Budget
from ctt.paths import DATA
from ctt.settings import Settings, make_settings
from ctt_validator.errors import InputError, choose, quoted, unknown


@dataclass
class Named:
    name: str = ""


@dataclass
class SolverConfig(Named):
    parameters: dict[str, float] = field(default_factory=dict)


@dataclass
class BudgetConfig(Named):
    iterations: float | None = None  # a float, so that 3e8 is accepted
    seconds: float | None = None
    calibrate: bool = False


@dataclass
class TrackingConfig:
    dir: str = ""
    uri: str | None = None
    experiment: str = ""


@dataclass
class Config:
    family: Named = field(default_factory=Named)
    solver: SolverConfig = field(default_factory=SolverConfig)
    tuning: Named = field(default_factory=Named)
    budget: BudgetConfig = field(default_factory=BudgetConfig)
    executor: Named = field(default_factory=Named)
    instances: list[str] = field(default_factory=list)
    formulation: str = ""
    repeats: int = 1
    seed: int = 0
    jobs: int | None = None
    tracking: TrackingConfig = field(default_factory=TrackingConfig)

    def settings(self) -> Settings:
        """Those of the first repeat."""
        iterations, seconds = cast(int | None, self.budget.iterations), self.budget.seconds
        budget = Budget(iterations, seconds, self.budget.calibrate and iterations is None)
        solver = self.solver
        return make_settings(
            self.formulation, solver.name, self.tuning.name, budget, self.seed, solver.parameters
        )


_CONF = DATA / "conf"
_OPEN_KEY = "solver.parameters"
# Paths and names are users' text. They bypass Hydra's grammar, which would split or expand them.
_TEXT_KEYS = ("instances", "tracking.dir", "tracking.uri", "tracking.experiment")


def load_configs(overrides: list[str], multirun: bool) -> list[Config]:
    """One configuration or, with `multirun`, one for each combination of the swept values."""
    given = dict(map(_key_and_value, overrides))
    texts = {key: given.pop(key) for key in _TEXT_KEYS if key in given}
    choices = [_choices(key, value, multirun) for key, value in given.items()]
    return [_compose(dict(zip(given, values, strict=True)), texts) for values in product(*choices)]


def _key_and_value(override: str) -> tuple[str, str]:
    key, equals, value = override.lstrip("+").partition("=")
    if not equals:
        raise InputError(f"expected KEY=VALUE, such as family=comp, but found {quoted(override)}")
    keys = list(_keys(Config))
    if key not in keys and not key.startswith(f"{_OPEN_KEY}."):
        raise InputError(f"{unknown('key', key, keys)}; the keys are {', '.join(keys)}")
    return key, value


def _keys(schema: Any, prefix: str = "") -> Iterator[str]:
    for entry in fields(schema):
        if entry.name != "name" and entry.type is not TrackingConfig:
            yield prefix + entry.name
        if is_dataclass(entry.type):
            yield from _keys(entry.type, f"{prefix}{entry.name}.")


def _choices(key: str, value: str, multirun: bool) -> list[str]:
    try:
        override = OverridesParser.create().parse_override(f"{key}={value}")
        is_sweep = override.is_sweep_override()
        values = list(override.sweep_string_iterator()) if is_sweep else [value]
    except HydraException as error:
        raise InputError(f"cannot read the value {quoted(value)} of {key}") from error
    if is_sweep and not multirun:
        raise InputError(f"{key} has several values; add --multirun to run a batch for each")
    if (_CONF / key).is_dir():
        options = sorted(path.stem for path in (_CONF / key).glob("*.yaml"))
        return [choose(key, unquote(value), options) for value in values]
    return values


def _compose(values: dict[str, str], texts: dict[str, str]) -> Config:
    # A budget given one way replaces the group's budget given the other way.
    for given, other in (("iterations", "seconds"), ("seconds", "iterations")):
        if values.get(f"budget.{given}", "null") != "null":
            values.setdefault(f"budget.{other}", "null")
    overrides = [
        f"{'++' * key.startswith(_OPEN_KEY)}{key}={value}" for key, value in values.items()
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
        elif not (key == "tracking.uri" and text == "null"):
            setattr(config.tracking, key.removeprefix("tracking."), unquote(text))
    _check(config)
    return config


def _check(config: Config) -> None:
    config.settings()
    if config.repeats < 1:
        raise InputError(f"repeats must be at least 1, not {config.repeats}")
    if config.jobs is not None and config.jobs < 1 and config.jobs != -1:
        raise InputError(f"jobs must be at least 1, or -1 for all cores, not {config.jobs}")
    if not (config.tracking.dir and config.tracking.experiment):
        raise InputError("tracking.dir and tracking.experiment cannot be empty")
