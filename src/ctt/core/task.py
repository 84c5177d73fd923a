"""What a solver is asked to do."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ctt_validator import InputError, Instance, Lecture, Timetable, validate
from ctt_validator.formulations import Formulation, formulation_for
from ctt_validator.meetings import Meeting, group_lectures
from ctt_validator.schedule import Schedule

Placement = tuple[int, int, int]  # a lecture's course, period and room


@dataclass(frozen=True)
class Task:
    instance: Instance
    formulation: Formulation
    pins: tuple[Placement, ...] = ()  # they break no hard rule among themselves
    start: tuple[Placement, ...] | None = None  # a timetable to improve or to repair
    needs_repair: bool = False  # the start no longer fits the instance or the pins
    counts_moves: bool = False  # whether meetings that leave their place in the start matter

    @property
    def is_general(self) -> bool:
        """Whether it takes more than the plain search."""
        return self.instance.is_department or self.counts_moves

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
                instance.room_name(room),
                *divmod(period, instance.timeslots),
            )
            for course, period, room in sorted(placements)
        ),
        department=instance if instance.is_department else None,
    )


def starts_of(instance: Instance, course: int, duration: int) -> list[int]:
    """The periods from which a meeting would lie within one day, and in the course's open ones."""
    closed = instance.courses[course].closed_periods
    return [
        start
        for start in range(instance.periods)
        if start % instance.timeslots + duration <= instance.timeslots
        and closed.isdisjoint(range(start, start + duration))
    ]


def meetings_in(instance: Instance, placements: Iterable[Placement]) -> list[Meeting]:
    """The whole meetings among the lectures, taken to be as long as they can."""
    meetings = []
    long: dict[int, dict[int, int]] = {}
    for course, period, room in placements:
        if max(instance.courses[course].durations, default=1) == 1:
            meetings.append(Meeting(course, period, room, 1))
        else:
            long.setdefault(course, {})[period] = room
    for course, rooms in long.items():
        durations, ordered = instance.courses[course].durations, dict(sorted(rooms.items()))
        meetings += group_lectures(course, durations, ordered, instance.timeslots, lambda _: -1)
    return meetings


def make_task(
    instance: Instance,
    formulation: str | None,
    start: Timetable | None = None,
    pins: Timetable | None = None,
) -> Task:
    task = Task(instance, formulation_for(instance, formulation))
    if pins is not None:
        task = replace(task, pins=_checked_pins(task, pins))
    if start is None:
        return task
    report, kept = validate(instance, start, task.formulation.name), Schedule(instance, start)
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
