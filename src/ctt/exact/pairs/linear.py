"""A linear program whose bound holds however early its solver stops, and however it rounds."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from ortools.pdlp import solvers_pb2
from ortools.pdlp.python import pdlp
from scipy import sparse

from ctt.core.clock import Clock
from ctt.exact.pairs.stoppable import stoppably

_TOLERANCE = 1e-4
_SHARDS = 4  # the rounding depends on them, so they must not depend on the threads
_ROUNDING = 1e-10  # of the size of all terms, which is far more than floats lose in the sums
_ENTRIES_PER_ITERATION = 30  # passing over so many takes as long as an annealing iteration
_FEW_ENTRIES = 2_000  # such a program is solved sooner than the process is copied

Key = TypeVar("Key")


class LinearProgram:
    """Minimises over variables that run from 0 to a limit, with rows of plus and minus ones."""

    def __init__(self) -> None:
        self.constant = 0
        self.values: NDArray[Any] = np.zeros(0)  # of the variables, as last solved
        self._duals: NDArray[Any] = np.zeros(0)
        self._costs: list[int] = []
        self._limits: list[int] = []
        self._columns: list[int] = []
        self._signs: list[int] = []
        self._ends = [0]  # of each row, among the columns
        self._sides: list[tuple[float, int]] = []

    def variable(self, cost: int = 0, most: int = 1) -> int:
        self._costs.append(cost)
        self._limits.append(most)
        return len(self._costs) - 1

    def at_most(self, plus: Iterable[int], minus: Iterable[int] = (), most: int = 0) -> None:
        for columns, sign in (plus, 1), (minus, -1):
            self._columns += columns
            self._signs += [sign] * (len(self._columns) - len(self._signs))
        self._ends.append(len(self._columns))
        self._sides.append((-math.inf, most))

    def exactly(self, plus: Iterable[int], total: int) -> None:
        self.at_most(plus, most=total)
        self._sides[-1] = total, total

    def solve(self, clock: Clock, until: float) -> int:
        """A cost that no solution beats. After more rows, it goes on from the last solution."""
        shape = len(self._sides), len(self._costs)
        matrix = sparse.csr_matrix((self._signs, self._columns, self._ends), shape, float).tocsc()
        lower, upper = np.array(self._sides, float).reshape(-1, 2).T
        costs, limits = np.array(self._costs, float), np.array(self._limits, float)
        self.values = _padded(self.values, len(costs))
        self._duals = _padded(self._duals, len(upper))
        if matrix.nnz:
            program = pdlp.QuadraticProgram()
            program.objective_vector, program.constraint_matrix = costs, matrix
            program.constraint_lower_bounds, program.constraint_upper_bounds = lower, upper
            program.variable_lower_bounds, program.variable_upper_bounds = 0 * limits, limits
            self._improve(program, matrix.nnz / _ENTRIES_PER_ITERATION, clock, until)
        # Any multipliers of the right sign prove a bound, once each variable that they leave
        # with a negative cost is charged at its limit.
        duals = np.nan_to_num(self._duals, posinf=0, neginf=0)
        duals = np.where(lower == upper, duals, np.minimum(duals, 0))
        bound = upper @ duals + np.minimum(0, costs - matrix.T @ duals) @ limits
        size = abs(upper) @ abs(duals) + (costs + abs(matrix).T @ abs(duals)) @ limits
        return self.constant + max(0, math.ceil(bound - _ROUNDING * size))

    def _improve(self, program: Any, iterations_a_pass: float, clock: Clock, until: float) -> None:
        settings = solvers_pb2.PrimalDualHybridGradientParams()
        settings.num_threads, settings.num_shards = min(clock.threads, _SHARDS), _SHARDS
        limits = settings.termination_criteria
        limits.time_sec_limit = max(0.0, clock.seconds_until(until))
        limits.kkt_matrix_pass_limit = max(0.0, clock.iterations_until(until) / iterations_a_pass)
        limits.simple_optimality_criteria.eps_optimal_absolute = _TOLERANCE
        limits.simple_optimality_criteria.eps_optimal_relative = _TOLERANCE
        start = pdlp.PrimalAndDualSolution()
        start.primal_solution, start.dual_solution = self.values, self._duals

        def solve() -> tuple[float, NDArray[Any], NDArray[Any]]:
            result = pdlp.primal_dual_hybrid_gradient(program, settings, start)
            passes = result.solve_log.solution_stats.cumulative_kkt_matrix_passes
            return passes, result.primal_solution.copy(), result.dual_solution.copy()

        solved = stoppably(solve, clock.stop) if len(self._columns) > _FEW_ENTRIES else solve()
        passes, values, duals = solved or (0, self.values, self._duals)
        clock.charge(passes * iterations_a_pass)
        clock.timed |= clock.seconds_until(until) <= 0
        if len(duals) == len(self._duals):
            self.values, self._duals = values, duals


def _padded(values: NDArray[Any], size: int) -> NDArray[Any]:
    return np.pad(values, (0, size - len(values)))


def among(variables: Mapping[Key, int], keys: Iterable[Key]) -> list[int]:
    return [variables[key] for key in keys if key in variables]
