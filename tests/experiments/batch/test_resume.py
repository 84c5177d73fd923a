"""Real processes, stopped in every way, lose nothing."""

import os
import resource
import signal
import time
from pathlib import Path

import pytest

from ctt.experiments.execution.jobs import JobResult
from ctt.experiments.execution.journal import open_journal
from ctt.experiments.execution.rows import Row
from ctt.experiments.tracking.store import Store
from tests.experiments.support import (
    TINY,
    artifact,
    free_port,
    jobs_for,
    logged,
    tracking_server,
    wait_for_job,
)
from tests.support import CAMPUS, start_ctt

JOBS = 12
BATCH = ("run", "instances=demo1", "solver=paper", "budget.seconds=0.2", f"repeats={JOBS}")


def assert_logged_once(folder, uri=None, batches=1):
    parents, children = logged(folder, uri)
    assert len(parents) == batches
    assert {run.info.status for run in parents + children} == {"FINISHED"}
    seeds = sorted(int(run.data.params["seed"]) for run in children)
    assert seeds == sorted(batches * list(range(JOBS)))
    assert not list(Path(folder).glob("pending/*/"))


def ctrl_c(process, number=signal.SIGINT):
    os.killpg(process.pid, number)
    return 130, "ctt run: interrupted\n"


def time_out(process):
    process.terminate()
    return ctrl_c(process, signal.SIGTERM)


def hang_up(process):
    return ctrl_c(process, signal.SIGHUP)


def kill_the_parent(process):
    process.kill()
    return -9, ""


def fill_the_disk(process):
    if not hasattr(resource, "prlimit"):
        pytest.skip("needs Linux")
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1000, 1000))
    return 2, ".json: File too large\n"


@pytest.mark.parametrize(
    ("stop", "executor"),
    [
        (ctrl_c, "local"),
        (time_out, "local"),
        (hang_up, "local"),
        (time_out, "dask"),
        (kill_the_parent, "local"),
        (fill_the_disk, "local"),
    ],
)
def test_the_same_command_finishes_a_stopped_batch(ctt_command, tmp_path, stop, executor):
    Store(Path("mlruns"))
    slim = {**os.environ, "PATH": ""}  # no pgrep
    with start_ctt(*BATCH, "jobs=1", f"executor={executor}", cwd=tmp_path, env=slim) as process:
        wait_for_job(process, 2)
        status, message = stop(process)
        _, err = process.communicate(timeout=60)  # ends only when the workers have gone too
    assert process.returncode == status
    assert message in err
    assert "Traceback" not in err
    assert status != 130 or logged("mlruns")[0][0].info.status == "KILLED"
    assert "mean_cost" not in logged("mlruns")[0][0].data.metrics
    kept = {run.info.run_id for run in logged("mlruns")[1]}
    out = ctt_command(*BATCH, "jobs=2").out
    assert "Resuming" in out
    assert out.count("] demo1 seed") <= JOBS - 2
    assert_logged_once("mlruns")
    assert kept <= {run.info.run_id for run in logged("mlruns")[1]}
    assert len(list(Path("mlruns/results").iterdir())) == 1


def test_tuning_goes_on_after_sigterm(ctt_command, tmp_path):
    race = "tune", "tuning=adhoc", "instances=demo1", *TINY, "training.configurations=2", "jobs=1"
    Store(Path("mlruns"))
    with start_ctt(*race, cwd=tmp_path) as process:
        while process.poll() is None and len(list(Path("mlruns").glob("pending/*/*.json"))) < 2:
            time.sleep(0.005)
        time_out(process)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (130, "ctt tune: interrupted\n")
    assert [run.info.status for run in logged("mlruns")[0]] == ["KILLED"]
    assert "Resuming" in ctt_command(*race).out
    assert [run.info.status for run in logged("mlruns")[0]] == ["FINISHED"]


def test_a_half_logged_job_is_completed_and_a_finished_sweep_runs_afresh(ctt_command, monkeypatch):
    sweep = ("run", "-m", f"instances={CAMPUS}", *TINY, "formulation=UD1,UD2")
    log_texts, calls = Store.log_texts, []

    def die_at_the_second_timetable(store, run, texts):
        calls.extend(texts)
        if calls.count("timetable.sol") == 2:
            patch.setattr(Store, "end_run", lambda *_: None)
            raise KeyboardInterrupt
        log_texts(store, run, texts)

    with monkeypatch.context() as patch:
        patch.setattr(Store, "log_texts", die_at_the_second_timetable)
        assert ctt_command(*sweep).status == 130
    assert sorted(run.info.status for run in logged("mlruns")[1]) == ["FINISHED", "RUNNING"]
    assert "[1/1]" not in ctt_command(*sweep).out
    parents, children = logged("mlruns")
    assert [run.info.status for run in parents + children] == ["FINISHED"] * 4
    for run in children:
        assert artifact("mlruns", run, "timetable.sol").exists()
        assert len(Store(Path("mlruns")).client.get_metric_history(run.info.run_id, "cost")) == 1
    assert ctt_command(*sweep).out.count("[1/1]") == 2
    assert len(logged("mlruns")[0]) == 4


def test_two_batches_share_a_new_folder_even_with_the_same_command(tmp_path):
    for process in [start_ctt(*BATCH, "jobs=1", cwd=tmp_path) for _ in range(2)]:
        _, err = process.communicate(timeout=200)
        assert process.returncode == 0, err
    assert_logged_once(tmp_path / "mlruns", batches=2)


def assert_no_password(printed):
    files = [path for path in Path().rglob("*") if path.is_file()]
    assert any(path.name == "config.json" for path in files)
    assert ("hunter2" in printed, [p for p in files if b"hunter2" in p.read_bytes()]) == (False, [])


def test_results_wait_on_disk_while_the_server_is_away(ctt_command, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (served := tmp_path / "served").mkdir()
    Store(served)
    uri = f"http://me:hunter2@127.0.0.1:{(port := free_port())}"
    with tracking_server(served, "--port", port):
        process = start_ctt(*BATCH, "jobs=1", f"tracking.uri={uri}", cwd=tmp_path)
        wait_for_job(process, 1)
    out, err = process.communicate(timeout=200)
    assert process.returncode == 2
    assert f"[{JOBS}/{JOBS}]" in out
    assert "The results wait in mlruns/pending" in err
    assert_no_password(out + err)
    with tracking_server(served, "--port", port):
        status, out, _ = ctt_command(*BATCH, f"tracking.uri={uri}")
        assert (status, out.count("] demo1 seed")) == (0, 0)
        assert_logged_once("mlruns", uri)
        assert f"{JOBS} jobs" in ctt_command("compare", "--uri", uri).out
    assert_no_password(out)


def test_logging_catches_up_when_the_server_returns_during_the_batch(ctt_command, monkeypatch):
    start_run, calls = Store.start_run, []

    def lose_the_third_answer(*arguments):
        calls.append(start_run(*arguments))
        if len(calls) == 3:
            raise ConnectionError("gone")
        return calls[-1]

    monkeypatch.setattr(Store, "start_run", lose_the_third_answer)
    monkeypatch.setattr("ctt.experiments.tracking.courier._RETRY_SECONDS", 0)
    status, _, err = ctt_command(*BATCH)
    assert (status, err) == (0, "warning: gone. Results wait on disk meanwhile\n")
    assert_logged_once("mlruns")


def test_a_damaged_journal_entry_counts_as_not_done(tmp_path):
    with open_journal(tmp_path, "purpose") as journal:
        journal.put("whole", result := JobResult(Row("a", "UD2", "paper", 0, "feasible")))
        (journal.folder / "cut.json").write_text('{"format": 1, "row": {')
        assert [journal.get(key) for key in ("whole", "cut", "absent")] == [result, None, None]


def test_job_keys_stay_the_same_so_that_a_later_release_can_resume():
    (job,) = jobs_for("instances=demo1", *TINY, "tuning=frace")
    assert job.key == "5cd0026aa99df3eb8e9f"
