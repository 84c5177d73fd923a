"""One of FET's constraints as its file states it, with a way to read each kind of field."""

import math
from collections.abc import Iterable
from itertools import product
from typing import Any

from ctt.department.fet.elements import Element
from ctt.department.fet.term import Register, Term
from ctt_validator.constraints import Constraint, MeetingId
from ctt_validator.errors import located, quoted
from ctt_validator.limits import LARGEST_NUMBER

SCALE = 10_000  # the weight that makes one of FET's conflicts, which is its 100%
_WITHOUT_MEANING = {"Active", "Comments", "Permanently_Locked", "Weight_Percentage"}
_RENAMED = {  # the kinds of the early versions 5
    "MinNDaysBetweenActivities": "MinDaysBetweenActivities",
    "2ActivitiesConsecutive": "TwoActivitiesConsecutive",
    "2ActivitiesGrouped": "TwoActivitiesGrouped",
    "2ActivitiesOrdered": "TwoActivitiesOrdered",
    "3ActivitiesGrouped": "ThreeActivitiesGrouped",
    "ActivityPreferredTime": "ActivityPreferredStartingTime",
    "SubjectSubjectTagPreferredRoom": "SubjectActivityTagPreferredRoom",
    "SubjectSubjectTagPreferredRooms": "SubjectActivityTagPreferredRooms",
}


def kind_of(element: Element) -> str:
    kind = element.tag.removeprefix("Constraint")
    return _RENAMED.get(kind, kind)


def weight_of(element: Element) -> int | None:
    """The constraint's weight, or None for 100%, which makes it hard."""
    field = element.one("Weight_Percentage")
    try:
        percentage = float(field.text)
    except ValueError:
        percentage = math.nan
    if not 0 <= percentage <= 100:
        raise field.fault(f"a weight is a percentage from 0 to 100, not {quoted(field.text)}")
    return None if percentage == 100 else max(round(percentage * SCALE / 100), int(percentage > 0))


class Statement:
    """Records which fields have been read, so that no field with a meaning is silently ignored."""

    def __init__(self, element: Element, term: Term, warnings: list[str]) -> None:
        self.element, self.term = element, term
        self.kind, self.weight = kind_of(element), weight_of(element)
        self.row = f"line {element.line}"
        self._warnings, self._asked = warnings, set(_WITHOUT_MEANING)

    @property
    def unread(self) -> list[Element]:
        fields = (each for each in self.element.children if each.tag not in self._asked)
        return [each for each in fields if not each.tag.startswith("Number_of_")]

    def warn(self, text: str) -> None:
        self._warnings.append(located(text, self.element.path, self.element.line))

    def all(self, tag: str) -> list[Element]:
        self._asked.add(tag)
        return self.element.all(tag)

    def one(self, tag: str) -> Element:
        self._asked.add(tag)
        return self.element.one(tag)

    def filled(self, tag: str) -> Element | None:
        return next((each for each in self.all(tag) if each.text), None)

    def number(self, tag: str) -> int:
        return self.one(tag).number(most=LARGEST_NUMBER)

    def flag(self, tag: str, default: bool = False) -> bool:
        self._asked.add(tag)
        return self.element.flag(tag, default)

    def named(self, tag: str, register: Register) -> int:
        return register.position(self.one(tag))

    def times(self, tag: str) -> frozenset[int]:
        """The periods listed under a tag. An hour that the week no longer has is left out."""
        days, hours, periods = self.term.days, self.term.hours, set()
        for time in self.all(tag):
            day, hour = days.position(time.one("Day")), time.one("Hour")
            if hour.text in hours.positions:
                periods.add(day * len(hours) + hours.position(hour))
            else:
                self.warn(f"the week has no hour {quoted(hour.text)}, so it is left out")
        return frozenset(periods)

    def exclusive_pairs(self) -> list[frozenset[int]]:
        """Pairs of periods. Only one period of each pair may be used."""
        if self.kind.endswith("SetsOfTimeSlots"):
            tags = "Selected_Time_Slot_in_First_Set", "Selected_Time_Slot_in_Second_Set"
        else:
            tags = "First_Time_Slot", "Second_Time_Slot"
        return list(map(frozenset, product(*(sorted(self.times(tag)) for tag in tags))))

    def interval(self) -> frozenset[int]:
        """The same hours of each day. One with no end lasts to the end of the day."""
        hours, end = self.term.hours, self.filled("Interval_End_Hour")
        within = range(
            self.named("Interval_Start_Hour", hours), hours.position(end) if end else len(hours)
        )
        return self.term.periods(range(len(self.term.days)), within)

    def active(self, ids: Iterable[Element]) -> list[int]:
        positions = []
        for id_ in (each.number() for each in ids):
            if id_ not in self.term.positions:
                self.warn(f"no activity has the Id {id_}, so it is left out")
            elif (position := self.term.positions[id_]) is not None:
                positions.append(position)
        return list(dict.fromkeys(positions))

    def listed(self) -> list[int]:
        """The active activities that it names by their Ids."""
        return self.active(self.all("Activity_Id"))

    def selected(self) -> list[int]:
        """The one activity that it names or, if it is about many, all that pass its filter."""
        if self.kind.startswith("Activity"):
            return self.active([self.one("Activity_Id")])
        term, activities = self.term, self.term.activities
        chosen: Iterable[int] = range(len(activities))
        if students := self.filled("Students"):
            chosen = sorted(term.concerning(term.students.position(students)))
        if name := self.filled("Teacher"):
            teacher = term.teachers.position(name)
            chosen = [each for each in chosen if teacher in activities[each].teachers]
        if name := self.filled("Subject"):
            subject = term.subjects.position(name)
            chosen = [each for each in chosen if activities[each].subject == subject]
        if name := self.filled("Activity_Tag"):
            chosen = self.tagged(term.tags.position(name), chosen)
        if (field := self.filled("Duration")) and field.text.strip() != "-1":
            duration = field.number()
            chosen = [each for each in chosen if activities[each].duration == duration]
        if self.kind.startswith("Subactivities"):
            component = self.number("Component_Number")
            chosen = [each for each in chosen if activities[each].component == component]
        return list(chosen)

    def tagged(self, tag: int, activities: Iterable[int]) -> list[int]:
        return [each for each in activities if tag in self.term.activities[each].tags]

    def rule(self, name: str, *items: Iterable[int], **fields: Any) -> Constraint:
        """A constraint with this statement's weight and line. Each item is a list of activities."""
        meetings = tuple(tuple(MeetingId(each, 0) for each in item) for item in items)
        fields.setdefault("weight", self.weight)
        return Constraint(name, items=meetings, row=self.row, **fields)
