"""A script that runs one command, ends all that it started, and prints a JSON report.

It is a process of its own so that it outlives a worker that is killed: once its standard input
closes, it ends the command and removes the job's folder. It imports nothing of ctt, to start fast.
"""

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

import psutil

_TAIL_BYTES = 8192
_LOOK_SECONDS = 0.1
_LAST_SECONDS = 1.0  # between SIGTERM and SIGKILL
_PR_SET_CHILD_SUBREAPER = 36


class Tail(threading.Thread):
    """Reads all output, so that the command never blocks, and keeps the end."""

    def __init__(self, stream: IO[bytes]) -> None:
        super().__init__(daemon=True)
        self.end, self.size, self._stream = b"", 0, stream
        self.start()

    def run(self) -> None:
        while chunk := os.read(self._stream.fileno(), 2**16):
            self.end, self.size = (self.end + chunk)[-_TAIL_BYTES:], self.size + len(chunk)


def supervise(command: list[str], limit: float, output: Path, most_bytes: int) -> dict[str, object]:
    worker = Tail(sys.stdin.buffer)  # ends when the worker does
    started = time.monotonic()
    process = subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    assert process.stdout
    tail, waiter = Tail(process.stdout), threading.Thread(target=process.wait)
    waiter.start()
    while waiter.is_alive() and worker.is_alive() and _size(output) <= most_bytes:
        if (left := started + limit - time.monotonic()) <= 0:
            break
        waiter.join(min(left, _LOOK_SECONDS))
    status, seconds = process.poll(), time.monotonic() - started
    _end_descendants()
    tail.join(_LAST_SECONDS)
    if not worker.is_alive():
        shutil.rmtree(output.parent, ignore_errors=True)
    return {
        "status": status,
        "seconds": seconds,
        "cpu_seconds": os.times().children_user + os.times().children_system or None,
        "tail": tail.end.decode(errors="replace"),
        "flooded": max(tail.size, _size(output)) > most_bytes,
    }


def _size(path: Path) -> int:
    with suppress(OSError):
        return path.stat().st_size
    return 0


def _end_descendants() -> None:
    """Ask first, then insist, until none is left. Waiting for them also counts their time."""
    end = psutil.Process.terminate
    while descendants := psutil.Process().children(recursive=True):
        for each in descendants:
            with suppress(psutil.Error):
                end(each)
        psutil.wait_procs(descendants, _LAST_SECONDS)
        end = psutil.Process.kill


def main() -> None:
    for name in {"SIGINT", "SIGTERM", "SIGHUP"} & set(dir(signal)):
        # Workers ignore these, and the command would inherit that. It does not inherit a handler.
        signal.signal(getattr(signal, name), lambda *_: None)
    if sys.platform == "linux":  # orphans become our children, so that none escapes
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    limit, most_bytes, output, *command = sys.argv[1:]
    try:
        report = supervise(command, float(limit), Path(output), int(most_bytes))
    except OSError as error:
        report = {"status": 127, "tail": f"cannot start {command[0]}: {error.strerror}"}
    with suppress(OSError):
        print(json.dumps(report), flush=True)
    os._exit(0)  # threads still wait for input


if __name__ == "__main__":
    main()
