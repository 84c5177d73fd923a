"""Hydra's flags, which `run`, `tune` and `replay` share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ctt.experiments.config.schema import Config


def add_source_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    parser.add_argument(
        "-cd", "--config-dir", type=Path, metavar="DIR", help="a folder of your own YAML files"
    )
    parser.add_argument(
        "-cn", "--config-name", metavar="NAME", help="the primary file to start from"
    )


def add_hydra_arguments(parser: ArgumentParser) -> None:
    add_source_arguments(parser)
    parser.add_argument(
        "-c", "--cfg", choices=["job"], help="show the configuration instead of running it"
    )
    parser.add_argument(
        "--dry-run", action="store_true", help="say what would run and for how long, and stop"
    )
    parser.add_argument(
        "--as-is",
        action="append_const",
        const="as_is=true",
        dest="flagged",
        default=[],
        help="take the likeliest answer to each question about the sheets; "
        "read a .fet file without what ctt cannot honour",
    )
    parser.add_argument("--resolve", action="store_true", help="as --cfg always does")


def overrides_of(options: Namespace) -> list[str]:
    """With those that flags stand for."""
    return [*options.overrides, *options.flagged]


def configs_of(options: Namespace, overrides: list[str], multirun: bool) -> "list[Config]":
    from ctt.experiments.config.compose import load_configs

    return load_configs(overrides, multirun, options.config_dir, options.config_name)


def command_of(options: Namespace, command: str) -> str:
    from ctt.experiments.config.overrides import command_line

    return command_line(command, overrides_of(options), options.config_dir, options.config_name)


def show(configs: "list[Config]") -> int:
    from omegaconf import OmegaConf

    print(*(OmegaConf.to_yaml(config.shown()) for config in configs), sep="---\n", end="")
    return 0
