"""Prove how many meetings must be left out, and how many must move.

Both proofs model ever more of the courses. A solution of such a model is no timetable yet, so it
goes to a `Completion`, which tries to make it one and returns the least number reached so far.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ortools.sat.python.cp_model import LinearExpr

from ctt.core.clock import Clock
from ctt.core.task import Task
from ctt.exact import cpsat
from ctt.exact.infeasibility import growing
from ctt.exact.placing import Placing
from ctt_validator.meetings import Meeting

Completion = Callable[[list[Meeting]], int]

_SMALL_MODEL = 6_000  # starts, up to which all courses may as well be free


def least_left_out(
    task: Task,
    suspects: Sequence[int],
    reached: int,
    complete: Completion,
    clock: Clock,
    until: float,
) -> int:
    """`suspects` are all courses, the hardest to place first."""
    task, bound = replace(task, moves=None), 0
    for courses in growing(suspects):
        if bound >= reached or not cpsat.can_place(task.instance, courses, clock, until):
            break
        is_whole = len(courses) == len(suspects)
        end = clock.progress + (until - clock.progress) / (1 if is_whole else 3)
        placing = Placing(task, courses, optional=True, choices=cpsat.reach(clock, end) / 3)
        outcome = _minimise(placing, placing.missing(courses), reached, clock, end)
        bound = max(bound, outcome.bound)
        if outcome.has_solution and is_whole:
            reached = complete(placing.solution(outcome.solver))
    return bound


def least_moves(
    task: Task, left_out: int, reached: int, complete: Completion, clock: Clock, until: float
) -> int:
    """The bound holds for every timetable that leaves out at most `left_out` meetings.

    Only some courses are free. A meeting of any other may vanish, at the price of a move; where
    one does, its course is free in the next model.
    """
    everything, bound, coarse = set(range(len(task.instance.courses))), 0, True
    free: set[int] = set()
    while bound < reached and cpsat.can_place(task.instance, sorted(free), clock, until):
        choices = 0 if coarse else cpsat.reach(clock, until) / 3
        placing = Placing(task, sorted(free), sorted(everything - free), left_out > 0, choices)
        placing.model.add(placing.missing(free) <= left_out)
        moves = task.meetings - left_out - LinearExpr.sum(placing.stays)
        outcome = _minimise(placing, moves, reached, clock, until)
        bound = max(bound, outcome.bound)
        if outcome.has_solution and bound < reached:
            reached = complete(placing.solution(outcome.solver))
        if not outcome.is_optimal:
            break
        if vanished := set(placing.short_of_meetings(outcome.solver)) - free:
            free = _widened(task, free, vanished, clock, until)
        elif coarse:
            coarse = False
        else:
            break
    return bound


def _widened(
    task: Task, free: set[int], vanished: set[int], clock: Clock, until: float
) -> set[int]:
    """A free meeting can mostly push out any of its rivals, and they are best freed at once."""
    instance = task.instance
    everything = range(len(instance.courses))
    rivals = {c for group in instance.conflict_groups if not free.isdisjoint(group) for c in group}
    wider: Iterable[int]
    for wider in (everything, rivals) if free else ():
        courses = sorted(vanished.union(free, wider))
        if cpsat.starts_in(instance, courses) <= _SMALL_MODEL:
            return set(courses)
    return free | vanished


def _minimise(
    placing: Placing, count: LinearExpr, reached: int, clock: Clock, until: float
) -> cpsat.Outcome:
    """Only a count below `reached` is of interest, so to have no solution proves that one least."""
    placing.model.add(count < reached)
    placing.model.minimize(count)
    outcome = cpsat.run(placing.model, clock, until, linearization_level=2)
    return outcome._replace(bound=reached if outcome.is_infeasible else min(reached, outcome.bound))
