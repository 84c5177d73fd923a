"""Slurm, with stand-ins for its commands that start real workers on the loopback address."""

import gc
import json
import os
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from ctt import InputError
from ctt.experiments.config.compose import load_configs
from ctt.experiments.execution.executor import open_executor
from ctt_validator.files import write_atomically
from tests.experiments.support import jobs_for
from tests.support import CAMPUS, DATA

SOLVED = DATA / "campus-solved.sol"
SLURM = "executor=slurm", "executor.interface=lo", "executor.workers=1"
COMMANDS = {  # a job's ID is that of its process
    "sbatch": """
if "nowhere" in (script := open(sys.argv[1]).read()):
    sys.exit("sbatch: error: invalid partition specified: nowhere")
print(script, file=open("scripts.txt", "a"))
quiet = dict.fromkeys(["stdout", "stderr"], subprocess.DEVNULL)
job = subprocess.Popen(["bash", "-c", script], start_new_session=True, **quiet)
print(job.pid, file=open("jobs.txt", "a"))
print("Submitted batch job", job.pid)
""",
    "squeue": """
for job in open("jobs.txt").read().split() if os.path.exists("jobs.txt") else []:
    if psutil.pid_exists(int(job)) and psutil.Process(int(job)).status() != "zombie":
        print(job)
""",
    "scancel": "os.killpg(int(sys.argv[1]), 9)",
}


@pytest.fixture
def slurm(ctt_command, monkeypatch, tmp_path):
    pytest.importorskip("dask_jobqueue")
    if sys.platform != "linux":
        pytest.skip("needs Linux")
    for name, code in COMMANDS.items():
        Path(name).write_text(f"#!{sys.executable}\nimport os, psutil, subprocess, sys\n{code}")
        Path(name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr("ctt.experiments.execution.slurm._QUEUE_SECONDS", 0)
    return lambda *more: open_executor(*load_configs([*SLURM, *more], multirun=False))


@contextmanager
def no_collection():
    """The collector would, now and then, free the results that Dask is still told to keep."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def test_a_worker_that_reaches_its_wall_time_loses_no_job_and_repeats_no_finished_one(
    slurm, monkeypatch
):
    monkeypatch.setattr("ctt.experiments.execution.cluster._LOOK_SECONDS", 0.05)
    script = f"echo $0 >> {Path('seeds.log').resolve()}; sleep 0.5; cp {SOLVED} $1"
    solver = {"name": "mine", "command": ["sh", "-c", script, "{seed}", "{output}"]}
    write_atomically("solver/mine.yaml", json.dumps(solver))
    jobs = jobs_for(f"instances={CAMPUS}", "solver=mine", "repeats=3", config_dir=Path())
    rows, keys = [], ("executor.partition=short", "executor.account=ours", "executor.time=1-12")
    with slurm(*keys) as executor, no_collection():
        for _, result in executor.run(jobs):
            rows.append(result.row)
            if len(rows) == 2:  # the third is under way
                os.killpg(int(Path("jobs.txt").read_text()), signal.SIGTERM)
    assert [(row.seed, row.fault, row.cost) for row in rows] == [(k, "", 32) for k in range(3)]
    assert [seed for seed in Path("seeds.log").read_text().split() if seed != "2"] == ["0", "1"]
    scripts = Path("scripts.txt").read_text()
    for words in "-p short", "-A ours", "-t 1-12", "tls://127.0.0.1", "--lifetime 129540s":
        assert scripts.count(words) == 2, words


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("executor.partition=nowhere", "Slurm refused a worker: sbatch: error: invalid partition"),
        ("executor.time=00:01:00", "a job takes 50 s, but .* only 45 s"),
    ],
)
def test_what_cannot_run_is_said_at_once(slurm, override, message):
    with slurm(override) as executor, pytest.raises(InputError, match=message):
        list(executor.run(jobs_for("instances=demo1", "budget.seconds=50")))


def test_workers_that_never_finish_a_job_are_not_replaced_for_ever(slurm, monkeypatch):
    monkeypatch.setattr("ctt.experiments.execution.cluster._LOOK_SECONDS", 0.05)
    monkeypatch.setattr(sys, "executable", "false")
    with slurm() as executor, pytest.raises(InputError, match="3 Slurm workers in a row"):
        list(executor.run(jobs_for("instances=demo1")))
    assert len(Path("jobs.txt").read_text().split()) == 3


@pytest.mark.parametrize(
    ("time", "seconds"),
    [("30", 1800), ("30:15", 1815), ("2:00:01", 7201), ("1-2", 93600), ("1-0:30", 88200)],
)
def test_times_are_read_as_sbatch_reads_them(time, seconds):
    (config,) = load_configs([*SLURM, f"executor.time={time}"], multirun=False)
    assert config.executor.wall_seconds == seconds


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["executor.workers=2"], "is for executor=slurm"),
        ([*SLURM, "executor.time=soon"], "like 04:00:00"),
        ([*SLURM, "executor.partition=a b"], "cannot be 'a b'"),
        ([*SLURM, "executor.options=[--qos=a\nb]"], "takes options of sbatch"),
        ([*SLURM, "executor.workers=0"], "from 1 to"),
    ],
)
def test_bad_settings_are_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        load_configs(overrides, multirun=False)
