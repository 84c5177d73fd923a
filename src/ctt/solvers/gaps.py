"""Gaps as a second aim for a FET file, whose own constraints can only forbid them."""

import logging
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from ctt.core.budget import Budget
from ctt.core.clock import Clock
from ctt.core.result import Result
from ctt.core.settings import Settings
from ctt.core.task import Task, make_task
from ctt.department.fet.reading import FetInstance
from ctt.solvers.solving import run_solver
from ctt_validator import InputError, Instance, Report, Timetable, validate
from ctt_validator.cases import Case
from ctt_validator.changes import count_moved, diff
from ctt_validator.constraints import Constraint
from ctt_validator.formulations import OWN, formulation_for
from ctt_validator.model import Teacher
from ctt_validator.rules import RULES, STATED_RULES
from ctt_validator.schedule import Schedule

_GAP_WEIGHTS = {"CurriculumCompactness": 2, "TeacherCompactness": 1}
_LEAST_SECONDS = 0.1
_log = logging.getLogger(__name__)


def run_for_fewest_gaps(
    task: Task,
    settings: Settings,
    on_start: Callable[[Clock], None] | None = None,
    threads: int = 1,
) -> Result:
    """Like `run_solver`, with up to half of the budget for FET's conflicts and the rest for gaps.

    The cost stays FET's total, and the second search never raises it.
    """
    _check(task)
    first = run_solver(task, replace(settings, budget=_half(settings.budget)), on_start, threads)
    if first.interrupted or first.reasons:
        return first
    rest = replace(settings, budget=_rest(settings.budget, first))
    if not first.feasible:
        second = run_solver(task, replace(rest, seed=settings.seed + 1), on_start, threads)
        _log.warning("half of the budget gave no timetable, so none of it was spent on gaps")
        return _with_effort(second, first, second, settings)
    instance = _with_gap_rules(task.instance, first.report)
    closing = replace(make_task(instance, OWN, first.timetable), pinned=task.pinned)
    second = run_solver(closing, rest, on_start, threads)
    result = _with_timetable(task, first, second.timetable)
    if not result.feasible or result.cost > first.cost:
        result = first
    before, after = (_gaps(instance, each.timetable) for each in (first, result))
    _log.info("students have %s gaps and teachers %s; at first they had %s and %s", *after, *before)
    return _with_effort(result, first, second, settings)


def _check(task: Task) -> None:
    if not isinstance(task.instance, FetInstance) or task.formulation.name != OWN:
        raise InputError("only a FET file under its own rules takes gaps as a second aim")
    if task.moves:
        raise InputError("ask for the fewest gaps or for few moves, not both")


def _half(budget: Budget) -> Budget:
    if budget.seconds:
        return Budget(seconds=budget.seconds / 2)
    return Budget(iterations=max(1, (budget.iterations or 0) // 2))


def _rest(budget: Budget, spent: Result) -> Budget:
    if budget.seconds:
        return Budget(seconds=max(_LEAST_SECONDS, budget.seconds - spent.seconds))
    return Budget(iterations=max(1, (budget.iterations or 0) - spent.iterations))


def _with_gap_rules(instance: Instance, report: Report) -> Instance:
    """The instance with weights on gaps. Each soft constraint becomes hard where it is met now."""
    broken: dict[Constraint | None, set[Case | None]] = defaultdict(set)
    for violation in report.details:
        broken[violation.constraint].add(violation.case)
    constraints = []
    for constraint in (each for each in instance.constraints if each.weight != 0):
        if constraint not in broken:
            constraints.append(replace(constraint, weight=None, counts_once=False))
            continue
        for case in STATED_RULES[constraint.rule].scope.cases(instance, constraint):
            part = _only(constraint, case)
            is_met = case not in broken[constraint]
            constraints.append(replace(part, weight=None, counts_once=False) if is_met else part)
    rules = formulation_for(instance)
    rules = replace(rules, weights={**rules.weights, **_GAP_WEIGHTS}, scale=1)
    return replace(instance, constraints=tuple(constraints), rules=rules)


def _only(constraint: Constraint, case: Case) -> Constraint:
    """The constraint, narrowed to one of its cases."""
    if case.meetings or case.diary is None:
        return replace(constraint, items=tuple((meeting,) for meeting in case.meetings))
    person = case.diary.person
    if isinstance(person, Teacher):
        return replace(constraint, teachers=(person.name,), curricula=())
    return replace(constraint, teachers=(), curricula=(person.name,))


def _with_timetable(task: Task, result: Result, timetable: Timetable) -> Result:
    timetable = replace(timetable, department=task.instance)
    result = replace(result, timetable=timetable, report=validate(task.instance, timetable))
    if task.published is None:
        return result
    changes = tuple(diff(task.instance, task.published, timetable))
    return replace(result, changes=changes, moved=count_moved(changes), alternatives=None)


def _with_effort(result: Result, first: Result, second: Result, settings: Settings) -> Result:
    is_repeatable = first.iteration_budget and second.iteration_budget
    return replace(
        result,
        seed=settings.seed,
        iterations=first.iterations + second.iterations,
        seconds=first.seconds + second.seconds,
        iteration_budget=settings.budget.iterations if is_repeatable else None,
        interrupted=second.interrupted,
    )


def _gaps(instance: Instance, timetable: Timetable) -> list[int]:
    """The number of empty timeslots that all subgroups have, and that all teachers have."""
    schedule = Schedule(instance, timetable)
    return [sum(each.count for each in RULES[rule].violations(schedule)) for rule in _GAP_WEIGHTS]
