import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ctt import InputError
from ctt.tuning.ranges import parse_range
from ctt.tuning.space import Space, hammersley


def test_hammersley_points():
    expected = [[1 / 8, 1 / 2, 1 / 3], [3 / 8, 1 / 4, 2 / 3], [5 / 8, 3 / 4, 1 / 9]]
    assert np.array(hammersley(4, 3)[:3]) == pytest.approx(np.array(expected))


def test_few_points_cover_each_of_many_ranges():
    points = np.array(hammersley(11, 20))
    assert points.shape == (11, 20)
    assert points.min(axis=0).max() < 0.2 < 0.8 < points.max(axis=0).min()


@pytest.mark.parametrize(
    ("written", "default", "values"),
    [
        ([1, 100], 2.0, [1.0, 10.0, 100.0]),
        ([0, 3], 2.0, [0.0, 1.5, 3.0]),
        ([-4, 2], 1.0, [-4.0, -1.0, 2.0]),
        ([1, 100, "linear"], 2.0, [1.0, 50.5, 100.0]),
        ([1, 100], 2, [1, 7, 100]),
        ([1, 100, "real"], 2, [1.0, 10.0, 100.0]),
        ([0.0, 4.0, "integer"], 2.0, [0, 2, 4]),
        ([0.99991, 0.99999, "linear"], 0.9, [0.99991, 0.99995, 0.99999]),
        ([1, 4, "times MC"], 2, [[1, "MC"], [2, "MC"], [4, "MC"]]),
        (["a", "b", "c"], "a", ["a", "b", "c"]),
        ([False, True], True, [False, True, True]),
        ([1, 2, 8], 2, [1, 2, 8]),
        ([1, 8, "choices"], 1, [1, 8, 8]),
        ([1, "auto", "choices"], 1, [1, "auto", "auto"]),
    ],
    ids=str,
)
def test_the_ends_and_the_middle_of_a_range(written, default, values):
    found = [parse_range("x", written, default).value(share) for share in (0, 0.5, 1)]
    assert found == values or found == pytest.approx(values, rel=1e-9)
    assert list(map(type, found)) == list(map(type, values))


def test_whole_numbers_get_equal_shares():
    axis = parse_range("x", [0, 3], 1)
    assert set(Counter(axis.value((i + 0.5) / 40) for i in range(40)).values()) == {10}


@pytest.mark.parametrize(
    ("written", "default", "message"),
    [
        (5, 1, "least, most"),
        ([2, 1], 1, "in that order"),
        ([0, 1, "log"], 1, "start above 0"),
        ([0.5, 2, "integer"], 1, "whole ends"),
        ([1, 2, "log", "linear"], 1, "may follow"),
        ([1, 2, "auto"], 1, "may follow"),
        ([1, "auto"], 1, "ends in `choices`"),
        ([1, 2], "fast", "a list of choices"),
    ],
)
def test_a_bad_range_is_explained(written, default, message):
    with pytest.raises(InputError, match=f"the range of x must.*{message}"):
        parse_range("x", written, default)


WORDS = st.sampled_from(["log", "linear", "real", "integer", "choices", "times Le", "a", None])


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.lists(st.integers() | st.floats(), max_size=3), st.lists(WORDS, max_size=2), st.booleans()
)
def test_any_range_is_refused_or_usable(numbers, words, is_whole):
    default = 1 if is_whole else 1.0
    try:
        space = Space({"x": default}, {"x": parse_range("x", numbers + words, default)})
    except InputError:
        return
    for configuration in space.samples(4):
        (share,) = space.near(space.point(configuration), 0.5, random.Random(0))
        assert 0 <= share <= 1
        assert space.configuration([share]).keys() == {"x"}
