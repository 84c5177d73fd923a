"""Prove that no timetable exists, and narrow that down to a few courses."""

from collections import Counter
from typing import NamedTuple

from ortools.sat.python.cp_model import LinearExpr

from ctt.core.clock import Clock
from ctt.core.task import Task
from ctt.exact import cpsat
from ctt.exact.cliques import overfull_clique
from ctt.exact.hard_rules import HardRules

_MOST_ROOM_CHOICES = 50_000
_NAMES_SHOWN = 40
_CUT_SHORT = ". The budget cut the narrowing short, so fewer of them may be at fault"


class Verdict(NamedTuple):
    """Both are None if the time ran out."""

    reason: str | None = None  # why there is no timetable
    lectures: list[tuple[int, int]] | None = None  # or courses and periods that fit


def counted_reason(task: Task) -> str | None:
    """Where CP-SAT would need a long pigeonhole argument, counting needs none."""
    clique = overfull_clique(task.instance)
    return _in_words(task, sorted(clique)) if clique else None


def decide(task: Task, clock: Clock, until: float) -> Verdict:
    """Once there is a proof, the rest of the budget may go to narrowing it down."""
    if reason := counted_reason(task):
        return Verdict(reason)
    if not cpsat.is_affordable(task.instance, clock, until):
        return Verdict()
    courses = [index for index, course in enumerate(task.instance.courses) if course.lectures]
    rules, outcome = _attempt(task, courses, clock, (clock.progress + until) / 2)
    if outcome.is_infeasible:
        courses, is_least = _narrow(task, courses, clock)
        return Verdict(reason=_in_words(task, courses) + _CUT_SHORT * (not is_least))
    return Verdict(lectures=rules.solution(outcome.solver) if outcome.has_solution else None)


def _narrow(task: Task, courses: list[int], clock: Clock) -> tuple[list[int], bool]:
    """Drop ever smaller runs of courses, as long as the rest provably cannot fit.

    Also tells whether each course that is left was shown to be needed.
    """
    run, needed = len(courses), 0
    while run > 1:
        run, position, needed = (run + 1) // 2, 0, 0
        while position < len(courses) and (progress := clock.progress) < 1:
            rest = courses[:position] + courses[position + run :]
            outcome = _attempt(task, rest, clock, progress + (1 - progress) / 6)[1]
            if outcome.is_infeasible:
                courses = rest
            else:
                position, needed = position + run, needed + outcome.has_solution
    return courses, len(courses) in (1, needed)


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
