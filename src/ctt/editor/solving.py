"""A search in the background, which the page can watch and stop."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ctt.core.budget import Budget
from ctt.core.clock import Clock
from ctt.core.parameters import DEFAULT_SOLVER, DEFAULT_TUNING
from ctt.core.result import Result
from ctt.core.settings import make_settings
from ctt.core.task import Moves, make_task
from ctt.editor.week import Week, broken_rules
from ctt.tuning.stored import load_tuning
from ctt_validator.errors import counted

_POINTS_SHOWN = 60


class SearchRequest(NamedTuple):
    """The search that the user has asked for."""

    label: str  # of the step that it makes
    week: Week  # whose pins it keeps
    seconds: float
    starts_afresh: bool = False
    moves: Moves | None = None
    must_be_whole: bool = False

    def accepts(self, result: Result) -> bool:
        """Whether the result should replace the week.

        A partial timetable replaces only a week that breaks rules, or that lacks at least as much.
        """
        if result.feasible or self.must_be_whole:
            return result.feasible
        before = self.week.report
        is_no_worse = bool(broken_rules(before)) or result.violations <= before.violations
        return bool(result.timetable) and is_no_worse and not broken_rules(result.report)


def outcome_in_words(request: SearchRequest, result: Result, is_taken: bool) -> list[str]:
    """The notice about a finished search: a heading, and then its details."""
    if result.feasible:
        heading = f"The week costs {result.cost}"
        if not request.starts_afresh and request.week.report.feasible:
            before = request.week.report.cost
            heading += ", as before" if before == result.cost else f", where it cost {before}"
        if result.optimal:
            heading += ", and none costs less" + (" with these pins" if result.pinned else "")
        if result.moved is not None:
            heading += f". {counted(result.moved, 'meeting')} moved"
            if result.moved and result.moved == result.moved_bound:
                heading += ", which is the fewest possible"
        return [f"{heading}."]
    heading = "No whole timetable exists" if result.reasons else "No whole timetable was found"
    if request.moves and request.moves.most is not None:
        heading += f" within {counted(request.moves.most, 'move')}"
    if result.pinned:
        heading += " with these pins"
    heading += ". What is left out waits in the tray." if is_taken else ". The week is as it was."
    left_out = [f"{each.course}: {each.reason}" for each in result.left_out]
    return [
        heading,
        *dict.fromkeys([*(result.reasons or left_out), *result.obstacles]),
    ]


class Search:
    """A search in its own thread, which calls `finish` with the result or with the exception."""

    def __init__(
        self,
        request: SearchRequest,
        seed: int,
        threads: int,
        finish: Callable[[Result | Exception], None],
    ) -> None:
        self.request, self._seed, self._threads = request, seed, threads
        self._clock: Clock | None = None
        week, self._is_stopped = request.week, False
        start = None if request.starts_afresh else week.with_misfits
        self._task = make_task(week.instance, None, start, week.pins, request.moves)
        self._thread = threading.Thread(target=self._run, args=[finish], daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._is_stopped = True
        if self._clock:
            self._clock.stop.set()

    def wait(self) -> None:
        """Wait for a search that has begun. One that is still compiling has nothing to keep."""
        if self._clock:
            self._thread.join()

    def status(self) -> dict[str, object]:
        clock = self._clock
        improvements = clock.improvements[-_POINTS_SHOWN:] if clock else []
        return {
            "label": self.request.label,
            "hasBegun": clock is not None,
            "isStopping": self._is_stopped,
            "seconds": clock.seconds if clock else 0,
            "limit": self.request.seconds,
            "costs": [self._task.formulation.in_costs(cost) for _, cost in improvements],
        }

    def _watch(self, clock: Clock) -> None:
        self._clock = clock
        if self._is_stopped:
            clock.stop.set()

    def _run(self, finish: Callable[[Result | Exception], None]) -> None:
        try:
            result = self._solve()
        except Exception as error:  # the page must hear of it, or it would wait for ever
            finish(error)
        else:
            finish(result)

    def _solve(self) -> Result:
        from ctt.solvers.solving import run_solver

        task, formulation = self._task, self._task.formulation.name
        budget = Budget(seconds=self.request.seconds)
        settings = make_settings(formulation, DEFAULT_SOLVER, budget, self._seed)
        tuning = load_tuning(DEFAULT_TUNING, DEFAULT_SOLVER, formulation)
        settings = tuning.apply(settings, task.instance)
        result = run_solver(task, settings, self._watch, self._threads)
        if result.feasible or result.left_out or self.request.must_be_whole or self._is_stopped:
            return result
        return run_solver(replace(task, partial=True), settings, self._watch, self._threads)
