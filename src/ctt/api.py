"""The library's functions. Each imports its machinery when called, so `import ctt` is quick."""

import os
from collections.abc import Mapping
from dataclasses import replace

import ctt_validator
from ctt.catalog.locate import catalogued_path
from ctt.core.budget import Budget
from ctt.core.parameters import DEFAULT_SOLVER, DEFAULT_TUNING
from ctt.core.result import Bound, Result
from ctt.core.settings import make_settings
from ctt.core.task import make_task
from ctt.tuning.stored import load_tuning
from ctt_validator import Instance, Timetable
from ctt_validator.files import StrPath

BOUND_SECONDS = 30.0


def read_instance(path: StrPath) -> Instance:
    """Read an .ectt, .ctt or XML file, or a catalogued instance such as "comp07".

    A public instance is downloaded on first use. Raises InputError if there is no instance.
    """
    return ctt_validator.read_instance(catalogued_path(os.fspath(path)) or path)


def solve(
    instance: Instance,
    *,
    formulation: str = "UD2",
    solver: str = DEFAULT_SOLVER,
    tuning: StrPath = DEFAULT_TUNING,
    parameters: Mapping[str, float] | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    start: Timetable | None = None,
    pins: Timetable | None = None,
) -> Result:
    """Find a timetable on one core, and have the validator score it.

    The budget is `seconds` or `iterations`, by default the paper's 3e8 iterations; the search
    ends sooner if it proves its timetable optimal. The same seed and iterations give the same
    timetable. `tuning` is `fbt`, `frace`, `adhoc` (the race on Erlangen) or a file from
    `ctt tune`; `parameters` replaces some of the values that it chooses.

    A feasible `start` is improved, never made worse; any other is repaired, moving little.
    The lectures in `pins` stay where they are.
    """
    from ctt.solvers.solving import run_solver

    settings = make_settings(formulation, solver, Budget(iterations, seconds), seed)
    settings = load_tuning(tuning, solver).apply(settings, instance, parameters)
    return run_solver(make_task(instance, formulation, start, pins), settings)


def bound(
    instance: Instance,
    *,
    formulation: str = "UD2",
    seconds: float = BOUND_SECONDS,
    pins: Timetable | None = None,
) -> Bound:
    """Prove a cost that no feasible timetable beats, or that there is no such timetable."""
    from ctt.solvers.bounding import find_bound

    task = make_task(instance, formulation, pins=pins)
    return replace(find_bound(task, Budget(seconds=seconds)), pinned=len(task.pins))
