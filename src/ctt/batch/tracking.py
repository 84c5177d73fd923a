"""What is logged: a parent run for a batch, and a child run for each of its jobs."""

import json
import platform
import time
from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from ctt.batch.config import Config
from ctt.batch.jobs import FAILED, Job, JobResult, Row
from ctt.batch.store import Metric, Param, Run, Store
from ctt.report.page import timetable_page
from ctt.settings import Settings
from ctt_validator.files import Source
from ctt_validator.formats.timetable import parse_timetable

FORMAT_VERSION = 1  # of the names, tags and files below


class _Best(NamedTuple):
    """An instance's best run so far."""

    rank: tuple[int, int]
    run: Run
    job: Job
    timetable: str


class BatchLog:
    def __init__(self, config: Config, folder: Path) -> None:
        self._store = Store(folder, config.tracking.uri)
        self._experiment = self._store.experiment_id(config.tracking.experiment)
        self._best: dict[str, _Best] = {}
        settings = config.settings()
        subject = "instances" if config.instances else config.family.name
        self._parent = self._start(
            f"{subject} {settings.formulation} {settings.solver}", {"ctt.kind": "batch"}
        )
        batch = {
            "family": None if config.instances else config.family.name,
            "budget": config.budget.name,
        }
        self._log(self._parent, {**_settings(settings), **batch, "repeats": config.repeats}, [])
        self._store.log_texts(self._parent, {"config.json": json.dumps(asdict(config), indent=2)})

    @property
    def run_id(self) -> str:
        return str(self._parent.info.run_id)

    def add_job(self, job: Job, result: JobResult) -> None:
        row, file = result.row, job.file
        tags = {"ctt.kind": "job", "ctt.status": row.status, "mlflow.parentRunId": self.run_id}
        run = self._start(f"{file.name} seed {row.seed}", tags, row.seconds)
        status = "KILLED"
        try:
            source = {
                "instance": file.name,
                "instance_sha256": file.sha256,
                "instance_path": file.path.resolve(),
            }
            curve = [("search_cost", cost, iterations) for iterations, cost in result.curve]
            metrics = [
                (name, value, 0)
                for name, value in _job_metrics(result).items()
                if value is not None
            ]
            self._log(
                run, {**_settings(job.settings), **source, **result.parameters}, metrics + curve
            )
            self._store.log_texts(run, result.artifacts)
            status = "FAILED" if row.status == FAILED else "FINISHED"
        finally:
            self._store.client.set_terminated(run.info.run_id, status)
        if timetable := result.artifacts.get("timetable.sol"):
            entry = _Best((row.violations or 0, row.cost or 0), run, job, timetable)
            self._best[file.name] = min(
                self._best.get(file.name, entry), entry, key=lambda best: best.rank
            )

    def add_pages(self) -> None:
        """Give each instance's best run its timetable as a page."""
        for _, run, job, text in self._best.values():
            timetable = parse_timetable(Source("", text), job.file.instance)
            page = timetable_page(job.file.instance, timetable, job.settings.formulation)
            self._store.log_texts(run, {"timetable.html": page})

    def finish(self, rows: list[Row], results_csv: str, status: str) -> None:
        costs = [row.cost for row in rows if row.feasible and row.cost is not None]
        metrics = [("mean_cost", fmean(costs), 0)] if costs else []
        if rows:
            metrics.append(("feasibility_rate", len(costs) / len(rows), 0))
            metrics.append(("optimality_rate", fmean(row.optimal for row in rows), 0))
        self._log(self._parent, {}, metrics)
        self._store.log_texts(self._parent, {"results.csv": results_csv})
        self._store.client.set_terminated(self.run_id, status)

    def _start(self, name: str, tags: dict[str, str], seconds_ago: float = 0) -> Run:
        tags = {**tags, "ctt.format": str(FORMAT_VERSION)}
        started = int(1000 * (time.time() - seconds_ago))
        return self._store.client.create_run(self._experiment, started, tags, name[-200:])

    def _log(
        self, run: Run, params: Mapping[str, object], metrics: list[tuple[str, float, int]]
    ) -> None:
        now = int(1000 * time.time())
        self._store.client.log_batch(
            run.info.run_id,
            metrics=[Metric(name, float(value), now, step) for name, value, step in metrics],
            params=[Param(name, str(value)) for name, value in params.items() if value is not None],
        )


def _settings(settings: Settings) -> dict[str, object]:
    return {
        "formulation": settings.formulation,
        "solver": settings.solver,
        "tuning": settings.tuning,
        "seed": settings.seed,
        **{f"budget.{name}": value for name, value in asdict(settings.budget).items()},
        **_versions(),
    }


@cache
def _versions() -> dict[str, str]:
    packages = {f"version.{name}": version(name) for name in ("ctt", "numba", "numpy", "ortools")}
    return {**packages, "version.python": platform.python_version()}


def _job_metrics(result: JobResult) -> dict[str, float | None]:
    row = result.row
    return {
        "cost": row.cost,
        "feasible": row.feasible,
        "violations": row.violations,
        "lower_bound": row.lower_bound,
        "optimal": row.optimal,
        "iterations": row.iterations,
        "seconds": row.seconds,
        "iterations_per_second": row.iterations / row.seconds if row.seconds else None,
        **{f"cost.{rule}": cost for rule, cost in result.components.items()},
    }
