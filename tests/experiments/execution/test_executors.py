import io
import os
import pickle
import subprocess
import sys
from contextlib import ExitStack, closing
from dataclasses import replace
from operator import attrgetter
from pathlib import Path

import pytest

from ctt.experiments.execution.local import LocalExecutor
from ctt.tuning.result import read_tuning
from ctt_validator import Course
from tests.experiments.support import (
    free_port,
    jobs_for,
    jobs_that_die_raise_and_succeed,
    logged,
    timetables,
    wait_for_job,
)
from tests.support import CAMPUS, start_ctt

BATCH = ("run", "instances=demo1", "solver=paper", "budget.iterations=3e6", "repeats=8")


def local_dask(workers):
    from ctt.experiments.execution.cluster import DaskExecutor

    return DaskExecutor(None, workers)


@pytest.mark.parametrize("make_executor", [LocalExecutor, local_dask])
def test_a_job_that_raises_or_kills_its_worker_fails_alone(make_executor):
    pytest.importorskip("distributed")
    with (
        pytest.importorskip("dask").config.set({"distributed.scheduler.allowed-failures": 0}),
        closing(make_executor(2)) as executor,
    ):
        results = executor.run(jobs_that_die_raise_and_succeed())
        rows = {job.settings.seed: result.row for job, result in results}
    assert [rows[seed].feasible for seed in range(4)] == [False, False, True, True]
    assert "worker process died" in rows[0].note
    assert "ValueError" in rows[1].note


@pytest.mark.parametrize("path", ["key", "file.memberships", "file.instance.room_index"])
def test_a_job_survives_a_property_being_cached_while_it_is_pickled(path):
    (job,) = jobs_for(f"instances={CAMPUS}")
    job = replace(job, file=replace(job.file, instance=replace(job.file.instance)))

    class Interrupted(pickle.Pickler):
        def reducer_override(self, value):
            if isinstance(value, Course):  # deep inside the job, its file and its instance
                attrgetter(path)(job)
            return NotImplemented

    Interrupted(buffer := io.BytesIO()).dump(job)
    assert pickle.loads(buffer.getvalue()) == job


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler and two workers, in a folder of their own where MLflow cannot be imported."""
    pytest.importorskip("distributed")
    folder, port = tmp_path_factory.mktemp("elsewhere"), free_port()
    (folder / "mlflow.py").write_text("raise ImportError")
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def start(*arguments):
            loopback = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *loopback, "--no-dashboard"]
            process = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", str(port))
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        yield address, scheduler, workers


def test_a_cluster_that_loses_a_worker_gives_the_local_timetables(cluster, ctt_command, tmp_path):
    address, _, workers = cluster
    assert ctt_command(*BATCH, "tracking.dir=local").status == 0
    with start_ctt(*BATCH, "executor=dask", f"executor.address={address}", cwd=tmp_path) as process:
        wait_for_job(process, 2)
        workers[0].kill()
        _, err = process.communicate(timeout=200)
    assert process.returncode == 0, err
    assert len(logged("mlruns")[1]) == 8
    assert timetables("mlruns") == timetables("local")
    race = ("tuning=adhoc", f"instances={CAMPUS}", "solver=paper", "budget.iterations=1e4")
    for name, executor in ("here", "executor=local"), ("there", f"executor.address={address}"):
        assert ctt_command("tune", *race, "training.configurations=2", executor, "-o", name)[0] == 0
    assert read_tuning(Path("there")) == read_tuning(Path("here"))


def test_a_lost_scheduler_fails_no_job(cluster, ctt_command, tmp_path):
    address, scheduler, _ = cluster
    environment = {**os.environ, "DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "5s"}
    with start_ctt(*BATCH, f"executor.address={address}", cwd=tmp_path, env=environment) as process:
        wait_for_job(process, 1)
        scheduler.kill()
        _, err = process.communicate(timeout=200)
    assert process.returncode == 2
    assert err == f"ctt run: error: {address}: lost the Dask scheduler, or it lacks this ctt\n"
    assert ctt_command(*BATCH).status == 0
    assert [run.info.status for run in logged("mlruns")[1]] == ["FINISHED"] * 8
