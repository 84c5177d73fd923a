"""Copy the jobs that `ctt run` logged into a ledger, and keep their best timetables.

    python -m benchmarks.collect --dir mlruns

A job replaces the ledger's run with the same solver, tuning, budget, instance and seed.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

from benchmarks.ledger import RUNS, Ledger, Run, Spec
from ctt.catalog.locate import load, locate
from ctt.cli.common import add_store_arguments
from ctt.core.parameters import TUNINGS
from ctt.experiments.execution.rows import FAILED
from ctt.experiments.tracking import store as tracking
from ctt.experiments.tracking.history import all_batches, jobs_of, row_of
from ctt_validator.console import run_command
from ctt_validator.errors import InputError, counted
from ctt_validator.files import Source
from ctt_validator.formats.timetable import parse_timetable


def plain_jobs(store: tracking.Store) -> Iterator[tracking.Run]:
    """Those that a Spec describes in full, oldest first."""
    for batch in all_batches(store):
        params = batch.data.params
        has_overrides = any(key.startswith("solver.parameters.") for key in params)
        if has_overrides or params["tuning"] not in TUNINGS or params["budget.calibrate"] == "True":
            print(f"Skipped {batch.info.run_id[:8]}: it has its own parameters, or was calibrated")
        else:
            yield from (job for job in jobs_of(store, batch) if row_of(job).status != FAILED)


def collect(store: tracking.Store, job: tracking.Run, ledger: Ledger) -> None:
    row, params = row_of(job), job.data.params
    limits = float(params.get("budget.seconds", 0)), int(params.get("budget.iterations", 0))
    spec = Spec(row.solver, params["tuning"], row.formulation, *limits, row.instance, row.seed)
    logged = Path(params["instance_path"])
    file = load(logged if logged.is_file() else locate(row.instance))
    if file.sha256 != row.instance_sha256:
        raise InputError("the instance has changed since the job ran", str(file.path))
    text = store.read_text(job.info, "timetable.sol")
    ledger.keep_if_best(spec, file.instance, parse_timetable(Source("", text), file.instance))
    seconds = round(row.seconds, 2)
    ledger.add(spec, Run(row.feasible, row.cost, row.lower_bound, row.iterations, seconds))


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add_store_arguments(parser)
    parser.add_argument("--ledger", type=Path, default=RUNS)
    options = parser.parse_args(arguments)
    ledger = Ledger(options.ledger)
    with tracking.existing_store(options.dir, options.uri) as store:
        jobs = list(plain_jobs(store))
        for job in jobs:
            collect(store, job, ledger)
    print(f"{options.ledger}: {counted(len(jobs), 'job')} collected")
    return 0


if __name__ == "__main__":
    raise SystemExit(run_command("collect", main))
