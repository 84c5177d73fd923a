"""Compile a helper only as far as linking it into a kernel needs.

numba optimises each function with all that it calls, and makes machine code of it. For helpers,
which melt into a kernel that is optimised as a whole, that is most of the time and of no use.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _NoEnvironment:
    """Without machine code there is no address to store a function's environment at."""

    def set_env(self, _name: str, _environment: object) -> None:
        pass


class _HelperLibrary(JITCodeLibrary):  # type: ignore[misc]
    @property
    def codegen(self) -> Any:
        return _NoEnvironment() if self._finalized else self._codegen

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class HelperCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _HelperLibrary(self.state.targetctx.codegen(), "helper")
