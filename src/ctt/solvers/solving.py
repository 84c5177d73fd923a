"""From an instance, settings and a seed to a validated result."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import parameters_for
from ctt.core.result import Alternative, Result
from ctt.core.settings import Settings
from ctt.core.task import Task, timetable_from
from ctt.exact.shortages import shortages
from ctt.solvers.interface import Claim, Findings
from ctt.solvers.pacing import clock_for
from ctt.solvers.pipeline import Pipeline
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
    parameters = parameters_for(settings.solver, settings.parameters)
    pipeline = Pipeline(task, settings.solver, parameters)
    stop = threading.Event()
    clock = clock_for(settings.budget, stop, threads)
    if on_start:
        on_start(clock)
    found = pipeline.run(clock, np.random.default_rng(settings.seed))
    if found.best:
        clock.found(found.best.violations, found.best.cost)
    in_costs = task.formulation.in_costs
    result = replace(
        blank,
        lower_bound=None if found.reasons else in_costs(pipeline.lower_bound),
        reasons=found.reasons,
        obstacles=found.obstacles,
        left_out=found.left_out,
        left_out_bound=found.left_out_bound,
        moved_bound=found.moved_bound,
        seconds=clock.seconds,
        iterations=clock.iterations,
        iteration_budget=None if clock.timed or stop.is_set() else settings.budget.iterations,
        pace=tuple(clock.pace),
        interrupted=stop.is_set(),
        curve=tuple(replace(each, cost=in_costs(int(each.cost))) for each in clock.curve),
        improvements=tuple((seconds, in_costs(cost)) for seconds, cost in clock.improvements),
    )
    return _checked(task, found, result)


def _checked(task: Task, found: Findings, result: Result) -> Result:
    if found.alternatives is not None:
        offers = tuple(_alternative(task, each) for each in found.alternatives)
        result = replace(result, alternatives=offers)
    if found.best is None:
        return result
    timetable, report = _scored(task, found.best)
    bound = task.formulation.in_costs(found.lower_bound)
    if report.feasible and report.cost < bound:
        raise SolverError(f"the lower bound {bound} exceeds the cost {report.cost}")
    result = replace(result, timetable=timetable, report=report)
    if not (found.reasons or found.left_out):
        result = replace(result, lower_bound=bound)
    if task.published is None:
        return result
    changes = tuple(diff(task.instance, task.published, timetable))
    least = found.moved_bound and max(0, found.moved_bound - _doubles(task.published))
    if (moved := count_moved(changes)) < (least or 0) and report.feasible:
        raise SolverError(f"the bound of {least} moves exceeds the {moved} made")
    return replace(result, changes=changes, moved=moved, moved_bound=least)


def _doubles(start: Timetable) -> int:
    """Count the extra rooms where the start has a course in several rooms at once.

    To keep any one of them is no move, but the search knows only one.
    """
    return len(set(start)) - len({each._replace(room="") for each in start})


def _scored(task: Task, claim: Claim) -> tuple[Timetable, Report]:
    """Validate a timetable, and raise SolverError if the search counted it differently.

    If meetings are left out, the search need not have counted the working days that they cost.
    """
    timetable = timetable_from(task.instance, claim.meetings)
    report = validate(task.instance, timetable, task.formulation.name)
    violations, cost = report.violations, round(report.cost * task.formulation.scale)
    if report.hard["Lectures"]:
        violations, cost = violations - report.hard.get("MinWorkingDays", 0), claim.cost
    if (violations, cost) != (claim.violations, claim.cost):
        raise SolverError(
            f"the search counted {claim.violations} violations and cost {claim.cost}, "
            f"but the validator finds {violations} violations and cost {cost}"
        )
    return timetable, report


def _alternative(task: Task, claim: Claim) -> Alternative:
    assert task.published is not None
    timetable, report = _scored(task, claim)
    return Alternative(
        count_moved(diff(task.instance, task.published, timetable)), report.cost, timetable
    )
