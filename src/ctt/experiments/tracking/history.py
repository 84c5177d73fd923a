"""Read logged batches and jobs back from MLflow."""

import re
import time
from typing import NamedTuple

from ctt.experiments.execution.rows import Row
from ctt.experiments.tracking.batch_log import WHOLE
from ctt.experiments.tracking.store import FORMAT_VERSION, Run, Store
from ctt.report.tables import Cell, Table
from ctt_validator.errors import InputError, quoted


class LoggedBatch(NamedTuple):
    run_id: str
    params: dict[str, str]
    is_finished: bool
    rows: list[Row]


def read_batches(store: Store, run_ids: list[str], last: int | None) -> list[LoggedBatch]:
    """Those named, the last so many, or else those of the latest command."""
    if run_ids:
        runs = [_find_run(store, run_id) for run_id in run_ids]
    else:
        runs = all_batches(store)[-last:] if last else _latest_batches(store)
    distinct = {run.info.run_id: run for run in runs}
    batches = [_read_batch(store, run) for run in distinct.values()]
    if not any(batch.rows for batch in batches):
        raise _no_jobs(runs[0])
    return batches


def find_jobs(store: Store, run_id: str) -> list[Run]:
    """The job with this ID, or the jobs of the batch."""
    run = _find_run(store, run_id)
    if run.data.tags.get("ctt.kind") == "job":
        _check_kind(run, "job")
        return [run]
    if jobs := jobs_of(store, run):
        return jobs
    raise _no_jobs(run)


def batch_list(store: Store) -> Table:
    rows: list[list[Cell]] = [
        [
            run.info.run_id[:8],
            time.strftime("%Y-%m-%d %H:%M", time.localtime(run.info.start_time / 1000)),
            run.info.run_name,
            run.data.params.get("tuning"),
            run.info.status.lower(),
            f"{run.data.metrics.get('feasibility_rate', 0):.0%}",
        ]
        for run in all_batches(store)
    ]
    return Table(("batch", "started", "name", "tuning", "status", "feasible"), rows)


def all_batches(store: Store) -> list[Run]:
    """Oldest first."""
    batches = list(store.runs({"ctt.kind": "batch"}))[::-1]
    if not batches:
        raise InputError("no batch has been logged here; use `ctt run` first")
    return batches


def jobs_of(store: Store, batch: Run) -> list[Run]:
    _check_kind(batch, "batch")
    runs = store.runs({"mlflow.parentRunId": batch.info.run_id}, batch.info.experiment_id)
    jobs = [run for run in runs if run.info.status in WHOLE and "ctt.status" in run.data.tags]
    return jobs[::-1]


def row_of(job: Run) -> Row:
    params, metrics = job.data.params, job.data.metrics

    def count(name: str) -> int | None:
        return int(metrics[name]) if name in metrics else None

    return Row(
        instance=params["instance"],
        formulation=params["formulation"],
        solver=params["solver"],
        seed=int(params["seed"]),
        status=job.data.tags["ctt.status"],
        feasible=bool(metrics["feasible"]),
        cost=count("cost"),
        violations=count("violations"),
        lower_bound=count("lower_bound"),
        optimal=bool(metrics["optimal"]),
        iterations=int(metrics["iterations"]),
        seconds=metrics["seconds"],
        instance_sha256=params["instance_sha256"],
    )


def _find_run(store: Store, run_id: str) -> Run:
    """By its ID, or by the start of it."""
    if not re.fullmatch("[0-9a-fA-F]{4,32}", run_id):
        raise InputError(f"{quoted(run_id)} is no run ID; give 4 to 32 of its hexadecimal digits")
    runs = list(store.search(f"attributes.run_id LIKE '{run_id.lower()}%'"))
    if len(runs) != 1:
        found = "several runs have" if runs else "no run has"
        raise InputError(f"{found} the ID {run_id}; `ctt compare --list` shows the batches")
    return runs[0]


def _latest_batches(store: Store) -> list[Run]:
    batches = all_batches(store)
    command = batches[-1].data.tags.get("ctt.command")
    if command is None:
        return batches[-1:]
    return [run for run in batches if run.data.tags.get("ctt.command") == command]


def _read_batch(store: Store, run: Run) -> LoggedBatch:
    rows = list(map(row_of, jobs_of(store, run)))
    return LoggedBatch(run.info.run_id, run.data.params, run.info.status == "FINISHED", rows)


def _no_jobs(batch: Run) -> InputError:
    return InputError(f"batch {batch.info.run_id[:8]} has no finished job yet")


def _check_kind(run: Run, kind: str) -> None:
    tags = run.data.tags
    if tags.get("ctt.kind") != kind:
        raise InputError(f"run {run.info.run_id[:8]} is not a {kind} of `ctt run`")
    if tags.get("ctt.format") != str(FORMAT_VERSION):
        raise InputError(f"run {run.info.run_id[:8]} was logged by a newer ctt; upgrade to read it")
