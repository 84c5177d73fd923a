"""From an instance, settings and a seed to a validated result."""

import threading
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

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
from ctt_validator import Timetable, validate
from ctt_validator.console import on_interrupt
from ctt_validator.schedule import Schedule


class SolverError(RuntimeError):
    """The validator contradicts the search. That is a fault in ctt, never a result."""


def run_solver(task: Task, settings: Settings, catch_interrupt: bool = False) -> Result:
    """With `catch_interrupt`, Ctrl-C ends the search with the best timetable so far."""
    instance = task.instance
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
    if blank.lower_bound is None or not instance.lectures:
        return blank
    load_solver(settings.solver)  # Ctrl-C while this compiles has no timetable to wait for
    stop = threading.Event()
    with on_interrupt(stop.set) if catch_interrupt else nullcontext():
        return _search(task, settings, blank, stop)


def _search(task: Task, settings: Settings, blank: Result, stop: threading.Event) -> Result:
    problem, bound = build_problem(task), blank.lower_bound or 0

    parameters = parameters_for(settings.solver, settings.parameters)
    rng = np.random.default_rng(settings.seed)
    clock = clock_for(settings.budget, stop)
    outcome = load_solver(settings.solver)(Request(task, problem, parameters, bound, clock, rng))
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
    timetable = timetable_of(task.instance, outcome.solution.assignment)
    report = validate(task.instance, timetable, task.formulation.name)
    if (report.violations, report.cost) != outcome.solution.score:
        raise SolverError(
            f"the search counted {outcome.solution.score}, but the validator finds "
            f"{report.violations} violations and cost {report.cost}"
        )
    if report.feasible and report.cost < outcome.lower_bound:
        raise SolverError(f"the lower bound {outcome.lower_bound} exceeds the cost {report.cost}")
    placed = Schedule(task.instance, timetable).lectures
    return replace(
        result,
        timetable=timetable,
        report=report,
        moved=None if task.start is None else len(set(placed) - set(task.start)),
        lower_bound=None if outcome.reason else outcome.lower_bound,
        reasons=(outcome.reason,) if outcome.reason else (),
    )
