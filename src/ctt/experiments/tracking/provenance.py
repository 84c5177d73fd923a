"""What both a batch's run and a tuning run record of their origin."""

import json
import time
from importlib.metadata import version

from ctt.core.settings import Settings
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.versions import versions
from ctt.experiments.tracking.store import Run
from ctt.solvers.own.version import version_params


def settings_params(settings: Settings) -> dict[str, object]:
    names = ("formulation", "solver", "tuning", "configuration", "seed")
    params = {**{name: getattr(settings, name) for name in names}, **versions()}
    params["version.mlflow"] = version("mlflow")
    if settings.program and not settings.program.runs:  # made elsewhere, on a budget unknown
        return params
    budget = settings.budget
    return {
        **params,
        "budget.iterations": budget.iterations,
        "budget.seconds": None if budget.per_machine else budget.seconds,  # a worker measures it
        "budget.calibrate": budget.calibrate,
    }


def solver_params(config: Config) -> dict[str, str]:
    """The version of a user's solver. A job gets these from its worker."""
    program = config.solver.program()
    return version_params(program.version if program else None)


def config_json(config: Config) -> str:
    return json.dumps(config.shown(), indent=2)


def run_stamp(run: Run) -> str:
    """Names a run's files, which then sort by age."""
    started = time.localtime(run.info.start_time / 1000)
    return f"{time.strftime('%Y%m%d-%H%M%S', started)}-{run.info.run_id[:8]}"
