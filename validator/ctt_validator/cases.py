"""The *cases* of a constraint: each person, pair or set of meetings that its rule is applied to."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, pairwise, product
from typing import NamedTuple

from ctt_validator.attendance import choices
from ctt_validator.constraints import Constraint, MeetingId
from ctt_validator.model import Curriculum, Instance, Teacher


class Diary(NamedTuple):
    """The courses of one teacher or curriculum in one kind of week."""

    person: Teacher | Curriculum
    courses: tuple[int, ...]
    week: int | None  # the first of that kind; None if all weeks are alike for this person


class Case(NamedTuple):
    meetings: tuple[MeetingId, ...] = ()
    diary: Diary | None = None


class Scope(NamedTuple):
    """A way to find a constraint's cases."""

    cases: Callable[[Instance, Constraint], Iterable[Case]]
    least_items: int  # that a constraint must name; 0 if it names people instead
    pairs_by_number: bool = False


def diaries(
    instance: Instance,
    people: Iterable[Teacher | Curriculum],
    tag: str = "",
    by_choice: bool = False,
) -> Iterator[Diary]:
    """The diaries of these people, with only the courses that have `tag`, if one is given.

    `by_choice` gives a diary for each choice from the baskets. Rules that follow students from room
    to room need that.
    """
    for person in people:
        is_teacher = isinstance(person, Teacher)
        courses = instance.courses_of(person)
        if tag:
            courses = tuple(course for course in courses if tag in instance.courses[course].tags)
        weeks = instance.by_week(courses)
        for own, week in weeks.items():
            for each in choices(instance.courses, own) if by_choice and not is_teacher else [own]:
                yield Diary(person, each, week if len(weeks) > 1 else None)


def _people_in(instance: Instance, constraint: Constraint) -> list[Teacher | Curriculum]:
    teachers = (instance.teacher_records.get(name) or Teacher(name) for name in constraint.teachers)
    return [*teachers, *instance.parts_of(constraint.curricula)]


def _people(instance: Instance, constraint: Constraint) -> Iterator[Case]:
    for diary in diaries(instance, _people_in(instance, constraint), constraint.tag):
        yield Case(diary=diary)


def _travellers(instance: Instance, constraint: Constraint) -> Iterator[Case]:
    people = _people_in(instance, constraint)
    for diary in diaries(instance, people, constraint.tag, by_choice=True):
        yield Case(diary=diary)


def _all_meetings(constraint: Constraint) -> tuple[MeetingId, ...]:
    return tuple(dict.fromkeys(meeting for item in constraint.items for meeting in item))


def _each(_: Instance, constraint: Constraint) -> Iterator[Case]:
    return (Case((meeting,)) for meeting in _all_meetings(constraint))


def _each_with_students(instance: Instance, constraint: Constraint) -> Iterator[Case]:
    for meeting in _all_meetings(constraint):
        for diary in diaries(
            instance, instance.parts_of(instance.course_curricula[meeting.course])
        ):
            if meeting.course in diary.courses:
                yield Case((meeting,), diary)


def _any_two(_: Instance, constraint: Constraint) -> Iterator[Case]:
    return map(Case, combinations(_all_meetings(constraint), 2))


def _any_two_of_a_week(instance: Instance, constraint: Constraint) -> Iterator[Case]:
    for first, second in combinations(_all_meetings(constraint), 2):
        if any(first.course in week and second.course in week for week in instance.weeks.values()):
            yield Case((first, second))


def _in_order(_: Instance, constraint: Constraint) -> Iterator[Case]:
    for earlier, later in pairwise(constraint.items):
        yield from (Case(pair) for pair in product(earlier, later) if pair[0] != pair[1])


def _matched(_: Instance, constraint: Constraint) -> Iterator[Case]:
    for one, other in combinations(constraint.items, 2):
        yield from map(Case, zip(one, other, strict=False))


def _matched_in_order(_: Instance, constraint: Constraint) -> Iterator[Case]:
    for earlier, later in pairwise(constraint.items):
        yield from map(Case, zip(earlier, later, strict=False))


def _together(_: Instance, constraint: Constraint) -> Iterator[Case]:
    yield Case(_all_meetings(constraint))


def _together_in_a_week(instance: Instance, constraint: Constraint) -> Iterator[Case]:
    meetings = _all_meetings(constraint)
    for courses in instance.by_week(tuple({meeting.course for meeting in meetings})):
        yield Case(tuple(meeting for meeting in meetings if meeting.course in courses))


PEOPLE = Scope(_people, least_items=0)
TRAVELLERS = Scope(_travellers, least_items=0)
EACH = Scope(_each, least_items=1)
EACH_WITH_STUDENTS = Scope(_each_with_students, least_items=1)
ANY_TWO = Scope(_any_two, least_items=1)
ANY_TWO_OF_A_WEEK = Scope(_any_two_of_a_week, least_items=1)
IN_ORDER = Scope(_in_order, least_items=2)
MATCHED = Scope(_matched, least_items=2, pairs_by_number=True)
MATCHED_IN_ORDER = Scope(_matched_in_order, least_items=2, pairs_by_number=True)
TOGETHER = Scope(_together, least_items=1)
TOGETHER_IN_A_WEEK = Scope(_together_in_a_week, least_items=1)
