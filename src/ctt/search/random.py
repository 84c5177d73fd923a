"""Random numbers inside kernels.

The generator is an array that holds the state of a 64-bit linear congruential generator, of which
only the upper half is used: the lower bits have short periods.
"""

import numpy as np

from ctt.search.bits import popcount, trailing_zeros
from ctt.search.jit import Array, inline

_BINS = 4096
_EXPONENTIAL = -np.log((np.arange(_BINS) + 0.5) / _BINS).astype(np.float32)
_TAIL = float(np.log(_BINS))


def new_generator(rng: np.random.Generator) -> Array:
    return rng.integers(2**64, size=1, dtype=np.uint64)


@inline
def _bits32(generator: Array) -> int:
    state = generator[0]
    generator[0] = state * np.uint64(0xD1342543DE82EF95) + np.uint64(1)
    return np.int64(state >> np.uint64(32))  # type: ignore[return-value]


@inline
def below(generator: Array, limit: int) -> int:
    return _bits32(generator) * limit >> 32


@inline
def within(generator: Array, first: Array, row: int) -> int:
    """A position in a non-empty row of a ragged array whose rows start at `first`."""
    return first[row] + below(generator, first[row + 1] - first[row])


@inline
def chance(generator: Array, probability: float) -> bool:
    return _bits32(generator) < probability * 2.0**32


@inline
def tolerance(generator: Array, temperature: float) -> float:
    """The Metropolis rule drawn in advance: accept a move whose delta is at most -T ln(u)."""
    tail, index = 0.0, below(generator, _BINS)
    while index == 0:  # past the end of the table; the distribution has no memory
        tail, index = tail + _TAIL, below(generator, _BINS)
    return temperature * (tail + _EXPONENTIAL[index])


@inline
def draw_bit(generator: Array, bits: int) -> int:
    for _ in range(below(generator, popcount(bits))):
        bits &= bits - 1
    return trailing_zeros(bits)
