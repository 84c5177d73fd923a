"""Each of a department's rules on a timetable that is small enough to score by hand."""

import pytest

import ctt
from ctt import Lecture, Timetable
from tests.department.support import read
from tests.support import PUBLIC

SHEETS = {
    "courses": "Course|Teachers|Curricula|Students|Duration|Min days|Rooms\n"
    "Lab work|Ann; Bo|Year 1|30|2+1|2|Hall; Shed\nTalk|Ann|Year 1|99|1|1|none",
    "rooms": "Room|Seats|Site\nHall|50|A\nShed|25|B\nLoft|50|A",
    "teachers": "Teacher|Max daily|Max days\nAnn|2|1",
    "unavailable": "Name|Day|Time|Weight\neveryone||12:00-13:00|\nBo||10:00-11:00|\n"
    "Hall|Friday||\nAnn|Tuesday||7\nShed|Tuesday||2",
}


def score(*meetings, formulation=None):
    lectures = (Lecture(c, r, day, slot) for c, r, day, slots in meetings for slot in slots)
    return ctt.validate(read(**SHEETS), Timetable(tuple(lectures)), formulation)


def test_soft_rules():
    report = score(
        ("Lab work", "Hall", 0, [0, 1]), ("Talk", "", 0, [5]), ("Lab work", "Shed", 1, [0])
    )
    assert report.feasible
    assert {rule: cost for rule, cost in report.components.items() if cost} == {
        "RoomCapacity": 5,
        "CurriculumCompactness": 2 * 2,  # lunch is no gap
        "TeacherCompactness": 2,
        "RoomStability": 1,
        "TeacherLoad": 2,
        "TeacherDays": 5,
        "Wishes": 7 + 2,
    }
    assert "+2  Teacher Ann has 2 empty timeslots between lectures on Monday" in str(report)
    assert "Lab work meets on Tuesday 08:00-09:00, against the wish of Ann" in str(report)


@pytest.mark.parametrize(
    ("lab", "rule", "words"),
    [
        ([("Hall", 0, [0]), ("Shed", 0, [1]), ("Hall", 1, [0])], "Meetings", "of 2+1 timeslots"),
        ([("Hall", 0, [9]), ("Hall", 1, [0, 3])], "Meetings", "outside a whole meeting"),
        ([("Loft", 0, [5, 6, 7])], "RoomConstraints", "room Loft, which does not suit"),
        ([("", 0, [5, 6, 7])], "RoomConstraints", "meets in no room"),
        ([("Hall", 0, [0, 1, 2])], "Availability", "closed to Bo (unavailable.csv row 3)"),
        ([("Hall", 4, [5, 6, 7])], "Availability", "closed to Hall"),
        (
            [("Hall", 2, [5, 6, 7])],
            "Conflicts",
            "share Ann, Year 1 but both meet on Wednesday 13:00",
        ),
        ([("Hall", 0, [5, 6])], "Lectures", "has 2 lectures but needs 3"),
    ],
)
@pytest.mark.parametrize("formulation", [None, "UD3"])
def test_hard_rules(lab, rule, words, formulation):
    report = score(
        ("Talk", "", 2, [5]), *(("Lab work", *each) for each in lab), formulation=formulation
    )
    assert [name for name, count in report.hard.items() if count] == [rule]
    assert words in str(report)


def test_the_papers_solver_refuses():
    with pytest.raises(ctt.InputError, match="a department; use hybrid"):
        ctt.solve(read(**SHEETS), solver="paper")


def test_starts_and_pins_are_whole_meetings():
    instance = read(**SHEETS)
    pins = Timetable((Lecture("Lab work", "Shed", 1, 5), Lecture("Lab work", "Shed", 1, 6)))
    free = ctt.solve(instance, iterations=50_000)
    pinned = ctt.solve(instance, iterations=50_000, start=free.timetable, pins=pins)
    assert set(pins) < set(pinned.timetable)
    assert (pinned.feasible, pinned.components["MinWorkingDays"]) == (True, 0)
    assert ctt.solve(instance, iterations=1, start=free.timetable).timetable == free.timetable


@pytest.mark.parametrize(
    ("courses", "rows", "innocent"),
    [
        ("A|Ann|5", "needs 5 timeslots in a row", "row 3"),
        (
            "A|Ann|3\nB|Ann|3\nC|Bo|1",
            "courses.csv row 2 (A), courses.csv row 3 (B); unavailable.csv row 2 (Ann)",
            "Bo",
        ),
    ],
)
def test_reasons_name_the_rows_to_change(courses, rows, innocent):
    instance = read(
        week="Days|Times\nMon|8-9\n|9-10\n|10-11\n|11-12\n|12-13\n|13-14\n|14-15",
        courses=f"Course|Teachers|Duration\nZ|Bo|1\n{courses}".replace("Z|Bo|1\n", "") + "\nZ|Bo|1",
        unavailable="Name|Day|Time\nAnn||12-13\nBo||8-9",
    )
    for (reason,) in (ctt.bound(instance).reasons, ctt.solve(instance).reasons):
        assert rows in reason
        assert innocent not in reason


@pytest.mark.parametrize("name", ["computing", "economics", "engineering"])
def test_real_departments_come_out_feasible(name):
    if not (path := PUBLIC.parent / "departments" / name).is_dir():
        pytest.skip("no real departments lie beside CTT_INSTANCES")
    assert ctt.solve(ctt.read_instance(path), iterations=2e6).feasible


def test_two_meetings_do_not_evict_each_other_for_ever():
    """Only if the short meeting leaves the middle of the morning do both long ones fit."""
    courses = "Course|Teachers|Duration|When\nA|Ann|2|Mon 8-12\nB|Ann|2|Mon 8-12\nC|Ann|1|Mon 8-13"
    instance = read(courses=courses)
    start = ctt.Timetable((ctt.Lecture("C", "", 0, 2),))
    for seed in range(5):
        assert ctt.solve(instance, solver="staged", start=start, iterations=1e6, seed=seed).feasible
