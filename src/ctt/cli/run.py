"""Run a batch of experiments and log it to MLflow.

Overrides, with their defaults first:
  family=demo|comp|dds|udine|easyacademy|erlangen|test|uumcas
  instances=[comp01,path/to/own.ectt,folder/]     instead of a family
  formulation=UD2|UD1|UD3|UD4|UD5
  solver=hybrid|staged|paper    solver.parameters.NAME=VALUE
  tuning=frace|adhoc
  budget=paper|itc2007|quick    budget.iterations=N    budget.seconds=S
  repeats=1    seed=0    jobs=N (one a core)
  tracking.dir=mlruns    tracking.uri=URI    tracking.experiment=ctt

Example: ctt run --multirun family=comp solver=paper,staged budget.seconds=15
"""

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
    from ctt.batch.config import load_configs
    from ctt.batch.plan import load_instances, plan_jobs

    configs = load_configs(options.overrides, options.multirun)
    plans = [(config, plan_jobs(config, load_instances(config))) for config in configs]
    from ctt.batch.runner import run_batch  # only now, so that mistakes need not wait for MLflow

    rows = [row for config, jobs in plans for row in run_batch(config, jobs)]
    return 0 if all(row.feasible for row in rows) else 1
