"""Time the fixed workload in workload.ll."""

import ctypes
import hashlib
import re
import time
from importlib.resources import files

from llvmlite import binding as llvm

_STEPS = 2_000_000  # a round


def seconds_a_round(duration: float) -> float:
    """In processor time, which other programs on the machine disturb least."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    text = (files(__package__) / "workload.ll").read_text(encoding="utf-8")
    module = llvm.parse_assembly(re.sub(r"; spill (%\w+)", _spills, text))
    machine = llvm.Target.from_default_triple().create_target_machine(opt=0, jit=True)
    table = hashlib.shake_128(b"ctt").digest(256 * 256)
    with llvm.create_mcjit_compiler(module, machine) as engine:
        engine.finalize_object()
        signature = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p, ctypes.c_int64)
        scan = signature(engine.get_function_address("scan"))
        rounds, started, end = 0, time.thread_time(), time.monotonic() + duration
        while not rounds or time.monotonic() < end:
            scan(table, _STEPS)
            rounds += 1
        return (time.thread_time() - started) / rounds


def _spills(pointer: re.Match[str]) -> str:
    return "".join(
        f"%slot{k} = alloca ptr\n"
        f"%near{k} = getelementptr i8, ptr {pointer[1]}, i64 {k}\n"
        f"store volatile ptr %near{k}, ptr %slot{k}\n"
        f"%back{k} = load volatile ptr, ptr %slot{k}\n"
        for k in range(1, 5)
    )
