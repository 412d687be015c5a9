"""A sheet that is filled block by block, from the top down."""

import copy
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.chart._chart import ChartBase
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.packaging.custom import IntProperty
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from pipexl.reports.kit import highlights, styles
from pipexl.reports.kit.charts import is_to_scale
from pipexl.reports.kit.content import Block, Live, drop_down, put, writable
from pipexl.reports.kit.styles import GENERAL, TEXT, Style
from pipexl.workbook.book import FORMAT_PROPERTY

FORMAT_VERSION = 2
_ROW_POINTS, _LINE_POINTS, _TALLEST_ROW = 15, 12, 409


def new_book(title: str) -> Workbook:
    """With no sheet yet. It carries the format version among its properties."""
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.title = writable(title)
    book.custom_doc_props.append(IntProperty(FORMAT_PROPERTY, FORMAT_VERSION))  # type: ignore[attr-defined]
    return book


def text_points(text: str, width: float, font_size: float) -> float:
    """The height of a row that shows all of `text`, wrapped in a cell that is `width` characters wide."""
    characters = max(int((width - 2) * 10.5 / font_size), 1)
    lines = sum(len(textwrap.wrap(line, characters)) or 1 for line in text.split("\n"))
    return min(lines * _LINE_POINTS + 3, _TALLEST_ROW)


@dataclass(frozen=True)
class Switch:
    """As a Fact's value: a named cell with a drop-down list, set to its first choice."""

    name: str
    choices: Sequence[str]


@dataclass(frozen=True)
class Fact:
    label: str
    value: Any
    format: str = GENERAL
    note: Any = ""
    """A unit or a remark, to the right of the value."""
    lines: int = 1
    """For a live text, the lines to leave for it."""


class Page:
    """It prints on A4, one page wide. `widths` are those of its columns, in characters."""

    def __init__(self, book: Workbook, name: str, widths: Sequence[float], *, landscape: bool = False) -> None:
        self.sheet = sheet = book.create_sheet(name)
        self.widths = tuple(widths)
        self.row, self.left = 1, 1
        self._looks: dict[tuple[Style, str], Any] = {}
        for column, width in enumerate(widths, start=1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = 9, 0
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.page_margins = PageMargins(left=0.6, right=0.5, top=0.5, bottom=0.7, footer=0.35)
        sheet.print_options.horizontalCentered = True
        footer = sheet.oddFooter
        for part, text in ((footer.left, "&F"), (footer.center, "&A"), (footer.right, "Page &P of &N")):
            part.text, part.size, part.font = text, 8, f"{styles.TYPEFACE},Regular"

    def block(self, rows: int = 1, columns: int | None = None) -> Block:
        """The cells that come next."""
        return Block(self.sheet, self.row, self.left, rows, columns or len(self.widths))

    def write(
        self, column: int, value: Any, style: Style, format: str = GENERAL, *, span: int = 1, lines: int = 1
    ) -> Block:
        """One cell of the current row, which does not advance. `column` counts from 0."""
        for each in range(column, column + span):
            self._dress(self.sheet.cell(self.row, self.left + each), style, format)
        put(self.sheet.cell(self.row, self.left + column), value)
        if span > 1:
            # merge_cells would check every earlier merge, and dress the cells again.
            self.sheet.merged_cells.ranges.add(CellRange(self.block().column(column, span).address))
        if isinstance(value, str) and style.alignment.wrap_text and (width := sum(self.widths[column : column + span])):
            self.at_least(text_points(value, width, style.font.size or 9))
        self.at_least(lines * _LINE_POINTS + 3)
        return self.block().column(column)

    def _dress(self, cell: Cell, style: Style, format: str) -> None:
        # openpyxl hashes each font and fill that it is given, which would take most of a report's time.
        if (style, format) not in self._looks:
            cell.font, cell.fill, cell.border, cell.alignment = style.font, style.fill, style.border, style.alignment
            cell.number_format = format
            self._looks[style, format] = copy.copy(cell._style)  # type: ignore[attr-defined]
        cell._style = copy.copy(self._looks[style, format])  # type: ignore[attr-defined]

    def at_least(self, points: float) -> None:
        row = self.sheet.row_dimensions[self.row]
        row.height = min(max(row.height or 0, points), _TALLEST_ROW)

    def line(self, value: Any, style: Style, *, lines: int = 1, points: float = 0) -> Block:
        """One cell across the page."""
        cell = self.write(0, value, style, span=len(self.widths), lines=lines)
        self.at_least(points)
        self.row += 1
        return cell

    def title(self, title: str, subtitle: str = "") -> None:
        self.line(title, styles.TITLE, points=28)
        self.line(subtitle, styles.SUBTITLE, points=18)

    def title_block(self, fields: Mapping[str, int]) -> None:
        """Boxes to fill in, named Title_Project and so on. `fields` holds each label with the columns that it spans."""
        *_, last = fields
        spans = {**fields, last: fields[last] + len(self.widths) - sum(fields.values())}
        for style in (styles.HEADER, styles.INPUT):
            column = 0
            for label, span in spans.items():
                cell = self.write(column, label if style is styles.HEADER else None, style, TEXT, span=span)
                if style is styles.INPUT:
                    cell.named(f"Title_{label}")
                column += span
            self.row += 1

    def heading(self, text: str, note: str = "") -> None:
        for column in range(len(self.widths)):
            self.write(column, None if column else text, styles.HEADING)
        self.at_least(27)
        self.row += 1
        if note:
            self.note(note)

    def note(self, text: Any, *, lines: int = 1) -> Block:
        return self.line(text, styles.NOTE, lines=lines)

    def gap(self, points: float = 8) -> None:
        self.at_least(points)
        self.row += 1

    def repeat_header(self) -> None:
        """The next row stays in view, and heads every printed page."""
        self.sheet.print_title_rows, self.sheet.freeze_panes = f"{self.row}:{self.row}", f"A{self.row + 1}"

    def page_break(self) -> None:
        self.sheet.row_breaks.append(Break(self.row - 1))

    def facts(self, *facts: Fact) -> Block:
        """A label and a value to a row. Returns the values. With the format TEXT, a value runs across the page."""
        values = self.block(len(facts)).column(1)
        rest = len(self.widths) - 1
        for fact in facts:
            self.write(0, fact.label, styles.BODY)
            if fact.format == TEXT or (isinstance(fact.value, str) and not fact.note):
                self.write(1, fact.value, styles.BODY, span=rest, lines=fact.lines)
            else:
                self._short_value(fact)
                if rest > 1:
                    self.write(2, fact.note, styles.HELP, span=rest - 1, lines=fact.lines)
            self.row += 1
        return values

    def _short_value(self, fact: Fact) -> None:
        if isinstance(switch := fact.value, Switch):
            drop_down(self.write(1, switch.choices[0], _CHOSEN).named(switch.name), switch.choices)
            return
        cell = self.write(1, fact.value, _RESULT, fact.format)
        if fact.format == GENERAL:
            highlights.colour_words(cell)
            highlights.four_figures(cell)

    def table(self, rows: Sequence[Sequence[Any]], formats: Sequence[str] = (), *, header: bool = True) -> Block:
        """Values or Live cells. With no `formats`, a column is TEXT where it holds only text. The last one repeats."""
        count = max(map(len, rows))
        cells = [[*row, *[None] * (count - len(row))] for row in rows]
        formats = _for_each_column(formats or [_format_of(each) for each in zip(*cells[header:], strict=True)], count)
        block = self.block(len(rows), count)
        for index, row in enumerate(cells):
            self.table_row(row, formats, styles.HEADER if header and not index else styles.BODY)
        _round_general(block, formats)
        return block

    def spill(
        self,
        formula: Live,
        rows: int,
        formats: Sequence[str],
        *,
        header: bool = True,
        header_lines: int = 1,
        lines: int = 1,
    ) -> Block:
        """A formula with room to spill: `rows` under its header, each of so many `lines`, and a column a format."""
        block = self.block(rows + header, len(formats))
        if header:
            self.at_least(header_lines * _LINE_POINTS + 3)
            self.table_row([None] * len(formats), formats, styles.HEADER)
            self._unfill_beyond_the_page(block.row(0))
        for _ in range(rows):
            self.at_least(lines * _LINE_POINTS + 3)
            self.table_row([None] * len(formats), formats, styles.SPILLED)
        block.put(formula)
        highlights.follow_spill(block.body if header else block, formats[: len(self.widths)])
        return block

    def _unfill_beyond_the_page(self, header: Block) -> None:
        """A header's colour would be printed even where no column spills."""
        for column in range(len(self.widths), header.columns):
            self.sheet.cell(header.top, header.left + column).fill = styles.SPILLED.fill
            self.sheet.cell(header.top, header.left + column).border = styles.SPILLED.border
            self.sheet.column_dimensions[get_column_letter(header.left + column)].width = self.widths[-1]

    def table_row(self, values: Sequence[Any], formats: Sequence[str], style: Style, *, last_span: int = 1) -> None:
        """Words to the left and numbers to the right."""
        for column, (value, format) in enumerate(zip(values, formats, strict=True)):
            # In a cell formatted as text, Excel would show an edited formula and not its value.
            look = (style, GENERAL) if format == TEXT else (_RIGHT[style], format)
            self.write(column, value, *look, span=last_span if column == len(values) - 1 else 1)
        self.row += 1

    def chart(self, chart: ChartBase, rows: int = 16) -> None:
        """Across the page. Use `columns` to put charts side by side."""
        first = AnchorMarker(col=self.left - 1, row=self.row - 1, colOff=38_100, rowOff=38_100)
        last = AnchorMarker(col=self.left - 1 + len(self.widths), row=self.row - 1 + rows)
        chart.anchor = TwoCellAnchor(_from=first, to=last)  # type: ignore[assignment]
        if is_to_scale(chart):  # it keeps its own size, whatever the columns' widths
            chart.anchor, rows = self.block().cell(0).address, math.ceil(chart.height / 2.54 * 72 / _ROW_POINTS) + 1
        self.sheet.add_chart(chart)
        self.reserve(rows)

    def reserve(self, rows: int) -> "Page":
        """Room for a chart whose cells are yet to be written. Returns the page to put it on."""
        room = copy.copy(self)
        for _ in range(rows):
            self.gap(_ROW_POINTS)
        return room

    @contextmanager
    def columns(self, *spans: int) -> Iterator[list["Page"]]:
        """Pages side by side, each so many columns wide. This one goes on under the longest."""
        parts, start = [], 0
        for span in spans:
            parts.append(part := copy.copy(self))
            part.left, part.widths = self.left + start, self.widths[start : start + span]
            start += span
        yield parts
        self.row = max(part.row for part in parts)


_RESULT, _CHOSEN = styles.RESULT.aligned("right"), styles.INPUT.aligned("right")
_RIGHT = {style: style.aligned("right") for style in (styles.HEADER, styles.BODY, styles.SPILLED)}


def _format_of(column: Sequence[Any]) -> str:
    return TEXT if all(cell is None or isinstance(cell, str) for cell in column) else GENERAL


def _for_each_column(formats: Sequence[str], count: int) -> list[str]:
    return [*formats, *[formats[-1] if formats else TEXT] * count][:count]


def _round_general(block: Block, formats: Sequence[str]) -> None:
    for column, format in enumerate(formats):
        if format == GENERAL:
            highlights.four_figures(block.column(column))
