"""Where a kernel's machine code is kept: whole, or not at all.

numba's own files have no check, so one that a crash cut short would fail every later run.
"""

import hashlib
import logging
import pickle
import sys
from pathlib import Path
from typing import Any

import numba
from numba.core.serialize import dumps

from ctt_validator.files import write_atomically

_SEAL_BYTES = 32
_log = logging.getLogger(__name__)


class KernelStore:
    """Stands in for numba's `IndexDataCacheFile`, with a sealed file for each signature."""

    def __init__(self, folder: Path, name: str) -> None:
        self._folder = folder
        self._name = name

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        seal, code = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
        if seal != hashlib.sha256(code).digest():
            _log.warning("%s is damaged, so it is compiled again", self._path(key))
            return None
        return pickle.loads(code)

    def save(self, key: Any, compiled: Any) -> None:
        code = dumps(compiled)
        try:
            write_atomically(self._path(key), hashlib.sha256(code).digest() + code)
        except OSError as error:
            _log.warning("Cannot keep %s: %s", error.filename, error.strerror)

    def _path(self, key: Any) -> Path:
        """The key holds the argument types, the processor and the bytecode."""
        identity = f"{key} {numba.__version__} {sys.version} {numba.config.BOUNDSCHECK}"
        return self._folder / f"{self._name}-{hashlib.sha256(identity.encode()).hexdigest()[:16]}"
