"""The cheapest timetable for the moves that the user allows, and what some more would buy."""

import numpy as np

from ctt.core.task import Moves
from ctt.search.meetings.economy import improve_within, rank
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.team import Found
from ctt.solvers.repair import REPAIR_EFFORT, repair_end, widening

_SHARE = 0.7  # of the budget that is left; the rest is for the alternatives
_END = 0.98
_MORE_MOVES = (1, 4, 16)  # in eighths of those made
_ALTERNATIVES_PATIENCE = 0.1


def change(
    engine: Engine, best: Found, moves: Moves, goal: int
) -> tuple[Found, list[Found] | None]:
    """From the timetable with the fewest moves found. No timetable costs less than `goal`.

    If even those moves are too many, it is made as cheap as it can be all the same.
    """
    clock, scale = engine.clock, engine.task.formulation.scale
    if moves.fewest or (moves.most is not None and moves.most < best.moved):
        moves = Moves(most=best.moved)
    best = improve_within(
        engine, best, moves, goal, clock.progress + _SHARE * (_END - clock.progress)
    )
    offers = _further(engine, best, goal)
    best = min([best, *(offers or ())], key=lambda each: rank(each, moves, scale))
    return best, offers and _cheaper(best, offers)


def settle_meetings(engine: Engine, best: Found, goal: int) -> Found:
    """After a repair, improve the courses that it moved, and then those that they clash with."""
    clock, moved = engine.clock, engine.courses[engine.has_moved(best.places)]
    for courses, share in widening(engine.task.instance, set(moved.tolist())):
        is_free = np.isin(engine.courses, list(courses))
        effort = min(REPAIR_EFFORT * int(is_free.sum()), share * clock.expected_iterations)
        until = min(repair_end(clock), clock.after(effort))
        best = improve_within(engine, best, Moves(), goal, until, is_fixed=~is_free)
    return best


def alternatives(engine: Engine, best: Found, goal: int) -> list[Found] | None:
    """After a repair that did not count its moves."""
    offers = _further(engine, best, goal)
    return offers and _cheaper(best, offers)


def _further(engine: Engine, best: Found, goal: int) -> list[Found] | None:
    """None if no budget is left."""
    clock, offers = engine.clock, [best]
    if clock.progress >= _END:
        return None
    for done, eighths in enumerate(_MORE_MOVES):
        moves = Moves(most=best.moved + eighths * max(1, round(best.moved / 8)))
        until = clock.progress + (_END - clock.progress) / (len(_MORE_MOVES) - done)
        offers.append(
            improve_within(engine, offers[-1], moves, goal, until, _ALTERNATIVES_PATIENCE)
        )
    return offers


def _cheaper(best: Found, offers: list[Found]) -> list[Found]:
    """Those that no other beats on both counts."""
    front = [best]
    for offer in sorted(offers, key=lambda offer: (offer.moved, offer.cost)):
        if offer.cost < front[-1].cost:
            front.append(offer)
    return front[1:]
