"""What is logged: a parent run for a batch, and a child run for each of its jobs."""

import re
import time
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ctt.catalog.features import features_of
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.rows import FAILED
from ctt.experiments.tracking.metrics import log_metrics
from ctt.experiments.tracking.provenance import (
    config_json,
    run_stamp,
    settings_params,
    solver_params,
)
from ctt.experiments.tracking.ranks import enter, update_ranks
from ctt.experiments.tracking.records import (
    OWN_PARAMETER,
    SETUP,
    LoggedBatch,
    LoggedJob,
    logged_job,
    whole_jobs,
)
from ctt.experiments.tracking.store import Run, RunInfo, Store
from ctt.experiments.tracking.views import add_views
from ctt.solvers.own.version import version_change
from ctt_validator.errors import counted


class Identity(NamedTuple):
    """What makes a batch's run, and finds it again."""

    name: str
    command: str  # a token that the batches of one command share
    number: int  # its place among those
    setup: str
    extends: str | None = None  # the run to add jobs to, instead of making one


class BatchLog:
    """Opens the batch's run, or goes on with it. Adding a job twice logs it once."""

    def __init__(self, config: Config, identity: Identity) -> None:
        self._store = Store(config.tracking.folder, config.tracking.uri)
        self._experiment = self._store.experiment_id(config.tracking.experiment)
        add_views(self._store, self._experiment)
        self._tags = config.tracking.tags
        self._is_extended = bool(identity.extends)
        self._parent = self._open(config, identity)
        self._params = _as_text(_batch_params(config)) | self._parent.data.params
        self._store.log_values(self._parent, self._params, {})
        self._option = config.choices.get("solver") if config.solver.is_own else None
        self._features: dict[str, dict[str, float]] = {}
        self._whole: dict[str, RunInfo] = {}  # by job key
        self._begun: dict[str, Run] = {}
        self._found: dict[str, LoggedJob] = {}  # the whole ones that were there before
        self._find_jobs()

    @property
    def run_id(self) -> str:
        return str(self._parent.info.run_id)

    @property
    def name(self) -> str:
        return run_stamp(self._parent)

    def add_job(self, job: Job, result: JobResult) -> None:
        if job.key in self._whole:
            return
        logged = LoggedJob(result.row, _as_text(self._job_params(job, result)))
        run = self._begun.pop(job.key, None) or self._start_job(job, logged, result.ended)
        status = "KILLED"
        try:
            # MLflow plots the first by default, and an infeasible job may have the lowest cost.
            params, metrics = logged.params, {"score": logged.score, **_job_metrics(result)}
            curves, timelines = {"search_cost": result.curve}, {"best_cost": result.improvements}
            self._store.log_values(run, params, metrics, curves, result.ended, timelines)
            self._store.log_texts(run.info, result.artifacts)
            status = "FAILED" if result.row.status == FAILED else "FINISHED"
        finally:
            self._store.end_run(run, status, result.ended)
        self._whole[job.key] = run.info

    def add_to_job(self, job: Job, texts: dict[str, str]) -> None:
        self._store.log_texts(self._whole[job.key], texts)

    def as_logged(self, results: Iterable[tuple[Job, JobResult]]) -> LoggedBatch:
        """The batch as it would read back, without asking MLflow."""
        jobs = dict(self._found)
        for job, result in results:
            run = self._whole.get(job.key)
            params = _as_text(self._job_params(job, result))
            jobs.setdefault(job.key, LoggedJob(result.row, params, run.run_id if run else ""))
        batch = LoggedBatch(self.run_id, self._params, True, list(jobs.values()))
        return batch._replace(name=self._name_for(batch))

    def curve(self, job: LoggedJob, name: str) -> list[tuple[int, float]]:
        return self._store.curve(job.run_id, name)

    def finish(self, batch: LoggedBatch, texts: dict[str, str], status: str) -> None:
        limits = {job.params.get("budget.seconds") for job in batch.jobs} - {None}
        is_whole = status == "FINISHED"
        if is_whole and len(limits) == 1 and "budget.seconds" not in batch.params:
            self._store.log_values(self._parent, {"budget.seconds": limits.pop()}, {})
        log_metrics(self._store, self._parent, batch.jobs, is_whole)
        self._store.log_texts(self._parent.info, texts)
        if is_whole:
            enter(self._store, self._parent, batch)
        if batch.name != self._parent.info.run_name:
            self._store.client.update_run(self.run_id, name=batch.name)
        self._store.end_run(self._parent, status)

    def rank(self, batches: set[str]) -> None:
        update_ranks(self._store, self._experiment, batches)

    def solver_change(self) -> str | None:
        """How the solver differs from that of the batch before this one that ran it."""
        if "solver.sha256" not in self._params:
            return None
        solver, started = self._params["solver"], self._parent.info.start_time
        for run in self._store.runs({"ctt.kind": "batch"}, self._experiment):
            if run.info.start_time < started and run.data.params.get("solver") == solver:
                change = version_change(run.data.params, self._params)
                return (
                    change and f"{solver} has changed since batch {run.info.run_id[:8]} ({change})"
                )
        return None

    def _open(self, config: Config, identity: Identity) -> Run:
        store, tags = self._store, dict(self._tags)
        if identity.extends:
            run = store.client.get_run(identity.extends)
            store.client.update_run(identity.extends, "RUNNING")
            tags["ctt.extended"] = f"{int(1000 * time.time())} {identity.command}"
            file = f"config-{identity.command[:8]}.json"
        else:
            own = {"ctt.command": identity.command, "ctt.number": str(identity.number)}
            run = store.resume_run(self._experiment, identity.name, {"ctt.kind": "batch", **own})
            tags |= {SETUP: identity.setup} | (
                {"ctt.named": "True"} if config.tracking.name else {}
            )
            file = "config.json"
        for tag, value in tags.items():
            store.client.set_tag(run.info.run_id, tag, value)
        store.log_texts(run.info, {file: config_json(config)})
        return run

    def _name_for(self, batch: LoggedBatch) -> str:
        """An extended batch has outgrown the seeds in its name."""
        name = str(self._parent.info.run_name)
        if not self._is_extended or "ctt.named" in self._parent.data.tags:
            return name
        instances = counted(len({row.instance_sha256 for row in batch.rows}), "instance")
        seeds = counted(len({row.seed for row in batch.rows}), "seed")
        kept = re.sub(r" (repeats|seed)=\d+|, extended to .*", "", name)
        return f"{kept}, extended to {instances} and {seeds}"

    def _find_jobs(self) -> None:
        runs = list(self._store.runs({"mlflow.parentRunId": self.run_id}, self._experiment))
        self._begun = {run.data.tags.get("ctt.job"): run for run in runs}
        for run in whole_jobs(runs):
            key = run.data.tags.get("ctt.job", run.info.run_id)
            self._whole[key], self._found[key] = run.info, logged_job(run)
            self._begun.pop(key, None)

    def _start_job(self, job: Job, logged: LoggedJob, ended: float) -> Run:
        row = logged.row
        tags = {"ctt.kind": "job", "ctt.job": job.key, "ctt.status": row.status}
        tags |= {"mlflow.parentRunId": self.run_id, **self._tags}
        tags |= _as_text({"ctt.note": row.note[:2000] or None, "ctt.fault": row.fault or None})
        return self._store.start_run(self._experiment, logged.name, tags, ended - row.seconds)

    def _job_params(self, job: Job, result: JobResult) -> dict[str, object]:
        file, prefix = job.file, OWN_PARAMETER if job.settings.program else ""
        if file.sha256 not in self._features:
            features = features_of(file.instance)._asdict().items()
            self._features[file.sha256] = {f"feature.{k}": round(v, 2) for k, v in features}
        return {
            **settings_params(job.settings),
            **{prefix + name: value for name, value in job.settings.parameters.items()},
            **self._features[file.sha256],
            "instance": file.name,
            "instance_sha256": file.sha256,
            "instance_path": file.path.resolve(),
            "solver.option": self._option,
            **result.parameters,
        }


def _batch_params(config: Config) -> dict[str, object]:
    return {
        **settings_params(config.settings()),
        **solver_params(config),
        **{f"solver.parameters.{name}": value for name, value in config.fixed_parameters.items()},
        "tuning": config.tuning.name,
        "family": None if config.instances else config.family.name,
        "budget": config.budget.name,
        "repeats": config.repeats,
        "as_is": config.as_is or None,
    }


def _as_text(values: Mapping[str, object]) -> dict[str, str]:
    return {name: str(value) for name, value in values.items() if value is not None}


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
        "cpu_seconds": row.cpu_seconds,
        "iterations_per_second": row.iterations / row.seconds
        if row.seconds and row.iterations
        else None,
        **{f"cost.{rule}": cost for rule, cost in result.components.items()},
    }
