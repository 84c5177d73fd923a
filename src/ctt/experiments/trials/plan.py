"""From a configuration to what tuning tries, and to the tuning that a batch uses."""

import logging
from dataclasses import replace

from ctt.catalog.locate import InstanceFile
from ctt.experiments.config.schema import BudgetConfig, Config
from ctt.experiments.execution.estimate import rough_seconds
from ctt.tuning.configuration import check_configuration
from ctt.tuning.ranges import parse_range
from ctt.tuning.result import Tuning, untuned
from ctt.tuning.space import Space
from ctt.tuning.stored import find_race, find_trained, load_tuning, names_a_file
from ctt_validator.errors import InputError, choose
from ctt_validator.formulations import FORMULATIONS

_log = logging.getLogger(__name__)


def tuning_config(config: Config) -> Config:
    """For `ctt tune`, where the budget is that of a trial."""
    if config.solver.timetables:
        raise InputError("finished timetables have nothing to tune")
    if names_a_file(config.tuning.name):
        raise InputError("here tuning is the mode to run; name the file to write with -o")
    if config.tuning.name != "adhoc" and {"family", "instances"} & set(config.given):
        raise InputError(
            f"tuning={config.tuning.name} trains on generated instances alone; "
            "add tuning=adhoc to race on yours"
        )
    if config.tuning.name != "adhoc" and config.settings().formulation not in FORMULATIONS:
        raise InputError("generated instances have no rules of their own; add tuning=adhoc")
    if "repeats" in config.given:
        config.training.repeats = config.repeats
    has_budget = any(key.partition(".")[0] == "budget" for key in config.given)
    config = config if has_budget else replace(config, budget=_training_budget(config))
    space_of(config)
    config.training.cells()
    return config


def stored_tuning(config: Config, files: list[InstanceFile]) -> Tuning | None:
    """None if an ad hoc race has to come first."""
    choice, settings, folder = config.tuning.name, config.settings(), config.tracking.folder
    solver, formulation = settings.tuned_as, settings.formulation
    if choice == "adhoc":
        trial, hashes = race_config(config).settings().budget, [file.sha256 for file in files]
        race = find_race(
            solver, hashes, folder, trial.iterations or 0, formulation, trial.seconds or 0
        )
        is_from_0_3 = race and race.first_seed is None and race.source.startswith("ctt ")
        if race and is_from_0_3 and race.iterations == settings.budget.iterations:
            _log.warning(
                "ctt 0.3 ran this race with a batch's budget and seeds, which flatters it; "
                "`ctt tune tuning=adhoc` on these instances replaces it"
            )
        return race
    if names_a_file(choice) or not settings.program:
        return load_tuning(choice, solver, formulation)
    if trained := find_trained(choice, solver, folder, formulation):
        _log.info("%s takes its parameters from `%s`", solver, trained.source)
    elif "tuning" in config.given:
        _log.info("%s has no %s tuning in %s, so it runs on its own", solver, choice, formulation)
    return trained or untuned(solver)


def race_config(config: Config) -> Config:
    """For the ad hoc race before a batch, whose trials are no longer than the batch's jobs.

    What the batch fixes stays open, so that later batches can use the race.
    """
    jobs, solver = config.settings(), config.solver
    given = [key for key in config.given if not key.startswith("solver.parameters.")]
    solver = solver if solver.is_own else replace(solver, parameters={})
    config = replace(config, solver=solver, given=given)
    trial = _training_budget(config)
    if jobs.program and jobs.budget.seconds:
        trial = BudgetConfig(trial.name, None, min(jobs.budget.seconds, config.training.seconds))
    elif jobs.program:
        most = trial.iterations or config.training.iterations["paper"]
        trial = BudgetConfig(trial.name, min(jobs.budget.iterations or most, most))
    else:
        share = min(1, rough_seconds(jobs) / rough_seconds(replace(jobs, budget=trial.budget())))
        trial.iterations = max(1, round(share * (trial.iterations or 0)))
    return replace(config, budget=trial)


def space_of(config: Config) -> Space:
    """Values under `solver.parameters` hold in all configurations."""
    settings, pinned = config.settings(), config.fixed_parameters
    solver, defaults = settings.tuned_as, settings.with_parameters().parameters
    written = dict(config.solver.ranges)
    for name in solver, settings.solver:  # hybrid has those of staged, and its own
        written |= config.space.ranges.get(name, {})
    try:
        names = {choose(f"{solver} parameter", name, defaults): name for name in written}
        ranges = {
            name: parse_range(name, written[key], defaults[name])
            for name, key in names.items()
            if name not in pinned and written[key] is not None and not config.space.points
        }
        space = Space(defaults, ranges, config.space.points, pinned)
        if len(space.listed) == 1:
            raise InputError("space.points needs at least two configurations")
        if not space.axes:
            raise InputError("no parameter has a range to tune it in")
        for configuration in space.samples(config.training.configurations):
            check_configuration(configuration, settings)
    except InputError as error:
        raise InputError(
            f"space={config.space.name} for solver={settings.solver}: {error}"
        ) from None
    return space


def _training_budget(config: Config) -> BudgetConfig:
    """A user's solver gets seconds, unless the training names its iterations."""
    iterations = config.training.iterations.get(config.settings().tuned_as)
    seconds = config.training.seconds if iterations is None else None
    return BudgetConfig("training", iterations, seconds)
