"""What release 0.3 stored goes on opening.

The archive is the output of 0.3.0, with the folder that it ran in renamed to /app: the batches of
`-m solver=paper,staged` on campus.ectt, two tuning results, and KILLED after its second job.
"""

import csv
import io
import json
import zipfile
from pathlib import Path

import pytest

import ctt
from ctt.experiments.batch.plan import Plan
from ctt.experiments.batch.resuming import purpose_of
from ctt.experiments.config.compose import load_configs
from ctt.experiments.execution.jobs import digest
from ctt.experiments.tracking.landing import prepare_landing
from ctt.experiments.tracking.store import Store
from tests.experiments.support import jobs_for, logged
from tests.support import DATA

KILLED = ("run", "instances=demo1", "formulation=UD5", "budget.iterations=1e6", "repeats=5")


@pytest.fixture(autouse=True)
def stored(ctt_command):
    with zipfile.ZipFile(DATA / "stored-by-0.3.0.zip") as archive:
        archive.extractall()


def test_its_batches_compare_and_replay(ctt_command):
    paper, staged = "ae784f5e", "99710849"
    status, out, _ = ctt_command("compare", paper, staged, "--format", "csv")
    line = next(csv.DictReader(io.StringIO(out)))
    assert (status, line["instance"], line["staged mean"]) == (0, "campus", "32.0")
    assert ctt_command("replay", paper, "--instance", "campus.ectt").status == 0
    out = ctt_command("replay", staged, "--instance", "campus.ectt").out  # whose search has changed
    assert out.count("cost 32, optimal") == out.count("solver was bf9da010fa6e") == 2


def test_its_killed_batch_resumes(ctt_command):
    before = {run.info.run_id for runs in logged("mlruns") for run in runs}
    status, out, _ = ctt_command(*KILLED)
    assert (status, out.count("] demo1 seed")) == (0, 3)
    assert "Resuming: 2 of 5 jobs done" in out
    parents, children = logged("mlruns")
    assert {run.info.run_id for run in parents} <= before
    own = [run for run in children if run.data.params["instance"] == "demo1"]
    assert sorted(run.data.params["seed"] for run in own) == list("01234")
    assert {run.data.params["configuration"] for run in own} == {"8"}
    assert {run.info.status for run in parents + children} == {"FINISHED"}
    assert not list(Path("mlruns").glob("pending/*/"))


@pytest.mark.parametrize(
    ("tuning", "file"), [("race.json",) * 2, ("forests.json",) * 2, ("adhoc", "race.json")]
)
def test_its_tuning_results_choose(tuning, file, ctt_command):
    options = "--solver", "paper", "--tuning", tuning, "--iterations", 1, "--json"
    result = json.loads(ctt_command("solve", "campus.ectt", *options).out)
    configurations = json.loads(Path(file).read_text())["configurations"]
    assert result["parameters"] == configurations[result["configuration"]]


def test_its_batches_get_the_views_and_the_metrics_by_instance(ctt_command):
    assert " running     2      100%" in ctt_command("compare", "--list").out
    store = Store(Path("mlruns"))
    assert (
        "mlflow.sharedViewState.batches" in store.client.get_experiment(prepare_landing(store)).tags
    )
    killed, staged, *_ = store.runs({"ctt.kind": "batch"})
    assert (killed.data.metrics["feasibility_rate"], staged.data.metrics["mean_cost.campus"]) == (
        1,
        32,
    )
    names = {run.info.run_name: run.data.metrics for run in store.runs({"ctt.kind": "job"})}
    assert names["staged fbt, campus seed 0"]["score"] == 32
    assert staged.data.metrics["mean_rank"] <= 1.5
    jobs = ctt.load_results()
    assert (len(jobs), jobs["parameter.swap_rate"][0]) == (6, 0.43)
    assert len(ctt.load_timetable(jobs.run_id[0])) == 23


@pytest.mark.parametrize(
    ("overrides", "name"),
    [
        ("instances=demo1", "53bd15cdc9dde6ad22e6"),
        ("instances=demo4 solver=paper budget=itc2007 repeats=2", "393319bc874f183b1c55"),
    ],
)
def test_a_command_finds_the_journal_that_0_4_gave_it(overrides, name):
    jobs = jobs_for(*overrides.split())
    (config,) = load_configs(overrides.split(), multirun=False)
    assert digest(purpose_of([Plan(config, jobs)])) == name
