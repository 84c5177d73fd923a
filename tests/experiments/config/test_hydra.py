"""Hydra's flags, and a user's own folder of YAML."""

from pathlib import Path

import pytest
import yaml

from ctt.core.budget import Budget
from ctt.experiments.batch.naming import batch_names
from ctt.experiments.batch.plan import load_instances
from ctt.experiments.config.compose import load_configs

FILES = {
    "family/pair": "instances: [demo1, 'demo[45]']",
    "budget/long": "name: long\nseconds: 600",
    "solver/warm": "name: paper\nparameters: {start_temperature: 99}",
    "experiment/study": """# @package _global_
defaults:
  - override /solver: warm
  - override /family: pair
repeats: 3
seed: ${repeats}
budget: {seconds: 4}
""",
    "experiment/sweep": """# @package _global_
hydra: {mode: MULTIRUN, sweeper: {params: {tuning: "fbt,frace", seed: "range(2)"}}}
""",
    "whole": "defaults: [config, {override budget: long}, _self_]\nformulation: UD3",
    "bare": "repeats: 7",
}


@pytest.fixture(autouse=True)
def folder(ctt_command):
    for name, text in FILES.items():
        write(name, text)


def write(name, text):
    (path := Path("own", f"{name}.yaml")).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def configs(*overrides, multirun=False, name=None):
    return load_configs(list(overrides), multirun, Path("own"), name)


def test_an_experiment_chooses_groups_and_values_and_the_command_line_wins():
    (config,) = configs("+experiment=study")
    assert (config.solver.name, config.fixed_parameters) == ("paper", {"start_temperature": 99})
    assert (config.seed, config.settings().budget) == (3, Budget(seconds=4))
    assert [file.name for file in load_instances(config)] == ["demo1", "demo4", "demo5"]
    (config,) = configs("experiment=study", "solver=staged", "budget.iterations=9")
    assert (config.solver.name, config.settings().budget) == ("staged", Budget(9))


def test_a_primary_file_of_ones_own():
    (config,) = configs("solver=paper", name="whole")
    assert (config.formulation, config.budget.seconds, config.solver.name) == ("UD3", 600, "paper")
    (config,) = configs("solver=paper", name="bare.yaml")
    assert (config.repeats, config.family.name, config.solver.name) == (7, "demo", "paper")


def test_globs_and_stored_sweeps():
    swept = configs("budget=glob(*,exclude=itc*)", multirun=True)
    assert [config.budget.name for config in swept] == ["long", "paper", "quick"]
    assert [(c.tuning.name, c.seed) for c in configs("+experiment=sweep", "seed=5")] == [
        ("fbt", 5),
        ("frace", 5),
    ]


@pytest.mark.parametrize("command", ["run", "tune"])
def test_cfg_job_shows_the_configuration_and_runs_nothing(command, ctt_command):
    flags = "--config-dir", "own", "--config-name", "whole", "--cfg", "job"
    status, out, _ = ctt_command(command, *flags, "seed=4", "tracking.uri=http://me:hunter2@host")
    shown = yaml.safe_load(out)
    assert (status, shown["seed"], shown["formulation"]) == (0, 4, "UD3")
    assert (shown["tracking"]["uri"], Path("mlruns").exists()) == ("http://***@host", False)
    write("again", out)
    assert configs(name="again")[0].shown() == shown


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# @package _global_\n\nrepeets: 2", "bad.yaml, line 3: unknown key 'repeets' (did you"),
        ("# @package _global_\nrepeats: many", "bad.yaml, line 2: repeats: "),
        ("a: [1\nb: 2", "bad.yaml, line 2: not valid YAML"),
        ("repeats: 2", "starts with the line # @package _global_"),
        ("# @package _global_\nseed: ${nothing}", "'nothing' not found"),
        ("# @package _global_\ndefaults: [{override /solver: absent}]", "solver/absent"),
    ],
)
def test_a_bad_file_is_explained(text, message, ctt_command):
    write("experiment/bad", text)
    status, _, err = ctt_command("run", "--config-dir", "own", "+experiment=bad")
    assert (status, err.count("\n")) == (2, 1)
    assert message in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-m", "seed=range(3,0)"], "stands for no value"),
        (["-m", "seed=range(0,3,0)"], "cannot read the value"),
        (["-m", "seed=range(0,1,0.0)"], "seed"),
        (["-m", "seed=range(1000000000)"], "over 10,000 batches"),
        (["-m", "solver=glob(z*)"], "stands for no value"),
        (["-m", "seed=interval(0,1)"], "cannot read the value"),
        (["hydra.run.dir=x"], "instead of Hydra's"),
        (["--config-dir", "absent"], "must name a folder"),
        (["--config-dir", "own", "-cn", "hole"], "did you mean 'whole'"),
        (["--config-dir", "own", "+experiment=studdy"], "did you mean 'study'"),
        (["tracking.tags.ctt.kind=x"], "a tag cannot be called"),
    ],
)
def test_bad_arguments_are_explained(arguments, message, ctt_command):
    status, _, err = ctt_command("run", *arguments)
    assert (status, message in err) == (2, True), err


def test_a_file_that_ours_hides_is_pointed_out(ctt_command):
    write("budget/quick", "seconds: 1")
    err = ctt_command("run", "--config-dir", "own", "budget=quick", "--cfg", "job").err
    assert "own/budget/quick.yaml is not used" in err


@pytest.mark.parametrize(
    ("overrides", "name"),
    [
        ([], "paper"),
        (["budget.iterations=3e8"], "paper"),
        (["budget.iterations=1e6"], "1e6 iterations"),
        (["+experiment=study"], "4 s"),
        (["budget=itc2007", "budget.seconds=300"], "300 s"),
        (["budget=long"], "long"),
    ],
)
def test_a_budget_loses_its_name_with_its_figure(overrides, name):
    assert configs(*overrides)[0].budget.name == name


def test_names_tell_batches_apart():
    sweep = "family=erlangen", "tuning=fbt,frace"
    assert batch_names(configs(*sweep, multirun=True)) == [
        "fbt (hybrid erlangen budget=paper)",
        "frace (hybrid erlangen budget=paper)",
    ]
    named = configs("seed=1,2", "tracking.name=a, b", multirun=True)
    assert batch_names(named) == ["a, b seed=1", "a, b seed=2"]
    assert batch_names(named[:1]) == ["a, b"]


def test_a_file_in_another_encoding_is_named(ctt_command):
    Path("own/budget/long.yaml").write_text("name: très long", encoding="utf-16")
    err = ctt_command("run", "--config-dir", "own", "budget=long").err
    assert "own/budget/long.yaml: not plain YAML in UTF-8" in err
