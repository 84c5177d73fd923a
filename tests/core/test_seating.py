import random
from itertools import permutations

import pytest

from ctt.core.seating import levels_of, seating_of
from ctt_validator.formulations import FORMULATIONS
from tests.support import random_instance


@pytest.mark.parametrize("formulation", ["UD2", "UD3", "UD4"])
def test_levels_against_the_best_of_all_matchings(formulation):
    for seed in range(300):
        seating = seating_of(random_instance(seed, rooms=5), FORMULATIONS[formulation])
        levels, rng = levels_of(seating), random.Random(seed)
        courses = rng.sample(range(8), rng.randint(1, 5))
        cost = levels.floor[courses].sum() + sum(
            width * max(0, sum(levels.reach[courses] > level) - rooms)
            for level, (width, rooms) in enumerate(zip(levels.width, levels.rooms, strict=True))
        )
        best = min(
            seating.penalty[courses, rooms].sum() + 1000 * seating.forbidden[courses, rooms].sum()
            for rooms in permutations(range(5), len(courses))
        )
        assert cost == best if formulation == "UD2" else cost <= best
