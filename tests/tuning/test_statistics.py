import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier

from ctt.experiments.execution.rows import Row, score
from ctt.tuning import surrogate
from ctt.tuning.bench import Outcome, regrets
from ctt.tuning.forest import most_promising, probability
from ctt.tuning.learning import cross_validate, good_configurations, is_sensitive, train
from ctt.tuning.race import least_significant_difference, race, worse_than_the_best

# Twelve homeowners rank four grasses: Conover, Practical Nonparametric Statistics, section 5.8.
GRASSES = np.array(
    [
        [4, 4, 3, 3, 4, 2, 1, 2, 3.5, 4, 4, 3.5],
        [3, 2, 1.5, 1, 2, 2, 3, 4, 1, 1, 2, 1],
        [2, 3, 1.5, 2, 1, 2, 2, 1, 2, 3, 3, 2],
        [1, 1, 4, 4, 3, 4, 4, 3, 3.5, 2, 1, 3.5],
    ]
).T


def test_friedman_and_its_post_hoc_test_on_conovers_example():
    assert least_significant_difference(GRASSES) == pytest.approx(11.49, abs=0.02)
    assert worse_than_the_best(GRASSES).tolist() == [True, False, False, False]  # 38 against 23.5
    assert not worse_than_the_best(GRASSES[:6]).any()


def test_a_last_pair_needs_six_wins_in_a_row():
    scores = np.array([[0, lead] for lead in range(1, 7)])  # p is 2/32 for five, 2/64 for six
    assert not worse_than_the_best(scores[:5]).any()
    assert worse_than_the_best(scores).tolist() == [False, True]


def test_a_last_pair_is_judged_by_signed_ranks_and_not_by_wins():
    """The second wins 31 blocks narrowly, and loses 30 by far."""
    leads = [*range(-31, 0), *range(100, 130)]
    assert worse_than_the_best(np.array([[0, lead] for lead in leads])).tolist() == [False, True]
    close = [-1, 50, -2, 60, -3]
    assert race("ab", close, lambda lead, _: [0, lead]).survivors == ["a", "b"]


@pytest.mark.parametrize("seed", range(5))
def test_the_race_finds_a_planted_best_and_saves_trials(seed):
    rng, trials = np.random.default_rng(seed), []

    def evaluate(hardness, names):
        trials.extend(names)
        return [hardness * (rng.normal(10, 1) - 1.5 * (name == "f")) for name in names]

    assert race("abcdefgh", rng.uniform(1, 1000, 100), evaluate).survivors == ["f"]
    assert len(trials) < 300


def test_equals_all_survive_and_the_first_wins():
    assert race("abc", range(8), lambda _, names: [7] * len(names)) == (list("abc"), [3] * 8)


def test_infeasible_runs_rank_after_feasible_ones_and_failed_ones_last():
    outcomes = [(0, 5), (0, 10**7), (1, 0), (2, 0), (None, None)]
    scores = [score(Row("", "", "", 0, "", violations=v, cost=c)) for v, c in outcomes]
    assert scores == sorted(set(scores))


def test_regret_is_relative_and_any_failure_costs_more_than_any_timetable():
    outcomes = [Outcome(80, 80), Outcome(180, 180), Outcome(1e7, 10**7), Outcome(1e9, None)]
    assert regrets([*outcomes, Outcome(2e9, None)]) == pytest.approx([0, 0.5, 1, 1, 1.5], abs=1e-4)
    assert regrets(outcomes)[2] < regrets(outcomes)[3]


def test_the_surrogate_finds_a_curve_under_noise_and_offsets():
    rng = np.random.default_rng(0)
    inputs, groups = rng.normal(size=(200, 3)), np.arange(200) % 20
    targets = np.sin(inputs[:, 0]) + rng.normal(size=20)[groups] + rng.normal(0, 0.1, 200)
    points = rng.uniform(-1.5, 1.5, (50, 3))
    assert np.std(surrogate.fit(inputs, groups, targets)(points) - np.sin(points[:, 0])) < 0.05


def test_kruskal_wallis_screening_is_at_ten_percent():
    assert is_sensitive(np.array([[1, 2, 3, 5], [4, 6, 7, 8]]))  # H = 4.08, p = 0.04
    assert is_sensitive(np.array([[1, 2, 3, 6], [4, 5, 7, 8]]))  # H = 3.00, p = 0.08
    assert not is_sensitive(np.array([[1, 2, 3, 7], [4, 5, 6, 8]]))  # H = 2.08, p = 0.15
    assert not is_sensitive(np.zeros((3, 5)))


def test_good_configurations_control_the_false_discovery_rate():
    best, close, worse = [1, 2, 3, 5], [1.5, 2.5, 4, 6], [4, 6, 7, 8]  # worse: p = 4/70
    assert good_configurations(np.array([worse, best])).tolist() == [False, True]
    assert good_configurations(np.array([worse, best, close])).all()  # 4/70 is above 10% / 2
    assert good_configurations(np.array([worse, best, worse, close])).tolist() == [0, 1, 0, 1]


@pytest.fixture
def planted():
    """`small` is good on few lectures and `large` on many."""
    predictors = np.random.default_rng(0).uniform(0, 100, (80, 7))
    few = predictors[:, 0] < 45
    return ["small", "large", "never"], predictors, np.array([few, ~few, few & ~few]).T


def test_forests_learn_a_planted_rule_that_the_majority_rule_misses(planted):
    model = train(*planted, trees=20, seed=0)
    assert most_promising(model.forests, [10] + [50] * 6) == "small"
    assert most_promising(model.forests, [90] + [50] * 6) == "large"
    assert max(model.importances, key=model.importances.get) == "Le"
    accuracy = cross_validate(*planted, trees=10, seed=0)
    assert accuracy.forests > 0.9 > 0.75 > accuracy.majority_rule


def test_a_stored_forest_predicts_as_scikit_learn_does(planted):
    _, predictors, good = planted
    original = RandomForestClassifier(20, min_samples_leaf=5, random_state=3)
    expected = original.fit(predictors, good[:, 0]).predict_proba(predictors)[:, 1]
    forest = train(*planted, trees=20, seed=3).forests["small"]
    assert [probability(forest, row) for row in predictors] == pytest.approx(expected, abs=1e-3)


def test_a_configuration_may_be_always_or_never_good():
    good = np.array([[False, True]] * 4)
    model = train(["never", "always"], np.ones((4, 7)), good, trees=5, seed=0)
    assert model.forests == {"always": [1.0], "never": [0.0]}
    assert cross_validate(["never", "always"], np.ones((4, 7)), good, 5, 0) == (1, 1)
