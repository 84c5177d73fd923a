"""Tuning on a stand-in solver whose best parameters are known."""

import math
import random
from dataclasses import replace
from statistics import fmean
from types import SimpleNamespace

import pytest

from ctt.catalog.generator import generate
from ctt.core.budget import Budget
from ctt.experiments.batch.plan import load_instances
from ctt.experiments.config.compose import load_configs
from ctt.experiments.execution.jobs import JobResult
from ctt.experiments.execution.rows import Row
from ctt.experiments.trials.plan import generates_instances, tuning_config
from ctt.experiments.trials.trials import Trials
from ctt.experiments.trials.tuner import Tuner
from ctt.tuning.words import describe
from ctt_validator import InputError
from ctt_validator.files import write_atomically
from ctt_validator.formats.ectt_writer import format_ectt
from tests.support import CAMPUS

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
        files = [] if generates_instances(config) else load_instances(config)
        tuning = Tuner(config, files, Trials(stand_in, stand_in)).tune()
        return tuning, config.settings(), stand_in.jobs

    return run


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr("ctt.experiments.trials.trials.time", clock)
    return clock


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
    if learner == "paper":  # no constant predictor could be right on both sizes
        assert tuning.report["accuracy"] > 0.85 > 0.65 > tuning.report["majority_accuracy"]
        assert f"accuracy: forests {tuning.report['accuracy']:.1%}, majority" in describe(tuning)


@pytest.mark.parametrize("budget", [(), ("training.trials=700",), ("training.hours=1",)])
def test_rules_are_learned_on_given_files_and_assessed_on_others(tune, budget, tmp_path, clock):
    def timed(instance, settings):
        clock.now += 5
        return by_size(instance, settings)

    for lectures in *range(20, 36), *range(70, 102, 2):
        text = format_ectt(generate(lectures, 60, 1)[0])
        write_atomically(tmp_path / "mine" / f"{lectures}.ectt", text)
    tuning, settings, jobs = tune(timed, f"instances={tmp_path / 'mine'}", *budget)
    assessing = tuning.first_seed + 200_000
    assessed = {job.file.sha256 for job in jobs if job.settings.seed >= assessing}
    trained = {job.file.sha256 for job in jobs if job.settings.seed < assessing}
    assert (len(assessed), len(trained), trained & assessed) == (8, 24, set())
    assert set(tuning.instances) == trained
    assert true_loss(by_size, tuning, settings) < 0.15 / 3
    assert not budget or len(jobs) <= 720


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


RACE = "tuning=adhoc", f"instances={CAMPUS}"
SPACE = (
    "solver.conditions={depth:{move:[chain,kick]}}",
    "solver.forbidden=[{move:kick,heat:{above:5}}]",
    "solver.starts=[{heat:4.5,move:kick,depth:8}]",
)


def at_seven(_, settings):
    values = settings.parameters
    return 3 * off(values["heat"], 7) + (off(values["depth"], 6) if "depth" in values else 0.3)


@pytest.mark.parametrize("more", [RACE, (*RACE, "training.trials=150"), ("training.trials=250",)])
def test_trials_keep_to_conditions_and_begin_with_the_starts(tune, more):
    _, _, jobs = tune(at_seven, *SPACE, *more)
    tried = [job.settings.parameters for job in jobs if job.settings.program]
    assert {(each["move"], "depth" in each) for each in tried} == {
        ("swap", False),
        ("chain", True),
        ("kick", True),
    }
    assert max(each["heat"] for each in tried if each["move"] == "kick") <= 5
    assert {"heat": 4.5, "depth": 8, "move": "kick"} in tried


@pytest.mark.parametrize(
    ("trials", "more"),
    [
        (20, RACE),
        (333, RACE),
        (60, (*RACE, "space.points=[{heat:1},{heat:1.5},{heat:1.51}]")),
        (90, ("tuning=frace",)),
        (200, ()),
        (300, ("training.learner=paper", "training.trees=2")),
    ],
)
def test_a_budget_in_trials_is_used_and_never_exceeded(tune, trials, more):
    tuning, _, jobs = tune(by_size, f"training.trials={trials}", *more)
    assert 0.45 * trials <= len(jobs) == tuning.report["trials"] <= trials


def test_a_budget_in_hours_goes_by_the_clock(tune, clock):
    def slow(_, settings):
        clock.now += 12  # twice its limit, as with a long start
        return 0

    tune(slow, *RACE, "budget.seconds=6", "training.hours=1")
    assert 0.8 * 3600 < clock.now <= 3600


def test_a_larger_budget_finds_the_planted_value_and_a_small_one_admits_doubt(tune):
    only_heat = *RACE, "solver.ranges.depth=null", "solver.ranges.move=null"
    quick, _, _ = tune(at_seven, *only_heat, "training=quick", "training.rounds=1")
    assert "to trust" in describe(quick)
    long, _, _ = tune(at_seven, *only_heat, "training.trials=500")
    assert long.configurations[long.winner]["heat"] == pytest.approx(7, rel=0.15)
    assert "to trust" not in describe(long)
    flat, _, _ = tune(lambda *_: 0, *RACE, "training.rounds=1")
    assert "too far apart to trust the winner: among them, heat goes from" in describe(flat)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("solver.conditions.depth='move == 1'", "must map parameters to values"),
        ("solver.conditions={dept:{move:kick}}", "did you mean 'depth'"),
        ("solver.conditions={depth:{heat:{over:2}}}", "choose from above, below"),
        ("solver.conditions={depth:{heat:1},heat:{depth:2}}", "form a circle"),
        ("solver.forbidden=[{move:swap}]", "forbids move=swap"),
        ("space.forbidden=[{move:swap}]", "move=swap is forbidden, but is a default"),
        ("solver.starts=[{heat:99}]", "outside its range"),
        ("solver.starts=[{hate:1}]", "unknown parameter 'hate'"),
        ("training.trials=19", "needs at least 20 trials"),
        ("training.hours=0.001", "allows about 3"),
    ],
)
def test_a_bad_space_or_budget_is_explained(tune, override, message):
    with pytest.raises(InputError, match=message):
        tune(by_size, *RACE, override)
