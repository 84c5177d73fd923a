"""Timetables in FET's two forms."""

import re
import subprocess
from xml.etree import ElementTree

import pytest

from benchmarks.fet_judge import fet_total
from ctt.department.fet.reading import parse_fet, read_fet
from ctt.department.fet.timetables import activity_list, locked_file, read_fet_timetable
from ctt_validator import InputError, Timetable, validate
from tests.department.fet.cases import ANY_ROOM, LONG, ONE
from tests.department.fet.support import (
    EXAMPLES,
    activity,
    fet_file,
    needs_examples,
    needs_fet,
    placed,
    term,
)

TEXT = fet_file([LONG, activity(subject="Art")], *ANY_ROOM)
ODD_NAMES = TEXT.replace("N1", " R&amp;D\xa0&lt;e\u0301&gt; ").replace("Tue", "mon")
each_form = pytest.mark.parametrize("write", [locked_file, activity_list])


def read(text):
    return parse_fet(text.encode(), "term.fet")


@each_form
def test_a_timetable_reads_back(write):
    instance = read(ODD_NAMES)
    timetable = placed(instance, "Tue1@R&D Mon6")
    room = instance.rooms[0].name
    timetable = Timetable(tuple(each._replace(room=each.room and room) for each in timetable))
    assert read_fet_timetable(write(instance, timetable), "week", instance) == timetable


@each_form
def test_an_activity_without_a_place_stays_without(write):
    instance = read(TEXT)
    partial = Timetable(placed(instance, "Tue1@N1 Mon6").lectures[:2])
    assert read_fet_timetable(write(instance, partial), "week", instance) == partial


def test_the_list_spells_names_as_the_file_does():
    instance = read(ODD_NAMES)
    first = placed(instance, "Tue1 Mon6").lectures
    timetable = Timetable(tuple(each._replace(room=instance.rooms[0].name) for each in first))
    entry = ElementTree.fromstring(activity_list(instance, timetable))[0]
    assert [each.text for each in entry] == ["1", "mon", "09:00", " R&D\xa0<e\u0301> "]


def test_locks_are_all_that_is_added_and_only_once():
    instance = read(TEXT)
    timetable = placed(instance, "Tue1@N1 Mon6")
    locked = locked_file(instance, timetable)
    lock = r"<(ConstraintActivityPreferred(StartingTime|Room))>.*?</\1>\n"
    assert re.subn(lock, "", locked.decode(), flags=re.DOTALL) == (TEXT, 3)
    assert locked_file(parse_fet(locked, "week.fet"), timetable) == locked


@pytest.mark.parametrize("listing", ["", "<Time_Constraints_List/>"])
def test_a_file_without_a_list_of_constraints_gets_one(listing):
    instance = read(re.sub("<Time_C.*</Time_Constraints_List>", listing, TEXT, flags=re.DOTALL))
    timetable = placed(instance, "Tue1@N1 Mon6")
    assert read_fet_timetable(locked_file(instance, timetable), "week", instance) == timetable


def test_what_the_term_has_lost_is_skipped_with_its_line():
    old = term([LONG, ONE, ONE], *ANY_ROOM)
    data = activity_list(old, placed(old, "Mon0@N1 Thu0 Tue0"))
    new = read(fet_file([LONG, ONE], *ANY_ROOM).replace("Thu", "Fri"))
    report = validate(new, read_fet_timetable(data, "week.xml", new))
    assert report.hard["Lectures"] == 1
    assert report.warnings == (
        "week.xml, line 9: its day or time is not in the week",
        "week.xml, line 15: unknown course 'activity 3'",
    )


def test_a_file_with_no_locks_is_no_timetable():
    with pytest.raises(InputError, match="no activity is locked"):
        read_fet_timetable(TEXT.encode(), "term.fet", read(TEXT))


def test_other_instances_have_no_such_timetable(campus):
    with pytest.raises(InputError, match=r"needs a \.fet file"):
        read_fet_timetable(TEXT.encode(), "term.fet", campus)


@needs_fet
@needs_examples
@pytest.mark.parametrize(
    "name",
    [
        "India/Chennai/Anna-University/timetable_July_Nov_09_9.fet",
        "Indonesia/TelPolytech-Bandung/2010-2011/TelPolytech_even.fet",
    ],
)
def test_fets_own_timetable_of_a_real_term_has_fets_total(name, tmp_path):
    path = EXAMPLES / "FET-5-official" / name
    seeds = [f"--randomseeds{number}=1" for number in (10, 11, 12, 20, 21, 22)]
    command = ["fet-cl", f"--inputfile={path}", "--writetimetablessubgroups=false", *seeds]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    folder, instance = tmp_path / "timetables" / path.stem, read_fet(path)
    conflicts = (folder / f"{path.stem}_soft_conflicts.txt").read_text("utf-8")
    total = float(re.findall(r"Total soft conflicts: (\S+)", conflicts)[0])
    listed, locked = (
        read_fet_timetable((folder / f"{path.stem}_{ending}").read_bytes(), ending, instance)
        for ending in ("activities.xml", "data_and_timetable.fet")
    )
    report = validate(instance, listed)
    assert set(listed) == set(locked)
    assert report.feasible
    assert report.cost == pytest.approx(total, rel=1e-4) != 0
    assert fet_total(locked_file(instance, listed)) == pytest.approx(total, rel=1e-3)
