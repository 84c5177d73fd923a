"""Tune a solver, and store the result.

Overrides, with their defaults first:
  tuning=fbt       rules that choose by features and budget, from generated instances
  tuning=frace     the winner of a race on generated instances
  tuning=adhoc     the winner of a race on family=NAME or instances=[...]
  family=NAME      or instances=[...]: for fbt and frace, instead of generated instances
  solver=staged|paper|YOURS     hybrid uses the result for staged
  training=scaled|quick|paper   about 35 minutes of one core, a minute, or the paper's scale
  training.trials=N             or training.hours=H: one budget, from which all sizes follow
  space=hammersley|paper        points within ranges, or the paper's 20 configurations
  space=departments             the ranges for departments and .fet files
  budget.iterations=N           or budget.seconds=S, of a trial; by default the training's
Those of `ctt run` for formulation, seed, jobs, executor and tracking apply too.

After an interruption, the same command goes on. Use the result with
`ctt run tuning=FILE` or `ctt solve --tuning FILE`.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.cli.configuring import add_hydra_arguments, command_of, configs_of, overrides_of, show
from ctt.cli.files import check_output
from ctt_validator import InputError


def add_arguments(parser: ArgumentParser) -> None:
    add_hydra_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write the result here too, beside the tracking folder's copy",
    )


def run(options: Namespace) -> int:
    from ctt.experiments.batch.own_solvers import check_solver
    from ctt.experiments.batch.plan import load_instances
    from ctt.experiments.trials.plan import generates_instances, tuning_config

    first, *others = configs_of(options, overrides_of(options), multirun=False)
    if others:
        raise InputError("this experiment is a sweep, and `ctt tune` takes one configuration")
    config = tuning_config(first)
    if options.cfg:
        return show([config])
    check_solver(config)
    files = [] if generates_instances(config) else load_instances(config)
    if options.output:
        check_output(options.output, *(file.path for file in files))
    if options.dry_run:
        from ctt.experiments.dry_run import describe_tuning

        print(describe_tuning(config, files))
        return 0
    from ctt.experiments.trials.runner import run_tuning

    run_tuning(config, files, command_of(options, "tune"), options.output)
    return 0
