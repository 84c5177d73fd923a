"""What is logged: a parent run for a batch, and a child run for each of its jobs."""

from collections.abc import Iterable, Mapping

from ctt.catalog.features import features_of
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.rows import FAILED
from ctt.experiments.tracking.metrics import batch_metrics
from ctt.experiments.tracking.provenance import config_json, run_stamp, settings_params
from ctt.experiments.tracking.records import OWN_PARAMETER, LoggedBatch, LoggedJob
from ctt.experiments.tracking.store import Run, RunInfo, Store
from ctt.experiments.tracking.views import add_views

WHOLE = ("FINISHED", "FAILED")  # a job's run gets one of these statuses last of all


class BatchLog:
    """Opens the batch's run, or goes on with it. Adding a job twice logs it once."""

    def __init__(self, config: Config, name: str, command: str, number: int) -> None:
        self._store = Store(config.tracking.folder, config.tracking.uri)
        self._experiment = self._store.experiment_id(config.tracking.experiment)
        add_views(self._store, self._experiment)
        identity = {"ctt.kind": "batch", "ctt.command": command, "ctt.number": str(number)}
        self._parent = self._store.resume_run(self._experiment, name, identity)
        self._tags = config.tracking.tags
        named = {"ctt.named": "True"} if config.tracking.name else {}
        for tag, value in (self._tags | named).items():
            self._store.client.set_tag(self.run_id, tag, value)
        self._params = _batch_params(config)
        self._store.log_values(self._parent, self._params, {})
        self._store.log_texts(self._parent.info, {"config.json": config_json(config)})
        self._option = config.choices.get("solver") if config.solver.is_own else None
        self._features: dict[str, dict[str, float]] = {}
        self._whole: dict[str, RunInfo] = {}  # by job key
        self._begun: dict[str, Run] = {}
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
        run = self._begun.pop(job.key, None) or self._start_job(job, result)
        status = "KILLED"
        try:
            params, metrics = self._job_params(job, result), _job_metrics(result)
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
        jobs = []
        for job, result in results:
            run = self._whole.get(job.key)
            params = _as_text(self._job_params(job, result))
            jobs.append(LoggedJob(result.row, params, run.run_id if run else ""))
        name = self._parent.info.run_name
        return LoggedBatch(self.run_id, _as_text(self._params), True, jobs, name)

    def finish(self, batch: LoggedBatch, texts: dict[str, str], status: str) -> None:
        limits = {job.params.get("budget.seconds") for job in batch.jobs} - {None}
        is_whole = status == "FINISHED"
        is_measured = is_whole and len(limits) == 1 and "budget.seconds" not in batch.params
        params = {"budget.seconds": limits.pop()} if is_measured else {}
        self._store.log_values(self._parent, params, batch_metrics(batch.rows, is_whole))
        self._store.log_texts(self._parent.info, texts)
        self._store.end_run(self._parent, status)

    def _find_jobs(self) -> None:
        for run in self._store.runs({"mlflow.parentRunId": self.run_id}, self._experiment):
            if run.info.status in WHOLE:
                self._whole[run.data.tags.get("ctt.job")] = run.info
            else:
                self._begun[run.data.tags.get("ctt.job")] = run

    def _start_job(self, job: Job, result: JobResult) -> Run:
        row = result.row
        tags = {"ctt.kind": "job", "ctt.job": job.key, "ctt.status": row.status}
        tags |= {"mlflow.parentRunId": self.run_id, **self._tags}
        tags |= _as_text({"ctt.note": row.note[:2000] or None, "ctt.fault": row.fault or None})
        name = f"{row.instance} seed {row.seed}"
        return self._store.start_run(self._experiment, name, tags, result.ended - row.seconds)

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
        **{f"solver.parameters.{name}": value for name, value in config.fixed_parameters.items()},
        "tuning": config.tuning.name,
        "family": None if config.instances else config.family.name,
        "budget": config.budget.name,
        "repeats": config.repeats,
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
