"""Run CP-SAT on one core, within a part of a clock's budget."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver

from ctt.core.clock import Clock
from ctt_validator import Instance

# Under an iteration budget CP-SAT gets deterministic time, so that runs can be repeated. These
# are the annealing iterations that take about as long as a unit of it, and as modelling does.
_ITERATIONS_PER_UNIT = 7e6
_ITERATIONS_PER_VARIABLE = 400
_MOST_VARIABLES = 50_000


class Outcome(NamedTuple):
    solver: CpSolver
    has_solution: bool
    is_optimal: bool
    is_infeasible: bool
    bound: int


def is_affordable(instance: Instance, clock: Clock, until: float) -> bool:
    """Whether a model of the whole instance fits in memory, and leaves time for a search."""
    variables = (len(instance.courses) + len(instance.curricula)) * instance.periods
    return _is_within_reach(variables, clock, until)


def can_place(instance: Instance, courses: Sequence[int], clock: Clock, until: float) -> bool:
    """The same for a model of these courses' hard rules."""
    return _is_within_reach(starts_in(instance, courses), clock, until)


def starts_in(instance: Instance, courses: Sequence[int]) -> int:
    own = [instance.courses[course] for course in courses]
    return sum(
        len(set(each.meetings)) * (instance.periods - len(each.closed_periods)) for each in own
    )


def reach(clock: Clock, until: float) -> float:
    """How many variables could be modelled by then."""
    return (until - clock.progress) * clock.expected_iterations / _ITERATIONS_PER_VARIABLE


def _is_within_reach(variables: int, clock: Clock, until: float) -> bool:
    return variables <= _MOST_VARIABLES and variables < reach(clock, until)


def run(
    model: CpModel, clock: Clock, until: float, enough: float = math.inf, **settings: Any
) -> Outcome:
    """Solve until progress `until`, or until the bound reaches `enough`."""
    solver = CpSolver()
    clock.charge(_ITERATIONS_PER_VARIABLE * len(model.proto.variables))
    settings |= {
        "num_workers": 1,
        "catch_sigint_signal": False,
        "max_time_in_seconds": max(0.0, clock.seconds_until(until)),
        "max_deterministic_time": max(0.0, clock.iterations_until(until) / _ITERATIONS_PER_UNIT),
    }
    for name, value in settings.items():
        setattr(solver.parameters, name, value)
    solver.best_bound_callback = lambda bound: solver.stop_search() if bound >= enough else None
    status = _solve_stoppably(solver, model, clock)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    clock.charge(solver.deterministic_time * _ITERATIONS_PER_UNIT)
    clock.timed |= clock.seconds_until(until) <= 0
    is_infeasible = status == cp_model.INFEASIBLE
    return Outcome(
        solver=solver,
        has_solution=status in (cp_model.OPTIMAL, cp_model.FEASIBLE),
        is_optimal=status == cp_model.OPTIMAL,
        is_infeasible=is_infeasible,
        bound=0 if is_infeasible else max(0, math.ceil(solver.best_objective_bound - 1e-6)),
    )


def _solve_stoppably(solver: CpSolver, model: CpModel, clock: Clock) -> Any:
    """Python hears Ctrl-C only while it runs, so it waits here and the search has a thread."""
    with ThreadPoolExecutor(1) as thread:
        search = thread.submit(solver.solve, model)
        try:
            while not (clock.stop.is_set() or wait([search], timeout=0.05).done):
                pass
        finally:
            while not search.done():
                solver.stop_search()
                wait([search], timeout=0.05)
    return search.result()
