"""Give a user's solver a folder and its instance, run it, and read what it leaves."""

import json
import os
import pickle
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ctt.core.budget import Budget
from ctt.core.program import Program
from ctt.core.settings import Settings
from ctt_validator import InputError, Instance, Lecture, Timetable
from ctt_validator.files import Source, read_source
from ctt_validator.formats.ectt_writer import format_ectt
from ctt_validator.formats.timetable import parse_timetable
from ctt_validator.limits import FILE_BYTES

_OUTPUT = "timetable.sol"


class Exit(NamedTuple):
    """The supervisor's report."""

    status: int | None = 0  # None if it had to be ended
    seconds: float = 0.0
    cpu_seconds: float | None = None
    tail: str = ""
    flooded: bool = False


class Visit(NamedTuple):
    timetable: Timetable | None
    faults: dict[str, str]  # what went wrong, worst first: a word for it, and a sentence
    exit: Exit


def run_program(instance: Instance, settings: Settings, program: Program) -> Visit:
    if not program.runs:
        return _read(program.timetable, instance, Exit(), {})
    instance = replace(instance, name="instance")  # so that no solver can go by the name
    with tempfile.TemporaryDirectory(prefix="ctt-", ignore_cleanup_errors=True) as name:
        folder, limit = Path(name), (settings.budget.seconds or program.timeout) + program.grace
        prepare = _command if program.command else _call
        ended = _supervised(prepare(instance, settings, program, folder), folder, limit)
        output, faults = folder / _OUTPUT, _faults(ended, limit)
        if program.function and output.is_file() and ended.status == 0:
            lectures = (Lecture(*row) for row in json.loads(output.read_bytes()))
            return Visit(Timetable(tuple(lectures)), faults, ended)
        return _read(output if output.is_file() else None, instance, ended, faults)


def _command(instance: Instance, settings: Settings, program: Program, folder: Path) -> list[str]:
    seconds = settings.budget.seconds or 0
    values: dict[str, object] = {
        **settings.parameters,
        "output": folder / _OUTPUT,
        "seconds": int(seconds) if seconds == int(seconds) else seconds,
        "iterations": settings.budget.iterations or 0,
        "seed": settings.seed,
        "formulation": settings.formulation,
        "python": sys.executable,
    }
    daily_lectures = {"ectt": instance.daily_lectures or (0, instance.timeslots), "ctt": None}
    for kind in daily_lectures.keys() & program.placeholders:
        values[kind] = path = folder / f"instance.{kind}"
        text = format_ectt(replace(instance, daily_lectures=daily_lectures[kind]))
        path.write_text(text, encoding="utf-8")
    return program.arguments(values)


def _call(instance: Instance, settings: Settings, program: Program, folder: Path) -> list[str]:
    arguments = {
        "instance": instance,
        "formulation": settings.formulation,
        "budget": Budget(settings.budget.iterations, settings.budget.seconds),
        "seed": settings.seed,
        "parameters": settings.parameters,
    }
    (request := folder / "request.pickle").write_bytes(pickle.dumps(arguments))
    paths = program.module_folder, str(request), str(folder / _OUTPUT)
    return [*_script("caller.py"), program.function, *paths]


def _script(name: str) -> list[str]:
    return [sys.executable, "-P", "-u", str(Path(__file__).with_name(name))]


def _supervised(command: list[str], folder: Path, limit: float) -> Exit:
    """The solver gets none of MLflow's variables, as it might print a password."""
    with subprocess.Popen(
        [*_script("supervisor.py"), str(limit), str(FILE_BYTES), str(folder / _OUTPUT), *command],
        cwd=folder,
        env={name: value for name, value in os.environ.items() if not name.startswith("MLFLOW_")},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    ) as supervisor:
        assert supervisor.stdout
        report = supervisor.stdout.read()
    return Exit(**json.loads(report)) if report else Exit(supervisor.returncode)


def _faults(ended: Exit, limit: float) -> dict[str, str]:
    faults = {}
    if ended.flooded:
        faults["flooded"] = f"it flooded its output with over {FILE_BYTES >> 20} MB"
    if ended.status is None and ended.seconds >= limit:
        faults["overran"] = f"it overran its limit and grace of {limit:g} s, and was ended"
    if ended.status:
        how = f"signal {-ended.status}" if ended.status < 0 else f"exit status {ended.status}"
        faults["crashed"] = f"it crashed with {how}"
    return faults


def _read(
    written: Path | str | None, instance: Instance, ended: Exit, faults: dict[str, str]
) -> Visit:
    try:
        source = read_source(written) if isinstance(written, Path) else Source("", written or "")
        if not source.text.strip():
            return Visit(None, {**faults, "no timetable": "it wrote no timetable"}, ended)
        text = _whole_rows(source.text, instance, was_cut_off=ended.status != 0)
        return Visit(parse_timetable(Source(_OUTPUT, text), instance), faults, ended)
    except InputError as error:
        cause = f"line {error.line}: {error.cause}" if error.line else error.cause
        return Visit(None, {**faults, "unreadable": f"its timetable is unreadable: {cause}"}, ended)


def _whole_rows(text: str, instance: Instance, was_cut_off: bool) -> str:
    """A course alone is how some solvers write a lecture that they could not place."""
    *lines, last = text.split("\n")
    if not was_cut_off or len(last.replace(",", " ").split()) >= len(Lecture._fields):
        lines.append(last)
    return "\n".join("" if line.strip() in instance.course_index else line for line in lines)
