"""A workbook's sheets of weeks, each week the size of one printed page.

Excel ignores page breaks in a sheet that is scaled to fit, so the sizes are set to fit unscaled.
"""

from functools import cache
from typing import Any

from ctt.department.handouts.layout import (
    CAPTION_SIZE,
    HEADING_SIZE,
    Layout,
    column_widths,
    fit,
    paragraphs,
    top_height,
)
from ctt.department.handouts.tables import CHANGED, DIGIT_WIDTH, HEADING, TALLEST_ROW, set_page
from ctt.report.grids import KINDS, Box, Grids, Owner
from ctt.report.presentation import MARGIN, PAPERS, Presentation

_MOST_WEEKS = 1000  # a sheet has 1,023 page breaks at most
_USED = 0.97  # of the page, since programs round each row and column in their own ways
_TEXT = {"font_name": "Arial", "text_wrap": True, "valign": "top", "num_format": "@"}
_CELL = _TEXT | {"border": 1, "border_color": "#B8C0CC"}


def add_week_sheets(book: Any, grids: Grids, presentation: Presentation) -> None:
    writer = _Writer(book, grids, presentation)
    for kind, name in KINDS.items():
        owners = grids.busy_owners(kind)
        for first in range(0, len(owners), _MOST_WEEKS):
            sheet = book.add_worksheet(f"{name} {first // _MOST_WEEKS + 1}" if first else name)
            writer.fill(sheet, owners[first : first + _MOST_WEEKS])


class _Writer:
    def __init__(self, book: Any, grids: Grids, presentation: Presentation) -> None:
        self._grids, self._week, self._paper = grids, grids.labels.week, presentation.paper
        self._caption = presentation.caption(grids.instance.name)
        self._width, self._height = ((side - 2 * MARGIN) * _USED for side in PAPERS[self._paper])
        self._format = cache(lambda **properties: book.add_format(properties))

    def fill(self, sheet: Any, owners: list[Owner]) -> None:
        set_page(sheet, self._paper)
        sheet.hide_gridlines(2)
        sheet.center_horizontally()
        for column, width in enumerate(column_widths(self._week, self._width)):
            sheet.set_column_pixels(column, column, int(width / DIGIT_WIDTH * 7))
        rows = len(self._week.times) + 3
        for number, owner in enumerate(owners):
            self._add_week(sheet, number * rows, owner)
        sheet.set_h_pagebreaks(list(range(rows, len(owners) * rows, rows)))

    def _add_week(self, sheet: Any, top: int, owner: Owner) -> None:
        week, boxes = self._week, self._grids.boxes(owner)
        caption = " · ".join(filter(None, [self._caption, owner.note]))
        above = top_height(owner.heading, caption, self._width)
        layout = fit(week, boxes, self._width, self._height - sum(above))
        for row, height in enumerate((*above, *layout.heights), top):
            sheet.set_row(row, min(height, TALLEST_ROW))
        for row, text, style in (
            (top, owner.heading, self._format(**_TEXT, font_size=HEADING_SIZE, bold=True)),
            (top + 1, caption, self._format(**_TEXT, font_size=CAPTION_SIZE)),
        ):
            sheet.merge_range(row, 0, row, len(week.days), "", style)
            sheet.write_string(row, 0, text, style)
        label = _CELL | {"font_size": layout.label_size, "align": "center"}
        for column, name in enumerate(("", *week.days)):
            sheet.write_string(top + 2, column, name, self._format(**label | HEADING))
        for timeslot, time in enumerate(week.times):
            sheet.write_string(top + 3 + timeslot, 0, time.name, self._format(**label))
        for period in range(self._grids.instance.periods):
            day, timeslot = divmod(period, len(week.times))
            shade = {"bg_color": "#F0F2F5"} if period in owner.closed else {}
            sheet.write_blank(top + 3 + timeslot, 1 + day, None, self._format(**_CELL | shade))
        for box in boxes:
            day, first = divmod(box.periods.start, len(week.times))
            self._add_box(sheet, top + 3 + first, 1 + day, box, layout)

    def _add_box(self, sheet: Any, row: int, column: int, box: Box, layout: Layout) -> None:
        look = _CELL | {"font_size": layout.size, "border_color": "#3B4554"}
        is_changed = any(card.was for card in box.cards)
        style = self._format(**look | (CHANGED if is_changed else {"bg_color": box.cards[0].tint}))
        if len(box.periods) > 1:
            sheet.merge_range(row, column, row + len(box.periods) - 1, column, "", style)
        texts = [p for card in box.cards for p in paragraphs(card, layout.widths[1], layout.size)]
        if len(texts) == 1:
            sheet.write_string(row, column, texts[0].text, style)
            return
        pieces = []
        for number, (text, is_bold, _) in enumerate(texts):
            font = self._format(font_name="Arial", font_size=layout.size, bold=is_bold)
            pieces += [font, f"\n{text}" if number else text]
        sheet.write_rich_string(row, column, *pieces, style)
