"""As the engine walks, its counts must stay those of the validator, for every rule that it has."""

import random
from dataclasses import replace

import numpy as np
import pytest

from ctt import diff, validate
from ctt.core.clock import Clock
from ctt.core.parameters import StagedParameters
from ctt.core.task import Moves, make_task, timetable_from
from ctt.search.meetings import strategies
from ctt.search.meetings.building import build
from ctt.search.meetings.engine import Engine
from ctt.search.meetings.parallel import Factors
from ctt.search.meetings.problem import HARD, MISSING, MOVED, NOTHING, SOFT
from ctt.search.meetings.rules import ENTRIES
from ctt.search.meetings.walk import UNLIMITED, Objective
from ctt_validator.formulations import own_rules
from ctt_validator.rules import STATED_RULES
from tests.support import (
    every_formulation,
    lacks_only_meetings,
    random_constraint,
    random_department,
    random_instance,
    with_structure,
)

ENDLESS = Objective(UNLIMITED, 1, 0, -1, -1)
HOT, COLD = Factors(0.3, 0.05, 0.1, 1.0), Factors(30, 0.1, 0.1, 40)
SHAPES = {
    "plain": {},
    "tight": {"courses": 12, "rooms": 2, "most_meetings": 3},
    "long days": {"days": 2, "timeslots": 60, "most_meetings": 6},
    "many days": {"days": 40, "timeslots": 2},
}


def walk(task, seed, stops=8):
    """Walk through clashes and missing meetings. Yields the engine, its state and the report."""
    clock = Clock(UNLIMITED, None)
    engine = Engine(task, build(task), StagedParameters(), clock, np.random.default_rng(seed))
    walks = engine.walks(engine.places_of(task.start_meetings), ENDLESS)
    strategy = strategies.improving(engine.parameters, is_lax=True)._replace(
        moved_rate=0.2, soft_rise=5.0 * (seed % 2)
    )
    for _ in range(stops):
        walks.run(HOT, strategy._replace(evicting_rate=0.1), clock.after(60))
        walks.run(COLD, strategy, clock.after(400))
        placed = [each for each in engine.meetings_of(walks.leader.places) if each.period >= 0]
        timetable = timetable_from(task.instance, placed)
        yield (
            engine,
            walks.leader,
            timetable,
            validate(task.instance, timetable, task.formulation.name),
        )


def compare(task, seed):
    """Returns the reports on the timetables without a clash, where costs must agree."""
    reports = []
    for engine, state, _, report in walk(task, seed):
        is_sound = lacks_only_meetings(report) and not report.warnings
        assert (state.sizes[HARD] == 0) == is_sound, str(report)
        fresh = engine.walks(state.places, ENDLESS).leader
        assert state.totals.tolist() == fresh.totals.tolist()
        excused = state.scores[(state.scores["count"] > 0) & (state.scores["position"] < 0)]
        assert set(excused["tier"]) <= {SOFT, NOTHING}
        unlisted = [0, sum(excused["tier"] == SOFT), 0, 0]
        assert (state.sizes + unlisted).tolist() == fresh.sizes.tolist()
        has_clash = any(
            report.hard.get(rule) for rule in ("Conflicts", "RoomOccupation", "Meetings")
        )
        is_basket_apart = report.hard.get("Same time") and any(
            c.basket for c in task.instance.courses
        )
        if not (has_clash or is_basket_apart or state.sizes[MISSING] or report.warnings):
            assert state.totals[SOFT] + engine.built.floor == report.cost, str(report)
            reports.append(report)
    return reports


def test_each_rule_has_its_function():
    assert STATED_RULES.keys() <= ENTRIES.keys()


@pytest.mark.parametrize("name", STATED_RULES)
def test_a_rule_counts_what_the_validator_does(name):
    """With a weight the count must be the same; a hard rule must hold just when it does there."""
    costs = set()
    for seed in range(40):
        if seed >= 12 and len(costs) > 1:
            break
        rng, weight = random.Random(seed), None if seed % 3 == 2 else 7
        plain = random_department(seed, courses=6, rooms=4, timeslots=6, most_meetings=3)
        base = with_structure(replace(plain, rules=own_rules({})), seed, constraints=0)
        stated = tuple(random_constraint(base, name, rng, weight) for _ in range(3))
        reports = compare(make_task(replace(base, constraints=stated), None), seed)
        costs |= {report.cost for report in reports}
    assert len(costs) > 1


@pytest.mark.parametrize("shape", SHAPES)
def test_all_rules_together(shape):
    compared = 0
    for seed in range(12):
        instance = with_structure(random_department(seed, **SHAPES[shape]), seed, constraints=6)
        compared += len(compare(make_task(instance, None), seed))
    assert compared > 0 or shape == "tight"


@every_formulation
@pytest.mark.parametrize("make", [random_instance, random_department])
def test_formulations_and_moves(formulation, make):
    moves = set()
    for seed in range(4):
        instance = make(seed, rooms=4)
        *_, (_, _, start, _) = walk(make_task(instance, formulation), seed, stops=2)
        task = make_task(instance, formulation, start, moves=Moves())
        compare(task, seed)
        for engine, state, timetable, report in walk(task, seed, stops=4):
            assert state.totals[MOVED] == engine.has_moved(state.places).sum()
            if report.feasible and not instance.is_department:
                changes = diff(instance, start, timetable)
                assert state.totals[MOVED] == sum(each.new is not None for each in changes)
            moves.add(state.totals[MOVED])
    assert len(moves) > 1
