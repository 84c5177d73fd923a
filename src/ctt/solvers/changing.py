"""Find the cheapest timetable within the moves allowed, and what a few more moves would save."""

import numpy as np

from ctt.core.task import Moves
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.move_limit import improve_within, rank
from ctt.search.meetings.parallel import Found
from ctt.solvers.repair import REPAIR_EFFORT, repair_end, widening

_SHARE = 0.7  # of the budget that is left; the rest is for the alternatives
_END = 0.98
_MORE_MOVES = (1, 4, 16)  # in eighths of those made
_ALTERNATIVES_PATIENCE = 0.1


def change(
    engine: Engine, best: Found, moves: Moves, goal: int
) -> tuple[Found, list[Found] | None]:
    """Improve `best`, the timetable with the fewest moves found. Also returns the alternatives.

    No timetable costs less than `goal`. If `best` already has too many moves, its cost is lowered
    all the same, without further moves.
    """
    clock, scale = engine.clock, engine.task.formulation.scale
    if moves.fewest or (moves.most is not None and moves.most < best.moved):
        moves = Moves(most=best.moved)
    best = improve_within(
        engine, best, moves, goal, clock.progress + _SHARE * (_END - clock.progress)
    )
    others = _with_more_moves(engine, best, goal)
    best = min([best, *(others or ())], key=lambda each: rank(each, moves, scale))
    return best, others and _undominated(best, others)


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
    """Cheaper timetables with more moves, for a repair that did not count its moves."""
    others = _with_more_moves(engine, best, goal)
    return others and _undominated(best, others)


def _with_more_moves(engine: Engine, best: Found, goal: int) -> list[Found] | None:
    """`best`, and the best found for each of some higher limits. None if no budget is left."""
    clock, others = engine.clock, [best]
    if clock.progress >= _END:
        return None
    for done, eighths in enumerate(_MORE_MOVES):
        moves = Moves(most=best.moved + eighths * max(1, round(best.moved / 8)))
        until = clock.progress + (_END - clock.progress) / (len(_MORE_MOVES) - done)
        others.append(
            improve_within(engine, others[-1], moves, goal, until, _ALTERNATIVES_PATIENCE)
        )
    return others


def _undominated(best: Found, others: list[Found]) -> list[Found]:
    """The others that no timetable beats in both cost and moves."""
    front = [best]
    for other in sorted(others, key=lambda other: (other.moved, other.cost)):
        if other.cost < front[-1].cost:
            front.append(other)
    return front[1:]
