"""Bit counts as single machine instructions."""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.extending import intrinsic


def _instruction(emit: Callable[[Any, Any, Any], Any]) -> Callable[[int], int]:
    def typing(_context: Any, word: Any) -> Any:
        def codegen(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return emit(builder, arguments[0], context.get_constant(types.boolean, False))

        return types.int64(types.int64), codegen

    return cast(Callable[[int], int], intrinsic(typing))


popcount = _instruction(lambda builder, word, _: builder.ctpop(word))
trailing_zeros = _instruction(lambda builder, word, flag: builder.cttz(word, flag))
leading_zeros = _instruction(lambda builder, word, flag: builder.ctlz(word, flag))
