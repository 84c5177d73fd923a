"""Adding to a batch, and asking first what would run."""

import math
import os
from dataclasses import replace
from pathlib import Path

import pytest

import ctt
from ctt.experiments.execution import calibration
from ctt.experiments.execution.jobs import run_job
from ctt.experiments.tracking.store import Store
from tests.experiments.support import TINY, artifact, logged
from tests.support import CAMPUS, ODD

RUN = "run", f"instances={CAMPUS}", *TINY
pytestmark = pytest.mark.usefixtures("in_process")


def test_extending_runs_only_what_the_latest_matching_batch_lacks(ctt_command, monkeypatch):
    assert "nothing to extend, so a new batch starts" in ctt_command(*RUN, "--extend").out
    ctt_command(*RUN, "formulation=UD1")
    (_, first), _ = logged("mlruns")
    more = f"instances={CAMPUS},{ODD / 'overfull-curriculum.ectt'}", "repeats=2", "--extend"
    assert "3 jobs of 100,000 iterations" in ctt_command(*RUN, *more, "--dry-run").out
    out = ctt_command(*RUN, *more).out
    assert ("has 1 job and lacks 3" in out, "campus seed 0" in out) == (True, False)
    (_, batch), jobs = logged("mlruns")
    assert (batch.info.run_id, batch.info.status, len(jobs)) == (first.info.run_id, "FINISHED", 5)
    assert batch.info.run_name.endswith("extended to 2 instances and 2 seeds")
    assert (batch.data.metrics["jobs"], math.isnan(batch.data.metrics["mean_cost"])) == (4, True)
    assert len(artifact("mlruns", batch, "results.csv").read_text().splitlines()) == 1 + 4
    assert "2 of 2 feasible" in artifact("mlruns", batch, "report.html").read_text()
    assert f"batch {batch.info.run_id[:8]}, 4 jobs" in ctt_command("compare").out
    assert len(ctt.run(*RUN[1:], extend=True)) == 4  # and it runs none
    assert len(logged("mlruns")[1]) == 5
    for other in "solver.parameters.swap_rate=0.1", "budget.iterations=9", "tracking.name=other":
        assert "nothing to extend" in ctt_command(*RUN, other, "--extend", "--dry-run").out
    monkeypatch.setattr("ctt.experiments.batch.extending.versions", lambda: {"version.solver": "9"})
    assert "another version" in ctt_command(*RUN, "--extend", "--dry-run").out


def test_a_dry_run_fits_a_screen_and_leaves_nothing(ctt_command, in_process, monkeypatch):
    in_process.run = None
    monkeypatch.setattr(calibration, "_path", lambda: Path("limit.json"))
    sweep = "run", "-m", "solver=paper,staged", "tuning=fbt,adhoc,none", "budget=itc2007", "jobs=2"
    status, out, _ = ctt_command(*sweep, "--dry-run")
    assert (status, os.listdir()) == (0, [])
    assert len(out.splitlines()) <= 24 < max(map(len, out.splitlines())) <= 80
    for words in (
        "6 batches and 30 jobs",
        "shipped fbt tuning",
        "a race that comes first",
        "not calibrated",
    ):
        assert words in " ".join(out.split())
    Path("limit.json").write_text('{"format": 1, "seconds": 100}')
    out = ctt_command("run", "budget=itc2007", "jobs=1", "--dry-run").out
    assert ("calibrated at 100 s" in out, "0:08:20" in out) == (True, True)
    out = ctt_command(
        "tune", "solver=paper", "tuning=adhoc", "training.trials=300", "--dry-run"
    ).out
    assert ("up to 300 trials" in out, "swap_rate: 0.2 to 0.8" in out) == (True, True)
    assert os.listdir() == ["limit.json"]


def test_mlflows_figures_put_a_cheap_but_frail_solver_last(ctt_command, in_process):
    def run(jobs):
        for job in jobs:
            result, cost = run_job(job), job.settings.parameters["hard_weight"] + 0.35
            violations = 7 if cost < 20 and job.settings.seed else 0
            row = replace(result.row, cost=cost, violations=violations, feasible=not violations)
            yield job, replace(result, row=row)

    in_process.run = run
    ctt_command(*RUN, "-m", "repeats=2", "solver.parameters.hard_weight=10,50,30")
    client = Store(Path("mlruns")).client
    for metric in "mean_rank", "score":
        batches = client.search_runs(
            ["1"], "tags.`ctt.kind` = 'batch'", order_by=[f"metrics.{metric}"]
        )
        assert [run.data.metrics["mean_cost"] for run in batches] == [30.35, 50.35, 10.35]
    last = client.search_runs(["1"], "tags.`ctt.kind` = 'job'", order_by=["metrics.score"])[-1]
    assert last.info.run_name == "infeasible: paper fbt, campus seed 1"
    assert set(ctt.load_results().cost) == {10.35, 30.35, 50.35}
