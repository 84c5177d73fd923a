"""Find what stands in the way of a timetable: the hard rules whose prices have risen most.

A price rises while its check stays broken, so the rise measures how difficult the check is.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ctt.search.assignment import NOWHERE
from ctt.search.jit import Array
from ctt.search.meetings.building import Built
from ctt.search.meetings.checks import Check
from ctt.search.meetings.problem import HARD, MISSING
from ctt.search.meetings.state import State
from ctt_validator import Instance
from ctt_validator.errors import listed, titled
from ctt_validator.model import Curriculum, Teacher
from ctt_validator.rules.stated import person_in_words

_MOST_NAMED, _LEAST_SHARE, _NAMES_SHOWN = 5, 0.15, 4


def _difficulty_of(built: Built, state: State) -> Array:
    """For each hard check, how far its price has risen, plus 1 if it is broken now."""
    scores, weights = state.scores, np.maximum(1, built.problem.weights)
    risen = np.maximum(0, scores["price"] / weights - 1) + (scores["count"] > 0)
    return risen * np.isin(built.tiers, [HARD, MISSING])


def courses_by_difficulty(instance: Instance, built: Built, state: State) -> list[int]:
    """All courses, the hardest to place first."""
    problem, difficulty = built.problem, _difficulty_of(built, state)
    courses = np.zeros(len(instance.courses))
    for check in np.flatnonzero(difficulty[: len(problem.checks)]):
        first, last = problem.checks[check]["members"]
        members = problem.lists[first:last]
        courses[problem.meetings["course"][np.maximum(members, ~members)]] += difficulty[check]
    people, rooms = _by_resource(built, difficulty)
    for resource_courses, amount in zip(built.resource_courses, people, strict=True):
        courses[list(resource_courses)] += amount
    is_placed = state.places["start"] != NOWHERE
    by_room = np.append(rooms, 0)[state.places["room"][is_placed]]
    in_rooms = np.zeros_like(courses)
    np.maximum.at(in_rooms, problem.meetings["course"][is_placed], by_room)
    return list(np.argsort(-courses - in_rooms, kind="stable").tolist())


def obstacles(instance: Instance, built: Built, state: State) -> tuple[str, ...]:
    """The few rules and people that the search could least satisfy, the worst first."""
    amounts = Counter[str]()
    for text, amount in _named_difficulties(instance, built, _difficulty_of(built, state)):
        amounts[text] += amount
    worst = amounts.most_common(_MOST_NAMED)
    return tuple(text for text, amount in worst if amount >= _LEAST_SHARE * worst[0][1])


def _named_difficulties(
    instance: Instance, built: Built, difficulty: Array
) -> Iterator[tuple[str, int]]:
    for check in np.flatnonzero(difficulty[: len(built.sources)]):
        if source := built.sources[check]:
            yield _in_words(instance, source), int(difficulty[check]) + 1
    people, rooms = _by_resource(built, difficulty)
    for resource in np.argsort(-people)[: min(_MOST_NAMED, np.count_nonzero(people))]:
        who = _attendee(instance, built.resource_courses[resource])
        yield f"No clash for {who}", int(people[resource]) + 1
    for room in np.flatnonzero(rooms):
        name = titled("room", instance.rooms[room].title or instance.rooms[room].name)
        yield f"One meeting at a time in {name}", int(rooms[room]) + 1


def _by_resource(built: Built, difficulty: Array) -> tuple[Array, Array]:
    """Sum the difficulty of avoiding clashes, for each teacher or curriculum and for each room."""
    problem = built.problem
    resources = difficulty[len(problem.checks) :].reshape(-1, len(problem.day)).sum(axis=1)
    people, rooms = np.split(resources, [problem.first_room_resource])
    return people, rooms.reshape(-1, problem.kinds_of_week).sum(axis=1)


def _in_words(instance: Instance, check: Check) -> str:
    constraint, diary = check.constraint, check.case.diary
    names = [instance.courses[meeting.course].name for meeting in check.case.meetings]
    names = [*dict.fromkeys(names), *([person_in_words(diary.person)] if diary else [])]
    row = f" ({constraint.row})" if constraint.row else ""
    return f"{constraint.rule} for {listed(names, _NAMES_SHOWN)}{row}"


def _attendee(instance: Instance, courses: tuple[int, ...]) -> str:
    people: list[Teacher | Curriculum] = [*instance.teacher_records.values(), *instance.undivided]
    names = [
        person_in_words(person)
        for person in people
        if set(courses) <= set(instance.courses_of(person))
    ]
    return listed(names, _NAMES_SHOWN) or instance.courses[courses[0]].name
