"""The checks of a task: from its constraints, and from its formulation's rules."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ctt.core.task import Task
from ctt.search.meetings.numbering import Numbering
from ctt_validator import Instance
from ctt_validator.cases import Case, diaries
from ctt_validator.constraints import Constraint
from ctt_validator.formulations import constraints_in
from ctt_validator.model import Curriculum, Teacher
from ctt_validator.rules import STATED_RULES


class Check(NamedTuple):
    """One rule applied to one case, before it is put into arrays."""

    rule: str  # its entry in the search
    constraint: Constraint  # for a formulation's rule, one made up under that rule's name
    case: Case
    members: tuple[int, ...]  # the case's meetings, as `member` reads them
    upper_limit: int = 0
    floor: int = 0


def checks_of(task: Task, numbering: Numbering) -> Iterator[Check]:
    yield from _stated(task, numbering)
    formulation = task.formulation
    weights = {**formulation.weights, **dict.fromkeys(formulation.hard)}
    for name, weight in weights.items():
        if weight != 0:
            made_up = Constraint(name, weight=weight)
            yield from _of_courses(task.instance, numbering, made_up)
            yield from _of_curricula(task.instance, made_up)
            yield from _of_teachers(task.instance, made_up)


def _stated(task: Task, numbering: Numbering) -> Iterator[Check]:
    for constraint in constraints_in(task.instance, task.formulation):
        scope = STATED_RULES[constraint.rule].scope
        ranked = numbering.told_apart(constraint.items, scope.pairs_by_number)
        for case in scope.cases(task.instance, constraint):
            meetings = (numbering.index[each] for each in case.meetings)
            members = tuple(~each if each in ranked else each for each in meetings)
            yield Check(constraint.rule, constraint, case, members)


def _of_courses(instance: Instance, numbering: Numbering, rule: Constraint) -> Iterator[Check]:
    for index, course in enumerate(instance.courses):
        case, members = Case(instance.meetings_of(index)), tuple(numbering.of_course[index])
        if rule.rule == "MinWorkingDays" and (course.min_days > 1 or not members):
            floor = max(0, course.min_days - min(len(members), instance.days))
            floor = floor if rule.weight else 0
            yield Check(rule.rule, replace(rule, limit=course.min_days), case, members, floor=floor)
        elif rule.rule == "RoomStability" and len(members) > 1:
            yield Check("Max rooms", replace(rule, limit=1), case, members)
        elif rule.rule == "DoubleLectures" and course.double_lectures:
            yield Check(rule.rule, rule, case, members)


def _of_curricula(instance: Instance, rule: Constraint) -> Iterator[Check]:
    curricula = instance.undivided
    if rule.rule == "IsolatedLectures":
        yield from _of_people(instance, curricula, rule.rule, rule)
    elif rule.rule == "CurriculumCompactness":
        yield from _of_people(instance, curricula, "Max gaps a day", rule)
    elif rule.rule == "TravelDistance" and len({room.site for room in instance.rooms}) > 1:
        for diary in diaries(instance, curricula, by_choice=True):
            yield Check(rule.rule, replace(rule, limit=1), Case(diary=diary), ())
    elif rule.rule == "StudentLoad":
        for curriculum in curricula:
            least, most = instance.daily_range(curriculum)
            if least > 1 or most < instance.timeslots:
                own = _of_people(instance, [curriculum], rule.rule, replace(rule, limit=least))
                yield from (check._replace(upper_limit=most) for check in own)


def _of_teachers(instance: Instance, rule: Constraint) -> Iterator[Check]:
    for teacher in instance.staff:
        if rule.rule == "TeacherCompactness":
            yield from _of_people(instance, [teacher], "Max gaps a day", rule)
        elif rule.rule == "TeacherLoad" and (most := teacher.max_daily) is not None:
            yield from _of_people(instance, [teacher], "Max daily", replace(rule, limit=most))
        elif rule.rule == "TeacherDays" and (most := teacher.max_days) is not None:
            yield from _of_people(instance, [teacher], "Max days", replace(rule, limit=most))


def _of_people(
    instance: Instance, people: Iterable[Teacher | Curriculum], entry: str, rule: Constraint
) -> Iterator[Check]:
    return (Check(entry, rule, Case(diary=diary), ()) for diary in diaries(instance, people))
