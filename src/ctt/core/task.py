"""What a solver is asked to do."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Integral

from ctt_validator import InputError, Instance, Lecture, Timetable, validate
from ctt_validator.errors import counted
from ctt_validator.formulations import Formulation, formulation_for, own_rules
from ctt_validator.meetings import Meeting, group_lectures
from ctt_validator.schedule import Schedule
from ctt_validator.violation import Violation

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
    # They break no hard rule among themselves. One that lacks its room holds only the time.
    pinned: tuple[Meeting, ...] = ()
    start: tuple[Placement, ...] | None = None  # a timetable to improve or to repair
    needs_repair: bool = False  # the start no longer fits the instance or the pins
    published: Timetable | None = (
        None  # the start as given, with what the instance has no place for
    )
    moves: Moves | None = None  # None if they do not matter
    partial: bool = False  # whether meetings may be left out, if they cannot all fit
    known: tuple[Placement, ...] | None = None  # a feasible timetable, if one has been found

    @property
    def pins(self) -> tuple[Placement, ...]:
        return tuple(lecture for meeting in self.pinned for lecture in meeting.lectures)

    @property
    def counts_moves(self) -> bool:
        return self.moves is not None or self.needs_repair

    @property
    def start_meetings(self) -> list[Meeting]:
        """The whole ones of the start."""
        schedule = Schedule(self.instance, self.published or Timetable(()))
        return [meeting for meetings in schedule.whole_meetings for meeting in meetings]

    def holds_room(self, pin: Meeting | Placement) -> bool:
        return pin[2] != self.instance.no_room or not self.instance.courses[pin[0]].may_have_room

    @property
    def meetings(self) -> int:
        return sum(len(course.meetings) for course in self.instance.courses)

    @property
    def is_all_pinned(self) -> bool:
        return len(self.pins) == self.instance.lectures and all(map(self.holds_room, self.pinned))

    @property
    def pinned_moves(self) -> int:
        old = set(self.start or ())
        old_times = {(course, period) for course, period, _ in old}
        return sum(
            not old.issuperset(pin.lectures)
            if self.holds_room(pin)
            else not old_times.issuperset(lecture[:2] for lecture in pin.lectures)
            for pin in self.pinned
        )

    @property
    def pinned_timetable(self) -> Timetable:
        return timetable_from(self.instance, self.pinned)


def timetable_from(instance: Instance, meetings: Iterable[Meeting]) -> Timetable:
    def lecture(course: int, period: int, room: int) -> Lecture:
        name = instance.courses[course].name
        return Lecture(name, instance.room_name(room), *divmod(period, instance.timeslots))

    meetings = sorted(meetings)
    lectures = tuple(lecture(*each) for meeting in meetings for each in meeting.lectures)
    if not instance.is_department:
        return Timetable(lectures)
    starts = frozenset(lecture(*meeting.lectures[0]) for meeting in meetings)
    return Timetable(lectures, department=instance, starts=starts)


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
    _check_empty_courses(task)
    if pins is not None:
        task = replace(task, pinned=_checked_pins(task, pins))
    if start is None:
        return task
    report, kept = validate(instance, start, task.formulation.name), Schedule(instance, start)
    task = replace(task, start=tuple(kept.lectures), published=start)
    fits = report.feasible and not kept.skipped and not task.pinned_moves
    task = replace(task, needs_repair=not fits)
    if moves and moves.most is not None and task.pinned_moves > moves.most:
        made = counted(task.pinned_moves, "move")
        raise InputError(f"the pins alone make {made}, and the most allowed is {moves.most}")
    return task


def without(task: Task, left_out: Iterable[Meeting]) -> Task:
    """With so many meetings fewer, and no constraints, which might name them.

    Apart from those, a timetable costs the same in both, since `min_days` stays.
    """
    courses = list(task.instance.courses)
    for index, _, _, duration in left_out:
        course, durations = courses[index], list(courses[index].durations)
        if durations:
            durations.remove(duration)
        courses[index] = replace(
            course, lectures=course.lectures - duration, durations=tuple(durations)
        )
    return replace(
        task, instance=replace(task.instance, courses=tuple(courses), constraints=()), partial=False
    )


def _check_empty_courses(task: Task) -> None:
    """No search could mend such a course, not even by leaving meetings out."""
    for course in task.instance.courses:
        if course.min_days and not course.lectures and "MinWorkingDays" in task.formulation.hard:
            days, where = counted(course.min_days, "day"), course.row and f". See {course.row}"
            raise InputError(f"{course.name} has no meetings, but must meet on {days}{where}")


def _checked_pins(task: Task, pins: Timetable) -> tuple[Meeting, ...]:
    report = validate(task.instance, pins, task.formulation.name)
    schedule = Schedule(task.instance, pins)
    if schedule.skipped:
        raise InputError(f"cannot pin this: {schedule.skipped[0]}")
    clashes = [
        str(violation)
        for violation in report.details
        if report.is_hard(violation) and _is_final(schedule, violation)
    ]
    if clashes:
        raise InputError("\n  ".join(["the pins break hard rules:", *clashes]), pins.path)
    return tuple(meeting for meetings in schedule.whole_meetings for meeting in meetings)


def _is_final(pins: Schedule, violation: Violation) -> bool:
    """Whether the pins break the rule wherever the other meetings go."""
    instance, case = pins.instance, violation.case
    if violation.rule == "Lectures":
        return violation.found > violation.wanted
    if violation.rule == "RoomConstraints":
        return violation.room is not None or not instance.is_department
    if violation.rule in (*own_rules({}).hard, "RoomCapacity", "Wishes"):
        return True
    courses: Iterable[int] = range(len(instance.courses))
    if case:
        courses = [
            *(each.course for each in case.meetings),
            *(case.diary.courses if case.diary else ()),
        ]
    return all(
        pins.is_complete(each)
        and not (
            instance.courses[each].may_have_room and instance.no_room in pins.rooms[each].values()
        )
        for each in courses
    )
