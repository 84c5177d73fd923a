"""Split an instance's costs into parts whose least costs add up to a lower bound."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctt.exact.attendees import Attendee, curricula_of, teachers_of
from ctt_validator import Instance
from ctt_validator.model import Formulation


@dataclass
class Part:
    """Each curriculum's or teacher's costs belong to one part, and so do each course's own."""

    attendees: Counter[Attendee] = field(default_factory=Counter)
    courses: list[int] = field(default_factory=list)

    @property
    def involved(self) -> list[int]:
        """The courses that must be scheduled to know the part's cost."""
        return sorted(
            {*self.courses, *(course for each in self.attendees for course in each.courses)}
        )


def whole(instance: Instance, formulation: Formulation) -> Part:
    teachers = [each for each in teachers_of(instance, formulation) if each.rules.weight]
    return Part(
        Counter(curricula_of(instance, formulation) + teachers), list(range(len(instance.courses)))
    )


def split(instance: Instance, formulation: Formulation, size: int) -> list[Part]:
    """Parts that involve about `size` courses at most, with few courses in common."""
    copies = whole(instance, formulation).attendees
    curricula = [each for each in copies if each.courses]
    if not curricula:
        return [whole(instance, formulation)]
    membership = _Membership([each.courses for each in curricula], len(instance.courses))
    weight = np.array([copies[each] for each in curricula])
    left = np.ones(len(curricula), bool)
    parts: list[Part] = []
    owner, claim = np.zeros(len(instance.courses), int), np.zeros(len(instance.courses))
    while left.any():
        taken = _grow(membership, left, size)
        left &= ~taken
        # A course's own costs go to the part that has most of its curricula.
        share = membership.per_course(taken * weight)
        owner[share > claim], claim = len(parts), np.maximum(claim, share)
        parts.append(
            Part(Counter({curricula[row]: copies[curricula[row]] for row in np.flatnonzero(taken)}))
        )
    for course, part in enumerate(owner):
        parts[part].courses.append(course)
    return parts


class _Membership:
    """Which courses are in which curricula, as sums over either."""

    def __init__(self, curricula: list[tuple[int, ...]], courses: int) -> None:
        self.curricula, self.courses = curricula, courses
        self.sizes = np.array([len(members) for members in curricula])
        self._rows = np.repeat(np.arange(len(curricula)), self.sizes)
        self._columns = np.concatenate(curricula)

    def per_course(self, by_curriculum: NDArray[Any]) -> NDArray[Any]:
        return np.bincount(self._columns, by_curriculum[self._rows], self.courses)

    def per_curriculum(self, by_course: NDArray[Any]) -> NDArray[Any]:
        return np.bincount(self._rows, by_course[self._columns])


def _grow(membership: _Membership, left: NDArray[Any], size: int) -> NDArray[Any]:
    """From the most entangled curriculum left, keep adding the one that lies most inside."""
    sizes, inside = membership.sizes, np.zeros(membership.courses)
    best = np.argmax(left * membership.per_curriculum(membership.per_course(left)) / sizes)
    while True:
        inside[list(membership.curricula[best])] = 1
        shared = membership.per_curriculum(inside)
        fits = left & (shared > 0) & (shared < sizes) & (inside.sum() + sizes - shared <= size)
        if not fits.any():
            contained: NDArray[Any] = left & (shared == sizes)
            return contained
        best = np.argmax(fits * shared / sizes)
