import numpy as np

from ctt.catalog.generator import generate
from ctt.search.assignment import assignment_of, timetable_of
from ctt.search.problem import build_problem
from ctt.search.staged import matching
from ctt_validator import validate
from ctt_validator.schedule import Schedule
from tests.support import task_of


def test_matching_by_size_is_as_cheap_as_the_flow(monkeypatch):
    instance, planted = generate(400, 95, seed=1)
    problem = build_problem(task_of(instance))
    periods = assignment_of(instance, Schedule(instance, planted).lectures).period
    costs = []
    for large in (0, np.inf):
        monkeypatch.setattr(matching, "_LARGE", large)
        report = validate(instance, timetable_of(instance, matching.match_rooms(problem, periods)))
        assert report.feasible
        costs.append(report.components["RoomCapacity"])
    assert costs[0] == costs[1] > 0
