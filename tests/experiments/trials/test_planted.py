"""Tuning on a stand-in solver whose best parameters are known."""

import math
import random
from dataclasses import replace
from statistics import fmean

import pytest

from ctt.catalog.generator import generate
from ctt.core.budget import Budget
from ctt.experiments.config.compose import load_configs
from ctt.experiments.execution.jobs import JobResult
from ctt.experiments.execution.rows import Row
from ctt.experiments.trials.plan import tuning_config
from ctt.experiments.trials.trials import Trials
from ctt.experiments.trials.tuner import Tuner
from ctt.tuning.words import describe

SOLVER = """
name: standin
function: math:sin
parameters: {heat: 3.0, depth: 2, move: swap}
ranges: {heat: [0.5, 50], depth: [1, 9], move: [swap, chain, kick]}
"""
GRID = (
    *("training.lectures=[20,25,30,35,70,80,90,100]", "training.occupations=[50,60,70]"),
    *("training.erlangen_lectures=[]", "training.held_out=16", "training.lengths=[1]"),
)


class StandIn(dict):
    """An executor and its journal. `loss` is a share of the cost, or None if infeasible."""

    workers = 1

    def __init__(self, loss):
        self.loss, self.jobs = loss, []

    def put(self, key, result):
        pass

    def run(self, jobs):
        for job in jobs:
            self.jobs.append(job)
            settings, noise = job.settings, random.Random(job.key).gauss(1, 0.05)
            loss = self.loss(job.file.instance, settings) if settings.program else 0
            cost = round(1000 * (1 + (loss or 0)) * noise)
            outcome = {"feasible": loss is not None, "cost": cost, "violations": int(loss is None)}
            yield job, JobResult(Row(job.file.name, "UD2", "", settings.seed, "", **outcome))


@pytest.fixture
def tune(tmp_path):
    (tmp_path / "solver").mkdir()
    (tmp_path / "solver" / "standin.yaml").write_text(SOLVER)

    def run(loss, *overrides):
        (config,) = load_configs(["solver=standin", *GRID, *overrides], False, tmp_path)
        config, stand_in = tuning_config(config), StandIn(loss)
        tuning = Tuner(config, [], Trials(stand_in, stand_in)).tune()
        return tuning, config.settings(), stand_in.jobs

    return run


def off(value, best):
    return 0.15 * math.log(value / best) ** 2


def by_size(instance, settings):
    """No one heat loses less than 15% on average."""
    return off(settings.parameters["heat"], 1.5 if instance.lectures < 50 else 1.5 * math.e**2)


def true_loss(loss, tuning, settings):
    unseen = [generate(lectures, 60, 1)[0] for lectures in (22, 33, 75, 95)]
    return fmean(loss(instance, tuning.apply(settings, instance)) for instance in unseen)


@pytest.mark.parametrize("learner", ["regret", "paper"])
def test_most_of_a_planted_gain_is_found_and_reported(tune, learner):
    tuning, settings, _ = tune(by_size, f"training.learner={learner}", "training.trees=10")
    assert true_loss(by_size, tuning, settings) < 0.15 / 4
    assert (bool(tuning.rules), bool(tuning.forests)) == (learner == "regret", learner == "paper")
    figures = tuning.report["assessment"]
    assert figures["choice"]["cost"] == pytest.approx(1000, abs=60)
    assert figures["single_best"]["cost"] > 1120
    assert "The choice is kept" in describe(tuning)


@pytest.mark.parametrize("seed", range(3))
def test_no_gain_is_claimed_where_one_configuration_suits_all(tune, seed):
    def same_for_all(_, settings):
        return off(settings.parameters["heat"], 15)

    tuning, settings, _ = tune(same_for_all, f"seed={seed}")
    assert (tuning.rules, tuning.winner) == (None, tuning.report["survivors"][0])
    assert true_loss(same_for_all, tuning, settings) < 0.02
    assert "so the race's winner stands for all" in describe(tuning)


def test_a_rule_keeps_the_defaults_where_nothing_in_the_ranges_beats_them(tune):
    def loss(instance, settings):
        return off(settings.parameters["heat"], 3 if instance.lectures < 50 else 30)

    tuning, settings, _ = tune(loss, "solver.ranges.heat=[8,50]")
    small, large = (tuning.apply(settings, generate(n, 60, 1)[0]) for n in (25, 90))
    assert small.configuration == "0"
    assert large.parameters["heat"] > 20


def test_noise_alone_leaves_the_defaults_and_hindsight_gains_nothing(tune):
    tuning, _, jobs = tune(lambda *_: 0, "training.learner=paper", "training.trees=5")
    assert (tuning.winner, tuning.forests) == ("0", {})
    # On the seed that picked it, the best of 12 would cost about 920.
    assert tuning.report["assessment"]["best_for_each"]["cost"] > 965
    trained = {job.file.sha256 for job in jobs if 0 < job.settings.seed - tuning.first_seed < 9}
    assessed = {job.file.sha256 for job in jobs if job.settings.seed - tuning.first_seed > 9}
    assert (len(trained), len(assessed), trained & assessed) == (24, 16, set())


def test_a_risk_of_no_timetable_outweighs_a_lower_cost(tune):
    def cliff(instance, settings):
        heat = settings.parameters["heat"]
        luck = random.Random(f"{instance.name} {settings.seed} {heat}").random()
        return None if heat > 10 and instance.lectures > 50 and luck < 0.4 else -math.log(heat) / 15

    tuning, settings, _ = tune(cliff, "training.significance=1")
    small, large = (tuning.apply(settings, generate(n, 60, 1)[0]) for n in (25, 90))
    assert large.parameters["heat"] <= 10 < small.parameters["heat"]


def test_the_budget_is_an_input(tune):
    def by_budget(instance, settings):
        return off(settings.parameters["heat"], 1.5 if settings.budget.seconds < 5 else 15)

    tuning, settings, _ = tune(by_budget, "training.lengths=[1,30]")
    for seconds in 1, 30:
        timed = replace(settings, budget=Budget(seconds=seconds))
        assert true_loss(by_budget, tuning, timed) < 0.05


def test_iterated_racing_beats_one_race_on_mixed_parameters(tune):
    def bowl(_, settings):
        heat, depth, move = settings.parameters.values()
        return 3 * off(heat, 20) + 3 * off(depth, 7) + 0.2 * (move != "kick")

    def found(rounds, seed):
        overrides = "tuning=frace", "training.repeats=1", "training.lectures=[20,25,30,35]"
        tuning, settings, jobs = tune(bowl, *overrides, f"training.rounds={rounds}", f"seed={seed}")
        assert {type(job.settings.parameters["depth"]) for job in jobs} == {int}
        return true_loss(bowl, tuning, settings)

    assert max(found(5, seed) for seed in range(3)) < 0.05 < 0.2 < found(1, 0)
