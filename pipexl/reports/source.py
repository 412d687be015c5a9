"""A workbook, calculated, with what identifies it."""

import hashlib
import re
from dataclasses import dataclass, replace
from datetime import datetime
from operator import attrgetter
from pathlib import Path

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from pipexl.cells import Cell
from pipexl.formulas.addresses import position_of
from pipexl.graph import Rows
from pipexl.reports.searches import Search, find_searches
from pipexl.workbook.analyses import CHART_SHEET, Analysis, design_cells, each_once, find_analyses, is_chart_sheet
from pipexl.workbook.book import Book, read_book
from pipexl.workbook.calculate import Calculation, calculate
from pipexl.workbook.named_ranges import SUMMARY, OwnVerdict, named_ranges, own_verdict, unread_names
from pipexl.workbook.package import read_file

_TITLE_FIELDS = ("Project", "Client", "Document", "Revision", "Date", "By", "Checked", "Approved")
_ONE_CELL = re.compile(r"(?P<sheet>.+)!(?P<cell>\$?[A-Z]{1,3}\$?\d+)(:.*)?")
_LAST_DAY = 2_958_465


@dataclass(frozen=True)
class Source:
    name: str
    sha256: str
    calculated: datetime
    title_block: dict[str, str]
    analyses: list[Analysis]
    searches: list[Search]
    errors: list[str]
    warnings: list[str]
    has_chart_cells: bool
    tables: dict[str, list[tuple[str, Rows]]]
    """The ranges whose names begin with Summary_, Basis_ or Report_, by that word, each with the rest of its name."""
    own_verdict: OwnVerdict | None
    book: Book


def read_source(path: Path) -> Source | None:
    """None for a workbook that asks for no analysis."""
    content = read_file(path)
    book = read_book(content, path.name)
    if not _mentions(book, "PIPE_"):
        return None
    needed = _without_chart_cells(book)
    calculation = calculate(needed)
    cells, analyses = design_cells(calculation), find_analyses(calculation)
    if not analyses and not any(cell.errors for cell in cells):
        return None
    return Source(
        name=path.name,
        sha256=hashlib.sha256(content).hexdigest(),
        calculated=datetime.now().astimezone(),
        title_block=_title_block(calculation),
        analyses=analyses,
        searches=find_searches(cells, analyses),
        errors=each_once(cells, attrgetter("errors")),
        warnings=each_once(cells, attrgetter("warnings")) + unread_names(calculation, SUMMARY),
        has_chart_cells=needed is not book or len(cells) < len(calculation.results),
        tables={word: _named_tables(calculation, f"{word}_") for word in ("summary", "basis", "report")},
        own_verdict=own_verdict(calculation),
        book=book,
    )


def _formulas(book: Book) -> list[str]:
    return [formula.text for sheet in book.sheets for formula in sheet.formulas.values()]


def _mentions(book: Book, word: str) -> bool:
    return any(word in text.upper() for text in [*_formulas(book), *book.names.values()])


def _without_chart_cells(book: Book) -> Book:
    """They take most of a template's time. They stay if the other sheets might read them, or call nothing."""
    charts = [sheet for sheet in book.sheets if is_chart_sheet(sheet.name)]
    rest = replace(book, sheets=[replace(each, formulas={}) if each in charts else each for each in book.sheets])
    texts = "\n".join(_formulas(rest)).casefold()
    used = [definition for (_, name), definition in book.names.items() if name.casefold() in texts]
    # What a name or a table stands for may lead anywhere, unless it is a plain range on another sheet.
    is_plain = all(_ONE_CELL.fullmatch(definition) and "(" not in definition for definition in used)
    ways_in = [CHART_SHEET, "indirect(", *(table.name for sheet in charts for table in sheet.tables)]
    is_read = any(way.casefold() in "\n".join([texts, *used]).casefold() for way in ways_in)
    spans_sheets = re.search(r"(?:'[^'!]*:[^'!]*'|\w:[\w.]+)!", texts)
    return rest if charts and is_plain and not is_read and not spans_sheets and "pipe_" in texts else book


def _title_block(calculation: Calculation) -> dict[str, str]:
    """From the cells named Title_Project and so on. Without them, the boxes are left for a pen."""
    book = calculation.book
    definitions = {name: definition for (_, name), definition in sorted(book.names.items(), reverse=True)}
    fields = {}
    for field in _TITLE_FIELDS:
        value = _named_cell(calculation, definitions.get(f"title_{field}".lower(), ""))
        if isinstance(value, float) and field == "Date" and 61 <= value < _LAST_DAY - 1462:
            value = f"{from_excel(value, MAC_EPOCH if book.dates_from_1904 else WINDOWS_EPOCH):%Y-%m-%d}"
        fields[field] = f"{value:.15g}" if isinstance(value, float) else "" if value is None else str(value)
    return fields


def _named_tables(calculation: Calculation, prefix: str) -> list[tuple[str, Rows]]:
    return [(each.title, each.rows) for each in named_ranges(calculation, prefix) if len(each.rows) > 1]


def _named_cell(calculation: Calculation, definition: str) -> Cell:
    if not (match := _ONE_CELL.fullmatch(definition)):
        return None
    name, position = match["sheet"].strip("'").replace("''", "'"), position_of(match["cell"])
    calculated = (cell.grid[0][0] for cell in calculation.cells if (cell.sheet.name, cell.position) == (name, position))
    typed = (sheet.constants.get(position) for sheet in calculation.book.sheets if sheet.name == name)
    return next(calculated, next(typed, None))
