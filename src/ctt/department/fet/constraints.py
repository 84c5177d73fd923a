"""Go through a FET file's constraints, and hand each to the reader of its kind."""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from ctt.department.fet import activities
from ctt.department.fet.absences import Absences
from ctt.department.fet.elements import Element
from ctt.department.fet.people import people_rules
from ctt.department.fet.rooms import RoomWishes
from ctt.department.fet.statement import Statement, kind_of, weight_of
from ctt.department.fet.term import Term
from ctt_validator.cases import ANY_TWO, ANY_TWO_OF_A_WEEK, IN_ORDER, MATCHED
from ctt_validator.constraints import Constraint
from ctt_validator.errors import listed, located
from ctt_validator.rules import STATED_RULES

TIME_LIST, SPACE_LIST = "Time_Constraints_List", "Space_Constraints_List"
_ALWAYS_KEPT = ("BasicCompulsoryTime", "BasicCompulsorySpace")
_MOST_PAIRS = 3_000_000  # of activities that constraints link
_ONLY_ONE_FOR = {  # FET keeps the first of those that agree in these fields
    "BreakTimes": (),
    "TeacherNotAvailableTimes": ("Teacher",),
    "StudentsSetNotAvailableTimes": ("Students",),
    "MinDaysBetweenActivities": ("Activity_Id", "MinDays", "Consecutive_If_Same_Day"),
    "ActivityPreferredStartingTime": ("Activity_Id", "Day", "Hour"),
    "ActivityPreferredRoom": ("Activity_Id", "Room"),
}


class Constraints:
    """The active constraints of a file, as ctt's constraints, absences and wishes for rooms."""

    def __init__(self, root: Element, term: Term) -> None:
        self.absences, self.rooms = Absences(term), RoomWishes(term)
        self.unsupported: list[tuple[str, Element]] = []  # each with its name
        self.warnings: list[str] = []
        self._rules: list[Constraint] = []
        self._pairs = 0
        for element in self._counted(root):
            self._read(Statement(element, term, self.warnings))

    @property
    def rules(self) -> tuple[Constraint, ...]:
        breaks = self.absences.breaks
        return tuple(
            replace(rule, breaks=breaks) if rule.rule in activities.SPANNING_BREAKS else rule
            for rule in (*self._rules, *self.rooms.soft_rules())
        )

    def _counted(self, root: Element) -> Iterator[Element]:
        seen, repeats = set(), []
        for element in (*root.within(TIME_LIST), *root.within(SPACE_LIST)):
            if not element.flag("Active", True):
                continue
            if (identity := _identity(element)) in seen:
                repeats.append(str(element.line))
            else:
                seen.add(identity)
                yield element
        if repeats:
            text = (
                "like FET, ctt leaves out a constraint that repeats an earlier one, and a second "
            )
            text += "list of breaks or of someone's unavailable times: see line "
            self.warnings.append(located(text + listed(repeats, 5), root.path))

    def _read(self, statement: Statement) -> None:
        if read := activities.READERS.get(statement.kind):
            self._add(read(statement), statement)
        elif (rules := people_rules(statement)) is not None:
            self._add(rules, statement)
        elif not (
            statement.kind in _ALWAYS_KEPT
            or self.absences.add(statement)
            or self.rooms.add(statement)
        ):
            self.unsupported.append((statement.element.tag, statement.element))
            return
        for field in statement.unread:
            self.unsupported.append((f"<{field.tag}> in {statement.element.tag}", field))

    def _add(self, rules: Iterable[Constraint], statement: Statement) -> None:
        for rule in rules:
            self._rules.append(rule)
            self._pairs += _pairs_in(rule)
            if self._pairs > _MOST_PAIRS:
                cause = f"the constraints link more than the limit of {_MOST_PAIRS:,} pairs"
                raise statement.element.fault(f"{cause} of activities")


def _identity(element: Element) -> Hashable:
    kind = kind_of(element)
    if kind not in _ONLY_ONE_FOR:
        return id(element)
    fields = (tuple(each.text for each in element.all(tag)) for tag in _ONLY_ONE_FOR[kind])
    return kind, weight_of(element), *fields


def _pairs_in(rule: Constraint) -> int:
    """The number of pairs that a constraint links, or of its meetings if it takes no pairs."""
    meetings, scope = sum(map(len, rule.items)), STATED_RULES[rule.rule].scope
    if scope in (ANY_TWO, ANY_TWO_OF_A_WEEK, MATCHED):
        return math.comb(meetings, 2)
    return math.prod(map(len, rule.items)) if scope == IN_ORDER else meetings
