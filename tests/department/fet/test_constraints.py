"""Each kind of constraint means what it means to FET, which is asked where it is installed."""

import time

import pytest

from benchmarks.fet_judge import fet_total
from ctt.department.fet import activities, people
from ctt.department.fet.timetables import locked_file
from ctt_validator import validate
from tests.department.fet.cases import ANY_ROOM, CASES, LONG, ONE, OTHERS, Case, min_days
from tests.department.fet.support import (
    activity,
    away,
    breaks,
    constraint,
    ids,
    needs_fet,
    placed,
    rooms,
    term,
)

WEIGHT = 37.5


def ours(instance, places):
    report = validate(instance, placed(instance, places))
    return report.cost if report.feasible else None


class Fet:
    """FET rejects by searching on, so it gets a few times as long as it last took to accept."""

    patience = 1.0

    def agrees(self, instance, places, total):
        locked, started = locked_file(instance, placed(instance, places)), time.perf_counter()
        if total is None:
            return fet_total(locked, self.patience) is None
        found = fet_total(locked)
        self.patience = 3 * (time.perf_counter() - started)
        return found == pytest.approx(total)


def trials(case):
    """An instance, a timetable, and its total; None if it is infeasible."""
    hard, soft = (
        term(case.activities, constraint(case.kind, weight, **case.fields), *case.beside)
        for weight in (100, WEIGHT)
    )
    yield hard, case.met, 0
    yield hard, case.broken, None
    if case.count:
        yield soft, case.met, 0
        yield soft, case.broken, case.count * WEIGHT / 100


def spread(weight, consecutive, *numbers):
    return constraint("MinDaysBetweenActivities", weight, **min_days(1, consecutive, *numbers))


def prefers(weight, *names):
    return constraint("SubjectPreferredRooms", weight, Subject="Maths", **rooms(*names))


def home(weight, *names):
    return constraint("TeacherHomeRooms", weight, Teacher="Ada", **rooms(*names))


def closed(*names):
    return [away("Room", "Mon0", Room=name) for name in names]


# The activities, the constraints, and the total of each timetable.
TOGETHER = {
    "clashes": (
        [activity(students="Y"), activity(teacher="Bob"), activity(students="Z")],
        [],
        {"Mon0 Mon1 Mon1": 0, "Mon0 Mon0 Mon1": None, "Mon0 Mon1 Mon0": None},
    ),
    "seats": (
        [activity(students=["A", "B"]), activity(students="Y", Number_Of_Students=15)],
        [prefers(100, "N1", "Box")],
        {"Mon0@N1 Tue0@Box": 0, "Mon0@Box Tue0@N1": None},
    ),
    "one in a room": ([LONG, OTHERS], ANY_ROOM, {"Mon0@N1 Mon2@N1": 0, "Mon0@N1 Mon1@N1": None}),
    "no three on a day": (
        [ONE] * 3,
        [spread(50, "false", 1, 2, 3)],
        {"Mon0 Mon2 Tue0": 0.5, "Mon0 Mon1 Mon2": None},
    ),
    "consecutive at any weight, and not over a break": (
        [ONE] * 2,
        [spread(0, "true", 1, 2), breaks("Mon2")],
        {"Mon0 Mon1": 0, "Mon1 Mon3": None},
    ),
    "a repeat counts once": ([ONE] * 2, [spread(50, "false", 1, 2)] * 2, {"Mon0 Mon3": 0.5}),
    "only the first list of someone's times counts": (
        [ONE],
        [away("Teacher", "Mon0", Teacher="Ada"), away("Teacher", "Tue0", Teacher="Ada")],
        {"Tue0": 0, "Mon0": None},
    ),
    "inactive": (
        [ONE, activity(Active="false"), ONE],
        [
            constraint("TwoActivitiesConsecutive", First_Activity_Id=1, Second_Activity_Id=2),
            constraint("TeachersMaxDaysPerWeek", Max_Days_Per_Week=1, Active="false"),
        ],
        {"Mon6 Tue0": 0},
    ),
    "someone's closed times are no gaps": (
        [ONE] * 2,
        [
            away("StudentsSet", "Mon1", Students="Y"),
            away("Teacher", "Tue1", Teacher="Ada"),
            constraint("StudentsMaxGapsPerWeek", Max_Gaps=0),
        ],
        {"Mon0 Mon2": 0, "Tue0 Tue2": None},
    ),
    "hard lists of rooms intersect": (
        [ONE],
        [prefers(100, "N1", "N2"), prefers(100, "N2", "S1"), home(100, "N1")],
        {"Mon0@N2": 0, "Mon0@N1": None},
    ),
    "soft lists add up": (
        [ONE],
        [prefers(20, "N1"), prefers(50, "N2"), *closed("N1", "N2")],
        {"Tue0@N1": 0.5, "Tue0@N2": 0.2, "Tue0@Hut": 0.7, "Mon0": 0.7},
    ),
    "a hard home room stands in for a preferred one": (
        [ONE],
        [prefers(20, "N1"), home(100, "S1"), *closed("N1", "S1")],
        {"Tue0@N1": 0, "Tue0@S1": 0.2, "Mon0": None},
    ),
    "a soft home room counts only if there is no room": (
        [ONE],
        [prefers(20, "N1"), home(50, "S1"), *closed("N1", "S1")],
        {"Tue0@N1": 0, "Tue0@S1": 0.2, "Mon0": 0.7},
    ),
}


def each_of(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.kind)


@each_of(CASES)
def test_met_and_broken(case: Case):
    for instance, places, total in trials(case):
        assert ours(instance, places) == total, places


@needs_fet
@each_of([case for case in CASES if case.since < 7])
def test_fet_agrees(case: Case):
    fet = Fet()
    for instance, places, total in trials(case):
        assert fet.agrees(instance, places, total), places


@pytest.mark.parametrize("name", TOGETHER)
def test_constraints_together(name):
    listed, constraints, totals = TOGETHER[name]
    instance = term(listed, *constraints)
    assert {places: ours(instance, places) for places in totals} == totals


@needs_fet
@pytest.mark.parametrize("name", TOGETHER)
def test_fet_agrees_on_constraints_together(name):
    listed, constraints, totals = TOGETHER[name]
    fet, instance = Fet(), term(listed, *constraints)
    for places, total in totals.items():
        assert fet.agrees(instance, places, total), places


def test_every_kind_has_a_case():
    kinds = {case.kind for case in CASES}
    assert activities.READERS.keys() <= kinds
    assert [what for what in people.READERS if not any(k.endswith(what) for k in kinds)] == []


def test_many_that_must_be_alike_are_tied_in_a_row():
    alike = constraint("ActivitiesSameStartingHour", **ids(*range(1, 21)))
    instance = term([activity(teacher=[], students=[])] * 20, alike)
    assert len(instance.constraints) == 19
    assert ours(instance, "Mon1 Tue1 " * 10) == 0
    for first_part in range(1, 20):
        assert ours(instance, "Mon1 " * first_part + "Mon2 " * (20 - first_part)) is None


def test_a_violation_names_its_line():
    instance = term([ONE] * 2, spread(95, "false", 1, 2))
    (violation,) = validate(instance, placed(instance, "Mon0 Mon3")).details
    line = int(str(violation).rpartition("line ")[2].rstrip(")"))
    assert instance.file.content.split(b"\n")[line - 1].startswith(b"<ConstraintMinDays")
    assert "Maths [1] (Mon 08:00-09:00) and Maths [2] (Mon 11:00-12:00)" in str(violation)
