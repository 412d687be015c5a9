"""Calc's ranges as grids, and grids as what Calc takes."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    Grid = list[list[Any]]

FORMULAS = 16
CONTENTS = 1 | 2 | 4 | FORMULAS
"""Of com.sun.star.sheet.CellFlags: numbers, dates, texts and formulas."""

_PERCENT, _LOGICAL = 128, 1024
_ERROR_CODES = {"#NUM!": 503, "#VALUE!": 519, "#NULL!": 521, "#REF!": 524, "#NAME?": 525, "#DIV/0!": 532, "#N/A": 32767}
_ERRORS = {code: text for text, code in _ERROR_CODES.items()}
_QUIET_NAN = 0x7FF8 << 48
_MOST_CELLS_UNCROPPED = 100_000


class Box(NamedTuple):
    """Counting from 0, in the order that Calc's own calls take."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def at(cls, address: Any) -> Box:
        return cls(address.StartColumn, address.StartRow, address.EndColumn, address.EndRow)

    @classmethod
    def of(cls, cells: Any) -> Box:
        return cls.at(cells.getRangeAddress())

    @property
    def size(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    def sized(self, rows: int, columns: int) -> Box:
        return Box(self.left, self.top, self.left + columns - 1, self.top + rows - 1)

    def holds(self, column: int, row: int) -> bool:
        return self.left <= column <= self.right and self.top <= row <= self.bottom

    def within(self, outer: Box) -> list[int]:
        """Its top, left, bottom and right, counted from the first cell of `outer`."""
        return [self.top - outer.top, self.left - outer.left, self.bottom - outer.top, self.right - outer.left]

    def on(self, sheet: Any) -> Any:
        return sheet.getCellRangeByPosition(*self)

    def __str__(self) -> str:
        first, last = f"{_letters(self.left)}{self.top + 1}", f"{_letters(self.right)}{self.bottom + 1}"
        return first if first == last else f"{first}:{last}"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def document_of(cells: Any) -> Any:
    """A range has no call for it, and the active document may be another."""
    return cells.getSpreadsheet().getDrawPage().getForms().getParent()


def used_box(sheet: Any) -> Box:
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = Box.of(cursor)
    return Box(0, 0, end.right, end.bottom)


def cropped(cells: Any) -> Any:
    """Whole columns or rows end at their last filled cell."""
    box = Box.of(cells)
    rows, columns = box.size
    if rows * columns <= _MOST_CELLS_UNCROPPED and columns < Box.of(cells.getSpreadsheet()).size[1]:
        return cells
    filled = [Box.at(each) for each in cells.queryContentCells(CONTENTS).getRangeAddresses()] or [box.sized(1, 1)]
    right, bottom = max(each.right for each in filled), max(each.bottom for each in filled)
    return Box(box.left, box.top, right, bottom).on(cells.getSpreadsheet())


def array_box(sheet: Any, column: int, row: int) -> Box:
    cursor = sheet.createCursorByRange(sheet.getCellByPosition(column, row))
    cursor.collapseToCurrentArray()
    return Box.of(cursor)


def formulas_in(cells: Any, containing: str = "") -> Iterator[tuple[Box, str, bool]]:
    """Each formula once: its cells, its text after the equals sign, and whether it is an array."""
    sheet = cells.getSpreadsheet()
    arrays: list[Box] = []
    for block in map(Box.at, cells.queryContentCells(FORMULAS).getRangeAddresses()):
        for row, texts in enumerate(block.on(sheet).getFormulaArray(), block.top):
            for column, text in enumerate(texts, block.left):
                if containing not in text.upper():
                    continue
                if not text.startswith("{"):
                    yield Box(column, row, column, row), text[1:], False
                elif not any(each.holds(column, row) for each in reversed(arrays)):
                    arrays.append(array_box(sheet, column, row))
                    yield arrays[-1], text[2:-1], True


def values_of(cells: Any, blank: str | None = None) -> Grid:
    return values_in(cells.getDataArray(), cells, blank)


def values_in(held: Any, cells: Any, blank: str | None = None) -> Grid:
    """From the data array of the cells. Calc gives an empty cell and an empty text alike."""
    grid = [[blank if value == "" else value for value in row] for row in held]
    for row in [at for at, values in enumerate(held) if None in values]:
        for column in (at for at, value in enumerate(held[row]) if value is None):
            grid[row][column] = {"error": _ERRORS.get(cells.getCellByPosition(column, row).getError(), "#VALUE!")}
    return grid


def constant(value: Any) -> Grid:
    """An argument that is no reference."""
    rows = value if isinstance(value, tuple) else ((value,),)
    return [[_constant_cell(cell) for cell in row] for row in rows]


def _constant_cell(value: Any) -> Any:
    if isinstance(value, float) and value != value:
        return {"error": _ERRORS.get(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF, "#VALUE!")}
    return value


def for_calc(grid: Grid) -> tuple[tuple[Any, ...], ...]:
    """Calc takes a NaN whose low bits hold an error's code as that error."""
    return tuple(tuple(_error_value(cell["error"]) if isinstance(cell, dict) else cell for cell in row) for row in grid)


def _error_value(text: str) -> float:
    return struct.unpack("<d", struct.pack("<Q", _QUIET_NAN | _ERROR_CODES.get(text, _ERROR_CODES["#VALUE!"])))[0]


def looks_of(cells: Any, grid: Grid, formats: Any) -> Grid:
    """The rows that pipexl/hosts/calls.py describes, less their first cell. It also mends TRUE, which reads as 1."""
    box, sheet, looks = Box.of(cells), cells.getSpreadsheet(), []
    groups = cells.getUniqueCellFormatRanges()
    for group in map(groups.getByIndex, range(groups.getCount())):
        if not (key := group.getPropertyValue("NumberFormat")):
            continue
        declared = formats.getByKey(key)
        is_logical, code = declared.getPropertyValue("Type") & _LOGICAL, _excel_code(declared, formats)
        for address in group.getRangeAddresses() if code or is_logical else ():
            top, left, bottom, right = Box.at(address).within(box)
            if not is_logical:
                looks.append(["format", top, left, bottom, right, code])
                continue
            for row in grid[top : bottom + 1]:
                row[left : right + 1] = [bool(x) if x in (0, 1) else x for x in row[left : right + 1]]
    for area in merged_in(sheet, _with_merged(sheet, box)):
        looks.append(["merged", *area.within(box), values_of(area.sized(1, 1).on(sheet))[0][0]])
    return looks


def _excel_code(declared: Any, formats: Any) -> str:
    """Empty where it shows no unit. Calc spells a format in the words and separators of its language."""
    code: str = declared.getPropertyValue("FormatString")
    if declared.getPropertyValue("Type") & _PERCENT:
        return "0%"
    if '"' not in code and "\\" not in code:
        return ""
    general, decimals = (formats.getByKey(formats.getFormatIndex(n, declared.Locale)).FormatString for n in (0, 2))
    separators = str.maketrans(",.", ".,") if "," in decimals else {}
    parts = re.split(r'("[^"]*"|\\.)', code)
    parts[::2] = [part.replace(general, "General").translate(separators) for part in parts[::2]]
    return "".join(parts)


def _with_merged(sheet: Any, box: Box) -> Box:
    cursor = sheet.createCursorByRange(box.on(sheet))
    cursor.collapseToMergedArea()
    return Box.of(cursor)


def touches_merged(sheet: Any, box: Box) -> bool:
    return bool(_with_merged(sheet, box).on(sheet).getIsMerged())


def merged_in(sheet: Any, box: Box) -> Iterator[Box]:
    """The merged areas that start in the box, found by halving it."""
    if not box.on(sheet).getIsMerged():
        return
    rows, columns = box.size
    if rows == columns == 1:
        yield _with_merged(sheet, box)
    elif rows > 1:
        yield from merged_in(sheet, box.sized(rows // 2, columns))
        yield from merged_in(sheet, box._replace(top=box.top + rows // 2))
    else:
        yield from merged_in(sheet, box.sized(rows, columns // 2))
        yield from merged_in(sheet, box._replace(left=box.left + columns // 2))
