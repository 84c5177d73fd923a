"""From an instance, settings and a seed to a validated result."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import parameters_for
from ctt.core.result import Result
from ctt.core.settings import Settings
from ctt.core.task import Task
from ctt.exact.counting import counting_bound
from ctt.exact.shortages import shortages
from ctt.search.assignment import timetable_of
from ctt.search.problem import build_problem
from ctt.solvers import load_solver
from ctt.solvers.interface import Outcome, Request
from ctt.solvers.pacing import clock_for
from ctt_validator import InputError, Instance, Timetable, validate
from ctt_validator.schedule import Schedule


class SolverError(RuntimeError):
    """The validator contradicts the search. That is a fault in ctt, never a result."""


def check_solver(solver: str, instance: Instance) -> None:
    if solver == "paper" and instance.is_department:
        raise InputError(
            f"the paper's solver cannot solve {instance.name}, a department; use hybrid"
        )


def run_solver(
    task: Task, settings: Settings, on_start: Callable[[Clock], None] | None = None
) -> Result:
    """`on_start` gets the search's clock, by which it can watch the search and stop it."""
    instance = task.instance
    check_solver(settings.solver, instance)
    reasons = tuple(shortages(instance, task.formulation))
    nothing = Timetable(())
    blank = Result(
        timetable=nothing,
        report=validate(instance, nothing, settings.formulation),
        lower_bound=None if reasons else counting_bound(instance, task.formulation),
        reasons=reasons,
        solver=settings.solver,
        parameters=settings.parameters,
        configuration=settings.configuration,
        seed=settings.seed,
        iteration_budget=settings.budget.iterations,
        pinned=len(task.pins),
    )
    if blank.lower_bound is None:
        return blank
    if task.is_all_pinned:
        report = validate(instance, task.pinned_timetable, settings.formulation)
        return _with_timetable(task, replace(blank, lower_bound=report.cost), task.pinned_timetable)
    load_solver(
        settings.solver, task.is_general
    )  # Ctrl-C while this compiles has no timetable to wait for
    return _search(task, settings, blank, on_start)


def _search(
    task: Task, settings: Settings, blank: Result, on_start: Callable[[Clock], None] | None
) -> Result:
    problem, bound = build_problem(task), blank.lower_bound or 0

    parameters = parameters_for(settings.solver, settings.parameters)
    rng = np.random.default_rng(settings.seed)
    stop = threading.Event()
    clock = clock_for(settings.budget, stop)
    if on_start:
        on_start(clock)
    outcome = load_solver(settings.solver, task.is_general)(
        Request(task, problem, parameters, bound, clock, rng)
    )
    clock.found(*outcome.solution.score)
    result = replace(
        blank,
        seconds=clock.seconds,
        iterations=clock.iterations,
        iteration_budget=None if clock.timed or stop.is_set() else settings.budget.iterations,
        pace=tuple(clock.pace),
        interrupted=stop.is_set(),
        curve=tuple(clock.curve),
        improvements=tuple(clock.improvements),
    )
    return _checked(task, outcome, result)


def _checked(task: Task, outcome: Outcome, result: Result) -> Result:
    result = _with_timetable(task, result, timetable_of(task.instance, outcome.solution.assignment))
    report = result.report
    if (report.violations, report.cost) != outcome.solution.score:
        raise SolverError(
            f"the search counted {outcome.solution.score}, but the validator finds "
            f"{report.violations} violations and cost {report.cost}"
        )
    if report.feasible and report.cost < outcome.lower_bound:
        raise SolverError(f"the lower bound {outcome.lower_bound} exceeds the cost {report.cost}")
    return replace(
        result,
        lower_bound=None if outcome.reason else outcome.lower_bound,
        reasons=(outcome.reason,) if outcome.reason else (),
    )


def _with_timetable(task: Task, result: Result, timetable: Timetable) -> Result:
    report = validate(task.instance, timetable, task.formulation.name)
    result = replace(result, timetable=timetable, report=report)
    if task.start is None:
        return result
    return replace(
        result, moved=len(set(Schedule(task.instance, timetable).lectures) - set(task.start))
    )
