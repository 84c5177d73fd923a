"""The one way to run any solver, ours or a user's: a task and settings in, a scored result out."""

import time
from typing import NamedTuple

from ctt.core.result import Result
from ctt.core.settings import Settings
from ctt.core.task import Task
from ctt.solvers import load_engine, load_solver
from ctt.solvers.own.running import run_program
from ctt.solvers.solving import run_solver
from ctt_validator import Instance, validate


class Attempt(NamedTuple):
    result: Result | None  # None if the solver left nothing to score
    seconds: float
    cpu_seconds: float | None
    faults: dict[str, str]  # a word and a sentence for each thing that went wrong
    output: str = ""  # the end of what it printed


def prepare(instance: Instance, settings: Settings) -> None:
    """Do what a first attempt would otherwise spend its time on."""
    if settings.program:
        return
    if instance.is_department:
        load_engine()
    else:
        load_solver(settings.solver)


def attempt(task: Task, settings: Settings) -> Attempt:
    if not settings.program:
        prepare(task.instance, settings)
        started = time.process_time()
        result = run_solver(task, settings)
        return Attempt(result, result.seconds, time.process_time() - started, {})
    timetable, faults, ended = run_program(task.instance, settings, settings.program)
    blank = Attempt(None, ended.seconds, ended.cpu_seconds, faults, ended.tail)
    if timetable is None:
        return blank
    report = validate(task.instance, timetable, task.formulation.name)
    result = Result(
        timetable=timetable,
        report=report,
        lower_bound=None,
        solver=settings.solver,
        parameters=settings.parameters,
        seed=settings.seed,
        seconds=ended.seconds,
        iteration_budget=settings.budget.iterations,
        improvements=ended.improvements,
    )
    return blank._replace(result=result)
