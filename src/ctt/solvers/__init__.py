"""The benchmark's three solvers behind one signature, and the engine for meetings.

Each solver's module has `solve(request) -> Outcome`.
"""

import importlib
from functools import cache

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import StagedParameters, parameters_for
from ctt.core.task import Task
from ctt.search.jit import announcing_compilation
from ctt.search.problem import build_problem
from ctt.solvers.interface import Request, Solver
from ctt_validator import Course, Curriculum, Instance, Room
from ctt_validator.formulations import FORMULATIONS


@cache
def load_solver(name: str) -> Solver:
    """The named solver, with its kernels compiled or read from the cache."""
    solve: Solver = importlib.import_module(f"{__name__}.{name}").solve
    if name == "hybrid":
        load_solver("staged")
        return solve
    task = _tiny_task()
    problem, parameters, rng = build_problem(task), parameters_for(name), np.random.default_rng(0)
    with announcing_compilation(f"{name} solver"):
        # No timetable meets a bound of -1, so the solver goes through all of its kernels.
        solve(Request(task, problem, parameters, -1, Clock(2000, None), rng))
    return solve


@cache
def load_engine() -> None:
    """Compile the kernels of the engine for meetings, or read them from the cache."""
    from ctt.search.meetings.building import build
    from ctt.search.meetings.engine import Engine
    from ctt.search.meetings.placer import Placer

    task, clock, rng = _tiny_task(), Clock(2000, None), np.random.default_rng(0)
    with announcing_compilation("solver for departments and changes"):
        Placer(Engine(task, build(task), StagedParameters(), clock, rng)).place(until=1.0)


def _tiny_task() -> Task:
    courses = (Course("a", "a", 1, 1, 1), Course("b", "b", 1, 1, 1))
    instance = Instance("", 2, 2, courses, (Room("r", 1),), (Curriculum("q", (0, 1)),))
    return Task(instance, FORMULATIONS["UD2"])
