"""Keeping a printed table with its header, on a sheet whose length is known only when it is calculated."""

from itertools import pairwise

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from pipexl.reports.kit import styles

POINTS_A_CHARACTER = 5.25
PRINTED_POINTS = {False: (516, 748), True: (762, 498)}
"""By whether the page lies on its side: inside the margins of A4, less a little for printers that differ."""


def page_points(characters: float, *, landscape: bool) -> float:
    """The height of the rows that fit a page, once the sheet is shrunk to its width."""
    width, height = PRINTED_POINTS[landscape]
    return height * max(characters * POINTS_A_CHARACTER / width, 1)


def keep_headers(sheet: Worksheet) -> None:
    """The last table's header heads every later page. An earlier table that would be cut starts a page instead."""
    if sheet.print_title_rows or sheet.print_area:
        return
    widths = (sheet.column_dimensions[get_column_letter(at)].width for at in range(1, sheet.max_column + 1))
    room = page_points(sum(widths), landscape=sheet.page_setup.orientation == "landscape")
    starts = [1, *_rows_in(sheet, styles.HEADING)[1:], sheet.max_row + 1]
    headers, breaks, filled = _rows_in(sheet, styles.HEADER), {each.id for each in sheet.row_breaks.brk}, 0.0
    for start, end in pairwise(starts):
        height = sum(sheet.row_dimensions[row].height or 15 for row in range(start, end))
        filled = height + filled * (start - 1 not in breaks)
        own = [row for row in headers if start <= row < end]
        if filled > room and own and end == starts[-1]:
            sheet.print_title_rows = f"{own[-1]}:{own[-1]}"
        elif filled > room and start > 1 and start - 1 not in breaks:
            breaks.add(start - 1)
            filled = height
    sheet.row_breaks.brk = [Break(row) for row in sorted(breaks)]


def _rows_in(sheet: Worksheet, style: styles.Style) -> list[int]:
    cells = (row[0] for row in sheet.iter_rows(max_col=1))
    return [at for at, cell in enumerate(cells, start=1) if cell.font == style.font and cell.fill == style.fill]
