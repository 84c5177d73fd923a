import csv
import json
import os
import signal
import time
from pathlib import Path

import pytest

from ctt.tuning.result import read_tuning
from tests.experiments.support import artifact, logged
from tests.support import CAMPUS, start_ctt

SMALL = (
    *("solver=paper", "training=quick", "training.configurations=3", "training.trees=5"),
    *("training.lectures=[80,120]", "training.erlangen_lectures=[]", "budget.iterations=1e5"),
    "space.ranges.paper.end_temperature=[5,12]",  # far too warm, so the defaults are best
)


def test_feature_based_tuning_resumes_after_a_kill_and_its_result_is_used(ctt_command, tmp_path):
    with start_ctt("tune", *SMALL, "-o", "my tuning.json", cwd=tmp_path) as process:
        assert any(line.startswith("Trying every") for line in process.stdout)
        time.sleep(0.1)
        os.killpg(process.pid, signal.SIGKILL)
    status, out, _ = ctt_command("tune", *SMALL, "-o", "my tuning.json")
    assert status == 0
    assert "Resuming" in out
    assert "Cross-validated accuracy: forests 100.0%, majority rule 100.0%" in out
    tuning = read_tuning(Path("my tuning.json"))
    assert (tuning.winner, tuning.report["survivors"]) == ("0", ["0"])
    assert tuning.source.startswith("ctt tune solver=paper training=quick")
    (run,), _ = logged("mlruns")
    assert (run.info.status, run.data.metrics["accuracy"]) == ("FINISHED", 1)
    with artifact("mlruns", run, "trials.csv").open() as file:
        trials = [row for row in csv.DictReader(file) if row["configuration"]]
    assert len(trials) == 4 * 3 * 5
    assert all(row["instance"].startswith("generated-") for row in trials)
    batch = (f"instances={CAMPUS}", "solver=paper", "budget.iterations=1e4")
    out = ctt_command("run", "-m", *batch, "tuning=my tuning.json,frace").out
    assert "configuration 0" in out
    assert "configuration 11" in out


def test_adhoc_races_first_and_only_once(ctt_command):
    batch = (f"instances={CAMPUS}", "solver=paper", "tuning=adhoc", "training.configurations=2")
    first = ctt_command("run", *batch, "budget.iterations=1e4").out
    assert "10,000 iterations a trial" in first
    assert (
        first.index("Up to about 0:00:0") < first.index("[race 1/18]") < first.index("[1/1] campus")
    )
    assert "race" not in ctt_command("run", *batch, "budget.iterations=1e4", "seed=9").out
    (stored,) = Path("mlruns/tuning").iterdir()
    solve = ("solve", CAMPUS, "--solver", "paper", "--tuning", "adhoc", "--iterations", 1, "--json")
    assert json.loads(ctt_command(*solve).out)["configuration"] == read_tuning(stored).winner
    assert "[race 1/18]" in ctt_command("run", *batch, "budget.iterations=2e4").out


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("family=demo", "add tuning=adhoc"),
        ("space=paper", "space=paper for solver=staged: unknown staged parameter"),
        ("space.ranges.staged.block_rate=[2,1]", "the range of block_rate must be"),
        ("space.ranges.staged.block_rate=[1,2]", "block_rate must be at most 1"),
        ("space.ranges.staged.blocks=[0,1]", "unknown staged parameter 'blocks'"),
        ("space.points=[{block_rate:0.5}]", "at least two configurations"),
        ("training.configurations=1", "must be at least 2"),
        ("training.lectures=[0]", "lectures must be at least 1"),
        ("training.occupations=[150]", "a percentage from 1 to 100"),
        ("training.iterations.staged=0", "iterations must be a whole number"),
        ("tuning=old.json", "name the file to write with -o"),
    ],
)
def test_bad_tuning_settings_are_refused_before_anything_starts(ctt_command, overrides, message):
    status, _, err = ctt_command("tune", overrides)
    assert (status, os.listdir()) == (2, [])
    assert message in err
