"""What a solver is asked to do."""

from dataclasses import dataclass, replace

from ctt_validator import InputError, Instance, Timetable, validate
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
    report, kept = validate(instance, start, formulation), Schedule(instance, start).lectures
    fits = report.feasible and not report.warnings and set(task.pins) <= set(kept)
    return replace(task, start=tuple(kept), needs_repair=not fits)


def _checked_pins(task: Task, pins: Timetable) -> tuple[Placement, ...]:
    report = validate(task.instance, pins, task.formulation.name)
    if report.warnings:
        raise InputError(f"cannot pin this: {report.warnings[0]}")
    clashes = [
        str(violation)
        for violation in report.details
        if violation.rule in report.hard
        and (violation.rule != "Lectures" or violation.found > violation.wanted)
    ]
    if clashes:
        raise InputError("\n  ".join(["the pins break hard rules:", *clashes]), pins.path)
    return tuple(Schedule(task.instance, pins).lectures)
