"""MLflow's interface, as `ctt ui` serves it."""

import html
import json
import re
import socket
import urllib.parse
import urllib.request
from pathlib import Path
from unittest.mock import Mock

import pytest

import ctt
from ctt.experiments.tracking.store import Store
from tests.browser import needs_browser, rendered
from tests.experiments.support import tracking_server


def text_of(address):
    """The window is wide, as MLflow draws only the columns that are in sight."""
    dom = rendered(address, "--window-size=2800,1100", "--virtual-time-budget=60000")
    return " ".join(html.unescape(re.sub(r"(?s)<(script|style).*?</\1>|<[^>]*>", " ", dom)).split())


@needs_browser
def test_the_landing_page_and_a_comparison_of_three_tuning_modes(ctt_command):
    small = {"solver": "paper", "iterations": 300_000, "training": {"configurations": 2}}
    jobs = ctt.run(instances="demo1", tuning=["fbt", "frace", "adhoc"], jobs=1, **small)
    opened = Store(Path("mlruns"))
    for _ in range(110):  # more jobs than the table's first page holds
        opened.start_run(opened.experiment_id("ctt"), "a later job", {"ctt.kind": "job"})
    with tracking_server("mlruns") as address:
        landing = text_of(address)
        runs = urllib.parse.quote(json.dumps(list(jobs.batch_id)))
        side_by_side = text_of(
            f'{address.split("#")[0]}#/compare-runs?runs={runs}&experiments=["1"]'
        )
    assert "a later job" not in landing
    for word in "feasibility_rate", "mean_cost", "solver", "tuning", "budget", *jobs.batch:
        assert word in landing
    assert "3e5 iterations" in landing
    assert "Sort: mean_rank" in landing
    assert "tuning fbt frace adhoc" in side_by_side
    assert "mean_cost.demo1" in side_by_side
    assert " ".join(map(str, jobs.cost)) in side_by_side


@pytest.mark.parametrize("host", ["127.0.0.2", "::1"])
def test_the_printed_address_answers(host, ctt_command, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    try:
        socket.create_server(
            (host, 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ).close()
    except OSError:
        pytest.skip(f"this machine lacks {host}")
    Store(Path("mlruns"))
    with tracking_server("mlruns", "--host", host) as address:
        site = address.rstrip("/")
        headers = {"Origin": site, "Content-Type": "application/json"}
        search = f"{site}/ajax-api/2.0/mlflow/experiments/search"
        request = urllib.request.Request(search, b'{"max_results": 1}', headers)
        with urllib.request.urlopen(request) as answer:
            assert (host in site, "experiments" in json.load(answer)) == (True, True)


def test_an_address_beyond_loopback_gets_a_warning(ctt_command, monkeypatch):
    Store(Path("mlruns"))
    monkeypatch.setattr("os.execve", Mock(side_effect=KeyboardInterrupt))
    assert "no login" not in ctt_command("ui", "--port", 0).err
    assert "no login" in ctt_command("ui", "--port", 0, "--host", "0.0.0.0").err
