"""Estimate the ITC-2007 time limit on this machine, in about 10 s.

Run it while the machine is idle. From then on `budget=itc2007` uses the result.
"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt.cli.json_output import add_json_argument


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--program", type=Path, metavar="PATH", help="ask the competition's benchmark program"
    )
    add_json_argument(parser)


def run(options: Namespace) -> int:
    from ctt.experiments.execution.calibration import ask_program, estimate, processor, remember

    seconds = remember(ask_program(options.program) if options.program else estimate())
    method = "program" if options.program else "estimate"
    if options.json:
        print(json.dumps({"seconds": seconds, "method": method, "processor": processor()}))
    else:
        about = "" if options.program else "about "
        print(f"The ITC-2007 time limit here is {about}{seconds} s ({processor()}).")
    return 0
