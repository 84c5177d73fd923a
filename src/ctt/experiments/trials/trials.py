"""Try configurations on instances for tuning, each trial once however often it is asked for."""

import logging

from ctt.experiments.execution.executor import Executor
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.journal import Journal
from ctt.experiments.execution.progress import BatchProgress
from ctt.experiments.execution.rows import FAILED, Row, score
from ctt_validator import InputError

_log = logging.getLogger(__name__)


class Trials:
    def __init__(self, executor: Executor, journal: Journal) -> None:
        self.done: dict[str, tuple[Job, Row]] = {}  # by job key
        self._executor = executor
        self._journal = journal

    def rows(self, jobs: list[Job]) -> list[Row]:
        if missing := [job for job in jobs if not self._recall(job)]:
            self._run(missing)
        rows = [self.done[job.key][1] for job in jobs]
        if rows and all(row.status == FAILED for row in rows):
            raise InputError("every trial failed; mend the cause and run the command again")
        return rows

    def scores(self, jobs: list[Job]) -> list[float]:
        return [score(row) for row in self.rows(jobs)]

    def _run(self, jobs: list[Job]) -> None:
        with BatchProgress(jobs, self._executor.workers) as progress:
            for job, result in self._executor.run(jobs):
                row = result.row
                self.done[job.key] = job, row
                progress.count(row)
                if row.status == FAILED:
                    _log.warning("a trial on %s failed and ranks last: %s", row.instance, row.note)
                else:
                    self._journal.put(job.key, JobResult(row))

    def _recall(self, job: Job) -> bool:
        if job.key not in self.done and (result := self._journal.get(job.key)):
            self.done[job.key] = job, result.row
        return job.key in self.done
