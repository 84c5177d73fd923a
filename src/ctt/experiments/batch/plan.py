"""From a configuration to its jobs."""

from dataclasses import replace

from ctt.catalog.families import family
from ctt.catalog.locate import InstanceFile, load_all, locate_all, path_of
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.jobs import Job
from ctt.tuning.result import Tuning
from ctt_validator import InputError
from ctt_validator.formulations import formulation_for


def load_instances(config: Config) -> list[InstanceFile]:
    """Read every instance now, so that a bad one stops the batch before it starts."""
    paths = (
        locate_all(config.instances)
        if config.instances
        else map(path_of, family(config.family.name))
    )
    files = load_all(paths)
    for file in files:
        try:
            formulation_for(file.instance, config.formulation)
        except InputError as error:
            raise InputError(error.cause, str(file.path)) from None
    return files


def plan_jobs(config: Config, files: list[InstanceFile], tuning: Tuning) -> list[Job]:
    """Instances times repeats, longest first, so that no worker ends alone on a long job."""
    jobs: list[Job] = []
    for file in sorted(files, key=_weight, reverse=True):
        settings = tuning.apply(config.settings(), file.instance, config.solver.parameters)
        seeds = range(config.seed, config.seed + config.repeats)
        jobs += [Job(file, replace(settings, seed=seed)) for seed in seeds]
    return jobs


def _weight(file: InstanceFile) -> int:
    return file.instance.lectures + file.memberships
