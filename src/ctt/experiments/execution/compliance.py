"""Whether a job kept to the competition's rules: its time limit, one core, and no crash."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ctt.core.parameters import SOLVERS
from ctt.experiments.execution.rows import FAILED, Row
from ctt_validator.errors import counted

OVERTIME, SEVERAL_CORES, CRASHED = "overtime", "several cores", "crashed"
BREACHES = {OVERTIME: "ran over", SEVERAL_CORES: "used several cores", CRASHED: "crashed"}

_SLACK_SECONDS = 0.25  # for a program to start and to write its file
_TIME_SHARE, _PROCESSOR_SHARE = 0.02, 0.2
TOLERANCE = f"{_TIME_SHARE:.0%} plus {_SLACK_SECONDS} s"


def breaches(row: Row, limit: float | None) -> list[str]:
    """The rules that a job broke.

    They are read from its figures, so all releases are judged alike.
    """
    found = list(_excesses(row, limit))
    if row.fault == "overran" and OVERTIME not in found:
        found.append(OVERTIME)
    if row.fault == CRASHED or (row.status == FAILED and not row.fault):
        found.append(CRASHED)
    return found


def marked(row: Row, limit: float | None) -> Row:
    """The row with a fault and a note for any excess of time or cores.

    To repeat it adds nothing.
    """
    for word, sentence in _excesses(row, limit).items():
        if sentence not in row.note and (word, row.fault) != (OVERTIME, "overran"):
            note = f"{row.note}; {sentence}" if row.note else sentence
            row = replace(row, fault=row.fault or word, note=note)
    return row


def disqualified(row: Row) -> Row:
    """The row as if the job had left no timetable, which ranks last."""
    return replace(row, status=FAILED, feasible=False, optimal=False, cost=None, violations=None)


def tally(each_job: Iterable[list[str]]) -> str:
    """The breaches in words, such as "of 5 jobs, 2 ran over and 0 crashed"."""
    jobs = list(each_job)
    counts = Counter(breach for own in jobs for breach in own)
    parts = [
        f"{counts[k]} {words}" for k, words in BREACHES.items() if counts[k] or k != SEVERAL_CORES
    ]
    return f"of {counted(len(jobs), 'job')}, {', '.join(parts[:-1])} and {parts[-1]}"


def _excesses(row: Row, limit: float | None) -> dict[str, str]:
    found = {}
    if limit and row.seconds > limit * (1 + _TIME_SHARE) + _SLACK_SECONDS:
        found[OVERTIME] = f"it ran over its limit of {limit:g} s by more than {TOLERANCE}"
    one_core = row.seconds * (1 + _PROCESSOR_SHARE) + _SLACK_SECONDS
    # Ours get one thread, and their processor time includes the validator's.
    if row.solver not in SOLVERS and row.cpu_seconds and row.cpu_seconds > one_core:
        found[SEVERAL_CORES] = f"it used several cores, for {row.cpu_seconds:.1f} s in all"
    return found
