import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier

from ctt.experiments.execution.rows import Row, score
from ctt.tuning.forest import most_promising, probability
from ctt.tuning.learning import cross_validate, good_configurations, is_sensitive, train
from ctt.tuning.race import least_significant_difference, race, worse_than_the_best
from ctt.tuning.rank_sum import rank_sum_p
from ctt.tuning.space import hammersley, sample

# Twelve homeowners rank four grasses: Conover, Practical Nonparametric Statistics, section 5.8.
GRASSES = np.array(
    [
        [4, 4, 3, 3, 4, 2, 1, 2, 3.5, 4, 4, 3.5],
        [3, 2, 1.5, 1, 2, 2, 3, 4, 1, 1, 2, 1],
        [2, 3, 1.5, 2, 1, 2, 2, 1, 2, 3, 3, 2],
        [1, 1, 4, 4, 3, 4, 4, 3, 3.5, 2, 1, 3.5],
    ]
).T


def test_hammersley_points():
    expected = [[1 / 8, 1 / 2, 1 / 3], [3 / 8, 1 / 4, 2 / 3], [5 / 8, 3 / 4, 1 / 9]]
    assert np.array(hammersley(4, 3)[:3]) == pytest.approx(np.array(expected))


def test_ranges_are_logarithmic_unless_they_start_at_zero():
    assert sample({"a": [1, 100], "b": [0, 3]}, 1) == [{"a": 10, "b": 1.5}]


def test_friedman_and_its_post_hoc_test_on_conovers_example():
    assert least_significant_difference(GRASSES) == pytest.approx(11.49, abs=0.02)
    assert worse_than_the_best(GRASSES).tolist() == [True, False, False, False]  # 38 against 23.5
    assert not worse_than_the_best(GRASSES[:6]).any()


def test_a_last_pair_needs_six_wins_in_a_row():
    scores = np.array([[0, lead] for lead in range(1, 7)])  # p is 2/32 for five, 2/64 for six
    assert not worse_than_the_best(scores[:5]).any()
    assert worse_than_the_best(scores).tolist() == [False, True]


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


def test_rank_sums():
    assert rank_sum_p(range(5), range(5, 10)) == pytest.approx(2 / 252)
    assert rank_sum_p([3, 3], [3, 3]) == 1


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
