"""The ranks of batches, kept in MLflow as metrics that its table can sort by."""

import json
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctt.experiments.execution.jobs import digest
from ctt.experiments.execution.rows import standing
from ctt.experiments.tracking.records import LoggedBatch
from ctt.experiments.tracking.store import Run, Store

PROBLEMS = "ctt.problems"  # a tag that batches share if they ran the same instances and rules
_SCORES = "scores.json"


def ranked(standings: Sequence[Sequence[Any]]) -> NDArray[Any]:
    """The ranks within each row, from 1 for the lowest. Equals share the mean of their ranks."""
    return np.array(
        [[sorted(row).index(each) + (row.count(each) + 1) / 2 for each in row] for row in standings]
    )


def competition_ranks(scores: Sequence[Sequence[Sequence[float]]]) -> list[float]:
    """As in ITC-2007: each batch's mean rank over all trials. Takes [instance][batch][seed]."""
    trials = [trial for instance in scores for trial in zip(*instance, strict=False)]
    return list(map(float, ranked(trials).mean(axis=0)))


def enter(store: Store, run: Run, batch: LoggedBatch) -> None:
    """Store a batch's scores in one file, so that ranking need not read every job again."""
    by_seed: dict[str, dict[int, float]] = defaultdict(dict)
    for job in sorted(batch.jobs, key=lambda job: job.row.seed):
        by_seed[f"{job.row.instance_sha256} {job.row.formulation}"][job.row.seed] = job.score
    scores = {problem: list(by_seed[problem].values()) for problem in sorted(by_seed)}
    store.log_texts(run.info, {_SCORES: json.dumps(scores)})
    store.client.set_tag(run.info.run_id, PROBLEMS, digest(list(scores)))


def update_ranks(store: Store, experiment: str, around: set[str] | None = None) -> None:
    """Rank the finished batches among those with the same instances.

    With `around`, only the groups that hold one of those runs are ranked again.
    """
    groups: dict[str | None, list[Run]] = defaultdict(list)
    for run in store.runs({"ctt.kind": "batch"}, experiment):
        groups[run.data.tags.get(PROBLEMS) if run.info.status == "FINISHED" else None].append(run)
    for problems, runs in groups.items():
        if problems is None or len(runs) == 1:
            means = by_trial = [math.nan] * len(runs)  # MLflow deletes no metric
        elif around is None or any(run.info.run_id in around for run in runs):
            files = [json.loads(store.read_text(run.info, _SCORES)).values() for run in runs]
            scores = list(zip(*files, strict=True))
            means = ranked([list(map(standing, line)) for line in scores]).mean(axis=0).tolist()
            by_trial = competition_ranks(scores)
        else:
            continue
        for run, mean, itc in zip(runs, means, by_trial, strict=True):
            ranks = {"mean_rank": mean, "itc2007_rank": itc}
            if any(str(run.data.metrics.get(name, math.nan)) != str(ranks[name]) for name in ranks):
                store.log_values(run, {}, ranks)
