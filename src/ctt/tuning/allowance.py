"""A budget for a whole tuning, as the search for configurations sees it."""

from typing import Protocol


class Allowance(Protocol):
    @property
    def spent(self) -> float:
        """The share of the budget, from 0 to 1."""

    def trials_until(self, share: float) -> int:
        """How many more trials fit before that share is spent."""
