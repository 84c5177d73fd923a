"""Say what a command would run, without running or storing anything."""

import textwrap
from collections import Counter
from collections.abc import Iterator

from ctt.catalog.locate import InstanceFile
from ctt.core.budget import NOMINAL_LIMIT
from ctt.experiments.batch.extending import batch_to_extend, setup_of
from ctt.experiments.batch.naming import batch_names
from ctt.experiments.batch.plan import Plan, Subject, plan_jobs
from ctt.experiments.batch.resuming import purpose_of
from ctt.experiments.batch.runner import plan_batch, warn_of_unequal_work
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.calibration import known_limit
from ctt.experiments.execution.edits import purposes_for
from ctt.experiments.execution.estimate import batch_seconds, check_wall_time, duration
from ctt.experiments.execution.executor import planned_workers
from ctt.experiments.execution.jobs import Job
from ctt.experiments.execution.journal import Journal, journals
from ctt.experiments.trials.plan import race_config
from ctt.experiments.trials.sizes import Sizes
from ctt.tuning.result import untuned
from ctt_validator.errors import counted, listed

_MOST_SHOWN = 6  # batches, which take about three lines each
_CLOSING = "This was a dry run: nothing was run or logged."


def describe_batches(subjects: list[Subject], extend: bool) -> str:
    configs = [config for config, _ in subjects]
    warn_of_unequal_work(configs)
    plans = [plan_batch(config, files) for config, files in subjects]
    names = batch_names([p.config if p else c for p, c in zip(plans, configs, strict=True)])
    known = [plan for plan in plans if plan]
    journal = _journal(configs, purpose_of(known)) if len(known) == len(plans) else None
    entries, total, seconds = [], 0, 0.0
    for number, ((config, files), plan) in enumerate(zip(subjects, plans, strict=True)):
        workers = planned_workers(config)
        if plan:
            jobs, remarks = _left_to_run(plan, extend, journal, number)
            remarks.insert(0, _source(plan))
        else:
            race = Sizes(race_config(config), files, workers)
            jobs = plan_jobs(config, files, untuned(config.solver.name))
            remarks = [
                f"Parameters: from a race that comes first (up to {race.trials:,} trials, "
                f"{duration(race.seconds)})."
            ]
            seconds += race.seconds
        check_wall_time(config.executor, jobs)
        time = batch_seconds(jobs, workers)
        total, seconds = total + len(jobs), seconds + time
        size = f"{counted(len(files), 'instance')}, {counted(config.repeats, 'seed')}"
        budget = "" if config.solver.timetables else f" of {config.settings().budget}"
        lines = [f"{counted(len(jobs), 'job')}{budget} ({size}), about {duration(time)}.", *remarks]
        entries.append(
            "\n".join(
                [
                    _filled(f"{number + 1}. {names[number]}"),
                    *(_filled(line, "   ") for line in lines),
                ]
            )
        )
    if len(entries) > _MOST_SHOWN:
        entries[_MOST_SHOWN - 1 :] = [
            f"... and {len(entries) - _MOST_SHOWN + 1} more batches; --cfg job prints every one."
        ]
    batches = "1 batch" if len(plans) == 1 else f"{len(plans)} batches"
    closing = [
        f"In all: {batches} and {counted(total, 'job')}, {_where(configs[0])}. Expected time: up "
        f"to about {duration(seconds)}.",
        *_time_limit(configs),
        _CLOSING,
    ]
    return "\n".join([*entries, *map(_filled, closing)])


def describe_tuning(config: Config, files: list[InstanceFile]) -> str:
    sizes = Sizes(config, files, planned_workers(config))
    space, lines = sizes.space, [str(sizes)]
    names = [file.name for file in sizes.files]
    instances = listed(names, 8) if names else f"{len(sizes.cells)} generated ones"
    held_out = f"; {sizes.held_out} others assess the result" if sizes.learner else ""
    lines.append(f"Instances: {instances}{held_out}.")
    if space.listed:
        lines.append(f"Configurations: the {len(space.listed)} of space.points.")
    else:
        lines.append(
            "Configurations: the defaults, "
            f"{counted(len(space.starts), 'starting configuration')}, and others from these "
            "ranges."
        )
        for name, axis in space.ranges.items():
            condition = space.constraints.conditions.get(name)
            lines.append(f"  {name}: {axis}" + (f", only if {condition}" if condition else ""))
    if forbidden := space.constraints.forbidden:
        lines.append(f"Forbidden: {'; '.join(map(str, forbidden))}.")
    if space.pinned:
        lines.append(f"Fixed: {', '.join(f'{k}={v}' for k, v in space.pinned.items())}.")
    lines.append(
        f"Races: {sizes.rounds}, starting with up to {sizes.rivals} configurations; "
        f"{_where(config)}."
    )
    if journal := _journal([config], config.purpose([file.sha256 for file in files])):
        lines.append(f"It resumes: {len(journal)} of the trials are done.")
    return "\n".join(map(_filled, [*lines, *_time_limit([config]), _CLOSING]))


def _left_to_run(
    plan: Plan, extend: bool, journal: Journal | None, number: int
) -> tuple[list[Job], list[str]]:
    jobs, remarks = plan.jobs, []
    if extend:
        earlier, cause = batch_to_extend(plan.config, setup_of(plan.config, plan.tuning))
        if earlier:
            jobs = plan.missing(earlier.rows)
            remarks.append(
                f"It extends batch {earlier.run_id[:8]}, which has "
                f"{counted(len(earlier.jobs), 'job')}."
            )
        else:
            remarks.append(f"There is nothing to extend: {cause}.")
    left = [job for job in jobs if not (journal and journal.get(f"{number}-{job.key}"))]
    if len(left) < len(jobs):
        remarks.append(f"It resumes, with {counted(len(jobs) - len(left), 'job')} done.")
    return left, remarks


def _journal(configs: list[Config], purpose: object) -> Journal | None:
    folder = configs[0].tracking.folder
    found = [path for each in purposes_for(configs, purpose) for path in journals(folder, each)]
    return Journal(found[0]) if found else None


def _source(plan: Plan) -> str:
    config, tuning = plan.config, plan.tuning
    if tuning is None:
        return f"It scores the timetables in {config.solver.timetables}."
    source = "the solver's own"
    if tuning.mode != "none":
        chosen = {job.file.name: job.settings.configuration for job in plan.jobs}
        names = listed([str(name) for name, _ in Counter(chosen.values()).most_common()], 5)
        source = f"configuration {names} of {tuning.path or f'the shipped {tuning.mode} tuning'}"
    fixed = ", ".join(f"{name}={value}" for name, value in config.fixed_parameters.items())
    return f"Parameters: {source}, with {fixed}." if fixed else f"Parameters: {source}."


def _where(config: Config) -> str:
    executor, workers = config.executor, planned_workers(config)
    if executor.name == "slurm":
        partition = (
            f"partition {executor.partition}" if executor.partition else "the default partition"
        )
        return f"on {counted(workers, 'Slurm worker')} ({partition}, {executor.time} each)"
    if executor.address:
        return (
            f"on a Dask cluster, taken to have {counted(workers, 'worker')} (jobs=N says how many)"
        )
    return f"{workers} at a time on this machine"


def _time_limit(configs: list[Config]) -> Iterator[str]:
    if limit := known_limit():
        yield f"The ITC-2007 time limit is calibrated at {limit} s on this machine."
    elif any(config.budget.budget().per_machine for config in configs):
        yield (
            f"The ITC-2007 time limit is not calibrated here yet, so {NOMINAL_LIMIT:g} s stands "
            "in for it. The real run, or `ctt calibrate`, measures it in 10 s."
        )


def _filled(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text,
        80,
        initial_indent=indent,
        subsequent_indent="     ",
        break_long_words=False,
        break_on_hyphens=False,
    )
