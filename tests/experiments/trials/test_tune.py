import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from ctt.experiments.batch.plan import load_instances
from ctt.experiments.config.compose import load_configs
from ctt.experiments.trials.plan import stored_tuning
from ctt.experiments.trials.staleness import definition_of
from ctt.tuning.result import Tuning, format_tuning, read_tuning
from ctt_validator.files import write_atomically
from tests.experiments.support import artifact, logged
from tests.support import CAMPUS, start_ctt

SMALL = (
    *("solver=paper", "training=quick", "training.configurations=3", "training.trees=5"),
    *("training.lectures=[80,120]", "training.erlangen_lectures=[]", "budget.iterations=1e5"),
    *("training.learner=paper", "training.held_out=2"),
    *("space.ranges.paper.start_temperature=[15,120]", "space.ranges.paper.hard_weight=null"),
    "space.ranges.paper.end_temperature=[5,12]",  # far too warm, so the defaults are best
    "space.ranges.paper.accepted_ratio=[0.5,0.9]",  # or a cutoff would let it cool further
)


def test_feature_based_tuning_resumes_after_a_kill_and_its_result_is_used(ctt_command, tmp_path):
    with start_ctt("tune", *SMALL, "-o", "my tuning.json", cwd=tmp_path) as process:
        assert any(line.startswith("Trying") for line in process.stdout)
        time.sleep(0.1)
        os.killpg(process.pid, signal.SIGKILL)
    status, out, _ = ctt_command("tune", *SMALL, "-o", "my tuning.json")
    assert status == 0
    assert "Resuming" in out
    tuning = read_tuning(Path("my tuning.json"))
    assert (tuning.winner, tuning.report["survivors"]) == ("0", ["0"])
    assert "no gain on the single best (p = 1.000), so the race's winner stands for all" in out
    assert tuning.source.startswith("ctt tune solver=paper training=quick")
    (run,), _ = logged("mlruns")
    assert (run.info.status, run.data.metrics["accuracy"]) == (
        "FINISHED",
        tuning.report["accuracy"],
    )
    with artifact("mlruns", run, "trials.csv").open() as file:
        trials = [row for row in csv.DictReader(file) if row["configuration"]]
    assert len(trials) == 4 * 3 * 5 + 2 * (3 + 1)
    assert {row["end_temperature"] for row in trials if row["configuration"] == "0"} == {"0.1567"}
    assert all(row["instance"].startswith("generated-") for row in trials)
    batch = (f"instances={CAMPUS}", "solver=paper", "budget.iterations=1e4")
    out = ctt_command("run", "-m", *batch, "tuning=my tuning.json,frace").out
    assert "configuration 0" in out
    assert "configuration 11" in out


def test_adhoc_races_first_and_only_once(ctt_command):
    batch = (f"instances={CAMPUS}", "solver=paper", "tuning=adhoc", "training.configurations=2")
    batch += ("training.rounds=1",)
    first = ctt_command("run", *batch, "budget.iterations=1e4").out
    assert "trials of 10,000 iterations" in first
    assert first.index("Up to about 0:00:") < first.index("[race 1]") < first.index("[1/1] campus")
    (race,) = (run for run in logged("mlruns")[0] if run.data.tags["ctt.kind"] == "tuning")
    with artifact("mlruns", race, "trials.csv").open() as file:
        assert min(int(row["seed"]) for row in csv.DictReader(file)) == 10**9
    assert "race" not in ctt_command("run", *batch, "budget.iterations=1e4", "seed=9").out
    (stored,) = Path("mlruns/tuning").iterdir()
    solve = ("solve", CAMPUS, "--solver", "paper", "--tuning", "adhoc", "--iterations", 1, "--json")
    assert json.loads(ctt_command(*solve).out)["configuration"] == read_tuning(stored).winner
    for other in ["budget.iterations=2e4"], ["budget.iterations=1e4", "formulation=UD5"]:
        (config,) = load_configs([*batch, *other], multirun=False)
        assert stored_tuning(config, load_instances(config)) is None


OWN = """
name: mine
function: mine:solve
parameters: {heat: 2.0, depth: 1, move: swap, note: kept}
ranges: {heat: [0.5, 20], depth: [1, 4], move: [swap, chain, crash]}
"""
# Only `chain` gives a whole timetable.
MINE = """
from ctt import Timetable, read_timetable

def solve(instance, formulation, budget, seed, parameters):
    assert parameters["move"] != "crash" and type(parameters["depth"]) is int
    lectures = read_timetable(%r, instance).lectures
    return Timetable(lectures[parameters["move"] != "chain" :])
"""


@pytest.fixture
def own(ctt_command):
    Path("solver").mkdir()
    Path("solver/mine.yaml").write_text(OWN)
    ctt_command("solve", CAMPUS, "--solver", "paper", "--iterations", 1e5, "-o", "whole.sol")
    Path("mine.py").write_text(MINE % str(Path("whole.sol").resolve()))
    return "--config-dir", ".", "solver=mine", f"instances={CAMPUS}", "budget.seconds=5"


def test_a_users_solver_runs_on_its_own_parameters_until_it_is_tuned(ctt_command, own):
    def last_job():
        params = max(logged("mlruns")[1], key=lambda run: run.info.end_time).data.params
        return {key.rpartition(".")[2]: value for key, value in params.items()}

    assert ctt_command("run", *own).status == 1
    assert (last_job()["tuning"], last_job()["move"]) == ("none", "swap")
    race = "tuning=adhoc", "training.configurations=4", "training.rounds=1"
    status, out, _ = ctt_command("run", *own, *race, "solver.parameters.heat=7")
    assert (status, "trials of 1 s" in out) == (0, True)
    assert [last_job()[key] for key in ("move", "heat", "note")] == ["chain", "7", "kept"]
    (stored,) = Path("mlruns/tuning").iterdir()
    assert "function" not in stored.read_text()
    trained = stored.with_name("fbt-mine-1.json")
    trained.write_text(stored.read_text().replace('"adhoc"', '"fbt"'))
    for mode in "fbt", "frace":
        assert ctt_command("run", *own, f"tuning={mode}").status == 0
        assert (last_job()["tuning"], last_job()["move"]) == (mode, "chain")
    assert ctt_command("run", *own, "formulation=UD1").status == 1


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[0.5, 20]", "[0.5, 3]", "it sets heat to 5, outside the range [0.5, 3]"),
        ("heat: [0.5, 20], ", "", "heat has no range now"),
        ("heat: 2.0", "heat: 1.0", "the default of heat was 2.0 and is now 1.0"),
        ("name: mine", "forbidden: [{heat: {above: 4}}]", "forbids heat=5"),
        ("name: mine", "version: two", "version none became two"),
        ("[0.5, 20]", "[0.1, 99]", None),
    ],
)
def test_a_tuning_that_no_longer_fits_its_solver_is_not_used(old, new, cause, ctt_command):
    def heat():
        words = "solver=mine", f"instances={CAMPUS}"
        (config,) = load_configs(list(words), False, Path())
        tuning = stored_tuning(config, files := load_instances(config))
        return config, tuning.apply(config.settings(), files[0].instance).parameters["heat"]

    Path("solver").mkdir()
    Path("solver/mine.yaml").write_text(OWN)
    Path("mine.py").touch()
    fields = {
        "solver": "mine",
        "mode": "fbt",
        "winner": "1",
        "definition": definition_of(heat()[0]),
    }
    result = Tuning(**fields, configurations={"1": {"heat": 5.0}})
    write_atomically("mlruns/tuning/fbt-mine-1.json", format_tuning(result))
    Path("solver/mine.yaml").write_text(OWN.replace(old, new))
    dry = "run", "--config-dir=.", "solver=mine", f"instances={CAMPUS}", "--dry-run"
    _, out, err = ctt_command(*dry)
    assert (cause is None) == ("fbt-mine-1.json" in out)
    assert cause in err if cause else err == ""
    _, out, err = ctt_command(*dry, "tuning=none")
    assert ("Parameters: the solver's own." in out, err) == (True, "")
    assert (heat()[1] == 5) == (cause is None)


def test_python_is_told_of_an_old_tuning_that_does_not_fit(tmp_path):
    write_atomically(tmp_path / "solver/mine.yaml", OWN)
    (tmp_path / "mine.py").touch()
    old = {"format": 2, "solver": "mine", "mode": "fbt", "winner": "1", "source": "ctt tune"}
    text = json.dumps({**old, "configurations": {"1": {"heat": 50}}})
    write_atomically(tmp_path / "mlruns/tuning/fbt-mine-1.json", text)
    script = "import ctt; ctt.run(config_dir='.', solver='mine', instances='demo1', dry_run=True)"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert "is not used, as it no longer fits mine: it sets heat to 50" in done.stderr


def test_a_command_in_a_tuning_file_is_never_run(ctt_command, own):
    touch = [sys.executable, "-c", f"open({str(Path('ran').resolve())!r}, 'w')"]
    result = {"format": 2, "solver": "mine", "mode": "frace", "winner": "1", "command": touch}
    result["source"] = shlex.join(touch)
    for values, status, message in [
        ({"move": "chain"}, 0, ""),
        ({"command": shlex.join(touch)}, 2, "unknown mine parameter 'command'"),
        ({"move": shlex.join(touch)}, 2, "outside the range"),
    ]:
        Path("t.json").write_text(json.dumps({**result, "configurations": {"1": values}}))
        ended = ctt_command("run", *own, "tuning=t.json")
        assert (ended.status, message in ended.err) == (status, True)
    assert ctt_command("run", *own[3:], "tuning=t.json").status == 2
    assert not Path("ran").exists()


def test_a_solver_that_always_fails_stops_the_tuning(ctt_command, own):
    status, _, err = ctt_command(
        "tune", *own, "tuning=adhoc", "solver.parameters.move=crash", "training.configurations=2"
    )
    assert (status, "every trial failed" in err) == (2, True)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("family=demo", "needs at least 8 instances"),
        ("space=paper", "space=paper for solver=hybrid: unknown hybrid parameter"),
        ("space.ranges.staged.block_rate=[2,1]", "the range of block_rate must be"),
        ("space.ranges.staged.block_rate=[1,2]", "block_rate must be at most 1"),
        ("space.ranges.staged.blocks=[0,1]", "unknown staged parameter 'blocks'"),
        ("space.points=[{block_rate:0.5}]", "at least two configurations"),
        ("training.configurations=1", "must be at least 2"),
        ("formulation=own", "no rules of their own"),
        ("training.learner=best", "unknown learner 'best'"),
        ("training.lengths=[0]", "must list factors above 0"),
        ("training.held_out=1", "must be at least 2"),
        ("space.ranges.staged.mends=[1,2,times Xy]", "'Xy' is no feature"),
        ("training.lectures=[0]", "lectures must be at least 1"),
        ("training.occupations=[150]", "a percentage from 1 to 100"),
        ("training.iterations.staged=0", "iterations must be a whole number"),
        ("tuning=none", "tunes nothing"),
        ("space.forbidden=[{mends:{above:chain_lenght}}]", "did you mean 'chain_length'"),
        ("tuning=old.json", "name the file to write with -o"),
    ],
)
def test_bad_tuning_settings_are_refused_before_anything_starts(ctt_command, overrides, message):
    status, _, err = ctt_command("tune", overrides)
    assert (status, os.listdir()) == (2, [])
    assert message in err
