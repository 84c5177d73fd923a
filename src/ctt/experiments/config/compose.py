"""Compose a configuration with Hydra, from conf/, a user's own folder and overrides."""

import math
from itertools import product
from pathlib import Path
from typing import Any, cast

from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import ConfigKeyError, OmegaConfBaseException

from ctt.experiments.config.overrides import (
    MOST_BATCHES,
    is_text,
    key_and_value,
    swept,
    unknown_key,
)
from ctt.experiments.config.schema import Config
from ctt.experiments.config.settling import check, set_text, settle_budget, settle_solver
from ctt.experiments.config.sources import Sources
from ctt.experiments.config.text_values import split_list
from ctt.tuning.stored import names_a_file
from ctt_validator.errors import InputError


def load_configs(
    overrides: list[str], multirun: bool, folder: Path | None = None, name: str | None = None
) -> list[Config]:
    """One configuration or, with `multirun`, one for each combination of the swept values."""
    composer = _Composer(Sources(folder, name))
    given = composer.sweeps(overrides)
    combinations = []
    for values in _combinations(given):
        hydra = composer.hydra_part(values)
        if multirun or hydra.mode == RunMode.MULTIRUN:
            stored = composer.sweeps([f"{k}={v}" for k, v in (hydra.sweeper.params or {}).items()])
            stored = {key: each for key, each in stored.items() if key not in values}
            combinations += [more | values for more in _combinations(stored)]
        elif several := [key for key, each in given.items() if len(each) > 1]:
            raise InputError(
                f"{several[0]} has several values; add --multirun to `ctt run` for a batch of each"
            )
        else:
            combinations.append(values)
    return list(map(composer.config, combinations))


def _combinations(sweeps: dict[str, list[str]]) -> list[dict[str, str]]:
    if math.prod(map(len, sweeps.values())) > MOST_BATCHES:
        raise InputError(f"that is over {MOST_BATCHES:,} batches; for seeds, use repeats=N")
    return [dict(zip(sweeps, values, strict=True)) for values in product(*sweeps.values())]


class _Composer:
    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._composed: dict[tuple[str, ...], DictConfig] = {}
        self._groups = set(self._compose({}).hydra.runtime.choices)  # those with a default
        self._defaults = _job_part(Sources().compose([]))

    def sweeps(self, overrides: list[str]) -> dict[str, list[str]]:
        given = dict(key_and_value(override, self._sources) for override in overrides)
        return {key: swept(key, value, self._sources) for key, value in given.items()}

    def hydra_part(self, values: dict[str, str]) -> Any:
        return self._compose({k: v for k, v in values.items() if self._sources.options(k)}).hydra

    def config(self, values: dict[str, str]) -> Config:
        composed = self._compose(values)
        config = self._typed(composed)
        chosen = composed.hydra.runtime.choices.items()
        config.choices = choices = {k: str(v) for k, v in chosen if not k.startswith("hydra")}
        changed = (k for k, v in _job_part(composed).items() if v != self._defaults.get(k))
        config.given = list(dict.fromkeys([*values, *changed]))
        for key, text in values.items():
            set_text(config, key, text)
        for group in "family", "solver", "budget":
            getattr(config, group).name = getattr(config, group).name or choices.get(group, "")
        settle_budget(config, self._sources.option("budget", choices.get("budget")))
        settle_solver(config, self._sources, choices.get("solver"))
        check(config)
        return config

    def _compose(self, values: dict[str, str]) -> DictConfig:
        overrides = tuple(
            f"{self._prefix(key)}{key}={value}"
            for key, value in values.items()
            if not (is_text(key) or (key == "tuning" and names_a_file(value)))
        )
        if overrides not in self._composed:
            self._composed[overrides] = self._sources.compose(list(overrides))
        return self._composed[overrides]

    def _prefix(self, key: str) -> str:
        """Users may write a key with or without +, as the schema catches what is mistyped."""
        if not self._sources.options(key):
            return "++"
        return "" if key in self._groups else "+"

    def _typed(self, composed: DictConfig) -> Config:
        """A primary file of the user's own need not repeat the defaults."""
        values = _job_part(composed)
        base = {k: v for k, v in self._defaults.items() if k not in composed.hydra.runtime.choices}
        with self._sources.explained():
            try:
                if isinstance(values.get("instances"), str):
                    values["instances"] = split_list(values["instances"])
                merged = OmegaConf.merge(OmegaConf.structured(Config), base, values)
                return cast(Config, OmegaConf.to_object(merged))
            except OmegaConfBaseException as error:
                key = str(error.full_key or "the configuration")
                is_unknown = isinstance(error, ConfigKeyError)
                cause = unknown_key(key) if is_unknown else f"{key}: {str(error).splitlines()[0]}"
                if key == "experiment":
                    cause = "an experiment's file starts with the line # @package _global_"
                raise InputError(cause, *self._sources.place_of(key, composed)) from None


def _job_part(composed: DictConfig) -> dict[str, Any]:
    values = cast(dict[str, Any], OmegaConf.to_container(composed))
    return {key: value for key, value in values.items() if key != "hydra"}
