import csv
import os
import shutil
import signal
import socket
from dataclasses import replace
from pathlib import Path

import ctt
from ctt.batch.config import load_configs
from ctt.batch.executor import execute
from ctt.batch.plan import load_instances, plan_jobs
from ctt.batch.store import Store
from tests.support import CAMPUS, ODD, start_ctt

TINY = ("solver=paper", "budget.iterations=100000")


def logged(folder):
    """The parent runs and the child runs."""
    client = Store(Path(folder)).client
    runs = client.search_runs([client.get_experiment_by_name("ctt").experiment_id])
    children = [run for run in runs if "mlflow.parentRunId" in run.data.tags]
    return [run for run in runs if run not in children], children


def artifact(folder, run, name):
    return Path(folder, "artifacts", run.info.artifact_uri.removeprefix("mlflow-artifacts:/"), name)


def timetables(folder):
    return {
        run.data.params["seed"]: artifact(folder, run, "timetable.sol").read_text()
        for run in logged(folder)[1]
    }


def test_a_batch_is_logged_whole_and_survives_a_move(ctt_command, campus, tmp_path):
    instances = f"instances=[{CAMPUS},{ODD / 'overfull-curriculum.ectt'}]"
    status, out, _ = ctt_command("run", instances, *TINY, "repeats=2", "seed=5", "jobs=2")
    assert status == 1  # one instance is infeasible, which does not stop the other
    assert "4 jobs (2 instances, 2 seeds)" in out
    assert "Maths1 has 17 lectures" in out
    assert os.listdir() == ["mlruns"]
    moved = shutil.move("mlruns", tmp_path / "moved é 100%?")
    (parent,), children = logged(moved)
    assert parent.data.metrics["feasibility_rate"] == 0.5
    assert {run.info.status for run in [parent, *children]} == {"FINISHED"}
    with artifact(moved, parent, "results.csv").open() as file:
        rows = {(row["instance"], row["seed"]): row for row in csv.DictReader(file)}
    assert len(rows) == len(children) == 4
    (best,) = [run for run in children if artifact(moved, run, "timetable.html").exists()]
    assert best.data.metrics["cost"] == min(int(rows["campus", seed]["cost"]) for seed in "56")
    for run in children:
        params, metrics = run.data.params, run.data.metrics
        assert int(rows[params["instance"], params["seed"]]["cost"]) == metrics["cost"]
        if params["instance"] == "campus":
            report = ctt.validate(
                campus, ctt.read_timetable(artifact(moved, run, "timetable.sol"), campus)
            )
            assert (metrics["cost"], metrics["feasible"]) == (report.cost, 1)
            assert metrics["cost.RoomCapacity"] == report.components["RoomCapacity"]
            assert artifact(moved, run, "report.txt").read_text() == f"{report}\n"
            assert {"iterations_per_second", "search_cost", "lower_bound"} <= set(metrics)
            assert {"instance_sha256", "version.numba", "swap_rate"} <= set(params)


def test_timetables_do_not_depend_on_jobs(ctt_command, campus):
    for jobs in (1, 2):
        overrides = (
            f"instances={CAMPUS}",
            *TINY,
            "repeats=3",
            f"jobs={jobs}",
            f"tracking.dir=t{jobs}",
        )
        assert ctt_command("run", *overrides).status == 0
    assert timetables("t1") == timetables("t2")
    assert len(set(timetables("t1").values())) == 3


def test_multirun_logs_a_batch_for_each_value(ctt_command):
    assert (
        ctt_command("run", f"instances={CAMPUS}", "--multirun", *TINY, "formulation=UD1,UD3").status
        == 0
    )
    assert {run.data.params["formulation"] for run in logged("mlruns")[0]} == {"UD1", "UD3"}


def test_a_bad_instance_stops_the_batch_before_it_starts(ctt_command):
    status, _, err = ctt_command("run", f"instances=[{CAMPUS},{ODD / 'truncated.ectt'}]")
    assert (status, os.listdir()) == (2, [])
    assert "truncated.ectt, line 36" in err


def test_tracking_that_fails_is_explained(ctt_command, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as down:
        down.bind(("127.0.0.1", 0))
        uri = f"http://127.0.0.1:{down.getsockname()[1]}"
        status, _, err = ctt_command("run", f"instances={CAMPUS}", f"tracking.uri={uri}")
    assert status == 2
    assert err.startswith(f"ctt run: error: {uri}: MLflow tracking failed")
    Path("mlruns/mlflow.db").write_text("not a database" * 100)
    assert "mlruns: MLflow tracking failed" in ctt_command("run", f"instances={CAMPUS}").err


class Lethal:
    def __reduce__(self):
        return os._exit, (9,)


def test_a_job_that_raises_or_kills_its_worker_fails_alone():
    (config,) = load_configs([f"instances={CAMPUS}", *TINY, "repeats=4"], multirun=False)
    jobs = plan_jobs(config, load_instances(config))
    for number, instance in enumerate([Lethal(), None]):
        jobs[number] = replace(jobs[number], file=replace(jobs[number].file, instance=instance))
    rows = {job.number: result.row for job, result in execute(jobs, workers=2)}
    assert [rows[number].feasible for number in range(4)] == [False, False, True, True]
    assert "worker process died" in rows[0].note
    assert "AttributeError" in rows[1].note


def test_ctrl_c_keeps_the_finished_jobs(tmp_path):
    overrides = (
        "instances=demo3",
        "solver=paper",
        "formulation=UD5",
        "budget.seconds=1",
        "repeats=200",
    )
    with start_ctt("run", *overrides, cwd=tmp_path) as process:
        next(line for line in process.stdout if line.startswith("[1/200]"))
        os.killpg(process.pid, signal.SIGINT)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (130, "ctt run: interrupted\n")
    (parent,), children = logged(tmp_path / "mlruns")
    assert parent.info.status == "KILLED"
    assert "FINISHED" in {run.info.status for run in children} <= {"FINISHED", "KILLED"}
