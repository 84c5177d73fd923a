"""Where jobs run. A job that fails, however badly, fails alone."""

import os
import shutil
import signal
from collections.abc import Iterator
from contextlib import closing
from importlib.util import find_spec
from multiprocessing import resource_tracker
from typing import Protocol

from joblib.externals.loky.backend import resource_tracker as loky_tracker

from ctt.experiments.config.schema import Config
from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.execution.local import LocalExecutor, worker_count
from ctt_validator import InputError


class Executor(Protocol):
    @property
    def workers(self) -> int: ...

    def run(self, jobs: list[Job]) -> Iterator[tuple[Job, JobResult]]:
        """Yield each job's result as it ends. Workers stay for the next call."""

    def close(self) -> None: ...


def _start_trackers() -> None:
    """The workers' helper processes would die of a closed terminal, and print tracebacks."""
    if os.name == "posix":
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])
        try:
            resource_tracker.ensure_running()
            loky_tracker.ensure_running()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def planned_workers(config: Config) -> int:
    return config.executor.workers or worker_count(config.jobs)


def open_executor(config: Config) -> closing[Executor]:
    _start_trackers()
    workers = planned_workers(config)
    if config.executor.name == "local":
        return closing(LocalExecutor(workers))
    if config.executor.name == "slurm":
        if find_spec("dask_jobqueue") is None:
            raise InputError(
                'executor=slurm needs the slurm extra: pip install ".[slurm]" in a clone'
            )
        if not (shutil.which("sbatch") and shutil.which("squeue")):
            raise InputError("executor=slurm needs sbatch and squeue; run ctt on a login node")
        from ctt.experiments.execution.slurm import SlurmExecutor

        return closing(SlurmExecutor(config.executor, config.tracking.folder))
    if find_spec("distributed") is None:
        raise InputError('executor=dask needs the dask extra: pip install ".[dask]" in a clone')
    from ctt.experiments.execution.cluster import DaskExecutor

    return closing(DaskExecutor(config.executor.address, workers))
