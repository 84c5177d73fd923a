"""From a configuration to what tuning tries, and to the tuning that a batch uses."""

import logging
from dataclasses import replace
from functools import partial
from typing import Any

from ctt.catalog.locate import InstanceFile
from ctt.core.conditions import Constraints, named_values, tested_by
from ctt.experiments.config.schema import BudgetConfig, Config
from ctt.experiments.execution.estimate import rough_seconds
from ctt.experiments.trials.staleness import edit_since, misfit
from ctt.tuning.configuration import check_configuration
from ctt.tuning.ranges import Interval, Range, is_number, is_value, parse_range
from ctt.tuning.result import Tuning, untuned
from ctt.tuning.space import Space
from ctt.tuning.stored import find_race, find_trained, load_tuning, names_a_file
from ctt_validator.errors import InputError, choose, unknown
from ctt_validator.formulations import FORMULATIONS

_log = logging.getLogger(__name__)


def tuning_config(config: Config) -> Config:
    """For `ctt tune`, where the budget is that of a trial."""
    if config.solver.timetables:
        raise InputError("finished timetables have nothing to tune")
    if config.tuning.name == "none":
        raise InputError("tuning=none tunes nothing; choose fbt, frace or adhoc")
    if names_a_file(config.tuning.name):
        raise InputError("here tuning is the mode to run; name the file to write with -o")
    if generates_instances(config) and config.settings().formulation not in FORMULATIONS:
        raise InputError("generated instances have no rules of their own; give instances=...")
    if "repeats" in config.given:
        config.training.repeats = config.repeats
    has_budget = any(key.partition(".")[0] == "budget" for key in config.given)
    config = config if has_budget else replace(config, budget=_training_budget(config))
    _warn_of_impossible_values(space_of(config))
    config.training.cells()
    return config


def generates_instances(config: Config) -> bool:
    """Whether `ctt tune` makes its own, since the user names none."""
    return config.tuning.name != "adhoc" and not {"family", "instances"} & set(config.given)


def stored_tuning(config: Config, files: list[InstanceFile]) -> Tuning | None:
    """None if an ad hoc race has to come first."""
    choice, settings, folder = config.tuning.name, config.settings(), config.tracking.folder
    solver, formulation = settings.tuned_as, settings.formulation
    if choice == "adhoc":
        trial, hashes = race_config(config).settings().budget, [file.sha256 for file in files]
        iterations, seconds = trial.iterations or 0, trial.seconds or 0
        fits = partial(_race_fits, config)
        race = find_race(solver, hashes, folder, iterations, formulation, seconds, fits)
        is_from_0_3 = race and race.first_seed is None and race.source.startswith("ctt ")
        if race and is_from_0_3 and race.iterations == settings.budget.iterations:
            _log.warning(
                "ctt 0.3 ran this race with a batch's budget and seeds, which flatters it; "
                "`ctt tune tuning=adhoc` on these instances replaces it"
            )
        return race
    if names_a_file(choice) or choice == "none" or not settings.program:
        tuning = load_tuning(choice, solver, formulation)
        if settings.program and choice != "none":
            _check_named(config, tuning)
        return tuning
    found = find_trained(choice, solver, folder, formulation)
    trained = next(filter(partial(_fits, config), found), None)
    if not trained and (found or "tuning" in config.given):
        _log.warning(
            "%s runs on its own parameters, as it has no %s tuning for %s that fits; `ctt tune` "
            "makes one",
            *(solver, choice, formulation),
        )
    return trained or untuned(solver)


def _race_fits(config: Config, race: Tuning) -> bool:
    """A budget that the user sets asks for a race that had it."""
    asked = config.training.budget
    return (not asked or race.report.get("budget") == asked) and _fits(config, race)


def _fits(config: Config, tuning: Tuning) -> bool:
    if not config.solver.is_own:
        return True
    solver = config.solver.name
    if cause := misfit(tuning, config):
        _log.warning("%s is not used, as it no longer fits %s: %s", tuning.path, solver, cause)
    elif cause := edit_since(tuning, config):
        _log.warning(
            "%s is not used, as %s has changed since: %s. Name it with tuning=FILE to use it "
            "anyway",
            *(tuning.path, solver, cause),
        )
    return not cause


def _check_named(config: Config, tuning: Tuning) -> None:
    solver = config.solver.name
    if cause := misfit(tuning, config, is_named=True):
        raise InputError(
            f"it does not fit {solver}: {cause}. Tune again, or use tuning=none", tuning.path
        )
    if cause := edit_since(tuning, config):
        _log.warning("%s has changed since %s was made: %s", solver, tuning.path, cause)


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
    solver, own = settings.tuned_as, config.solver
    defaults = (
        settings.program.defaults if settings.program else settings.with_parameters().parameters
    )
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
        constraints = Constraints(
            own.conditions | config.space.conditions, own.forbidden + config.space.forbidden
        )
        constraints.check(defaults)
        _check_tested(constraints, ranges)
        starts = (
            [_start(each, ranges, pinned) for each in own.starts + config.space.starts]
            if ranges
            else []
        )
        space = Space(defaults, ranges, config.space.points, pinned, constraints, starts)
        if len(space.listed) == 1:
            raise InputError("space.points needs at least two configurations")
        if not space.axes:
            raise InputError("no parameter has a range to tune it in")
        for configuration in space.samples(config.training.configurations):
            check_configuration(configuration, settings)
            if combination := space.forbids(configuration):
                raise InputError(
                    f"{combination} is forbidden, but is a default, a start or a point"
                )
    except InputError as error:
        raise InputError(
            f"space={config.space.name} for solver={settings.solver}: {error}"
        ) from None
    return space


def _check_tested(constraints: Constraints, ranges: dict[str, Range]) -> None:
    units = {axis.times for axis in ranges.values() if isinstance(axis, Interval)}
    for name in units & constraints.conditions.keys():
        raise InputError(f"{name} cannot have a condition, as another range is a multiple of it")
    for name in (name for condition in constraints.all for name in tested_by(condition)):
        if isinstance(axis := ranges.get(name), Interval) and axis.times:
            raise InputError(
                f"no condition can test {name}, whose range is a multiple of {axis.times}"
            )


def _start(written: Any, ranges: dict[str, Range], pinned: dict[str, Any]) -> dict[str, Any]:
    if not (isinstance(written, dict) and all(map(is_value, written.values()))):
        raise InputError(f"a start must map parameters to values, not {written!r}")
    start = {name: value for name, value in written.items() if name not in pinned}
    for name, value in start.items():
        if name not in ranges:
            raise InputError(
                f"a start has no range for the {unknown('parameter', str(name), ranges)}"
            )
        is_multiple = isinstance(axis := ranges[name], Interval) and axis.times
        if not (axis.holds(value) or (is_multiple and is_number(value))):
            raise InputError(f"a start sets {name} to {value}, outside its range ({axis})")
    return start


def _warn_of_impossible_values(space: Space) -> None:
    for name, value in (pair for each in space.constraints.all for pair in named_values(each)):
        if (
            name in space.ranges
            and not space.ranges[name].holds(value)
            and value != space.defaults[name]
        ):
            _log.warning(
                "a condition names %s=%s, which is not in its range (%s)",
                name,
                value,
                space.ranges[name],
            )


def _training_budget(config: Config) -> BudgetConfig:
    """A user's solver gets seconds, unless the training names its iterations."""
    iterations = config.training.iterations.get(config.settings().tuned_as)
    seconds = config.training.seconds if iterations is None else None
    return BudgetConfig("training", iterations, seconds)
