"""Run a logged job again, and check that its timetable is identical.

RUN_ID is a job's in MLflow, or a batch's for all of its jobs; its first digits are enough.
The exit status is 0 if every timetable is identical, and 1 if one is not or cannot be.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.cli.common import add_store_arguments


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("run_id", metavar="RUN_ID", help="as `ctt run` or `ctt ui` shows it")
    parser.add_argument(
        "--instance", type=Path, metavar="FILE", help="where the instance is now, if it has moved"
    )
    add_store_arguments(parser)


def run(options: Namespace) -> int:
    from ctt.experiments.batch.replay import replay
    from ctt.experiments.tracking.history import find_jobs
    from ctt.experiments.tracking.store import existing_store

    differing = 0
    with existing_store(options.dir, options.uri) as store:
        for job in find_jobs(store, options.run_id):
            is_identical, verdict = replay(store, job, options.instance)
            print(f"{job.info.run_name}: {verdict}", flush=True)
            differing += not is_identical
    return 1 if differing else 0
