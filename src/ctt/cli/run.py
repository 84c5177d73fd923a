"""Run a batch of experiments and log it to MLflow.

Overrides, with their defaults first:
  family=demo|comp|dds|udine|easyacademy|erlangen|test|uumcas
  instances=[comp01,udine,own.ectt,folder/,comp0*]     instead of a family
  formulation=UD2|UD1|UD3|UD4|UD5     a department has its own rules
  solver=hybrid|staged|paper    solver.parameters.NAME=VALUE
  tuning=fbt|frace|adhoc|none|FILE     FILE is a result of `ctt tune`
  budget=paper|itc2007|quick    budget.iterations=N    budget.seconds=S
  repeats=1    seed=0    jobs=N (one a core)
  executor=local|dask    executor.address=tcp://HOST:PORT
  executor=slurm    executor.workers=4    executor.time=01:00:00
                    executor.partition=NAME    executor.account=NAME
  tracking.dir=mlruns    tracking.uri=URI    tracking.experiment=ctt
  tracking.name=NAME    tracking.tags.KEY=VALUE
  +experiment=NAME    a whole experiment, shipped or your own
  solver=NAME     your own, in DIR/solver/NAME.yaml, with --config-dir DIR
  solver.timetables=FOLDER     score timetables that were made elsewhere

After an interruption, the same command finishes the batch.

Example: ctt run --multirun family=comp solver=paper,staged budget.seconds=15
"""

from argparse import ArgumentParser, Namespace

from ctt.cli.configuring import add_hydra_arguments, command_of, configs_of, overrides_of, show


def add_arguments(parser: ArgumentParser) -> None:
    add_hydra_arguments(parser)
    parser.add_argument(
        "-m",
        "--multirun",
        action="store_true",
        help="a batch for each combination of values a,b,...",
    )
    parser.add_argument(
        "--extend",
        action="store_true",
        help="add the missing seeds and instances to the latest batch with these settings",
    )


def run(options: Namespace) -> int:
    from ctt.experiments.batch.plan import load_subjects

    configs = configs_of(options, overrides_of(options), options.multirun)
    if options.cfg:
        return show(configs)
    subjects = load_subjects(configs)
    if options.dry_run:
        from ctt.experiments.dry_run import describe_batches

        print(describe_batches(subjects, options.extend))
        return 0
    from ctt.experiments.batch.runner import run_batches  # mistakes need not wait for MLflow

    batches = run_batches(subjects, command_of(options, "run"), options.extend)
    return 0 if all(row.feasible for batch in batches for row in batch.rows) else 1
