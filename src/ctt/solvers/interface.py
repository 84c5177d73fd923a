"""What goes into a solver, and what comes out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import Parameters
from ctt.core.task import Task, meetings_in
from ctt.search.assignment import Assignment, assign_meetings, assignment_of
from ctt.search.problem import Problem
from ctt.search.record import Solution


class Request(NamedTuple):
    task: Task
    problem: Problem  # the task as arrays
    parameters: Parameters
    lower_bound: int  # a timetable of this cost is optimal
    clock: Clock
    rng: np.random.Generator

    @property
    def start(self) -> Assignment:
        """The task's known timetable; or its pins, and what of its start leaves room for them."""
        instance, pins, known = self.task.instance, self.task.pins, self.task.known
        if known is not None:
            return assign_meetings(instance, [*meetings_in(instance, pins), *known])
        return assignment_of(instance, pins, self.task.start or ())


class Outcome(NamedTuple):
    solution: Solution
    lower_bound: int
    reason: str | None = None  # a proof that no feasible timetable exists


Solver = Callable[[Request], Outcome]
