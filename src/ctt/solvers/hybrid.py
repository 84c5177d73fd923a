"""The staged solver, with CP-SAT between its pilot and its main round wherever a proof is near.

CP-SAT is imported only then: it takes longer to load than easy instances take to solve.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ctt.search.assignment import assignment_of
from ctt.search.jit import Array
from ctt.search.staged.annealer import StagedSearch
from ctt.solvers.interface import Outcome, Request
from ctt.solvers.repair import settle
from ctt.solvers.staged import CONSTRUCTION_ENDS, new_search

if TYPE_CHECKING:
    from ctt.exact.prover import Prover

# Gaps between cost and bound, in the formulation's cheapest curriculum penalty.
_GAP_FOR_PARTS = 100
_GAP_FOR_ROOMS = 10
_GAP_FOR_OTHER_PERIODS = 2
# Shares of the budget, and caps on them in iterations.
_PARTS_SHARE, _PARTS_MOST = 0.05, 3e7
_ROOMS_SHARE, _ROOMS_MOST = 0.02, 4e6
_PAIRS_SHARE, _PAIRS_MOST, _LEAST_BUDGET_FOR_PAIRS = 0.025, 2e7, 4e7
_ATTEMPTS = ((25, 0.15, 6e7), (10, 0.15, 1e8), (10, 0.2, 1.5e8))  # gap, share and cap of each
_LONG_BUDGET, _LONG_REACH = 5e8, 1.4  # the caps make attempts cheap there, so wider gaps get them
_PROOF_SHARE = _PARTS_SHARE + _ROOMS_SHARE + sum(share for _, share, _ in _ATTEMPTS)
_MOST_PROOF_FACTOR = 1.5  # which leaves the main round a share
_PATIENCE = 30_000  # iterations a lecture before doubting that a timetable exists
_PART_SIZE = 16
_MOST_DEPARTMENT_LECTURES = 300  # in a larger one, the annealing makes better use of the time


def solve(request: Request) -> Outcome:
    search = new_search(request)
    reason = find_timetable(request, search)
    if reason is None and request.task.needs_repair:
        settle(request, search)
    elif reason is None:
        search.pilot(polish_first=bool(request.task.start))
        if search.is_feasible and not search.is_done and search.parameters.proof_factor:
            _bound(request, search)
        search.finish()
    return Outcome(search.best, search.goal, reason)


def find_timetable(request: Request, search: StagedSearch) -> str | None:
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
    clock, instance = request.clock, request.task.instance
    is_modest = not instance.is_department or instance.lectures <= _MOST_DEPARTMENT_LECTURES
    is_near = is_modest and _gap(search) <= _GAP_FOR_PARTS
    has_time = not instance.is_department and clock.expected_iterations >= _LEAST_BUDGET_FOR_PAIRS
    if not (is_near or has_time):
        return
    from ctt.exact.prover import Prover

    def deadline(share: float, most: float) -> float:
        effort = min(most, share * clock.expected_iterations)
        return clock.after(effort * _proof_factor(search))

    prover = Prover(request.task, clock, seed=int(request.rng.integers(2**30)))
    if is_near:
        _prove(request, search, prover, deadline)
    if has_time and not search.is_done:
        prover.bound_pairs(deadline(_PAIRS_SHARE, _PAIRS_MOST))
        search.goal = prover.lower_bound


def _prove(
    request: Request,
    search: StagedSearch,
    prover: "Prover",
    deadline: Callable[[float, float], float],
) -> None:
    prover.bound_parts(_PART_SIZE, deadline(_PARTS_SHARE, _PARTS_MOST))
    search.goal = prover.lower_bound
    if not search.is_done and search.room_gap and _gap(search) <= _GAP_FOR_ROOMS:
        prover.bound_rooms(deadline(_ROOMS_SHARE, _ROOMS_MOST))
        search.goal = prover.lower_bound
    reach = _LONG_REACH if request.clock.expected_iterations >= _LONG_BUDGET else 1
    for gap, share, most in _ATTEMPTS:
        if not search.is_done and not search.lacks_only_rooms and _gap(search) <= reach * gap:
            prover.bound_whole(deadline(share, most), enough=search.best.score.cost)
            search.goal = prover.lower_bound
    if not (search.lacks_only_rooms or request.task.is_general):
        _give_rooms(request, search, prover)


def _give_rooms(request: Request, search: StagedSearch, prover: "Prover") -> None:
    """Some optimal periods take rooms at no cost and others do not, so try several."""
    while prover.lectures is not None and not search.is_done:
        search.perfect_rooms(_periods(request, prover.lectures))
        if search.is_done or _gap(search) > _GAP_FOR_OTHER_PERIODS:
            return
        if not prover.solve_whole(_PROOF_SHARE * _proof_factor(search)):
            return


def _proof_factor(search: StagedSearch) -> float:
    return min(_MOST_PROOF_FACTOR, search.parameters.proof_factor)


def _gap(search: StagedSearch) -> float:
    return (search.best.score.cost - search.goal) / search.temperatures.step


def _periods(request: Request, lectures: list[tuple[int, int]]) -> Array:
    placements = [*request.task.pins, *((course, period, 0) for course, period in lectures)]
    return assignment_of(request.task.instance, placements).period
