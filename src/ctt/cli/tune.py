"""Tune a solver by the method of Bellio et al. (2016), and store the result.

Overrides, with their defaults first:
  tuning=fbt       forests that choose by an instance's features, from generated instances
  tuning=frace     the winner of a race on generated instances
  tuning=adhoc     the winner of a race on family=NAME or instances=[...]
  solver=staged|paper           hybrid uses the result for staged
  training=scaled|quick|paper   about 45 minutes on two cores, a minute, or the paper's scale
  space=hammersley|paper        points within ranges, or the paper's 20 configurations
  budget.iterations=N           of a trial; by default the training's
Those of `ctt run` for formulation, seed, jobs, executor and tracking apply too.

After an interruption, the same command goes on. Use the result with
`ctt run tuning=FILE` or `ctt solve --tuning FILE`.
"""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.cli.common import check_output

_PLACES = ("tracking.", "executor", "jobs=")  # these do not affect the result


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write the result here too, beside the tracking folder's copy",
    )


def run(options: Namespace) -> int:
    from ctt.experiments.batch.plan import load_instances
    from ctt.experiments.config.compose import load_configs
    from ctt.experiments.trials.plan import tuning_config

    config = tuning_config(*load_configs(options.overrides, multirun=False))
    files = load_instances(config) if config.tuning.name == "adhoc" else []
    if options.output:
        check_output(options.output, *(file.path for file in files))
    from ctt.experiments.trials.runner import run_tuning

    telling = [word for word in options.overrides if not word.lstrip("+").startswith(_PLACES)]
    run_tuning(config, files, shlex.join(["ctt", "tune", *telling]), options.output)
    return 0
