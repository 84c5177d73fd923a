"""FET's preferred rooms and home rooms, which together decide where each activity may be."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ctt.department.fet.statement import Statement
from ctt.department.fet.term import Term
from ctt_validator.constraints import Constraint

_KIND = re.compile(
    r"(?:(Activity|Subject|ActivityTag|SubjectActivityTag)Preferred|(Teacher|StudentsSet)Home)Rooms?"
)


class _Wish(NamedTuple):
    statement: Statement
    rooms: frozenset[int]

    @property
    def is_hard(self) -> bool:
        return self.statement.weight is None


class Choice(NamedTuple):
    rooms: frozenset[int]  # those that are named for the activity
    is_needed: bool  # if not, any other room is allowed too, at the cost of having none


class RoomWishes:
    def __init__(self, term: Term) -> None:
        self._term = term
        self._preferred: list[list[_Wish]] = [[] for _ in term.activities]
        self._homes: list[list[_Wish]] = [[] for _ in term.activities]

    def add(self, statement: Statement) -> bool:
        """Take in the statement if it is about rooms, and return whether it is.

        One that names only virtual rooms is left out.
        """
        if not (match := _KIND.fullmatch(statement.kind)):
            return False
        term, is_list = self._term, statement.kind.endswith("s")
        names = statement.all("Preferred_Room") if is_list else [statement.one("Room")]
        statement.all("Real_Room")  # which belong to a virtual one
        real = [name for name in names if name.text not in term.virtual_rooms]
        wish = _Wish(statement, frozenset(map(term.rooms.position, real)))
        activities = self._owned(statement, match[2]) if match[2] else self._of(statement, match[1])
        if real or not names:
            for activity in activities:
                (self._homes if match[2] else self._preferred)[activity].append(wish)
        return True

    def _of(self, statement: Statement, owner: str) -> list[int]:
        if owner == "Activity":
            return statement.selected()
        term = self._term
        chosen = list(range(len(term.activities)))
        if owner.startswith("Subject"):
            subject = statement.named("Subject", term.subjects)
            chosen = [each for each in chosen if term.activities[each].subject == subject]
        if owner.endswith("ActivityTag"):
            chosen = statement.tagged(statement.named("Activity_Tag", term.tags), chosen)
        return chosen

    def _owned(self, statement: Statement, owner: str) -> list[int]:
        """A home room is for the activities that have this teacher, or these students, alone."""
        term = self._term
        if owner == "Teacher":
            teacher = statement.named("Teacher", term.teachers)
            return [k for k in term.taught[teacher] if len(term.activities[k].teachers) == 1]
        students = statement.named("Students", term.students)
        return [k for k in term.attended[students] if term.activities[k].students == (students,)]

    def choice(self, activity: int) -> Choice:
        """The rooms of an activity: those on all of its hard lists of preferred rooms.

        If it has no hard list, they are its home rooms and those that it prefers.
        """
        preferred, homes = self._preferred[activity], self._homes[activity]
        if hard := [wish.rooms for wish in preferred if wish.is_hard]:
            return Choice(frozenset.intersection(*hard), is_needed=True)
        home = frozenset.intersection(*(wish.rooms for wish in homes)) if homes else frozenset()
        rooms = home.union(*(wish.rooms for wish in preferred))
        return Choice(rooms, is_needed=any(wish.is_hard for wish in homes))

    def soft_rules(self) -> Iterator[Constraint]:
        """A soft home room counts only against an activity that has no room at all."""
        concerned = defaultdict(list)
        for activity, preferred in enumerate(self._preferred):
            choice = self.choice(activity)
            homes = [] if choice.is_needed else self._homes[activity]
            for wish in (*preferred, *(home._replace(rooms=choice.rooms) for home in homes)):
                if not wish.is_hard:
                    concerned[wish].append(activity)
        for wish, activities in concerned.items():
            yield wish.statement.rule("Preferred rooms", activities, rooms=wish.rooms)
