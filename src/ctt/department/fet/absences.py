"""FET's breaks, and the times at which a teacher, a set of students or a room is not available."""

from collections.abc import Iterable

from ctt.department.fet.statement import Statement
from ctt.department.fet.term import Term
from ctt_validator.model import Absence


class Absences:
    def __init__(self, term: Term) -> None:
        self._term = term
        self.all: list[Absence] = []
        self.breaks: frozenset[int] = frozenset()
        self._teachers: dict[int, frozenset[int]] = {}
        self._students: dict[int, frozenset[int]] = {}

    def add(self, statement: Statement) -> bool:
        """Take in the statement if it is about closed times, and return whether it is."""
        term = self._term
        match statement.kind:
            case "BreakTimes":
                self.breaks |= self._add(statement, "all, for a break", range(len(term.activities)))
            case "TeacherNotAvailableTimes":
                who = statement.named("Teacher", term.teachers)
                closed = self._add(statement, term.teachers.names[who], term.taught[who])
                self._teachers[who] = closed
            case "StudentsSetNotAvailableTimes":
                who = statement.named("Students", term.students)
                closed = self._add(statement, term.students.names[who], term.concerning(who))
                self._students[who] = closed
            case "RoomNotAvailableTimes":
                if statement.one("Room").text in term.virtual_rooms:
                    statement.all("Not_Available_Time")
                else:
                    room = statement.named("Room", term.rooms)
                    self._add(statement, term.rooms.names[room], (), room)
            case _:
                return False
        return True

    def _add(
        self, statement: Statement, name: str, activities: Iterable[int], room: int | None = None
    ) -> frozenset[int]:
        """Add an absence, and return the periods that it closes: none if it is only a wish."""
        is_break = statement.kind == "BreakTimes"
        periods = statement.times("Break_Time" if is_break else "Not_Available_Time")
        if periods and statement.weight != 0:
            courses = frozenset(activities)
            self.all.append(Absence(name, periods, courses, room, statement.weight, statement.row))
        return periods if statement.weight is None else frozenset()

    def closed_to_teacher(self, teacher: int) -> frozenset[int]:
        return self.breaks | self._teachers.get(teacher, frozenset())

    def closed_to_students(self, students: int) -> frozenset[int]:
        above = self._term.students.with_ancestors(students)
        return self.breaks.union(*(self._students.get(each, ()) for each in above))
