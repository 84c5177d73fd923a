"""A configuration as release 0.3 saw it, since that named its journals after all of it."""

import json
from dataclasses import asdict
from typing import Any

from ctt.core.budget import NOMINAL_LIMIT
from ctt.core.paths import DATA
from ctt.experiments.config.schema import Config


def purpose_in_0_3(config: Config, work: list[str]) -> list[object]:
    groups = json.loads((DATA / "conf" / "released-0.3.json").read_bytes())
    training, space = (
        _overridden(groups.get(f"{group}={config.choices.get(group)}", {}), group, config)
        for group in ("training", "space")
    )
    budget, tracking = config.budget, config.tracking
    name, iterations = config.choices.get("budget"), budget.iterations
    if budget.name == "training":
        name, iterations = budget.name, training.get("iterations", {}).get(config.solver.name)
    seconds = NOMINAL_LIMIT if budget.budget().per_machine else budget.seconds
    values = {
        "family": {"name": config.family.name},
        "solver": {"name": config.solver.name, "parameters": config.solver.parameters},
        "tuning": {"name": config.tuning.name},
        "budget": {
            "name": name,
            "iterations": iterations,
            "seconds": seconds,
            "calibrate": budget.calibrate,
        },
        "executor": {"name": "", "address": None},
        "training": training,
        "space": space,
        "instances": [],
        "jobs": None,
        "tracking": {"dir": "", "uri": tracking.uri, "experiment": tracking.experiment},
        **{key: getattr(config, key) for key in ("formulation", "repeats", "seed")},
    }
    return [values, work]


def _overridden(values: dict[str, Any], group: str, config: Config) -> dict[str, Any]:
    for key in config.given:
        first, *path = key.split(".")
        old, new = values, asdict(getattr(config, group))
        if first == group and path:
            for name in path[:-1]:
                old, new = old.setdefault(name, {}), new[name]
            old[path[-1]] = new[path[-1]]
    return values
