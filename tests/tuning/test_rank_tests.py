import numpy as np
import pytest
from scipy import stats

from ctt.tuning.rank_tests import rank_sum_p, signed_rank

EVERY_WAY = stats.PermutationMethod(n_resamples=np.inf)


def test_small_tied_samples_get_exact_p_values():
    assert rank_sum_p([5, 5, 5], [6, 6, 6]) == pytest.approx(0.10)
    assert rank_sum_p([3, 3], [3, 3]) == 1
    assert signed_rank([1, 1, 1, 1, 0]) == (2 / 16, 10)
    assert signed_rank([0, 0]) == (1, 0)


@pytest.mark.parametrize("seed", range(8))
def test_counting_agrees_with_listing_every_permutation(seed):
    rng = np.random.default_rng(seed)
    first, second = rng.integers(4, size=4), rng.integers(1, 6, size=5)
    listed = stats.mannwhitneyu(first, second, method=EVERY_WAY).pvalue
    assert rank_sum_p(first, second) == pytest.approx(listed)
    differences = rng.choice([-2, -1, 1, 2, 3], size=7)
    listed = stats.wilcoxon(differences, method=EVERY_WAY).pvalue
    assert signed_rank(differences).p == pytest.approx(listed)
