"""FET's constraints on activities, alone and together, in ctt's rules."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, pairwise, product

from ctt.department.fet.statement import Statement
from ctt_validator.constraints import Constraint

Reader = Callable[[Statement], Iterator[Constraint]]
SPANNING_BREAKS = ("Back to back", "Adjacent", "In one block")  # FET's other rules do not
_MOST_TIED_IN_PAIRS = 12


def _any_two(rule: str, field: str = "") -> Reader:
    def read(statement: Statement) -> Iterator[Constraint]:
        limit = statement.number(field) if field else 0
        if len(activities := statement.listed()) > 1:
            yield statement.rule(rule, *([each] for each in activities), limit=limit)

    return read


def _alike(rule: str) -> Reader:
    """The reader of a rule that makes activities alike, such as Same time.

    In a large hard set, each activity is tied only to the next. That means the same as tying all
    pairs, which would make them slow to move and keep each from leaving a bad time.
    """

    def read(statement: Statement) -> Iterator[Constraint]:
        activities = statement.listed()
        if statement.weight is None and len(activities) > _MOST_TIED_IN_PAIRS:
            yield from (statement.rule(rule, [a], [b]) for a, b in pairwise(activities))
        else:
            yield from _any_two(rule)(statement)

    return read


def _in_order(rule: str, *ordinals: str) -> Reader:
    def read(statement: Statement) -> Iterator[Constraint]:
        activities = statement.active([statement.one(f"{each}_Activity_Id") for each in ordinals])
        if len(activities) == len(ordinals):
            items = ([each] for each in activities)
            yield statement.rule(rule, *items, counts_once=statement.weight is not None)

    return read


def _together(rule: str, field: str, has_times: bool = True) -> Reader:
    def read(statement: Statement) -> Iterator[Constraint]:
        periods = statement.times("Selected_Time_Slot") if has_times else None
        limit = statement.number(field)
        if activities := statement.listed():
            yield statement.rule(rule, activities, limit=limit, periods=periods)

    return read


def _min_simultaneous(statement: Statement) -> Iterator[Constraint]:
    may_be_empty = statement.flag("Allow_Empty_Slots")
    for rule in _together("Min at once", "Min_Number_of_Simultaneous_Activities")(statement):
        yield rule
        if not may_be_empty:
            yield replace(rule, rule="Min timeslots", limit=len(rule.periods or ()))


def _min_days(statement: Statement) -> Iterator[Constraint]:
    """Read MinDaysBetweenActivities.

    Whatever the weight, FET never puts three on one day, and always keeps "consecutive if same
    day". So those become hard constraints.
    """
    activities, days = statement.listed(), statement.number("MinDays")
    are_consecutive = statement.flag("Consecutive_If_Same_Day", default=True)
    if len(activities) < 2:
        return
    yield statement.rule("Days apart", activities, limit=days)
    if statement.weight is not None:
        if are_consecutive:
            yield statement.rule("Adjacent if same day", activities, weight=None)
        elif len(activities) > 2:
            yield statement.rule("Max a day", activities, limit=2, weight=None)


def _sets_in_order(statement: Statement) -> Iterator[Constraint]:
    first, second = (
        statement.active(statement.one(f"{which}_Activities_Ids_Set").all("Activity_Id"))
        for which in ("First", "Second")
    )
    if first and second:
        yield statement.rule("Before", first, second)


def _tags_apart(statement: Statement) -> Iterator[Constraint]:
    term = statement.term
    tags = dict.fromkeys(map(term.tags.position, statement.all("Activity_Tag")))
    tagged = [statement.tagged(tag, range(len(term.activities))) for tag in tags]
    for ones, others in combinations(tagged, 2):
        for pair in product(ones, others):
            yield statement.rule("Not at once", pair)


def _exclusive_times(statement: Statement) -> Iterator[Constraint]:
    pairs, activities = statement.exclusive_pairs(), statement.listed()
    for periods in pairs if activities else ():
        yield statement.rule("Max timeslots", activities, limit=1, periods=periods)


def _room_closed_to_teacher(statement: Statement) -> Iterator[Constraint]:
    term, periods = statement.term, statement.times("Not_Available_Time")
    activities = term.taught[statement.named("Teacher", term.teachers)]
    if statement.one("Room").text not in term.virtual_rooms and activities:
        rooms = frozenset([statement.named("Room", term.rooms)])
        yield statement.rule("Not in rooms", activities, rooms=rooms, periods=periods)


def _preferred(rule: str, field: str) -> Reader:
    def read(statement: Statement) -> Iterator[Constraint]:
        periods = statement.times(field)
        if activities := statement.selected():
            yield statement.rule(rule, activities, periods=periods)
        elif not statement.kind.startswith("Activity"):
            statement.warn("no activity fits this constraint; FET will ask you to correct it")

    return read


def _preferred_start(statement: Statement) -> Iterator[Constraint]:
    """Read one preferred start. If it lacks the day or the hour, any day or hour will do."""
    term, day, hour = statement.term, statement.filled("Day"), statement.filled("Hour")
    periods = term.periods(
        [term.days.position(day)] if day else range(len(term.days)),
        [term.hours.position(hour)] if hour else range(len(term.hours)),
    )
    if activities := statement.selected():
        yield statement.rule("Preferred starts", activities, periods=periods)


def _ends_students_day(statement: Statement) -> Iterator[Constraint]:
    if activities := statement.selected():
        yield statement.rule("Last of the day", activities)


def _at_edge_of_day(of_teachers: bool, is_first: bool) -> Reader:
    def read(statement: Statement) -> Iterator[Constraint]:
        term = statement.term
        for position in statement.selected():
            activity = term.activities[position]
            if of_teachers:
                shared = {each for teacher in activity.teachers for each in term.taught[teacher]}
            else:
                shared = set().union(*map(term.concerning, activity.students))
            if others := sorted(shared - {position}):
                items = ([position], others) if is_first else (others, [position])
                yield statement.rule("Before if same day", *items)

    return read


def _one_or_many(one: str, many: str, read: Reader) -> dict[str, Reader]:
    return {f"Activity{one}": read, f"Activities{many}": read}


_OWNERS = ("Activity", "Activities", "Subactivities")
READERS: dict[str, Reader] = {
    "MinDaysBetweenActivities": _min_days,
    "MaxDaysBetweenActivities": _any_two("Max days apart", "MaxDays"),
    "MinGapsBetweenActivities": _any_two("Min gap", "MinGaps"),
    "ActivitiesSameStartingTime": _alike("Same time"),
    "ActivitiesSameStartingDay": _alike("Same day"),
    "ActivitiesSameStartingHour": _alike("Same time of day"),
    "ActivitiesNotOverlapping": _any_two("Not at once"),
    "ActivitiesSameRoomIfConsecutive": _any_two("Same room if adjacent"),
    "ActivityTagsNotOverlapping": _tags_apart,
    "TwoActivitiesConsecutive": _in_order("Back to back", "First", "Second"),
    "TwoActivitiesGrouped": _in_order("Adjacent", "First", "Second"),
    "TwoActivitiesOrdered": _in_order("Before", "First", "Second"),
    "TwoActivitiesOrderedIfSameDay": _in_order("Before if same day", "First", "Second"),
    "ThreeActivitiesGrouped": _in_order("In one block", "First", "Second", "Third"),
    "TwoSetsOfActivitiesOrdered": _sets_in_order,
    "ActivitiesOccupyMaxTimeSlotsFromSelection": _together(
        "Max timeslots", "Max_Number_of_Occupied_Time_Slots"
    ),
    "ActivitiesMaxSimultaneousInSelectedTimeSlots": _together(
        "Max at once", "Max_Number_of_Simultaneous_Activities"
    ),
    "ActivitiesOccupyMinTimeSlotsFromSelection": _together(
        "Min timeslots", "Min_Number_of_Occupied_Time_Slots"
    ),
    "ActivitiesMinSimultaneousInSelectedTimeSlots": _min_simultaneous,
    "ActivitiesOccupyMaxDifferentRooms": _together(
        "Max rooms", "Max_Number_of_Different_Rooms", has_times=False
    ),
    "ActivitiesPairOfMutuallyExclusiveTimeSlots": _exclusive_times,
    "ActivitiesPairOfMutuallyExclusiveSetsOfTimeSlots": _exclusive_times,
    "TeacherRoomNotAvailableTimes": _room_closed_to_teacher,
    "ActivityPreferredStartingTime": _preferred_start,
    "ActivityPreferredDay": _preferred_start,
    **{
        f"{owner}PreferredStartingTimes": _preferred("Preferred starts", "Preferred_Starting_Time")
        for owner in _OWNERS
    },
    **{
        f"{owner}PreferredTimeSlots": _preferred("Preferred times", "Preferred_Time_Slot")
        for owner in _OWNERS
    },
    **_one_or_many("EndsStudentsDay", "EndStudentsDay", _ends_students_day),
    **_one_or_many("BeginsStudentsDay", "BeginStudentsDay", _at_edge_of_day(False, is_first=True)),
    **_one_or_many("EndsTeachersDay", "EndTeachersDay", _at_edge_of_day(True, is_first=False)),
    **_one_or_many("BeginsTeachersDay", "BeginTeachersDay", _at_edge_of_day(True, is_first=True)),
}
