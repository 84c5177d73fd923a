"""Time the fixed workload in workload.ll."""

import ctypes
import hashlib
import time
from importlib.resources import files

from llvmlite import binding as llvm

_STEPS = 2_000_000  # a round


def seconds_a_round(duration: float) -> float:
    """In processor time, which other programs on the machine disturb least."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    module = llvm.parse_assembly((files(__package__) / "workload.ll").read_text(encoding="utf-8"))
    machine = llvm.Target.from_default_triple().create_target_machine(opt=0, jit=True)
    table = bytes(byte % 64 for byte in hashlib.shake_128(b"ctt").digest(256 * 256))
    with llvm.create_mcjit_compiler(module, machine) as engine:
        engine.finalize_object()
        signature = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p, ctypes.c_int64)
        scan = signature(engine.get_function_address("scan"))
        rounds, started, end = 0, time.thread_time(), time.monotonic() + duration
        while not rounds or time.monotonic() < end:
            scan(table, _STEPS)
            rounds += 1
        return (time.thread_time() - started) / rounds
