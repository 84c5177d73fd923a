import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import ctt
from ctt.catalog.generator import generate
from ctt.core.clock import Clock
from ctt.exact import cpsat
from ctt.exact.relaxation import Relaxation
from ctt_validator.formats.ectt_writer import format_ectt
from tests.support import CAMPUS, DATA, ODD, ring_instance, task_of

QUICK = ("--iterations", "2e5")


def test_solve_and_validate_agree(ctt_command):
    solved = ctt_command(
        "solve", CAMPUS, "-o", "new folder/é.sol", "--formulation", "ud3", *QUICK, "--json"
    )
    validated = ctt_command(
        "validate", CAMPUS, "new folder/é.sol", "--formulation", "UD3", "--json"
    )
    assert (solved.status, validated.status) == (0, 0)
    result, report = json.loads(solved.out), json.loads(validated.out)
    for key in ("instance", "formulation", "feasible", "violations", "cost", "components"):
        assert result[key] == report[key]
    assert {"solver", "seed", "iterations", "seconds", "lower_bound", "optimal"} <= set(result)


def test_without_a_file_the_timetable_alone_is_on_standard_output(ctt_command):
    _, out, err = ctt_command("solve", CAMPUS, *QUICK)
    Path("piped.sol").write_text(out)
    assert ctt_command("validate", CAMPUS, "piped.sol").status == 0
    assert "campus in UD2: cost" in err


def test_validate_explains_each_violation(ctt_command):
    status, out, err = ctt_command("validate", CAMPUS, DATA / "campus-ragged.sol")
    assert status == 1
    assert "hard  Algebra has 5 lectures but needs 4" in out
    assert "+55  Algebra has 95 students for the 40 seats of room Lab on day 1, timeslot 1" in out
    assert out.endswith("Infeasible (hard violations: 20), cost 293 in UD2\n")
    assert err.count("warning: ") == 5


def test_a_flood_of_skipped_rows_is_cut_short_but_whole_in_json(ctt_command):
    Path("other.sol").write_text("Algebra Attic 0 0\n" * 80 + "Algebra Hall 1 0")
    _, out, err = ctt_command("validate", CAMPUS, "other.sol", "--json")
    assert (err.count("\n"), len(json.loads(out)["warnings"])) == (51, 80)
    assert "other.sol: 30 more skipped" in err


@pytest.mark.parametrize("command", [("solve", "-o", "out.sol"), ("bound",)])
def test_infeasible_instances_are_explained(command, ctt_command):
    status, out, _ = ctt_command(*command, ODD / "no-suitable-room.ectt", "--formulation", "UD4")
    assert (status, os.listdir()) == (1, [])
    assert "proved infeasible\n  Course Chemistry has no suitable room" in out


def test_a_search_that_ends_infeasible_lists_what_remains(ctt_command):
    Path("ring.ectt").write_text(format_ectt(ring_instance()))
    status, out, _ = ctt_command("solve", "ring.ectt", "--solver", "paper", *QUICK, "-o", "out.sol")
    assert status == 1
    assert "no feasible timetable found (1 violation left)" in out
    assert "share a teacher or a curriculum" in out


def test_bound_as_json(ctt_command):
    status, out, _ = ctt_command("bound", ODD / "more-days-than-lectures.ectt", "--json")
    assert status == 0
    assert json.loads(out)["lower_bound"] >= 45


def test_generate(ctt_command):
    assert (
        ctt_command("generate", "--lectures", 90, "-o", "g.ectt", "--planted", "g.sol").status == 0
    )
    assert ctt.read_instance("g.ectt").lectures == 90
    assert ctt_command("validate", "g.ectt", "g.sol").status == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "comp7"], "unknown instance 'comp7' (did you mean 'comp"),
        (["solve", "absent.ectt"], "absent.ectt: cannot read it"),
        (["solve", "."], "this folder has no courses.csv. ctt reads .ectt"),
        (["solve", CAMPUS, "-o", CAMPUS], "would overwrite the input"),
        (["solve", CAMPUS, "-o", "."], "this is a folder"),
        (["solve", CAMPUS, "-o", CAMPUS / "t.sol"], "cannot write it"),
        (["solve", CAMPUS, "--seconds", "-1"], "above 0"),
        (["validate", CAMPUS, CAMPUS], "campus.ectt, line 1: expected 4 fields"),
        (["generate", "--occupation", "0.7"], "a percentage"),
        (["generate", "-o", "g", "--planted", "./g"], "need a file each"),
        (["generate", "--planted", "."], "this is a folder"),
        (["fetch", "nope"], "choose from comp, dds"),
        (["fetch", "comp", "--from", "."], "holds none of the wanted"),
        (["ui"], "no runs here"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(arguments, message, ctt_command):
    status, out, err = ctt_command(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_stop_reaches_cp_sat():
    model = Relaxation(task_of(generate(600, 90, seed=1)[0], "UD5")).model
    clock = Clock(None, 300)
    threading.Timer(0.5, clock.stop.set).start()
    assert not cpsat.run(model, clock, until=1.0).is_optimal


def test_light_commands_load_nothing_heavy():
    script = (
        "import sys; from ctt.cli import main; main(sys.argv[1:]);"
        "print({'numpy', 'numba', 'mlflow', 'hydra', 'ortools'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, "validate", CAMPUS, DATA / "campus-solved.sol"]
    assert subprocess.check_output(command, text=True).endswith("set()\n")
