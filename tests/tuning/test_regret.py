import numpy as np
import pytest

from ctt.tuning.bench import Case
from ctt.tuning.configuration import INPUTS
from ctt.tuning.regret import Forecast, grow_rules


@pytest.mark.parametrize(
    ("low", "high", "rules"),
    [(100, 200, ["IL", 150, "0.0", "1.0"]), (100_001, 100_002, "0.0")],
)
def test_a_rule_splits_only_where_its_rounded_threshold_parts_the_cases(
    low, high, rules, monkeypatch
):
    monkeypatch.setattr("ctt.tuning.regret._SHORTLIST", 1)
    alike = dict.fromkeys(INPUTS, 1)
    cases = [Case(None, None, alike | {"IL": value}) for value in [low] * 4 + [high] * 4]
    forecast = Forecast([[0.0], [1.0]], np.array([[0, 1]] * 4 + [[1, 0]] * 4))
    assert grow_rules(forecast, cases, lambda point: str(point[0])) == rules
