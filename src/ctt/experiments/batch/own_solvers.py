"""What a user's solver needs before a batch starts: its program, or its finished timetables."""

import logging
import shutil
from dataclasses import replace
from pathlib import Path

from ctt.catalog.locate import InstanceFile
from ctt.core.settings import Settings
from ctt.department.files import read_any_timetable
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.jobs import Job
from ctt_validator import InputError, Instance
from ctt_validator.files import read_source
from ctt_validator.formats.timetable import format_timetable

_SUFFIXES = ("", ".sol", ".out", ".csv", ".txt", ".xlsx", ".xml")
_log = logging.getLogger(__name__)


def check_solver(config: Config) -> None:
    settings, solver = config.settings(), config.solver
    program = settings.program
    if program and (cause := _misfit(program.placeholders, settings)):
        raise InputError(f"solver {solver.name}: {cause}")
    if program and program.command and not config.executor.address:
        first = replace(program, command=program.command[:1]).arguments({"python": ""})[0]
        if first and not shutil.which(first):
            found = Path(first).exists()
            cause = "may not be run" if found else f"is not in {', '.join(solver.folders)} or PATH"
            raise InputError(f"solver {solver.name}: its program {first} {cause}")
    if solver.timetables and config.repeats > 1:
        raise InputError("a folder holds one timetable an instance, so repeats must be 1")


def _misfit(used: set[str], settings: Settings) -> str | None:
    if "ctt" in used and "ectt" not in used and settings.formulation in ("UD3", "UD4", "UD5"):
        return f"{{ctt}} lacks the data that {settings.formulation} needs; use {{ectt}}"
    given, other = (
        ("seconds", "iterations") if settings.budget.seconds else ("iterations", "seconds")
    )
    if other in used and given not in used:
        return f"its command takes {{{other}}}, but the budget is in {given}; add budget.{other}=N"
    return None


def scoring_jobs(config: Config, files: list[InstanceFile]) -> list[Job]:
    """Each job carries its timetable's text, so that workers need no shared folder."""
    folder = config.solver.find(config.solver.timetables or "")
    if not (folder and folder.is_dir() and (program := config.solver.program())):
        raise InputError("solver.timetables must name a folder", config.solver.timetables)
    present = sorted(path for path in folder.iterdir() if path.is_file())
    paths = [_timetable_of(file, present) for file in files]
    if not any(paths):
        example = f"{files[0].path.stem}.sol"
        raise InputError(f"no file is named after an instance, such as {example}", str(folder))
    if others := [path.name for path in present if path not in paths and path.name[0] != "."]:
        _log.warning("%s: not scored, as no instance has the name: %s", folder, ", ".join(others))
    return [
        Job(
            file,
            replace(
                config.settings(file.instance),
                tuning="none",
                program=replace(program, timetable=_text(path, file.instance) if path else ""),
            ),
        )
        for file, path in zip(files, paths, strict=True)
    ]


def _timetable_of(file: InstanceFile, present: list[Path]) -> Path | None:
    stems = file.path.stem, file.path.name
    names = {(stem + suffix).casefold() for stem in stems for suffix in _SUFFIXES}
    found = [p for p in present if p.name.casefold() in names and p.name != file.path.name]
    if len(found) > 1:
        raise InputError(f"{found[1].name} is for {file.name} too; keep one", str(found[0]))
    return found[0] if found else None


def _text(path: Path, instance: Instance) -> str:
    try:
        if instance.is_department or path.suffix.lower() == ".xlsx":
            return format_timetable(read_any_timetable(path, instance))
        return read_source(path).text
    except InputError as error:
        _log.warning("%s", error)
        return ""
