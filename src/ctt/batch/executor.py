"""Run jobs in joblib's worker processes. A job that fails, however badly, fails alone."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait

import joblib
from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

from ctt.batch.jobs import Job, JobResult, failure, run_job
from ctt.solvers import load_solver


def worker_count(jobs: int | None) -> int:
    return jobs if jobs and jobs > 0 else int(joblib.cpu_count(only_physical_cores=True))


def execute(jobs: list[Job], workers: int) -> Generator[tuple[Job, JobResult], None, None]:
    """Yield each job's result as it ends. Closing the generator stops the workers."""
    for solver in {job.settings.solver for job in jobs}:
        load_solver(solver)  # compile once here, not in every worker
    waiting = deque(jobs)
    running: dict[Future[JobResult], tuple[Job, ProcessPoolExecutor]] = {}

    def start_next(worker: ProcessPoolExecutor) -> None:
        if waiting:
            job = waiting.popleft()
            running[worker.submit(run_job, job)] = job, worker
        else:
            worker.shutdown()

    try:
        for _ in range(min(workers, len(jobs))):
            start_next(_new_worker())
        while running:
            future = wait(running, return_when=FIRST_COMPLETED).done.pop()
            job, worker = running.pop(future)
            error = future.exception()
            start_next(_new_worker() if isinstance(error, BrokenProcessPool) else worker)
            yield job, failure(job, _describe(error)) if error else future.result()
    finally:
        _stop(worker for _, worker in running.values())


def _new_worker() -> ProcessPoolExecutor:
    """A pool of one: the death of a process breaks its whole pool."""
    return ProcessPoolExecutor(
        1, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD
    )


_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _stop(workers: Iterable[ProcessPoolExecutor]) -> None:
    for worker in workers:
        worker.shutdown(kill_workers=True)


def _describe(error: BaseException) -> str:
    if isinstance(error, BrokenProcessPool):
        return "its worker process died, perhaps for lack of memory"
    return f"{type(error).__name__}: {error}"
