"""Small sheets that are easy to misread give the right values, in every format."""

import csv
import shutil
import subprocess

import openpyxl
import pytest

from ctt import InputError, read_instance
from ctt.department.files import reading_of
from tests.department.sheets.support import (
    SAMPLES,
    answered,
    curricula,
    meetings,
    open_days,
    open_times,
    teachers,
)


def notes(instance):
    return "\n".join(instance.warnings)


def weeks(instance):
    return [str(course.weeks) for course in instance.courses]


def rooms(instance):
    return [(room.name, room.seats) for room in instance.rooms]


def rules(instance):
    return [(each.rule, each.limit) for each in instance.constraints]


def hours(day, *starts):
    return [f"{day} {start:02}:00" for start in starts]


# For each sample that is clear: what to look at, and its value.
CLEAR = {
    "link-sheet": {teachers: [["Ames"]] * 2, curricula: [["G1"]] * 2},
    "hours-per-week": {
        meetings: [[1] * 4, [1] * 3],
        teachers: [["L1"]] * 2,
        curricula: [["G1"]] * 2,
    },
    "total-duration": {meetings: [[1] * 4, [2, 1]], curricula: [["G1"]] * 2},
    "day-time-cols": {open_times: ["Tue 10:00"]},
    "prog-year": {curricula: [["Maths 1"], ["Biology 1"], ["Maths 2"], ["Biology 2"]]},
    "duration-hours": {meetings: [[2]]},
    "lunch-gap": {lambda instance: instance.week.long_pauses: {0}},
    "slots-per-day": {open_times: [*hours("Mon", 9, 10, 14), "Fri 09:00"]},
    "availability-overlap": {open_times: ["Mon 10:00"]},
    "after-2": {open_times: hours("Mon", 14, 15, 16, 17)},
    "when-commas": {open_times: hours("Mon", 9, 10) + hours("Wed", 9, 10) + hours("Fri", 14, 15)},
    "comma-times": {
        open_times: ["Mon 09:00"],
        lambda instance: instance.staff[0].closed_periods: {6, 7},
    },
    "and-name": {teachers: [["Ames", "Boyd"], ["Ames"], ["Cole", "Dunn"], ["Cole"]]},
    "surname-first": {teachers: [["De Luca, Anna Maria"], ["Rossi, Mario"], ["Verdi, Mario"]]},
    "tba-teacher": {teachers: [[], []]},
    "totals-row": {meetings: [[1], [1, 1]], lambda instance: "'Totals'" in notes(instance): True},
    "rules-partial": {
        lambda instance: instance.rules.weights: {"TeacherCompactness": 5},
        lambda instance: "off, as the Rules omit them: RoomCapacity" in notes(instance): True,
    },
    "german-range": {open_times: []},
    "available-spaces": {rooms: [("N1", 25)]},
    "merged-ods/term": {curricula: [["Y1"]] * 2},
    "merged-across-days/term": {lambda instance: instance.staff[0].closed_periods: set(range(30))},
    "hidden-sheet/hidden": {
        teachers: [["Ann"], ["Bob"]],
        lambda instance: "the hidden rows of Courses count: 3" in notes(instance): True,
    },
    "subgroups": {lambda instance: instance.curricula[1].courses: (0, 1)},
    "electives": {lambda instance: [course.basket for course in instance.courses]: ["1", "1"]},
    "odd-even": {weeks: ["odd weeks", "even weeks"]},
    "order": {rules: [("Before", 0)]},
    "max-consec": {rules: [("Max in a row", 4)]},
}
# For each that is in doubt: the replies, and then what to look at and its value.
DOUBTFUL = {
    "teacher-spelling": (
        [("'Dr.A. Ames' the same as", "The same"), ("'A. Ames' the same as", "The same")],
        (teachers, [["Dr. A. Ames"]] * 3),
    ),
    "unlisted-name": (
        [("'Maths1' the same as", "The same"), ("the teacher", "The same")],
        (lambda instance: (len(instance.teachers), curricula(instance)), (1, [["Maths 1"]] * 2)),
    ),
    "formula-error/formerr": (
        [(f"cell {cell}: its formula gives the error", "Nothing") for cell in ("D4", "B3", "B4")],
        (teachers, [["Ann"], [], []]),
    ),
    "excel-date/datecur": (
        [("cell C2: '2026-03-04' is a date", "Both 3 and 4")],
        (curricula, [["3", "4"], ["3"], ["4"]]),
    ),
    "excel-date/datedur": ([("is a date", "2+1")], (meetings, [[2, 1]])),
    "hidden-sheet/hiddensheet": (
        [("is hidden", "Leave it out")],
        (open_days, ["Tue", "Wed", "Thu", "Fri"]),
    ),
    "hidden-sheet/oldsheet": (
        [("is a second list of times", "closed to someone")],
        (open_days, ["Tue", "Wed", "Thu"]),
    ),
}


def workbook_name(sample, suffix):
    return f"{sample.replace('/', '-')}.{suffix}"


def as_workbook(folder, path):
    book = openpyxl.Workbook()
    for file in sorted(folder.iterdir()):
        text, sheet = file.read_text("utf-8"), book.create_sheet(file.stem)
        separator = ";" if ";" in text.partition("\n")[0] else ","
        for row in csv.reader(text.splitlines(), delimiter=separator):
            sheet.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(path)


@pytest.fixture(scope="module")
def workbooks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbooks")
    for name in (*CLEAR, *DOUBTFUL):
        path = folder / workbook_name(name, "xlsx")
        if (SAMPLES / name).is_dir():
            as_workbook(SAMPLES / name, path)
        else:
            shutil.copy(SAMPLES / f"{name}.xlsx", path)
    return folder


@pytest.fixture(scope="module", params=["csv", "xlsx", "ods", "xls"])
def sample(request, workbooks):
    """Gives a copy of a sample in the test's folder. LibreOffice writes the older formats."""
    suffix = request.param
    if suffix in ("ods", "xls"):
        if not shutil.which("soffice"):
            pytest.skip("needs LibreOffice")
        profile = f"-env:UserInstallation={(workbooks / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", suffix]
        files = sorted(workbooks.glob("*.xlsx"))
        subprocess.run([*command, *files], cwd=workbooks, check=True, capture_output=True)

    def copy(name):
        if suffix == "csv" and (SAMPLES / name).is_dir():
            return shutil.copytree(SAMPLES / name, "term")
        file = workbook_name(name, "xlsx" if suffix == "csv" else suffix)  # CSV cannot hold it
        return shutil.copy(workbooks / file, file)

    return copy


@pytest.mark.parametrize("name", CLEAR)
def test_what_is_clear_is_read(name, sample):
    instance = read_instance(sample(name))
    assert [look(instance) for look in CLEAR[name]] == list(CLEAR[name].values())


@pytest.mark.parametrize("name", DOUBTFUL)
def test_what_is_in_doubt_is_asked(name, sample):
    replies, (look, value) = DOUBTFUL[name]
    assert look(answered(sample(name), *replies)) == value


@pytest.mark.parametrize("name", ["formerr.ods", "formerr.xls"])
def test_errors_of_formulas_are_seen_without_libreoffice_too(name):
    with pytest.raises(InputError, match="cell B3: its formula gives the error #N/A"):
        read_instance(SAMPLES / "formula-error" / name)


def test_a_cell_merged_downwards_counts_in_each_row():
    assert curricula(read_instance(SAMPLES / "merged-ods" / "term.ods")) == [["Y1"]] * 2


def test_a_formula_that_was_never_calculated_is_not_zero():
    (question,) = reading_of(SAMPLES / "uncached-formula" / "term.xlsx").questions
    assert "cell C2: its formula was never calculated" in question.text


def test_one_csv_file_is_a_department():
    assert meetings(read_instance(SAMPLES / "totals-row" / "courses.csv")) == [[1], [1, 1]]
