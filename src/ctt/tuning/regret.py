"""Learn the rules that lose least: model each trial's regret, and sum the model up in a tree."""

import random
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from ctt.tuning import surrogate
from ctt.tuning.bench import Bench, Case, Outcome, Trial, regrets
from ctt.tuning.configuration import INPUTS
from ctt.tuning.rules import Rules
from ctt.tuning.space import Point, Space
from ctt.tuning.surrogate import Numbers

_FIRST_REPEAT = 100_000  # the race has those before
_POOL = 1000  # random points, among which and near the best of which the model picks
_SPREAD = 0.2  # of a range, around the best point
_FLOOR = 0.05  # added to a regret before its logarithm is taken
_MOST_LEAVES, _SMALLEST_LEAF = 6, 4  # the latter in cases
MOST_RIVALS = _MOST_LEAVES + 2  # with the best point for all, and the defaults
_LEAST_GAIN = 0.005  # in mean regret over all cases, for which a leaf is split
_NEARLY = 0.95  # of the best split's gain
_SHORTLIST = 30  # points, of which the most central is taken


class Forecast(NamedTuple):
    points: list[Point]
    regrets: Numbers  # a row a case and a column a point


def explore(
    bench: Bench, cases: Sequence[Case], trials: int, rounds: int, rng: random.Random
) -> Forecast:
    """Give each case `trials` points: random ones, and in later rounds ones near its best."""
    space = bench.space
    tried: list[list[tuple[Point, Outcome]]] = [[] for _ in cases]
    forecast = None
    for repeats in np.array_split(range(trials), min(rounds, trials)):
        plan = [
            (row, repeat, _next_point(space, forecast, row, rng))
            for row in range(len(cases))
            for repeat in repeats.tolist()
        ]
        outcomes = bench.run(
            [
                Trial(cases[row], "-", space.configuration(p), _FIRST_REPEAT + r)
                for row, r, p in plan
            ]
        )
        for (row, _, point), outcome in zip(plan, outcomes, strict=True):
            tried[row].append((point, outcome))
        with threadpool_limits(1):  # threads gain little here, and stall on a busy machine
            forecast = _forecast(space, cases, tried, rng, is_last=len(tried[0]) == trials)
    assert forecast
    return forecast


def _next_point(space: Space, forecast: Forecast | None, row: int, rng: random.Random) -> Point:
    if forecast is None:
        return space.anywhere(rng)
    return space.near(forecast.points[forecast.regrets[row].argmin()], _SPREAD, rng)


def _forecast(
    space: Space,
    cases: Sequence[Case],
    tried: list[list[tuple[Point, Outcome]]],
    rng: random.Random,
    is_last: bool,
) -> Forecast:
    """Failing is a cliff beside the slopes of the cost, so it has a model of its own.

    Large losses show where not to look, but would drown the small differences among good points.
    So the last forecast, which picks among those, models the logarithms of the regrets, and sees
    a risk only on cases where a trial has failed.
    """
    features = np.log1p([list(case.inputs.values()) for case in cases])
    features = (features - features.mean(axis=0)) / (features.std(axis=0) + 1e-9)
    rows = np.repeat(range(len(cases)), [len(own) for own in tried])
    inputs = np.c_[
        surrogate.encoded(space, [point for own in tried for point, _ in own]), features[rows]
    ]
    lost = np.concatenate([regrets([outcome for _, outcome in own]) for own in tried])
    feasible = lost < 1
    targets = np.log(lost + _FLOOR) if is_last else lost
    cost = surrogate.fit(inputs[feasible], rows[feasible], targets[feasible])
    risk = surrogate.fit(inputs, rows, np.where(feasible, 0, lost))
    at_risk = [not is_last or not feasible[rows == row].all() for row in range(len(cases))]

    def predicted(points: list[Point]) -> Numbers:
        encoded = surrogate.encoded(space, points)
        each = [np.c_[encoded, np.tile(own, (len(points), 1))] for own in features]
        costs, risks = (np.array(list(map(model, each))) for model in (cost, risk))
        costs = np.exp(costs) - _FLOOR if is_last else costs
        return np.asarray(costs + np.c_[at_risk] * np.maximum(0, risks))

    points = [_next_point(space, None, 0, rng) for _ in range(_POOL)]
    coarse = predicted(points)
    best = rng.choices(coarse.argmin(axis=1).tolist(), k=_POOL // 2)
    nearby = [space.near(points[column], _SPREAD / 2, rng) for column in best]
    return Forecast(points + nearby, np.c_[coarse, predicted(nearby)])


def best_point(forecast: Forecast) -> Point:
    """The most central of the best. The very best owes most to noise, and lies in some corner."""
    best = forecast.regrets.sum(axis=0).argsort(kind="stable")[:_SHORTLIST]
    shortlist = np.array(forecast.points)[best]
    distances = ((shortlist - shortlist.mean(axis=0)) ** 2).sum(axis=1)
    return forecast.points[int(best[distances.argmin()])]


class _Split(NamedTuple):
    gain: float
    margin: float  # the relative gap between the values on its two sides
    name: str
    threshold: float
    below: tuple[int, ...]
    above: tuple[int, ...]


def grow_rules(forecast: Forecast, cases: Sequence[Case], name: Callable[[Point], str]) -> Rules:
    """Split the leaf that gains most, again and again. Each leaf takes its best point."""
    everything = tuple(range(len(cases)))
    offers = {everything: _best_split(everything, forecast.regrets, cases)}
    made: dict[tuple[int, ...], _Split] = {}
    while len(offers) < _MOST_LEAVES:
        rows = max(offers, key=lambda rows: offers[rows].gain)
        if offers[rows].gain < _LEAST_GAIN * len(cases):
            break
        split = made[rows] = offers.pop(rows)
        for side in split.below, split.above:
            offers[side] = _best_split(side, forecast.regrets, cases)

    def rules(rows: tuple[int, ...]) -> Rules:
        if split := made.get(rows):
            return [split.name, split.threshold, rules(split.below), rules(split.above)]
        return name(best_point(Forecast(forecast.points, forecast.regrets[list(rows)])))

    return rules(everything)


def raced(rules: Rules, cases: list[Case], winner: Callable[[list[Case]], str]) -> Rules:
    """Give each leaf the winner on its own cases, since the model's best point may owe to noise."""
    if isinstance(rules, str):
        return winner(cases)
    name, threshold, below, above = rules
    below = raced(below, [case for case in cases if case.inputs[name] <= threshold], winner)
    above = raced(above, [case for case in cases if case.inputs[name] > threshold], winner)
    return below if below == above else [name, threshold, below, above]


def _best_split(rows: tuple[int, ...], lost: Numbers, cases: Sequence[Case]) -> _Split:
    """Of those that gain nearly the most, the widest, which is least likely to misplace a case."""
    splits = [_Split(0, 0, "", 0, (), ()), *_splits(rows, lost, cases)]
    enough = _NEARLY * max(split.gain for split in splits)
    return max((split for split in splits if split.gain >= enough), key=lambda split: split.margin)


def _splits(rows: tuple[int, ...], lost: Numbers, cases: Sequence[Case]) -> Iterator[_Split]:
    for name in INPUTS:
        values, order = zip(*sorted((cases[row].inputs[name], row) for row in rows), strict=True)
        sums = lost[list(order)].cumsum(axis=0)
        gains = sums[-1].min() - sums.min(axis=1) - (sums[-1] - sums).min(axis=1)
        for size in range(_SMALLEST_LEAF, len(rows) - _SMALLEST_LEAF + 1):
            low, high = values[size - 1], values[size]
            if low <= (threshold := float(f"{(low + high) / 2:.4g}")) < high:
                margin = 1 - low / high
                yield _Split(gains[size - 1], margin, name, threshold, order[:size], order[size:])
