"""For objects that cache properties and travel to worker processes."""

from typing import Any


class PickledAsSnapshot:
    """A pool pickles in a thread of its own, while another may add to the object's cache."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self).copy()
