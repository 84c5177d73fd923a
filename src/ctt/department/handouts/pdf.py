"""All the weeks of a timetable as one PDF file, a page each, with bookmarks."""

import logging
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate

from fontTools.ttLib import TTFont, TTLibError  # type: ignore[import-untyped]
from fpdf import FPDF

from ctt.department.handouts.layout import (
    CAPTION_SIZE,
    HEADING_SIZE,
    LEADING,
    LEGIBLE,
    PADDING,
    Layout,
    card_height,
    fit,
    font_file,
    letter_widths,
    paragraphs,
    top_height,
    width_of,
    wrapped,
)
from ctt.report.grids import KINDS, Box, Grids, Owner
from ctt.report.presentation import MARGIN, PAPERS, Presentation
from ctt_validator import Instance, Timetable
from ctt_validator.changes import compare
from ctt_validator.errors import counted, listed, quoted

_INK, _MUTED, _LINE, _CLOSED, _CHANGED = "#1C2430", "#3B4554", "#B8C0CC", "#F0F2F5", "#C77700"
_FIRST_SHAPED = "\u0590"  # from Hebrew on, letters may join or run from right to left
_log = logging.getLogger(__name__)


def timetable_pdf(
    instance: Instance, timetable: Timetable, old: Timetable | None, presentation: Presentation
) -> bytes:
    """The PDF file. With `old`, the meetings that have changed since then are marked."""
    grids = Grids(instance, compare(instance, old, timetable).meetings)
    document = _Document(grids, presentation)
    small = []
    for kind, section in KINDS.items():
        for number, owner in enumerate(grids.busy_owners(kind)):
            document.pdf.add_page()
            if number == 0:
                document.pdf.start_section(section)
            document.pdf.start_section(owner.label, level=1)
            if document.draw_week(owner).size < LEGIBLE:
                small.append(owner.label)
    if small:
        weeks = counted(len(small), "week")
        _log.warning("type below 8 points was needed to fit %s: %s", weeks, listed(small, 5))
    if document.missing:
        _log.warning(
            "no installed font has the letters %s, so the PDF shows boxes for them; "
            "install one that has, such as Noto Sans, or print the .html page",
            quoted("".join(sorted(document.missing))),
        )
    return bytes(document.pdf.output())


class _Document:
    def __init__(self, grids: Grids, presentation: Presentation) -> None:
        self._grids, self._week = grids, grids.labels.week
        self._caption = presentation.caption(grids.instance.name)
        width, height = PAPERS[presentation.paper]
        self._width, self._bottom = width - 2 * MARGIN, height - MARGIN
        self._fallbacks: list[str] = []
        self._covered = set(letter_widths(False)) & set(letter_widths(True))
        self.missing: set[str] = set()
        self.pdf = pdf = FPDF(unit="pt", format=(width, height))
        pdf.set_auto_page_break(False)
        pdf.set_title(self._caption)
        pdf.c_margin = 0
        pdf.add_font("text", "", font_file(False))
        pdf.add_font("text", "B", font_file(True))
        logging.getLogger("fpdf").setLevel(logging.ERROR)  # its warning is ours too, in its words

    def draw_week(self, owner: Owner) -> Layout:
        caption = " · ".join(filter(None, [self._caption, owner.note]))
        above, below = top_height(owner.heading, caption, self._width)
        heading = wrapped(owner.heading, self._width, HEADING_SIZE, True)
        self._write(heading, MARGIN, MARGIN, HEADING_SIZE, True)
        lines = wrapped(caption, self._width, CAPTION_SIZE)
        self._write(lines, MARGIN, MARGIN + above, CAPTION_SIZE, False)
        top, boxes = MARGIN + above + below, self._grids.boxes(owner)
        layout = fit(self._week, boxes, self._width, self._bottom - top)
        xs = list(accumulate(layout.widths, initial=MARGIN))
        ys = list(accumulate(layout.heights, initial=top))
        self._draw_frame(owner, layout, xs, ys)
        for box in boxes:
            day, first = divmod(box.periods.start, len(self._week.times))
            self._draw_box(
                box, layout, xs[day + 1], ys[first + 1], ys[first + 1 + len(box.periods)]
            )
        return layout

    def _draw_frame(self, owner: Owner, layout: Layout, xs: list[float], ys: list[float]) -> None:
        pdf, size, (times, column, *_) = self.pdf, layout.label_size, layout.widths
        pdf.set_fill_color(_CLOSED)
        for period in sorted(owner.closed):
            day, slot = divmod(period, len(self._week.times))
            pdf.rect(xs[day + 1], ys[slot + 1], column, layout.heights[slot + 1], "F")
        pdf.set_draw_color(_LINE)
        pdf.set_line_width(0.5)
        for x in xs[1:]:
            pdf.line(x, ys[1], x, ys[-1])
        for y in ys[1:]:
            pdf.line(xs[0], y, xs[-1], y)
        for x, day_name in zip(xs[1:], self._week.days, strict=False):
            lines = wrapped(day_name, column - 2 * PADDING, size, True)
            indent = (column - size * max(width_of(line, True) for line in lines)) / 2
            self._write(lines, x + indent, ys[0] + PADDING, size, True)
        for y, time in zip(ys[1:], self._week.times, strict=False):
            lines = wrapped(time.name, times - 2 * PADDING, size)
            self._write(lines, xs[0], y + PADDING, size, False)

    def _draw_box(self, box: Box, layout: Layout, x: float, top: float, bottom: float) -> None:
        pdf, column, size = self.pdf, layout.widths[1], layout.size
        needed = [card_height(card, column, size) for card in box.cards]
        spare = (bottom - top - sum(needed)) / len(needed)
        for card, height in zip(box.cards, needed, strict=True):
            pdf.set_fill_color(card.tint)
            pdf.set_draw_color(_CHANGED if card.was else _MUTED)
            pdf.set_line_width(1.5 if card.was else 0.5)
            pdf.rect(x, top, column, height + spare, "DF")
            y = top + PADDING
            for paragraph in paragraphs(card, column, size):
                self._write(paragraph.lines, x + PADDING + 1, y, size, paragraph.is_bold)
                y += len(paragraph.lines) * size * LEADING
            top += height + spare

    def _write(self, lines: Sequence[str], x: float, y: float, size: float, is_bold: bool) -> None:
        pdf = self.pdf
        pdf.set_font("text", "B" if is_bold else "", size)
        pdf.set_text_color(_INK if is_bold else _MUTED)
        for number, line in enumerate(lines):
            top = y + number * size * LEADING
            self._find_fonts(line)
            if max(line, default="") < _FIRST_SHAPED:
                pdf.text(x, top + 0.93 * size, line)  # by its baseline, and ten times as quick
            else:
                pdf.set_text_shaping(True)
                pdf.set_xy(x, top)
                pdf.cell(h=size * LEADING, text=line)
                pdf.set_text_shaping(False)

    def _find_fonts(self, text: str) -> None:
        """Letters that DejaVu lacks come from any installed font that has them."""
        wanted = set(text) - self._covered - self.missing
        for path in _installed_fonts() if wanted else ():
            if wanted & (letters := _letters_in(path)):
                self._fallbacks.append(f"fallback{len(self._fallbacks)}")
                self.pdf.add_font(self._fallbacks[-1], "", path)
                self.pdf.set_fallback_fonts(self._fallbacks, exact_match=False)
                self._covered |= letters
                if not (wanted := wanted - letters):
                    break
        self.missing |= wanted


def _installed_fonts() -> Iterable[str]:
    """The paths of all fonts, with the regular ones without serifs first."""
    from matplotlib.font_manager import findSystemFonts

    def rank(path: str) -> tuple[bool, bool, int, str]:
        return "sans" not in path.lower(), "regular" not in path.lower(), len(path), path

    return [str(font_file(False)), *sorted(findSystemFonts(), key=rank)]


@cache
def _letters_in(path: str) -> frozenset[str]:
    try:
        with TTFont(path, fontNumber=0, lazy=True) as font:
            has_outlines = "glyf" in font or "CFF " in font
            return frozenset(map(chr, font.getBestCmap() or ()) if has_outlines else ())
    except (OSError, TTLibError):
        return frozenset()
