"""Run a batch from start to end."""

import shlex
import time
from contextlib import closing
from pathlib import Path

from ctt.batch.config import Config
from ctt.batch.executor import execute, worker_count
from ctt.batch.jobs import Job, Row
from ctt.batch.progress import BatchProgress, duration, rough_seconds
from ctt.batch.store import explained_failures
from ctt.batch.summary import closing_table, results_csv
from ctt.batch.tracking import BatchLog
from ctt_validator.errors import counted
from ctt_validator.files import write_atomically


def run_batch(config: Config, jobs: list[Job]) -> list[Row]:
    workers = min(worker_count(config.jobs), len(jobs))
    print(_plan(config, jobs, workers), flush=True)
    folder = Path(config.tracking.dir).expanduser()
    folder.mkdir(parents=True, exist_ok=True)
    with explained_failures(config.tracking.uri or str(folder)):
        log = BatchLog(config, folder)
        name = f"{time.strftime('%Y%m%d-%H%M%S')}-{log.run_id[:8]}"
        results = folder / "results" / name / "results.csv"
        rows = _run_and_log(jobs, workers, log, results)
    print(f"\n{closing_table(rows)}\n\nResults: {results}")
    print(f"MLflow run {log.run_id}: {config.tracking.uri or _ui_command(config)}")
    return rows


def _run_and_log(jobs: list[Job], workers: int, log: BatchLog, results: Path) -> list[Row]:
    """Log each job as it ends. However the batch ends, what has finished is kept."""
    rows: list[Row] = []
    status = "KILLED"
    try:
        with BatchProgress(jobs, workers) as progress, closing(execute(jobs, workers)) as ends:
            for job, result in ends:
                rows.append(result.row)
                log.add_job(job, result)
                progress.add(result.row)
        log.add_pages()
        status = "FINISHED"
    finally:
        table = results_csv(rows)
        write_atomically(results, table)
        log.finish(rows, table, status)
    return rows


def _plan(config: Config, jobs: list[Job], workers: int) -> str:
    settings = jobs[0].settings
    return (
        f"{counted(len(jobs), 'job')} ({counted(len(jobs) // config.repeats, 'instance')}, "
        f"{counted(config.repeats, 'seed')}), {workers} at a time: {settings.formulation}, "
        f"solver {settings.solver}, tuning {settings.tuning}, {settings.budget} a job. "
        f"Up to about {duration(rough_seconds(jobs, workers))}."
    )


def _ui_command(config: Config) -> str:
    folder = config.tracking.dir
    return "ctt ui" if folder == "mlruns" else f"ctt ui --dir {shlex.quote(folder)}"
