"""From a configuration to its jobs."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ctt.catalog.families import family
from ctt.catalog.locate import InstanceFile, load_all, locate_all, path_of
from ctt.department.fet.reading import FetInstance
from ctt.experiments.batch.own_solvers import check_solver
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.jobs import Job
from ctt.experiments.execution.rows import Row
from ctt.tuning.result import Tuning
from ctt_validator import InputError
from ctt_validator.formulations import OWN

Subject = tuple[Config, list[InstanceFile]]


class Plan(NamedTuple):
    """Of one batch."""

    config: Config
    jobs: list[Job]
    tuning: Tuning | None = None  # None for timetables made elsewhere

    def missing(self, rows: list[Row]) -> list[Job]:
        """Its jobs whose instance and seed are not among these."""
        done = {(row.instance_sha256, row.seed) for row in rows}
        return [job for job in self.jobs if (job.file.sha256, job.settings.seed) not in done]


def load_subjects(configs: list[Config]) -> list[Subject]:
    """Read every instance now, and once, so that a bad one stops the command before it starts."""
    loaded: dict[tuple[tuple[Path, ...], bool], list[InstanceFile]] = {}
    subjects = []
    for config in configs:
        names = config.instances or config.family.instances
        paths = tuple(locate_all(names) if names else map(path_of, family(config.family.name)))
        key = paths, config.as_is
        loaded[key] = files = loaded.get(key) or load_all(*key)
        if "formulation" not in config.given and all(file.instance.rules for file in files):
            config.formulation = OWN
        check_solver(config)
        for file in files:
            _check_fit(config, file)
        subjects.append((config, files))
    return subjects


def _check_fit(config: Config, file: InstanceFile) -> None:
    try:
        config.settings(file.instance)
    except InputError as error:
        raise InputError(error.cause, str(file.path)) from None
    program = config.solver.program()
    takes_fet = program is not None and "fet" in program.placeholders
    if takes_fet and not isinstance(file.instance, FetInstance):
        raise InputError(f"solver {config.solver.name} takes only .fet files", str(file.path))
    is_limited = (config.solver.command and not takes_fet) or config.solver.name == "paper"
    if file.instance.is_department and is_limited:
        raise InputError(
            f"solver {config.solver.name} cannot take a department; "
            "hybrid, staged and Python functions can",
            str(file.path),
        )


def load_instances(config: Config) -> list[InstanceFile]:
    return load_subjects([config])[0][1]


def plan_jobs(config: Config, files: list[InstanceFile], tuning: Tuning) -> list[Job]:
    """Instances times repeats, longest first, so that no worker ends alone on a long job."""
    jobs: list[Job] = []
    for file in sorted(files, key=_weight, reverse=True):
        settings = tuning.apply(
            config.settings(file.instance), file.instance, config.fixed_parameters
        )
        seeds = range(config.seed, config.seed + config.repeats)
        jobs += [Job(file, replace(settings, seed=seed)) for seed in seeds]
    return jobs


def _weight(file: InstanceFile) -> int:
    return file.instance.lectures + file.memberships
