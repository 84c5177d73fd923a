from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ctt_validator import InputError, Lecture, Timetable, read_timetable, validate, write_timetable
from ctt_validator.files import decode, write_atomically
from ctt_validator.formats.timetable import parse_timetable
from tests.support import DATA

TEXT = (DATA / "campus-solved.sol").read_text()


def parse(text, instance):
    return parse_timetable(decode(text.encode(), "f"), instance)


@pytest.mark.parametrize(
    "saved",
    [
        "\ufeff" + TEXT.replace("\n", "\r\n"),
        TEXT.replace(" ", "\t").replace("\n", "\t\t\n\n"),
        TEXT.replace("\n", ",,\n"),
        "Timetable for spring 2027\n" + TEXT,
        TEXT.replace(" ", ","),
        TEXT.replace("\n", ".0\n"),
        "course,room,day,timeslot,note\n" + TEXT.replace(" ", ",").replace("\n", ',"two\nlines"\n'),
        "Draft;;;\nCourse;Room;Day;Timeslot\n" + TEXT.replace(" ", ";"),
    ],
)
def test_however_it_was_saved(saved, campus):
    assert parse(saved, campus) == parse(TEXT, campus)
    assert len(parse(saved, campus)) == 23


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Algebra Hall 0 0\nAlgebra Hall 1", "line 2: expected 4 fields .* found 3"),
        ("Algebra Hall Monday 0\nAlgebra Hall 1 0", "line 1: the day must be a whole number"),
        ("Algebra Hall 1.5 0", "line 1: the day must be a whole number"),
        ("course,room,day\nAlgebra,Hall,0", "line 1: the header lacks the column 'timeslot'"),
        ('Algebra,Hall,0,0\nAlgebra,"Hall,0,1', "line 2: unbalanced quotation marks"),
        ("no timetable", "line 1: expected 4 fields"),
        ("course,room,day,timeslot\nAlgebra,,0,0", "line 2: the column 'room' has no value"),
    ],
)
def test_errors_name_the_line_and_cause(text, message, campus):
    with pytest.raises(InputError, match=f"^f, {message}"):
        parse(text, campus)


def test_rows_that_do_not_fit_are_skipped_with_a_warning(campus):
    report = validate(campus, parse(TEXT + "Algebar Hall 0 0\nAlgebra Hall -1 0\n", campus))
    assert report.feasible
    assert report.warnings == (
        "f, line 24: unknown course 'Algebar' (did you mean 'Algebra'?)",
        "f, line 25: day -1 does not exist (days run from 0 to 3)",
    )


@pytest.mark.parametrize("name", ["=1+1", "007", "'quoted", 'a,"b";c'])
@pytest.mark.parametrize("suffix", [".sol", ".csv"])
def test_any_name_is_written_as_text_and_reads_back(name, suffix, campus, tmp_path):
    instance = replace(campus, courses=(replace(campus.courses[0], name=name), *campus.courses[1:]))
    timetable, path = Timetable((Lecture(name, "Hall", 1, 2),)), tmp_path / f"t{suffix}"
    write_timetable(path, timetable)
    assert read_timetable(path, instance) == timetable
    assert suffix == ".sol" or path.read_text().splitlines()[1][0] in "'\""


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(["Algebra", "day", "1", " ", ",", ";", '"', "\n", "\t", "é"])))
def test_any_text_gives_a_timetable_or_our_error(campus, pieces):
    try:
        outcome = validate(campus, parse("".join(pieces), campus)).violations > 0
    except InputError as error:
        outcome = error.line is not None
    assert outcome


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "file", "old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(OSError, match="No space left"):
        write_atomically(tmp_path / "file", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
