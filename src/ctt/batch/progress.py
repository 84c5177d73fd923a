"""A line for each finished job, under which a bar shows the time left."""

import time
from datetime import timedelta
from types import TracebackType

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, ProgressColumn, Task
from rich.text import Text

from ctt.batch.jobs import Job, Row
from ctt.report.words import verdict

_OVERHEAD = 0.1  # seconds a job, outside its search


def duration(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))


class BatchProgress(ProgressColumn):
    def __init__(self, jobs: list[Job], workers: int) -> None:
        super().__init__()
        self._console = Console(markup=False, highlight=False, emoji=False)
        self._workers = workers
        self._total, self._done = len(jobs), 0
        self._seconds = 0.0  # of the jobs done
        self._end = time.monotonic() + rough_seconds(jobs, workers)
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

    def add(self, row: Row) -> None:
        self._done += 1
        self._seconds += row.seconds + _OVERHEAD
        rounds_left = (self._total - self._done) / self._workers
        self._end = time.monotonic() + rounds_left * self._seconds / self._done
        self._bar.advance(self._task)
        outcome = verdict(row.status, row.cost, row.lower_bound, row.violations)
        line = f"[{self._done}/{self._total}] {row.instance} seed {row.seed}: "
        line += f"{outcome}, {row.seconds:.1f} s"
        if row.note:
            line += f". {row.note}"
        if not self._console.is_terminal and self._done < self._total:
            line += f" ({self._time_left()})"
        self._console.print(line, soft_wrap=True)

    def _time_left(self) -> str:
        return f"about {duration(max(0, self._end - time.monotonic()))} left"


def rough_seconds(jobs: list[Job], workers: int) -> float:
    return sum(job.rough_seconds for job in jobs[::workers])
