"""From an instance, settings and a seed to a validated result."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, replace

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import tuned_solver
from ctt.core.result import Result
from ctt.core.settings import Settings
from ctt.core.task import Task
from ctt.exact.counting import counting_bound
from ctt.exact.shortages import shortages
from ctt.search.assignment import timetable_of
from ctt.search.problem import build_problem
from ctt.solvers import load_solver
from ctt.solvers.interface import Outcome, Request
from ctt_validator import Timetable, validate
from ctt_validator.schedule import Schedule

_TRIAL_SHARE = 0.02  # of a time limit, to measure the rate
_SHORTEST_TRIAL = 0.1  # seconds
_FILLED_SHARE = 0.93  # the rest allows for a machine that slows down
_DEADLINE_SHARE, _DEADLINE_MARGIN = 0.99, 0.05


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
        parameters=asdict(settings.parameters),
        configuration=settings.configuration,
        seed=settings.seed,
        iteration_budget=settings.budget.iterations,
        pinned=len(task.pins),
    )
    if blank.lower_bound is None or not instance.lectures:
        return blank
    load_solver(settings.solver)  # Ctrl-C while this compiles has no timetable to wait for
    with _stop_on_interrupt() if catch_interrupt else nullcontext(threading.Event()) as stop:
        return _search(task, settings, blank, stop)


@contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
    stop = threading.Event()
    previous = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)


def _search(task: Task, settings: Settings, blank: Result, stop: threading.Event) -> Result:
    problem, bound = build_problem(task), blank.lower_bound or 0

    def search(solver: str, clock: Clock) -> Outcome:
        rng = np.random.default_rng(settings.seed)
        return load_solver(solver)(Request(task, problem, settings.parameters, bound, clock, rng))

    iterations, seconds, trial_seconds = settings.budget.iterations, settings.budget.seconds, 0.0
    if settings.budget.calibrate and seconds:
        length = max(_TRIAL_SHARE * seconds, min(_SHORTEST_TRIAL, seconds / 4))
        trial = Clock(None, length, stop)
        search(tuned_solver(settings.solver), trial)
        rate, trial_seconds = trial.expected_iterations / length, trial.seconds
        iterations = max(1, int(rate * (_FILLED_SHARE * seconds - trial_seconds)))
        seconds = max(1e-3, _DEADLINE_SHARE * seconds - _DEADLINE_MARGIN - trial_seconds)
    clock = Clock(iterations, seconds, stop)
    outcome = search(settings.solver, clock)
    result = replace(
        blank,
        seconds=clock.seconds + trial_seconds,
        iterations=clock.iterations,
        iteration_budget=None if clock.timed or stop.is_set() else iterations,
        interrupted=stop.is_set(),
        curve=tuple(clock.curve),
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
