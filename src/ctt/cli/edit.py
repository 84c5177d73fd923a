"""Work on a department's week in a browser: solve it, move meetings by hand, and hand it out.

Every change is saved at once. Ctrl-C ends the editor.
"""

import threading
import webbrowser
from argparse import ArgumentParser, Namespace
from contextlib import closing
from pathlib import Path

from ctt.cli.arguments import add_threads_argument, threads_of
from ctt.cli.files import check_output
from ctt_validator import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "term",
        nargs="?",
        type=Path,
        metavar="TERM",
        help="a workbook, a folder of CSV or a .fet file; without one, the page asks for it",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="TIMETABLE",
        help="the .csv, .xlsx or .fet file to go on with and to save (default: TERM-timetable.csv)",
    )
    parser.add_argument("--port", type=int, default=0, metavar="N", help="default: any free one")
    parser.add_argument(
        "--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")
    add_threads_argument(parser)


def run(options: Namespace) -> int:
    from ctt.editor.server import serve
    from ctt.editor.workspace import Workspace

    term, output = options.term, options.output
    if term and not term.exists():
        raise InputError("there is no such file or folder", str(term))
    if output:
        check_output(output, *filter(None, [term]))

    def announce(address: str) -> None:
        print(
            f"The editor is at {address}\nEvery change is saved at once. Ctrl-C ends it.",
            flush=True,
        )
        if not options.no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    folder = term.resolve().parent if term else Path.cwd()
    with closing(Workspace(folder, term, output, threads_of(options))) as workspace:
        serve(workspace, options.host, options.port, announce)
    return 0
