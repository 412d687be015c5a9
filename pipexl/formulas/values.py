"""What a formula works on: a rectangle of cells, each with a value in every sample."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipexl.arrays import Array, Indices, Mask
from pipexl.cells import Cell, CellError, Grid

Kinds = NDArray[np.int8]
NUMBER, TEXT, LOGICAL, BLANK, FIRST_ERROR = range(5)
"""The first three are in the order in which Excel sorts them."""
ERRORS = tuple(CellError)
CODES = {error: FIRST_ERROR + at for at, error in enumerate(ERRORS)}

_NUMERAL = re.compile(r"\s*([-+]?(?:(?:\d{1,3}(?:,\d{3})+|\d+)\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(%?)\s*", re.ASCII)
_LONGEST_NUMERAL = 20
_DAY_ZERO = date(1899, 12, 30)


class Value(NamedTuple):
    numbers: Array
    """By row, column and sample, with one sample where all are alike. A text is its place in `texts`, a blank is 0,
    and an error is NaN."""
    kinds: Kinds | None = None
    """Of the same shape. None where all are numbers, which is the quick and usual case."""
    texts: tuple[str, ...] = ()

    @property
    def shape(self) -> tuple[int, int]:
        return self.numbers.shape[0], self.numbers.shape[1]

    @property
    def all_kinds(self) -> Kinds:
        return np.zeros(self.numbers.shape, np.int8) if self.kinds is None else self.kinds

    def rearranged(self, change: Callable[[Any], Any]) -> "Value":
        return Value(change(self.numbers), None if self.kinds is None else change(self.kinds), self.texts)

    def at(self, row: int, column: int) -> "Value":
        return self.rearranged(lambda array: array[row : row + 1, column : column + 1])

    def flat(self) -> "Value":
        """As one column, reading along the rows."""
        return self.rearranged(lambda array: array.reshape(-1, 1, array.shape[2]))

    def transposed(self) -> "Value":
        return self.rearranged(lambda array: array.swapaxes(0, 1))

    def cell(self, row: int = 0, column: int = 0, sample: int = 0) -> Cell:
        at = row, column, sample % self.numbers.shape[2]
        return self.decoded(float(self.numbers[at]), NUMBER if self.kinds is None else int(self.kinds[at]))

    def grid(self) -> Grid:
        """Of the first sample."""
        rows = zip(self.numbers[:, :, 0].tolist(), self.all_kinds[:, :, 0].tolist(), strict=True)
        return tuple(tuple(map(self.decoded, *row)) for row in rows)

    def decoded(self, number: float, kind: int) -> Cell:
        if kind == NUMBER:
            return number + 0.0  # Excel has no minus zero
        if kind == TEXT:
            return self.texts[int(number)]
        return bool(number) if kind == LOGICAL else None if kind == BLANK else ERRORS[kind - FIRST_ERROR]


def of_cells(cells: Sequence[Cell], shape: tuple[int, ...]) -> Value:
    if set(map(type, cells)) == {float}:
        return checked(np.array(cells).reshape(shape))
    texts: dict[str, int] = {}

    def encoded(cell: Cell) -> tuple[float, int]:
        if cell is None:
            return 0.0, BLANK
        if isinstance(cell, str):
            return texts.setdefault(cell, len(texts)), TEXT
        if isinstance(cell, CellError):
            return math.nan, CODES[cell]
        return (cell, LOGICAL if isinstance(cell, bool) else NUMBER) if math.isfinite(cell) else encoded(CellError.NUM)

    numbers, kinds = zip(*map(encoded, cells), strict=True)
    return Value(np.array(numbers, float).reshape(shape), np.array(kinds, np.int8).reshape(shape), tuple(texts))


def of_grid(grid: Grid) -> Value:
    return of_cells([cell for row in grid for cell in row], (len(grid), len(grid[0]), 1))


def of_cell(cell: Cell) -> Value:
    return of_cells([cell], (1, 1, 1))


def checked(numbers: Array) -> Value:
    """What is not finite is #NUM!."""
    finite = np.isfinite(numbers)
    return Value(numbers) if finite.all() else failing(Value(numbers), ~finite, CellError.NUM)


def logical(truths: Mask) -> Value:
    return Value(truths.astype(float), np.full(truths.shape, LOGICAL, np.int8))


def tidy(numbers: Array, kinds: Kinds, texts: tuple[str, ...] = ()) -> Value:
    if numbers.shape != kinds.shape:
        numbers, kinds = np.broadcast_arrays(numbers, kinds)
    return Value(numbers, kinds, texts) if kinds.any() else Value(numbers)


def failing(value: Value, where: Mask, error: CellError) -> Value:
    if not where.any():
        return value
    return tidy(np.where(where, np.nan, value.numbers), np.where(where, CODES[error], value.all_kinds), value.texts)


def unless_errors(result: Value, *operands: Value) -> Value:
    """The first error among the operands takes the place of the result."""
    for operand in reversed(operands):
        if operand.kinds is not None and operand.kinds.max() >= FIRST_ERROR:
            failed = operand.kinds >= FIRST_ERROR
            numbers, kinds = np.where(failed, np.nan, result.numbers), np.where(failed, operand.kinds, result.all_kinds)
            result = tidy(numbers, kinds, result.texts)
    return result


def first_error(value: Value) -> Value:
    """One cell: the first error in the rectangle, or else 0."""
    if value.kinds is None:
        return ZERO
    kinds = value.kinds.reshape(-1, 1, value.kinds.shape[2])
    first = np.take_along_axis(kinds, np.argmax(kinds >= FIRST_ERROR, axis=0)[None], axis=0)
    return tidy(np.where(first >= FIRST_ERROR, np.nan, 0.0), first * (first >= FIRST_ERROR))


def as_numbers(value: Value) -> Value:
    """As arithmetic takes it: TRUE is 1, a blank is 0, and text is the number that it spells, or #VALUE!."""
    if value.kinds is None:
        return value
    numbers, kinds = value.numbers, value.kinds * (value.kinds >= FIRST_ERROR)
    if value.texts and (is_text := value.kinds == TEXT).any():
        spelt = np.array([number_in(text) for text in value.texts])[text_places(value)]
        numbers = np.where(is_text, spelt, numbers)
        kinds = np.where(is_text & np.isnan(spelt), CODES[CellError.VALUE], kinds)
    return tidy(numbers, kinds)


def text_places(value: Value) -> Indices:
    """0 where there is no text."""
    return np.where(value.all_kinds == TEXT, value.numbers, 0).astype(np.intp)


def number_in(text: str) -> float:
    """Of a numeral, an amount of money or an ISO date. NaN if there is none."""
    if match := _NUMERAL.fullmatch(re.sub(r"^[$€£]|[€£]$", "", text)):
        number = float(match[1].replace(",", "")) / (100 if match[2] else 1)
        return number if math.isfinite(number) else math.nan
    with suppress(ValueError):
        return float((date.fromisoformat(text) - _DAY_ZERO).days) if text.count("-") == 2 else math.nan
    return math.nan


def text_of(cell: Cell) -> str:
    """As & joins it."""
    if not isinstance(cell, float):
        return "" if cell is None else str(cell).upper() if isinstance(cell, bool) else str(cell)
    number = Decimal(f"{cell + 0.0:.15g}").normalize()
    if len(plain := f"{number:f}") - (cell < 0) <= _LONGEST_NUMERAL:
        return plain
    digits, _, power = f"{number:E}".partition("E")
    return f"{digits}E{int(power):+03}"


def in_15_digits(number: float) -> float:
    """As Excel takes a number to compare it or to round it, so that 24 * 25.4 is 609.6."""
    return rounded + 0.0 if math.isfinite(rounded := float(f"{number:.15g}")) else number


def are_apart(differences: Array, numbers: Array, share: float) -> bool:
    """A quick test that no difference is as small as that share of any of the numbers, which is nearly always so."""
    least = differences.min()
    return bool((least if least > 0 else np.abs(differences).min()) > share * max(numbers.max(), -numbers.min()))


def rounded_where(numbers: Array, where: Mask) -> Array:
    """In 15 digits, at the few places where that can matter."""
    if not where.any():
        return numbers
    numbers = np.array(np.broadcast_to(numbers, where.shape))
    distinct, which = np.unique(numbers[where], return_inverse=True)
    numbers[where] = np.array([in_15_digits(number) for number in distinct.tolist()])[which]
    return numbers


def aligned(values: Sequence[Value]) -> Sequence[Value]:
    """So that they broadcast as in Excel: a single row or column repeats, and what lies beyond any other is #N/A."""
    shapes = {value.numbers.shape[:2] for value in values}
    if len(shapes) < 2:
        return values
    rows, columns = map(max, zip(*shapes, strict=True))

    def padded(value: Value) -> Value:
        more = [(0, most - size if size > 1 else 0) for most, size in zip((rows, columns), value.shape, strict=True)]
        if more == [(0, 0), (0, 0)]:
            return value
        kinds = np.pad(value.all_kinds, [*more, (0, 0)], constant_values=CODES[CellError.NA])
        return Value(np.pad(value.numbers, [*more, (0, 0)], constant_values=np.nan), kinds, value.texts)

    return list(map(padded, values))


def _numbered(value: Value, places: Sequence[int]) -> Array:
    if not value.texts:
        return value.numbers
    return np.where(value.kinds == TEXT, np.array(places)[text_places(value)], value.numbers)


def with_common_texts(values: Sequence[Value]) -> tuple[list[Array], tuple[str, ...]]:
    """Each one's numbers, with the texts counted in one list."""
    texts: dict[str, int] = {}
    numbers = [_numbered(value, [texts.setdefault(text, len(texts)) for text in value.texts]) for value in values]
    return numbers, tuple(texts)


def sort_keys(*values: Value) -> list[Array]:
    """Each one's numbers, with a text as its rank among them all, whatever its letter case. Empty text is 0."""
    texts = sorted({"", *(text.lower() for value in values for text in value.texts)}, key=_collated)
    ranks = {text: rank for rank, text in enumerate(texts)}
    return [_numbered(value, [ranks[text.lower()] for text in value.texts]) for value in values]


def _collated(text: str) -> list[tuple[bool, str]]:
    """Excel sorts marks before digits and letters."""
    return [(letter.isalnum(), letter) for letter in text]


def either(test: Mask, then: Value, otherwise: Value) -> Value:
    if then.kinds is None and otherwise.kinds is None:
        return Value(np.where(test, then.numbers, otherwise.numbers))
    numbers, texts = with_common_texts((then, otherwise))
    return tidy(np.where(test, *numbers), np.where(test, then.all_kinds, otherwise.all_kinds), texts)


def stacked(values: Sequence[Value], axis: int = 0) -> Value:
    """Rectangles that are as wide as each other, one under another; or with `axis` 1, side by side."""
    samples = max(value.numbers.shape[2] for value in values)

    def joined(arrays: Sequence[Any]) -> Any:
        return np.concatenate([a if a.shape[2] == samples else a.repeat(samples, 2) for a in arrays], axis)

    numbers, texts = with_common_texts(values)
    is_plain = all(value.kinds is None for value in values)
    return Value(joined(numbers), None if is_plain else joined([value.all_kinds for value in values]), texts)


def picked(table: Value, rows: Indices, columns: Indices) -> Value:
    """In each sample, the cells at those places, which count from 0."""
    if (count := table.numbers.shape[2]) == 1 and columns.shape == (1, 1, 1) and rows.ndim == 3:  # thrice as quick
        found = table.rearranged(lambda array: array[:, columns.item(), 0].take(rows))
    else:
        found = table.rearranged(lambda array: array[rows, columns, np.arange(count)])
    return found if found.kinds is None else tidy(found.numbers, found.kinds, found.texts)


def for_distinct(function: Callable[..., Cell], values: Sequence[Value]) -> Value:
    """A function of single cells, such as one of text, called once for each distinct set of them."""
    values = aligned(values)
    parts = np.broadcast_arrays(*(part for value in values for part in (np.nan_to_num(value.numbers), value.all_kinds)))
    table = np.stack([part.ravel() for part in parts], axis=1)
    distinct, which = np.unique(table, axis=0, return_inverse=True) if len(table) > 1 else (table, np.zeros(1, int))

    def result(row: list[float]) -> Cell:
        cells = [value.decoded(row[2 * at], int(row[2 * at + 1])) for at, value in enumerate(values)]
        return next((cell for cell in cells if isinstance(cell, CellError)), None) or function(*cells)

    results = of_cells([result(row) for row in distinct.tolist()], (-1,))
    return results.rearranged(lambda array: array[which.reshape(parts[0].shape)])


ZERO, ONE, TRUE, FALSE = map(of_cell, (0.0, 1.0, True, False))
NA = of_cell(CellError.NA)
OMITTED = of_cell(None)
"""An argument that is left empty. It is a blank, to all but the few functions that ask for this very object."""
