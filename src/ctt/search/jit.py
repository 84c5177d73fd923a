"""How kernels are compiled and cached."""

import hashlib
import logging
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils, event
from numba.core.compiler_lock import global_compiler_lock
from numba.cpython import slicing
from numba.extending import intrinsic
from numpy.typing import NDArray

from ctt.core.paths import cache_folder
from ctt.search.kernel_store import KernelStore
from ctt.search.lean import HelperCompiler

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate, and never counts references to its arrays.
_OPTIONS = {"error_model": "numpy", "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}
_log = logging.getLogger(__name__)


def inline(function: Function) -> Function:
    """A helper that only kernels call. It melts into them, so small functions cost nothing."""
    helper = numba.njit(
        forceinline=True, no_cpython_wrapper=True, pipeline_class=HelperCompiler, **_OPTIONS
    )(function)
    resolve = helper.get_call_template

    def resolve_widened(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        """Pass every integer as int64: one compilation a helper, and no unsigned arithmetic."""
        widened = [numba.int64 if isinstance(a, numba.types.Integer) else a for a in arguments]
        return resolve(tuple(widened), keywords)

    helper.get_call_template = resolve_widened
    return cast(Function, helper)


def view(function: Function) -> Function:
    """A helper that returns part of an array. Only one that is pasted into its caller can."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """A function that Python calls. Its machine code is kept on disk."""
    folder = _cache(Path(function.__code__.co_filename).parent)
    with _replaced(numba.config, "CACHE_DIR", str(folder)):
        compiled = numba.njit(cache=folder is not None, **_OPTIONS)(function)
    if folder is not None:
        compiled._cache._cache_file = KernelStore(
            folder, f"{function.__module__}.{function.__name__}"
        )
        # numba would first load all its registries, which only compiling needs.
        compiled._cache.load_overload = compiled._cache._load_overload
    compile_as_usual = compiled.compile

    def compile_without_wraparound(signature: Any) -> Any:
        """Kernels never index from the end, and testing for that costs a fifth of their speed."""
        with global_compiler_lock, _replaced(slicing, "fix_index", lambda _, index, _size: index):
            return compile_as_usual(signature)

    compiled.compile = compile_without_wraparound
    return cast(Function, compiled)


def switch(helpers: Sequence[Callable[..., int]]) -> Callable[[int, tuple[Any, ...]], int]:
    """A helper that calls `helpers[number](*arguments)`, by one jump."""

    def typing(types: Any, number: Any, arguments: Any) -> Any:
        kinds = [numba.types.Dispatcher(helper) for helper in helpers]
        signatures = [types.resolve_function_type(kind, tuple(arguments), {}) for kind in kinds]

        def codegen(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            result, end = (
                cgutils.alloca_once(builder, context.get_value_type(numba.int64)),
                builder.append_basic_block(),
            )
            unpacked, jump = (
                cgutils.unpack_tuple(builder, values[1]),
                builder.switch(values[0], end),
            )
            for case, (kind, signature) in enumerate(zip(kinds, signatures, strict=True)):
                jump.add_case(case, block := builder.append_basic_block())
                builder.position_at_end(block)
                value = context.get_function(kind, signature)(builder, unpacked)
                builder.store(
                    context.cast(builder, value, signature.return_type, numba.int64), result
                )
                builder.branch(end)
            builder.position_at_end(end)
            return builder.load(result)

        return numba.int64(number, arguments), codegen

    return cast(Callable[[int, tuple[Any, ...]], int], intrinsic(typing))


@contextmanager
def _replaced(module: object, name: str, value: object) -> Iterator[None]:
    """Change one of numba's settings for our kernels alone."""
    original = getattr(module, name)
    setattr(module, name, value)
    try:
        yield
    finally:
        setattr(module, name, original)


@contextmanager
def announcing_compilation(name: str) -> Iterator[None]:
    """Say why the block is slow, if it has to compile a kernel rather than load it."""
    announced = False

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _event: object) -> None:
            nonlocal announced
            if not announced:
                _log.info("Compiling the %s for this machine (once, under a minute)", name)
            announced = True

        def on_end(self, _event: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield


@cache
def _cache(package: Path) -> Path | None:
    """A folder for this version of the sources: numba misses changes in inlined helpers.

    A package's kernels use only its own helpers and the shared ones.
    """
    shared = Path(__file__).parent
    paths = {*shared.glob("*.py"), *(() if package == shared else package.rglob("*.py"))}
    sources = b"".join(path.read_bytes() for path in sorted(paths))
    folder = cache_folder() / "kernels" / hashlib.sha256(sources).hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        _log.warning("Cannot write to %s, so every run compiles; set CTT_CACHE", folder)
        return None
    return folder
