"""What a solver is asked to do."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Integral

from ctt_validator import InputError, Instance, Lecture, Timetable, validate
from ctt_validator.errors import counted
from ctt_validator.formulations import Formulation, formulation_for
from ctt_validator.meetings import Meeting, group_lectures
from ctt_validator.schedule import Schedule

Placement = tuple[int, int, int]  # a lecture's course, period and room


_LARGEST = 10**9


@dataclass(frozen=True)
class Moves:
    """What the user will pay for meetings that are not where the start has them."""

    fewest: bool = False
    price: int = 0
    most: int | None = None


@dataclass(frozen=True)
class Task:
    instance: Instance
    formulation: Formulation
    pins: tuple[Placement, ...] = ()  # they break no hard rule among themselves
    start: tuple[Placement, ...] | None = None  # a timetable to improve or to repair
    needs_repair: bool = False  # the start no longer fits the instance or the pins
    published: Timetable | None = (
        None  # the start as given, with what the instance has no place for
    )
    moves: Moves | None = None  # None if they do not matter
    partial: bool = False  # whether meetings may be left out, if they cannot all fit
    known: tuple[Meeting, ...] | None = None  # a feasible timetable, if one has been found

    @property
    def is_general(self) -> bool:
        """Whether it takes more than the plain search."""
        return self.instance.is_department or self.moves is not None

    @property
    def meetings(self) -> int:
        return sum(len(course.meetings) for course in self.instance.courses)

    @property
    def is_all_pinned(self) -> bool:
        return len(self.pins) == self.instance.lectures

    @property
    def pinned_moves(self) -> int:
        old = set(self.start or ())
        return sum(
            not old.issuperset(each.lectures) for each in meetings_in(self.instance, self.pins)
        )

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


def starts_of(
    instance: Instance, course: int, duration: int, among: Iterable[int] | None = None
) -> list[int]:
    """The periods from which a meeting would lie within one day, and in the course's open ones."""
    closed = instance.courses[course].closed_periods
    return [
        start
        for start in (range(instance.periods) if among is None else sorted(set(among)))
        if instance.can_hold(start, duration) and closed.isdisjoint(range(start, start + duration))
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
        meetings += group_lectures(instance, course, dict(sorted(rooms.items())), lambda _: -1)
    return meetings


def make_moves(fewest: bool, price: int | None, most: int | None) -> Moves | None:
    for name, number in (("the cost of a move", price), ("the most moves", most)):
        if number is not None and not (isinstance(number, Integral) and 0 <= number <= _LARGEST):
            raise InputError(f"{name} must be a whole number from 0 to 1e9, not {number!r}")
    if fewest and price is not None:
        raise InputError("ask for the fewest moves or give moves a cost, not both")
    if not fewest and price is None and most is None:
        return None
    return Moves(bool(fewest), int(price or 0), None if most is None else int(most))


def make_task(
    instance: Instance,
    formulation: str | None,
    start: Timetable | None = None,
    pins: Timetable | None = None,
    moves: Moves | None = None,
    partial: bool = False,
) -> Task:
    if moves and start is None:
        raise InputError("moves are counted from a start: give the published timetable as that")
    task = Task(instance, formulation_for(instance, formulation), moves=moves, partial=partial)
    if pins is not None:
        task = replace(task, pins=_checked_pins(task, pins))
    if start is None:
        return task
    report, kept = validate(instance, start, task.formulation.name), Schedule(instance, start)
    fits = report.feasible and not kept.skipped and set(task.pins) <= set(kept.lectures)
    task = replace(task, start=tuple(kept.lectures), published=start, needs_repair=not fits)
    if moves and moves.most is not None and task.pinned_moves > moves.most:
        made = counted(task.pinned_moves, "move")
        raise InputError(f"the pins alone make {made}, and the most allowed is {moves.most}")
    return task


def without(task: Task, left_out: Iterable[Meeting]) -> Task:
    """With so many meetings fewer. A timetable costs the same in both, since `min_days` stays."""
    courses = list(task.instance.courses)
    for index, _, _, duration in left_out:
        course, durations = courses[index], list(courses[index].durations)
        if durations:
            durations.remove(duration)
        courses[index] = replace(
            course, lectures=course.lectures - duration, durations=tuple(durations)
        )
    return replace(task, instance=replace(task.instance, courses=tuple(courses)), partial=False)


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
