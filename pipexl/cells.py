"""What a spreadsheet cell can hold, whichever host it came from.

A cell may show one thing and hold another. A host tells the readers of that by passing each range of an analysis
(its inputs and all that trails them) through `as_seen`, with what it knows of the range:

    as_seen(grid, formats={(4, 1): "0.0%"}, merged={(1, 2, 3, 2): 25.0})

- `formats` has the number format of a cell, in Excel's code, by its row and column in the range, counting from 0.
  Cells whose format holds neither a % nor a text may be left out, and "0%" will do for any per-cent format.
- `merged` has the value of each merged area that meets the range, by its top, left, bottom and right, counted the
  same way and inclusive. The area may reach outside the range.

A host that can send nothing but values may instead send the text "55%" for a cell that shows it, and repeat a merged
cell's value down its rows.
"""

import re
from collections.abc import Mapping
from enum import Enum
from functools import lru_cache


class CellError(Enum):
    NULL = "#NULL!"
    DIV0 = "#DIV/0!"
    VALUE = "#VALUE!"
    REF = "#REF!"
    NAME = "#NAME?"
    NUM = "#NUM!"
    NA = "#N/A"
    SPILL = "#SPILL!"
    CALC = "#CALC!"

    def __str__(self) -> str:
        return self.value

    @classmethod
    def from_text(cls, text: str) -> "CellError":
        """Excel's rarer errors (#BUSY!, #FIELD!) have no member and read as #VALUE!."""
        return next((error for error in cls if error.value == text), cls.VALUE)


class Formatted(float):
    """A number whose format shows it with a unit, as 0.55 may show as 55%. To arithmetic it is what the cell holds."""

    __slots__ = ("scale", "unit")
    unit: str
    scale: float
    """What is shown, over what is held."""

    def __new__(cls, held: float, unit: str = "%", scale: float = 100.0) -> "Formatted":
        cell = super().__new__(cls, held)
        cell.unit, cell.scale = unit, scale
        return cell

    # Grids key the cache, where 55% must not be taken for 0.55.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formatted) and self._identity == other._identity

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[float, str, float]:
        return float(self), self.unit, self.scale

    @property
    def text(self) -> str:
        return f"{self * self.scale:.10g} {self.unit}"


Cell = float | str | bool | CellError | None
Grid = tuple[tuple[Cell, ...], ...]
"""A rectangle of cells, row by row. It is hashable, so it can key the cache."""

LONGEST_TEXT = 32_767
"""The most characters that a cell holds."""

INVISIBLE = " \u00a0\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
"""What comes along with text that is pasted from a web page or a PDF."""


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip().strip(INVISIBLE))


def show(cell: Cell) -> str:
    """The cell as a message quotes it."""
    if is_blank(cell):
        return "a blank"
    if isinstance(cell, float):
        return cell.text if isinstance(cell, Formatted) else f"{cell:.10g}"
    return f'"{cell if len(cell) <= 60 else cell[:57] + "..."}"' if isinstance(cell, str) else str(cell)


def show_exactly(cell: Cell) -> str:
    """With all the digits that Excel keeps, for a message about two numbers that differ."""
    return f"{cell:.15g}" if isinstance(cell, float) else show(cell)


Spot = tuple[int, int]
Box = tuple[int, int, int, int]

_FORMAT_PART = re.compile(r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[[^\]]*\]|[_*].|General|[Ee][-+]|(?P<plain>.)', re.I)
_STARTS_AS_A_NUMBER = re.compile(r"\s*[-+]?[.,]?\d")


@lru_cache(maxsize=1024)
def shown_unit(number_format: str) -> tuple[str, float] | None:
    """The text that a format puts after a number, and what it multiplies the number by. None if it puts none."""
    digits, after, scale = "", "", 1.0
    for part in _FORMAT_PART.finditer(number_format):
        plain, literal = part["plain"] or "", part["quoted"] or part["escaped"] or ""
        if plain == ";":
            break
        if part[0].lower() == "general" or (plain and plain in "0#?"):
            digits, after = digits + "0", ""
        elif plain == ",":
            digits += plain
        elif plain == "%":
            after, scale = after + plain, 100.0
        elif plain.isalpha():  # a date or a time
            return None
        else:
            after += literal or plain.strip(".()")
    unit = "%" if scale == 100 else after.strip()
    return (unit, scale / 1000 ** (len(digits) - len(digits.rstrip(",")))) if digits and unit else None


def formatted(cell: Cell, number_format: str) -> Cell:
    if type(cell) is not float or (shown := shown_unit(number_format)) is None:
        return cell
    return Formatted(cell, *shown) if cell or shown[0] != "%" else cell


def as_seen(grid: Grid, formats: Mapping[Spot, str], merged: Mapping[Box, Cell]) -> Grid:
    """The range as its reader sees it. A merged cell holds for each of its rows, unless it is part of a header."""
    if not formats and not merged:
        return grid
    rows = [list(row) for row in grid]
    for (row, column), number_format in formats.items():
        rows[row][column] = formatted(rows[row][column], number_format)
    header_ends = _first_row_of_values(grid) if merged else 0
    for (top, left, bottom, right), value in merged.items():
        if len(rows) > 1 and not _is_a_value(value) and 0 <= top < header_ends and len(rows[0]) > 1:
            continue
        columns = range(max(left, 0), min(right if len(rows) == 1 else left, len(rows[0]) - 1) + 1)
        seen = formatted(value, formats.get((max(top, 0), max(left, 0)), ""))
        for row in range(max(top, 0), min(bottom, len(rows) - 1) + 1):
            for column in columns:
                rows[row][column] = seen
    return tuple(map(tuple, rows))


def _is_a_value(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(_STARTS_AS_A_NUMBER.match(cell)))


def _first_row_of_values(grid: Grid) -> int:
    """In a table with no number at all, that is the row under the first one that is filled."""
    numbered = (at for at, row in enumerate(grid) if any(map(_is_a_value, row)))
    filled = (at + 1 for at, row in enumerate(grid) if not all(map(is_blank, row)))
    return next(numbered, None) or next(filled, 0)
