import shlex
import sys

import pytest

import ctt
from benchmarks.compare import main
from benchmarks.runs import Ledger, Run, Spec
from benchmarks.targets import bounds_above_a_published_cost
from tests.support import CAMPUS, DATA, PUBLIC, needs_public_instances


def test_another_solver_is_scored_by_our_validator_and_runs_resume(tmp_path, capsys):
    copy = [sys.executable, "-c", "import shutil, sys; shutil.copy(*sys.argv[1:])"]
    template = shlex.join([*copy, str(DATA / "campus-ragged.sol"), "{output}"])
    arguments = [str(CAMPUS), "--seconds", "0.1", "--solver", "staged", "--jobs", "1"]
    arguments += ["--command", f"other={template}", "--ledger", str(tmp_path / "runs.csv")]
    assert main(arguments) == 0
    runs = {spec.solver: run for spec, run in Ledger(tmp_path / "runs.csv").runs.items()}
    assert (runs["other"].feasible, runs["other"].cost, runs["staged"].feasible) == (
        False,
        293,
        True,
    )
    first = capsys.readouterr().out
    main(arguments)
    again = capsys.readouterr().out
    assert "seed 0" in first
    assert "seed 0" not in again
    assert first.endswith(again)


def test_a_bound_above_a_published_cost_is_caught():
    spec = Spec("hybrid", "fbt", "UD2", 60, 0, "comp05", 0)
    counts = [
        bounds_above_a_published_cost({spec: Run(True, 300, bound, 1, 1)}) for bound in (283, 284)
    ]
    assert counts == [0, 1]


@needs_public_instances
@pytest.mark.parametrize(("name", "cost"), [("comp12", 279), ("erlangen2011_2", 4392)])
def test_the_timetables_that_the_docs_cite(name, cost):
    instance = ctt.read_instance(next(PUBLIC.glob(f"*/{name}.ectt")))
    path = DATA.parents[1] / "benchmarks" / "timetables" / "UD2" / f"{name}.sol"
    report = ctt.validate(instance, ctt.read_timetable(path, instance))
    assert (report.feasible, report.cost) == (True, cost)
