"""Curricula and teachers alike: who attends which courses, and what their days cost."""

from typing import NamedTuple

from ctt_validator import Instance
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
    travels: bool  # whether a change of site costs


def curricula_of(instance: Instance, formulation: Formulation) -> list[Attendee]:
    weight = formulation.weight
    weights = weight("IsolatedLectures"), weight("CurriculumCompactness"), weight("StudentLoad")
    return [
        Attendee(
            tuple(sorted(curriculum.courses)),
            DayRules(*weights, *instance.daily_range(curriculum)),
            curriculum.closed_periods,
            travels=True,
        )
        for curriculum in instance.curricula
    ]


def teachers_of(instance: Instance, formulation: Formulation) -> list[Attendee]:
    def attendee(teacher: Teacher) -> Attendee:
        rules = DayRules(
            windows=formulation.weight("TeacherCompactness"),
            load=formulation.weight("TeacherLoad") * (teacher.max_daily is not None),
            max_daily=teacher.max_daily or 0,
            extra_days=formulation.weight("TeacherDays") * (teacher.max_days is not None),
            max_days=teacher.max_days or 0,
        )
        return Attendee(instance.teachers[teacher.name], rules, teacher.closed_periods, False)

    staff = {teacher.name: teacher for teacher in instance.staff}
    return [attendee(staff.get(name) or Teacher(name)) for name in instance.teachers]
