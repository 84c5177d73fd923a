"""Run jobs in joblib's worker processes on this machine."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress

import joblib
from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

from ctt.experiments.execution.jobs import (
    WORKER_DIED,
    Job,
    JobResult,
    failure,
    prepare_machine,
    run_job,
)
from ctt_validator.console import INTERRUPTS

_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def worker_count(jobs: int | None) -> int:
    return jobs if jobs and jobs > 0 else int(joblib.cpu_count(only_physical_cores=True))


class LocalExecutor:
    """Each worker is a pool of one, because the death of a process breaks its whole pool."""

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._idle: list[ProcessPoolExecutor] = []
        self._running: dict[Future[JobResult], tuple[Job, ProcessPoolExecutor]] = {}

    def run(self, jobs: list[Job]) -> Iterator[tuple[Job, JobResult]]:
        prepare_machine(jobs)
        waiting = deque(jobs)
        self._fill(waiting)
        while self._running:
            future = wait(self._running, return_when=FIRST_COMPLETED).done.pop()
            job, worker = self._running.pop(future)
            self._idle.append(worker)
            self._fill(waiting)
            error = future.exception()
            cause = WORKER_DIED if isinstance(error, BrokenProcessPool) else error
            yield job, failure(job, cause) if cause else future.result()

    def close(self) -> None:
        for future, (_, worker) in self._running.items():
            while not (future.running() or future.done()):  # loky trips over a job in transit
                time.sleep(0.001)
            # Not loky's way, which needs other tools, and would also kill the process that is
            # there to end a user's solver and tidy up after it.
            for process in list(worker._processes.values()):
                with suppress(OSError):
                    os.kill(process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
                process.join()
            worker.shutdown(wait=False)
        for worker in self._idle:
            worker.shutdown()

    def _fill(self, waiting: deque[Job]) -> None:
        while waiting and len(self._running) < self.workers:
            worker = self._idle.pop() if self._idle else _new_worker()
            try:
                future = worker.submit(run_job, waiting[0])
            except BrokenProcessPool:
                continue
            self._running[future] = waiting.popleft(), worker


def _new_worker() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(
        1, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD
    )


def _follow_parent(parent: int) -> None:
    """Leave interrupts to the parent, and do not outlive it."""
    for each in INTERRUPTS:
        signal.signal(each, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
