"""Make a tracking folder ready for MLflow's interface, whichever release wrote it."""

import math

from ctt.experiments.tracking.history import read_batch
from ctt.experiments.tracking.metrics import batch_metrics
from ctt.experiments.tracking.store import FORMAT_VERSION, Run, Store
from ctt.experiments.tracking.views import add_views


def prepare_landing(store: Store) -> str | None:
    """Returns the experiment of the latest batch, or else of the latest tuning."""
    batches = list(store.runs({"ctt.kind": "batch"}))
    for batch in batches:
        is_readable = batch.data.tags.get("ctt.format") == str(FORMAT_VERSION)
        if is_readable and (batch.info.status == "RUNNING" or "jobs" not in batch.data.metrics):
            _add_metrics(store, batch)
    runs = batches or list(store.runs({"ctt.kind": "tuning"}))
    experiments = list(dict.fromkeys(run.info.experiment_id for run in runs))
    for experiment in experiments:
        add_views(store, experiment)
    return next(iter(experiments), None)


def _add_metrics(store: Store, run: Run) -> None:
    """For a batch that was killed outright, or logged by a release that had fewer metrics."""
    batch = read_batch(store, run)
    metrics = batch_metrics(batch.rows, batch.is_finished)
    if metrics["mean_cost"] is None and "mean_cost" in run.data.metrics:
        metrics["mean_cost"] = math.nan  # it left out an instance, and MLflow deletes no metric
    store.log_values(run, {}, metrics)
