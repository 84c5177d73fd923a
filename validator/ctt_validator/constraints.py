"""A constraint is one use of a rule: for whom it holds, with what limit, and at what weight."""

from dataclasses import dataclass, field
from typing import NamedTuple


class MeetingId(NamedTuple):
    """A meeting, wherever it is placed.

    Of a course's meetings that last equally long, the earlier in the week has the lower number.
    """

    course: int  # position in Instance.courses
    number: int  # position in Course.meetings


@dataclass(frozen=True)
class Constraint:
    """A rule as a user has stated it. The rule's entry says which of the fields it reads."""

    rule: str
    teachers: tuple[str, ...] = ()
    curricula: tuple[str, ...] = ()  # one that has parts stands for those
    tag: str = ""  # of these people's courses, only those with this tag count
    items: tuple[tuple[MeetingId, ...], ...] = ()  # in order; each is a course or a single meeting
    limit: int = 0
    periods: frozenset[int] | None = None  # When
    rooms: frozenset[int] = frozenset()  # positions in Instance.rooms
    weight: int | None = None  # None makes it hard
    counts_once: bool = False  # each breach counts 1, however far beyond the limit it goes
    breaks: frozenset[int] = frozenset()  # periods that may lie between adjacent meetings
    row: str = field(default="", compare=False)  # where the user stated it
