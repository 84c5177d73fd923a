"""The figures of a batch, by which MLflow's table sorts and compares it."""

import math
import re
from collections import Counter
from statistics import fmean

from ctt.catalog.reference import reference_for
from ctt.experiments.execution.compliance import BREACHES
from ctt.experiments.execution.rows import Row, by_instance, feasible_costs
from ctt.experiments.tracking.records import LoggedJob
from ctt.experiments.tracking.store import Run, Store

BREACH_METRICS = {breach: f"{breach.replace(' ', '_')}_jobs" for breach in BREACHES}


def log_metrics(store: Store, run: Run, jobs: list[LoggedJob], is_whole: bool) -> None:
    metrics = batch_metrics(jobs, is_whole)
    # MLflow deletes no metric, so one that holds no longer becomes NaN.
    void = [name for name in run.data.metrics if name in metrics and metrics[name] is None]
    store.log_values(run, {}, metrics | dict.fromkeys(void, math.nan))


def batch_metrics(jobs: list[LoggedJob], is_whole: bool) -> dict[str, float | None]:
    """Rates count finished jobs. A mean that left out an instance would reward failing on it."""
    metrics: dict[str, float | None] = {}
    rows, means, gaps = [job.row for job in jobs], [], []
    breaches = Counter(breach for job in jobs for breach in job.breaches)
    for name, own in by_instance(rows).items():
        costs, key = feasible_costs(own), _metric_name(name, own[0])
        lowest = reference_for(own[0].instance_sha256, own[0].formulation).lowest
        means.append(mean := fmean(costs) if costs else None)
        gaps.append(None if mean is None or lowest is None else mean - lowest)
        metrics[f"mean_cost.{key}"] = mean
        metrics[f"best_cost.{key}"] = min(costs, default=None)
        metrics[f"feasibility_rate.{key}"] = len(costs) / len(own)
    return {
        # MLflow plots the first by default.
        "score": _mean([job.score for job in jobs]) if is_whole else None,
        "mean_cost": _mean(means) if is_whole else None,
        "mean_gap": _mean(gaps) if is_whole else None,
        "feasibility_rate": _mean([row.feasible for row in rows]),
        "optimality_rate": _mean([row.optimal for row in rows]),
        "jobs": len(rows),
        **{name: breaches[breach] for breach, name in BREACH_METRICS.items()},
        **metrics,
    }


def _mean(values: list[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known and len(known) == len(values) else None


def _metric_name(name: str, row: Row) -> str:
    """MLflow allows few characters. A name that loses some gets a hash, to stay distinct."""
    plain = re.sub(r"[^\w. -]", "_", name)[-150:]
    return name if plain == name else f"{plain}-{row.instance_sha256[:8]}"
