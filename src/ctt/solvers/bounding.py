"""From an instance to a lower bound, or to the reason why it has no timetable."""

import numpy as np

from ctt.core.budget import Budget
from ctt.core.clock import Clock
from ctt.core.parameters import StagedParameters
from ctt.core.result import Bound
from ctt.core.task import Task
from ctt.exact.infeasibility import counted_reason, decide
from ctt.exact.prover import Prover
from ctt.exact.shortages import shortages
from ctt.search.meetings.building import build
from ctt.search.meetings.engine import Engine
from ctt.solvers import load_engine
from ctt.solvers.placement import Placement
from ctt_validator import validate


def find_bound(task: Task, budget: Budget, threads: int = 1) -> Bound:
    """Try the cheap bounds first.

    Each `until` is a share of the budget. What one step leaves unspent goes to the next.
    """
    if reasons := shortages(task.instance, task.formulation):
        return Bound(lower_bound=None, reasons=tuple(reasons))
    if task.is_all_pinned:
        pinned = validate(task.instance, task.pinned_timetable, task.formulation.name)
        return Bound(lower_bound=pinned.cost)
    if task.instance.is_department:
        load_engine()  # before the clock starts
    clock = Clock(budget.iterations, budget.seconds, threads=threads)
    if reason := counted_reason(task):
        return Bound(lower_bound=None, reasons=(reason,), seconds=clock.seconds)
    if task.instance.is_department and (reason := _reason_for_no_timetable(task, clock)):
        return Bound(lower_bound=None, reasons=(reason,), seconds=clock.seconds)
    prover = Prover(task, clock, seed=0)
    prover.bound_rooms(until=0.03)
    prover.bound_parts(16, until=0.2)
    prover.bound_whole(until=0.35)
    prover.bound_pairs(until=0.7)
    reason = None
    is_open = prover.lectures is None or "RoomConstraints" in task.formulation.hard
    if prover.is_infeasible or (is_open and not task.instance.is_department):
        reason = decide(task, clock, until=1.0 if prover.is_infeasible else 0.5).reason
    if not (reason or prover.is_infeasible):
        prover.bound_whole(until=0.65)
        if prover.lectures is None:
            prover.bound_parts(12, until=0.8)
            prover.bound_parts(32, until=1.0)
            prover.bound_whole(until=1.0)
    if reason or prover.is_infeasible:
        reason = reason or "The lectures cannot all fit in the periods and rooms open to them"
        return Bound(lower_bound=None, reasons=(reason,), seconds=clock.seconds)
    return Bound(lower_bound=task.formulation.in_costs(prover.lower_bound), seconds=clock.seconds)


def _reason_for_no_timetable(task: Task, clock: Clock) -> str | None:
    """A proof that a department has no timetable, in words, if one is found.

    Most departments are too large to model whole, so the search first shows where to look.
    """
    engine = Engine(task, build(task), StagedParameters(), clock, np.random.default_rng(0))
    placement = Placement(engine)
    placement.seek_timetable_or_proof()
    return placement.reason
