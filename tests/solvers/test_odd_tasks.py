"""Kernels check no index, so here they are compiled to do so, and given the oddest tasks."""

import os
import subprocess
import sys
from pathlib import Path


def test_no_index_is_out_of_bounds():
    ended = subprocess.run(
        [sys.executable, "-m", "tests.solvers.odd_tasks", "0", "60"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert ended.returncode == 0, ended.stderr[-3000:]
    assert int(ended.stdout) > 100
