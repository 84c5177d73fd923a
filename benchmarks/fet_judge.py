"""Ask FET whether it accepts a timetable, and what it counts for it."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

_WEIGHT = re.compile(rb"(?<=<Weight_Percentage>)[^<]*")
_DIVISOR = 10  # at a weight near 100%, FET can try for ever to avoid a conflict that is locked in
_NO_PAGES = [
    f"--writetimetables{kind}=false"
    for kind in (
        "statistics",
        "xml",
        "dayshorizontal",
        "daysvertical",
        "timehorizontal",
        "timevertical",
    )
]


def fet_total(locked: bytes, seconds: float = 30) -> float | None:
    """FET's total of soft conflicts for a file whose activities are all locked.

    None if it does not accept them. It says so by searching on, until the `seconds` are over.
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "week.fet").write_bytes(_WEIGHT.sub(_lighter, locked))
        command = ["fet-cl", "--inputfile=week.fet", *_NO_PAGES]
        environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
        try:
            subprocess.run(command, cwd=name, env=environment, capture_output=True, timeout=seconds)
        except subprocess.TimeoutExpired:
            return None
        conflicts = folder / "timetables" / "week" / "week_soft_conflicts.txt"
        if not conflicts.exists():
            return None
        total = re.findall(r"Total soft conflicts: (\S+)", conflicts.read_text("utf-8"))[0]
        return round(float(total) * _DIVISOR, 6)


def _lighter(weight: re.Match[bytes]) -> bytes:
    percentage = float(weight[0])
    return weight[0] if percentage == 100 else f"{percentage / _DIVISOR:f}".encode()
