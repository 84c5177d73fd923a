"""Run the batches of one command, after any race that they need."""

from ctt.catalog.locate import InstanceFile
from ctt.experiments.batch.batch import Batch
from ctt.experiments.batch.plan import plan_jobs
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.jobs import Job
from ctt.experiments.execution.journal import open_journal
from ctt.experiments.execution.rows import Row
from ctt.experiments.trials.plan import race_config, stored_tuning
from ctt_validator import InputError


def run_batches(subjects: list[tuple[Config, list[InstanceFile]]], command: str) -> list[Row]:
    plans = [(config, _plan(config, files, command)) for config, files in subjects]
    purpose = [config.purpose([job.key for job in jobs]) for config, jobs in plans]
    with open_journal(plans[0][0].tracking.folder, purpose) as journal:
        batches = [Batch(*plan, journal, number) for number, plan in enumerate(plans)]
        for batch in batches:
            batch.run()
        if error := next(filter(None, (batch.tracking_error for batch in batches)), None):
            raise InputError(
                f"{error}\nThe results wait in {journal.folder}; the same command logs them."
            )
    return [row for batch in batches for row in batch.rows]


def _plan(config: Config, files: list[InstanceFile], command: str) -> list[Job]:
    tuning = stored_tuning(config, files)
    if tuning is None:
        from ctt.experiments.trials.runner import run_tuning  # SciPy and scikit-learn load slowly

        print("No race on these instances is stored, so one comes first.")
        tuning = run_tuning(race_config(config), files, command)
    return plan_jobs(config, files, tuning)
