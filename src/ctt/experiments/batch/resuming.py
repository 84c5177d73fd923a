"""Find the journal of an unfinished command, even one that release 0.3 left."""

from dataclasses import replace
from pathlib import Path

from ctt.catalog.locate import InstanceFile
from ctt.core.budget import NOMINAL_LIMIT
from ctt.core.paths import DATA
from ctt.experiments.batch.plan import Plan, Subject, plan_jobs
from ctt.experiments.config.released import purpose_in_0_3
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.journal import journals
from ctt.tuning.result import Tuning, read_tuning
from ctt.tuning.stored import SUBFOLDER, load_tuning, names_a_file


def purpose_of(plans: list[Plan]) -> object:
    """What a command must repeat to resume: the work, and the experiment that it is logged to."""
    return [
        [plan.config.shown()["tracking"] | {"dir": ""}, [job.key for job in plan.jobs]]
        for plan in plans
    ]


def left_by_0_3(subjects: list[Subject]) -> tuple[list[Plan], object] | None:
    """Such a command goes on with the limit and the shipped tuning that it began with."""
    folder = subjects[0][0].tracking.folder
    if not any(folder.glob("pending/*/")) or any(config.solver.is_own for config, _ in subjects):
        return None
    plans = []
    for config, files in subjects:
        if config.budget.budget().per_machine:
            config = replace(config, budget=replace(config.budget, seconds=NOMINAL_LIMIT))
        tuning = _tuning(config, files, folder)
        plans.append(Plan(config, plan_jobs(config, files, tuning), tuning))
    purpose = [purpose_in_0_3(plan.config, [job.key for job in plan.jobs]) for plan in plans]
    return (plans, purpose) if journals(folder, purpose) else None


def _tuning(config: Config, files: list[InstanceFile], folder: Path) -> Tuning:
    mode, solver = config.tuning.name, config.settings().tuned_as
    if names_a_file(mode):
        return load_tuning(mode, solver)
    races = folder.glob(f"{SUBFOLDER}/adhoc-{solver}-*.json") if mode == "adhoc" else ()
    for race in map(read_tuning, sorted(races, reverse=True)):
        if all(file.sha256 in race.instances for file in files):
            return race
    path = DATA / "tunings" / "0.3" / solver / f"{mode}.json"
    if path.exists():
        return read_tuning(path)
    return replace(read_tuning(path.with_stem("fbt")), mode=mode, forests={})
