from hypothesis import given, settings
from hypothesis import strategies as st

from ctt import InputError
from ctt.core.conditions import Constraints

VALUES = {"move": "kick", "depth": 3, "start": 2.0, "end": 5.0}


def test_a_parameter_that_rests_on_an_absent_one_is_absent_too():
    conditions = {"end": {"depth": {"above": 1}}, "depth": {"move": ["swap", "chain"]}}
    assert list(Constraints(conditions).active(VALUES)) == ["move", "start"]
    assert Constraints(conditions).active({**VALUES, "move": "swap"}).keys() == VALUES.keys()


def test_a_bound_may_be_another_parameter():
    constraints = Constraints(forbidden=[{"end": {"at_least": "start"}, "move": "kick"}])
    assert constraints.broken(VALUES) == "end=5.0 with move=kick with start=2.0"
    assert constraints.broken({**VALUES, "start": 5.5}) is None


WORDS = st.sampled_from([*VALUES, "kick", "above", "at_most", "depth > 2"])
DATA = st.recursive(
    WORDS | st.none() | st.floats() | st.booleans(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.dictionaries(st.sampled_from(list(VALUES)), DATA, max_size=2))
def test_any_condition_is_refused_or_means_the_same_in_both_places(condition):
    values = {**VALUES, "x": 1}
    try:
        Constraints({"x": condition}, [condition]).check(values)
    except InputError:
        return
    exists = "x" in Constraints({"x": condition}).active(values)
    assert exists == bool(Constraints(forbidden=[condition]).broken(values))
