"""Learn the rules that lose least: model each trial's regret, and sum the model up in a tree."""

import random
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from ctt.tuning import surrogate
from ctt.tuning.bench import Bench, Case, Outcome, Trial, regrets
from ctt.tuning.configuration import INPUTS
from ctt.tuning.ranges import Choices
from ctt.tuning.rules import Rules
from ctt.tuning.space import Point, Space
from ctt.tuning.surrogate import Numbers

_FIRST_REPEAT = 100_000  # the race has those before
_POOL = 1000  # random points, among which and near the best of which the model picks
_SPREAD = 0.2  # of a range, around the best point
_MOST_LEAVES, _SMALLEST_LEAF = 6, 4  # the latter in cases
MOST_RIVALS = _MOST_LEAVES + 2  # with the best point for all, and the defaults
_LEAST_GAIN = 0.002  # in mean regret over all cases, for which a leaf is split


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
            forecast = _forecast(space, cases, tried, rng)
    assert forecast
    return forecast


def _next_point(space: Space, forecast: Forecast | None, row: int, rng: random.Random) -> Point:
    if forecast is None:
        return [rng.random() for _ in space.axes]
    return space.near(forecast.points[forecast.regrets[row].argmin()], _SPREAD, rng)


def _forecast(
    space: Space,
    cases: Sequence[Case],
    tried: list[list[tuple[Point, Outcome]]],
    rng: random.Random,
) -> Forecast:
    """Failing is a cliff beside the slopes of the cost, so it has a model of its own."""
    features = np.log1p([list(case.inputs.values()) for case in cases])
    features = (features - features.mean(axis=0)) / (features.std(axis=0) + 1e-9)
    rows = np.repeat(range(len(cases)), [len(own) for own in tried])
    inputs = np.c_[_encoded(space, [point for own in tried for point, _ in own]), features[rows]]
    lost = np.concatenate([regrets([outcome for _, outcome in own]) for own in tried])
    feasible = lost < 1
    cost = surrogate.fit(inputs[feasible], rows[feasible], lost[feasible])
    risk = surrogate.fit(inputs, rows, np.where(feasible, 0, lost))

    def predicted(points: list[Point]) -> Numbers:
        encoded = _encoded(space, points)
        each = (np.c_[encoded, np.tile(own, (len(points), 1))] for own in features)
        return np.array([cost(own) + np.maximum(0, risk(own)) for own in each])

    points = [_next_point(space, None, 0, rng) for _ in range(_POOL)]
    coarse = predicted(points)
    best = rng.choices(coarse.argmin(axis=1).tolist(), k=_POOL // 2)
    nearby = [space.near(points[column], _SPREAD / 2, rng) for column in best]
    return Forecast(points + nearby, np.c_[coarse, predicted(nearby)])


def _encoded(space: Space, points: list[Point]) -> Numbers:
    """A column for each interval and for each choice, of about unit deviation."""
    return np.column_stack(
        [
            3 * np.eye(len(axis.options))[list(map(axis.index, shares))]
            if isinstance(axis, Choices)
            else np.sqrt(12) * shares
            for axis, shares in zip(space.axes, np.transpose(points), strict=True)
        ]
    )


def best_point(forecast: Forecast) -> Point:
    return forecast.points[int(forecast.regrets.sum(axis=0).argmin())]


class _Split(NamedTuple):
    gain: float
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


def _best_split(rows: tuple[int, ...], lost: Numbers, cases: Sequence[Case]) -> _Split:
    best = _Split(0, "", 0, (), ())
    for name in INPUTS:
        values, order = zip(*sorted((cases[row].inputs[name], row) for row in rows), strict=True)
        sums = lost[list(order)].cumsum(axis=0)
        gains = sums[-1].min() - sums.min(axis=1) - (sums[-1] - sums).min(axis=1)
        for size in range(_SMALLEST_LEAF, len(rows) - _SMALLEST_LEAF + 1):
            if values[size - 1] < values[size] and gains[size - 1] > best.gain:
                threshold = float(f"{(values[size - 1] + values[size]) / 2:.4g}")
                best = _Split(gains[size - 1], name, threshold, order[:size], order[size:])
    return best
