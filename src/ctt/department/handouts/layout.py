"""Fit a week on one sheet of paper, in the largest type that leaves nothing out.

Lengths are in points. Text is measured in DejaVu Sans, which the PDF uses. It is wider than the
fonts that a spreadsheet will choose, so what fits here fits there.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import matplotlib
from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

from ctt.report.grids import Box, Card
from ctt_validator.week import WeekNames

LEADING = 1.2  # the height of a line, in type sizes
PADDING = 2.0  # within a box
LEGIBLE = 8.0
HEADING_SIZE, CAPTION_SIZE = 14.0, 9.0
_LARGEST, _LARGEST_LABEL = 11.0, 9.0
_WIDEST_TIMES = 90.0


class Paragraph(NamedTuple):
    text: str
    is_bold: bool
    lines: tuple[str, ...]


class Layout(NamedTuple):
    size: float  # of the type in boxes
    label_size: float  # of days and times
    widths: list[float]  # of the column of times, and then of each day
    heights: list[float]  # of the row of days, and then of each timeslot


def font_file(is_bold: bool) -> Path:
    name = "DejaVuSans-Bold.ttf" if is_bold else "DejaVuSans.ttf"
    return Path(matplotlib.get_data_path()) / "fonts" / "ttf" / name


@cache
def letter_widths(is_bold: bool) -> dict[str, float]:
    """The width of each letter that the font has, as a multiple of the type size."""
    with TTFont(font_file(is_bold)) as font:
        metrics, unit = font["hmtx"], font["head"].unitsPerEm
        return {chr(code): metrics[glyph][0] / unit for code, glyph in font.getBestCmap().items()}


@lru_cache(maxsize=100_000)
def width_of(text: str, is_bold: bool = False) -> float:
    """The width as a multiple of the type size.

    A letter that the font lacks is taken to be square, as Chinese ones are.
    """
    widths = letter_widths(is_bold)
    return sum(widths.get(letter, 1.0) for letter in text)


def _words(text: str) -> list[str]:
    """Split where a line may end: after a space, a hyphen or a Chinese letter."""
    return [word for word in re.split(r"(?<=[ \u2e80-\u9fff])|(?<=\w-)", text) if word]


@lru_cache(maxsize=100_000)
def wrapped(text: str, width: float, size: float, is_bold: bool = False) -> tuple[str, ...]:
    """Break a text into lines. A word is broken only if it is longer than a line."""

    def fits(line: str) -> bool:
        return width_of(line.rstrip(), is_bold) * size <= width

    lines = [""]
    for word in _words(" ".join(text.split())):
        if lines[-1] and not fits(lines[-1] + word):
            lines.append("")
        for piece in [word] if fits(word) else word:
            if lines[-1] and not fits(lines[-1] + piece) and not unicodedata.combining(piece[0]):
                lines.append("")
            lines[-1] += piece
    return tuple(line.rstrip() for line in lines)


def paragraphs(card: Card, column: float, size: float) -> list[Paragraph]:
    """The texts of a card. Details share a line if they fit on it, and always in small type."""
    width, details = column - 2 * PADDING - 2, list[str]()
    for detail in card.details:
        joined = " · ".join([*details[-1:], detail])
        if size <= LEGIBLE or width_of(joined) * size <= width:
            details[-1:] = [joined]
        else:
            details.append(detail)
    texts = [(card.title, True), *((each, False) for each in (*details, card.was) if each)]
    return [
        Paragraph(text, is_bold, wrapped(text, width, size, is_bold)) for text, is_bold in texts
    ]


def card_height(card: Card, column: float, size: float) -> float:
    lines = sum(len(paragraph.lines) for paragraph in paragraphs(card, column, size))
    return lines * size * LEADING + 2 * PADDING


def top_height(heading: str, caption: str, width: float) -> tuple[float, float]:
    """The height of the heading, and that of the caption below it."""
    return (
        len(wrapped(heading, width, HEADING_SIZE, True)) * HEADING_SIZE * LEADING + 2,
        len(wrapped(caption, width, CAPTION_SIZE)) * CAPTION_SIZE * LEADING + 5,
    )


def column_widths(week: WeekNames, width: float) -> list[float]:
    longest = max(width_of(time.name) for time in week.times)
    times = min(_WIDEST_TIMES, longest * _LARGEST_LABEL + 4 * PADDING)
    return [times, *[(width - times) / len(week.days)] * len(week.days)]


def fit(week: WeekNames, boxes: Sequence[Box], width: float, height: float) -> Layout:
    """Choose the type size, and row heights that fill the page as evenly as the boxes allow."""
    widths = column_widths(week, width)
    longest_word = max(map(_longest_word, (card for box in boxes for card in box.cards)), default=0)
    for size in _sizes():
        if size > LEGIBLE and longest_word * size > widths[1] - 2 * PADDING - 2:
            continue
        label_size = min(size, _LARGEST_LABEL)
        days = max(_label_height(day, widths[1], label_size, True) for day in week.days)
        rows = [_label_height(time.name, widths[0], label_size, False) for time in week.times]
        for box in sorted(boxes, key=lambda each: len(each.periods)):
            first = box.periods.start % len(rows)
            own = slice(first, first + len(box.periods))
            needed = sum(card_height(card, widths[1], size) for card in box.cards)
            rows[own] = _raised(rows[own], needed)
        if days + sum(rows) <= height:
            break
    # At the smallest size, rows that are still too many give up their padding.
    scale = min(1.0, (height - days) / sum(rows))
    rows = _raised([row * scale for row in rows], height - days)
    return Layout(size, label_size, widths, [days, *rows])


def _sizes() -> Iterator[float]:
    size = _LARGEST
    while size >= 1:
        yield size
        size -= 1 if size > LEGIBLE else 0.5


def _longest_word(card: Card) -> float:
    texts = [(card.title, True), *((detail, False) for detail in card.details)]
    widths = (width_of(word.rstrip(), is_bold) for text, is_bold in texts for word in _words(text))
    return max(widths, default=0)


def _label_height(text: str, column: float, size: float, is_bold: bool) -> float:
    return len(wrapped(text, column - 2 * PADDING, size, is_bold)) * size * LEADING + 2 * PADDING


def _raised(rows: list[float], total: float) -> list[float]:
    """Raise the lowest rows to one level, so that all rows add up to at least `total`."""
    level, lower = total / len(rows), sorted(rows)
    while len(lower) > 1 and lower[-1] > level:
        total -= lower.pop()
        level = total / len(lower)
    return [max(row, level) for row in rows]
