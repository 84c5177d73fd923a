"""What a choice of configurations is worth, on instances and seeds that had no part in it."""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from ctt.tuning.bench import Bench, Case, Outcome, regrets
from ctt.tuning.configuration import DEFAULTS, Inputs

_CHOOSING, _MEASURING = 200_000, 200_001  # repeats that no race or learner uses


class Assessment(NamedTuple):
    figures: dict[str, dict[str, Any]]  # by way of choosing
    choice_p: float  # that the choice gains nothing on the single best
    winner_p: float  # that the single best gains nothing on the defaults; 0 if it is no rival


def assess(
    bench: Bench, cases: Sequence[Case], winner: str, choose: Callable[[Inputs], str]
) -> Assessment:
    """One seed runs every configuration to find the best for each case; another measures."""
    names = list(bench.configurations)
    first = _table(bench, cases, [names] * len(cases), _CHOOSING)
    ways = {
        **({"defaults": [DEFAULTS] * len(cases)} if DEFAULTS in names else {}),
        "single_best": [winner] * len(cases),
        "choice": [choose(case.inputs) for case in cases],
        "best_for_each": [min(own, key=lambda n: (own[n].score, n != winner)) for own in first],
    }
    second = _table(bench, cases, list(zip(*ways.values(), strict=True)), _MEASURING)
    measured, lost, hits = {}, {}, {}
    for way, picks in ways.items():
        runs = list(zip(picks, first, second, strict=True))
        measured[way] = [later[name] for name, _, later in runs]
        lost[way] = np.array([_both_regrets(*run) for run in runs])
        hits[way] = fmean(own[name] == min(own.values()) for name, own, _ in runs)
    comparable = np.all([[run.cost is not None for run in own] for own in measured.values()], 0)
    figures = {
        way: {
            "feasible": sum(run.cost is not None for run in runs),
            "cost": _mean([run.cost for run, ok in zip(runs, comparable, strict=True) if ok]),
            "regret": round(float(lost[way][:, 1].mean()), 4),
            "accuracy": None if way == "best_for_each" else round(hits[way], 3),
        }
        for way, runs in measured.items()
    }
    has_rival = "defaults" in ways and winner != DEFAULTS
    return Assessment(
        figures,
        _no_gain_p(lost["single_best"] - lost["choice"]),
        _no_gain_p(lost["defaults"] - lost["single_best"]) if has_rival else 0.0,
    )


def _table(
    bench: Bench, cases: Sequence[Case], names: Sequence[Sequence[str]], repeat: int
) -> list[dict[str, Outcome]]:
    wanted = [list(dict.fromkeys(own)) for own in names]
    trials = [(case, name, repeat) for case, own in zip(cases, wanted, strict=True) for name in own]
    outcomes = iter(bench.outcomes(trials))
    return [{name: next(outcomes) for name in own} for own in wanted]


def _both_regrets(name: str, first: dict[str, Outcome], second: dict[str, Outcome]) -> list[float]:
    outcomes = [first[name], second[name], *first.values(), *second.values()]
    return regrets(outcomes)[:2]


def _mean(costs: list[Any]) -> float | None:
    return round(fmean(costs), 1) if costs else None


def _no_gain_p(gains: NDArray[np.float64]) -> float:
    """A one-sided paired t-test, which weighs a gain by its size. A row holds a case's seeds."""
    means = gains.mean(axis=1)
    if len(means) < 2 or means.std() < 1e-12:
        return float(len(means) < 2 or means[0] <= 0)
    return round(float(stats.ttest_1samp(means, 0, alternative="greater").pvalue), 4)
