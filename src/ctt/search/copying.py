"""Copy a walk's state for another thread."""

from typing import Any

import numpy as np

_CACHE_LINES = 128  # bytes


def copied(value: Any) -> Any:
    """Arrays get room on both sides, as threads that write to one cache line slow each other."""
    if isinstance(value, tuple):
        return type(value)(*map(copied, value))
    if not isinstance(value, np.ndarray):
        return value
    spare = -(-_CACHE_LINES // value.itemsize)
    copy = np.empty(value.size + 2 * spare, value.dtype)[spare:-spare].reshape(value.shape)
    copy[:] = value
    return copy
