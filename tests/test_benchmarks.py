import shlex
import sys

import pytest

import ctt
from benchmarks import tables
from benchmarks.compare import main
from benchmarks.ledger import RUNS, Ledger, Run, Spec
from benchmarks.targets import bounds_above_a_published_cost
from ctt.catalog.families import family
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


def test_the_tables_in_the_manual_are_those_of_the_recorded_runs():
    page = tables.PAGE.read_text(encoding="utf-8")
    assert all(f"<!-- table: {name} -->" in page for name in tables.TABLES)
    assert tables.with_tables(page, Ledger(RUNS)) == page


def test_a_mean_is_withheld_if_a_run_is_infeasible(tmp_path):
    ledger, comp = Ledger(tmp_path / "runs.csv"), family("comp")
    for seed, cost in enumerate((5, 8)):
        ledger.add(Spec(*tables.FULL, "comp01", seed), Run(True, cost, 0, 1, 1))
    assert tables.FULL.cost(ledger, comp) == 6.5
    ledger.add(Spec(*tables.FULL, "comp02", 0), Run(False, 1, 0, 1, 1))
    assert tables.FULL.cost(ledger, comp) is None


def test_a_timetable_is_kept_for_each_instance_that_was_run():
    ledger = Ledger(RUNS)
    wanted = {ledger.timetable_path(*problem) for problem in ledger.lowest_costs()}
    assert wanted == set(RUNS.parent.glob("timetables/*/*"))
    assert len(wanted) == 55 + 3 * 21


@needs_public_instances
@pytest.mark.parametrize("name", tables.FAMILIES)
def test_each_kept_timetable_is_feasible_and_costs_what_its_best_run_reported(name):
    ledger = Ledger(RUNS)
    instances = {e.instance: ctt.read_instance(PUBLIC / e.relative_path) for e in family(name)}
    reported = {key: cost for key, cost in ledger.lowest_costs().items() if key[1] in instances}
    rescored = {}
    for formulation, instance in reported:
        path = ledger.timetable_path(formulation, instance)
        timetable = ctt.read_timetable(path, instances[instance])
        report = ctt.validate(instances[instance], timetable, formulation)
        assert (report.feasible, report.warnings) == (True, ()), path
        rescored[formulation, instance] = report.cost
    assert rescored == reported
    assert len(rescored) >= len(instances)
