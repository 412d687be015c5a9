"""Cells of a file that show one thing and hold another.

Number formats and merged cells change how a range is read. Hidden and struck-out cells count, as they do in Excel, and
so does the 0 of a formula that points at an empty cell; for these there is a warning.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

from pipexl.cells import Cell, Grid, as_seen, is_blank
from pipexl.formulas.addresses import Area, Position, address_of, positions_in, size_of
from pipexl.workbook.book import Sheet
from pipexl.workbook.formula_cell import FormulaCell, Place, Range, area_from

T = TypeVar("T")

_MOST_NAMED = 6
_MEANS_THE_BLANK = re.compile(r"\b(IF\w*|N|ISBLANK|COUNT\w*|SUM)\(", re.IGNORECASE)


def seen(sheet: Sheet, corner: Position, grid: Grid) -> Grid:
    """`grid` holds the values of the sheet from `corner`."""
    top, left, bottom, right = area = area_from(corner, grid)
    formats = {(row - top, column - left): code for (row, column), code in _within(sheet.formats, area)}
    merged = {}
    for first_row, first_column, last_row, last_column in sheet.merged:
        if first_row <= bottom and top <= last_row and left <= first_column <= right:
            first = first_row, first_column
            value = grid[first_row - top][first_column - left] if first_row >= top else sheet.constants.get(first)
            merged[first_row - top, first_column - left, last_row - top, last_column - left] = value
    return as_seen(grid, formats, merged)


def source_of(grid: Grid, ranges: Range | Iterable[Range]) -> Range | None:
    """The range whose cells these are, among those named in an argument such as IF(x, A1:C9, E1:G9)."""
    if isinstance(ranges, Range):
        return ranges
    if len(grid) == len(grid[0]) == 1:
        return None
    for sheet, (top, left, bottom, right) in ranges:
        if len(grid) <= bottom - top + 1 and len(grid[0]) <= right - left + 1:
            constants = list(_within(sheet.constants, area_from((top, left), grid)))
            if constants and all(grid[row - top][column - left] == cell for (row, column), cell in constants):
                return Range(sheet, (top, left, bottom, right))
    return None


def _within(cells: Mapping[Position, T], area: Area) -> Iterator[tuple[Position, T]]:
    top, left, bottom, right = area
    if size_of(area) < len(cells):
        return ((at, cells[at]) for at in positions_in(area) if at in cells)
    return ((at, each) for at, each in cells.items() if top <= at[0] <= bottom and left <= at[1] <= right)


class Caveats:
    """Warnings about the ranges of a calculated workbook."""

    def __init__(self, cells: Sequence[FormulaCell]) -> None:
        self._cells = cells
        self._found: dict[tuple[str, Area], list[str]] = {}

    def of(self, sheet: Sheet, corner: Position, grid: Grid) -> list[str]:
        if (key := (sheet.name, area_from(corner, grid))) not in self._found:
            self._found[key] = list(self._find(sheet, key[1], grid))
        return self._found[key]

    def of_calls(self, cell: FormulaCell) -> list[str]:
        passed = (
            pair for call in cell.calls.values() if call for pair in zip(call.sources, call.arguments, strict=True)
        )
        return [text for at, grid in passed if at for text in self.of(at.sheet, at.area[:2], grid)]

    def _find(self, sheet: Sheet, area: Area, grid: Grid) -> Iterator[str]:
        top, left, bottom, right = area

        def holds_an_entry(cells: Iterable[Cell]) -> bool:
            """A heading alone is none."""
            filled = [cell for cell in cells if not is_blank(cell)]
            return len(filled) > 1 or any(isinstance(cell, float) for cell in filled)

        rows = [row for row in sheet.hidden_rows if top <= row <= bottom and holds_an_entry(grid[row - top])]
        struck = {row for (row, _), _ in _within(sheet.struck, area) if holds_an_entry(grid[row - top])}
        hidden = (at for at in range(left, right + 1) if any(low <= at <= high for low, high in sheet.hidden_columns))
        columns = [address_of((1, at))[:-1] for at in hidden if any(isinstance(row[at - left], float) for row in grid)]
        yield from _still_counted(sheet, "row", rows, "hidden")
        yield from _still_counted(sheet, "column", columns, "hidden")
        yield from _still_counted(sheet, "row", sorted(struck), "struck out")
        empty = [f"{address_of(at)} (from {to})" for at, to in _within(self._from_empty.get(sheet.name, {}), area)]
        if empty:
            yield (
                f"On {sheet.name}, a formula points at an empty cell, and so counts as 0: {_named(empty)}. Fill in the "
                "empty cell, with 0 if that is meant."
            )

    @cached_property
    def _from_empty(self) -> dict[str, dict[Position, str]]:
        """By sheet, the formulas that give 0 from empty cells alone, each with the first of those."""
        zeros = {
            cell.place: cell
            for cell in self._cells
            if cell.grid == ((0.0,),) and cell.grid[0][0] is not False and not cell.calls and cell.reads
            if not _MEANS_THE_BLANK.search(cell.formula.text) and all(size_of(area) == 1 for _, area in cell.reads)
        }
        calculated = {(cell.sheet.name, at) for cell in self._cells if zeros for at in positions_in(cell.area)}
        origins: dict[Place, str] = {}

        def origin(sheet: Sheet, at: Position) -> str | None:
            is_empty = at not in sheet.constants and (sheet.name, at) not in calculated
            return f"{sheet.name}!{address_of(at)}" if is_empty else origins.get((sheet.name, at))

        while new := {
            place: found
            for place, cell in zeros.items()
            if place not in origins
            if (found := next(filter(None, (origin(sheet, area[:2]) for sheet, area in cell.reads)), None))
        }:
            origins |= new
        by_sheet: dict[str, dict[Position, str]] = {}
        for (name, at), found in origins.items():
            by_sheet.setdefault(name, {})[at] = found
        return by_sheet


def _still_counted(sheet: Sheet, kind: str, found: Sequence[object], state: str) -> Iterator[str]:
    if len(found) == 1:
        yield f"On {sheet.name}, {kind} {found[0]} is {state}, and counts all the same. To leave it out, delete it."
    elif found:
        named = f"{kind}s {_named(found)}"
        yield f"On {sheet.name}, {named} are {state}, and count all the same. To leave them out, delete them."


def _named(items: Sequence[object]) -> str:
    more = f" and {len(items) - _MOST_NAMED:,} more" if len(items) > _MOST_NAMED else ""
    return ", ".join(map(str, items[:_MOST_NAMED])) + more
