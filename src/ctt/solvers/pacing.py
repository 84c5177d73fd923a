"""The clock that spends a budget."""

import threading

from ctt.core.budget import Budget
from ctt.core.clock import Clock


def clock_for(budget: Budget, stop: threading.Event) -> Clock:
    return Clock(budget.iterations, budget.seconds, stop)
