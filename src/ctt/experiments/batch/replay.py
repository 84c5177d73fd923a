"""Run a logged job again, or say what keeps it from giving the same timetable."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ctt.catalog.families import entries
from ctt.catalog.locate import InstanceFile, load, path_of
from ctt.core.budget import Budget
from ctt.core.parameters import SOLVERS
from ctt.core.program import Program
from ctt.core.settings import Settings, make_settings
from ctt.experiments.execution.jobs import Job, run_job
from ctt.experiments.execution.progress import outcome_of
from ctt.experiments.execution.rows import FAILED
from ctt.experiments.execution.versions import versions
from ctt.experiments.tracking.records import logged_job, typed
from ctt.experiments.tracking.store import Run, Store
from ctt.solvers.own.version import version_change, version_params
from ctt_validator.errors import InputError, quoted

OwnSolver = Callable[[str, Budget], Settings]  # from the name of its option, and a budget


class _NotRepeatable(Exception):
    """Its text says why."""


def replay(
    store: Store, run: Run, instance: Path | None, own: OwnSolver | None
) -> tuple[bool, str]:
    """Whether the timetable is identical, and that in words.

    `own` gives a user's solver from their configuration: nothing that is logged is ever run.
    """
    try:
        job = _logged_job(run, instance, own)
    except _NotRepeatable as reason:
        return False, f"cannot be identical: {reason}"
    logged, result = store.read_text(run.info, "timetable.sol"), run_job(job)
    outcome = outcome_of(result.row)
    program = job.settings.program
    change = _solver_change(run, program) if program else None
    if result.artifacts.get("timetable.sol") == logged:
        return True, "; ".join(filter(None, ["identical timetable", outcome, change]))
    causes = [change, *_changed_versions(run)] if change else _changed_versions(run)
    causes = causes or ["the instance and the logged versions are the same"]
    return False, f"different timetable; {outcome}; {'; '.join(causes)}"


def _solver_change(run: Run, program: Program) -> str | None:
    if "solver.sha256" not in run.data.params:
        return "the job did not log which version of the solver it ran"
    change = version_change(run.data.params, version_params(program.version))
    return change and f"the solver has changed ({change})"


def _logged_job(run: Run, instance: Path | None, own: OwnSolver | None) -> Job:
    """The parameters are the logged ones, so the job needs no tuning result."""
    params = run.data.params
    if run.data.tags.get("ctt.status") == FAILED or run.info.status != "FINISHED":
        raise _NotRepeatable("the job failed or is not fully logged, so it has no timetable")
    if params["solver"] in SOLVERS:
        settings = make_settings("UD2", params["solver"], _budget(run), 0)
    else:
        settings = _own_settings(params, own)
    settings = replace(settings, formulation=params["formulation"], seed=int(params["seed"]))
    return Job(_instance(params, instance), settings.with_parameters(logged_job(run).parameters))


def _budget(run: Run) -> Budget:
    params = run.data.params
    if "pace" in params:
        pace = tuple(map(int, params["pace"].split()))
        return Budget(seconds=float(params["budget.seconds"]), calibrate=True, pace=pace)
    if "iteration_budget" not in params and run.data.metrics["seconds"]:  # else it never searched
        raise _NotRepeatable(
            "the machine slowed down, so the deadline hurried the search"
            if params.get("budget.calibrate") == "True"
            else "its budget was wall-clock time, so the machine's speed shaped the search; "
            "budget.iterations and budget=itc2007 are repeatable"
        )
    return Budget(int(params.get("iteration_budget", 1)))


def _own_settings(params: dict[str, str], own: OwnSolver | None) -> Settings:
    if "budget.calibrate" not in params:
        raise _NotRepeatable("its timetable was made elsewhere")
    if own is None:
        raise InputError(
            f"solver {quoted(params['solver'])} is not one of ctt's, and a logged command is never "
            "run; name the folder of its configuration with --config-dir"
        )
    budget = Budget(typed(params.get("budget.iterations")), typed(params.get("budget.seconds")))
    return own(params.get("solver.option", params["solver"]), budget)


def _changed_versions(run: Run) -> list[str]:
    logged = run.data.params
    return [
        f"{name.removeprefix('version.')} was {logged[name]} and is now {now}"
        for name, now in versions().items()
        if logged.get(name, now) != now
    ]


def _instance(params: dict[str, str], given: Path | None) -> InstanceFile:
    """A catalogued instance is found again even if the job ran in a container or elsewhere.

    A file with the logged hash raises no doubt that the batch did not accept.
    """
    name, wanted = params["instance"], params["instance_sha256"]
    paths = [given or Path(params["instance_path"])]
    files = [load(path, as_is=True) for path in paths if given or path.exists()]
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
