"""What a solver is asked to do."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ctt_validator import InputError, Instance, Lecture, Timetable, validate
from ctt_validator.formulations import Formulation, formulation_for
from ctt_validator.schedule import Schedule

Placement = tuple[int, int, int]  # a lecture's course, period and room


@dataclass(frozen=True)
class Task:
    instance: Instance
    formulation: Formulation
    pins: tuple[Placement, ...] = ()  # they break no hard rule among themselves
    start: tuple[Placement, ...] | None = None  # a timetable to improve or to repair
    needs_repair: bool = False  # the start no longer fits the instance or the pins

    @property
    def is_all_pinned(self) -> bool:
        return len(self.pins) == self.instance.lectures

    @property
    def pinned_timetable(self) -> Timetable:
        return timetable_from(self.instance, self.pins)


def timetable_from(instance: Instance, placements: Iterable[Placement]) -> Timetable:
    return Timetable(
        tuple(
            Lecture(
                instance.courses[course].name,
                instance.rooms[room].name,
                *divmod(period, instance.timeslots),
            )
            for course, period, room in sorted(placements)
        )
    )


def make_task(
    instance: Instance,
    formulation: str,
    start: Timetable | None = None,
    pins: Timetable | None = None,
) -> Task:
    task = Task(instance, formulation_for(instance, formulation))
    if pins is not None:
        task = replace(task, pins=_checked_pins(task, pins))
    if start is None:
        return task
    report, kept = validate(instance, start, formulation), Schedule(instance, start)
    fits = report.feasible and not kept.skipped and set(task.pins) <= set(kept.lectures)
    return replace(task, start=tuple(kept.lectures), needs_repair=not fits)


def _checked_pins(task: Task, pins: Timetable) -> tuple[Placement, ...]:
    report = validate(task.instance, pins, task.formulation.name)
    schedule = Schedule(task.instance, pins)
    if schedule.skipped:
        raise InputError(f"cannot pin this: {schedule.skipped[0]}")
    clashes = [
        str(violation)
        for violation in report.details
        if violation.rule in report.hard
        and (violation.rule != "Lectures" or violation.found > violation.wanted)
    ]
    if clashes:
        raise InputError("\n  ".join(["the pins break hard rules:", *clashes]), pins.path)
    return tuple(schedule.lectures)
