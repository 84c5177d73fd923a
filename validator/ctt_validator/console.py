"""What every command does at its edges: errors without tracebacks, and exit statuses."""

import io
import os
import sys
from collections.abc import Callable

from ctt_validator.errors import InputError, located

BAD_INPUT = 2
INTERRUPTED = 130
_BROKEN_PIPE = 141


def run_command(program: str, command: Callable[[], int]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names may not fit the terminal's code
    try:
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
    return status
