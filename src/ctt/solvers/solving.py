"""From an instance, settings and a seed to a validated result."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import parameters_for
from ctt.core.result import Alternative, Result
from ctt.core.settings import Settings
from ctt.core.task import Task
from ctt.exact.counting import counting_bound
from ctt.exact.shortages import shortages
from ctt.search.assignment import timetable_of
from ctt.search.problem import build_problem
from ctt.search.record import Score, Solution
from ctt.search.staged.tolls import Offer
from ctt.solvers.interface import Request
from ctt.solvers.pacing import clock_for
from ctt.solvers.pipeline import Findings, load_pipeline, run_pipeline
from ctt_validator import InputError, Instance, Report, Timetable, validate
from ctt_validator.changes import count_moved, diff


class SolverError(RuntimeError):
    """The validator contradicts the search. That is a fault in ctt, never a result."""


def check_solver(solver: str, instance: Instance) -> None:
    if solver == "paper" and instance.is_department:
        raise InputError(
            f"the paper's solver cannot solve {instance.name}, a department; use hybrid"
        )


def run_solver(
    task: Task,
    settings: Settings,
    on_start: Callable[[Clock], None] | None = None,
    threads: int = 1,
) -> Result:
    """`on_start` gets the search's clock, by which it can watch the search and stop it."""
    instance = task.instance
    check_solver(settings.solver, instance)
    if task.moves and settings.solver == "paper":
        raise InputError("the paper's solver cannot count moves; use hybrid")
    reasons = tuple(shortages(instance, task.formulation))
    nothing = Timetable(())
    blank = Result(
        timetable=nothing,
        report=validate(instance, nothing, settings.formulation),
        lower_bound=None,
        reasons=reasons,
        solver=settings.solver,
        parameters=settings.parameters,
        configuration=settings.configuration,
        seed=settings.seed,
        iteration_budget=settings.budget.iterations,
        pinned=len(task.pins),
    )
    if reasons and not task.partial:
        return blank
    if not task.is_all_pinned:
        load_pipeline(task, settings.solver)  # Ctrl-C while this compiles has nothing to wait for
    return _search(task, settings, blank, on_start, threads)


def _search(
    task: Task,
    settings: Settings,
    blank: Result,
    on_start: Callable[[Clock], None] | None,
    threads: int,
) -> Result:
    problem, bound = build_problem(task), counting_bound(task.instance, task.formulation)
    parameters = parameters_for(settings.solver, settings.parameters)
    rng = np.random.default_rng(settings.seed)
    stop = threading.Event()
    clock = clock_for(settings.budget, stop, threads)
    if on_start:
        on_start(clock)
    found = run_pipeline(Request(task, problem, parameters, bound, clock, rng), settings.solver)
    if found.outcome:
        clock.found(*found.outcome.solution.score)
    result = replace(
        blank,
        lower_bound=bound,
        seconds=clock.seconds,
        iterations=clock.iterations,
        iteration_budget=None if clock.timed or stop.is_set() else settings.budget.iterations,
        pace=tuple(clock.pace),
        interrupted=stop.is_set(),
        curve=tuple(clock.curve),
        improvements=tuple(clock.improvements),
    )
    return _checked(task, found, result)


def _checked(task: Task, found: Findings, result: Result) -> Result:
    outcome = found.outcome
    reasons = (outcome.reason,) if outcome and outcome.reason else found.reasons
    result = replace(
        result,
        lower_bound=None if reasons else result.lower_bound,
        reasons=reasons,
        alternatives=None
        if found.offers is None
        else tuple(_alternative(task, found, offer) for offer in found.offers),
        left_out=found.left_out,
        left_out_bound=found.left_out_bound,
        moved_bound=found.moved_bound,
    )
    if outcome is None:
        return result
    timetable, report = _scored(task, found, outcome.solution)
    if report.feasible and report.cost < outcome.lower_bound:
        raise SolverError(f"the lower bound {outcome.lower_bound} exceeds the cost {report.cost}")
    result = replace(result, timetable=timetable, report=report)
    if not (reasons or found.left_out):
        result = replace(result, lower_bound=outcome.lower_bound)
    if task.published is None:
        return result
    changes = tuple(diff(task.instance, task.published, timetable))
    if (moved := count_moved(changes)) < (found.moved_bound or 0) and report.feasible:
        raise SolverError(f"the bound of {found.moved_bound} moves exceeds the {moved} made")
    return replace(result, changes=changes, moved=moved)


def _scored(task: Task, found: Findings, solution: Solution) -> tuple[Timetable, Report]:
    timetable = timetable_of(found.task.instance, solution.assignment)
    timetable = replace(timetable, department=timetable.department and task.instance)
    report = validate(task.instance, timetable, task.formulation.name)
    violations = report.violations - sum(each.duration for each in found.left_out)
    if (violations, report.cost) != solution.score:
        raise SolverError(
            f"the search counted {solution.score}, but the validator finds "
            f"{violations} violations and cost {report.cost}"
        )
    return timetable, report


def _alternative(task: Task, found: Findings, offer: Offer) -> Alternative:
    assert task.published is not None
    timetable, report = _scored(task, found, Solution(Score(0, offer.cost), offer.assignment))
    return Alternative(
        count_moved(diff(task.instance, task.published, timetable)), report.cost, timetable
    )
