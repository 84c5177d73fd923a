"""A Gaussian process, to predict how trials that never ran would end.

Unlike scikit-learn's it gives each instance an offset of its own, and needs no array of
trials by trials by inputs to fit.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, optimize
from scipy.spatial.distance import cdist

from ctt.tuning.ranges import Choices
from ctt.tuning.space import Point, Space

_MOST_TO_SHAPE, _MOST_TO_FIT = 1500, 6000  # trials; the work grows with their cube
_USUAL_LENGTH = 5.0  # standard deviations of an input, over which the outcome changes much

Numbers = NDArray[np.float64]


def encoded(space: Space, points: list[Point]) -> Numbers:
    """A column for each interval and for each choice, of about unit deviation."""
    return np.column_stack(
        [
            3 * np.eye(len(axis.options))[list(map(axis.index, shares))]
            if isinstance(axis, Choices)
            else np.sqrt(12) * shares
            for axis, shares in zip(space.axes, np.transpose(points), strict=True)
        ]
    )


def fit(inputs: Numbers, groups: NDArray[Any], targets: Numbers) -> Callable[[Numbers], Numbers]:
    """Each argument has a row a trial. Inputs should have a standard deviation of about 1."""
    if not len(targets) or not np.ptp(targets):
        return lambda points: np.zeros(len(points))
    mean, deviation = targets.mean(), targets.std()
    order = np.random.default_rng(0).permutation(len(targets))[:_MOST_TO_FIT]
    inputs, groups, targets = inputs[order], groups[order], (targets[order] - mean) / deviation
    usual = np.log([*[_USUAL_LENGTH] * inputs.shape[1], 1, 0.2, 0.3])
    some = slice(_MOST_TO_SHAPE)
    shape = optimize.minimize(
        _misfit,
        usual,
        args=(usual, inputs[some], groups[some, None] == groups[some], targets[some]),
        jac=True,
        method="L-BFGS-B",
        bounds=[(-5, 5)] * len(usual),
        options={"ftol": 1e-4},
    ).x
    lengths, (signal, offset, noise) = np.exp(shape[:-3]), np.exp(shape[-3:])
    seen = inputs / lengths
    covariance = signal * _matern(seen, seen)[0] + offset * (groups[:, None] == groups)
    weights = linalg.solve(covariance + noise * np.eye(len(seen)), targets, assume_a="pos")
    return lambda points: mean + deviation * signal * (_matern(points / lengths, seen)[0] @ weights)


def _matern(first: Numbers, second: Numbers) -> tuple[Numbers, Numbers]:
    """The kernel of smoothness 3/2, and what a squared difference adds to its slope."""
    distance = np.sqrt(3) * cdist(first, second)
    decay = np.exp(-distance)
    return (1 + distance) * decay, 3 * decay


def _misfit(
    shape: Numbers, usual: Numbers, inputs: Numbers, together: NDArray[Any], targets: Numbers
) -> tuple[float, Numbers]:
    """Minus the log posterior, and its gradient (Rasmussen and Williams, 2006, section 5.4.1).

    `shape` holds the logarithms of each input's length, and of the variances of the signal,
    the offsets and the noise. Their prior is normal around `usual`.
    """
    scaled, variances = inputs / np.exp(shape[:-3]), np.exp(shape[-3:])
    kernel, slope = _matern(scaled, scaled)
    parts = kernel, together, np.eye(len(targets))
    factor = linalg.cho_factor(sum(map(np.multiply, variances, parts)))
    inverse = linalg.cho_solve(factor, parts[2])
    weights = inverse @ targets
    excess = (inverse - np.outer(weights, weights)) / 2
    pull = variances[0] * excess * slope
    by_length = 2 * (pull.sum(axis=0) @ scaled**2 - (scaled * (pull @ scaled)).sum(axis=0))
    by_variance = variances * [(excess * part).sum() for part in parts]
    misfit = targets @ weights / 2 + np.log(factor[0].diagonal()).sum()
    return misfit + ((shape - usual) ** 2).sum() / 2, np.r_[by_length, by_variance] + shape - usual
