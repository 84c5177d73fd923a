"""Run a logged job again, and check that its timetable is identical.

RUN_ID is a job's in MLflow, or a batch's for all of its jobs; its first digits are enough.
The exit status is 0 if every timetable is identical, and 1 if one is not or cannot be.
A solver of your own needs its configuration: no command in a tracking folder is ever run.
"""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from ctt.cli.arguments import add_store_arguments
from ctt.cli.configuring import add_source_arguments, configs_of
from ctt.core.budget import Budget
from ctt.core.settings import Settings
from ctt_validator.errors import InputError, quoted


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("run_id", metavar="RUN_ID", help="as `ctt run` or `ctt ui` shows it")
    parser.add_argument(
        "--instance", type=Path, metavar="FILE", help="where the instance is now, if it has moved"
    )
    add_source_arguments(parser)
    add_store_arguments(parser)


def run(options: Namespace) -> int:
    from ctt.experiments.batch.replay import replay
    from ctt.experiments.tracking.history import find_jobs
    from ctt.experiments.tracking.store import existing_store

    own = partial(_own_solver, options) if options.config_dir or options.overrides else None
    differing = 0
    with existing_store(options.dir, options.uri) as store:
        for job in find_jobs(store, options.run_id):
            is_identical, verdict = replay(store, job, options.instance, own)
            print(f"{job.info.run_name}: {verdict}", flush=True)
            differing += not is_identical
    return 1 if differing else 0


def _own_solver(options: Namespace, option: str, budget: Budget) -> Settings:
    from ctt.experiments.config.sources import Sources

    is_an_option = option in Sources(options.config_dir).options("solver")
    figure = f"seconds={budget.seconds}" if budget.seconds else f"iterations={budget.iterations}"
    words = [f"solver={option}"] if is_an_option else []
    words += [*options.overrides, f"budget.{figure}"]
    settings = configs_of(options, words, multirun=False)[0].settings()
    if not (settings.program and settings.program.runs):
        raise InputError(f"your configuration has no command or function for {quoted(option)}")
    return settings
