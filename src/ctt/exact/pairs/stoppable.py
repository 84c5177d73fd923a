"""Run a call that ignores Ctrl-C in a forked process, which can be ended at any time."""

import os
import pickle
import select
import signal
import threading
import warnings
from collections.abc import Callable
from typing import TypeVar

Answer = TypeVar("Answer")

_LISTENING_SECONDS = 0.05


def stoppably(call: Callable[[], Answer], stop: threading.Event) -> Answer | None:
    """The call's result, or None if `stop` is set first or the process dies.

    On a system without `fork`, the call cannot be stopped.
    """
    if not hasattr(os, "fork"):
        return call()
    reader, writer = os.pipe()
    with warnings.catch_warnings(action="ignore"):  # about threads, whose locks it does not use
        child = os.fork()
    if child == 0:
        try:
            os.close(reader)
            with os.fdopen(writer, "wb") as pipe:
                pickle.dump(call(), pipe)
        finally:
            os._exit(0)
    try:
        os.close(writer)
        with os.fdopen(reader, "rb") as answers:
            listener = select.poll()
            listener.register(answers)
            while not listener.poll(1000 * _LISTENING_SECONDS):
                if stop.is_set():
                    return None
            answer: Answer = pickle.load(answers)
            return answer
    except (EOFError, pickle.UnpicklingError):
        return None
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
