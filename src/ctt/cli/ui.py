"""Open MLflow's web interface on a tracking folder."""

import os
import socket
import sys
from argparse import ArgumentParser, Namespace
from itertools import chain

from ctt.cli.common import add_folder_argument
from ctt_validator import InputError


def add_arguments(parser: ArgumentParser) -> None:
    add_folder_argument(parser)
    parser.add_argument("--host", default="127.0.0.1", help="listen here (default: %(default)s)")
    parser.add_argument("--port", type=int, default=5000, help="default: %(default)s")


def run(options: Namespace) -> int:
    folder = options.dir.resolve()
    try:
        socket.create_server((options.host, options.port)).close()
    except (OSError, OverflowError) as error:
        raise InputError(
            f"cannot listen on {options.host}:{options.port} ({error}); choose another --port"
        ) from error
    from ctt.experiments.tracking.store import database_uri, existing_store

    with existing_store(options.dir) as store:
        latest = store.client.search_experiments(order_by=["experiment_id DESC"])
    page = (
        f"#/experiments/{latest[0].experiment_id}/runs?workflowType=machine_learning"
        if latest
        else ""
    )
    host = "127.0.0.1" if options.host == "0.0.0.0" else options.host
    print(f"In a few seconds, open http://{host}:{options.port}/{page}", flush=True)
    settings = {
        "--workers": "1",
        "--backend-store-uri": database_uri(folder),
        "--artifacts-destination": (folder / "artifacts").as_uri(),
        "--host": options.host,
        "--port": str(options.port),
        "--uvicorn-opts": "--log-level warning",
    }
    command = [sys.executable, "-m", "mlflow", "server", *chain(*settings.items())]
    quiet = {
        "MLFLOW_MODEL_CATALOG_URI": "",
        "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
        "PYTHONWARNINGS": "ignore",  # MLflow's own deprecations
    }
    os.execve(sys.executable, command, {**quiet, **os.environ})
