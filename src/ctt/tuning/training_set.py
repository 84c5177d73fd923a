"""Generated instances to tune on, and the paper's reasons to discard one."""

import random
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple, TypeVar

from ctt.catalog.features import features_of
from ctt.catalog.generator import check_size, generate
from ctt.exact.shortages import shortages
from ctt_validator import Curriculum, InputError, Instance, Timetable
from ctt_validator.formulations import FORMULATIONS
from ctt_validator.limits import LIMITS

INFEASIBLE, UNREALISTIC = "provably infeasible", "unrealistic rooms"
TOO_HARD, TOO_EASY = "too hard", "too easy"
# Real courses range from always to hardly ever available. None keeps the generator's share.
_OPEN_SHARES = (None, 1.0, None, 0.5, None, None, 1.0, None, 0.08)
_KEPT_CURRICULA = (1.0, 0.5, 0.75)
_EXTRA_CURRICULA = (0, 0.7, 0.3, 3, 0.5, 0, 1)  # for each that the generator made
# The courses that most students choose have few periods, which makes a conflict tempting.
_POPULAR, _POPULAR_OPEN_SHARES = 0.3, (0.15, 0.1, 0.15, 0.25, 0.12)
# A few real instances have no room that is too small, or very long days; so do a few cells.
_EXTREMES, _EXTREME_EVERY, _BUSY_DRAWS = {0: "roomy", 20: "busy"}, 24, 40

Item = TypeVar("Item")


class Cell(NamedTuple):
    """A place in the grid, which one instance fills."""

    number: int
    shape: str
    lectures: int
    occupation: float


def grid(sizes: dict[str, tuple[list[int], list[float]]], copies: int) -> list[Cell]:
    """`sizes` holds each shape's numbers of lectures and room occupations."""
    places = [
        (shape, lectures, occupation)
        for shape, axes in sizes.items()
        for lectures, occupation, _ in product(*axes, range(copies))
    ]
    if not places:
        raise InputError("the training grid has no numbers of lectures, or no occupations")
    for _, lectures, occupation in places:
        check_size(lectures, occupation)
    return [Cell(number, *place) for number, place in enumerate(places)]


def draw(cell: Cell, seed: int, attempt: int) -> Instance:
    """A generated instance, varied as real ones vary. Its planted timetable stays feasible."""
    rng = random.Random(f"{cell.number} {seed} {attempt}")
    extreme = _EXTREMES.get(cell.number % _EXTREME_EVERY) if cell.shape == "comp" else None
    seeds = [rng.randrange(10**6) for _ in range(_BUSY_DRAWS if extreme == "busy" else 1)]
    drawn = (generate(cell.lectures, cell.occupation, seed, cell.shape) for seed in seeds)
    instance, planted = max(drawn, key=lambda pair: features_of(pair[0]).DL)
    instance = _shrink_spare_rooms(instance, planted, rng.uniform(0.4, 1))
    if cell.shape == "erlangen":
        instance = _thin_curricula(instance, _turn(_KEPT_CURRICULA, cell), rng)
        share = _turn(_POPULAR_OPEN_SHARES, cell)
        return _open_periods(instance, _popular(instance), planted, share, rng)
    if extreme == "roomy":
        instance = _seat_everyone(instance)
    if extreme != "busy":
        instance = _add_curricula(instance, _turn(_EXTRA_CURRICULA, cell), rng)
    if (open_share := _turn(_OPEN_SHARES, cell)) is None:
        return instance
    return _open_periods(instance, range(len(instance.courses)), planted, open_share, rng)


def _turn(values: Sequence[Item], cell: Cell) -> Item:
    return values[cell.number % len(values)]


def flaw(instance: Instance, formulation: str) -> str | None:
    """A reason to discard the instance that takes no search to see."""
    if any(shortages(instance, FORMULATIONS[formulation])):
        return INFEASIBLE
    if max(c.students for c in instance.courses) > max(room.seats for room in instance.rooms):
        return UNREALISTIC
    return None


def _shrink_spare_rooms(instance: Instance, planted: Timetable, factor: float) -> Instance:
    used = {lecture.room for lecture in planted}
    rooms = (
        room if room.name in used else replace(room, seats=round(factor * room.seats))
        for room in instance.rooms
    )
    return replace(instance, rooms=tuple(rooms))


def _seat_everyone(instance: Instance) -> Instance:
    seats = max(course.students for course in instance.courses)
    return replace(instance, rooms=tuple(replace(room, seats=seats) for room in instance.rooms))


def _thin_curricula(instance: Instance, kept: float, rng: random.Random) -> Instance:
    shortened = 1 - kept
    curricula = (
        replace(curriculum, courses=curriculum.courses[:-1])
        if len(curriculum.courses) > 2 and rng.random() < shortened
        else curriculum
        for curriculum in instance.curricula
        if rng.random() < kept
    )
    return replace(instance, curricula=tuple(curricula))


def _add_curricula(instance: Instance, share: float, rng: random.Random) -> Instance:
    """Parts of those that are there, as for students who take only some of the courses."""
    large = [each.courses for each in instance.curricula if len(each.courses) > 2]
    extra = (
        Curriculum(f"p{index:03}", tuple(sorted(rng.sample(own, rng.randint(2, len(own) - 1)))))
        for index, own in enumerate(rng.choices(large, k=round(share * len(large))))
    )
    return replace(instance, curricula=(*instance.curricula, *extra)[: LIMITS["curricula"]])


def _popular(instance: Instance) -> set[int]:
    counts = Counter(course for each in instance.curricula for course in each.courses)
    return {course for course, _ in counts.most_common(round(_POPULAR * len(instance.courses)))}


def _open_periods(
    instance: Instance, which: Container[int], planted: Timetable, share: float, rng: random.Random
) -> Instance:
    """Leave each of these courses its planted periods and this share of the others."""
    needed = {(each.course, each.day * instance.timeslots + each.timeslot) for each in planted}

    def closed(course: str) -> frozenset[int]:
        periods = range(instance.periods)
        return frozenset(p for p in periods if (course, p) not in needed and rng.random() > share)

    courses = (
        replace(course, closed_periods=closed(course.name)) if index in which else course
        for index, course in enumerate(instance.courses)
    )
    return replace(instance, courses=tuple(courses))
