"""One batch: each job ends in the journal first, and goes from there to MLflow."""

import shlex
from contextlib import suppress
from functools import partial
from pathlib import Path

from ctt.core.credentials import masked
from ctt.core.paths import TRACKING_FOLDER
from ctt.experiments.batch.pages import best_timetable_pages, report_page
from ctt.experiments.batch.plan import Plan
from ctt.experiments.batch.summary import closing_table, results_csv
from ctt.experiments.execution.edits import check_unedited
from ctt.experiments.execution.estimate import batch_seconds, duration
from ctt.experiments.execution.executor import open_executor
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.journal import Journal
from ctt.experiments.execution.progress import BatchProgress
from ctt.experiments.tracking.batch_log import BatchLog, Identity
from ctt.experiments.tracking.courier import Courier
from ctt.experiments.tracking.records import LoggedBatch, LoggedJob
from ctt_validator import InputError
from ctt_validator.errors import counted
from ctt_validator.files import write_atomically
from ctt_validator.formulations import OWN


class Batch:
    """The batches of one command share the journal. `earlier` is the one that this extends."""

    def __init__(
        self, plan: Plan, identity: Identity, journal: Journal, earlier: LoggedBatch | None
    ) -> None:
        self._config = config = plan.config
        self._plan, self._earlier = plan, earlier
        self._jobs = plan.missing(earlier.rows if earlier else [])
        self._journal = journal
        self._number = identity.number
        self._ended: dict[str, LoggedJob] = {}  # by job key
        self.logged: LoggedBatch | None = None  # once it has finished
        connect = partial(BatchLog, config, identity)
        self._courier = Courier(connect, self._recall, config.tracking.place)

    @property
    def tracking_error(self) -> Exception | None:
        return self._courier.error

    def run(self) -> None:
        if earlier := self._earlier:
            has, lacks = counted(len(earlier.jobs), "job"), len(self._jobs) or "none"
            print(f"Extending batch {earlier.run_id[:8]}, which has {has} and lacks {lacks}.")
        for job in self._jobs:
            if result := self._journal.get(self._key(job)):
                self._add(job, result)
        if self._ended:
            print(f"Resuming: {self._tally()}.")
        try:
            if missing := [job for job in self._jobs if job.key not in self._ended]:
                self._run_jobs(missing)
            self._courier.attempt(self._finish)
        except BaseException:
            if self._courier.log and not self._courier.error:
                with suppress(Exception):  # the first failure is the one to report
                    self._abandon(self._courier.log)
            if self._ended:
                print(f"{self._tally()}; the same command finishes the batch.")
            raise
        jobs = [*(self._earlier.jobs if self._earlier else []), *self._ended.values()]
        print(f"\n{closing_table(jobs)}\n")
        if log := self._courier.log:
            if not self.logged:  # MLflow is away, but the figures need not wait for it
                self._write_results(log)
            print(f"Results: {self._results_path(log)}")
            print(f"MLflow run {log.run_id}: {self._where_to_look()}")

    def rank(self, batches: set[str]) -> None:
        """Bring the ranks of these batches and of their rivals up to date."""
        if self.logged:
            self._courier.attempt(lambda log: log.rank(batches))

    def _add(self, job: Job, result: JobResult) -> None:
        limit = str(result.parameters.get("budget.seconds") or "")
        self._ended[job.key] = LoggedJob(result.row, {"budget.seconds": limit})
        self._courier.add(job)

    def _run_jobs(self, missing: list[Job]) -> None:
        with open_executor(self._config) as executor:
            workers = min(executor.workers, len(missing))
            print(self._announcement(missing, workers), flush=True)
            self._courier.send()
            if self._courier.error and self._number == 0 and not self._ended:
                raise self._courier.error  # a wrong address is better known now than tomorrow
            if not (self._ended or self._earlier or self._courier.error):
                self._courier.attempt(_say_if_the_solver_changed)
            with BatchProgress(missing, workers) as progress:
                for job, result in executor.run(missing):
                    check_unedited(job.settings)
                    self._journal.put(self._key(job), result)
                    self._add(job, result)
                    self._courier.send()
                    progress.add(job, result.row)

    def _finish(self, log: BatchLog) -> None:
        self._courier.deliver(log)
        logged = self._write_results(log)
        for job, page in best_timetable_pages(logged.jobs, self._jobs, self._recall):
            log.add_to_job(job, {"timetable.html": page})
        texts = {
            "results.csv": results_csv(logged),
            "report.html": report_page(self._description(), logged.jobs, log.curve),
        }
        log.finish(logged, texts, "FINISHED")
        self.logged = logged

    def _abandon(self, log: BatchLog) -> None:
        logged = self._write_results(log)
        log.finish(logged, {"results.csv": results_csv(logged)}, "KILLED")

    def _write_results(self, log: BatchLog) -> LoggedBatch:
        logged = log.as_logged((j, self._recall(j)) for j in self._jobs if j.key in self._ended)
        write_atomically(self._results_path(log), results_csv(logged))
        return logged

    def _results_path(self, log: BatchLog) -> Path:
        return self._config.tracking.folder / "results" / log.name / "results.csv"

    def _key(self, job: Job) -> str:
        return f"{self._number}-{job.key}"

    def _recall(self, job: Job) -> JobResult:
        if result := self._journal.get(self._key(job)):
            return result
        raise InputError("a finished job's file has gone", str(self._journal.folder))

    def _announcement(self, missing: list[Job], workers: int) -> str:
        instances = len({job.file.name for job in self._jobs})
        seeds = len({job.settings.seed for job in self._jobs})
        return (
            f"{counted(len(self._jobs), 'job')} ({counted(instances, 'instance')}, "
            f"{counted(seeds, 'seed')}), {workers} at a time: {self._description()}. "
            f"Up to about {duration(batch_seconds(missing, workers))}."
        )

    def _description(self) -> str:
        settings = self._plan.jobs[0].settings
        rules = " and ".join(sorted({job.settings.formulation for job in self._plan.jobs}))
        rules = rules.replace(OWN, "a department's own rules")
        if folder := self._config.solver.timetables:
            return f"{rules}, the timetables in {folder}"
        return (
            f"{rules}, solver {settings.solver}, "
            f"tuning {self._config.tuning.name}, {settings.budget} a job"
        )

    def _tally(self) -> str:
        return f"{len(self._ended)} of {counted(len(self._jobs), 'job')} done"

    def _where_to_look(self) -> str:
        tracking = self._config.tracking
        if tracking.uri:
            return masked(tracking.uri)
        is_default = tracking.folder == TRACKING_FOLDER
        return "ctt ui" if is_default else f"ctt ui --dir {shlex.quote(tracking.dir)}"


def _say_if_the_solver_changed(log: BatchLog) -> None:
    if change := log.solver_change():
        print(f"{change}, so this is a new batch.", flush=True)
