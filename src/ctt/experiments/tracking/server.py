"""Become MLflow's web server, on a tracking folder."""

import ipaddress
import logging
import os
import socket
import subprocess
import sys
from itertools import chain
from pathlib import Path

import psutil
from mlflow.server.security_utils import get_default_allowed_hosts

from ctt.experiments.tracking.database import DATABASE, database_uri
from ctt.experiments.tracking.landing import prepare_landing
from ctt.experiments.tracking.store import existing_store
from ctt.experiments.tracking.views import view_path
from ctt_validator import InputError

Address = ipaddress.IPv4Address | ipaddress.IPv6Address

_QUIET = {
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
    "PYTHONWARNINGS": "ignore",  # MLflow's own deprecations
}
_log = logging.getLogger(__name__)


def serve(folder: Path, host: str, port: int) -> int:
    host = host.strip("[]").lower()
    address, port = _try_listening(host, port)

    with existing_store(folder) as store:
        experiment = prepare_landing(store)
    if not address.is_loopback:
        _log.warning("there is no login: whoever reaches %s can read, change and delete runs", host)
    hosts = _host_names(host, address)
    site = f"http://{hosts[0]}:{port}"
    print(f"In a few seconds, open {site}{view_path(experiment, 'batches') if experiment else '/'}")
    if experiment:
        print(f"The single jobs are at {site}{view_path(experiment, 'jobs')}")
    sys.stdout.flush()
    folder = folder.expanduser().resolve()
    settings = {
        "--workers": "1",
        "--backend-store-uri": database_uri(folder / DATABASE),
        "--artifacts-destination": (folder / "artifacts").as_uri(),
        "--host": str(address),
        "--port": str(port),
        "--uvicorn-opts": "--log-level warning",
    }
    command = [sys.executable, "-m", "mlflow", "server", *chain(*settings.items())]
    environment = {**_QUIET, **_admitting(hosts, port), **os.environ}
    if os.name != "nt":  # there, execve splits an argument at its spaces
        os.execve(sys.executable, command, environment)
    return subprocess.call(command, env=environment)


def _try_listening(host: str, port: int) -> tuple[Address, int]:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as trial:
            return ipaddress.ip_address(trial.getsockname()[0]), trial.getsockname()[1]
    except (OSError, OverflowError, TypeError) as error:
        raise InputError(
            f"cannot listen on {host}, port {port} ({error}); choose another --host or --port"
        ) from error


def _host_names(host: str, address: Address) -> list[str]:
    """Those by which a browser may come, the one to print first."""
    names = [host, str(address)]
    if address.is_unspecified:
        names = ["::1" if address.version == 6 else "127.0.0.1", socket.gethostname().lower()]
        names += [
            each.address
            for each in chain(*psutil.net_if_addrs().values())
            if each.family in (socket.AF_INET, socket.AF_INET6)
        ]
    return [f"[{name}]" if ":" in name else name for name in names]


def _admitting(hosts: list[str], port: int) -> dict[str, str]:
    """MLflow answers 403 to any name but these and its defaults."""

    sites = [site for host in hosts for site in (f"{host}:{port}", host)]
    return {
        "MLFLOW_SERVER_ALLOWED_HOSTS": ",".join([*sites, *get_default_allowed_hosts()]),
        "MLFLOW_SERVER_CORS_ALLOWED_ORIGINS": ",".join(f"http://{site}" for site in sites),
    }
