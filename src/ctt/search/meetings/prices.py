"""Raise the price of each check that stays broken, and let the others fall back to their weight."""

from ctt.search.jit import inline
from ctt.search.meetings.problem import Problem
from ctt.search.meetings.state import State

_NEARLY = 1.01


@inline
def raise_prices(
    problem: Problem, state: State, tier: int, rise: float, growth: float, ceiling: float
) -> None:
    """By `rise` times the weight, and by the share `growth` of that for each weight they have."""
    counters = state.counters[0]
    for check in state.broken[tier, : state.sizes[tier] if rise else 0]:
        score, weight = state.scores[check], problem.weights[check]
        raised = min(ceiling * weight, score.price + rise * (weight + growth * score.price))
        if score.price == weight and raised > weight:
            state.raised[counters.raised] = check
            counters.raised += 1
        score.price = max(score.price, raised)


@inline
def lower_prices(problem: Problem, state: State, fall: float, soft_fall: float) -> None:
    """By that share of the way back."""
    counters, kept = state.counters[0], 0
    for check in state.raised[: counters.raised]:
        score, weight = state.scores[check], problem.weights[check]
        if score.tier == 1:
            score.price -= soft_fall * (score.price - weight)
        elif score.count <= 0:
            score.price -= fall * (score.price - weight)
        if score.price > weight and (score.count > 0 or score.price > _NEARLY * weight):
            state.raised[kept] = check
            kept += 1
        else:
            score.price = weight
    counters.raised = kept
