import shutil
from pathlib import Path

import pytest

import ctt
from ctt.catalog.locate import load
from ctt.experiments.execution import versions
from ctt.experiments.tracking.store import Store
from ctt_validator.formats.timetable import format_timetable
from tests.experiments.support import TINY, artifact, logged
from tests.support import CAMPUS, ODD


def latest_job():
    return logged("mlruns")[1][0]


def test_a_replay_is_identical_or_says_why_not(ctt_command, monkeypatch):
    shutil.copy(CAMPUS, "own.ectt")
    ctt_command("run", "instances=own.ectt", *TINY, "solver.parameters.swap_rate=0.7")
    replay = ("replay", latest_job().info.run_id)
    status, out, _ = ctt_command(*replay)
    assert (status, out[:42]) == (0, "paper fbt, own seed 0: identical timetable")
    Path("own.ectt").write_text(CAMPUS.read_text() + "\n")
    assert "own.ectt has changed" in ctt_command(*replay).out
    Path("own.ectt").unlink()
    assert "name it with --instance" in ctt_command(*replay).err
    assert ctt_command(*replay, "--instance", CAMPUS).status == 0
    artifact("mlruns", latest_job(), "timetable.sol").write_text("")
    monkeypatch.setattr("ctt.experiments.batch.replay.versions", lambda: {"version.ctt": "99"})
    status, out, _ = ctt_command(*replay, "--instance", CAMPUS)
    assert status == 1
    assert "different timetable" in out
    assert "and is now 99" in out


def test_a_calibrated_budget_replays_and_a_wall_clock_budget_cannot(ctt_command):
    ctt_command("run", "instances=demo2", "budget=itc2007", "budget.seconds=1.5")
    status, out, _ = ctt_command("replay", latest_job().info.run_id[:10])
    if "pace" in latest_job().data.params:
        assert (status, "identical timetable" in out) == (0, True)
    else:  # a busy machine
        assert (status, "the deadline hurried the search" in out) == (1, True)
    ctt_command("run", "instances=demo2", "solver=paper", "budget.seconds=0.05")
    status, out, _ = ctt_command("replay", latest_job().info.run_id)
    assert (status, "its budget was wall-clock time" in out) == (1, True)
    ctt_command("run", f"instances={ODD / 'overfull-curriculum.ectt'}", "budget=itc2007")
    assert (
        "identical timetable; proved infeasible"
        in ctt_command("replay", latest_job().info.run_id).out
    )


def test_a_batch_with_only_what_the_first_release_logged_opens(ctt_command):
    """It had no features, no configuration, and no tags for resuming."""
    Path("mlruns").mkdir()
    store, file = Store(Path("mlruns")), load(CAMPUS)
    result = ctt.solve(file.instance, solver="paper", tuning="frace", iterations=20_000)
    experiment = store.experiment_id("ctt")
    settings = {"formulation": "UD2", "solver": "paper", "tuning": "frace", "seed": 0}
    parent = store.start_run(experiment, "instances UD2 paper", {"ctt.kind": "batch"})
    store.log_values(parent, settings, {})
    tags = {"ctt.kind": "job", "ctt.status": "feasible", "mlflow.parentRunId": parent.info.run_id}
    job = store.start_run(experiment, "campus seed 0", tags)
    source = {"instance": "campus", "instance_sha256": file.sha256, "instance_path": CAMPUS}
    names = ("cost", "feasible", "violations", "optimal", "iterations", "seconds")
    store.log_values(
        job,
        {**settings, **source, **result.parameters, "iteration_budget": 20_000},
        {name: getattr(result, name) for name in names},
    )
    store.log_texts(job.info, {"timetable.sol": format_timetable(result.timetable)})
    for run in job, parent:
        store.end_run(run, "FINISHED")
    assert ctt_command("replay", parent.info.run_id).status == 0
    assert f"campus,{result.cost}," in ctt_command("compare", "--format", "csv").out


@pytest.mark.parametrize("source", ["exact/pairs/linear.py", "core/crew.py", "search/week.py"])
def test_any_change_to_the_solvers_changes_their_version(source, tmp_path, monkeypatch):
    shutil.copytree(versions.PACKAGE, package := tmp_path / "ctt")
    monkeypatch.setattr(versions, "PACKAGE", package)
    before = versions.versions.__wrapped__()
    (package / source).write_text("")
    assert versions.versions.__wrapped__()["version.solver"] != before["version.solver"]
