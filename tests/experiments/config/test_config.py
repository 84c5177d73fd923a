import pytest

from ctt.catalog.families import family_names
from ctt.core.budget import Budget
from ctt.core.parameters import DEFAULT_SOLVER, DEFAULT_TUNING
from ctt.core.paths import TRACKING_FOLDER
from ctt.experiments.config.compose import load_configs
from ctt_validator import InputError
from tests.experiments.support import jobs_for
from tests.support import CAMPUS


def config(*overrides):
    (only,) = load_configs(list(overrides), multirun=False)
    return only


def test_defaults_are_those_of_the_library():
    settings = config().settings()
    assert (settings.solver, config().tuning.name, settings.budget) == (
        DEFAULT_SOLVER,
        DEFAULT_TUNING,
        Budget(),
    )
    assert (config().family.name, config().tracking.folder) == ("demo", TRACKING_FOLDER)


@pytest.mark.parametrize("name", family_names())
def test_every_family_with_or_without_a_plus_in_any_case(name):
    assert (
        config(f"+family={name.upper()}").family.name
        == config(f"family={name}").family.name
        == name
    )


@pytest.mark.parametrize(
    ("overrides", "budget"),
    [
        (["budget.iterations=1e6"], Budget(iterations=1_000_000)),
        (["budget=quick", "budget.seconds=2.5"], Budget(seconds=2.5)),
        (["budget=itc2007"], Budget(seconds=168, calibrate=True, per_machine=True)),
        (["budget=itc2007", "budget.seconds=300"], Budget(seconds=300, calibrate=True)),
        (["budget=itc2007", "budget.iterations=7"], Budget(iterations=7)),
    ],
)
def test_budgets(overrides, budget):
    assert config(*overrides).settings().budget == budget


def test_overrides_replace_tuned_values():
    overrides = ("solver=paper", "tuning=frace", "solver.parameters.swap_rate=0.5")
    (job,) = jobs_for(f"instances={CAMPUS}", *overrides)
    assert list(job.settings.parameters.values()) == [30.25, 0.1567, 0.0364, 0.99, 0.5, 100]


def test_multirun_is_the_product():
    configs = load_configs(["solver=paper,staged", "seed=range(2)"], multirun=True)
    assert [(c.solver.name, c.seed) for c in configs] == [
        ("paper", 0),
        ("paper", 1),
        ("staged", 0),
        ("staged", 1),
    ]


@pytest.mark.parametrize("name", ["a b.ectt", "é,[1].ectt", "${x}=#&.ectt", "2012", "null"])
def test_paths_stay_text(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).touch()
    assert config(f"instances={name}").instances == [name]
    assert config(f"instances=[comp01,{name},'x,y']").instances == ["comp01", name, "x,y"]
    assert config(f"tracking.dir={name}").tracking.dir == name


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("+sede=3", "did you mean 'seed'.*the keys are experiment, family, .*budget.seconds"),
        ("budget.secs=3", "did you mean 'budget.seconds'"),
        ("family=erlagen", "did you mean 'erlangen'.*choose from comp, dds, demo"),
        ("repeats=many", "repeats: .*'many'"),
        ("repeats=0", "at least 1"),
        ("jobs=0", "at least 1"),
        ("solver=paper,staged", "add --multirun"),
        ("solver.parameters.nope=1", "unknown hybrid parameter"),
        ("seed=[", "cannot read the value"),
        ("comp", "expected KEY=VALUE"),
    ],
)
def test_mistakes_are_explained(override, message):
    with pytest.raises(InputError, match=message):
        config(override)
