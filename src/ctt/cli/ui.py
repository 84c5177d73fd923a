"""Open MLflow's web interface on a tracking folder."""

from argparse import ArgumentParser, Namespace

from ctt.cli.arguments import add_folder_argument


def add_arguments(parser: ArgumentParser) -> None:
    add_folder_argument(parser)
    parser.add_argument("--host", default="127.0.0.1", help="listen here (default: %(default)s)")
    parser.add_argument("--port", type=int, default=5000, help="default: %(default)s")


def run(options: Namespace) -> int:
    from ctt.experiments.tracking.server import serve

    return serve(options.dir, options.host, options.port)
