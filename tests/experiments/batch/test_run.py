import csv
import os
import shutil
import socket
from pathlib import Path

import pandas

import ctt
from ctt.catalog.families import family
from ctt.experiments.execution.rows import Row
from ctt.experiments.tracking.metrics import batch_metrics
from ctt.experiments.tracking.records import LoggedJob
from ctt.experiments.tracking.store import Store
from tests.experiments.support import (
    TINY,
    artifact,
    jobs_that_die_raise_and_succeed,
    logged,
    timetables,
)
from tests.support import CAMPUS, ODD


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
    assert "mean_cost" not in parent.data.metrics  # it would leave out the infeasible instance
    assert parent.data.metrics["feasibility_rate.overfull-curriculum"] == 0
    assert {run.info.status for run in [parent, *children]} == {"FINISHED"}
    with artifact(moved, parent, "results.csv").open() as file:
        rows = {(row["instance"], row["seed"]): row for row in csv.DictReader(file)}
    assert len(rows) == len(children) == 4
    page = artifact(moved, parent, "report.html").read_text()
    assert page.count("Box plot of costs") == 1
    assert "0 of 2 feasible" in page
    (best,) = [run for run in children if artifact(moved, run, "timetable.html").exists()]
    assert best.data.metrics["cost"] == min(int(rows["campus", seed]["cost"]) for seed in "56")
    assert parent.data.metrics["best_cost.campus"] == best.data.metrics["cost"]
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
            assert {"instance_sha256", "version.numba", "swap_rate", "configuration"} <= set(params)
            assert params["feature.Le"] == str(campus.lectures)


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


def test_failed_jobs_are_logged_as_such_and_the_rest_go_on(ctt_command, monkeypatch):
    jobs = jobs_that_die_raise_and_succeed()
    monkeypatch.setattr("ctt.experiments.batch.runner.plan_jobs", lambda *_: jobs)
    assert ctt_command("run", f"instances={CAMPUS}", *TINY, "repeats=4").status == 1
    (parent,), children = logged("mlruns")
    statuses = {run.data.params["seed"]: run.info.status for run in children}
    assert [statuses[seed] for seed in "0123"] == ["FAILED", "FAILED", "FINISHED", "FINISHED"]
    assert (parent.info.status, parent.data.metrics["feasibility_rate"]) == ("FINISHED", 0.5)


def test_a_batch_from_python_reads_back_and_is_its_results_csv(ctt_command, campus):
    shutil.copy(CAMPUS, "a,b.ectt")
    tracking = {"dir": "it's here", "name": "trial", "tags": {"paper": "v2, final"}}
    settings = {"solver": "paper", "seed": [3, 4], "iterations": 1e5, "tracking": tracking}
    jobs = ctt.run("jobs=1", instances=[Path("a,b.ectt")], **settings)
    pandas.testing.assert_frame_equal(jobs, ctt.load_results("it's here"))
    job = jobs.iloc[0]
    assert (job.instance, job.tuning, job.batch) == ("a,b", "fbt", "trial seed=3")
    assert (job["budget.iterations"], job["feature.Le"], job["parameter.hard_weight"] > 0) == (
        1e5,
        23,
        True,
    )
    assert ctt.validate(campus, ctt.load_timetable(job.run_id, "it's here")).cost == job.cost
    (batch,) = [run for run in logged("it's here")[0] if run.info.run_id == job.batch_id]
    assert (batch.data.tags["paper"], batch.data.params["budget"]) == (
        "v2, final",
        "1e5 iterations",
    )
    with artifact("it's here", batch, "results.csv").open() as file:
        (row,) = csv.DictReader(file)
    assert list(row) == list(jobs.columns)
    for name in "instance_sha256", "run_id", "batch_id", "configuration", "budget":
        assert row[name] == job[name]
    seconds, costs = zip(*Store(Path("it's here")).timeline(job.run_id, "best_cost"), strict=True)
    assert (list(costs), costs[-1]) == (sorted(costs, reverse=True), job.cost)
    assert seconds[-1] <= job.seconds + 0.001


def test_the_gap_is_to_the_reference_and_instances_weigh_alike():
    comp01, comp02 = (entry.sha256 for entry in family("comp")[:2])
    runs = [("a", comp01, 7), ("a", comp01, None), ("b/c", comp02, 30), ("b/c", comp02, 32)]
    rows = [Row(n, "UD2", "", 0, "", c is not None, c, instance_sha256=h) for n, h, c in runs]
    metrics = batch_metrics([LoggedJob(row, {}) for row in rows], is_whole=True)
    assert (metrics["mean_cost"], metrics["mean_gap"]) == (19, (7 - 5 + 31 - 24) / 2)
    assert (metrics["feasibility_rate"], metrics[f"mean_cost.b_c-{comp02[:8]}"]) == (0.75, 31)
