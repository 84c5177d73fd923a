"""Choose the searches that a task needs, and run them in turn.

The benchmark's solvers lower the cost of a public instance. The engine for meetings takes
departments, and whatever has to count moves or leave meetings out.
"""

import importlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ctt.core.clock import Clock
from ctt.core.parameters import Parameters, StagedParameters
from ctt.core.task import Task, timetable_from, without
from ctt.exact.counting import counting_bound
from ctt.search.assignment import NOWHERE, meetings_of
from ctt.search.meetings.building import build
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.parallel import Found
from ctt.search.problem import Problem, build_problem
from ctt.solvers import load_engine, load_solver
from ctt.solvers.changing import alternatives, change, settle_meetings
from ctt.solvers.departments import improve
from ctt.solvers.interface import Claim, Findings, Request
from ctt.solvers.leaving_out import explain
from ctt.solvers.placement import Placement
from ctt_validator import validate
from ctt_validator.errors import counted
from ctt_validator.meetings import Meeting


class Pipeline:
    """The constructor compiles the kernels and builds the arrays, so that no budget pays for it."""

    def __init__(self, task: Task, solver: str, parameters: Parameters) -> None:
        self._task, self._solver, self._parameters = task, solver, parameters
        self.lower_bound = counting_bound(task.instance, task.formulation)
        self._needs_placement = (
            task.instance.is_department or task.partial or task.moves is not None
        )
        self._has_alternatives = task.needs_repair and solver != "paper"
        if task.is_all_pinned:
            return
        if not (task.instance.is_department or task.moves):
            load_solver(solver)
        if self._needs_placement or self._has_alternatives:
            load_engine()
            self._built = build(task)
        if task.moves or task.partial:
            importlib.import_module("ctt.exact.fewest")
        if not self._needs_placement:
            self._problem = build_problem(task)

    def run(self, clock: Clock, rng: np.random.Generator) -> Findings:
        task = self._task
        if task.is_all_pinned:
            return self._only_timetable()
        solve = partial(self._solve_public, clock, rng)
        if not (self._needs_placement or self._has_alternatives):
            return solve(task, self._problem, self.lower_bound)
        parameters = self._parameters
        own = parameters if isinstance(parameters, StagedParameters) else StagedParameters()
        engine = Engine(task, self._built, own, clock, rng)
        if self._needs_placement:
            return self._place_and_solve(engine, solve)
        return self._with_alternatives(engine, solve(task, self._problem, self.lower_bound))

    def _only_timetable(self) -> Findings:
        task = self._task
        cost = _weighted_cost(task, list(task.pinned))
        return Findings(
            Claim(list(task.pinned), 0, cost),
            cost,
            left_out_bound=0 if task.partial else None,
            moved_bound=task.pinned_moves if task.moves else None,
        )

    def _solve_public(
        self, clock: Clock, rng: np.random.Generator, task: Task, problem: Problem, bound: int
    ) -> Findings:
        request = Request(task, problem, self._parameters, bound, clock, rng)
        (score, assignment), bound, reason = load_solver(self._solver)(request)
        best = Claim(meetings_of(task.instance, assignment), *score)
        return Findings(best, bound, reasons=(reason,) if reason else ())

    def _place_and_solve(
        self, engine: Engine, solve: Callable[[Task, Problem, int], Findings]
    ) -> Findings:
        task, moves = self._task, self._task.moves
        placement = Placement(engine, proves=self._solver == "hybrid")
        placement.place()
        is_failure = placement.search.missing > 0 and not task.partial
        if task.counts_moves and not is_failure:
            placement.reduce_moves()
        best = placement.search.best
        reasons, left_out = explain(placement, engine.meetings_of(best.places), engine.clock)
        obstacles = placement.search.obstacles if best.missing and not reasons else ()
        if is_failure and (moves or not task.instance.is_department):
            found = Findings(_claim(engine, best), self.lower_bound)
        else:
            found = self._lower_cost(engine, best, solve)
        if moves and moves.most is not None and placement.moved_bound > moves.most:
            most, least = counted(moves.most, "move"), placement.moved_bound
            reasons = (f"No timetable is within {most} of the start: it takes at least {least}",)
        return found._replace(
            reasons=reasons,
            obstacles=obstacles,
            left_out=left_out,
            left_out_bound=placement.left_out_bound if task.partial else None,
            moved_bound=placement.moved_bound if moves and not is_failure else None,
        )

    def _lower_cost(
        self, engine: Engine, best: Found, solve: Callable[[Task, Problem, int], Findings]
    ) -> Findings:
        """Lower the cost of `best`. The meetings that it leaves out stay out."""
        task, meetings = self._task, engine.meetings_of(best.places)
        placed = [each for each in meetings if each.period != NOWHERE]
        lectures = tuple(lecture for each in placed for lecture in each.lectures)
        rest = without(task, (each for each in meetings if each.period == NOWHERE))
        bound = goal = self.lower_bound
        if best.missing:  # the engine does not count all that a missing meeting changes
            bound = counting_bound(rest.instance, rest.formulation)
            goal = bound + best.cost - _weighted_cost(task, placed)
        # The start may lack only what has no place.
        needs_repair = task.needs_repair and not (placed and set(lectures) == set(task.start or ()))
        if task.moves:
            best, offers = change(engine, best, task.moves, goal)
            if task.moves.most is not None and best.moved > task.moves.most:
                return Findings(None, bound, _claims(engine, [best, *(offers or ())]))
            return Findings(_claim(engine, best), bound, _claims(engine, offers))
        if not task.instance.is_department:
            if not placed:
                return Findings(_claim(engine, best), bound)
            rest = replace(rest, known=lectures, needs_repair=needs_repair)
            found = solve(rest, build_problem(rest), bound)
            assert found.best
            lacking = task.instance.lectures - rest.instance.lectures
            found = found._replace(
                best=found.best._replace(violations=found.best.violations + lacking)
            )
            return (
                self._with_alternatives(engine, found, goal)
                if needs_repair and self._has_alternatives
                else found
            )
        if needs_repair:
            best = settle_meetings(engine, best, goal)
            return Findings(
                _claim(engine, best), bound, _claims(engine, alternatives(engine, best, goal))
            )
        best, proved = improve(engine, best, goal, self._solver == "hybrid" and not best.missing)
        return Findings(_claim(engine, best), bound if best.missing else proved)

    def _with_alternatives(
        self, engine: Engine, found: Findings, goal: int | None = None
    ) -> Findings:
        assert found.best
        if found.best.violations and not self._task.partial:
            return found
        best = engine.assess(engine.places_of(found.best.meetings))
        offers = alternatives(engine, best, self.lower_bound if goal is None else goal)
        return found._replace(alternatives=_claims(engine, offers))


def _claim(engine: Engine, found: Found) -> Claim:
    meetings = engine.meetings_of(found.places)
    lacking = sum(each.duration for each in meetings if each.period == NOWHERE)
    return Claim([each for each in meetings if each.period != NOWHERE], lacking, found.cost)


def _claims(engine: Engine, offers: list[Found] | None) -> list[Claim] | None:
    return None if offers is None else [_claim(engine, each) for each in offers]


def _weighted_cost(task: Task, meetings: list[Meeting]) -> int:
    report = validate(task.instance, timetable_from(task.instance, meetings), task.formulation.name)
    return round(report.cost * task.formulation.scale)
