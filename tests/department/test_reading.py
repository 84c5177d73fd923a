import datetime
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import ctt
from ctt.catalog.locate import load, locate_all
from ctt.department.sheets.rules_sheet import DEFAULT_WEIGHTS
from tests.department.support import folder, read, workbook

CLEAN = {
    "Week": "Days|Times\nMonday|09:00-10:00\nTuesday|10:00-11:00\n|11:00-12:00",
    "Courses": "Course|Teachers|Curricula|Meetings|Duration|Rooms|When\n"
    "Géométrie I|Rossi, M.; Li|Year 1; Year 2||2+1|Lab|\n"
    "Logic|Li|Year 1|2|60 min|101|Mon 09:00-11:00; Tuesday\n"
    "Reading||Year 2|||online|",
    "Rooms": "Room|Seats|Site|Type\n101|30|North|\nOptics||South|Lab",
    "Curricula": "Curriculum|Students|Min daily|Max daily\nYear 1|20|2|\nYear 2|15||2",
    "Teachers": "Teacher|Max daily|Max days\nRossi, M.|2|1\nLi||",
    "Unavailable": "Name|Day|Time|Weight\neveryone|Tuesday|11:30-14:00|\nLi|Mon||3\n101||9-10|",
}


def test_every_column():
    instance = read(**CLEAN)
    geometry, logic, reading = instance.courses
    assert (instance.days, instance.timeslots, instance.warnings) == (2, 3, ())
    assert (geometry.name, geometry.teachers) == ("Géométrie I", ("Rossi, M.", "Li"))
    assert (geometry.meetings, geometry.min_days, geometry.students) == ((2, 1), 2, 35)
    assert (geometry.unsuitable_rooms, geometry.closed_periods) == ({0}, {5})
    assert (logic.meetings, logic.closed_periods, logic.unsuitable_rooms) == ((1, 1), {2, 5}, {1})
    assert (reading.teachers, reading.needs_room, reading.meetings) == ((), False, (1,))
    assert [(r.seats, r.site, r.closed_periods) for r in instance.rooms] == [
        (30, 0, {0, 3}),
        (10**6, 1, set()),
    ]
    assert [(c.courses, c.daily_lectures, c.closed_periods) for c in instance.curricula] == [
        ((0, 1), (2, 3), {5}),
        ((0, 2), (0, 2), {5}),
    ]
    assert (instance.staff[0].max_daily, instance.staff[0].max_days) == (2, 1)
    assert [(a.periods, a.courses) for a in instance.absences if a.weight] == [({0, 1, 2}, {0, 1})]


def test_one_column_is_enough():
    instance = read(courses="Course\nArt, modern\nBiology")
    assert (instance.days, instance.timeslots, instance.week.time(9)) == (5, 10, "17:00-18:00")
    assert [(c.name, c.needs_room) for c in instance.courses] == [
        ("Art, modern", False),
        ("Biology", False),
    ]
    assert instance.rules.weights == {rule: w for rule, w in DEFAULT_WEIGHTS.items() if w}


@pytest.mark.parametrize(
    ("separator", "encoding"), [(";", "cp1252"), ("\t", "utf-16"), (",", "utf-8-sig")]
)
def test_however_it_was_saved(separator, encoding):
    assert read(**CLEAN, separator=separator, encoding=encoding) == read(**CLEAN)


def test_a_workbook_with_numbers_and_time_values_is_the_same():
    expected = read(**CLEAN)
    week = [
        ["Days", "Times"],
        *zip(["Monday", "Tuesday", None], map(datetime.time, (9, 10, 11)), strict=True),
    ]
    rooms = [
        ["Room", "Seats", "Site", "Type"],
        [101.0, 30.0, "North"],
        ["Optics", None, "South", "Lab"],
    ]
    assert ctt.read_instance(workbook(**CLEAN | {"Week": week, "Rooms": rooms})) == expected


def test_sheets_as_people_keep_them():
    instance = ctt.read_instance(
        workbook(
            **{
                "Subjects": "Autumn timetable\n\ncourse_code|COURSE NAME|Faculty|"
                "Students Sets|times_needed|room_type|Credits\n"
                "M1|Maths|\tAnn Lee +Bo Li|1A+1B|2|hall|5\n\n"
                "P1|Physics|ann  lee|1A|1|LAB|5\nP2|Physics|-|1B|1|Lab|5\n\n"
                "Please add one row for each subject, and leave no gaps.",
                "Rooms Info": "Room_ID|Capacity|Building|room_type\n"
                "H|100|A|Hall\nL|20|A|Lab\nL|20|A|Lab",
                "Groups Info": "Group|Number of people\n1a|10\n1b|12",
                "Availability": "Faculty|Mon_8:15-9:45|Tue|Sun\n"
                "Ann Lee|no|1|0\nBo Li|yes|0|1\nVisitor|0|0|0",
                "Notes": "Call the dean",
            }
        )
    )
    maths, first, second = instance.courses
    assert (maths.teachers, maths.students, maths.lectures) == (("Ann Lee", "Bo Li"), 22, 2)
    assert (first.name, second.name, second.teachers) == ("Physics (P1)", "Physics (P2)", ())
    assert (first.closed_periods, maths.closed_periods) == ({0, 1}, {0, 1, *range(10, 20)})
    assumed, ignored = (
        " ".join(text for text in instance.warnings if start in text)
        for start in ("assumed that", "did not read")
    )
    assert "'Faculty' is Teachers" in assumed
    assert all(word in ignored for word in ("'Notes'", "'Credits'", "Please add", "Visitor"))


@pytest.mark.parametrize(
    ("column", "names"),
    [
        (["Rossi, M.", "Rossi, M., Verdi, G. P."], ("Rossi, M.", "Verdi, G. P.")),
        (["Ann", "Ann, Bob"], ("Ann", "Bob")),
        (["Ann Lee, Bo Li"], ("Ann Lee", "Bo Li")),
        (["Lee, Ann", "Li, Bo", "Wu, Cy"], ("Wu, Cy",)),
        (["Lee, Ann; Li, Bo"], ("Lee, Ann", "Li, Bo")),
        (["Class 2026/27"], ("Class 2026/27",)),
        (["Ann/Bob"], ("Ann", "Bob")),
        (["C++ team + Bob"], ("C++ team", "Bob")),
        (["Ann\nBob"], ("Ann", "Bob")),
    ],
)
def test_lists(column, names):
    rows = [["Course", "Teachers"], *([f"c{k}", text] for k, text in enumerate(column))]
    assert read(courses=rows).courses[-1].teachers == names


@pytest.mark.parametrize(
    ("times", "duration", "timeslots"),
    [
        ("8:00-8:30 8:30-9:00 9:00-9:30", "90 min", 3),
        ("8:00-8:45 8:50-9:35", "1:30", 2),
        ("8:00-8:50 9:00-9:50 10:00-10:50", "2 h", 2),
        ("11:00-12:30 12:30-2:00 2:00-3:30", "3 hours", 2),
    ],
)
def test_durations(times, duration, timeslots):
    instance = read(
        week="\n".join(["Times", *times.split()]), courses=f"Course|Duration\nA|{duration}"
    )
    assert instance.courses[0].meetings == (timeslots,)


@pytest.mark.parametrize(
    ("when", "periods"),
    [
        ("Tue 2-4pm", {16, 17}),
        ("mon-tue 8.00\u20139.00", {0, 10}),
        ("Mon, Wed 17:00", {9, 29}),
        ("Mon 8-9, Fri after 17:00", {0, 49}),
    ],
)
def test_when(when, periods):
    assert (
        set(range(50)) - read(courses=f"Course|When\nA|{when}").courses[0].closed_periods == periods
    )


def test_all_faults_are_named_at_once():
    with pytest.raises(ctt.InputError) as caught:
        ctt.read_instance(
            workbook(
                Courses="Course|Teachers|Duration|Rooms|Students\n"
                "A|Lee, Ann|90 min|Hal|many\n|Bo|90||",
                Rooms="Room|Seats\nHall|10\nhall|20",
                Unavailable="Name|Day|Time\nBoo|Mondy|noonish",
                Rules="Rule|Weight\nRoomCapasity|1\nConflicts|5",
            )
        )
    for fault in (
        "sheet Rooms, cell B3: the room 'hall' is on row 2 too, with other Seats",
        "sheet Courses, cell B2: is 'Lee, Ann' one teacher or 2?",
        "cell C2: '90 min' is no whole number of the week's timeslots",
        "cell D2: unknown room or type 'Hal' (did you mean 'Hall'?)",
        "cell E2: Students must be a whole number",
        "cell A3: this row has no course",
        "for minutes write '90 min'",
        "sheet Unavailable, cell A2: unknown name 'Boo' (did you mean 'Bo'?)",
        "cell B2: unknown day 'Mondy' (did you mean 'Monday'?)",
        "cell C2: unknown time 'noonish'",
        "did you mean 'RoomCapacity'",
        "Conflicts is always hard",
    ):
        assert fault in str(caught.value)


def test_rules_that_are_omitted_are_off_and_what_that_idles_is_said():
    instance = read(**CLEAN, Rules="Rule|Weight\nroom capacity|HARD\nTeacherLoad|3\nTeacherDays|0")
    assert (instance.rules.weights, instance.rules.hard[-1]) == ({"TeacherLoad": 3}, "RoomCapacity")
    assert "off, as the Rules omit them: MinWorkingDays, " in instance.warnings[0]
    assert sum("has no effect" in warning for warning in instance.warnings) == 3


def test_a_name_of_two_things_must_be_told_apart():
    sheets = {"courses": "Course|Curricula\nA|101", "rooms": "Room\n101"}
    with pytest.raises(ctt.InputError, match="write 'room: 101' or 'curriculum: 101'"):
        read(**sheets, unavailable="Name|Day\n101|Mon")
    assert read(**sheets, unavailable="Name|Day\nroom: 101|Mon").rooms[0].closed_periods


def test_what_is_no_department_is_refused_quickly():
    with zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(101 * 2**20))
    with zipfile.ZipFile("letter.docx", "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "Course"
    book.save("corner.xlsx")
    Path("scan.pdf").write_bytes(b"%PDF\0\1\2")
    for name, message in [
        ("bomb.xlsx", "over the limit of 100 MB"),
        ("corner.xlsx", "spans too many cells"),
        ("letter.docx", "ctt reads .ectt"),
        ("scan.pdf", "ctt reads .ectt"),
        (workbook(Budget="Item|Euro"), "no Courses sheet"),
    ]:
        with pytest.raises(ctt.InputError, match=message):
            ctt.read_instance(name)


def test_a_folder_is_one_instance_whose_hash_follows_its_sheets():
    Path("all").mkdir()
    (path,) = locate_all([str(Path(folder("all/term", **CLEAN)).parent)])
    before = load(path).sha256
    assert load(Path(folder("all/term", timetable="Course|Day"))).sha256 == before
    assert load(Path(folder("all/term", Rooms=CLEAN["Rooms"] + "\nAttic"))).sha256 != before


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=300,
    suppress_health_check=list(HealthCheck),
)
@given(
    st.sampled_from(list(CLEAN)),
    st.integers(0, 250),
    st.integers(0, 12),
    st.lists(st.sampled_from([*'|\n;,+/-:.0"', "Mon", "99", " ", "min", "Li", "pm"]), max_size=4),
)
def test_any_damage_gives_a_department_or_our_error(sheet, position, length, junk):
    text = CLEAN[sheet]
    position %= len(text)
    try:
        instance = read(
            **CLEAN | {sheet: text[:position] + "".join(junk) + text[position + length :]}
        )
        outcome = ctt.validate(instance, ctt.Timetable(())).violations == instance.lectures
    except ctt.InputError as error:
        outcome = error.path.startswith("term")
    assert outcome


def test_a_suggestion_is_spelled_as_in_the_sheet():
    with pytest.raises(ctt.InputError) as caught:
        read(
            Courses="Course|Rooms\nA|Lecture rom",
            Rooms="Room|Type\nHall|Lecture Room",
            Week="Days|Times\nMon|First Hour",
            Unavailable="Name|Time\nA|Frist Hour",
        )
    assert re.findall("did you mean '(.*?)'", str(caught.value)) == ["Lecture Room", "First Hour"]
