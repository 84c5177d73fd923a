"""From a configuration to its jobs."""

from collections import Counter
from dataclasses import replace

from ctt.batch.config import Config
from ctt.batch.jobs import Job
from ctt.catalog.families import family
from ctt.catalog.locate import InstanceFile, load, locate_all, path_of
from ctt_validator import InputError
from ctt_validator.formulations import formulation_for


def load_instances(config: Config) -> list[InstanceFile]:
    """Read every instance now, so that a bad one stops the batch before it starts."""
    paths = (
        locate_all(config.instances)
        if config.instances
        else map(path_of, family(config.family.name))
    )
    files = [load(path) for path in paths]
    for file in files:
        try:
            formulation_for(file.instance, config.formulation)
        except InputError as error:
            raise InputError(error.cause, str(file.path)) from None
    uses = Counter(file.name for file in files)
    return [replace(file, name=str(file.path)) if uses[file.name] > 1 else file for file in files]


def plan_jobs(config: Config, files: list[InstanceFile]) -> list[Job]:
    """Instances times repeats, longest first, so that no worker ends alone on a long job."""
    settings = config.settings()
    runs = [
        (file, replace(settings, seed=settings.seed + repeat))
        for file in sorted(files, key=_weight, reverse=True)
        for repeat in range(config.repeats)
    ]
    return [Job(number, *run) for number, run in enumerate(runs)]


def _weight(file: InstanceFile) -> int:
    """An iteration takes longer the more curricula a course is in."""
    instance = file.instance
    return instance.lectures + sum(len(curriculum.courses) for curriculum in instance.curricula)
