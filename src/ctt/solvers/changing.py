"""The cheapest timetable for the moves that the user allows, and what some more would buy."""

from dataclasses import replace

from ctt.core.parameters import StagedParameters
from ctt.core.task import Moves
from ctt.search.assignment import Assignment
from ctt.search.problem import build_problem
from ctt.search.staged.tolls import Offer, TollSearch
from ctt.solvers.interface import Request

_SHARE = 0.7  # of the budget that is left; the rest is for the alternatives
_END = 0.98
_MORE_MOVES = (1, 4, 16)  # in eighths of those made
_ALTERNATIVES_PATIENCE = 0.1


def change(request: Request) -> tuple[Offer, list[Offer] | None]:
    """From the task's known timetable, which has the fewest moves found.

    If even those are too many, it is made as cheap as it can be all the same.
    """
    search, clock, moves = _search(request), request.clock, request.task.moves or Moves()
    best = search.offer(request.start)
    if moves.fewest or (moves.most is not None and moves.most < best.moved):
        moves = Moves(most=best.moved)
    best = search.improve(best, moves, clock.progress + _SHARE * (_END - clock.progress))
    offers = _further(request, search, best)
    best = min([best, *(offers or ())], key=lambda offer: offer.rank(moves))
    return best, offers and _cheaper(best, offers)


def alternatives(request: Request, repaired: Assignment) -> list[Offer] | None:
    """After a repair that did not count its moves."""
    task = replace(request.task, moves=Moves())
    search = _search(request._replace(problem=build_problem(task)))
    best = search.offer(repaired)
    offers = _further(request, search, best)
    return offers and _cheaper(best, offers)


def _search(request: Request) -> TollSearch:
    assert isinstance(request.parameters, StagedParameters)
    return TollSearch(
        request.problem, request.parameters, request.lower_bound, request.clock, request.rng
    )


def _further(request: Request, search: TollSearch, best: Offer) -> list[Offer] | None:
    """None if no budget is left."""
    clock, offers = request.clock, [best]
    if clock.progress >= _END:
        return None
    for done, eighths in enumerate(_MORE_MOVES):
        most = best.moved + eighths * max(1, round(best.moved / 8))
        until = clock.progress + (_END - clock.progress) / (len(_MORE_MOVES) - done)
        offers.append(search.improve(offers[-1], Moves(most=most), until, _ALTERNATIVES_PATIENCE))
    return offers


def _cheaper(best: Offer, offers: list[Offer]) -> list[Offer]:
    """Those that no other beats on both counts."""
    front = [best]
    for offer in sorted(offers, key=lambda offer: (offer.moved, offer.cost)):
        if offer.cost < front[-1].cost:
            front.append(offer)
    return front[1:]
