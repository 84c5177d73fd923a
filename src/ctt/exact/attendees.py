"""Curricula and teachers alike: who attends which courses, and what their days cost."""

from typing import NamedTuple

from ctt_validator import Instance
from ctt_validator.attendance import choices
from ctt_validator.model import Formulation, Teacher


class DayRules(NamedTuple):
    """Weights, and the limits that they refer to."""

    isolated: int = 0
    windows: int = 0
    load: int = 0
    min_daily: int = 0
    max_daily: int = 0
    extra_days: int = 0
    max_days: int = 0

    @property
    def weight(self) -> int:
        """About what it costs to put a meeting in a poor place."""
        return self.isolated + self.windows + self.load + self.extra_days


class Attendee(NamedTuple):
    courses: tuple[int, ...]  # in order
    rules: DayRules
    breaks: frozenset[int]  # periods that are no gap


def curricula_of(instance: Instance, formulation: Formulation) -> list[Attendee]:
    """Less those with a basket, whose courses overlap. Bounds then take their days to be free."""
    weight = formulation.weight
    weights = weight("IsolatedLectures"), weight("CurriculumCompactness"), weight("StudentLoad")
    return [
        Attendee(courses, DayRules(*weights, *instance.daily_range(each)), each.closed_periods)
        for each in instance.undivided
        for courses in instance.by_week(each.courses)
        if choices(instance.courses, courses) == [courses]
    ]


def teachers_of(instance: Instance, formulation: Formulation) -> list[Attendee]:
    def rules(teacher: Teacher) -> DayRules:
        weight = formulation.weight
        return DayRules(
            windows=weight("TeacherCompactness"),
            load=0 if teacher.max_daily is None else weight("TeacherLoad"),
            max_daily=teacher.max_daily or 0,
            extra_days=0 if teacher.max_days is None else weight("TeacherDays"),
            max_days=teacher.max_days or 0,
        )

    return [
        Attendee(courses, rules(teacher), teacher.closed_periods)
        for teacher in instance.staff
        for courses in instance.by_week(instance.courses_of(teacher))
    ]
