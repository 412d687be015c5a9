"""What a workbook says for itself in named ranges: tables for its report, and verdicts of its own."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from pipexl.analysis.ranking import ERROR, MOST_PRESSING_FIRST
from pipexl.cells import Cell, CellError, is_blank
from pipexl.formulas.addresses import Area, Position, address_of, area_of, positions_in
from pipexl.prose import NOT_ASSESSED
from pipexl.workbook.book import Sheet
from pipexl.workbook.calculate import Calculation

SUMMARY = "summary_"
_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_REFERENCE = re.compile(
    rf"(?P<spill>(?:_xlfn\.)?ANCHORARRAY\()?(?P<sheet>'.+'|[^'!(]+)!"
    rf"(?P<corners>{_CELL}(?::{_CELL})?|\$[A-Z]{{1,3}}:\$[A-Z]{{1,3}}|\$\d+:\$\d+)(?(spill)\)|(?P<hash>#)?)"
)
_WITHHOLDING = MOST_PRESSING_FIRST[: MOST_PRESSING_FIRST.index("none")]


class NamedRange(NamedTuple):
    title: str
    """The rest of its name, in words."""
    sheet: str
    rows: list[list[Cell]]
    """Without the empty rows and columns."""
    positions: list[list[Position]]


@dataclass(frozen=True)
class OwnVerdict:
    shown: str
    """One of fail, error, not assessed and marginal."""
    cell: str
    reason: str

    @property
    def verdict(self) -> str:
        """In the words that --strict goes by."""
        return "marginal" if self.shown == NOT_ASSESSED else self.shown


def named_ranges(calculation: Calculation, prefix: str) -> list[NamedRange]:
    """Those whose names begin with `prefix`, in the order in which they stand."""
    sheets = calculation.book.sheets
    found = [
        (
            [each.name for each in sheets].index(place[0].name),
            place[1],
            name[len(prefix) :].replace("_", " ").capitalize(),
        )
        for (_, name), definition in calculation.book.names.items()
        if name.startswith(prefix) and (place := _place(calculation, definition))
    ]
    return [_filled(calculation, title, sheets[at], area) for at, area, title in sorted(found)]


def unread_names(calculation: Calculation, prefix: str) -> list[str]:
    return [
        f"The name {name.capitalize()} is not a plain range, so it is left out of the report, and no verdict in it "
        "counts. Point it at its cells."
        for (_, name), definition in calculation.book.names.items()
        if name.startswith(prefix) and not _place(calculation, definition)
    ]


def own_verdict(calculation: Calculation) -> OwnVerdict | None:
    """The most pressing in the Summary_ ranges, unless all pass. They may know of a fault that no analysis does."""
    found = chain(*map(_verdicts_in, named_ranges(calculation, SUMMARY)))
    return min(found, key=lambda each: _WITHHOLDING.index(each.shown), default=None)


def _verdicts_in(table: NamedRange) -> Iterator[OwnVerdict]:
    has_header = len(table.rows) > 1 and len(table.rows[0]) > 1 and "verdict" in map(_word, table.rows[0])
    headers = list(map(_word, table.rows[0])) if has_header else []
    found = []
    for row, positions in list(zip(table.rows, table.positions, strict=True))[has_header:]:
        for column, cell in enumerate(row):
            is_verdict = headers[column] == "verdict" if has_header else len(row) == 1
            word = ERROR if isinstance(cell, CellError) and is_verdict else _word(cell)
            is_empty_tally = headers == ["verdict", "cases"] and row[1] == 0
            if word in _WITHHOLDING and not is_empty_tally:
                texts = [each.strip() for each in row if isinstance(each, str) and each.strip() and each is not cell]
                found.append((word, positions[column], texts))
    # Of rows with one verdict, the one that says the most about it.
    for word, position, texts in sorted(found, key=lambda each: -sum(map(len, each[2]))):
        yield OwnVerdict(word, f"{table.sheet}!{address_of(position)}", ": ".join(texts) or table.title)


def _word(cell: Cell) -> str:
    return " ".join(cell.split()).casefold() if isinstance(cell, str) else ""


def _place(calculation: Calculation, definition: str) -> tuple[Sheet, Area] | None:
    if not (match := _REFERENCE.fullmatch(definition)):
        return None
    name, area = match["sheet"].strip("'").replace("''", "'"), area_of(match["corners"].replace("$", ""))
    if match["spill"] or match["hash"]:
        area = next((cell.area for cell in calculation.cells if cell.place == (name, area[:2])), area)
    return next(((sheet, area) for sheet in calculation.book.sheets if sheet.name == name), None)


def _filled(calculation: Calculation, title: str, sheet: Sheet, area: Area) -> NamedRange:
    values = dict(sheet.constants)
    for cell in (cell for cell in calculation.cells if cell.sheet.name == sheet.name):
        values |= zip(positions_in(cell.area), chain(*cell.grid), strict=True)
    top, left, bottom, right = area
    filled = [
        (row, column)
        for (row, column), value in values.items()
        if top <= row <= bottom and left <= column <= right and not is_blank(value)
    ]
    rows, columns = (sorted({at[axis] for at in filled}) for axis in (0, 1))
    positions = [[(row, column) for column in columns] for row in rows]
    return NamedRange(title, sheet.name, [list(map(values.get, row)) for row in positions], positions)
