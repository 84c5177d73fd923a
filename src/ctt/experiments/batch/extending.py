"""Find the logged batch to which a command can add its missing jobs."""

from dataclasses import asdict

from ctt.experiments.config.schema import Config
from ctt.experiments.execution.jobs import digest
from ctt.experiments.execution.versions import versions
from ctt.experiments.tracking.database import database_file
from ctt.experiments.tracking.history import read_batch
from ctt.experiments.tracking.records import SETUP, LoggedBatch
from ctt.experiments.tracking.store import existing_store
from ctt.solvers.own.version import version_change, version_params
from ctt.tuning.result import Tuning


def setup_of(config: Config, tuning: Tuning | None) -> str:
    """A hash of all that decides a job's result but its instance, seed and solver's code."""
    settings = config.settings()
    chosen = tuning and [tuning.mode, tuning.winner, tuning.configurations, tuning.rules]
    return digest(
        [
            [settings.solver, settings.formulation, settings.parameters, asdict(settings.budget)],
            [config.fixed_parameters, config.solver.timetables, chosen, tuning and tuning.forests],
        ]
    )


def batch_to_extend(config: Config, setup: str) -> tuple[LoggedBatch | None, str]:
    """The latest batch with this setup and solver version; or None, and why there is none."""
    tracking = config.tracking
    cause = "no batch here has this solver, tuning, parameters, formulation and budget"
    database = database_file(tracking.folder, tracking.uri)
    if database and not database.is_file():
        return None, cause
    with existing_store(tracking.folder, tracking.uri) as store:
        experiment = store.client.get_experiment_by_name(tracking.experiment)
        if experiment is None or experiment.lifecycle_stage == "deleted":
            return None, cause
        runs = list(store.runs({"ctt.kind": "batch", SETUP: setup}, experiment.experiment_id))
        if name := tracking.name:  # in a sweep, what differs follows the name
            runs = [run for run in runs if f"{run.info.run_name} ".startswith(f"{name} ")]
            cause += f", and the name {name}"
        for run in runs:
            if not _change(config, run.data.params):
                return read_batch(store, run), ""
    if runs:
        change = _change(config, runs[0].data.params)
        cause = f"batch {runs[0].info.run_id[:8]} ran another version of the solver ({change})"
    return None, cause


def _change(config: Config, logged: dict[str, str]) -> str | None:
    if program := config.solver.program():
        return version_change(logged, version_params(program.version))
    is_same = logged.get("version.solver") == versions()["version.solver"]
    return None if is_same else "the source of ctt's solvers has changed"
