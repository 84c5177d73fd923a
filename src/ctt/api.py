"""The library's functions. Each imports its machinery when called, so `import ctt` is quick."""

from collections.abc import Mapping

from ctt.budget import Budget
from ctt.parameters import DEFAULT_SOLVER, DEFAULT_TUNING
from ctt.result import Bound, Result
from ctt.settings import make_settings
from ctt.task import Task
from ctt_validator import Instance
from ctt_validator.formulations import formulation_for

BOUND_SECONDS = 30.0


def solve(
    instance: Instance,
    *,
    formulation: str = "UD2",
    solver: str = DEFAULT_SOLVER,
    tuning: str = DEFAULT_TUNING,
    parameters: Mapping[str, float] | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
) -> Result:
    """Find a timetable on one core, and have the validator score it.

    The budget is `seconds` or `iterations`, by default the paper's 3e8 iterations; the search
    ends sooner if it proves its timetable optimal. The same seed and iterations give the same
    timetable. `parameters` replaces some of the values that `tuning` chooses.
    """
    from ctt.solving import run_solver

    budget = Budget(iterations, seconds)
    return run_solver(
        instance, make_settings(formulation, solver, tuning, budget, seed, parameters)
    )


def bound(instance: Instance, *, formulation: str = "UD2", seconds: float = BOUND_SECONDS) -> Bound:
    """Prove a cost that no feasible timetable beats, or that there is no such timetable."""
    from ctt.bounding import find_bound

    return find_bound(
        Task(instance, formulation_for(instance, formulation)), Budget(seconds=seconds)
    )
