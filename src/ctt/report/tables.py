"""Plain-text tables that are never wrapped or cut short."""

from collections.abc import Sequence
from statistics import fmean

Cell = str | int | float | None


def format_table(headings: Sequence[str], rows: list[list[Cell]], mean_row: bool = False) -> str:
    """Columns with no value are left out. A column has a mean only if it has every value."""
    if mean_row and len(rows) > 1:
        rows = [*rows, ["mean", *(_mean(column) for column in list(zip(*rows, strict=True))[1:])]]
    columns = [
        [heading, *map(_text, cells)]
        for heading, *cells in zip(headings, *rows, strict=True)
        if any(cell is not None for cell in cells)
    ]
    padded = [
        [(str.rjust if index else str.ljust)(text, max(map(len, column))) for text in column]
        for index, column in enumerate(columns)
    ]
    return "\n".join("  ".join(line) for line in zip(*padded, strict=True))


def _mean(column: Sequence[Cell]) -> float | None:
    numbers = [cell for cell in column if isinstance(cell, int | float)]
    return fmean(numbers) if len(numbers) == len(column) else None


def _text(cell: Cell) -> str:
    if cell is None:
        return "-"
    return f"{cell:.1f}" if isinstance(cell, float) else str(cell)
