"""What pages and spreadsheets call days, times and a course's curricula."""

from ctt_validator import Instance
from ctt_validator.week import Time, WeekNames

_MOST_CURRICULA = 100  # a spreadsheet's cell holds 32,767 characters


def named_week(instance: Instance) -> WeekNames:
    """A department's own names, or numbers in their place."""
    days = tuple(f"Day {day}" for day in range(instance.days))
    numbered = WeekNames(days, tuple(Time(str(slot)) for slot in range(instance.timeslots)))
    return instance.week if instance.week.days else numbered


def curricula_cell(instance: Instance, course: int, separator: str) -> str:
    names = instance.course_curricula[course]
    return separator.join(names[:_MOST_CURRICULA] + ("...",) * (len(names) > _MOST_CURRICULA))
