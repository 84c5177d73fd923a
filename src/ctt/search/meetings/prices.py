"""Raise the price of each check that stays broken, and let the others fall back to their weight."""

from ctt.search.assignment import NOWHERE
from ctt.search.jit import inline
from ctt.search.meetings.problem import SOFT, Problem
from ctt.search.meetings.state import State, list_if_broken

_NEARLY, _CEILING, _HIGHEST = 1.01, 3.0, 1e12  # times the weight
_SOFT_FALL, _SETTLING_FALL = 0.05, 0.2
_FEW = 20  # broken checks of weighted rules


@inline
def raise_prices(problem: Problem, state: State, tier: int, rise: float, growth: float) -> None:
    """Raise the price of each broken check of a tier by `rise * (weight + growth * price)`."""
    counters = state.counters[0]
    for check in state.broken[tier, : state.sizes[tier] if rise else 0]:
        score, weight = state.scores[check], problem.weights[check]
        raised = min(_HIGHEST * weight, score.price + rise * (weight + growth * score.price))
        if score.price == weight and raised > weight:
            state.raised[counters.raised] = check
            counters.raised += 1
        score.price = raised


@inline
def raise_soft_prices(problem: Problem, state: State, rise: float) -> None:
    """Raise the prices of broken weighted checks, up to a ceiling.

    A check that reaches the ceiling is *excused*, unless few are broken: no more moves are aimed at
    it. Most terms have costs that no timetable avoids, and moves aimed at those are wasted.
    """
    raise_prices(problem, state, SOFT, rise * min(1.0, _FEW / 2 / max(1, state.sizes[SOFT])), 0.0)
    for position in range(state.sizes[SOFT] - 1, -1, -1):
        check = state.broken[SOFT, position]
        score = state.scores[check]
        if score.price >= _CEILING * problem.weights[check]:
            score.price = _CEILING * problem.weights[check]
            if state.sizes[SOFT] > _FEW:
                score.excused = score.count
                list_if_broken(state, check)


@inline
def lower_prices(problem: Problem, state: State, fall: float, is_settling: bool) -> None:
    """Lower the price of each check that holds, by the share `fall` of the way to its weight.

    With `is_settling`, the prices of weighted checks fall even while they are broken.
    """
    counters, kept = state.counters[0], 0
    for check in state.raised[: counters.raised]:
        score, weight = state.scores[check], problem.weights[check]
        is_soft, is_broken = score.tier == SOFT, score.position != NOWHERE
        if is_soft and is_settling:
            score.price -= _SETTLING_FALL * (score.price - weight)
        elif not is_broken:
            score.price -= (_SOFT_FALL if is_soft else fall) * (score.price - weight)
        if score.price > (weight if is_broken else _NEARLY * weight):
            state.raised[kept] = check
            kept += 1
        else:
            score.price = weight
    counters.raised = kept
