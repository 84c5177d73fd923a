"""A script that runs one command, ends all that it started, and prints a JSON report.

Meanwhile it keeps a copy of each timetable that the command writes, for the worker to score.
It is a process of its own so that it outlives a worker that is killed: once its standard input
closes, it ends the command and removes the job's folder. It imports nothing of ctt, to start fast.
"""

import ctypes
import json
import math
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
_LOOK_SECONDS = 0.01
_MOST_COPIES, _COPY_BYTES = 200, 2**22
_STOP_SECONDS = 10  # for the worker to go, when a system's SIGTERM has reached us all
_LAST_SECONDS = 1.0  # between SIGTERM and SIGKILL
_PR_SET_CHILD_SUBREAPER = 36
_signals: list[int] = []  # those received


class Tail(threading.Thread):
    """Reads all output, so that the command never blocks, and keeps the end."""

    def __init__(self, stream: IO[bytes]) -> None:
        super().__init__(daemon=True)
        self.end, self.size, self._stream = b"", 0, stream
        self.start()

    def run(self) -> None:
        while chunk := os.read(self._stream.fileno(), 2**16):
            self.end, self.size = (self.end + chunk)[-_TAIL_BYTES:], self.size + len(chunk)


class Copies:
    """Keeps a copy of the output file each time that it is seen to have changed."""

    def __init__(self, output: Path, started: float) -> None:
        self.kept: list[tuple[float, str]] = []  # seconds since the start, and the copy's path
        self._output, self._started = output, started
        self._state: object = None
        self._content, self._count = b"", 0

    def look(self) -> None:
        with suppress(OSError):
            status = self._output.stat()
            state = status.st_ino, status.st_size, status.st_mtime_ns
            if state == self._state or not 0 < status.st_size <= _COPY_BYTES:
                return
            content = self._output.read_bytes()
            if self._output.stat().st_mtime_ns != status.st_mtime_ns:  # it is being written
                return
            self._state = state
            if content != self._content:
                self._keep(content)

    def _keep(self, content: bytes) -> None:
        self._content, self._count = content, self._count + 1
        copy = self._output.with_name(f".ctt-copy-{self._count}")
        copy.write_bytes(content)
        self.kept.append((time.monotonic() - self._started, str(copy)))
        if len(self.kept) > _MOST_COPIES:  # drop the one that the next follows most closely
            times = [math.sqrt(seconds) for seconds, _ in self.kept]  # early ones weigh more
            index = min(range(1, _MOST_COPIES), key=lambda k: times[k + 1] - times[k - 1])
            os.unlink(self.kept.pop(index)[1])


def supervise(command: list[str], limit: float, output: Path, most_bytes: int) -> dict[str, object]:
    worker = Tail(sys.stdin.buffer)  # ends when the worker does
    started, start_time = time.monotonic(), time.time()
    copies = Copies(output, started)
    process = subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    assert process.stdout
    tail, waiter = Tail(process.stdout), threading.Thread(target=process.wait)
    waiter.start()
    while waiter.is_alive() and worker.is_alive() and _size(output) <= most_bytes:
        if (left := started + limit - time.monotonic()) <= 0:
            break
        copies.look()
        waiter.join(min(left, _LOOK_SECONDS))
    status, seconds = process.poll(), time.monotonic() - started
    _end_descendants()
    tail.join(_LAST_SECONDS)
    if _signals:  # as at a cluster's wall time: that must not pass for the solver's own end
        worker.join(_STOP_SECONDS)
    if not worker.is_alive():
        shutil.rmtree(output.parent, ignore_errors=True)
    return {
        "status": status,
        "seconds": seconds,
        "cpu_seconds": os.times().children_user + os.times().children_system or None,
        "tail": tail.end.decode(errors="replace"),
        "flooded": max(tail.size, _size(output)) > most_bytes,
        "started": start_time,
        "copies": copies.kept,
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
        signal.signal(getattr(signal, name), lambda number, _: _signals.append(number))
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
