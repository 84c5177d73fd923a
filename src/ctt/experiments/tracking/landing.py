"""Make a tracking folder ready for MLflow's interface, whichever release wrote it."""

from ctt.experiments.tracking.history import jobs_of, read_batch
from ctt.experiments.tracking.metrics import log_metrics
from ctt.experiments.tracking.ranks import enter, update_ranks
from ctt.experiments.tracking.records import logged_job
from ctt.experiments.tracking.store import FORMAT_VERSION, Run, Store
from ctt.experiments.tracking.views import add_views


def prepare_landing(store: Store) -> str | None:
    """Returns the experiment of the latest batch, or else of the latest tuning."""
    batches = list(store.runs({"ctt.kind": "batch"}))
    for batch in batches:
        is_readable = batch.data.tags.get("ctt.format") == str(FORMAT_VERSION)
        is_current = "crashed_jobs" in batch.data.metrics and batch.info.status != "RUNNING"
        if is_readable and not is_current:
            _bring_up_to_date(store, batch)
    runs = batches or list(store.runs({"ctt.kind": "tuning"}))
    experiments = list(dict.fromkeys(run.info.experiment_id for run in runs))
    for experiment in experiments:
        add_views(store, experiment)
        update_ranks(store, experiment)
    return next(iter(experiments), None)


def _bring_up_to_date(store: Store, run: Run) -> None:
    """A batch that was killed outright, or logged by a release that had fewer metrics."""
    for child in jobs_of(store, run):
        if "score" not in child.data.metrics:
            job = logged_job(child)
            if child.info.run_name == f"{job.row.instance} seed {job.row.seed}":  # not the user's
                store.client.update_run(job.run_id, name=job.name)
            store.log_values(child, {}, {"score": job.score})
    batch = read_batch(store, run)
    if batch.is_finished and batch.jobs:
        enter(store, run, batch)
    log_metrics(store, run, batch.jobs, batch.is_finished)
