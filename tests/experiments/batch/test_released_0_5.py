"""What release 0.5 stored goes on opening.

The archive is the output of 0.5.1, with the folder that it ran in renamed to /app: the batches of
`-m solver=paper tuning=fbt,frace`, a race and a batch of MINE, and Ctrl-C during RUN and TUNE.
"""

import csv
import io
import zipfile
from pathlib import Path

import pytest

import ctt
from ctt.experiments.tracking.landing import prepare_landing
from ctt.experiments.tracking.store import Store
from tests.experiments.support import logged
from tests.support import DATA

PAPER = "instances=campus.ectt", "solver=paper"
MINE = "--config-dir=.", "instances=campus.ectt", "solver=mine", "tuning=adhoc", "budget.seconds=5"
RUN = "run", *PAPER, "budget.iterations=2e5", "repeats=5"
TUNE = "tune", *PAPER, "tuning=adhoc", "budget.iterations=1e4"
TUNE += "training.configurations=3", "training.rounds=1"


@pytest.fixture(autouse=True)
def stored(ctt_command, in_process):
    with zipfile.ZipFile(DATA / "stored-by-0.5.1.zip") as archive:
        archive.extractall()


def test_its_batches_compare_replay_and_get_ranks(ctt_command):
    status, out, _ = ctt_command("compare", "1f7774d6", "ae705871", "--format", "csv")
    line = next(csv.DictReader(io.StringIO(out)))
    assert (status, [line[name] for name in line if name.endswith(" mean")]) == (0, ["32.0"] * 2)
    status, out, _ = ctt_command("replay", "ae705871", "--config-dir=.", "--instance=campus.ectt")
    assert (status, "did not log which version" in out) == (0, True)
    store = Store(Path("mlruns"))
    views = store.client.get_experiment(prepare_landing(store)).tags
    assert "mean_rank" in views["mlflow.sharedViewState.batches"]
    batches = store.runs({"ctt.kind": "batch"})
    assert [run.data.metrics.get("mean_rank") for run in batches] == [None, 2, 2, 2]
    assert len(ctt.load_timetable(ctt.load_results().run_id[0])) == 23


def test_its_batch_and_its_tuning_resume(ctt_command):
    before = {run.info.run_id for run in logged("mlruns")[0]}
    assert "Resuming: 2 of 5 jobs done" in ctt_command(*RUN).out
    assert "Resuming: 7 of the trials are done" in ctt_command(*TUNE).out
    parents, children = logged("mlruns")
    assert ({run.info.run_id for run in parents}, len(children)) == (before, 10)
    assert {run.info.status for run in parents + children} == {"FINISHED"}
    assert not list(Path("mlruns").glob("pending/*/"))


def test_its_tuning_of_a_users_solver_is_used(ctt_command):
    _, out, err = ctt_command("run", *MINE, "--dry-run")
    assert ("configuration 1 of" in out, "adhoc-mine" in out, err) == (True, True, "")
