"""A report's sheet: the kit's page, with tables whose columns span several cells, and breaks in sensible places."""

import io
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from itertools import accumulate, pairwise, zip_longest
from numbers import Real
from typing import Any
from urllib.parse import quote

from openpyxl import Workbook
from openpyxl.chart._chart import ChartBase
from openpyxl.packaging.custom import BoolProperty
from openpyxl.styles import Border, Font
from openpyxl.utils import quote_sheetname
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.pagebreak import Break

from pipexl.graph import Rows
from pipexl.models.symbols import in_words
from pipexl.reports.files import REPORT_PROPERTY
from pipexl.reports.kit import GENERAL, SCIENTIFIC, Block, Page, new_book, styles
from pipexl.reports.kit.charts import is_to_scale
from pipexl.reports.kit.page import text_points
from pipexl.reports.kit.printing import POINTS_A_CHARACTER, PRINTED_POINTS, page_points
from pipexl.reports.kit.styles import Style

PORTRAIT = (28, 12.5, *[10.5] * 8)
WIDE = (24, 13, *[10] * 10)
EVEN = (11.5,) * 12
WARNING = replace(styles.BODY, fill=styles.fill("FFF6E0"))
_TITLE_ROWS = (
    {"Project": 2, "Client": 3, "Document": 4, "Revision": 1},
    {"By": 2, "Checked": 3, "Approved": 3, "Date": 2},
)
_NARROWEST, _WIDEST, _WIDEST_PORTRAIT = 10.5, 44, 136
_CHART_ROWS, _SHORT_TABLE, _FIRST_ROWS, _REPEATED_POINTS = 15, 10, 3, 40
_MOST_CROWDED, _LEAST_AFTER_A_TITLE, _MOST_SHRUNK = 2, 200, 0.14
_MOST_ACROSS = 8
_LINK = replace(styles.BODY, font=Font(name=styles.TYPEFACE, size=9, color=styles.TEAL, underline="single"))
_TOTAL = replace(styles.BODY, font=styles.font(bold=True))
_STRESSED = replace(_TOTAL, fill=styles.fill(styles.MIST))
_PART = Style(styles.font(13, styles.WHITE, bold=True), styles.fill(styles.NAVY))


class Verdict(str):
    """A word to show in its colour."""


class Exact(float):
    """A number that the user gave, to show with all its digits."""


class Stressed(float):
    """A number to show in bold."""


class Probability(float):
    """A number to show as a power of ten, whatever its size."""


class Judged(float):
    """A figure to show in the colour of its verdict."""

    verdict: str
    is_probability: bool

    @classmethod
    def as_(cls, value: float, verdict: str, *, is_probability: bool) -> "Judged":
        figure = cls(value)
        figure.verdict, figure.is_probability = verdict, is_probability
        return figure


class Link(str):
    """Text that leads to a sheet, in this workbook or in a file beside it."""

    sheet: str
    file: str
    row: int

    @classmethod
    def to(cls, text: str, sheet: str, file: str = "", row: int = 1) -> "Link":
        link = cls(text)
        link.sheet, link.file, link.row = sheet, file, row
        return link


def new_report(title: str) -> Workbook:
    book = new_book(title)
    book.properties.creator = "pipexl"
    book.custom_doc_props.append(BoolProperty(REPORT_PROPERTY, True))  # type: ignore[attr-defined]
    return book


def saved(book: Workbook) -> bytes:
    book.save(output := io.BytesIO())
    return output.getvalue()


def number_format(number: float) -> str:
    """About four figures."""
    size = abs(number)
    if (
        size >= 1e8
        or 0 < size < 1e-3
        or (size and (isinstance(number, Probability) or getattr(number, "is_probability", False)))
    ):
        return SCIENTIFIC
    if isinstance(number, Exact):
        return GENERAL
    if size >= 1000 or size % 1 == 0:
        return "0"
    return "0.0" if size >= 100 else "0.00" if size >= 10 else "0.000" if size >= 0.1 else "0.0000#"


@cache
def verdict_style(verdict: str, size: float = 9) -> Style:
    ink, ground = styles.VERDICT_COLOURS.get("fail" if verdict == "error" else verdict, (styles.GREY, styles.MIST))
    return Style(styles.font(size, ink, bold=True), styles.fill(ground), styles.UNDERLINED).aligned("center")


@cache
def _aligned(style: Style, side: str) -> Style:
    return style.aligned(side)


@cache
def _above_and_below(style: Style) -> tuple[Style, Style]:
    """For a row with a line of working under it."""
    return replace(style, border=Border()), replace(style, font=styles.font(colour=styles.NAVY))


def with_plain_header(rows: Rows) -> Rows:
    """An input's name in words is easier to read, and can wrap."""

    def plain(title: Any) -> Any:
        name, bracket, unit = str(title).partition(" (")
        return in_words(name) + bracket + unit if re.fullmatch(r"[a-z][a-z0-9_]+", name) else title

    return [[title and plain(title) for title in rows[0]], *rows[1:]]


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def probability(value: float | None) -> Probability | None:
    return None if value is None else Probability(value)


def given(value: Any) -> Any:
    """Without the last digits, which a change of unit disturbs."""
    return Exact(f"{value:.12g}") if isinstance(value, float) else value


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


class ReportSheet(Page):
    def __init__(self, book: Workbook, name: str, widths: Sequence[float] = PORTRAIT, *, landscape: bool = False):
        super().__init__(book, name, widths, landscape=landscape)
        self._landscape = landscape
        self.is_compact = False
        """Whether a quantity's description and its source share a column, as in a long report."""
        self._joined: set[int] = set()
        """Rows that must not start a page."""
        self._repeats: set[int] = set()
        """Rows that say a header again."""
        self._page_top, self._filled, self._measured = 1, 0.0, 1

    def signatures(self, fields: Mapping[str, str]) -> None:
        for spans in _TITLE_ROWS:
            self.cells(list(spans), self.across(list(spans.values())), styles.HEADER)
            self.at_least(20)
            self.cells([fields[label] for label in spans], self.across(list(spans.values())))

    def across(self, spans: Sequence[int]) -> list[int]:
        """With the last made to reach the edge of the page."""
        return [*spans[:-1], len(self.widths) - sum(spans[:-1])]

    def heading(self, text: str, note: str = "") -> None:
        with self.together(and_next=True):
            super().heading(text, note)

    def part(self, title: str, subtitle: str) -> None:
        """The sheet's title, or a lesser one where the sheet runs on from another analysis."""
        self.paginate()
        if self.row > 1 and not self.has_room(_LEAST_AFTER_A_TITLE):
            self._start_page(self.row)
        elif self.row > 1:
            self.gap(18)
        with self.together(and_next=True):
            self.line(title, _PART if self.row > 1 else styles.TITLE, points=22 if self.row > 1 else 28)
            self.line(subtitle, styles.SUBTITLE)

    def cells(
        self, values: Sequence[Any], spans: Sequence[int], style: Style = styles.BODY, right: Sequence[bool] = ()
    ) -> None:
        """One row. `right` says which columns stand to the right."""
        columns = accumulate(spans, initial=0)
        for index, (value, span, column) in enumerate(zip(values, spans, columns, strict=False)):
            look = _aligned(style, "right") if right and right[index] else style
            if isinstance(value, Verdict | Link):
                look = verdict_style(value) if isinstance(value, Verdict) else _LINK
            elif isinstance(value, Stressed):
                look = _aligned(_STRESSED, "right")
            elif isinstance(value, Judged):
                look = _aligned(verdict_style(value.verdict), "right")
            cell = self.write(column, value, look, number_format(value) if is_number(value) else GENERAL, span=span)
            if isinstance(value, Link):
                self._link(cell, value)
        self.row += 1

    def listing(
        self, rows: Rows, spans: Sequence[int] = (), doubtful: Collection[str] = (), under: Sequence[str] = ()
    ) -> None:
        """A table under its header. A column with any number stands to the right.

        `doubtful` names rows to tint. `under` has for each row a line to write across the page beneath it, or none.
        """
        spans = spans or [1] * len(rows[0])
        right = [any(map(is_number, column)) for column in zip(*rows, strict=True)]
        with self.together(and_next=True):
            self.cells(rows[0], spans, styles.HEADER, right)
        # A short table stays whole, and a long one starts with a few rows together.
        together = len(rows) - 1 if len(rows) <= _SHORT_TABLE and not any(under) else _FIRST_ROWS
        for index, (row, line) in enumerate(zip_longest(rows[1:], under, fillvalue="")):
            height = self.height_of(row, spans) + (text_points(line, sum(self.widths), 9) if line else 0)
            if index < together:
                self._joined.add(self.row)
            elif not self.sheet.print_title_rows and not self.has_room(height):
                self._start_page(self.row)
                self._repeats.add(self.row)
                self.cells(rows[0], spans, styles.HEADER, right)
            style = WARNING if row[0] in doubtful else _TOTAL if row[0] == "Total" else styles.BODY
            above, below = _above_and_below(style)
            self.cells(row, spans, above if line else style, right)
            if line:
                self._joined.add(self.row)
                self.line(line, below)

    def has_room(self, points: float) -> bool:
        """On the page that the next row would go on."""
        self.paginate()
        return self._filled + points <= self._room

    def height_of(self, row: Sequence[Any], spans: Sequence[int]) -> float:
        widths = (sum(self.widths[start:end]) for start, end in pairwise(accumulate(spans, initial=0)))
        heights = (
            text_points(cell, width, 9) for cell, width in zip(row, widths, strict=False) if isinstance(cell, str)
        )
        return max(heights, default=15)

    def fitted(self, rows: Rows) -> None:
        """Any table. One that is too wide for the page comes in parts, which each repeat its first column."""
        needs, waiting = _needed_widths(rows), list(range(1, len(rows[0])))
        while True:
            shown, spans = [0], [self._span(0, min(needs[0], sum(self.widths) / 3))]
            while waiting and (span := self._span(sum(spans), needs[waiting[0]])):
                shown, spans = [*shown, waiting.pop(0)], [*spans, span]
            if waiting and len(shown) + len(waiting) == len(needs) and (squeezed := self._squeezed(needs, rows[0])):
                shown, spans, waiting = [*shown, *waiting], squeezed, []
            self.listing([[row[column] for column in shown] for row in rows], spans)
            if not waiting:
                return
            self.gap()

    def grid(self, rows: Rows) -> None:
        """Figures under a few cases, in equal columns; under many, the cases run down the page."""
        if (count := len(rows[0]) - 1) > _MOST_ACROSS:
            self.fitted(list(zip(*rows, strict=True)))
        else:
            each = min((len(self.widths) - 2) // count, 2)
            self.listing(rows, [min(len(self.widths) - each * count, 4), *[each] * count])

    def _squeezed(self, needs: Sequence[float], header: Sequence[Any]) -> list[int]:
        """Spans that keep a table in one piece by wrapping its longest texts; none if it would be too cramped."""
        if len(needs) > len(self.widths):
            return []
        spans = [1] * len(needs)

        def crowding() -> list[float]:
            edges = pairwise(accumulate(spans, initial=0))
            return [need / sum(self.widths[start:end]) for need, (start, end) in zip(needs, edges, strict=True)]

        while sum(spans) < len(self.widths):
            spans[crowding().index(max(crowding()))] += 1
        words = (max(map(len, str(title).split()), default=0) for title in header)
        breaks_a_word = any(word * crowded > need for word, crowded, need in zip(words, crowding(), needs, strict=True))
        return spans if max(crowding()) <= _MOST_CROWDED and not breaks_a_word else []

    def _span(self, start: int, width: float) -> int:
        """How many columns make up the width, or 0 where the page has no room. Long text makes do with half."""
        reach = list(accumulate(self.widths[start:]))
        rest = len(reach) if reach and reach[-1] >= max(width / 2, min(width, _NARROWEST)) else 0
        return next((count for count, total in enumerate(reach, start=1) if total >= width), rest)

    def sentences(self, heading: str, texts: Sequence[str], style: Style = styles.BODY) -> None:
        self.heading(heading)
        for text in texts:
            self.line(text, style)

    def charts(self, charts: Sequence[ChartBase]) -> None:
        """Two abreast, and a last odd one across the page. One that is to scale has a square of its own."""
        half = min(range(len(self.widths)), key=lambda n: abs(sum(self.widths[:n]) - sum(self.widths[n:])))
        plain = [chart for chart in charts if not is_to_scale(chart)]
        for start in range(0, len(plain), 2):
            pair = plain[start : start + 2]
            spans = (half, len(self.widths) - half) if len(pair) == 2 else (len(self.widths),)
            with self.together(), self.columns(*spans) as parts:
                for part, chart in zip(parts, pair, strict=True):
                    part.chart(chart, _CHART_ROWS)
        for chart in filter(is_to_scale, charts):
            with self.together():
                self.chart(chart)

    def repeat_row(self, row: int) -> None:
        """At the top of every later page."""
        self.sheet.print_title_rows = f"{row}:{row}"

    @contextmanager
    def together(self, *, and_next: bool = False) -> Iterator[None]:
        start = self.row
        yield
        self._joined.update(range(start + 1, self.row + and_next))

    def paginate(self) -> None:
        """Left to itself, a spreadsheet breaks a page through a chart or under a heading."""
        for row in range(self._measured, self.row):
            self._filled, self._measured = self._filled + self._height(row), row + 1
            if self._filled > self._room and row > self._page_top:
                self._start_page(next((at for at in range(row, self._page_top, -1) if at not in self._joined), row))

    def finish(self) -> None:
        """A sheet that runs just over one page is shrunk to fit it."""
        self.paginate()
        if len(self.sheet.row_breaks.brk) == 1 and sum(map(self._height, range(1, self.row))) < self._room * (
            1 + _MOST_SHRUNK
        ):
            self.sheet.row_breaks.brk, self.sheet.page_setup.fitToHeight = [], 1
            for row in self._repeats:
                self.sheet.row_dimensions[row].hidden = True

    @property
    def _room(self) -> float:
        repeated = _REPEATED_POINTS * bool(self.sheet.print_title_rows)
        return page_points(sum(self.widths), landscape=self._landscape) - repeated

    def _height(self, row: int) -> float:
        return self.sheet.row_dimensions[row].height or 15

    def _start_page(self, row: int) -> None:
        self.sheet.row_breaks.append(Break(row - 1))
        self._page_top, self._filled = row, sum(map(self._height, range(row, self._measured)))

    def _link(self, cell: Block, link: Link) -> None:
        target = "".join(letter if letter > "~" else quote(letter) for letter in link.file)
        place = f"{quote_sheetname(link.sheet)}!A{link.row}"
        self.sheet.cell(cell.top, cell.left).hyperlink = Hyperlink(cell.address, place, target=target or None)


def _needed_widths(rows: Rows) -> list[float]:
    """A header may wrap between its words, and so may a long text."""
    widths = []
    for header, *cells in zip(*rows, strict=True):
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        word = max(map(len, header.split()), default=0) if isinstance(header, str) else 0
        widths.append(min(max(_NARROWEST, longest + 1, word + 2), _WIDEST))
    return widths


def table_sheet(book: Workbook, name: str, rows: Rows) -> ReportSheet:
    """For one table, with columns as wide as it needs. It lies on its side only if it must."""
    widths = _needed_widths(rows)
    landscape = sum(widths) > _WIDEST_PORTRAIT
    spare = (PRINTED_POINTS[True][0] / POINTS_A_CHARACTER if landscape else sum(PORTRAIT)) - sum(widths)
    return ReportSheet(book, name, [*widths, spare] if spare > 1 else widths, landscape=landscape)
