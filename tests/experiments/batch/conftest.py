from types import SimpleNamespace

import pytest

from ctt.experiments.execution import executor
from ctt.experiments.execution.jobs import run_job


@pytest.fixture
def in_process(monkeypatch):
    """Jobs run in the test's own process, which saves starting workers."""
    here = SimpleNamespace(workers=1, run=lambda jobs: ((j, run_job(j)) for j in jobs), close=list)
    monkeypatch.setattr(executor, "LocalExecutor", lambda _: here)
    return here
