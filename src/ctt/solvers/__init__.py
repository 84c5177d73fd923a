"""The three solvers behind one signature. Each module has `solve(request) -> Outcome`."""

import importlib
from functools import cache

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import parameters_for
from ctt.core.task import Moves, Task
from ctt.search.jit import announcing_compilation
from ctt.search.problem import build_problem
from ctt.solvers.interface import Request, Solver
from ctt_validator import Course, Curriculum, Instance, Room
from ctt_validator.formulations import FORMULATIONS


@cache
def load_solver(name: str, general: bool = False) -> Solver:
    """The named solver, with its kernels compiled or read from the cache.

    The `general` kernels are those for departments, and for counting moves.
    """
    solve: Solver = importlib.import_module(f"{__name__}.{name}").solve
    if name == "hybrid":
        load_solver("staged", general)
        return solve
    task = tiny_task(general)
    problem, parameters, rng = build_problem(task), parameters_for(name), np.random.default_rng(0)
    with announcing_compilation("general" if general else name):
        # No timetable meets a bound of -1, so the solver goes through all of its kernels.
        solve(Request(task, problem, parameters, -1, Clock(2000, None), rng))
    return solve


def tiny_task(general: bool) -> Task:
    """One to compile kernels with."""
    courses = (Course("a", "a", 1, 1, 1), Course("b", "b", 1, 1, 1))
    instance = Instance("", 2, 2, courses, (Room("r", 1),), (Curriculum("q", (0, 1)),))
    return Task(instance, FORMULATIONS["UD2"], moves=Moves() if general else None)
