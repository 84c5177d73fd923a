"""Batches from Python. `import ctt` loads this module only when one of its names is used."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas

from ctt.core.paths import TRACKING_FOLDER
from ctt.experiments.batch.plan import load_subjects
from ctt.experiments.batch.runner import run_batches
from ctt.experiments.config.compose import load_configs
from ctt.experiments.config.overrides import LIST_KEYS, command_line, is_text
from ctt.experiments.tracking.history import all_batches, logged_timetable, read_batch
from ctt.experiments.tracking.records import LoggedBatch, records
from ctt.experiments.tracking.store import existing_store
from ctt_validator import InputError, Timetable
from ctt_validator.files import StrPath

_SHORT = {"iterations": "budget.iterations", "seconds": "budget.seconds"}


def run(
    *overrides: str,
    config_dir: StrPath | None = None,
    config_name: str | None = None,
    **settings: Any,
) -> pandas.DataFrame:
    """Run what `ctt run --multirun` would, and return a row for each job.

    Overrides are words such as "solver=paper,staged", or keywords: a list sweeps (but lists the
    `instances`), a dict holds a group's keys, and `seconds` and `iterations` are the budget's.
    `extend=True` and `dry_run=True` are the command's flags.

        ctt.run(instances=["demo1"], solver=["paper", "staged"], seconds=2, tracking={"dir": "a"})
    """
    extend, is_dry = (bool(settings.pop(flag, False)) for flag in ("extend", "dry_run"))
    words = [*overrides, *_words({_SHORT.get(k, k): value for k, value in settings.items()})]
    if not all(isinstance(word, str) for word in words):
        raise InputError('give each override as a string of its own, such as "solver=paper"')
    folder = Path(config_dir) if config_dir else None
    configs = load_configs(words, True, folder, config_name)
    subjects = load_subjects(configs)
    if is_dry:
        from ctt.experiments.dry_run import describe_batches

        print(describe_batches(subjects, extend))
        return _frame([])
    return _frame(run_batches(subjects, command_line("run", words, folder, config_name), extend))


def load_results(dir: StrPath = TRACKING_FOLDER, *, uri: str | None = None) -> pandas.DataFrame:
    """A row for each finished job in a tracking folder or on a server, oldest batch first."""
    with existing_store(Path(dir), uri) as store:
        return _frame([read_batch(store, batch) for batch in all_batches(store)])


def load_timetable(
    run_id: str, dir: StrPath = TRACKING_FOLDER, *, uri: str | None = None
) -> Timetable:
    """The timetable of the job with this `run_id`."""
    with existing_store(Path(dir), uri) as store:
        return logged_timetable(store, run_id)


def _frame(batches: list[LoggedBatch]) -> pandas.DataFrame:
    return pandas.DataFrame([record for batch in batches for record in records(batch)])


def _words(settings: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in settings.items():
        key = prefix + name
        if isinstance(value, Mapping):
            yield from _words(value, f"{key}.")
        elif isinstance(value, list | tuple | range):
            listed = ",".join(_word(key, each) for each in value)
            is_one_value = key in LIST_KEYS or ".ranges." in key
            yield f"{key}=[{listed}]" if is_one_value else f"{key}={listed}"
        else:
            yield f"{key}={_word(key, value)}"


def _word(key: str, value: object) -> str:
    if value is None:
        return "null"
    text = os.fspath(value) if isinstance(value, os.PathLike) else str(value)
    return "'" + text.replace("'", "\\'") + "'" if is_text(key) and key not in LIST_KEYS else text
