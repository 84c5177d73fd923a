"""Saved views, which open MLflow's interface on a table of batches or of jobs, the best first."""

import json
import time
from contextlib import suppress

from ctt.experiments.tracking.store import Store

_VIEWS = {  # the kind of run, its parameters, and its metrics, by the first of which it is sorted
    "batches": (
        "batch",
        "solver tuning budget",
        "mean_rank itc2007_rank feasibility_rate mean_cost mean_gap overtime_jobs "
        "several_cores_jobs crashed_jobs",
    ),
    "jobs": ("job", "instance seed solver tuning configuration", "score violations cost seconds"),
}


def add_views(store: Store, experiment: str) -> None:
    present = store.client.get_experiment(experiment).tags
    for name, (kind, params, metrics) in _VIEWS.items():
        columns = [f"metrics.`{each}`" for each in metrics.split()]
        view = {
            "searchFilter": f"tags.`ctt.kind` = '{kind}'",
            "selectedColumns": columns + [f"params.`{each}`" for each in params.split()],
            # Sorted by date, the table would also fold each job away under its batch.
            "orderByKey": columns[0],
            "orderByAsc": True,
        }
        tag = f"mlflow.sharedViewState.{name}"
        if tag not in present or _is_ours_unsorted(present[tag]):
            # The menu of views lists the wrapped form; older servers know only the bare one.
            wrapped = {
                "name": name,
                "createdAt": int(1000 * time.time()),
                "state": json.dumps(view),
            }
            store.client.set_experiment_tag(experiment, tag, json.dumps(view | wrapped))


def _is_ours_unsorted(stored: str) -> bool:
    """As release 0.5 saved it. One that a user has saved in its place stays."""
    with suppress(ValueError, TypeError):
        view = json.loads(stored)
        return "selectedColumns" in view and "orderByKey" not in view
    return False


def view_path(experiment: str, name: str) -> str:
    query = f"viewStateShareKey={name}&workflowType=machine_learning"
    return f"/#/experiments/{experiment}/runs?{query}"
