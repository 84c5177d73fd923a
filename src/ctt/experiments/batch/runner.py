"""Run the batches of one command, after any race that they need."""

from dataclasses import replace

from ctt.catalog.locate import InstanceFile
from ctt.experiments.batch.batch import Batch
from ctt.experiments.batch.naming import batch_names
from ctt.experiments.batch.own_solvers import scoring_jobs
from ctt.experiments.batch.plan import Subject, plan_jobs
from ctt.experiments.batch.resuming import Plan, left_by_0_3, purpose_of
from ctt.experiments.config.schema import BudgetConfig, Config, Named
from ctt.experiments.execution.journal import open_journal
from ctt.experiments.tracking.records import LoggedBatch
from ctt.experiments.trials.plan import race_config, stored_tuning
from ctt_validator import InputError


def run_batches(subjects: list[Subject], command: str) -> list[LoggedBatch]:
    if unfinished := left_by_0_3(subjects):
        plans, purpose = unfinished
    else:
        plans = [_plan(config, files, command) for config, files in subjects]
        purpose = purpose_of(plans)
    names = batch_names([config for config, _ in plans])
    with open_journal(plans[0][0].tracking.folder, purpose) as journal:
        batches = [Batch(*plan, names[i], journal, i) for i, plan in enumerate(plans)]
        for batch in batches:
            batch.run()
        if error := next(filter(None, (batch.tracking_error for batch in batches)), None):
            raise InputError(
                f"{error}\nThe results wait in {journal.folder}; the same command logs them."
            )
    return [batch.logged for batch in batches if batch.logged]


def _plan(config: Config, files: list[InstanceFile], command: str) -> Plan:
    if config.solver.timetables:
        config = replace(config, tuning=Named("none"), budget=BudgetConfig("unknown"))
        return config, scoring_jobs(config, files)
    tuning = stored_tuning(config, files)
    if tuning is None:
        from ctt.experiments.trials.runner import run_tuning  # scikit-learn loads slowly

        print("No race on these instances is stored, so one comes first.")
        tuning = run_tuning(race_config(config), files, command)
    jobs = plan_jobs(config, files, tuning)
    is_untuned = jobs[0].settings.tuning == "none"
    return replace(config, tuning=Named("none")) if is_untuned else config, jobs
