"""Temperatures from the instance, so that one default serves very different ones."""

from typing import NamedTuple

from ctt.core.parameters import StagedParameters
from ctt.search.problem import Problem


class Temperatures(NamedTuple):
    step: int  # the cheapest curriculum penalty, which sets the scale
    start: float  # the course in the most curricula still moves
    end: float  # of stage 1: a step up is seldom taken
    rooms: float  # the coldest start of stage 2: rooms move, and periods only where that is free
    frozen: float
    margin: float  # how narrowly a chain must fail for a mend to be tried


def temperatures_of(problem: Problem, parameters: StagedParameters) -> Temperatures:
    weights = [problem.weights.isolated, problem.weights.windows, problem.weights.load]
    tie = sum(weights)
    step, start = min(filter(None, weights)), 0.1 * tie * int(problem.curriculum_count.max())
    start = max(step, start) * parameters.start_factor
    end = min(start, 0.17 * step * parameters.end_factor)
    margin = tie * (2.0 if problem.weights.counts_whole_days else 5.0)  # mends cure only isolation
    return Temperatures(step, start, end, rooms=0.6 * end, frozen=0.3 * end, margin=margin)
