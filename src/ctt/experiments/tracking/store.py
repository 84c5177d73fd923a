"""Open MLflow: a movable SQLite folder, or a server.

Import mlflow only through this module, which sets it up first.
"""

import logging
import os
import shutil
import tempfile
import textwrap
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("MLFLOW_DISABLE_AGENT_HINT", "true")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")  # by default it tries for minutes
os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "20")

from filelock import FileLock
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunInfo
from mlflow.exceptions import MlflowException
from mlflow.store.db.utils import _initialize_tables
from sqlalchemy import URL, create_engine
from sqlalchemy.exc import SQLAlchemyError

from ctt_validator import InputError
from ctt_validator.files import read_source, write_atomically

__all__ = ["Run", "RunInfo", "Store", "database_uri", "existing_store", "explained_failures"]

FORMAT_VERSION = 1  # of the names, tags and files in docs/tracking.md

logging.getLogger("mlflow").setLevel(logging.CRITICAL)  # it raises whatever it logs
_PROXIED = "mlflow-artifacts:/"  # relative to whichever folder the UI serves, hence movable
_PAGE = 200  # runs


def database_uri(folder: Path) -> str:
    return URL.create("sqlite", database=str(folder.resolve() / "mlflow.db")).render_as_string()


@contextmanager
def explained_failures(place: str) -> Iterator[None]:
    """Turn an unreachable server or a damaged database into one line that names it."""
    try:
        yield
    except (MlflowException, SQLAlchemyError) as error:
        database_error = getattr(error.__cause__, "orig", None) or getattr(error, "orig", None)
        cause = textwrap.shorten(str(database_error or error), 300)
        raise InputError(f"MLflow tracking failed: {cause}", place) from error


class Store:
    def __init__(self, folder: Path, uri: str | None = None) -> None:
        self._folder = folder
        self._is_local = uri is None
        if uri is None and not (folder / "mlflow.db").exists():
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

    def start_run(
        self, experiment: str, name: str, tags: dict[str, str], when: float | None = None
    ) -> Run:
        tags = {**tags, "ctt.format": str(FORMAT_VERSION)}
        return self.client.create_run(experiment, _milliseconds(when), tags, name[-200:])

    def resume_run(self, experiment: str, name: str, tags: dict[str, str]) -> Run:
        """The run that has these tags, started anew if there is none."""
        run = next(self.runs(tags, experiment), None)
        if run is None:
            return self.start_run(experiment, name, tags)
        self.client.update_run(run.info.run_id, "RUNNING")
        return run

    def end_run(self, run: Run, status: str, when: float | None = None) -> None:
        self.client.set_terminated(run.info.run_id, status, _milliseconds(when))

    def log_values(
        self,
        run: Run,
        params: Mapping[str, object],
        metrics: Mapping[str, float | None],
        curves: Mapping[str, Iterable[tuple[int, float]]] | None = None,
        when: float | None = None,
    ) -> None:
        """Doing it again with the same `when` adds nothing. None is not logged."""
        points = [(name, 0, value) for name, value in metrics.items() if value is not None]
        points += [(name, *point) for name, curve in (curves or {}).items() for point in curve]
        stamp = _milliseconds(when)
        self.client.log_batch(
            run.info.run_id,
            metrics=[Metric(name, float(value), stamp, step) for name, step, value in points],
            params=[
                Param(name, str(value))
                for name, value in params.items()
                if value is not None and name not in run.data.params
            ],
        )

    def log_texts(self, run: RunInfo, texts: dict[str, str]) -> None:
        for name, text in texts.items():
            if folder := self._artifact_folder(run):
                write_atomically(folder / name, text)
            else:
                self.client.log_text(run.run_id, text, name)

    def read_text(self, run: RunInfo, name: str) -> str:
        if folder := self._artifact_folder(run):
            return read_source(folder / name).text
        with tempfile.TemporaryDirectory() as scratch:
            return read_source(self.client.download_artifacts(run.run_id, name, scratch)).text

    def runs(self, tags: dict[str, str], experiment: str | None = None) -> Iterator[Run]:
        """Those with these tags, newest first. The values are ours, so they need no quoting."""
        query = " and ".join(f"tags.`{name}` = '{value}'" for name, value in tags.items())
        return self.search(query, experiment)

    def search(self, query: str, experiment: str | None = None) -> Iterator[Run]:
        experiments = [experiment] if experiment else self._all_experiments()
        token = None
        while experiments:
            page = self.client.search_runs(experiments, query, max_results=_PAGE, page_token=token)
            yield from page
            if not (token := page.token):
                break

    def _all_experiments(self) -> list[str]:
        return [each.experiment_id for each in self.client.search_experiments()]

    def _artifact_folder(self, run: RunInfo) -> Path | None:
        if self._is_local and run.artifact_uri.startswith(_PROXIED):
            return Path(self._folder, "artifacts", run.artifact_uri.removeprefix(_PROXIED))
        return None


@contextmanager
def existing_store(folder: Path, uri: str | None = None) -> Iterator[Store]:
    """For commands that read what earlier ones logged."""
    if uri is None and not (folder / "mlflow.db").is_file():
        raise InputError(
            "no runs here; use `ctt run` first, or name the folder with --dir", str(folder)
        )
    with explained_failures(uri or str(folder)):
        yield Store(folder, uri)


def _milliseconds(seconds: float | None) -> int:
    return int(1000 * (seconds or time.time()))


def _create_database(folder: Path) -> None:
    """Under a lock and another name: MLflow survives neither a race nor an interrupt here."""
    with FileLock(folder / ".lock"):
        if (folder / "mlflow.db").exists():
            return
        for abandoned in folder.glob(".new-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".new-") as scratch:
            engine = create_engine(database_uri(Path(scratch)))
            _initialize_tables(engine)
            engine.dispose()
            Path(scratch, "mlflow.db").replace(folder / "mlflow.db")
