"""Saved views, which open MLflow's interface on a table of batches or of jobs."""

import json
import time

from ctt.experiments.tracking.store import Store

_VIEWS = {  # the kind of run, its parameters and its metrics
    "batches": ("batch", "solver tuning budget", "feasibility_rate mean_cost mean_gap"),
    "jobs": ("job", "instance seed solver tuning configuration", "feasible cost seconds"),
}


def add_views(store: Store, experiment: str) -> None:
    present = store.client.get_experiment(experiment).tags
    for name, (kind, params, metrics) in _VIEWS.items():
        columns = [f"params.`{each}`" for each in params.split()]
        columns += [f"metrics.`{each}`" for each in metrics.split()]
        view = {"searchFilter": f"tags.`ctt.kind` = '{kind}'", "selectedColumns": columns}
        if (tag := f"mlflow.sharedViewState.{name}") not in present:
            # The menu of views lists the wrapped form; older servers know only the bare one.
            wrapped = {
                "name": name,
                "createdAt": int(1000 * time.time()),
                "state": json.dumps(view),
            }
            store.client.set_experiment_tag(experiment, tag, json.dumps(view | wrapped))


def view_path(experiment: str, name: str) -> str:
    query = f"viewStateShareKey={name}&workflowType=machine_learning"
    return f"/#/experiments/{experiment}/runs?{query}"
