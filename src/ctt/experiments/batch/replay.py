"""Run a logged job again, or say what keeps it from giving the same timetable."""

from dataclasses import asdict
from pathlib import Path

from ctt.catalog.families import entries
from ctt.catalog.locate import InstanceFile, load, path_of
from ctt.core.budget import Budget
from ctt.core.parameters import parameters_for
from ctt.core.settings import make_settings
from ctt.experiments.execution.jobs import Job, run_job
from ctt.experiments.execution.rows import FAILED
from ctt.experiments.execution.versions import versions
from ctt.experiments.tracking.store import Run, Store
from ctt.report.words import verdict
from ctt_validator import InputError


class _NotRepeatable(Exception):
    """Its text says why."""


def replay(store: Store, run: Run, instance: Path | None = None) -> tuple[bool, str]:
    """Whether the timetable is identical, and that in words."""
    try:
        job = _logged_job(run, instance)
    except _NotRepeatable as reason:
        return False, f"cannot be identical: {reason}"
    logged, result = store.read_text(run.info, "timetable.sol"), run_job(job)
    row = result.row
    outcome = verdict(row.status, row.cost, row.lower_bound, row.violations)
    if result.artifacts["timetable.sol"] == logged:
        return True, f"identical timetable; {outcome}"
    causes = _changed_versions(run) or ["the instance and the logged versions are the same"]
    return False, f"different timetable; {outcome}; {'; '.join(causes)}"


def _logged_job(run: Run, instance: Path | None) -> Job:
    """The parameters are the logged ones, so the job needs no tuning result."""
    params = run.data.params
    if run.data.tags.get("ctt.status") == FAILED or run.info.status != "FINISHED":
        raise _NotRepeatable("the job failed or is not fully logged, so it has no timetable")
    if "iteration_budget" not in params and run.data.metrics["seconds"]:  # else it never searched
        raise _NotRepeatable(
            "the machine slowed down, so the deadline hurried the search"
            if params.get("budget.calibrate") == "True"
            else "its budget was wall-clock time, so the machine's speed shaped the search; "
            "budget.iterations and budget=itc2007 are repeatable"
        )
    values = {name: float(params[name]) for name in asdict(parameters_for(params["solver"]))}
    budget = Budget(int(params.get("iteration_budget", 1)))
    settings = make_settings(
        params["formulation"], params["solver"], budget, int(params["seed"]), values
    )
    return Job(_instance(params, instance), settings)


def _changed_versions(run: Run) -> list[str]:
    logged = run.data.params
    return [
        f"{name.removeprefix('version.')} was {logged[name]} and is now {now}"
        for name, now in versions().items()
        if logged.get(name, now) != now
    ]


def _instance(params: dict[str, str], given: Path | None) -> InstanceFile:
    """A catalogued instance is found again even if the job ran in a container or elsewhere."""
    name, wanted = params["instance"], params["instance_sha256"]
    paths = [given or Path(params["instance_path"])]
    files = [load(path) for path in paths if given or path.is_file()]
    if not given and not any(file.sha256 == wanted for file in files):
        known = (
            e for e in entries() if e.sha256 == wanted or (e.instance == name and not e.sha256)
        )
        files += [load(path_of(entry)) for entry in known]
    if not files:
        raise InputError("the instance is no longer here; name it with --instance", str(paths[0]))
    for file in files:
        if file.sha256 == wanted:
            return file
    raise _NotRepeatable(
        f"the instance {files[0].path} has changed (SHA-256 {files[0].sha256[:12]}, "
        f"logged {wanted[:12]}); name the original with --instance"
    )
