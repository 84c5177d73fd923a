"""Open MLflow: a movable SQLite folder, or a server."""

import logging
import os
import sqlite3
import tempfile
import textwrap
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run, RunInfo
from mlflow.exceptions import MlflowException
from sqlalchemy.exc import SQLAlchemyError

from ctt.core.credentials import masked, without_secrets
from ctt.experiments.tracking.database import (
    DATABASE,
    database_file,
    database_uri,
    make_current,
    rename_experiment,
)
from ctt_validator import InputError
from ctt_validator.files import read_source, write_atomically

__all__ = ["Run", "RunInfo", "Store", "existing_store", "explained_failures"]

FORMAT_VERSION = 1  # of the names, tags and files in docs/tracking.md

logging.getLogger("mlflow").setLevel(logging.CRITICAL)  # it raises whatever it logs
_PROXIED = "mlflow-artifacts:/"  # relative to whichever folder the UI serves, hence movable
_PAGE = 200  # runs
_log = logging.getLogger(__name__)


@contextmanager
def explained_failures(place: str) -> Iterator[None]:
    """Turn an unreachable server or a damaged database into one line that names it.

    Any other error that quotes a password from `place` gets the same treatment.
    """
    try:
        yield
    except Exception as error:
        is_tracking = isinstance(error, MlflowException | SQLAlchemyError | sqlite3.Error)
        if not (is_tracking or without_secrets(str(error), place) != str(error)):
            raise
        database_error = getattr(error.__cause__, "orig", None) or getattr(error, "orig", None)
        cause = textwrap.shorten(without_secrets(str(database_error or error), place), 300)
        raise InputError(f"MLflow tracking failed: {cause}", masked(place)) from None


class Store:
    def __init__(self, folder: Path, uri: str | None = None) -> None:
        self._folder = folder
        self._database = database_file(folder, uri)
        self._is_local = self._database == database_file(folder, None)
        if not uri:
            _note_unused_variable()
        if self._database:
            make_current(self._database)
        try:
            self.client = MlflowClient(uri or database_uri(folder / DATABASE))
        except (ImportError, ValueError) as error:  # no driver for it, or a malformed address
            raise MlflowException(str(error)) from error

    def experiment_id(self, name: str) -> str:
        with FileLock(self._folder / ".lock"):
            experiment = self.client.get_experiment_by_name(name)
            while experiment and experiment.lifecycle_stage == "deleted":
                name = self._give_way(experiment)
                experiment = self.client.get_experiment_by_name(name)
            if experiment is None:
                location = f"{_PROXIED}ctt" if self._is_local else None
                return str(self.client.create_experiment(name, location))
        return str(experiment.experiment_id)

    def _give_way(self, deleted: Any) -> str:
        """A name to use instead of a deleted experiment's, which MLflow keeps blocked.

        It renames no deleted experiment either, and restoring one revives all its runs.
        """
        if self._database:
            aside = f"{deleted.name} (deleted {deleted.experiment_id})"
            rename_experiment(self._database, deleted.experiment_id, aside)
            _log.info("Experiment %s was deleted; a new one takes its name", deleted.name)
            return str(deleted.name)
        _log.info("Experiment %s was deleted, so runs go to %s+", deleted.name, deleted.name)
        return f"{deleted.name}+"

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
        timelines: Mapping[str, Iterable[tuple[float, float]]] | None = None,
    ) -> None:
        """Doing it again with the same `when` adds nothing. None is not logged.

        A curve's points are a step and a value; a timeline's, seconds into the run and a value.
        """
        stamp, started = _milliseconds(when), run.info.start_time
        points = [(name, value, stamp, 0) for name, value in metrics.items() if value is not None]
        for name, curve in (curves or {}).items():
            points += [(name, value, stamp, step) for step, value in curve]
        for name, timeline in (timelines or {}).items():
            steps = {round(1000 * seconds): value for seconds, value in timeline}
            points += [(name, value, started + step, step) for step, value in steps.items()]
        logged = [Metric(name, float(value), *rest) for name, value, *rest in points]
        new = [
            Param(name, str(value))
            for name, value in params.items()
            if value is not None and name not in run.data.params
        ]
        self.client.log_batch(run.info.run_id, metrics=logged, params=new)

    def curve(self, run_id: str, name: str) -> list[tuple[int, float]]:
        history = self.client.get_metric_history(run_id, name)
        return sorted((point.step, point.value) for point in history)

    def timeline(self, run_id: str, name: str) -> list[tuple[float, float]]:
        return [(step / 1000, value) for step, value in self.curve(run_id, name)]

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
        token, seen = None, set()  # a token is an offset, so a new run makes a page repeat one
        while experiments:
            page = self.client.search_runs(experiments, query, max_results=_PAGE, page_token=token)
            yield from (run for run in page if run.info.run_id not in seen)
            seen |= {run.info.run_id for run in page}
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
    folder = folder.expanduser()
    if (database := database_file(folder, uri)) and not database.is_file():
        _note_unused_variable()
        raise InputError(
            "no runs here; use `ctt run` first, or name the folder with --dir", uri or str(folder)
        )
    with explained_failures(uri or str(folder)):
        yield Store(folder, uri)


def _note_unused_variable() -> None:
    if address := os.environ.get("MLFLOW_TRACKING_URI"):
        _note_once(address)


@cache
def _note_once(_address: str) -> None:
    _log.info(
        "MLFLOW_TRACKING_URI is not used; to use it, add tracking.uri=$MLFLOW_TRACKING_URI "
        "(to compare and replay: --uri)"
    )


def _milliseconds(seconds: float | None) -> int:
    return int(1000 * (seconds or time.time()))
