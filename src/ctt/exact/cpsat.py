"""Run CP-SAT on one core, within a part of a clock's budget."""

import math
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar

from ctt.core.clock import Clock
from ctt_validator import Instance

# Under an iteration budget CP-SAT gets deterministic time, so that runs can be repeated. These
# are the annealing iterations that take about as long as a unit of it, and as modelling does.
_ITERATIONS_PER_UNIT = 7e6
_ITERATIONS_PER_VARIABLE = 400
_SEED_STEP = 1000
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
    return clock.expected_until(until) / _ITERATIONS_PER_VARIABLE


def _is_within_reach(variables: int, clock: Clock, until: float) -> bool:
    return variables <= _MOST_VARIABLES and variables < reach(clock, until)


def any_of(model: CpModel, literals: list[IntVar]) -> IntVar:
    """For literals of which at most one holds."""
    if len(literals) == 1:
        return literals[0]
    some = model.new_bool_var("")
    model.add_exactly_one(~some, *literals)
    return some


def run(
    model: CpModel, clock: Clock, until: float, enough: float = math.inf, **settings: Any
) -> Outcome:
    """Solve until progress `until`, or until the bound reaches `enough`.

    Its run times vary wildly with the seed, so under a time budget each thread tries another.
    """
    solvers = [CpSolver() for _ in range(clock.lanes or 1)]
    clock.charge(_ITERATIONS_PER_VARIABLE * len(model.proto.variables))
    settings |= {
        "num_workers": 1,
        "catch_sigint_signal": False,
        "max_time_in_seconds": max(0.0, clock.seconds_until(until)),
        "max_deterministic_time": max(0.0, clock.iterations_until(until) / _ITERATIONS_PER_UNIT),
    }
    for lane, solver in enumerate(solvers):
        for name, value in settings.items():
            setattr(solver.parameters, name, value)
        solver.parameters.random_seed += _SEED_STEP * lane
        solver.parameters.cover_optimization ^= lane % 2 == 1
        solver.best_bound_callback = partial(_stop_at, solver, enough)
    solver, status = max(zip(solvers, _race(solvers, model, clock), strict=True), key=_merit)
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


def _stop_at(solver: CpSolver, enough: float, bound: float) -> None:
    if bound >= enough:
        solver.stop_search()


def _race(solvers: list[CpSolver], model: CpModel, clock: Clock) -> list[Any]:
    """Until the first ends. Python hears Ctrl-C only while it runs, so it waits here."""
    with ThreadPoolExecutor(len(solvers)) as threads:
        searches = [threads.submit(solver.solve, model) for solver in solvers]
        try:
            while not (clock.stop.is_set() or wait(searches, 0.05, FIRST_COMPLETED).done):
                pass
        finally:
            while not all(search.done() for search in searches):
                for solver in solvers:
                    solver.stop_search()
                wait(searches, 0.05)
    return [search.result() for search in searches]


def _merit(ended: tuple[CpSolver, Any]) -> tuple[bool, bool, float]:
    solver, status = ended
    is_decided = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return is_decided, status == cp_model.FEASIBLE, solver.best_objective_bound
