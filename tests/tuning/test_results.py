import json
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctt
from ctt.catalog.families import family
from ctt.catalog.features import PREDICTORS, features_of
from ctt.catalog.locate import load, load_all, locate, locate_all
from ctt.core.budget import Budget
from ctt.core.settings import make_settings
from ctt.tuning.configuration import inputs_of
from ctt.tuning.result import format_tuning, read_tuning
from ctt.tuning.stored import find_race, load_tuning
from ctt_validator import Instance
from tests.support import CAMPUS, DATA, needs_public_instances, random_instance

FORMAT_1, FORMAT_2 = DATA / "tuning-format-1.json", DATA / "tuning-format-2.json"
tuned_solvers = pytest.mark.parametrize("solver", ["paper", "staged"])


def test_format_1_reads_whole(tmp_path):
    (path := tmp_path / "again.json").write_text(format_tuning(read_tuning(FORMAT_1)))
    old, new = json.loads(FORMAT_1.read_text()), json.loads(path.read_text())
    assert {key: new[key] for key in old} == {**old, "format": 2}
    assert read_tuning(path) == read_tuning(FORMAT_1)


def test_format_2_reads_and_writes_back():
    assert format_tuning(read_tuning(FORMAT_2)) == FORMAT_2.read_text()


def test_rules_go_by_the_budget_and_values_scale_with_the_instance(campus):
    def chosen(budget, instance=campus):
        settings = read_tuning(FORMAT_2).apply(make_settings("UD2", "paper", budget, 0), instance)
        return settings.configuration, *list(settings.parameters.values())[::5]

    most = features_of(campus).MC
    assert chosen(Budget(1000)) == chosen(Budget(seconds=0.001)) == ("short", 5, 100)
    assert chosen(Budget()) == chosen(Budget(seconds=60)) == ("long", 2 * most, 8 * most)
    # Without curricula it would start colder than it ends.
    assert chosen(Budget(), replace(campus, curricula=())) == ("0", 30.25, 100)


@tuned_solvers
@pytest.mark.parametrize("budget", [Budget(1), Budget(10**15), Budget(None, 168, True)])
def test_what_ships_serves_any_instance(solver, budget):
    tuning, settings = load_tuning("fbt", solver), make_settings("UD5", solver, budget, 0)
    for instance in Instance("", 1, 1, (), (), ()), *map(random_instance, range(10)):
        expected = tuning.choose(inputs_of(instance, budget))
        assert tuning.apply(settings, instance).configuration == expected


def test_a_race_serves_its_own_formulation_alone(tmp_path, caplog):
    old = {**json.loads(FORMAT_1.read_text()), "mode": "adhoc", "instances": ["abc"]}
    (path := tmp_path / "tuning" / "adhoc-staged-1.json").parent.mkdir()
    path.write_text(json.dumps({**old, "report": {"formulation": "UD5"}}))
    assert find_race("hybrid", ["abc"], tmp_path, formulation="UD5") == read_tuning(path)
    assert find_race("hybrid", ["abc"], tmp_path) is None
    assert find_race("paper", [family("erlangen")[0].sha256], tmp_path, formulation="UD5") is None
    load_tuning(path, "staged", "UD2")
    assert "was tuned in UD5, not in UD2" in caplog.text


def test_features_choose_the_configuration_and_overrides_win(campus):
    options = {"tuning": FORMAT_1, "iterations": 100, "parameters": {"end_factor": 3}}
    small = ctt.solve(campus, **options)
    large = ctt.solve(load(locate("demo1")).instance, **options)
    assert (small.configuration, large.configuration) == ("small", "large")
    assert list(large.parameters.values())[:4] == [2, 3, 1, 0.1]


def test_solve_names_its_configuration(ctt_command):
    arguments = ("solve", CAMPUS, "--iterations", 1000, "--tuning", FORMAT_1)
    assert "hybrid, configuration small, seed 0" in ctt_command(*arguments).err
    assert "tunes the solver staged, not paper" in ctt_command(*arguments, "--solver", "paper").err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"mode": "fbt",', '"mode": "fbt"', "line 5: not a tuning result"),
        ('"format": 1', '"format": 3', "upgrade ctt"),
        ('"winner": "small"', '"winner": "tall"', "'tall' is not one of the configurations"),
        ('"winner": "small",', "", "'winner' is missing"),
        ('"start_factor":0.5', '"start_factor":NaN', "start_factor must be a number"),
        ("block_rate", "blockrate", "did you mean 'block_rate'"),
        ("[0,100.5", "[7,100.5", "forest of configuration 'small' is damaged"),
        ('"start_factor":0.5', '"start_factor":[2,"Xy"]', "'Xy' is no feature"),
        ('"report": {}', '"rules": ["Le",5,"small","tall"]', "the rules are damaged"),
        ("[0.5,0.4]", "[" * 5000 + "]" * 5000, "too deep"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_file_is_explained(tmp_path, old, new, message):
    (path := tmp_path / "bad.json").write_text(FORMAT_1.read_text().replace(old, new))
    with pytest.raises(ctt.InputError, match=f"bad.json.*{message}"):
        read_tuning(path)


JSON = st.recursive(
    st.none() | st.integers() | st.floats() | st.sampled_from(["small", "staged", "block_rate"]),
    lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["small", "x"]), inner),
    max_leaves=6,
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.sampled_from(list(json.loads(FORMAT_2.read_text()))), JSON)
def test_any_value_is_refused_or_usable(tmp_path_factory, campus, key, value):
    path = tmp_path_factory.getbasetemp() / "changed.json"
    path.write_text(json.dumps({**json.loads(FORMAT_1.read_text()), key: value}))
    try:
        tuning = read_tuning(path)
    except ctt.InputError:
        return
    assert ctt.solve(campus, tuning=path, iterations=1).configuration in tuning.configurations


def test_the_papers_solver_keeps_the_papers_winners(campus):
    def parameters(tuning):
        return list(
            ctt.solve(campus, solver="paper", tuning=tuning, iterations=1).parameters.values()
        )

    assert parameters("frace") == [30.25, 0.1567, 0.0364, 0.99, 0.43, 100]
    assert parameters("adhoc") == [100, 0.36, 0.23, 0.99, 0.43, 500]


def test_no_tuning_leaves_a_solver_its_defaults(campus):
    result = ctt.solve(campus, solver="paper", tuning="none", iterations=1)
    assert (result.configuration, result.parameters["start_temperature"]) == (None, 30.25)


@tuned_solvers
def test_erlangens_race_ships(solver, tmp_path):
    erlangen = [entry.sha256 for entry in family("erlangen")]
    assert find_race(solver, erlangen[:2], tmp_path) == load_tuning("adhoc", solver)
    assert find_race(solver, [*erlangen, family("comp")[0].sha256], tmp_path) is None


@needs_public_instances
@tuned_solvers
@pytest.mark.parametrize("name", ["comp", "dds", "udine", "easyacademy", "erlangen"])
def test_the_training_spans_real_features_but_cu_and_nothing_shipped_chooses_by_cu(solver, name):
    """Real instances have both fewer and more curricula (Cu) than the generated ones."""
    tuning = load_tuning("fbt", solver)
    ranges = tuning.report["feature_ranges"]
    assert "Cu" not in str(tuning.rules)
    assert not tuning.forests  # which would see every feature
    for file in load_all(locate_all([name])):
        features = features_of(file.instance)
        for feature in set(PREDICTORS) - {"Cu"}:
            value = getattr(features, feature)
            assert ranges[feature][0] <= value <= ranges[feature][1], (file.name, feature)


def test_choosing_loads_no_learning_library():
    script = (
        "import sys, ctt; ctt.solve(ctt.read_instance(sys.argv[1]), solver='paper', iterations=1);"
        "print(sorted({'sklearn', 'scipy.stats'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, CAMPUS], text=True) == "[]\n"
