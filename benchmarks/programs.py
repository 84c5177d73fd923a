"""Run somebody else's solver."""

import os
import re
import shlex
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import ctt
from benchmarks.ledger import Run, Spec
from ctt.catalog.locate import InstanceFile
from ctt_validator.formats.ectt_writer import format_ectt

_GRACE_SECONDS = 30


def run_program(spec: Spec, file: InstanceFile, template: str) -> Run:
    """Run it without a shell, and score what it wrote with our validator."""
    with tempfile.TemporaryDirectory() as folder:
        output, plain = Path(folder, "timetable.sol"), Path(folder, "instance.ctt")
        plain.write_text(format_ectt(replace(file.instance, daily_lectures=None)), encoding="utf-8")
        values = {
            "instance": file.path.resolve(),
            "ctt": plain,
            "output": output,
            "seconds": f"{spec.time_limit:g}",
            "seed": spec.seed,
            "formulation": spec.formulation,
        }
        words = [
            re.sub(r"{(\w+)}", lambda key: str(values.get(key[1], key[0])), word)
            for word in shlex.split(template)
        ]
        started = time.perf_counter()
        with subprocess.Popen(words, stdout=subprocess.DEVNULL, start_new_session=True) as process:
            try:
                process.wait(spec.time_limit + _GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                print(f"{spec.solver} overran its time on {spec.instance} and was stopped")
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
        seconds = round(time.perf_counter() - started, 2)
        try:
            report = ctt.validate(
                file.instance, ctt.read_timetable(output, file.instance), spec.formulation
            )
        except ctt.InputError as error:
            print(f"{spec.solver} left no timetable for {spec.instance}: {error.cause}")
            return Run(False, None, None, None, seconds)
    return Run(report.feasible, report.cost, None, None, seconds)
