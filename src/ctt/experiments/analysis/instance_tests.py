"""Test each batch against the first, instance by instance."""

from collections import Counter
from collections.abc import Iterator

from scipy.stats import rankdata

from ctt.experiments.analysis.contest import Contest
from ctt.experiments.analysis.ranking import SIGNIFICANCE
from ctt.experiments.execution.rows import score
from ctt.report.tables import Fine
from ctt.tuning.rank_tests import rank_sum_p
from ctt_validator.errors import counted

_LEAST_REPEATS = 4  # with three against three, no p-value is below 5%


def tests(contest: Contest, batch: int) -> Iterator[tuple[Fine | None, bool]]:
    """For each instance the p-value, and whether this batch ranks ahead."""
    for own, other in zip(contest.runs[batch], contest.runs[0], strict=True):
        if not (own and other):
            yield None, False
            continue
        ours, theirs = list(map(score, own)), list(map(score, other))
        ranks = rankdata(ours + theirs)
        yield Fine(rank_sum_p(ours, theirs)), ranks[: len(ours)].mean() < ranks.mean()


def tallies(contest: Contest) -> list[str]:
    """Notes that say on how many instances each batch differs from the first."""
    baseline, notes, findings = contest.labels[0], [], []
    for batch, label in list(enumerate(contest.labels))[1:]:
        if made := [(p, is_ahead) for p, is_ahead in tests(contest, batch) if p is not None]:
            ahead = Counter(is_ahead for p, is_ahead in made if p < SIGNIFICANCE)
            instances = counted(len(made), "instance")
            findings.append(
                f"{label} is better on {ahead[True]} and worse on {ahead[False]} of {instances}"
            )
        else:
            notes.append(f"{label} and {baseline} have no instance in common.")
    if findings:
        test = f"Instance by instance against {baseline} (p of Wilcoxon's rank-sum test):"
        finding = f"at {SIGNIFICANCE:.0%}, {'; '.join(findings)}."
        if max(len(own) for runs in contest.runs for own in runs) < _LEAST_REPEATS:
            finding = f"it takes {_LEAST_REPEATS} repeats to show any difference."
        notes.append(f"{test} {finding}")
    return notes
