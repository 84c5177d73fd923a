"""Where jobs run. A job that fails, however badly, fails alone."""

from collections.abc import Iterator
from contextlib import closing
from importlib.util import find_spec
from typing import Protocol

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


def open_executor(config: Config) -> closing[Executor]:
    workers = worker_count(config.jobs)
    if config.executor.name == "local":
        return closing(LocalExecutor(workers))
    if find_spec("distributed") is None:
        raise InputError('executor=dask needs the dask extra: pip install ".[dask]" in a clone')
    from ctt.experiments.execution.cluster import DaskExecutor

    return closing(DaskExecutor(config.executor.address, workers))
