"""Generated instances to tune on, and the paper's reasons to discard one."""

import random
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ctt.catalog.features import features_of
from ctt.catalog.generator import check_size, generate
from ctt.exact.shortages import shortages
from ctt_validator import InputError, Instance, Timetable
from ctt_validator.formulations import FORMULATIONS

INFEASIBLE, UNREALISTIC = "provably infeasible", "unrealistic rooms"
TOO_HARD, TOO_EASY = "too hard", "too easy"
# Real courses range from always to hardly ever available. None keeps the generator's share.
_OPEN_SHARES = (None, 1.0, None, 0.5, None, None, 1.0, None, 0.08)
_KEPT_CURRICULA = (1.0, 0.5, 0.75)
# A few real instances have no room that is too small, or very long days; so do a few cells.
_EXTREMES, _EXTREME_EVERY, _BUSY_DRAWS = {0: "roomy", 20: "busy"}, 24, 40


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
        return _thin_curricula(instance, _KEPT_CURRICULA[cell.number % len(_KEPT_CURRICULA)], rng)
    if extreme == "roomy":
        instance = _seat_everyone(instance)
    share = _OPEN_SHARES[cell.number % len(_OPEN_SHARES)]
    return instance if share is None else _open_periods(instance, planted, share, rng)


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


def _open_periods(
    instance: Instance, planted: Timetable, share: float, rng: random.Random
) -> Instance:
    """Leave each course its planted periods and this share of the others."""
    needed = {(each.course, each.day * instance.timeslots + each.timeslot) for each in planted}

    def closed(course: str) -> frozenset[int]:
        periods = range(instance.periods)
        return frozenset(p for p in periods if (course, p) not in needed and rng.random() > share)

    courses = (replace(course, closed_periods=closed(course.name)) for course in instance.courses)
    return replace(instance, courses=tuple(courses))
