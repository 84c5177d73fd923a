"""From a configuration to what tuning tries, and to the tuning that a batch uses."""

from dataclasses import replace
from typing import Any

from ctt.catalog.locate import InstanceFile
from ctt.experiments.config.schema import BudgetConfig, Config
from ctt.experiments.execution.estimate import rough_seconds
from ctt.tuning.result import Tuning
from ctt.tuning.space import sample
from ctt.tuning.stored import find_race, load_tuning, names_a_file
from ctt_validator import InputError


def tuning_config(config: Config) -> Config:
    """For `ctt tune`, where the budget is that of a trial."""
    if names_a_file(config.tuning.name):
        raise InputError("here tuning is the mode to run; name the file to write with -o")
    if config.tuning.name != "adhoc" and {"family", "instances"} & set(config.given):
        raise InputError(
            f"tuning={config.tuning.name} trains on generated instances alone; "
            "add tuning=adhoc to race on yours"
        )
    if "repeats" in config.given:
        config.training.repeats = config.repeats
    has_budget = any(key.partition(".")[0] == "budget" for key in config.given)
    config = _for_tuning(config, config.budget if has_budget else None)
    config.settings()
    candidates(config)
    config.training.cells()
    return config


def stored_tuning(config: Config, files: list[InstanceFile]) -> Tuning | None:
    """None if an ad hoc race has to come first."""
    if config.tuning.name != "adhoc":
        return load_tuning(config.tuning.name, config.solver.name)
    hashes, iterations = [file.sha256 for file in files], race_config(config).budget.iterations
    return find_race(config.solver.name, hashes, config.tracking.folder, int(iterations or 0))


def race_config(config: Config) -> Config:
    """For the ad hoc race before a batch, whose trials are no longer than the batch's jobs."""
    race = _for_tuning(replace(config, solver=replace(config.solver, parameters={})))
    share = min(1, rough_seconds(config.settings()) / rough_seconds(race.settings()))
    iterations = max(1, round(share * (race.budget.iterations or 0)))
    return _for_tuning(race, replace(race.budget, iterations=iterations))


def candidates(config: Config) -> dict[str, dict[str, Any]]:
    """The configurations to tune over. Values under `solver.parameters` hold for all."""
    settings, space = config.settings(), config.space
    solver = settings.tuned_as
    if space.points:
        points = dict(enumerate(space.points, 1))
    elif ranges := space.ranges.get(solver):
        points = dict(enumerate([{}, *sample(ranges, config.training.configurations - 1)]))
    else:
        raise InputError(f"space.ranges.{solver} names no parameter to tune")
    if len(points) < 2:
        raise InputError("space.points needs at least two configurations")
    try:
        return {
            str(number): settings.with_parameters(point, config.solver.parameters).parameters
            for number, point in points.items()
        }
    except InputError as error:
        raise InputError(f"space={space.name} for solver={solver}: {error}") from None


def _for_tuning(config: Config, budget: BudgetConfig | None = None) -> Config:
    """With the solver whose parameters are tuned, and by default the training's budget."""
    solver = replace(config.solver, name=config.settings().tuned_as)
    budget = budget or BudgetConfig("training", config.training.iterations[solver.name])
    return replace(config, solver=solver, budget=budget)
