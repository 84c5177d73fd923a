"""Run a solver, with the steps before and after it that moves and left-out meetings call for."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ctt.core.result import LeftOut
from ctt.core.task import Task, without
from ctt.exact.counting import counting_bound
from ctt.search.assignment import NOWHERE
from ctt.search.problem import build_problem
from ctt.search.record import Score, Solution
from ctt.search.staged.tolls import Offer
from ctt.solvers import load_solver
from ctt.solvers.changing import alternatives, change
from ctt.solvers.interface import Outcome, Request
from ctt.solvers.staged import new_search
from ctt_validator import validate
from ctt_validator.errors import counted

if TYPE_CHECKING:
    from ctt.solvers.fitting import Fitting


class Findings(NamedTuple):
    """Nothing here has been past the validator yet."""

    task: Task  # less the meetings that are left out
    outcome: Outcome | None  # None if no timetable keeps to the most moves allowed
    offers: list[Offer] | None = None  # the alternatives
    reasons: tuple[str, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    left_out_bound: int | None = None
    moved_bound: int | None = None


def load_pipeline(task: Task, solver: str) -> None:
    """Compile all kernels that the task may need, or read them from the cache."""
    load_solver(solver, task.is_general)
    if task.needs_repair and solver != "paper":
        load_solver("staged", general=True)
    if task.moves or task.partial:
        from ctt.solvers.fitting import load_fitting  # which takes long, because of CP-SAT

        load_fitting()


def run_pipeline(request: Request, solver: str) -> Findings:
    task = request.task
    if not (task.moves or task.partial):
        return _solve(request, solver)
    if task.is_all_pinned:
        found = _solve(request, solver)
        return found._replace(
            left_out_bound=0 if task.partial else None,
            moved_bound=task.pinned_moves if task.moves else None,
        )
    from ctt.solvers.fitting import Fitting

    fitting = Fitting(task, request.clock, request.rng)
    fitting.place()
    if fitting.search.best.missing and not task.partial:
        search = new_search(request)
        search.construct(fitting.search.best.assignment, until=0)
        return Findings(task, Outcome(search.best, request.lower_bound, fitting.reason))
    if task.start is not None:
        fitting.reduce_moves()
    found = _solve_fitted(request, solver, fitting)
    return found._replace(
        left_out_bound=fitting.left_out_bound if task.partial else None,
        moved_bound=fitting.moved_bound if task.moves else None,
    )


def _solve_fitted(request: Request, solver: str, fitting: "Fitting") -> Findings:
    from ctt.solvers.leaving_out import explain

    reasons, left_out = explain(fitting, request.clock)
    meetings, moves = fitting.search.meetings, request.task.moves
    task = replace(
        without(request.task, (each for each in meetings if each.period == NOWHERE)),
        known=tuple(each for each in meetings if each.period != NOWHERE),
    )
    if task.known and {x for each in task.known for x in each.lectures} == set(task.start or ()):
        task = replace(task, needs_repair=False)  # the start lacks only what has no place
    if left_out:
        bound = counting_bound(task.instance, task.formulation)
        request = request._replace(problem=build_problem(task), lower_bound=bound)
    found = _solve(request._replace(task=task), solver)
    if moves and moves.most is not None and fitting.moved_bound > moves.most:
        most, least = counted(moves.most, "move"), fitting.moved_bound
        reasons = (f"No timetable is within {most} of the start: it takes at least {least}",)
    return found._replace(reasons=reasons, left_out=left_out)


def _solve(request: Request, solver: str) -> Findings:
    task = request.task
    if task.is_all_pinned:
        cost = validate(task.instance, task.pinned_timetable, task.formulation.name).cost
        return Findings(task, Outcome(Solution(Score(0, cost), request.problem.pins), cost))
    if task.moves:
        best, offers = change(request)
        if task.moves.most is not None and best.moved > task.moves.most:
            return Findings(task, None, [best, *(offers or ())])
        solution = Solution(Score(0, best.cost), best.assignment)
        return Findings(task, Outcome(solution, request.lower_bound), offers)
    outcome = load_solver(solver, task.is_general)(request)
    if task.needs_repair and solver != "paper" and not outcome.solution.score.violations:
        return Findings(task, outcome, alternatives(request, outcome.solution.assignment))
    return Findings(task, outcome)
