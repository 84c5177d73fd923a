import os
import shutil
import signal
from typing import NamedTuple

import pytest

from ctt import read_instance
from ctt.cli import main
from tests.support import CAMPUS

os.environ["CTT_MIRRORS"] = "file:///nonexistent"  # no test may reach the real ones
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
# Background jobs and `nohup` ignore these, and so would the processes that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)


class Output(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(scope="session")
def campus():
    return read_instance(CAMPUS)


@pytest.fixture
def ctt_command(capsys, tmp_path, monkeypatch):
    """Run `ctt` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Output(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    from ctt.experiments.tracking import store

    store.Store(folder := tmp_path_factory.mktemp("empty"))
    return folder / "mlflow.db"


@pytest.fixture
def quick_databases(monkeypatch, empty_database):
    """MLflow takes seconds to make its tables. Tests that start a process still wait for that."""
    monkeypatch.setattr(
        "ctt.experiments.tracking.database._initialize_tables",
        lambda engine: shutil.copy(empty_database, engine.url.database),
    )
