"""FET's constraints on the days of teachers and students, in ctt's rules."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise, product
from typing import Any

from ctt.department.fet.statement import Statement
from ctt_validator.constraints import Constraint

_KIND = re.compile(r"(Teachers|Teacher|StudentsSet|Students)(ActivityTag)?(\w+)")


class People:
    """Those whom a statement is about: one teacher or set of students, or all of them."""

    def __init__(self, statement: Statement, who: str, has_tag: bool) -> None:
        self.statement, term = statement, statement.term
        self.are_teachers = who.startswith("Teacher")
        self._register = term.teachers if self.are_teachers else term.students
        if who in ("Teacher", "StudentsSet"):
            self._positions = [statement.named(who.removesuffix("Set"), self._register)]
        elif self.are_teachers:
            self._positions = list(range(len(term.teachers)))
        else:
            self._positions = [k for k, above in enumerate(term.students.parents) if not above]
        self._tag = term.tags.names[statement.named("Activity_Tag", term.tags)] if has_tag else ""

    def rule(self, name: str, limit: int, **fields: Any) -> Constraint:
        """A constraint for these people. A soft one counts each breach once, as FET does."""
        names = tuple(self._register.names[each] for each in self._positions)
        fields["teachers" if self.are_teachers else "curricula"] = names
        counts_once = self.statement.weight is not None
        return self.statement.rule(
            name, limit=limit, tag=self._tag, counts_once=counts_once, **fields
        )

    def activities(self, tag: int | None = None) -> list[tuple[int, ...]]:
        """The activities of each teacher or subgroup: all of them, or those with the tag."""
        term = self.statement.term
        if self.are_teachers:
            own = [term.taught[each] for each in self._positions]
        else:
            subgroups = {k for each in self._positions for k in term.students.subgroups[each]}
            own = [term.attended[each] for each in sorted(subgroups)]
        return [tuple(each if tag is None else self.statement.tagged(tag, each)) for each in own]


Reader = Callable[[Statement, People], Iterator[Constraint]]


def _limit(rule: str, field: str, in_interval: bool = False) -> Reader:
    def read(statement: Statement, people: People) -> Iterator[Constraint]:
        periods = statement.interval() if in_interval else None
        yield people.rule(rule, statement.number(field), periods=periods)

    return read


def _min_hours_daily(statement: Statement, people: People) -> Iterator[Constraint]:
    yield people.rule("Min daily", statement.number("Minimum_Hours_Daily"))
    if field := statement.filled("Minimum_Days_With_Tag"):
        days = field.number()
    elif statement.flag("Allow_Empty_Days", default=people.are_teachers):
        days = 0
    else:
        days = len(statement.term.days)
    if days:
        yield people.rule("Min days", days)


def _max_span(statement: Statement, people: People) -> Iterator[Constraint]:
    has_exception = statement.flag("Allow_One_Day_Exception_of_Plus_One")
    rule = "Max span but once" if has_exception else "Max span"
    yield people.rule(rule, statement.number("Max_Span"))


def _min_rest(statement: Statement, people: People) -> Iterator[Constraint]:
    hours = statement.number("Minimum_Resting_Hours")
    yield people.rule("Min rest", hours)
    if statement.flag("Circular", default=True):
        yield people.rule("Min rest between weeks", hours)


def _early(statement: Statement, people: People) -> Iterator[Constraint]:
    late_starts = statement.number("Max_Beginnings_At_Second_Hour")
    yield people.rule("Max start delay", min(late_starts, 1))
    if late_starts:
        yield people.rule("Max late starts", late_starts)


def _no_two_consecutive_days(statement: Statement, people: People) -> Iterator[Constraint]:
    term = statement.term
    for days in pairwise(range(len(term.days))):
        yield people.rule("Max days", 1, periods=term.periods(days, range(len(term.hours))))


def _exclusive_times(statement: Statement, people: People) -> Iterator[Constraint]:
    for periods, own in product(statement.exclusive_pairs(), dict.fromkeys(people.activities())):
        if own:
            yield statement.rule("Max timeslots", own, limit=1, periods=periods)


def _gaps_within_tag(statement: Statement, people: People) -> Iterator[Constraint]:
    tag, gaps = statement.named("Activity_Tag", statement.term.tags), statement.number("MinGaps")
    for own in dict.fromkeys(people.activities(tag)):
        if len(own) > 1:
            yield statement.rule("Min gap", own, limit=gaps)


def _gaps_between_tags(statement: Statement, people: People) -> Iterator[Constraint]:
    tags, gaps = statement.term.tags, statement.number("MinGaps")
    firsts = people.activities(statement.named("First_Activity_Tag", tags))
    seconds = people.activities(statement.named("Second_Activity_Tag", tags))
    for first, second in dict.fromkeys(zip(firsts, seconds, strict=True)):
        if first and second:
            yield statement.rule("Min gap after", first, second, limit=gaps)


_WITH_OR_WITHOUT_TAG: dict[str, Reader] = {
    "MaxHoursDaily": _limit("Max daily", "Maximum_Hours_Daily"),
    "MaxHoursContinuously": _limit("Max in a row", "Maximum_Hours_Continuously"),
    "MinHoursDaily": _min_hours_daily,
}
READERS: dict[str, Reader] = {
    **_WITH_OR_WITHOUT_TAG,
    "MaxHoursDailyInInterval": _limit("Max daily", "Maximum_Hours_Daily", in_interval=True),
    "MaxDaysPerWeek": _limit("Max days", "Max_Days_Per_Week"),
    "IntervalMaxDaysPerWeek": _limit("Max days", "Max_Days_Per_Week", in_interval=True),
    "MinDaysPerWeek": _limit("Min days", "Minimum_Days_Per_Week"),
    "MaxGapsPerDay": _limit("Max gaps a day", "Max_Gaps"),
    "MaxGapsPerWeek": _limit("Max gaps a week", "Max_Gaps"),
    "MaxSpanPerDay": _max_span,
    "MinRestingHours": _min_rest,
    "EarlyMaxBeginningsAtSecondHour": _early,
    "NoTwoConsecutiveDays": _no_two_consecutive_days,
    "PairOfMutuallyExclusiveTimeSlots": _exclusive_times,
    "PairOfMutuallyExclusiveSetsOfTimeSlots": _exclusive_times,
    "MinGapsBetweenActivityTag": _gaps_within_tag,
    "MinGapsBetweenOrderedPairOfActivityTags": _gaps_between_tags,
    "MaxBuildingChangesPerDay": _limit("Max site changes a day", "Max_Building_Changes_Per_Day"),
    "MaxBuildingChangesPerWeek": _limit("Max site changes a week", "Max_Building_Changes_Per_Week"),
    "MinGapsBetweenBuildingChanges": _limit("Travel time", "Min_Gaps_Between_Building_Changes"),
    "MaxBuildingChangesPerDayInInterval": _limit(
        "Max site changes a day", "Max_Building_Changes_Per_Day", in_interval=True
    ),
    "MaxRoomChangesPerDay": _limit("Max room changes a day", "Max_Room_Changes_Per_Day"),
    "MaxRoomChangesPerWeek": _limit("Max room changes a week", "Max_Room_Changes_Per_Week"),
    "MinGapsBetweenRoomChanges": _limit("Room change time", "Min_Gaps_Between_Room_Changes"),
    "MaxRoomChangesPerDayInInterval": _limit(
        "Max room changes a day", "Max_Room_Changes_Per_Day", in_interval=True
    ),
}


def people_rules(statement: Statement) -> Iterator[Constraint] | None:
    """The constraints that a statement about people stands for, or None for any other kind."""
    if not (match := _KIND.fullmatch(statement.kind)):
        return None
    who, tag, what = match.groups()
    read = (_WITH_OR_WITHOUT_TAG if tag else READERS).get(what)
    return read(statement, People(statement, who, bool(tag))) if read else None
