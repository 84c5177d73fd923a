"""Set `ctt tune` beside irace on a noisy function whose optimum is known.

python -m benchmarks.planted [FIRST_SEED]      # needs Debian's r-cran-irace; a few minutes
"""

import contextlib
import io
import json
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from ctt.experiments.batch.plan import load_instances
from ctt.experiments.config.compose import load_configs
from ctt.experiments.execution.jobs import JobResult
from ctt.experiments.execution.rows import Row
from ctt.experiments.trials.plan import tuning_config
from ctt.experiments.trials.trials import Trials
from ctt.experiments.trials.tuner import Tuner
from ctt.report.tables import format_table

BUDGETS, TUNINGS = (300, 1000), 5
SCALES = (100, 300, 1000, 3000, 10_000)  # the optimal cost of each of five instances
NOISE = 0.05  # of a cost
SOLVER = {
    "name": "planted",
    "function": "math:sin",  # never called
    "parameters": {
        **{"heat": 1.0, "cooling": 0.5, "weight": 10.0, "share": 0.5, "size": 4},
        **{"move": "swap", "depth": 10, "force": 0.5, "restart": "never", "wait": 100.0},
    },
    "ranges": {
        **{"heat": [0.1, 100], "cooling": [0, 1], "weight": [1, 1000], "share": [0, 1]},
        **{"size": [1, 64], "move": ["swap", "chain", "kick"], "depth": [1, 20, "linear"]},
        **{"force": [0, 1], "restart": ["never", "often"], "wait": [10, 10_000]},
    },
    "conditions": {
        "depth": {"move": "chain"},
        "force": {"move": "kick"},
        "wait": {"restart": "often"},
    },
}


def excess(values):
    """The true cost above the optimum, as a share of it. heat and weight act together."""
    heat, weight = math.log10(values["heat"] / 7) / 3, math.log10(values["weight"] / 200) / 3
    loss = 1.5 * heat**2 + weight**2 + (heat - weight) ** 2
    loss += (values["cooling"] - 0.85) ** 2 + 0.3 * abs(values["share"] - 0.2)
    loss += 0.5 * (math.log2(values["size"] / 24) / 6) ** 2
    if values["move"] == "chain":
        loss += ((values["depth"] - 6) / 19) ** 2
    else:
        loss += 0.15 if values["move"] == "swap" else 0.08 + (values["force"] - 0.7) ** 2
    if values["restart"] == "often":
        return loss + (math.log10(values["wait"] / 2000) / 3) ** 2
    return loss + 0.1


def cost(values, instance, seed):
    noise = random.Random(f"{instance} {seed} {sorted(values.items())}").gauss(0, NOISE)
    return round(SCALES[instance] * (1 + excess(values)) * math.exp(noise), 2)


class StandIn(dict):
    """An executor and its journal, which keeps nothing."""

    workers = 1

    def put(self, key, result):
        pass

    def run(self, jobs):
        for job in jobs:
            name, seed = job.file.name, job.settings.seed
            found = cost(job.settings.parameters, int(name.removeprefix("demo")) - 1, seed)
            yield job, JobResult(Row(name, "UD2", "", seed, "", True, found, 0))


def by_ctt(budget, seed):
    """The winner, and the trials that it took."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "solver").mkdir()
        Path(folder, "solver", "planted.yaml").write_text(json.dumps(SOLVER))
        words = ["solver=planted", "tuning=adhoc", f"training.trials={budget}", f"seed={seed}"]
        config = tuning_config(*load_configs(words, False, Path(folder)))
    with contextlib.redirect_stdout(io.StringIO()):
        tuning = Tuner(config, load_instances(config), Trials(StandIn(), StandIn())).tune()
    return tuning.configurations[tuning.winner], tuning.report["trials"]


def by_irace(budget, seed):
    command = ["Rscript", Path(__file__).with_suffix(".R"), str(budget), str(seed)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as r:
        asked = (line.partition("@")[2].split() for line in r.stdout if "@ " in line)
        for trials, (kind, instance, trial_seed, *pairs) in enumerate(asked):
            words = (pair.split("=") for pair in pairs)
            values = {name: text if text.isalpha() else float(text) for name, text in words}
            if kind == "winner":
                return values, trials
            print(cost(values, int(instance), trial_seed), file=r.stdin, flush=True)
    raise SystemExit("irace named no winner")


def main(first_seed="1"):
    seeds, rows, is_behind = range(int(first_seed), int(first_seed) + TUNINGS), [], False
    for budget in BUDGETS:
        means = {}
        for name, tune in ("ctt", by_ctt), ("irace", by_irace):
            winners, trials = zip(*(tune(budget, seed) for seed in seeds), strict=True)
            each = [100 * excess(winner) for winner in winners]
            means[name] = fmean(each)
            rows.append([name, budget, max(trials), *each, means[name]])
        is_behind |= means["ctt"] > means["irace"]
    print("The winner's true cost above the optimum, %")
    print(
        format_table(["tuner", "budget", "most used", *(f"seed {s}" for s in seeds), "mean"], rows)
    )
    print(f"The defaults: {100 * excess(SOLVER['parameters']):.1f}")
    return int(is_behind)


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
