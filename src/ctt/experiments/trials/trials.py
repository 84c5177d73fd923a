"""Try configurations on instances for tuning, each trial once however often it is asked for."""

import logging
import time
from dataclasses import replace
from statistics import fmean

from ctt.core.settings import Settings
from ctt.experiments.execution.edits import check_unedited
from ctt.experiments.execution.executor import Executor
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.journal import Journal
from ctt.experiments.execution.progress import BatchProgress
from ctt.experiments.execution.rows import FAILED, Row, score
from ctt.tuning.bench import Outcome, Trial
from ctt.tuning.configuration import values_for
from ctt_validator import InputError

_PATIENCE = 3  # instances or seeds on which everything fails, from the start, before tuning stops
_ENOUGH_TO_TIME = 20  # trials
_log = logging.getLogger(__name__)


class Trials:
    def __init__(self, executor: Executor, journal: Journal) -> None:
        self.done: dict[str, tuple[Job, Row]] = {}  # by job key
        self._refused: set[str] = set()  # trials whose values contradict each other
        self._executor = executor
        self._journal = journal
        self.workers = executor.workers
        self.elapsed = 0.0  # seconds by the clock, those before an interruption included
        self.durations: list[float] = []  # for which each trial took up a worker
        self._last_end = time.monotonic()

    @property
    def asked(self) -> int:
        """Those that could not run count too, or a race among them would never end."""
        return len(self.done) + len(self._refused)

    def rows(self, jobs: list[Job]) -> list[Row]:
        if missing := [job for job in jobs if not self._recall(job)]:
            self._run(missing)
        return [self.done[job.key][1] for job in jobs]

    def outcomes(self, trials: list[Trial], settings: Settings) -> list[Outcome]:
        """Values that contradict each other on an instance count as a trial that failed."""
        jobs = [_job(trial, settings) for trial in trials]
        refused = (trial for trial, job in zip(trials, jobs, strict=True) if not job)
        self._refused |= {f"{t.case.file.sha256} {t.configuration} {t.repeat}" for t in refused}
        rows = iter(self.rows([job for job in jobs if job]))
        ended = (next(rows) if job else Row("", "", "", 0, FAILED) for job in jobs)
        return [Outcome(score(row), row.cost if row.feasible else None) for row in ended]

    def _run(self, jobs: list[Job]) -> None:
        self.workers = self._executor.workers  # a cluster's come and go
        workers = min(self.workers, len(jobs))
        with BatchProgress(jobs, self.workers) as progress:
            for job, result in self._executor.run(jobs):
                check_unedited(job.settings)
                row, elapsed = result.row, time.monotonic() - self._last_end
                self._last_end += elapsed
                times = {"elapsed": elapsed, "duration": elapsed * workers}
                self._count(times)
                self.done[job.key] = job, row
                progress.count(row)
                if row.status == FAILED:
                    _log.warning("a trial on %s failed and ranks last: %s", row.instance, row.note)
                else:
                    self._journal.put(job.key, JobResult(row, times))
                self._check_hope()

    def _count(self, times: dict[str, float]) -> None:
        self.elapsed += times.get("elapsed", 0)
        self.durations.append(times.get("duration", 0))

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
            self._count(result.parameters)
        return job.key in self.done


class TrialAllowance:
    def __init__(self, trials: Trials, most: int) -> None:
        self._trials, self._most = trials, most

    @property
    def spent(self) -> float:
        return self._trials.asked / self._most

    def trials_until(self, share: float) -> int:
        return int(share * self._most + 1e-6) - self._trials.asked


class TimeAllowance:
    """Goes by the times in the journal, so that a resumed tuning decides as it did before."""

    def __init__(self, trials: Trials, hours: float, trial_seconds: float) -> None:
        self._trials, self._seconds, self._guess = trials, 3600 * hours, trial_seconds

    @property
    def spent(self) -> float:
        return self._trials.elapsed / self._seconds

    def trials_until(self, share: float) -> int:
        trials = self._trials
        if len(trials.done) >= _ENOUGH_TO_TIME:
            pace = trials.elapsed / len(trials.done)
        else:  # starting the workers would still weigh too much
            pace = fmean(trials.durations[1:] or [self._guess]) / trials.workers
        return int((share - self.spent) * self._seconds / max(pace, 1e-3))


def _job(trial: Trial, settings: Settings) -> Job | None:
    case, name, configuration, repeat = trial
    try:
        settings = settings.with_parameters(values_for(configuration, case.inputs))
    except InputError:
        return None
    seed = settings.seed + repeat
    return Job(case.file, replace(settings, budget=case.budget, seed=seed, configuration=name))
