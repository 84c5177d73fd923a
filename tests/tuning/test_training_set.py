from dataclasses import replace

import pytest

import ctt
from ctt.experiments.config.compose import load_configs
from ctt.experiments.execution.rows import Row
from ctt.experiments.trials.plan import space_of, tuning_config
from ctt.experiments.trials.screening import verdict
from ctt.tuning.training_set import INFEASIBLE, TOO_EASY, TOO_HARD, UNREALISTIC, Cell, draw, flaw
from tests.support import ODD


def test_the_papers_scale_is_a_preset():
    config = tuning_config(*load_configs(["solver=paper", "training=paper", "space=paper"], False))
    cells = [cell for cell in config.training.cells() if cell.shape == "comp"]
    assert len(cells) == 480
    assert {cell.lectures for cell in cells} == set(range(50, 1201, 50))
    assert (config.training.repeats, config.settings().budget.iterations) == (10, 3e8)
    candidates = space_of(config).first(config.training.configurations)
    assert (len(candidates), config.training.learner) == (20, "paper")
    assert config.settings().with_parameters(candidates["11"]) == config.settings()


@pytest.mark.parametrize("shape", ["comp", "erlangen"])
@pytest.mark.parametrize("number", [0, 1, 3, 8])
def test_a_varied_instance_is_repeatable_and_has_a_timetable(shape, number):
    cell = Cell(number, shape, 100, 70)
    assert draw(cell, 0, 0) == draw(cell, 0, 0) != draw(cell, 0, 1)
    assert ctt.solve(draw(cell, 0, 0), solver="staged", iterations=100_000).feasible


def test_screening_without_a_search(campus):
    roomy = replace(campus, rooms=tuple(replace(room, seats=999) for room in campus.rooms))
    cramped = replace(campus, rooms=tuple(replace(room, seats=1) for room in campus.rooms))
    assert (flaw(roomy, "UD2"), flaw(cramped, "UD2")) == (None, UNREALISTIC)
    assert flaw(ctt.read_instance(ODD / "overfull-curriculum.ectt"), "UD2") == INFEASIBLE


def test_screening_by_trials():
    stuck = Row("", "", "", 0, "")
    feasible = replace(stuck, feasible=True)
    optimal = replace(feasible, optimal=True)
    assert verdict(stuck, has_timetable=False) == TOO_HARD
    assert verdict(optimal, True) == verdict(replace(feasible, cost=0), True) == TOO_EASY
    assert verdict(stuck, True) is verdict(feasible, True) is None
