import subprocess
import sys
import unicodedata
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ctt_validator import InputError, Timetable, read_instance, validate
from ctt_validator.files import decode
from ctt_validator.formats import parse_instance
from ctt_validator.formats.ectt_writer import format_ectt
from tests.support import CAMPUS, ODD, PUBLIC, needs_public_instances, random_instance

TEXT = CAMPUS.read_text()
XML = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE instance SYSTEM "absent.dtd">
<instance name="Small one">
  <descriptor>
    <days value="2"/><periods_per_day value="3"/><daily_lectures min="-1" max="2"/>
  </descriptor>
  <courses>
    <course id="R&amp;D" teacher="t" lectures="2" min_days="1" students="9" double_lectures="yes"/>
  </courses>
  <rooms><room id="A" size="5" building="1"/></rooms>
  <curricula><curriculum id="q"><course ref="R&amp;D"/></curriculum></curricula>
  <constraints>
    <constraint type="period" course="R&amp;D"><timeslot day="1" period="2"/></constraint>
    <constraint type="room" course="R&amp;D"><room ref="A"/></constraint>
  </constraints>
</instance>"""
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)


def parse(content):
    return parse_instance(decode(content if isinstance(content, bytes) else content.encode(), "f"))


@pytest.mark.parametrize("seed", range(30))
def test_written_instances_read_back(seed):
    instance = random_instance(seed)
    assert parse(format_ectt(instance)) == instance


def test_ctt_files_serve_ud1_and_ud2_only(campus):
    plain = parse(format_ectt(replace(campus, daily_lectures=None)))
    assert plain.daily_lectures is None
    assert plain.courses[0].closed_periods == campus.courses[0].closed_periods
    assert validate(plain, Timetable(()), "UD2").violations == 23
    with pytest.raises(InputError, match="UD3 needs daily loads"):
        validate(plain, Timetable(()), "UD3")


def test_xml():
    assert parse(XML) == parse(
        "Name: Small one Courses: 1 Rooms: 1 Days: 2 Periods_per_day: 3 Curricula: 1 "
        "Min_Max_Daily_Lectures: 0 2 UnavailabilityConstraints: 1 RoomConstraints: 1 "
        "COURSES: R&D t 2 1 9 1 ROOMS: A 5 1 CURRICULA: q 1 R&D "
        "UNAVAILABILITY_CONSTRAINTS: R&D 1 2 ROOM_CONSTRAINTS: R&D A END."
    )


SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0"),
    "empty cells": lambda text: text.replace("\n", ";;;\n"),
    "a word a cell": lambda text: text.replace(" ", ",").replace("\n", ",,\n"),
    "blank lines": lambda text: text.replace("\n", "\n \n"),
    "title": lambda text: "Spring term, draft 2\n\n" + text,
    "lower-case headings": lambda text: text.replace("COURSES:", "courses :").replace("END", "End"),
    "one line": lambda text: " ".join(text.split()),
    "a word a line": lambda text: "\n".join(text.split()),
}


@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved(how):
    text = TEXT.replace("Algebra", "Algèbre")
    assert parse(SAVED[how](text)) == parse(text)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("Algebra t1 4 3 95 1", "Algebra t1 4 3 95", 12, "expected 6 fields .* found 5"),
        ("Algebra t1 4 3 95 1", "Linear Algebra t1 4 3 95 1", 12, "expected 6 fields .* found 7"),
        ("Hall 120 0", "Hall 120 0 7", 22, "expected 3 fields .* found 4"),
        ("Algebra t1 4", "Algebra t1 four", 12, "lectures must be a whole number, not 'four'"),
        ("Hall 120", "Hall -120", 22, "seats must be at least 0"),
        ("Analysis t2", "Algebra t2", 13, "'Algebra' is defined twice"),
        ("Maths1 3", "Maths1 4", 27, "announces 4 courses but lists 3"),
        ("Maths1 3", "Maths1 2", 27, "announces 2 courses but lists 3"),
        ("Evening 1 Ethics", "Evening 1 Ethics II", 30, "unexpected 'II' after a curriculum"),
        ("Hall 120", "Hall 1.000", 22, "must be a whole number"),
        ("Physics 1 0", "Physics 4 0", 37, "day 4 does not exist"),
        ("Ethics Lab", "Ethics lab", 45, "unknown room 'lab' .did you mean 'Lab'"),
        ("Days: 4", "Dais: 4", 4, "expected Days: but found 'Dais:'"),
        ("Days: 4", "Days: 0", 4, "at least 1"),
        ("Days: 4", "Days: 32", 4, "32 days exceed the limit of 31"),
        ("Courses: 8", "Courses: 10001", 2, "limit of 10,000"),
        ("Rooms: 3", "Rooms: 99999999999", 3, "over the limit"),
        ("Algebra t1 4", "Algebra t1 50001", 12, "limit of 50,000"),
    ],
)
def test_errors_name_the_line_and_cause(old, new, line, cause):
    with pytest.raises(InputError, match=f"^f, line {line}: .*{cause}"):
        parse(TEXT.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('SYSTEM "absent.dtd"', '[<!ENTITY a "b">]', "line 2: a DOCTYPE with its own"),
        ('teacher="t"', 'teacher="t&a;"', "line 8: entities such as '&a;'"),
        ('size="5" ', "", "line 10: this element lacks the attribute 'size'"),
        ('id="A"', 'id="Room A"', "line 10: the room name 'Room A' must be one word"),
        ("</rooms>", "", "line 11: unexpected element 'curricula'"),
    ],
)
def test_xml_errors(old, new, message):
    with pytest.raises(InputError, match=message):
        parse(XML.replace(old, new))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("unknown-course", r"unknown-course.ectt, line 30: unknown course 'Ethic' .*'Ethics'"),
        ("wrong-count", r"COURSES has 8 rows, but the header says 'Courses: 7'"),
        ("truncated", r"line 36: the file ends here, after 4 of the 7 rows .* expected"),
        ("absent", "cannot read it: No such file"),
    ],
)
def test_refused_files(name, message):
    with pytest.raises(InputError, match=message):
        read_instance(ODD / f"{name}.ectt")


def test_oddities_of_real_files(campus):
    assert read_instance(ODD / "repeated-constraint-rows.ectt") == campus
    repeated = read_instance(ODD / "repeated-curriculum-id.ectt")
    assert len(repeated.curricula) == 4
    assert "'Maths1' repeats" in repeated.warnings[0]
    assert "unavoidable" in read_instance(ODD / "more-days-than-lectures.ectt").warnings[0]


@pytest.mark.parametrize("text", [TEXT.rstrip().removesuffix("."), XML], ids=["ectt", "xml"])
def test_no_truncation_is_accepted(text):
    for length in range(len(text)):
        with pytest.raises(InputError):
            parse(text[:length])


def test_oversized_files_are_refused(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(65 * 2**20)
    with pytest.raises(InputError, match="limit of 64 MB"):
        read_instance(tmp_path / "big")


@seeded
@given(st.sampled_from([TEXT, XML]), st.integers(0, 700), st.integers(0, 30), st.binary(max_size=8))
def test_any_damage_gives_an_instance_or_our_error(text, position, length, junk):
    data = text.encode()
    try:
        outcome = parse(data[:position] + junk + data[position + length :]).periods > 0
    except InputError as error:
        outcome = error.path == "f"
    assert outcome


@needs_public_instances
def test_public_instances_read():
    lectures = [read_instance(path).lectures for path in sorted(PUBLIC.glob("comp/*.ectt"))]
    assert (len(lectures), min(lectures), max(lectures)) == (21, 138, 434)


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory with ulimit")
@pytest.mark.parametrize(
    ("start", "filler", "cause"),
    [
        ("", "ab ", "not an instance"),
        ("Name: ", "ab ", "over 50 words"),
        (TEXT.replace("Courses: 8", "Courses: 20000"), "x y z\n", "limit of 10,000"),
    ],
    ids=["junk", "endless name", "too many courses"],
)
def test_a_huge_bad_file_is_refused_within_caps(start, filler, cause, tmp_path):
    (tmp_path / "big").write_text(start + filler * (60 * 2**20 // len(filler)))
    capped = 'ulimit -v 700000 -t 30; exec "$0" -m ctt_validator big big'
    done = subprocess.run(
        ["bash", "-c", capped, sys.executable], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 2
    assert cause in done.stderr
