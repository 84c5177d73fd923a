"""Give a user's solver a folder and its instance, run it, and read what it leaves."""

import json
import os
import pickle
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ctt.core.budget import Budget
from ctt.core.program import Program
from ctt.core.settings import Settings
from ctt.department.fet.elements import is_fet
from ctt.department.fet.timetables import from_fet, read_fet_timetable
from ctt_validator import InputError, Instance, Lecture, Timetable, validate
from ctt_validator.errors import printable
from ctt_validator.files import Source, read_bytes, read_source
from ctt_validator.formats.ectt_writer import format_ectt
from ctt_validator.formats.timetable import parse_timetable
from ctt_validator.limits import FILE_BYTES

_OUTPUT, _NOTES = "timetable.sol", ".ctt-notes.json"

Reader = Callable[[Path | str], Timetable | None]  # of a file, or of its text


class Exit(NamedTuple):
    """The supervisor's report, and what is learned afterwards."""

    status: int | None = 0  # None if it had to be ended
    seconds: float = 0.0
    cpu_seconds: float | None = None
    tail: str = ""
    flooded: bool = False
    started: float = 0.0  # the time of day
    copies: Sequence[tuple[float, str]] = ()  # of its output: the seconds, and a path
    raised: str = ""  # by a function
    improvements: tuple[tuple[float, float], ...] = ()  # seconds, and the best cost from then on


class ProgramRun(NamedTuple):
    """The timetable that a user's solver left, what went wrong, and how it ended."""

    timetable: Timetable | None
    faults: dict[str, str]  # what went wrong, worst first: a word for it, and a sentence
    exit: Exit


def run_program(instance: Instance, settings: Settings, program: Program) -> ProgramRun:
    if not program.runs:
        return _read_run(partial(_parsed, instance), program.timetable, Exit(), {})
    instance = replace(instance, name="instance")  # so that no solver can go by the name
    with tempfile.TemporaryDirectory(prefix="ctt-", ignore_cleanup_errors=True) as name:
        folder, limit = Path(name), (settings.budget.seconds or program.timeout) + program.grace
        prepare = _command if program.command else _call
        ended = _supervised(prepare(instance, settings, program, folder), folder, limit)
        was_ended = ended.status is None and ended.seconds >= limit
        if program.function:
            ended = _with_notes(ended, folder / _NOTES)
        read = _returned if program.function else partial(_parsed, instance)
        output = folder / _OUTPUT
        written = [*ended.copies, (ended.seconds, str(output))] if output.is_file() else []
        ended = ended._replace(improvements=_improvements(written, read, instance, settings))
        faults = _faults(ended, limit if was_ended else None)
        return _read_run(read, output if output.is_file() else None, ended, faults)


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
    if "fet" in program.placeholders:
        values["fet"] = path = folder / "instance.fet"
        path.write_bytes(from_fet(instance, path.name).file.content)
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
    paths = program.module_folder, str(request), str(folder / _OUTPUT), str(folder / _NOTES)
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


def _with_notes(ended: Exit, path: Path) -> Exit:
    """A function's time starts once ctt is loaded, as that is none of the user's doing."""
    try:
        notes = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return ended
    loading = min(max(0, notes["started"] - ended.started), ended.seconds)
    raised = printable(textwrap.shorten(notes.get("raised", ""), 300))
    return ended._replace(
        seconds=ended.seconds - loading,
        cpu_seconds=ended.cpu_seconds and max(0, ended.cpu_seconds - notes["cpu_seconds"]),
        copies=[(max(0, seconds - loading), copy) for seconds, copy in ended.copies],
        raised=f"{raised} ({notes['where']})" if notes.get("where") else raised,
    )


def _faults(ended: Exit, ended_at: float | None) -> dict[str, str]:
    faults = {}
    if ended.flooded:
        faults["flooded"] = f"it flooded its output with over {FILE_BYTES >> 20} MB"
    if ended_at:
        faults["overran"] = f"it overran its limit and grace of {ended_at:g} s, and was ended"
    if ended.status:
        how = f"signal {-ended.status}" if ended.status < 0 else f"exit status {ended.status}"
        faults["crashed"] = f"it crashed with {ended.raised or how}"
    return faults


def _improvements(
    written: list[tuple[float, str]], read: Reader, instance: Instance, settings: Settings
) -> tuple[tuple[float, float], ...]:
    """Score each copy of the output, and keep the times at which the best cost fell.

    The solver has ended, so this takes none of its time. A half-written copy is infeasible.
    """
    found: list[tuple[float, float]] = []
    for seconds, path in written:
        with suppress(InputError):
            if timetable := read(Path(path)):
                report = validate(instance, timetable, settings.formulation)
                if report.feasible and (not found or report.cost < found[-1][1]):
                    found.append((seconds, report.cost))
    return tuple(found)


def _read_run(
    read: Reader, written: Path | str | None, ended: Exit, faults: dict[str, str]
) -> ProgramRun:
    try:
        timetable = read(written) if written else None
    except InputError as error:
        cause = f"line {error.line}: {error.cause}" if error.line else error.cause
        return ProgramRun(
            None, {**faults, "unreadable": f"its timetable is unreadable: {cause}"}, ended
        )
    if timetable is None:
        return ProgramRun(None, {**faults, "no timetable": "it wrote no timetable"}, ended)
    return ProgramRun(timetable, faults, ended)


def _returned(written: Path | str) -> Timetable:
    try:
        return Timetable(tuple(Lecture(*row) for row in json.loads(read_source(written).text)))
    except (ValueError, TypeError):
        raise InputError(f"a function must return its timetable, not write {_OUTPUT}") from None


def _parsed(instance: Instance, written: Path | str) -> Timetable | None:
    if isinstance(written, Path) and is_fet(data := read_bytes(written)):
        return read_fet_timetable(data, _OUTPUT, instance)
    text = read_source(written).text if isinstance(written, Path) else written
    if not text.strip():
        return None
    return parse_timetable(Source(_OUTPUT, _whole_rows(text, instance)), instance)


def _whole_rows(text: str, instance: Instance) -> str:
    """A course alone is how some solvers write a lecture that they could not place."""
    lines = text.rstrip().split("\n")
    if _is_cut_off(lines[-1], instance):
        lines.pop()
    return "\n".join("" if line.strip() in instance.course_index else line for line in lines)


def _is_cut_off(line: str, instance: Instance) -> bool:
    """Whether it is the beginning of a lecture's line."""
    cells = line.replace(",", " ").replace(";", " ").split()
    return 0 < len(cells) < len(Lecture._fields) and (
        cells[0] in instance.course_index
        or (len(cells) == 1 and any(name.startswith(cells[0]) for name in instance.course_index))
    )
