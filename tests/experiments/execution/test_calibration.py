import json
from pathlib import Path

import pytest

import ctt
from ctt.experiments.execution import calibration
from ctt.experiments.execution.estimate import batch_seconds, rough_seconds
from tests.experiments.support import jobs_for


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(calibration, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setattr(calibration, "_MEASURING_SECONDS", 0.05)
    calibration.stored_limit.cache_clear()
    yield
    calibration.stored_limit.cache_clear()


def test_the_estimate_is_stored_for_this_kind_of_processor(ctt_command, monkeypatch):
    seconds = json.loads(ctt_command("calibrate", "--json").out)["seconds"]
    monkeypatch.setattr(calibration, "estimate", lambda: 99_999)
    assert calibration.stored_limit() == seconds >= 1
    calibration.stored_limit.cache_clear()
    monkeypatch.setattr(calibration, "processor", lambda: "another")
    assert calibration.stored_limit() == 99_999


def test_a_damaged_entry_is_measured_again(tmp_path, monkeypatch):
    calibration.remember(5)
    next(tmp_path.glob("cache/limits/*.json")).write_text("{")
    monkeypatch.setattr(calibration, "estimate", lambda: 7)
    assert calibration.stored_limit() == 7


def test_the_competitions_program_is_answered_in_its_own_folder(ctt_command):
    (program := Path("folder/benchmark")).parent.mkdir()
    Path("folder/input").write_text("You are allowed to run your algorithm for 228 seconds")
    program.write_text('#!/bin/sh\nread answer; [ "$answer" = y ] && cat input; read enter')
    assert "cannot run it" in ctt_command("calibrate", "--program", program).err
    program.chmod(0o755)
    assert "here is 228 s" in ctt_command("calibrate", "--program", program).out
    Path("folder/input").write_text("There was an error.")
    assert "ended with 'There was an error.'" in ctt_command("calibrate", "--program", program).err
    assert calibration.stored_limit() == 228


def test_a_batch_uses_and_logs_the_limit_that_its_worker_finds(ctt_command, tmp_path, monkeypatch):
    monkeypatch.setenv("CTT_CACHE", str(tmp_path / "cache"))
    calibration.remember(41)
    Path("solver").mkdir()
    Path("solver/echo.yaml").write_text("command: [sh, -c, 'exit $0', '{seconds}']")
    (job,) = ctt.run(solver="echo", config_dir=".", instances="demo1", budget="itc2007").iloc
    assert (job["budget"], job["budget.seconds"]) == ("itc2007", 41)
    assert "exit status 41" in job["note"]


@pytest.mark.parametrize(("stored", "seconds"), [(None, 168), (41, 41)])
def test_a_batch_is_expected_to_take_the_stored_limit(stored, seconds):
    if stored:
        calibration.remember(stored)
    jobs = jobs_for("instances=demo1", "budget=itc2007")
    assert round(batch_seconds(jobs, workers=1)) == seconds
    assert rough_seconds(jobs[0].settings) == 168
    assert calibration.known_limit() == stored
