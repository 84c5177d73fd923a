"""Run the batches of one command, after any race that they need."""

import logging
from dataclasses import replace

from ctt.catalog.locate import InstanceFile
from ctt.experiments.analysis.contest import unequal_work
from ctt.experiments.batch.batch import Batch
from ctt.experiments.batch.extending import batch_to_extend, setup_of
from ctt.experiments.batch.naming import batch_names
from ctt.experiments.batch.own_solvers import scoring_jobs
from ctt.experiments.batch.plan import Plan, Subject, plan_jobs
from ctt.experiments.batch.resuming import left_by_0_3, purpose_of
from ctt.experiments.config.schema import BudgetConfig, Config, Named
from ctt.experiments.execution.edits import purposes_for
from ctt.experiments.execution.journal import open_journal
from ctt.experiments.tracking.batch_log import Identity
from ctt.experiments.tracking.records import LoggedBatch
from ctt.experiments.trials.plan import race_config, stored_tuning
from ctt_validator import InputError

_log = logging.getLogger(__name__)


def run_batches(subjects: list[Subject], command: str, extend: bool = False) -> list[LoggedBatch]:
    warn_of_unequal_work([config for config, _ in subjects])
    if unfinished := left_by_0_3(subjects):
        plans, purpose = unfinished
    else:
        plans = [_plan_after_race(config, files, command) for config, files in subjects]
        purpose = purpose_of(plans)
    configs = [plan.config for plan in plans]
    with open_journal(configs[0].tracking.folder, *purposes_for(configs, purpose)) as journal:
        batches = []
        for number, (plan, name) in enumerate(zip(plans, batch_names(configs), strict=True)):
            setup = setup_of(plan.config, plan.tuning)
            earlier, cause = batch_to_extend(plan.config, setup) if extend else (None, "")
            if cause:
                print(f"There is nothing to extend, so a new batch starts: {cause}.")
            identity = Identity(
                name, journal.token, number, setup, earlier.run_id if earlier else None
            )
            batches.append(batch := Batch(plan, identity, journal, earlier))
            batch.run()
        batches[-1].rank({batch.logged.run_id for batch in batches if batch.logged})
        if error := next(filter(None, (batch.tracking_error for batch in batches)), None):
            raise InputError(
                f"{error}\nThe results wait in {journal.folder}; the same command logs them."
            )
    return [batch.logged for batch in batches if batch.logged]


def warn_of_unequal_work(configs: list[Config]) -> None:
    settings = [config.settings() for config in configs if not config.solver.timetables]
    if warning := unequal_work([(each.solver, each.budget.iterations) for each in settings]):
        _log.warning("%s", warning)


def plan_batch(config: Config, files: list[InstanceFile]) -> Plan | None:
    """None if an ad hoc race has to come first."""
    if config.solver.timetables:
        config = replace(config, tuning=Named("none"), budget=BudgetConfig("unknown"))
        return Plan(config, scoring_jobs(config, files))
    tuning = stored_tuning(config, files)
    if tuning is None:
        return None
    jobs = plan_jobs(config, files, tuning)
    return Plan(
        replace(config, tuning=Named("none")) if tuning.mode == "none" else config, jobs, tuning
    )


def _plan_after_race(config: Config, files: list[InstanceFile], command: str) -> Plan:
    if plan := plan_batch(config, files):
        if plan.tuning and plan.tuning.source and config.solver.is_own:
            print(f"{config.solver.name} takes its parameters from `{plan.tuning.source}`.")
        return plan
    from ctt.experiments.trials.runner import run_tuning  # scikit-learn loads slowly

    print("No race on these instances is stored, so one comes first.")
    tuning = run_tuning(race_config(config), files, command)
    return Plan(config, plan_jobs(config, files, tuning), tuning)
