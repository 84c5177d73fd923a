import json
import os
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest

import ctt
from ctt.catalog.generator import generate
from ctt.catalog.locate import locate_all
from ctt.core.clock import Clock
from ctt.exact.infeasibility import decide, narrow
from ctt_validator import Curriculum
from ctt_validator.spreadsheet import spreadsheet
from tests.support import FAULTS, ring_instance, task_of

TINY = FAULTS / "tiny.ectt"


@pytest.mark.parametrize(
    ("name", "warning"),
    [("rooms-without-prefix", "'A' is read as 'rA'"), ("counts-on-top", "skipped 5 lines")],
)
def test_timetables_that_others_publish(name, warning, ctt_command):
    status, out, err = ctt_command("validate", TINY, FAULTS / f"{name}.sol", "--json")
    assert (status, json.loads(out)["cost"]) == (0, 0)
    assert warning in err
    assert warning in json.loads(out)["warnings"][0]
    out = ctt_command("solve", TINY, "--start", FAULTS / f"{name}.sol", "--json").out
    assert json.loads(out)["moved"] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["validate", TINY, "other.sol"], "no row of this timetable fits.*unknown room 'Attic'"),
        (["solve", TINY, "--start", "other.sol"], "no row of this timetable fits"),
        (["solve", TINY, "--pin", FAULTS / "pins-first-row.sol"], "line 1: expected 4 fields"),
        (
            ["validate", TINY, FAULTS / "other-headings.csv"],
            "line 1: the header lacks the columns 'course', 'room', 'timeslot'",
        ),
        (["solve", FAULTS / "no-constraints-line.ctt"], "line 8: expected Constraints: "),
    ],
)
def test_refusals_name_the_real_cause(arguments, message, ctt_command):
    Path("other.sol").write_text("Algebra Attic 0 0\n")
    status, _, err = ctt_command(*arguments)
    assert status == 2
    assert all(part in err for part in message.split(".*"))


def test_with_every_lecture_pinned_there_is_nothing_to_search(ctt_command):
    pins = "--pin", FAULTS / "all-pinned.sol", "--json"
    result = json.loads(ctt_command("solve", TINY, *pins).out)
    assert (result["cost"], result["status"], result["iterations"]) == (17, "optimal", 0)
    assert json.loads(ctt_command("bound", TINY, *pins).out)["lower_bound"] == 17


def test_oddities_of_instances():
    assert ctt.read_instance(FAULTS / "end-without-dot.ectt") == ctt.read_instance(TINY)
    instance = ctt.read_instance(FAULTS / "teacher-case.ectt")
    assert {"t1", "T1"} <= set(instance.teachers)
    assert "line 16: teachers 't1' and 'T1' differ only in letter case" in instance.warnings[0]


def test_a_timetable_on_standard_output_reads_back_whatever_its_code_page(ctt_command):
    command = [sys.executable, "-m", "ctt", "solve", FAULTS / "names.ectt", "--iterations=1e4"]
    printed = subprocess.check_output(command, env={**os.environ, "PYTHONIOENCODING": "cp1252"})
    Path("t.sol").write_bytes(printed)
    assert ctt_command("validate", FAULTS / "names.ectt", "t.sol").status == 0


def test_escape_codes_in_names_are_shown_as_text(ctt_command):
    Path("t.sol").write_text("=1+1 1-2 0 0\n")
    out = ctt_command("validate", FAULTS / "names-with-escapes.ectt", "t.sol").out
    assert "\x1b" not in out
    assert r"Curriculum \x1b[31mQ" in out


def test_a_clique_is_found_among_many_courses():
    instance = generate(400, 70, seed=1)[0]
    clique, lectures = [], 0
    while lectures <= instance.periods:
        clique.append(7 * len(clique))
        lectures += instance.courses[clique[-1]].lectures
    pairs = [Curriculum(f"x{a}.{b}", (a, b)) for a, b in combinations(clique, 2)]
    (reason,) = ctt.bound(replace(instance, curricula=(*instance.curricula, *pairs))).reasons
    named = reason.partition(" of ")[2].partition(" cannot")[0].split(", ")
    assert len(named) <= len(clique) + 1


def test_a_narrowing_that_was_cut_short_says_so():
    task, spent = task_of(ring_instance()), Clock(1, None)
    spent.charge(1)
    assert narrow(list(range(7)), None, spent, 1.0) == (list(range(7)), False)
    assert "cut the narrowing short" not in decide(task, Clock(10**9, None), 1.0).reason


def test_globs_match_files_and_then_catalogued_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("data/a.ectt", "data/a.sol", "data/deep/b.ctt", "odd[1].ectt"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()

    def found(pattern):
        return [path.name for path in locate_all([pattern])]

    assert found("data/*.ectt") == ["a.ectt"]
    assert found("data/**") == ["a.ectt", "b.ctt"]
    assert found("odd[1].ectt") == ["odd[1].ectt"]
    assert found("Demo[12]") == ["demo1.ectt", "demo2.ectt"]
    with pytest.raises(ctt.InputError, match="no instance file and no catalogued name matches"):
        found("none*")


def test_a_hash_needs_no_guard_in_a_spreadsheet():
    assert spreadsheet([["1f" * 32, "1f"]]) == "1f" * 32 + ",'1f\n"
