"""The shipped experiments compose, the targets can be missed, and the kept timetables hold."""

import pandas
import pytest

import ctt
from benchmarks import targets
from ctt.catalog.families import family
from ctt.catalog.reference import reference_for, rows
from ctt.experiments.config.compose import load_configs
from ctt.experiments.config.sources import Sources
from tests.support import PUBLIC, needs_public_instances

FOLDER = targets.KEPT.parent


@pytest.mark.parametrize("name", Sources(FOLDER).options("experiment"))
def test_a_shipped_experiment_composes(name, monkeypatch):
    for variable in "CPSOLVER_CLASSPATH", "ITC2007_CCT":
        monkeypatch.setenv(variable, "somewhere")
    configs = load_configs([f"+experiment={name}"], False, FOLDER)
    assert len({str(config.shown()) for config in configs}) == len(configs)
    assert all(config.instances or config.family.name != "demo" for config in configs)


def test_a_missed_target_and_a_false_bound_are_caught():
    job = {"solver": "staged", "budget": "15 s", "formulation": "UD2", "family": "comp"}
    job |= {"batch_id": "b", "feasible": True, "optimal": False, "cost": 69, "lower_bound": 5}
    jobs = pandas.DataFrame(
        {**job, "instance": each.instance, "instance_sha256": each.sha256}
        for each in family("comp")
    )
    verdicts = [
        [line[-1] for line in targets.judged(each)]
        for each in (jobs, jobs.assign(cost=70), jobs.assign(feasible=False), jobs[1:])
    ]
    assert verdicts == [["met"], ["MISSED"], ["MISSED"], []]
    at_the_limit = jobs.assign(solver="hybrid", budget="120 s")
    assert [line[-1] for line in targets.judged(at_the_limit)] == ["MISSED"]
    assert [fault[:6] for fault in targets.false_bounds(jobs)] == ["comp10", "comp11", "comp20"]


def test_the_best_known_mean():
    lowest = [reference_for(entry.sha256, "UD2").lowest for entry in family("comp")]
    assert (lowest[2], lowest[14], round(sum(lowest) / 21, 1)) == (62, 62, 62.4)


@needs_public_instances
@pytest.mark.parametrize(
    ("formulation", "count"), [("UD2", 55), ("UD3", 21), ("UD4", 21), ("UD5", 21)]
)
def test_each_kept_timetable_is_feasible_and_respects_the_published_bounds(formulation, count):
    paths = sorted(targets.KEPT.glob(f"{formulation}/*.sol"))
    assert len(paths) == count
    for path in paths:
        instance = ctt.read_instance(next(PUBLIC.glob(f"*/{path.stem}.ectt")))
        report = ctt.validate(instance, ctt.read_timetable(path, instance), formulation)
        assert (report.feasible, report.warnings) == (True, ()), path
        for known in rows("best_known").get((path.stem, formulation), []):
            assert report.cost >= int(known["lower_bound"])
