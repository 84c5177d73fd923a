"""Ways to look into a tracking folder, and to wait for a running batch."""

import os
import signal
import socket
import threading
import time
import urllib.request
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from ctt.experiments.batch.plan import load_instances, plan_jobs
from ctt.experiments.config.compose import load_configs
from ctt.experiments.tracking.store import Store
from ctt.experiments.trials.plan import stored_tuning
from tests.support import CAMPUS, start_ctt

TINY = ("solver=paper", "budget.iterations=100000")


def logged(folder, uri=None):
    """The parent runs and the child runs."""
    client = Store(Path(folder), uri).client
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


def wait_for_job(process, number):
    assert any(line.startswith(f"[{number}/") for line in process.stdout), process.stderr.read()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def jobs_for(*overrides, config_dir=None):
    (config,) = load_configs(list(overrides), False, config_dir)
    files = load_instances(config)
    return plan_jobs(config, files, stored_tuning(config, files))


class Faulty:
    """An instance that calls `fault` when another process looks at it."""

    def __init__(self, instance, fault):
        self._instance, self._fault, self._home = instance, fault, os.getpid()

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._instance, name) if os.getpid() == self._home else self._fault()


def jobs_that_die_raise_and_succeed():
    jobs = jobs_for(f"instances={CAMPUS}", *TINY, "repeats=4")
    file = jobs[0].file
    for number, fault in enumerate([partial(os._exit, 9), partial(int, "x")]):
        faulty = replace(file, instance=Faulty(file.instance, fault))
        jobs[number] = replace(jobs[number], file=faulty)
    return jobs


@contextmanager
def tracking_server(folder, *options):
    """Yields the address that `ctt ui` prints, once it answers."""
    with start_ctt("ui", "--dir", folder, "--port", 0, *options) as server:
        try:
            address = server.stdout.readline().split()[-1]
            threading.Thread(target=server.stderr.read, daemon=True).start()
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            while server.poll() is None:
                with suppress(OSError), direct.open(f"{address.split('#')[0]}health"):
                    break
                time.sleep(0.2)
            yield address
        finally:
            os.killpg(server.pid, signal.SIGKILL)
