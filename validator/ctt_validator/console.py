"""What every command does at its edges: errors without tracebacks, and exit statuses."""

import io
import math
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ctt_validator.errors import InputError, located

BAD_INPUT = 2
CRASHED = 70  # never 1, which means that there is no timetable
INTERRUPTED = 130
_BROKEN_PIPE = 141
_TIDYING_SECONDS = 2
# Ctrl-C; `timeout`, `docker stop` or a scheduler; a closed terminal.
INTERRUPTS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]

_last_interrupt = -math.inf


@contextmanager
def on_interrupt(action: Callable[[], None]) -> Iterator[None]:
    """Within the block, every kind of interrupt calls `action`. What `nohup` ignores stays so."""

    def handle(number: int, _frame: object) -> None:
        global _last_interrupt
        if signal.Signals(number).name == "SIGHUP":
            _leave_closed_terminal()
        # `timeout` and a closing terminal signal twice, and the echo must not break the tidying.
        if time.monotonic() > _last_interrupt + _TIDYING_SECONDS or action is not _interrupt:
            _last_interrupt = time.monotonic()
            action()

    is_main = threading.current_thread() is threading.main_thread()
    heard = [each for each in INTERRUPTS if is_main and signal.getsignal(each) != signal.SIG_IGN]
    previous = {each: signal.signal(each, handle) for each in heard}
    try:
        yield
    finally:
        for each, handler in previous.items():
            signal.signal(each, handler)


def _leave_closed_terminal() -> None:
    """Printing to it would fail, perhaps before the work is saved."""
    for descriptor in (1, 2):
        try:
            os.write(descriptor, b"")
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def _interrupt() -> None:
    raise KeyboardInterrupt


def print_file(text: str) -> None:
    """Print what may be read back later. Only a terminal gets it in any code but UTF-8."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    print(text, end="", flush=True)


def run_command(program: str, command: Callable[[], int]) -> int:
    global _last_interrupt
    _last_interrupt = -math.inf
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names may not fit the terminal's code
    try:
        with on_interrupt(_interrupt):
            status = command()
            sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except InputError as error:
        print(f"{program}: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        cause = located(error.strerror or str(error), error.filename)
        print(f"{program}: error: {cause}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print(f"{program}: error: the input needs more memory than there is", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print(f"{program}: interrupted", file=sys.stderr)
        return INTERRUPTED
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and error.code in (None, 0, BAD_INPUT):
            raise  # the parser's, after its help or its complaint
        traceback.print_exc()
        print(f"{program}: internal error: the lines above say where", file=sys.stderr)
        return CRASHED
    return status
