"""Run jobs on Dask workers that are Slurm jobs, and replace each worker as its time runs out."""

import logging
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from dask_jobqueue.slurm import SLURMCluster

from ctt.experiments.config.executor import ExecutorConfig
from ctt.experiments.execution.cluster import DaskExecutor
from ctt.experiments.execution.estimate import check_wall_time, worker_seconds
from ctt.experiments.execution.jobs import Job, JobResult
from ctt_validator import InputError

_QUEUE_SECONDS = 10  # between looks at Slurm's queue, which many people share
_log = logging.getLogger(__name__)


class SlurmExecutor(DaskExecutor):
    """A worker leaves shortly before its wall time, and Dask gives its job to another."""

    def __init__(self, config: ExecutorConfig, folder: Path) -> None:
        self._config, self._logs = config, folder.resolve() / "slurm"
        self._wanted = 0  # workers
        self._fruitless = 0  # workers that have ended since a job last did
        self._next_look = 0.0
        with ExitStack() as resources:
            self._cluster = resources.enter_context(_cluster(config, self._logs))
            super().__init__(None, 0, self._cluster)
            resources.push(self._resources)
            self._resources = resources.pop_all()

    @property
    def workers(self) -> int:
        return self._config.workers or 1

    def run(self, jobs: list[Job]) -> Iterator[tuple[Job, JobResult]]:
        check_wall_time(self._config, jobs)
        if (wanted := min(self.workers, len(jobs))) > self._wanted:
            self._wanted, self._next_look = wanted, 0.0
            _log.info("Asking Slurm for workers (%d); their output goes to %s", wanted, self._logs)
        for ended in self._run(jobs):
            self._fruitless = 0
            yield ended

    def _places(self) -> int:
        if time.monotonic() >= self._next_look:
            self._next_look = time.monotonic() + _QUEUE_SECONDS
            self._replace_ended_workers()
        return max(1, len(self._client.nthreads()))

    def _replace_ended_workers(self) -> None:
        cluster, queued = self._cluster, _queued()
        jobs = dict(cluster.workers)  # Dask itself drops one that has been away for a while
        ended = [
            name
            for name in cluster.worker_spec
            if name not in jobs or (queued is not None and str(jobs[name].job_id) not in queued)
        ]
        self._fruitless += len(ended)
        if self._fruitless > 2 * self._wanted:
            raise InputError(
                f"{self._fruitless} Slurm workers in a row ended without finishing a job. Raise "
                "executor.time if a job needs longer, or set executor.interface if the nodes "
                f"cannot reach this machine. Their output is in {self._logs}"
            )
        try:
            cluster.sync(_scale, cluster, ended, self._wanted)
        except RuntimeError as error:
            said = str(error.__cause__ or error).rpartition("stderr:")[2]
            raise InputError(f"Slurm refused a worker: {' '.join(said.split())}") from None


async def _scale(cluster: Any, ended: list[str], workers: int) -> None:
    """Replace the workers that have ended.

    It runs in the cluster's own thread, where waiting raises any refusal by sbatch.
    """
    while len(cluster.worker_spec) < workers + len(ended):  # first, so that no name is used again
        cluster.worker_spec.update(cluster.new_worker_spec())
    for name in ended:
        del cluster.worker_spec[name]
    await cluster


def _queued() -> set[str] | None:
    """The IDs of the user's waiting and running jobs. None if Slurm does not answer just now."""
    command = ["squeue", "--me", "--all", "--noheader", "--format=%i"]
    done = subprocess.run(command, capture_output=True, text=True)
    return None if done.returncode else set(done.stdout.split())


@contextmanager
def _cluster(config: ExecutorConfig, logs: Path) -> Iterator[Any]:
    """Others share a cluster's network, so only workers with this command's key may connect."""
    logs.mkdir(parents=True, exist_ok=True)
    try:
        cluster = SLURMCluster(
            queue=config.partition,
            account=config.account,
            walltime=config.time,
            cores=1,
            processes=1,
            memory=config.memory,
            job_name="ctt",
            job_extra_directives=[*config.options, f"-o {shlex.quote(f'{logs}/%j.log')}"],
            job_script_prologue=["export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1"],
            python=f"exec {shlex.quote(sys.executable)}",
            nanny=False,
            worker_extra_args=[
                "--lifetime",
                f"{worker_seconds(config)}s",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
                "--memory-limit",
                "0",
            ],
            security=True,
            shared_temp_directory=str(logs),
            scheduler_options={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
            interface=config.interface,
        )
    except (ValueError, RuntimeError, OSError) as error:
        raise InputError(f"cannot start the Dask scheduler for Slurm: {error}") from None
    try:
        yield cluster
    finally:
        with suppress(AssertionError):  # Dask's, over a worker that sbatch refused
            cluster.close()
