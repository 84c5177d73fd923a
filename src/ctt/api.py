"""The library's functions. Each imports its machinery when called, so `import ctt` is quick."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import ctt_validator
from ctt.catalog.locate import catalogued_path
from ctt.core.budget import Budget
from ctt.core.parameters import DEFAULT_SOLVER, DEFAULT_TUNING
from ctt.core.result import Bound, Result
from ctt.core.settings import check_threads, make_settings
from ctt.core.task import make_moves, make_task
from ctt.department.files import read_any_instance, read_any_timetable
from ctt.department.sheets.identity import carried_over
from ctt.department.writing import DOCUMENTS, check_format, write_any_timetable
from ctt.report.presentation import Presentation
from ctt.tuning.stored import load_tuning
from ctt_validator import InputError, Instance, Timetable
from ctt_validator.files import StrPath
from ctt_validator.formulations import formulation_for

BOUND_SECONDS = 30.0
DEPARTMENT_SECONDS = 60.0


def read_instance(path: StrPath, *, as_is: bool = False) -> Instance:
    """Read an .ectt, .ctt, XML or .fet file; a department's workbook, CSV file or folder of CSV
    files; or a catalogued instance such as "comp07".

    A public instance is downloaded on first use. Raises InputError if there is no instance, or
    if the sheets leave a question open; its text then has the lines that would answer it. `as_is`
    takes the likeliest answers instead, and reads a .fet file without what ctt cannot honour.
    """
    return read_any_instance(catalogued_path(os.fspath(path)) or Path(path), as_is)[0]


def read_timetable(path: StrPath, instance: Instance) -> Timetable:
    """Read .sol, CSV, a workbook, or FET's .fet or .xml. Raises InputError if it is none."""
    return read_any_timetable(path, instance)


def write_timetable(
    path: StrPath,
    timetable: Timetable,
    instance: Instance | None = None,
    *,
    since: Timetable | None = None,
    handout: bool = False,
    title: str | None = None,
    date: str | None = None,
    paper: str = "A4",
) -> None:
    """Write a timetable atomically, as the name asks: .csv, .xlsx, .html, .pdf, otherwise .sol.

    A workbook or a page needs the `instance`, unless the timetable was made or read for a
    department. They mark what has changed `since` an older timetable. A `handout` has no score.
    `title` and `date` stand above each week, and `paper` is "A4" or "Letter".
    A department's CSV lists its meetings with their days and times.
    A file there that ctt did not write, or that someone has edited, is kept as NAME-kept.
    """
    if instance := instance or timetable.department:
        check_format(Path(path), instance)
        presentation = Presentation(handout, title, date, paper)
        write_any_timetable(Path(path), instance, timetable, old=since, presentation=presentation)
    elif Path(path).suffix.lower() in DOCUMENTS:
        raise InputError("a workbook or a page needs the timetable's instance", os.fspath(path))
    else:
        ctt_validator.write_timetable(path, timetable)


def budget_for(instance: Instance, iterations: int | None, seconds: float | None) -> Budget:
    if instance.is_department and iterations is None and seconds is None:
        return Budget(seconds=DEPARTMENT_SECONDS)
    return Budget(iterations, seconds)


def solve(
    instance: Instance,
    *,
    formulation: str | None = None,
    solver: str = DEFAULT_SOLVER,
    tuning: StrPath = DEFAULT_TUNING,
    parameters: Mapping[str, float] | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    start: Timetable | None = None,
    pins: Timetable | None = None,
    fewest_moves: bool = False,
    move_cost: int | None = None,
    max_moves: int | None = None,
    partial: bool = False,
    threads: int = 1,
    fewest_gaps: bool = False,
) -> Result:
    """Find a timetable, and have the validator score it.

    The `formulation` is by default a department's own rules, and otherwise UD2. The budget is
    `seconds` or `iterations`: by default a minute for a department, and otherwise the paper's 3e8
    iterations. The search ends sooner if it proves its timetable optimal.

    The same seed and iterations give the same timetable, on any number of `threads`. `tuning` is
    `fbt`, `frace`, `adhoc` (the race on Erlangen) or a file from `ctt tune`; `parameters` replaces
    some of the values that it chooses.

    A feasible `start` is improved, never made worse; any other is repaired, moving little.
    The lectures in `pins` stay where they are.

    With `fewest_moves`, as few lectures as possible leave their period or room in the start.
    Or each that does adds `move_cost` to what is minimised. At most `max_moves` do.
    With `partial`, an instance that has no timetable gets one that leaves out the fewest lectures.
    For a department, all of these count meetings.

    With `fewest_gaps`, a FET file's timetable then has its gaps closed, at no higher cost.
    """
    from ctt.solvers.gaps import run_for_fewest_gaps
    from ctt.solvers.solving import run_solver

    formulation = formulation_for(instance, formulation).name
    settings = make_settings(formulation, solver, budget_for(instance, iterations, seconds), seed)
    settings = load_tuning(tuning, solver, formulation).apply(settings, instance, parameters)
    moves = make_moves(fewest_moves, move_cost, max_moves)
    start, pins = (each and carried_over(each, instance) for each in (start, pins))
    task = make_task(instance, formulation, start, pins, moves, partial)
    search = run_for_fewest_gaps if fewest_gaps else run_solver
    return search(task, settings, threads=check_threads(threads))


def bound(
    instance: Instance,
    *,
    formulation: str | None = None,
    seconds: float = BOUND_SECONDS,
    pins: Timetable | None = None,
    threads: int = 1,
) -> Bound:
    """Prove a cost that no feasible timetable beats, or that there is no such timetable."""
    from ctt.solvers.bounding import find_bound

    task = make_task(instance, formulation, pins=pins and carried_over(pins, instance))
    found = find_bound(task, Budget(seconds=seconds), check_threads(threads))
    return replace(found, pinned=len(task.pins))
