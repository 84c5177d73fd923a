"""A bar that follows a search at the terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ctt.core.clock import Clock
from ctt_validator.model import Formulation


@contextmanager
def progress_bar(clock: Clock, rules: Formulation) -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    def line() -> Table:
        best = "no timetable yet"
        if clock.improvements:
            best = f"best cost {round(rules.in_costs(clock.improvements[-1][1]), 2)}"
        grid = Table.grid(padding=(0, 2))
        bar = ProgressBar(total=1, completed=clock.progress, width=30)
        grid.add_row(bar, f"{clock.progress:4.0%}", f"{clock.seconds:.0f} s", best)
        return grid

    with Live(
        get_renderable=line,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ):
        yield
