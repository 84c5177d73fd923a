"""Prove that no timetable exists, and narrow that down to a few courses and closed times."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from ctt.core.clock import Clock
from ctt.core.task import Placement, Task
from ctt.exact import cpsat
from ctt.exact.cliques import overfull_clique
from ctt.exact.placing import Placing
from ctt.exact.shortages import closures_of, rows_of
from ctt_validator.errors import listed, titled
from ctt_validator.model import Absence

_CUT_SHORT = ". The budget cut the narrowing short, so fewer of them may be at fault"
_FIRST_SUSPECTS, _SUSPECT_GROWTH = 12, 3

Item = TypeVar("Item")


class Core(NamedTuple):
    """Courses that cannot all fit, given these closed times."""

    courses: list[int]
    closures: list[Absence]
    is_narrow: bool = True  # or else the budget ran out, and fewer of them may do


class Verdict(NamedTuple):
    """All are None if the time ran out."""

    reason: str | None = None  # why there is no timetable
    core: Core | None = None
    lectures: list[Placement] | None = None  # or most of one, if not all


def counted_reason(task: Task) -> str | None:
    return _counted(task).reason


def _counted(task: Task) -> Verdict:
    """Where CP-SAT would need a long pigeonhole argument, counting needs none."""
    if not (clique := sorted(overfull_clique(task.instance) or ())):
        return Verdict()
    core = Core(clique, closures_of(task.instance, clique))
    return Verdict(in_words(task, core), core)


def growing(suspects: Sequence[int]) -> list[list[int]]:
    """Ever more of the courses, up to all."""
    sizes = [_FIRST_SUSPECTS]
    while sizes[-1] < len(suspects):
        sizes.append(_SUSPECT_GROWTH * sizes[-1])
    return [sorted(suspects[:size]) for size in sizes]


def decide(
    task: Task, clock: Clock, until: float, suspects: Sequence[int] = (), narrow_until: float = 1.0
) -> Verdict:
    """Once there is a proof, the budget up to `narrow_until` may go to narrowing it down.

    `suspects` are all courses, the hardest to place first. A few of them often suffice.
    """
    if (verdict := _counted(task)).reason:
        return verdict
    everything = list(range(len(task.instance.courses)))
    for courses in growing(suspects) if suspects else [everything]:
        if not cpsat.can_place(task.instance, courses, clock, until):
            break
        share = 2 if courses == everything else 4
        placing, outcome = _attempt(
            task, courses, clock, clock.progress + (until - clock.progress) / share
        )
        if outcome.is_infeasible:
            core = _core(task, courses, clock, narrow_until)
            return Verdict(in_words(task, core), core)
        if outcome.has_solution and courses == everything:
            meetings = placing.solution(outcome.solver)
            return Verdict(lectures=[lecture for each in meetings for lecture in each.lectures])
    return Verdict()


def _core(task: Task, courses: list[int], clock: Clock, narrow_until: float) -> Core:
    def with_courses(some: list[int], until: float) -> cpsat.Outcome:
        return _attempt(task, some, clock, until)[1]

    def with_closures(some: list[Absence], until: float) -> cpsat.Outcome:
        opened = replace(task, instance=task.instance.with_absences(some))
        return _attempt(opened, courses, clock, until)[1]

    courses, are_least = narrow(courses, with_courses, clock, narrow_until)
    closures, are_fewest = narrow(
        closures_of(task.instance, courses), with_closures, clock, narrow_until
    )
    return Core(courses, closures, are_least and are_fewest)


def narrow(
    items: list[Item],
    attempt: Callable[[list[Item], float], cpsat.Outcome],
    clock: Clock,
    until: float,
) -> tuple[list[Item], bool]:
    """Drop ever smaller runs of items, as long as the rest provably cannot hold together.

    Also tells whether each item that is left was shown to be needed.
    """
    run, needed = len(items) + 1, 0
    while run > 1:
        run, position, needed = (run + 1) // 2, 0, 0
        while position < len(items) and (progress := clock.progress) < until:
            rest = items[:position] + items[position + run :]
            outcome = attempt(rest, progress + (until - progress) / 6)
            if outcome.is_infeasible:
                items = rest
            else:
                position, needed = position + run, needed + outcome.has_solution
    return items, needed == len(items)


def _attempt(
    task: Task, courses: list[int], clock: Clock, until: float
) -> tuple[Placing, cpsat.Outcome]:
    placing = Placing(replace(task, moves=None), courses, choices=cpsat.reach(clock, until))
    # Shortages of periods are pigeonhole arguments: hard for clauses, plain to the LP.
    return placing, cpsat.run(placing.model, clock, until, linearization_level=2)


def in_words(task: Task, core: Core) -> str:
    courses, closures, is_narrow = core
    instance, chosen = task.instance, set(courses)
    groups = [
        *((titled("curriculum", each.name), each.courses) for each in instance.curricula),
        *((titled("teacher", name), own) for name, own in instance.teachers.items()),
    ]
    ties = [name for name, members in groups if len(chosen.intersection(members)) > 1]
    names = [instance.courses[course].name for course in courses]
    lectures = sum(instance.courses[course].lectures for course in courses)
    return (
        f"The {lectures} lectures of {listed(names)} "
        f"cannot all fit in the periods and rooms open to them"
        + (", given the pins" if task.pins else "")
        + (f"; they share {listed(ties)}" if ties else "")
        + rows_of(instance, courses, closures)
        + ("" if is_narrow else _CUT_SHORT)
    )
