"""Interrupts, crashes, damaged caches and infeasible results cost the user nothing."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from ctt.core.clock import Clock
from tests.support import CAMPUS, DATA, FAULTS

SEARCH = "demo3", "--formulation", "UD5"
# A solve that makes a file when its search has begun.
ANNOUNCING = (
    "import sys, ctt.cli, ctt.search.staged.annealer as a; pilot = a.StagedSearch.pilot;"
    "ctt.solve(ctt.read_instance('demo1'), iterations=1);"  # which loads the kernels
    "a.StagedSearch.pilot = lambda *all, **k: open('begun', 'w').close() or pilot(*all, **k);"
    "sys.exit(ctt.cli.main())"
)
SOLVE = [sys.executable, "-c", ANNOUNCING, "solve", *SEARCH, "--seconds=300", "-o=t.sol"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def wait_for_the_search(process):
    while not Path("begun").exists():
        assert process.poll() is None
        time.sleep(0.05)


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_an_interrupt_saves_the_best_so_far_even_if_it_comes_twice(name, ctt_command):
    with subprocess.Popen(SOLVE, stdout=subprocess.PIPE, text=True) as process:
        wait_for_the_search(process)
        for _ in range(2):  # as `timeout` does
            process.send_signal(getattr(signal, name))
            time.sleep(0.001)
        assert "interrupted" in process.stdout.read()
        assert process.wait() == 130
    assert ctt_command("validate", *SEARCH, "t.sol").status == 0


@posix
def test_closing_the_terminal_saves_the_best_so_far(ctt_command):
    ours, theirs = os.openpty()
    with subprocess.Popen(SOLVE, preexec_fn=lambda: os.login_tty(theirs)) as process:
        os.close(theirs)
        wait_for_the_search(process)
        os.close(ours)
        assert process.wait(60) == 130
    assert ctt_command("validate", *SEARCH, "t.sol").status == 0


def test_an_infeasible_result_goes_beside_an_existing_file(ctt_command):
    Path("good.sol").write_text("precious")
    for beside in ("good-infeasible.sol", "good-infeasible-2.sol"):
        status, out, err = ctt_command(
            "solve", FAULTS / "odd-cycle.ectt", "-o", "good.sol", "--json"
        )
        assert (status, json.loads(out)["output"]) == (1, beside)
        assert beside in err
        assert len(Path(beside).read_text().splitlines()) == 4
    assert Path("good.sol").read_text() == "precious"


@pytest.mark.parametrize("error", [ZeroDivisionError(), SystemExit(1), SystemExit("why")], ids=repr)
def test_a_crash_does_not_pass_for_no_timetable(error, ctt_command, monkeypatch):
    def crash(*_):
        raise error

    monkeypatch.setattr("ctt.cli.validate.validate", crash)
    status, _, err = ctt_command("validate", CAMPUS, DATA / "campus-solved.sol")
    assert status == 70
    assert "internal error" in err


def test_a_damaged_kernel_is_compiled_again(tmp_path):
    def run():
        script = "from ctt.search.weights import *; print(tabulate_day_costs(Weights(*[1] * 9), 2))"
        environment = {**os.environ, "CTT_CACHE": str(tmp_path)}
        done = subprocess.run(
            [sys.executable, "-c", script], env=environment, capture_output=True, text=True
        )
        assert done.stdout == "[0 1 1 1]\n"
        return done.stderr

    run()
    (path,) = (path for path in tmp_path.rglob("*") if path.is_file())
    whole = path.read_bytes()
    path.write_bytes(whole[:2000] + bytes(500) + whole[2500:])
    assert "is damaged" in run()
    assert run() == ""


def test_reserved_time_ends_a_timed_budget_sooner_and_no_other():
    timed, counted = Clock(None, 100), Clock(1000, None)
    assert not timed.is_overdue()
    for clock in (timed, counted):
        clock.reserve(100)
    assert (timed.progress, timed.is_overdue()) == (1, True)
    assert (counted.progress, counted.is_overdue(), counted.timed) == (0, False, False)
