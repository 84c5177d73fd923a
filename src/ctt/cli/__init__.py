"""The `ctt` command. Each subcommand is a module here, and imports heavy code only to run."""

import argparse
import atexit
import gc
import logging
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module

from ctt_validator.console import BAD_INPUT, run_command

_COMMANDS = (
    *("solve", "validate", "show", "diff", "bound"),
    *("template", "check", "edit", "calendar"),
    *("run", "compare", "replay", "ui", "calibrate"),
    *("tune", "features", "generate", "fetch"),
)
_EPILOG = "exit status: 0 a feasible timetable, 1 none, 2 bad input, 70 a crash, 130 interrupted"


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    program = f"ctt {words[0]}" if words and words[0] in _COMMANDS else "ctt"
    return run_command(program, partial(_dispatch, words))


def _dispatch(words: list[str]) -> int:
    # Loading numba makes many objects and no garbage: collecting them only delays start and exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    parser = argparse.ArgumentParser(
        prog="ctt", description="Curriculum-based course timetabling.", epilog=_EPILOG
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(metavar="COMMAND")
    for name in _COMMANDS:
        module = import_module(f"{__name__}.{name}")
        description = module.__doc__ or ""
        command = commands.add_parser(
            name,
            help=description.splitlines()[0],
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        if words[:1] == [name]:
            options = command.parse_intermixed_args(words[1:])
            _log_to_standard_error()
            return int(module.run(options))
    if parser.parse_args(words).version:
        from importlib.metadata import version

        print(f"ctt {version('ctt')}")
        return 0
    parser.print_help(sys.stderr)
    return BAD_INPUT


class _Notice(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        label = "warning: " if record.levelno >= logging.WARNING else ""
        print(label + record.getMessage(), file=sys.stderr, flush=True)


def _log_to_standard_error() -> None:
    logger = logging.getLogger("ctt")
    logger.handlers, logger.propagate = [_Notice()], False
    logger.setLevel(logging.INFO)
