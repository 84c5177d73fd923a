"""What goes into a search, and what comes out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import Parameters
from ctt.core.result import LeftOut
from ctt.core.task import Task
from ctt.search.assignment import Assignment, assignment_of
from ctt.search.problem import Problem
from ctt.search.record import Solution
from ctt_validator.meetings import Meeting


class Request(NamedTuple):
    """What one of the benchmark's solvers is given."""

    task: Task
    problem: Problem  # the task as arrays
    parameters: Parameters
    lower_bound: int  # a timetable of this cost is optimal
    clock: Clock
    rng: np.random.Generator

    @property
    def start(self) -> Assignment:
        """The task's pins, and whatever fits beside them of its known timetable or its start."""
        task = self.task
        return assignment_of(task.instance, task.pins, task.known or task.start or ())


class Outcome(NamedTuple):
    solution: Solution
    lower_bound: int
    reason: str | None = None  # a proof that no feasible timetable exists


Solver = Callable[[Request], Outcome]


class Claim(NamedTuple):
    """A timetable, and what the search counted for it."""

    meetings: list[Meeting]
    violations: int
    cost: int  # in the formulation's weights


class Findings(NamedTuple):
    """All that a search has to report. Nothing here has been past the validator yet."""

    best: Claim | None  # None if no timetable keeps to the most moves allowed
    lower_bound: int
    alternatives: list[Claim] | None = None
    reasons: tuple[str, ...] = ()
    obstacles: tuple[str, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    left_out_bound: int | None = None
    moved_bound: int | None = None
