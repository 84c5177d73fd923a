"""What is logged: a parent run for a batch, and a child run for each of its jobs."""

from statistics import fmean

from ctt.catalog.features import features_of
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.rows import FAILED, Row, feasible_costs
from ctt.experiments.tracking.provenance import config_json, run_stamp, settings_params
from ctt.experiments.tracking.store import Run, RunInfo, Store

WHOLE = ("FINISHED", "FAILED")  # a job's run gets one of these statuses last of all


class BatchLog:
    """Opens the batch's run, or goes on with it. Adding a job twice logs it once."""

    def __init__(self, config: Config, command: str, number: int) -> None:
        self._store = Store(config.tracking.folder, config.tracking.uri)
        self._experiment = self._store.experiment_id(config.tracking.experiment)
        settings = config.settings()
        family = None if config.instances else config.family.name
        self._parent = self._store.resume_run(
            self._experiment,
            f"{family or 'instances'} {settings.formulation} {settings.solver}",
            {"ctt.kind": "batch", "ctt.command": command, "ctt.number": str(number)},
        )
        params = {
            **settings_params(settings),
            **{f"solver.parameters.{k}": value for k, value in config.solver.parameters.items()},
            "tuning": config.tuning.name,
            "family": family,
            "budget": config.budget.name,
            "repeats": config.repeats,
        }
        self._store.log_values(self._parent, params, {})
        self._store.log_texts(self._parent.info, {"config.json": config_json(config)})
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
            params = self._job_params(job) | result.parameters
            curves = {"search_cost": result.curve}
            self._store.log_values(run, params, _job_metrics(result), curves, result.ended)
            self._store.log_texts(run.info, result.artifacts)
            status = "FAILED" if result.row.status == FAILED else "FINISHED"
        finally:
            self._store.end_run(run, status, result.ended)
        self._whole[job.key] = run.info

    def add_to_job(self, job: Job, texts: dict[str, str]) -> None:
        self._store.log_texts(self._whole[job.key], texts)

    def finish(self, rows: list[Row], texts: dict[str, str], status: str) -> None:
        costs = feasible_costs(rows)
        metrics = {
            "mean_cost": fmean(costs) if costs else None,
            "feasibility_rate": len(costs) / len(rows) if rows else None,
            "optimality_rate": fmean(row.optimal for row in rows) if rows else None,
        }
        self._store.log_values(self._parent, {}, metrics)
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
        tags["mlflow.parentRunId"] = self.run_id
        name = f"{row.instance} seed {row.seed}"
        return self._store.start_run(self._experiment, name, tags, result.ended - row.seconds)

    def _job_params(self, job: Job) -> dict[str, object]:
        file = job.file
        if file.sha256 not in self._features:
            features = features_of(file.instance)._asdict().items()
            self._features[file.sha256] = {f"feature.{k}": round(v, 2) for k, v in features}
        return {
            **settings_params(job.settings),
            **job.settings.parameters,
            **self._features[file.sha256],
            "instance": file.name,
            "instance_sha256": file.sha256,
            "instance_path": file.path.resolve(),
        }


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
