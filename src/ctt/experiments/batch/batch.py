"""One batch: each job ends in the journal first, and goes from there to MLflow."""

import shlex
from contextlib import suppress
from functools import partial
from pathlib import Path

from ctt.core.credentials import masked
from ctt.core.paths import TRACKING_FOLDER
from ctt.experiments.batch.pages import best_first, best_timetable_pages, report_page
from ctt.experiments.batch.summary import closing_table, results_csv
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.estimate import batch_seconds, duration
from ctt.experiments.execution.executor import open_executor
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.journal import Journal
from ctt.experiments.execution.progress import BatchProgress
from ctt.experiments.execution.rows import Row
from ctt.experiments.tracking.batch_log import BatchLog
from ctt.experiments.tracking.courier import Courier
from ctt.experiments.tracking.records import LoggedBatch
from ctt_validator import InputError
from ctt_validator.errors import counted
from ctt_validator.files import write_atomically
from ctt_validator.formulations import OWN


class Batch:
    """`number` is its place among the batches of one command, which share the journal."""

    def __init__(
        self, config: Config, jobs: list[Job], name: str, journal: Journal, number: int
    ) -> None:
        self._config = config
        self._jobs = jobs
        self._journal = journal
        self._number = number
        self._ended: dict[str, Row] = {}  # by job key
        self.logged: LoggedBatch | None = None  # once it has finished
        connect = partial(BatchLog, config, name, journal.token, number)
        self._courier = Courier(connect, self._recall, config.tracking.place)

    @property
    def rows(self) -> list[Row]:
        return list(self._ended.values())

    @property
    def tracking_error(self) -> Exception | None:
        return self._courier.error

    def run(self) -> None:
        for job in self._jobs:
            if result := self._journal.get(self._key(job)):
                self._ended[job.key] = result.row
                self._courier.add(job)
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
        print(f"\n{closing_table(self.rows)}\n")
        if log := self._courier.log:
            if not self.logged:  # MLflow is away, but the figures need not wait for it
                self._write_results(log)
            print(f"Results: {self._results_path(log)}")
            print(f"MLflow run {log.run_id}: {self._where_to_look()}")

    def _run_jobs(self, missing: list[Job]) -> None:
        with open_executor(self._config) as executor:
            workers = min(executor.workers, len(missing))
            print(self._plan(missing, workers), flush=True)
            self._courier.send()
            if self._courier.error and self._number == 0 and not self._ended:
                raise self._courier.error  # a wrong address is better known now than tomorrow
            with BatchProgress(missing, workers) as progress:
                for job, result in executor.run(missing):
                    self._journal.put(self._key(job), result)
                    self._ended[job.key] = result.row
                    self._courier.add(job)
                    self._courier.send()
                    progress.add(job, result.row)

    def _finish(self, log: BatchLog) -> None:
        self._courier.deliver(log)
        self.logged = self._write_results(log)
        instances = best_first([(job, self._ended[job.key]) for job in self._jobs])
        for job, page in best_timetable_pages(instances, self._recall):
            log.add_to_job(job, {"timetable.html": page})
        texts = {
            "results.csv": results_csv(self.logged),
            "report.html": report_page(self._description(), instances, self._recall),
        }
        log.finish(self.logged, texts, "FINISHED")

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

    def _plan(self, missing: list[Job], workers: int) -> str:
        jobs, repeats = len(self._jobs), self._config.repeats
        return (
            f"{counted(jobs, 'job')} ({counted(jobs // repeats, 'instance')}, "
            f"{counted(repeats, 'seed')}), {workers} at a time: {self._description()}. "
            f"Up to about {duration(batch_seconds(missing, workers))}."
        )

    def _description(self) -> str:
        settings = self._jobs[0].settings
        rules = " and ".join(sorted({job.settings.formulation for job in self._jobs}))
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
