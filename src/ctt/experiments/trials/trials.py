"""Try configurations on instances for tuning, each trial once however often it is asked for."""

import logging
from dataclasses import replace

from ctt.core.settings import Settings
from ctt.experiments.execution.executor import Executor
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.journal import Journal
from ctt.experiments.execution.progress import BatchProgress
from ctt.experiments.execution.rows import FAILED, Row, score
from ctt.tuning.bench import Outcome, Trial
from ctt.tuning.configuration import values_for
from ctt_validator import InputError

_PATIENCE = 3  # instances or seeds on which everything fails, from the start, before tuning stops
_log = logging.getLogger(__name__)


class Trials:
    def __init__(self, executor: Executor, journal: Journal) -> None:
        self.done: dict[str, tuple[Job, Row]] = {}  # by job key
        self._executor = executor
        self._journal = journal

    def rows(self, jobs: list[Job]) -> list[Row]:
        if missing := [job for job in jobs if not self._recall(job)]:
            self._run(missing)
        return [self.done[job.key][1] for job in jobs]

    def outcomes(self, trials: list[Trial], settings: Settings) -> list[Outcome]:
        """Values that contradict each other on an instance count as a trial that failed."""
        jobs = [_job(trial, settings) for trial in trials]
        rows = iter(self.rows([job for job in jobs if job]))
        ended = (next(rows) if job else Row("", "", "", 0, FAILED) for job in jobs)
        return [Outcome(score(row), row.cost if row.feasible else None) for row in ended]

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
                self._check_hope()

    def _check_hope(self) -> None:
        rows = (row for _, row in self.done.values())
        if (
            all(row.status == FAILED for row in rows)
            and len({(row.instance, row.seed) for _, row in self.done.values()}) >= _PATIENCE
        ):
            raise InputError("every trial failed; mend the cause and run the command again")

    def _recall(self, job: Job) -> bool:
        if job.key not in self.done and (result := self._journal.get(job.key)):
            self.done[job.key] = job, result.row
        return job.key in self.done


def _job(trial: Trial, settings: Settings) -> Job | None:
    case, name, configuration, repeat = trial
    try:
        settings = settings.with_parameters(values_for(configuration, case.inputs))
    except InputError:
        return None
    seed = settings.seed + repeat
    return Job(case.file, replace(settings, budget=case.budget, seed=seed, configuration=name))
