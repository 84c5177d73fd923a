"""An office's own sheets are read by answering questions alone."""

import re
from pathlib import Path

import pytest

import ctt
from ctt.department.files import reading_of, record_answer
from ctt.department.sheets.answers import _TOPICS, Answers
from tests.department.sheets.support import answered, curricula, meetings, open_times, teachers
from tests.department.support import folder, read, workbook


def with_answers(answers, **sheets):
    Path(folder(**sheets), "ctt.answers.txt").write_text(answers)
    return ctt.read_instance("term")


def test_files_named_after_their_groups():
    term = folder(CS1="Subject|Faculty\nAlgebra|Ames", CS2="Subject|Faculty\nAlgebra|Ames\nArt|Bo")
    instance = answered(term, ("Which sheet", "students of its own"), ("one joint course", "Yes"))
    assert curricula(instance) == [["CS1", "CS2"], ["CS2"]]


def test_headings_in_another_language():
    term = workbook(Plan="Fach|Dozent|Studiengang|Jahr|SWS\nAlgebra|Ames|Bio|1|2\nArt|Bo|Bio|2|1")
    instance = answered(
        term,
        ("names the course", "'Fach'"),
        ("'Dozent'", "Teachers"),
        ("'Studiengang'", "Curricula"),
        ("'Jahr'", "Part of the curriculum's name"),
        ("'SWS'", "Hours a week"),
    )
    assert (teachers(instance), curricula(instance)) == ([["Ames"], ["Bo"]], [["Bio 1"], ["Bio 2"]])
    assert meetings(instance) == [[1, 1], [1]]


def test_a_sheet_that_joins_ids():
    term = folder(
        subjects="subject_id|name|hours_per_week\nS1|Algebra|2",
        teachers="teacher_id|name\nT1|Ames\nT2|Boyd",
        allocation="teacher_id|subject_id|sections_handled\nT1|S1|A,B\nT2|S1|C",
    )
    instance = answered(
        term, ("No course has a curriculum", "sections_handled"), ("on 2 rows", "Yes")
    )
    assert (teachers(instance), curricula(instance)) == ([["T1"], ["T2"]], [["A", "B"], ["C"]])
    assert [each.title for each in instance.staff] == ["Ames", "Boyd"]


def test_a_total_of_no_hours_does_not_cancel_stated_meetings():
    term = folder(courses="Course|Meetings|Hours a week\nSport|3|0\nArt|2|4\nThesis||0")
    assert meetings(ctt.read_instance(term)) == [[1, 1, 1], [2, 2], []]


def test_hours_of_a_term():
    term = folder(courses="Course|Hours\nAlgebra|60")
    replies = ("has a length", "Hours a term"), ("How many weeks", "15"), ("How long", "2 of")
    assert meetings(answered(term, *replies)) == [[2, 2]]


@pytest.mark.parametrize("hours", ["LTP\nPhysics|3-1-2", "L|T|P\nPhysics|3|1|2"])
def test_lectures_tutorials_and_labs(hours):
    term = folder(courses=f"Course|{hours}", rooms="Room|Type\nHall|Class\nShed|Lab")
    instance = answered(
        term, ("on courses" if "|P" in hours else "LTP", "Hours a week"), ("How long", "all"),
        ("Which rooms", "'Lab'"),
    )  # fmt: skip
    assert [(c.tags, c.meetings, c.unsuitable_rooms) for c in instance.courses] == [
        (("lecture",), (1, 1, 1), set()),
        (("tutorial",), (1,), set()),
        (("lab",), (2,), {0}),
    ]


def test_a_yes_means_a_type_of_room():
    term = folder(courses="Course|needLab\nA|True\nB|False", rooms="Room|is_lab\nHall|0\nShed|1")
    instance = answered(term, ("'is_lab'", "type of room"), ("'needLab'", "type of room"))
    assert [course.unsuitable_rooms for course in instance.courses] == [{0}, set()]


def test_a_named_room_comes_before_a_type():
    instance = with_answers(
        'column.courses.is_lab = "Rooms: Lab"',
        courses="Course|is_lab|Room\nA|yes|L2\nB|yes",
        rooms="Room|Type\nHall\nL1|Lab\nL2|Lab",
    )
    assert [course.unsuitable_rooms for course in instance.courses] == [{0, 1}, {0}]


def test_spellings_nobody_and_rows_to_leave_out():
    instance = with_answers(
        'teacher.AA = "Ames"\nteacher.Pool = ""\nleave_out.courses.Term = "B"',
        courses="Course|Teachers|Term|Group\nArt|Ames|A|X\nBio|AA|A\nCiv|Pool|A\nDrama|Bo|B",
    )
    assert teachers(instance) == [["Ames"], ["Ames"], []]


@pytest.mark.parametrize(
    ("sheet", "replies", "look", "value"),
    [
        (
            "Course|Class|Division\nA|SE|1\nB|SE|2",
            [("'Division'", "Part of")],
            curricula,
            [["SE 1"], ["SE 2"]],
        ),
        (
            "Course|Semester|section_id\nA|1|X\nB|2|X",
            [("Which says who attends", "'section_id' alone")],
            curricula,
            [["X"], ["X"]],
        ),
        (
            "Course|Hours per week|double_period\nA|4|yes\nB|2|no",
            [("'double_period'", "two timeslots")],
            meetings,
            [[2, 2], [1, 1]],
        ),
        (
            "Course|Hours per week|continuous_hours\nA|3|3\nB|2|0",
            [("'continuous_hours'", "timeslots that a meeting lasts")],
            meetings,
            [[3], [1, 1]],
        ),
        (
            "Course|Teacher\nBiology\nCells|Ames\nGenes|Bo\nPhysics\nOptics|Cy",
            [("rows such as 'Biology'", "curriculum of the rows below")],
            curricula,
            [["Biology"], ["Biology"], ["Physics"]],
        ),
        ("Course|Hours per week\nOptics Lab|3", [("of a lab", "all")], meetings, [[3]]),
        (
            "Course|Duration|sessions_required\nA|2|3",
            [("'sessions_required'", "number of meetings")],
            meetings,
            [[2, 2, 2]],
        ),
        (
            "Course|Teachers\nA|Guest\nB|Guest",
            [("one teacher", "Nobody")],
            teachers,
            [[], []],
        ),
        (
            "Course|Day|Time\nA|Sun|08:00-09:30\nB|Thu|18:00-19:00",
            [("What is your week", "Sun-Thu, 08:00-19:00 every 30 min")],
            open_times,
            ["Sun 08:00", "Sun 08:30", "Sun 09:00"],
        ),
        (
            "Course|Day|period_start|period_end\nA|Mon|3|4",
            [("'period_start'", "starts"), ("'period_end'", "ends"), ("numbers", "first is 1")],
            lambda instance: (meetings(instance), open_times(instance)),
            ([[2]], ["Mon 10:00", "Mon 11:00"]),
        ),
        (
            "Course|Semester_Half\nA|1\nB|0",
            [("'Semester_Half'", "weeks"), ("are '1'", "1 to 7"), ("are '0'", "Every week")],
            lambda instance: [str(course.weeks) for course in instance.courses],
            ["weeks 1-7", ""],
        ),
        (
            "Course|Teacher|Group|Combined\nA|Ames|X|yes\nA|Ames|Y|yes",
            [("one joint course", "Yes")],
            curricula,
            [["X", "Y"]],
        ),
    ],
)
def test_a_column_that_may_matter_is_asked_about(sheet, replies, look, value):
    assert look(answered(folder(courses=sheet), *replies)) == value


@pytest.mark.parametrize(
    ("sheet", "look", "value"),
    [
        ("Course|Teachers|Notes|Credits|Meetings\nA|Ames|Ask the dean|5|2", meetings, [[1, 1]]),
        (
            "Course|Teachers\nA|Dian Sari, S.Si., M.Si.\nB|Dr. Agus Putra, M.Pd",
            teachers,
            [["Dian Sari, S.Si., M.Si."], ["Dr. Agus Putra, M.Pd"]],
        ),
        ("Course|Basket\nA|0\nB|0", lambda each: {c.basket for c in each.courses}, {""}),
        ("Course|When\nA|Segunda_09h; MONDAY/10:00-11:00", open_times, ["Mon 09:00", "Mon 10:00"]),
        ("Course|Day|Time\nA|MWF|8,00-9,00", open_times, ["Mon 08:00", "Wed 08:00", "Fri 08:00"]),
        ("Course|When|Duration\nA|TTh 17:00|1,0", open_times, ["Tue 17:00", "Thu 17:00"]),
        ("Course|Duration\nA|2,0", meetings, [[2]]),
        ("Course|When\nA|Mon 8,30-10,30", open_times, ["Mon 09:00"]),
        ("Course|Group\nYear 1:\nA|X\nSubtotal|\nB|X", curricula, [["X"], ["X"]]),
    ],
)
def test_what_leaves_no_doubt_is_not(sheet, look, value):
    assert look(read(courses=sheet)) == value


@pytest.mark.parametrize("when", ["Mon, Sat|9-10", "Mon|9-12"])
def test_a_fixed_time_is_never_cut_short(when):
    with pytest.raises(ctt.InputError, match="is not within the week"):
        read(courses=f"Course|Day|Time\nA|{when}", week="Days|Times\nMon|9-10\nTue|10-11")


def test_slots_by_number_and_wishes():
    term = folder(
        courses="Course|Teacher\nA|Ames",
        teachers="Teacher|pref_no_teaching_day\nAmes|Tuesday",
        unavailable="teacher|day|slot\nAmes|Mon|1",
    )
    instance = answered(term, ("pref_no", "to avoid"), ("numbers", "first is 1"))
    assert {(each.weight, each.periods) for each in instance.absences} == {
        (None, frozenset({0})),
        (1, frozenset(range(10, 20))),
    }


def test_settings_and_staff_that_cannot_be_used_stop_the_reading():
    term = folder(
        courses="Course\nA",
        teachers="Teacher\nAmes",
        config="parameter|value\ndays|Mon;Tue;Wed;Thu;Fri;Sat\nhours|9-17",
    )
    replies = ("does not assign", "have none"), ("days", "Mon-Sat"), ("timeslots", "09:00-17:00")
    instance = answered(term, *replies)
    assert (instance.days, instance.timeslots) == (6, 8)


def test_a_faulty_cell_can_be_answered_for():
    term = Path(folder(courses="Course|Students\nA|-1\nB|-1", rooms="Room|Seats\nGym|nil\nHall|9"))
    seats, students = reading_of(term).remedies
    reading = record_answer(term, [*seats.choices[1].lines, *students.choices[0].lines])
    assert [room.name for room in reading.instance.rooms] == ["Hall"]
    assert [course.students for course in reading.instance.courses] == [0, 0]


def test_answers_outlive_the_rows_and_count_in_the_hash():
    term = Path(folder(courses="Course|Prof\nA|Ames"))
    first = record_answer(term, ['column.courses.Prof = "Teachers"'])
    assert record_answer(term, ['teacher.Ames = "Ann"']).sha256 != first.sha256
    assert (term / "ctt.answers.txt").read_text().splitlines()[1] == "version = 1"
    assert teachers(read(courses="Prof|Course\nBo|B\nAmes|C")) == [["Bo"], ["Ann"]]


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("version = 2", "needs a newer ctt"),
        ("Prof is the teacher", "expected a line like"),
        ('colum.courses.Prof = "Teachers"', "did you mean 'column'"),
        ('column.courses.Prof = "Teacherz"', "did you mean 'Teachers'"),
        ('week.times = "9-8 every 0 min"', "every 30 min"),
    ],
)
def test_a_faulty_answer_is_named_with_its_line(line, fault):
    with pytest.raises(ctt.InputError, match=rf"ctt\.answers\.txt.*2: .*{fault}"):
        with_answers(f"# mine\n{line}", courses="Course|Prof\nA|Ames")


def test_an_answer_that_cannot_be_used_is_not_kept():
    term = Path(folder(courses="Course|Prof\nA|Ames"))
    with pytest.raises(ctt.InputError):
        record_answer(term, ['column.courses.Prof = "Chefs"'])
    assert [file.name for file in term.iterdir()] == ["courses.csv"]


def test_baskets_of_one_name_in_unrelated_curricula():
    term = folder(courses="Course|Curricula|Basket\nA|X|1\nB|Z|1\nC|Y|1\nD|X; Y|1\nE|Z|1")
    instance = answered(term, ("one basket", "No"))
    assert [course.basket[-2] for course in instance.courses] == list("12112")


def test_a_years_course_that_the_sheet_of_sections_omits():
    term = folder(
        courses="Course|Semester\nAlgebra|5\nEthics|5\nArt|5",
        allocation="Course|Teacher|Section\nAlgebra|Ames|A\nAlgebra|Boyd|B\nArt|Cy|B",
    )
    replies = ("'allocation'", "says more"), ("on 2 rows", "Yes"), ("'Ethics' is not", "'A', 'B'")
    instance = answered(term, *replies, ("'Art' is for '5'", "only those"))
    assert [set(own) for own in curricula(instance)] == [{"A"}, {"B"}, {"5", "A", "B"}, {"B"}]


def test_an_evening_course_is_offered_a_longer_day():
    term = Path(folder(courses="Course|When\nA|Tue 19:00-20:00"))
    reading = record_answer(term, reading_of(term).remedies[0].choices[0].lines)
    assert open_times(reading.instance) == ["Tue 19:00"]


def test_the_manual_shows_each_kind_of_answer_in_a_line_that_can_be_read():
    page = (Path(__file__).parents[3] / "docs" / "own-sheets.md").read_text("utf-8")
    lines = re.findall(r'`([a-z_]+\.[^`]+ = "[^`]*")`', page)
    assert {line.partition(".")[0] for line in Answers("\n".join(lines)).unused} == {
        *_TOPICS.keys() - {"join", "courses"}
    }


def test_an_untidy_sheet_is_put_right_by_answers():
    instance = with_answers(
        """
        sheet.Plan = "Courses"
        headings.Plan = "2"
        column.Plan."column A" = "Curricula"
        column.Plan.What = "Course"
        column.Plan.Shift = "When"
        column.Plan.Hours = "Hours a week"
        column.Plan.Term = "ignore"
        blank.Plan."column A" = "above"
        value.Plan.Shift.Early = "Mon 8-10"
        cell.Plan.Hours.Bio = "2"
        only.Plan.Term = "Spring"
        missing.teacher = "none"
        """,
        Plan="Our plan\n|What|Shift|Hours|Term\nY1|Art||1|Fall\n|Bio|Early|#REF!|Spring",
    )
    assert (curricula(instance), meetings(instance)) == ([["Y1"]], [[1, 1]])
    assert open_times(instance) == ["Mon 08:00", "Mon 09:00"]
