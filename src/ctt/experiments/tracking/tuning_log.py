"""What is logged of tuning: one run, with its trials as a table."""

from collections.abc import Iterable
from dataclasses import astuple

from ctt.experiments.config.schema import Config
from ctt.experiments.execution.jobs import Job
from ctt.experiments.execution.rows import COLUMNS, Row
from ctt.experiments.tracking.provenance import (
    config_json,
    run_stamp,
    settings_params,
    solver_params,
)
from ctt.experiments.tracking.store import Store
from ctt.tuning.bench import Case
from ctt.tuning.configuration import INPUTS
from ctt.tuning.result import Tuning, format_tuning
from ctt.tuning.words import describe
from ctt_validator.spreadsheet import spreadsheet

_METRICS = ("instances", "sensitive_instances", "accuracy", "majority_accuracy", "choice_p")


def _number(job: Job) -> int | None:
    """Of its configuration. Those of screening and exploring have none."""
    name = job.settings.configuration or ""
    return int(name) if name.isdigit() else None


class TuningLog:
    def __init__(self, config: Config, command: str) -> None:
        self._store = Store(config.tracking.folder, config.tracking.uri)
        self._run = self._store.resume_run(
            self._store.experiment_id(config.tracking.experiment),
            f"tune {config.tuning.name} {config.solver.name}",
            {"ctt.kind": "tuning", "ctt.command": command},
        )
        groups = {name: getattr(config, name).name for name in ("tuning", "training", "space")}
        params = {**settings_params(config.settings()), **solver_params(config), **groups}
        self._store.log_values(self._run, params, {})
        self._store.log_texts(self._run.info, {"config.json": config_json(config)})

    @property
    def name(self) -> str:
        return run_stamp(self._run)

    def add(self, tuning: Tuning, trials: Iterable[tuple[Job, Row]], cases: list[Case]) -> None:
        report = tuning.report
        metrics = {name: report.get(name) for name in _METRICS}
        metrics |= {f"importance.{k}": v for k, v in report.get("importances", {}).items()}
        for way, figures in report.get("assessment", {}).items():
            metrics |= {f"{way}.{name}": value for name, value in figures.items()}
        curves = {"configurations_left": enumerate(report["remaining"], 1)}
        self._store.log_values(self._run, {"winner": tuning.winner}, metrics, curves)
        names = list(dict.fromkeys(key for own in tuning.configurations.values() for key in own))
        trial_rows = [
            (_number(job), *astuple(row), *map(job.settings.parameters.get, names))
            for job, row in trials
        ]
        feature_rows = [(case.file.name, *case.inputs.values()) for case in cases]
        texts = {
            "tuning.json": format_tuning(tuning),
            "report.txt": describe(tuning) + "\n",
            "trials.csv": spreadsheet([("configuration", *COLUMNS, *names), *trial_rows]),
            "features.csv": spreadsheet([("instance", *INPUTS), *feature_rows]),
        }
        self._store.log_texts(self._run.info, texts)

    def finish(self, status: str) -> None:
        self._store.end_run(self._run, status)
