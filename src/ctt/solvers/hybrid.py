"""The staged solver, with CP-SAT between its pilot and its main round wherever a proof is near.

CP-SAT is imported only then: it takes longer to load than easy instances take to solve.
"""

from typing import TYPE_CHECKING

from ctt.search.assignment import assignment_of
from ctt.search.jit import Array
from ctt.search.staged.annealer import StagedSearch
from ctt.solvers.interface import Outcome, Request
from ctt.solvers.proving import GAP_FOR_PARTS, PROOF_SHARE, deadline, proof_factor, raise_bound
from ctt.solvers.repair import settle
from ctt.solvers.staged import CONSTRUCTION_ENDS, new_search

if TYPE_CHECKING:
    from ctt.exact.prover import Prover

_GAP_FOR_OTHER_PERIODS = 2  # between cost and bound, in the cheapest curriculum penalty
_PAIRS_SHARE, _PAIRS_MOST, _LEAST_BUDGET_FOR_PAIRS = 0.025, 2e7, 4e7
_PATIENCE = 30_000  # iterations a lecture before doubting that a timetable exists


def solve(request: Request) -> Outcome:
    search = new_search(request)
    reason = _find_timetable(request, search)
    if reason is None and request.task.needs_repair:
        settle(request, search)
    elif reason is None:
        search.pilot(polish_first=bool(request.task.start))
        if search.is_feasible and not search.is_done and search.parameters.proof_factor:
            _bound(request, search)
        search.finish()
    return Outcome(search.best, search.goal, reason)


def _find_timetable(request: Request, search: StagedSearch) -> str | None:
    """Look for any feasible timetable, and return the reason if there provably is none."""
    problem, clock = request.problem, request.clock
    search.construct(request.start, min(0.2, clock.after(_PATIENCE * len(problem.course))))
    if search.is_feasible or search.is_done:
        return None
    from ctt.exact.infeasibility import decide

    verdict = decide(request.task, clock, until=0.7, suspects=search.stubborn)
    if verdict.reason is None:
        start = search.best.assignment
        if verdict.lectures is not None:
            start = assignment_of(request.task.instance, request.task.pins, verdict.lectures)
        search.construct(start, CONSTRUCTION_ENDS)
    return verdict.reason


def _bound(request: Request, search: StagedSearch) -> None:
    """Try for a proof where the gap is small, and then narrow what is left of it."""
    clock, parameters, is_near = request.clock, search.parameters, _gap(search) <= GAP_FOR_PARTS
    has_time = clock.expected_iterations >= _LEAST_BUDGET_FOR_PAIRS
    if not (is_near or has_time):
        return
    from ctt.exact.prover import Prover

    prover = Prover(request.task, clock, seed=int(request.rng.integers(2**30)))
    if is_near:
        cost, step = search.best.score.cost, search.temperatures.step
        raise_bound(
            prover, clock, parameters, cost, step, search.room_gap > 0, search.cost_without_rooms
        )
        search.goal = prover.lower_bound
        if not search.lacks_only_rooms:
            _give_rooms(request, search, prover)
    if has_time and not search.is_done:
        prover.bound_pairs(deadline(clock, parameters, _PAIRS_SHARE, _PAIRS_MOST))
        search.goal = prover.lower_bound


def _give_rooms(request: Request, search: StagedSearch, prover: "Prover") -> None:
    """Some optimal periods take rooms at no cost and others do not, so try several."""
    while prover.lectures is not None and not search.is_done:
        search.perfect_rooms(_periods(request, prover.lectures))
        if search.is_done or _gap(search) > _GAP_FOR_OTHER_PERIODS:
            return
        if not prover.solve_whole(PROOF_SHARE * proof_factor(search.parameters)):
            return


def _gap(search: StagedSearch) -> float:
    return (search.best.score.cost - search.goal) / search.temperatures.step


def _periods(request: Request, lectures: list[tuple[int, int]]) -> Array:
    placements = [*request.task.pins, *((course, period, 0) for course, period in lectures)]
    return assignment_of(request.task.instance, placements).period
