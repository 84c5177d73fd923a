"""Prove that no timetable exists, and narrow that down to a few courses."""

from collections import Counter
from typing import NamedTuple

from ortools.sat.python.cp_model import LinearExpr

from ctt.core.clock import Clock
from ctt.core.task import Task
from ctt.exact import cpsat
from ctt.exact.hard_rules import HardRules

_MOST_ROOM_CHOICES = 50_000
_NAMES_SHOWN = 40


class Verdict(NamedTuple):
    """Both are None if the time ran out."""

    reason: str | None = None  # why there is no timetable
    lectures: list[tuple[int, int]] | None = None  # or courses and periods that fit


def decide(task: Task, clock: Clock, until: float) -> Verdict:
    if not cpsat.is_affordable(task.instance, clock, until):
        return Verdict()
    courses = [index for index, course in enumerate(task.instance.courses) if course.lectures]
    rules, outcome = _attempt(task, courses, clock, (clock.progress + until) / 2)
    if outcome.is_infeasible:
        return Verdict(reason=_in_words(task, _narrow(task, courses, clock, until)))
    return Verdict(lectures=rules.solution(outcome.solver) if outcome.has_solution else None)


def _narrow(task: Task, courses: list[int], clock: Clock, until: float) -> list[int]:
    """Drop ever smaller runs of courses, as long as the rest provably cannot fit."""
    run = len(courses)
    while run > 1:
        run, position = (run + 1) // 2, 0
        while position < len(courses) and (progress := clock.progress) < until:
            rest = courses[:position] + courses[position + run :]
            if _attempt(task, rest, clock, progress + (until - progress) / 6)[1].is_infeasible:
                courses = rest
            else:
                position += run
    return courses


def _attempt(
    task: Task, courses: list[int], clock: Clock, until: float
) -> tuple[HardRules, cpsat.Outcome]:
    rules = HardRules(task, courses)
    if "RoomConstraints" in task.formulation.hard:
        _add_matching(rules)
    # Shortages of periods are pigeonhole arguments: hard for clauses, plain to the LP.
    return rules, cpsat.run(rules.model, clock, until, linearization_level=2)


def _add_matching(rules: HardRules) -> None:
    """Require a suitable room for every lecture. Rooms that suit the same courses are one kind."""
    instance, model = rules.instance, rules.model
    kinds = Counter(
        tuple(
            course
            for course in rules.meets
            if room not in instance.courses[course].unsuitable_rooms
        )
        for room in range(len(instance.rooms))
    )
    if sum(map(len, kinds)) * instance.periods > _MOST_ROOM_CHOICES:
        return
    for period in range(instance.periods):
        choices: dict[int, list[LinearExpr]] = {
            course: [] for course in rules.meets if period in rules.meets[course]
        }
        for suited, rooms in kinds.items():
            takes = {course: model.new_bool_var("") for course in suited if course in choices}
            model.add(LinearExpr.sum(list(takes.values())) <= rooms)
            for course, literal in takes.items():
                choices[course].append(literal)
        for course, literals in choices.items():
            model.add(LinearExpr.sum(literals) == rules.meets[course][period])


def _in_words(task: Task, courses: list[int]) -> str:
    instance, chosen = task.instance, set(courses)
    ties = [
        *(f"curriculum {c.name}" for c in instance.curricula if len(chosen & set(c.courses)) > 1),
        *(
            f"teacher {name}"
            for name, own in instance.teachers.items()
            if len(chosen & set(own)) > 1
        ),
    ]
    names = [instance.courses[course].name for course in courses]
    lectures = sum(instance.courses[course].lectures for course in courses)
    return (
        f"The {lectures} lectures of {_listed(names)} "
        f"cannot all fit in the periods and rooms open to them"
        + (", given the pins" if task.pins else "")
        + (f"; they share {_listed(ties)}" if ties else "")
    )


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more
