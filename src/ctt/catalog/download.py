"""Bring public instances into the user's cache, from the mirrors or from a folder."""

import logging
import os
import threading
import urllib.request
from concurrent.futures import Future
from http.client import HTTPException, HTTPResponse
from pathlib import Path

from ctt.catalog.families import Entry, sha256
from ctt.core.credentials import masked, without_secrets
from ctt.core.paths import cache_folder
from ctt_validator import InputError
from ctt_validator.files import read_bytes, write_atomically
from ctt_validator.limits import FILE_BYTES

MIRRORS = (
    "https://raw.githubusercontent.com/banbara/teaspoon/b331b0637637a3e15c1d1253c11991e9505ceb77/",
    "https://raw.githubusercontent.com/potassco/teaspoon/bf332c166b7019ea923559071928dc321e1559f4/",
)
_TIMEOUT = 4.0  # seconds without an answer
_log = logging.getLogger(__name__)


def cached_path(entry: Entry) -> Path:
    return cache_folder() / "instances" / entry.relative_path


def download(entry: Entry) -> Path:
    """Try each mirror until one gives the catalogued bytes."""
    _log.info("Downloading %s", entry.instance)
    failures = []
    for mirror in os.environ.get("CTT_MIRRORS", "").split() or MIRRORS:
        url = f"{mirror.rstrip('/')}/{entry.upstream_path}"
        try:
            with _connect(url) as response:
                data = response.read(FILE_BYTES)
        except (OSError, HTTPException, ValueError) as error:
            cause = without_secrets(str(getattr(error, "reason", error)), url) or "no answer"
            failures.append(f"  {masked(url)}: {cause}\n")
            continue
        if sha256(data) == entry.sha256:
            write_atomically(cached_path(entry), data)
            return cached_path(entry)
        failures.append(f"  {masked(url)}: the file is corrupt or cut off (wrong SHA-256)\n")
    raise InputError(
        f"cannot download {entry.instance}:\n{''.join(failures)}"
        "Without a network, get the .ectt files elsewhere and run `ctt fetch --from DIR`, or set "
        "CTT_INSTANCES to a folder of <family>/<name>.ectt. The demo family needs no download."
    )


def _connect(url: str) -> HTTPResponse:
    """Connect in a thread, because no socket timeout covers a name look-up that hangs."""
    connection: Future[HTTPResponse] = Future()

    def connect() -> None:
        try:
            connection.set_result(urllib.request.urlopen(url, timeout=_TIMEOUT))
        except Exception as error:
            connection.set_exception(error)

    threading.Thread(target=connect, daemon=True).start()
    try:
        return connection.result(_TIMEOUT + 0.5)
    except TimeoutError:
        raise TimeoutError("no answer") from None


def import_from(folder: Path, wanted: list[Entry]) -> list[Entry]:
    """Copy those of the wanted instances that lie anywhere under `folder`, and return them."""
    if not folder.is_dir():
        raise InputError("not a folder", str(folder))
    by_hash = {entry.sha256: entry for entry in wanted}
    names = {entry.instance.casefold() for entry in wanted}
    found = set()
    for path in sorted(folder.rglob("*")):
        if path.suffix.lower() != ".ectt" or not path.is_file():
            continue
        data = read_bytes(path)
        if entry := by_hash.get(sha256(data)):
            write_atomically(cached_path(entry), data)
            found.add(entry)
        elif path.stem.casefold() in names:
            _log.warning("%s: skipped, as its SHA-256 is not the catalogued one", path)
    return [entry for entry in wanted if entry in found]
