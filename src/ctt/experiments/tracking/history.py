"""Read logged batches and jobs back from MLflow."""

import csv
import io
import re
import time

from ctt.experiments.execution.compliance import BREACHES
from ctt.experiments.tracking.metrics import BREACH_METRICS, batch_metrics
from ctt.experiments.tracking.records import LoggedBatch, logged_job, whole_jobs
from ctt.experiments.tracking.store import FORMAT_VERSION, Run, Store
from ctt.report.tables import Cell, Table
from ctt_validator import Lecture, Timetable
from ctt_validator.errors import InputError, quoted


def read_batches(store: Store, run_ids: list[str], last: int | None) -> list[LoggedBatch]:
    """Those named, the last so many, or else those of the latest command."""
    if run_ids:
        runs = [_find_run(store, run_id) for run_id in run_ids]
    else:
        runs = all_batches(store)[-last:] if last else _latest_batches(store)
    distinct = {run.info.run_id: run for run in runs}
    batches = [read_batch(store, run) for run in distinct.values()]
    if not any(batch.rows for batch in batches):
        raise _no_jobs(runs[0])
    return batches


def read_batch(store: Store, run: Run) -> LoggedBatch:
    info, jobs = run.info, list(map(logged_job, jobs_of(store, run)))
    is_finished, is_named = info.status == "FINISHED", "ctt.named" in run.data.tags
    return LoggedBatch(info.run_id, run.data.params, is_finished, jobs, info.run_name, is_named)


def find_jobs(store: Store, run_id: str) -> list[Run]:
    """The job with this ID, or the jobs of the batch."""
    run = _find_run(store, run_id)
    if run.data.tags.get("ctt.kind") == "job":
        _check_kind(run, "job")
        return [run]
    if jobs := jobs_of(store, run):
        return jobs
    raise _no_jobs(run)


def logged_timetable(store: Store, run_id: str) -> Timetable:
    """It needs no instance, as ctt wrote the file itself."""
    _check_kind(run := _find_run(store, run_id), "job")
    if run.info.status != "FINISHED":
        raise InputError(f"job {run.info.run_id[:8]} failed, so it has no timetable")
    text = store.read_text(run.info, "timetable.sol")
    rows = list(map(str.split, text.splitlines()))
    if rows[:1] == [[",".join(Lecture._fields)]]:  # CSV, as some name is not one word
        cells = csv.reader(io.StringIO(text))
        rows = [[cell.removeprefix("'") for cell in row] for row in cells][1:]
    return Timetable(tuple(Lecture(c, room, int(day), int(slot)) for c, room, day, slot in rows))


def batch_list(store: Store) -> Table:
    """Its last columns count the jobs that broke the competition's rules."""
    rows: list[list[Cell]] = [
        [
            run.info.run_id[:8],
            time.strftime("%Y-%m-%d %H:%M", time.localtime(run.info.start_time / 1000)),
            run.info.run_name,
            run.data.params.get("tuning"),
            run.info.status.lower(),
            *_tally(store, run),
        ]
        for run in all_batches(store)
    ]
    headings = ("batch", "started", "name", "tuning", "status", "jobs", "feasible")
    return Table((*headings, *BREACHES), rows)


def _tally(store: Store, batch: Run) -> list[Cell]:
    """Of its finished jobs. A killed batch could not log these figures."""
    metrics = batch.data.metrics
    if batch.info.status != "FINISHED" or "crashed_jobs" not in metrics:
        metrics = batch_metrics(read_batch(store, batch).jobs, is_whole=False)
    jobs = int(metrics["jobs"])
    breaches = [int(metrics[name]) for name in BREACH_METRICS.values()]
    return [jobs, f"{metrics['feasibility_rate']:.0%}" if jobs else None, *breaches]


def all_batches(store: Store) -> list[Run]:
    """Oldest first."""
    batches = list(store.runs({"ctt.kind": "batch"}))[::-1]
    if not batches:
        raise InputError("no batch has been logged here; use `ctt run` first")
    return batches


def jobs_of(store: Store, batch: Run) -> list[Run]:
    _check_kind(batch, "batch")
    runs = store.runs({"mlflow.parentRunId": batch.info.run_id}, batch.info.experiment_id)
    return whole_jobs(runs)[::-1]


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
    """Those that the latest command began or extended."""

    def command_of(run: Run) -> tuple[int, str]:
        tags = run.data.tags
        if "ctt.extended" in tags:
            when, _, command = tags["ctt.extended"].partition(" ")
            return int(when), command
        return run.info.start_time, tags.get("ctt.command", run.info.run_id)

    batches = all_batches(store)
    _, latest = max(map(command_of, batches))
    return [run for run in batches if command_of(run)[1] == latest]


def _no_jobs(batch: Run) -> InputError:
    return InputError(f"batch {batch.info.run_id[:8]} has no finished job yet")


def _check_kind(run: Run, kind: str) -> None:
    tags = run.data.tags
    if tags.get("ctt.kind") != kind:
        raise InputError(f"run {run.info.run_id[:8]} is not a {kind} of `ctt run`")
    if tags.get("ctt.format") != str(FORMAT_VERSION):
        raise InputError(f"run {run.info.run_id[:8]} was logged by a newer ctt; upgrade to read it")
