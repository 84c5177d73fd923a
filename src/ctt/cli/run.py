"""Run a batch of experiments and log it to MLflow.

Overrides, with their defaults first:
  family=demo|comp|dds|udine|easyacademy|erlangen|test|uumcas
  instances=[comp01,udine,own.ectt,folder/]     instead of a family
  formulation=UD2|UD1|UD3|UD4|UD5
  solver=hybrid|staged|paper    solver.parameters.NAME=VALUE
  tuning=fbt|frace|adhoc|FILE     FILE is a result of `ctt tune`
  budget=paper|itc2007|quick    budget.iterations=N    budget.seconds=S
  repeats=1    seed=0    jobs=N (one a core)
  executor=local|dask    executor.address=tcp://HOST:PORT
  tracking.dir=mlruns    tracking.uri=URI    tracking.experiment=ctt

After an interruption, the same command finishes the batch.

Example: ctt run --multirun family=comp solver=paper,staged budget.seconds=15
"""

import shlex
from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    parser.add_argument(
        "-m",
        "--multirun",
        action="store_true",
        help="a batch for each combination of values a,b,...",
    )


def run(options: Namespace) -> int:
    from ctt.experiments.batch.plan import load_instances
    from ctt.experiments.config.compose import load_configs

    configs = load_configs(options.overrides, options.multirun)
    batches = [(config, load_instances(config)) for config in configs]
    from ctt.experiments.batch.runner import (
        run_batches,  # only now, so that mistakes need not wait for MLflow
    )

    rows = run_batches(batches, shlex.join(["ctt", "run", *options.overrides]))
    return 0 if all(row.feasible for row in rows) else 1
