"""Run jobs on Dask workers, which need ctt installed but no shared folder and no MLflow."""

import logging
import uuid
from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any

from distributed import Client, KilledWorker, LocalCluster, wait

from ctt.core.credentials import masked, without_secrets
from ctt.experiments.execution.jobs import (
    WORKER_DIED,
    Job,
    JobResult,
    failure,
    prepare_machine,
    run_job,
)
from ctt_validator import InputError
from ctt_validator.console import INTERRUPTS

_LOOK_SECONDS = 2  # between looks for workers that have come or gone
_FETCH_SECONDS = 20
_LEAVE_INTERRUPTS_TO_THE_PARENT = "import signal\n" + "".join(
    f"signal.signal({each.value}, signal.SIG_IGN)\n" for each in INTERRUPTS
)
_log = logging.getLogger(__name__)
for _name in ("distributed", "distributed.client"):  # their tracebacks would bury our message
    logging.getLogger(_name).setLevel(logging.CRITICAL)


class DaskExecutor:
    """Gives each worker one job at a time. Dask moves the job of a worker that dies."""

    def __init__(self, address: str | None, workers: int, cluster: Any = None) -> None:
        self._address = address and masked(address)
        self._has_workers = True
        with ExitStack() as resources:
            if cluster is None:
                cluster = address or resources.enter_context(_local_cluster(workers))
            try:
                self._client = resources.enter_context(Client(cluster))
            except (OSError, ValueError) as error:
                cause = without_secrets(str(error), address or "")
                raise InputError(
                    f"cannot reach the Dask scheduler: {cause}", self._address
                ) from None
            self._resources = resources.pop_all()

    @property
    def workers(self) -> int:
        try:
            count = len(self._client.nthreads())
        except (OSError, AttributeError, CancelledError) as error:
            raise self._lost() from error
        if self._has_workers and not count:
            _log.warning("the Dask scheduler has no workers; waiting for one")
        self._has_workers = count > 0
        return max(1, count)

    def run(self, jobs: list[Job]) -> Iterator[tuple[Job, JobResult]]:
        if self._address is None:
            prepare_machine(jobs)
        return self._run(jobs)

    def close(self) -> None:
        self._resources.close()

    def _places(self) -> int:
        """How many jobs may be under way. It is asked again and again."""
        return self.workers

    def _run(self, jobs: list[Job]) -> Iterator[tuple[Job, JobResult]]:
        suspects = []
        for job, result in self._spread(jobs):
            if result.row.note == WORKER_DIED:
                suspects.append(job)
            else:
                yield job, result
        # Dask also blames a job that only queued behind a lethal one, so each is tried alone.
        for job in suspects:
            yield from self._spread([job])

    def _spread(self, jobs: list[Job]) -> Iterator[tuple[Job, JobResult]]:
        waiting = deque(jobs)
        running: dict[Any, Job] = {}
        ended: list[tuple[Job, JobResult]] = []
        while waiting or running or ended:
            for _ in range(min(len(waiting), self._places() - len(running))):
                job = waiting.popleft()
                running[self._client.submit(partial(run_job, job), key=_task_name())] = job
            yield from ended
            with suppress(TimeoutError, CancelledError):
                if running:
                    wait(list(running), _LOOK_SECONDS, return_when="FIRST_COMPLETED")
            results = {f: self._result(job, f) for f, job in running.items() if f.done()}
            ended = []
            for future, result in results.items():
                if result:
                    future.release()  # or Dask would run it again when its worker leaves
                    ended.append((running.pop(future), result))

    def _result(self, job: Job, future: Any) -> JobResult | None:
        """None if its worker left with it, so that Dask runs the job again."""
        try:
            result: JobResult = future.result(_FETCH_SECONDS)
        except KilledWorker:
            return failure(job, WORKER_DIED)
        except Exception as error:
            if isinstance(error, TimeoutError) and future.status != "error":
                return None
            if future.status != "error":  # not the job's fault, so it must not count as done
                raise self._lost() from error
            return failure(job, error)
        return result

    def _lost(self) -> InputError:
        return InputError("lost the Dask scheduler, or it lacks this ctt", self._address)


def _task_name() -> str:
    return f"ctt-{uuid.uuid4().hex}"


def _local_cluster(workers: int) -> Any:
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
        preload=[_LEAVE_INTERRUPTS_TO_THE_PARENT],
        silence_logs=logging.CRITICAL,
    )
