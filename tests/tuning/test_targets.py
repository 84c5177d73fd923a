import pandas

from benchmarks import tuning
from ctt.catalog.families import family


def jobs(mode, iterations, name, costs):
    """A cost below 0 stands for an infeasible run."""
    return pandas.DataFrame(
        {"tuning": mode, "budget.iterations": iterations, "instance_sha256": entry.sha256}
        | {"feasible": cost >= 0, "cost": abs(cost)}
        for entry, cost in zip(family(name), costs, strict=False)
    )


def test_feasibility_counts_first_and_two_infeasible_runs_tie():
    ours, theirs = [9, 5, -1, -1, 7], [-1, 6, -9, 50, 7]
    both = pandas.concat([jobs("fbt", 3e7, "comp", ours), jobs("frace", 3e7, "comp", theirs)])
    assert tuning.wins_and_losses(both) == (2, 1, 5)
    assert [is_met for *_, is_met in tuning.judged(both)] == [False]  # too few to be significant


def test_a_family_needs_every_instance_feasible_and_a_low_mean():
    def verdicts(costs):
        return [is_met for *_, is_met in tuning.judged(jobs("fbt", 3e8, "erlangen", costs))]

    assert verdicts([8600] * 6) == [True]
    assert verdicts([8601] * 6) == verdicts([-1, *[5] * 5]) == [False]
    assert verdicts([5] * 5) == []
