"""For each kind of constraint: a timetable that meets it, and one that breaks it."""

from typing import NamedTuple

from tests.department.fet.support import (
    HOURS,
    activity,
    away,
    breaks,
    constraint,
    counted,
    ids,
    rooms,
    times,
)


class Case(NamedTuple):
    kind: str
    fields: dict
    activities: list
    met: str
    broken: str
    count: int | None = None  # of conflicts if it has a weight; None if FET demands 100%
    beside: tuple = ()  # other constraints
    since: int = 5  # the first version that has it


ONE, LONG, LAB, TALK = activity(), activity(2), activity(tag="lab"), activity(tag="talk")
OTHERS = activity(3, "Bob", "Z")  # it shares no one with the rest
FOR_ALL = activity(2, ["Ada", "Bob"], ["Y", "Z"], "lab")  # two teachers, three subgroups
TWO = {"First_Activity_Id": 1, "Second_Activity_Id": 2}
ANY_ROOM = (
    constraint("SubjectPreferredRooms", 0, Subject="Maths", **rooms("N1", "N2", "S1", "Hut")),
)
STARTS = times("Preferred_Starting_Time", "Mon0 Tue0", "Preferred_Starting_")
SLOTS = times("Preferred_Time_Slot", "Mon0 Mon1 Tue0 Tue1", "Preferred_")
SELECTED = times("Selected_Time_Slot", "Mon0 Mon1", "Selected_")
MORNING = {"Interval_Start_Hour": HOURS[0], "Interval_End_Hour": HOURS[3]}
EXCLUSIVE = {
    "First_Time_Slot": {"Day": "Mon", "Hour": HOURS[0]},
    "Second_Time_Slot": {"Day": "Tue", "Hour": HOURS[1]},
}
EXCLUSIVE_SETS = {
    **times("Selected_Time_Slot_in_First_Set", "Mon0 Mon1"),
    **times("Selected_Time_Slot_in_Second_Set", "Tue0 Tue1"),
}
TWO_AT_ONCE = {"Min_Number_of_Simultaneous_Activities": 2}
SPLIT = [activity(2, Activity_Group_Id=1, Total_Duration=4)] * 2


def only(teacher="", students="", subject="", tag=""):
    return {
        "Teacher_Name": teacher,
        "Students_Name": students,
        "Subject_Name": subject,
        "Activity_Tag_Name": tag,
    }


def min_days(days, consecutive, *numbers):
    return {"Consecutive_If_Same_Day": consecutive, **ids(*numbers), "MinDays": days}


ACTIVITIES = [
    Case(
        "MinDaysBetweenActivities",
        min_days(2, "false", 1, 2, 3),
        [ONE, LONG, activity(Active="false")],
        "Mon0 Wed0",
        "Mon0 Mon3",
        2,
    ),
    Case(
        "MinDaysBetweenActivities",
        min_days(1, "true", 1, 2),
        [ONE, LONG],
        "Mon0 Tue0",
        "Mon2 Mon0",
        1,
    ),
    Case(
        "MaxDaysBetweenActivities",
        {**ids(1, 2), "MaxDays": 1},
        [ONE, ONE],
        "Mon0 Tue0",
        "Mon0 Thu0",
        2,
    ),
    Case(
        "MinGapsBetweenActivities",
        {**ids(1, 2), "MinGaps": 3},
        [LONG, ONE],
        "Mon0 Mon5",
        "Mon0 Mon3",
        2,
        (breaks("Mon2"),),
    ),
    Case(
        "MinGapsBetweenActivities",
        {**ids(1, 2), "MinGaps": 1},
        [OTHERS, ONE],
        "Mon0 Tue1",
        "Mon0 Mon1",
        3,
    ),
    Case(
        "ActivitiesOccupyMinTimeSlotsFromSelection",
        {**ids(1, 2), **SELECTED, "Min_Number_of_Occupied_Time_Slots": 2},
        [ONE, OTHERS],
        "Mon0 Mon1",
        "Mon1 Mon1",
    ),
    Case(
        "ActivitiesMinSimultaneousInSelectedTimeSlots",
        {**ids(1, 2), **SELECTED, **TWO_AT_ONCE, "Allow_Empty_Slots": "true"},
        [LONG, OTHERS],
        "Mon1 Mon1",
        "Mon0 Mon1",
    ),
    Case(
        "ActivitiesMinSimultaneousInSelectedTimeSlots",
        {**ids(1, 2), **SELECTED, **TWO_AT_ONCE, "Allow_Empty_Slots": "false"},
        [LONG, OTHERS],
        "Mon0 Mon0",
        "Mon1 Mon1",
    ),
    Case("ActivitiesSameStartingTime", ids(1, 2), [ONE, OTHERS], "Mon1 Mon1", "Mon1 Thu4", 1),
    Case(
        "ActivitiesSameStartingDay", ids(1, 2, 3), [ONE] * 3, "Mon0 Mon1 Mon4", "Mon0 Mon1 Thu0", 2
    ),
    Case("ActivitiesSameStartingHour", ids(1, 2), [ONE, LONG], "Mon1 Tue1", "Mon1 Tue4", 1),
    Case("ActivitiesNotOverlapping", ids(1, 2), [LONG, OTHERS], "Mon0 Mon2", "Mon1 Mon0", 2),
    Case(
        "ActivityTagsNotOverlapping",
        counted("Activity_Tags", "Activity_Tag", ["lab", "talk"]),
        [activity(2, tag="lab"), activity(2, "Bob", "Z", "talk")],
        "Mon0 Mon2",
        "Mon0 Mon0",
        2,
    ),
    Case(
        "TwoActivitiesConsecutive", TWO, [LONG, ONE], "Mon0 Mon3", "Mon3 Mon1", 1, (breaks("Mon2"),)
    ),
    Case(
        "TwoActivitiesConsecutive",
        TWO,
        [ONE, ONE],
        "Mon0 Mon1",
        "Mon1 Mon3",
        1,
        (away("Teacher", "Mon2", Teacher="Ada"),),
    ),
    Case("TwoActivitiesGrouped", TWO, [LONG, ONE], "Mon3 Mon1", "Mon0 Mon4", 1, (breaks("Mon2"),)),
    Case("TwoActivitiesOrdered", TWO, [LONG, OTHERS], "Mon4 Tue0", "Mon0 Mon1", 1),
    Case("TwoActivitiesOrderedIfSameDay", TWO, [ONE, ONE], "Tue0 Mon0", "Mon4 Mon0", 1),
    Case(
        "ThreeActivitiesGrouped",
        {**TWO, "Third_Activity_Id": 3},
        [ONE] * 3,
        "Mon3 Mon0 Mon1",
        "Mon0 Tue0 Wed0",
        1,
        (breaks("Mon2"),),
    ),
    Case(
        "TwoSetsOfActivitiesOrdered",
        {"First_Activities_Ids_Set": ids(1, 2), "Second_Activities_Ids_Set": ids(3)},
        [ONE] * 3,
        "Tue0 Mon0 Tue1",
        "Tue0 Wed0 Mon0",
        2,
    ),
    Case(
        "ActivitiesOccupyMaxTimeSlotsFromSelection",
        {**ids(1, 2), **SELECTED, "Max_Number_of_Occupied_Time_Slots": 1},
        [ONE, OTHERS],
        "Mon1 Mon1",
        "Mon0 Mon1",
    ),
    Case(
        "ActivitiesMaxSimultaneousInSelectedTimeSlots",
        {**ids(1, 2), **SELECTED, "Max_Number_of_Simultaneous_Activities": 1},
        [ONE, OTHERS],
        "Mon2 Mon0",
        "Mon1 Mon0",
    ),
    Case(
        "ActivitiesPairOfMutuallyExclusiveTimeSlots",
        {**ids(1, 2), **EXCLUSIVE},
        [ONE, LONG],
        "Mon0 Tue2",
        "Mon0 Tue0",
        since=7,
    ),
    Case(
        "ActivitiesPairOfMutuallyExclusiveSetsOfTimeSlots",
        {**ids(1, 2), **EXCLUSIVE_SETS},
        [ONE, LONG],
        "Tue2 Mon0",
        "Mon1 Tue1",
        since=7,
    ),
    Case(
        "ActivityPreferredStartingTime",
        {"Activity_Id": 1, "Preferred_Day": "Tue", "Preferred_Hour": HOURS[1]},
        [LONG],
        "Tue1",
        "Thu4",
        1,
    ),
    Case(
        "ActivityPreferredDay",
        {"Activity_Id": 1, "Preferred_Day": "Tue"},
        [LONG],
        "Tue4",
        "Thu4",
        1,
    ),
    Case("ActivityPreferredStartingTimes", {"Activity_Id": 1, **STARTS}, [LONG], "Tue0", "Tue1", 1),
    Case("ActivityPreferredTimeSlots", {"Activity_Id": 1, **SLOTS}, [LONG], "Tue0", "Wed0", 2),
    Case(
        "ActivitiesPreferredStartingTimes",
        {**only(students="A"), **STARTS},
        [activity(students="Y"), ONE, activity(students="B")],
        "Mon0 Tue0 Wed3",
        "Mon1 Tue1 Wed3",
        2,
    ),
    Case(
        "ActivitiesPreferredTimeSlots",
        {**only("Ada", subject="Maths", tag="lab"), "Duration": 2, **SLOTS},
        [activity(2, tag="lab"), LAB, LONG],
        "Mon0 Wed0 Thu0",
        "Mon1 Wed0 Thu0",
        1,
    ),
    Case(
        "SubactivitiesPreferredStartingTimes",
        {"Component_Number": 2, **only(), **STARTS},
        SPLIT,
        "Wed3 Mon0",
        "Mon0 Wed3",
        1,
    ),
    Case(
        "SubactivitiesPreferredTimeSlots",
        {"Component_Number": 1, **only(), **SLOTS},
        [*SPLIT, ONE],
        "Mon0 Wed3 Tue0",
        "Wed3 Mon0 Thu0",
        3,
    ),
    Case(
        "ActivityEndsStudentsDay",
        {"Activity_Id": 1},
        [activity(students="Y"), ONE, activity(students="Z")],
        "Mon1 Mon0 Mon4",
        "Mon1 Mon3 Mon4",
    ),
    Case("ActivitiesEndStudentsDay", only(tag="lab"), [LAB, ONE], "Mon1 Mon0", "Mon1 Mon3"),
    Case(
        "ActivityBeginsStudentsDay",
        {"Activity_Id": 1},
        [activity(students="Y"), ONE, activity(students="Z")],
        "Mon2 Mon3 Mon0",
        "Mon2 Mon1 Mon0",
    ),
    Case("ActivitiesBeginStudentsDay", only(tag="lab"), [LAB, ONE], "Mon1 Mon3", "Mon1 Mon0"),
    Case(
        "ActivityEndsTeachersDay",
        {"Activity_Id": 1},
        [ONE, activity(students="Z"), activity(teacher="Bob")],
        "Mon1 Mon0 Mon4",
        "Mon1 Mon3 Mon4",
    ),
    Case("ActivitiesEndTeachersDay", only(tag="lab"), [LAB, ONE], "Mon1 Mon0", "Mon1 Mon3"),
    Case(
        "ActivityBeginsTeachersDay",
        {"Activity_Id": 1},
        [ONE, activity(students="Z"), activity(teacher="Bob")],
        "Mon2 Mon3 Mon0",
        "Mon2 Mon1 Mon0",
    ),
    Case("ActivitiesBeginTeachersDay", only(tag="lab"), [LAB, ONE], "Mon1 Mon3", "Mon1 Mon0"),
    Case(
        "ActivitiesOccupyMaxDifferentRooms",
        {**ids(1, 2, 3), "Max_Number_of_Different_Rooms": 1},
        [ONE, ONE, activity(subject="Art")],
        "Mon0@N1 Tue0@N1 Wed0",
        "Mon0@N1 Tue0@N2 Wed0",
        beside=ANY_ROOM,
    ),
    Case(
        "ActivitiesSameRoomIfConsecutive",
        ids(1, 2),
        [ONE, ONE],
        "Mon1@N1 Mon3@N2",
        "Mon0@N1 Mon1@N2",
        beside=(*ANY_ROOM, breaks("Mon2")),
    ),
]

TIMES = [
    Case("BreakTimes", times("Break_Time", "Mon1"), [LONG], "Mon2", "Mon0"),
    Case(
        "TeacherNotAvailableTimes",
        {"Teacher": "Bob", **times("Not_Available_Time", "Mon1")},
        [ONE, OTHERS],
        "Mon1 Mon2",
        "Mon1 Mon0",
    ),
    Case(
        "StudentsSetNotAvailableTimes",
        {"Students": "B", **times("Not_Available_Time", "Mon1")},
        [ONE, activity(students="Y")],
        "Mon1 Mon0",
        "Mon0 Mon1",
    ),
    Case(
        "RoomNotAvailableTimes",
        {"Room": "N1", **times("Not_Available_Time", "Mon0 Mon1")},
        [LONG],
        "Mon0@N2",
        "Mon0@N1",
        2,
        ANY_ROOM,
    ),
]

ROOMS = [
    Case(
        "TeacherRoomNotAvailableTimes",
        {"Teacher": "Ada", "Room": "N1", **times("Not_Available_Time", "Mon0 Mon1 Tue0 Wed0")},
        [FOR_ALL, ONE, OTHERS],
        "Mon0@N2 Mon2@N1 Wed0@N1",
        "Mon0@N1 Tue0@N1 Wed0@N1",
        3,
        ANY_ROOM,
    ),
    Case(
        "ActivityPreferredRoom",
        {"Activity_Id": 1, "Room": "N1"},
        [LONG],
        "Mon0@N1",
        "Mon0@N2",
        1,
        ANY_ROOM,
    ),
    Case(
        "ActivityPreferredRooms",
        {"Activity_Id": 1, **rooms("N1", "S1")},
        [LONG],
        "Mon0@S1",
        "Mon0@N2",
        1,
        ANY_ROOM,
    ),
    *(
        Case(
            f"{kind}PreferredRoom{ending}",
            {**owner, **wanted},
            [LAB, LAB, activity(subject="Art")],
            "Mon0@N1 Tue0@N1 Wed0",
            "Mon0@N2 Tue0@S1 Wed0",
            2,
            ANY_ROOM,
        )
        for kind, owner in {
            "Subject": {"Subject": "Maths"},
            "ActivityTag": {"Activity_Tag": "lab"},
            "SubjectActivityTag": {"Subject": "Maths", "Activity_Tag": "lab"},
        }.items()
        for ending, wanted in {"": {"Room": "N1"}, "s": rooms("N1", "Hut")}.items()
    ),
    *(
        Case(
            f"{kind}HomeRoom{ending}",
            {**owner, **wanted},
            [ONE, FOR_ALL],
            "Tue0@N1 Wed0",
            "Mon0 Wed0",
            1,
            (away("Room", "Mon0", Room="N1"), away("Room", "Mon0", Room="N2")),
        )
        for kind, owner in {"Teacher": {"Teacher": "Ada"}, "StudentsSet": {"Students": "A"}}.items()
        for ending, wanted in {"": {"Room": "N1"}, "s": rooms("N1", "N2")}.items()
    ),
]


def _of_people(who, name, heads):
    """`heads` is how many teachers or subgroups it holds for."""
    is_teacher, pair = who.startswith("Teacher"), [FOR_ALL] * 2
    own = {"Teacher_Name" if is_teacher else "Students": name} if name else {}
    of_space = {"Teacher" if is_teacher else "Students": name} if name else {}
    lab = {"Activity_Tag_Name" if is_teacher else "Activity_Tag": "lab"}
    talk = {**FOR_ALL, "Activity_Tag": "talk"}
    mixed = [*pair, talk]
    yield Case(
        f"{who}MaxHoursDaily",
        {**own, "Maximum_Hours_Daily": 2},
        pair,
        "Mon0 Tue0",
        "Mon0 Mon4",
        heads,
    )
    yield Case(
        f"{who}MaxHoursContinuously",
        {**own, "Maximum_Hours_Continuously": 2},
        pair,
        "Mon0 Mon3",
        "Tue0 Tue2",
        heads,
        (breaks("Mon2"),),
    )
    yield Case(
        f"{who}ActivityTagMaxHoursDaily",
        {**own, **lab, "Maximum_Hours_Daily": 2},
        mixed,
        "Mon0 Tue0 Mon2",
        "Mon0 Mon4 Tue0",
        heads,
    )
    yield Case(
        f"{who}ActivityTagMaxHoursContinuously",
        {**own, **lab, "Maximum_Hours_Continuously": 2},
        mixed,
        "Mon0 Mon4 Mon2",
        "Mon0 Mon2 Tue0",
        heads,
    )
    least = {"Minimum_Hours_Daily": 3, "Allow_Empty_Days": "true"}
    yield Case(f"{who}MinHoursDaily", {**own, **least}, pair, "Mon0 Mon4", "Mon0 Tue0")
    yield Case(
        f"{who}ActivityTagMinHoursDaily",
        {**own, **lab, **least},
        mixed,
        "Mon0 Mon4 Tue0",
        "Mon0 Tue0 Tue2",
    )
    yield Case(
        f"{who}MaxDaysPerWeek", {**own, "Max_Days_Per_Week": 1}, pair, "Mon0 Mon4", "Mon0 Tue0"
    )
    yield Case(
        f"{who}IntervalMaxDaysPerWeek",
        {**own, **MORNING, "Max_Days_Per_Week": 1},
        pair,
        "Mon0 Tue3",
        "Mon0 Tue2",
    )
    yield Case(
        f"{who}MaxGapsPerDay",
        {**own, "Max_Gaps": 1},
        pair,
        "Mon0 Mon4",
        "Mon0 Mon5",
        beside=(breaks("Mon2"),),
    )
    yield Case(
        f"{who}MaxGapsPerWeek",
        {**own, "Max_Gaps": 1},
        pair * 2,
        "Mon0 Mon3 Tue0 Tue2",
        "Mon0 Mon3 Tue0 Tue3",
    )
    yield Case(
        f"{who}MaxSpanPerDay",
        {**own, "Max_Span": 4},
        pair,
        "Tue1 Tue3",
        "Mon0 Mon3",
        beside=(breaks("Mon2"),),
    )
    yield Case(
        f"{who}MinRestingHours",
        {**own, "Minimum_Resting_Hours": 3, "Circular": "false"},
        pair,
        "Mon0 Thu5",
        "Mon4 Tue1",
    )
    yield Case(
        f"{who}MinRestingHours",
        {**own, "Minimum_Resting_Hours": 3, "Circular": "true"},
        pair,
        "Mon4 Tue2",
        "Mon0 Thu5",
    )
    yield Case(
        f"{who}MinGapsBetweenActivityTag",
        {**of_space, "Activity_Tag": "lab", "MinGaps": 2},
        mixed,
        "Mon0 Mon4 Mon2",
        "Mon0 Mon3 Tue0",
    )
    ordered = {"First_Activity_Tag": "lab", "Second_Activity_Tag": "talk", "MinGaps": 2}
    yield Case(
        f"{who}MinGapsBetweenOrderedPairOfActivityTags",
        {**of_space, **ordered},
        [FOR_ALL, talk],
        "Mon2 Mon0",
        "Mon0 Mon3",
    )
    yield Case(
        f"{who}MaxHoursDailyInInterval",
        {**own, **MORNING, "Maximum_Hours_Daily": 2},
        pair,
        "Mon0 Mon3",
        "Mon0 Mon2",
        since=7,
    )
    yield Case(
        f"{who}PairOfMutuallyExclusiveTimeSlots",
        {**own, **EXCLUSIVE},
        pair,
        "Mon0 Tue2",
        "Mon0 Tue1",
        since=7,
    )
    yield Case(
        f"{who}MaxBuildingChangesPerDay",
        {**of_space, "Max_Building_Changes_Per_Day": 0},
        mixed,
        "Mon0@N1 Mon2@Hut Mon4@N2",
        "Mon0@N1 Mon2@Hut Mon4@S1",
        beside=ANY_ROOM,
    )
    yield Case(
        f"{who}MaxBuildingChangesPerWeek",
        {**of_space, "Max_Building_Changes_Per_Week": 1},
        pair * 2,
        "Mon0@N1 Mon2@S1 Tue0@N1 Tue2@N2",
        "Mon0@N1 Mon2@S1 Tue0@N1 Tue2@S1",
        beside=ANY_ROOM,
    )
    yield Case(
        f"{who}MinGapsBetweenBuildingChanges",
        {**of_space, "Min_Gaps_Between_Building_Changes": 2},
        mixed,
        "Mon0@N1 Mon2@Hut Mon4@S1",
        "Mon0@N1 Tue0@Hut Mon3@S1",
        beside=ANY_ROOM,
    )
    yield Case(
        f"{who}PairOfMutuallyExclusiveSetsOfTimeSlots",
        {**own, **EXCLUSIVE_SETS},
        pair,
        "Mon0 Tue2",
        "Mon1 Tue1",
        since=7,
    )
    for kind, fields, met, broken in (
        (
            "MaxRoomChangesPerDay",
            {"Max_Room_Changes_Per_Day": 1},
            "Mon0@N1 Mon2@N1 Mon4@S1",
            "Mon0@N1 Mon2@Hut Mon4@N1",
        ),
        (
            "MaxRoomChangesPerWeek",
            {"Max_Room_Changes_Per_Week": 0},
            "Mon0@N1 Mon2@N1 Tue4@S1",
            "Mon0@N1 Mon4@N2 Tue0@N1",
        ),
        (
            "MinGapsBetweenRoomChanges",
            {"Min_Gaps_Between_Room_Changes": 1},
            "Mon0@N1 Mon2@N1 Mon5@N2",
            "Mon0@N1 Mon2@N2 Mon5@N2",
        ),
    ):
        yield Case(who + kind, of_space | fields, mixed, met, broken, beside=ANY_ROOM)
    for place in "Room", "Building":
        fields = {**own, **MORNING, f"Max_{place}_Changes_Per_Day": 0}
        places = "Mon0@N1 Mon3@S1", "Mon0@N1 Mon2@S1"
        yield Case(
            f"{who}Max{place}ChangesPerDayInInterval",
            fields,
            pair,
            *places,
            beside=ANY_ROOM,
            since=7,
        )
    if is_teacher:
        yield Case(
            f"{who}MinDaysPerWeek",
            {**own, "Minimum_Days_Per_Week": 2},
            pair,
            "Mon0 Tue0",
            "Mon0 Mon2",
        )
        yield Case(
            f"{who}MaxSpanPerDay",
            {**own, "Max_Span": 4, "Allow_One_Day_Exception_of_Plus_One": "true"},
            pair * 2,
            "Mon0 Mon3 Tue0 Tue2",
            "Mon0 Mon3 Tue0 Tue3",
        )
        yield Case(f"{who}NoTwoConsecutiveDays", own, pair, "Mon0 Wed0", "Tue0 Wed4", since=7)
    else:
        yield Case(
            f"{who}MinHoursDaily",
            {**own, "Minimum_Hours_Daily": 2, "Allow_Empty_Days": "false"},
            pair * 2,
            "Mon0 Tue0 Wed0 Thu0",
            "Mon0 Tue0 Wed0 Wed2",
        )
        early = f"{who}EarlyMaxBeginningsAtSecondHour"
        yield Case(
            early,
            {**own, "Max_Beginnings_At_Second_Hour": 1},
            pair,
            "Mon1 Tue1",
            "Wed1 Tue1",
            beside=(breaks("Mon0"),),
        )
        yield Case(
            early, {**own, "Max_Beginnings_At_Second_Hour": 2}, pair, "Mon1 Tue1", "Mon0 Tue2"
        )


PEOPLE = [
    *_of_people("Teacher", "Ada", 1),
    *_of_people("Teachers", "", 2),
    *_of_people("StudentsSet", "Y", 2),
    *_of_people("Students", "", 3),
]
CASES = [*ACTIVITIES, *TIMES, *ROOMS, *PEOPLE]
