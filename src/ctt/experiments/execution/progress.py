"""A line for each finished job, under which a bar shows the time left."""

import time
from types import TracebackType

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, ProgressColumn, Task
from rich.text import Text

from ctt.experiments.execution.estimate import OVERHEAD, batch_seconds, duration
from ctt.experiments.execution.jobs import Job
from ctt.experiments.execution.rows import Row
from ctt.report.words import verdict

_QUIET_SECONDS = 30


def outcome_of(row: Row) -> str:
    if row.feasible and row.lower_bound is None:
        return f"cost {row.cost}, feasible"
    return verdict(row.status, row.cost, row.lower_bound, row.violations)


class BatchProgress(ProgressColumn):
    def __init__(self, jobs: list[Job], workers: int) -> None:
        super().__init__()
        self._console = Console(markup=False, highlight=False, emoji=False)
        self._workers = workers
        self._total, self._done = len(jobs), 0
        self._seconds = 0.0  # of the jobs done
        self._end = time.monotonic() + batch_seconds(jobs, workers)
        self._last_line = time.monotonic()
        self._bar = Progress(
            BarColumn(), MofNCompleteColumn(), self, console=self._console, transient=True
        )
        self._task = self._bar.add_task("", total=len(jobs))

    def __enter__(self) -> "BatchProgress":
        if self._console.is_terminal:
            self._bar.start()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if self._console.is_terminal:
            self._bar.stop()

    def render(self, task: Task) -> Text:
        return Text(self._time_left())

    def count(self, row: Row) -> None:
        """For jobs too many to list: where there is no bar, a line now and then."""
        self._advance(row)
        if not self._console.is_terminal and time.monotonic() > self._last_line + _QUIET_SECONDS:
            self._last_line = time.monotonic()
            self._console.print(f"[{self._done}/{self._total}] {self._time_left()}")

    def add(self, job: Job, row: Row) -> None:
        self._advance(row)
        outcome = outcome_of(row)
        line = f"[{self._done}/{self._total}] {row.instance} seed {row.seed}: "
        line += f"{outcome}, {row.seconds:.1f} s"
        if job.settings.configuration:
            line += f", configuration {job.settings.configuration}"
        if row.note:
            line += f". {row.note}"
        if not self._console.is_terminal and self._done < self._total:
            line += f" ({self._time_left()})"
        self._console.print(line, soft_wrap=True)

    def _advance(self, row: Row) -> None:
        self._done += 1
        self._seconds += row.seconds + OVERHEAD
        rounds_left = (self._total - self._done) / self._workers
        self._end = time.monotonic() + rounds_left * self._seconds / self._done
        self._bar.advance(self._task)

    def _time_left(self) -> str:
        return f"about {duration(max(0, self._end - time.monotonic()))} left"
