"""Open MLflow: a movable SQLite folder, or a server.

Import mlflow only through this module, which sets it up first.
"""

import logging
import os
import tempfile
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("MLFLOW_DISABLE_AGENT_HINT", "true")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")  # by default it tries for minutes
os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "20")

from filelock import FileLock
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run
from mlflow.exceptions import MlflowException
from mlflow.store.db.utils import _initialize_tables
from sqlalchemy import URL, create_engine
from sqlalchemy.exc import SQLAlchemyError

from ctt_validator import InputError
from ctt_validator.files import write_atomically

__all__ = ["Metric", "Param", "Run", "Store", "database_uri", "explained_failures"]

logging.getLogger("mlflow").setLevel(logging.ERROR)
_PROXIED = "mlflow-artifacts:/"  # relative to whichever folder the UI serves, hence movable


def database_uri(folder: Path) -> str:
    return URL.create("sqlite", database=str(folder.resolve() / "mlflow.db")).render_as_string()


@contextmanager
def explained_failures(place: str) -> Iterator[None]:
    """Turn an unreachable server or a damaged database into one line that names it."""
    try:
        yield
    except (MlflowException, SQLAlchemyError) as error:
        cause = textwrap.shorten(str(error), 300)
        raise InputError(f"MLflow tracking failed: {cause}", place) from error


class Store:
    def __init__(self, folder: Path, uri: str | None = None) -> None:
        self._folder = folder
        self._is_local = uri is None
        if uri is None:
            _create_database(folder)
        self.client = MlflowClient(uri or database_uri(folder))

    def experiment_id(self, name: str) -> str:
        with FileLock(self._folder / ".lock"):
            experiment = self.client.get_experiment_by_name(name)
            if experiment is None:
                location = f"{_PROXIED}ctt" if self._is_local else None
                return str(self.client.create_experiment(name, location))
            if experiment.lifecycle_stage == "deleted":  # it would block its name for good
                self.client.restore_experiment(experiment.experiment_id)
        return str(experiment.experiment_id)

    def log_texts(self, run: Run, texts: dict[str, str]) -> None:
        location = run.info.artifact_uri
        for name, text in texts.items():
            if self._is_local and location.startswith(_PROXIED):
                folder = self._folder / "artifacts" / location.removeprefix(_PROXIED)
                write_atomically(folder / name, text)
            else:
                self.client.log_text(run.info.run_id, text, name)


def _create_database(folder: Path) -> None:
    """Under a lock and another name: MLflow survives neither a race nor an interrupt here."""
    with FileLock(folder / ".lock"):
        if (folder / "mlflow.db").exists():
            return
        with tempfile.TemporaryDirectory(dir=folder, prefix=".new-") as scratch:
            engine = create_engine(database_uri(Path(scratch)))
            _initialize_tables(engine)
            engine.dispose()
            Path(scratch, "mlflow.db").replace(folder / "mlflow.db")
