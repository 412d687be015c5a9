"""Lookups. A search that Excel makes by halving is made so here, since a list out of order shows the difference."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

from pipexl.arrays import Array, Indices, Mask
from pipexl.cells import CellError
from pipexl.errors import InputError
from pipexl.formulas.rules.logic import as_test
from pipexl.formulas.rules.rule import Rule
from pipexl.formulas.values import (
    BLANK,
    LOGICAL,
    NA,
    NUMBER,
    OMITTED,
    ONE,
    TEXT,
    TRUE,
    ZERO,
    Value,
    aligned,
    as_numbers,
    either,
    failing,
    of_cell,
    picked,
    sort_keys,
    text_places,
    unless_errors,
)

_SHORT_LIST = 24
"""Up to this length, counting the entries under each key is quicker than halving."""
_FIRST: Any = np.zeros((1, 1, 1), np.intp)


@lru_cache(maxsize=1024)
def wildcards(text: str) -> re.Pattern[str] | None:
    """None where the text has no *, ? or ~."""
    if not re.search(r"[*?~]", text):
        return None
    runs = [""]
    for part in re.findall(r"~[*?~]|.", text, re.DOTALL):
        if part == "*":
            runs.append("")
        else:
            runs[-1] += "." if part == "?" else re.escape(part[-1])
    # Each run is taken at its first place and never again, so that many stars cannot stall the search.
    middle = "".join(f"(?>.*?{run})" for run in runs[1:-1])
    return re.compile(runs[0] + middle + (f".*{runs[-1]}" if runs[1:] else ""), re.IGNORECASE | re.DOTALL)


def like(pattern: re.Pattern[str], value: Value) -> Mask:
    matches = np.array([bool(pattern.fullmatch(text)) for text in value.texts] or [False])
    return (value.all_kinds == TEXT) & matches[text_places(value)]


def setting(value: Value, what: str) -> float:
    """An argument that says how a function works, and so must be the same in all samples."""
    numbers = as_numbers(value).numbers
    if numbers.size > 1 and not np.array_equal(numbers, np.full_like(numbers, numbers.flat[0]), equal_nan=True):
        raise InputError(f"{what} changes with the inputs. Make it a constant.")
    return float(numbers.flat[0])


def _last_not_over(ordered: Array, sought: Array) -> Indices:
    if len(ordered) > _SHORT_LIST or sought.size < _SHORT_LIST:
        return np.searchsorted(ordered, sought, "right") - 1
    count = np.full(sought.shape, -1, np.int8)
    for entry in ordered.tolist():
        count += (sought >= entry).view(np.int8)
    return count.astype(np.intp)


def _from_the_top(sought: Array, entries: Array, counts: Mask) -> Indices:
    """Down the list, to the first entry that equals each of `sought`, or else to the last before one that is over."""
    places = np.arange(len(entries))[:, None, None, None]
    entries, counts = entries[:, None, None], counts[:, None, None]
    is_past = np.logical_or.accumulate(counts & (entries >= sought))
    is_first_equal = counts & (entries == sought) & (np.cumsum(is_past, axis=0) == 1)
    return np.where((counts & ~is_past) | is_first_equal, places, -1).max(axis=0)


def _by_halving(sought: Array, entries: Array, counts: Mask) -> Indices:
    """The last entry that is not over each of `sought`, or -1. Entries are by place and sample."""
    size, samples = entries.shape[0], np.arange(entries.shape[1])
    if len(samples) == 1 and (np.diff(entries[counts]) >= 0).all():
        found = _last_not_over(entries[counts], sought)
        return found if counts.all() else np.append(np.flatnonzero(counts), -1)[found]
    places = np.arange(size)[:, None]
    next_counted = np.minimum.accumulate(np.where(counts, places, size)[::-1])[::-1]
    goes_on = np.vstack([counts[1:] & (entries[1:] == entries[:-1]), np.zeros_like(counts[:1])])
    last_equal = np.minimum.accumulate(np.where(goes_on, size, places)[::-1])[::-1]
    low = np.zeros(np.broadcast_shapes(sought.shape, samples.shape), np.intp)
    high, found = low + size - 1, low - 1
    while (is_open := low <= high).any():
        middle = np.clip((low + high) // 2, 0, size - 1)
        at = next_counted[middle, samples]
        inside = np.minimum(at, size - 1)
        entry = entries[inside, samples]
        is_under, is_equal = is_open & (at <= high) & (entry <= sought), entry == sought
        found = np.where(is_under, np.where(is_equal, last_equal[inside, samples], at), found)
        low, high = np.where(is_under, np.where(is_equal, size, at + 1), low), np.where(is_under, high, middle - 1)
    return found


def _by_scanning(sought: Array, entries: Array, counts: Mask, or_under: bool) -> Indices:
    """The first entry that equals each of `sought`, or if `or_under` the first of the nearest under it, or -1."""
    if entries.shape[1] == 1:
        distinct, first = np.unique(entries[counts], return_index=True)
        at = _last_not_over(distinct, sought)
        found = np.append(np.flatnonzero(counts)[first], -1)[at]
        return found if or_under else np.where(np.append(distinct, np.nan)[at] == sought, found, -1)
    entries, counts = entries[:, None, None], counts[:, None, None]
    fits = counts & (entries <= sought if or_under else entries == sought)
    return np.where(fits.any(0), np.argmax(np.where(fits, entries, -np.inf), axis=0), -1)


def _search(key: Value, column: Value, side: int, *, is_sorted: bool = False, patterns: bool = False) -> Indices:
    """Each key's place in the column, or -1. `side` is -1 for the next smaller entry, 1 for the next larger."""
    sought, entries = sort_keys(key, column)
    sought, entries = (-sought, -entries[:, 0]) if side > 0 else (sought, entries[:, 0])
    kinds, found = column.all_kinds[:, 0], _FIRST - 1
    for kind in (NUMBER,) if key.kinds is None else (NUMBER, TEXT, LOGICAL):
        if (is_kind := np.True_ if key.kinds is None else key.kinds == kind).any():
            counts = kinds == kind
            in_order = _from_the_top if side > 0 else _by_halving
            at = in_order(sought, entries, counts) if is_sorted else _by_scanning(sought, entries, counts, side != 0)
            found = at if key.kinds is None else np.where(is_kind, at, found)
    for number, text in enumerate(key.texts if patterns else ()):
        if pattern := wildcards(text):
            fits = like(pattern, column)[:, 0]
            found = np.where(
                (key.kinds == TEXT) & (key.numbers == number), np.where(fits.any(0), fits.argmax(0), -1), found
            )
    return found if key.kinds is None else found + np.zeros(key.numbers.shape, np.intp)


def _matched(key: Value, column: Value, side: int) -> Indices:
    if side and key.kinds is not None:
        key = either(key.kinds == BLANK, ZERO, key)
    return _search(key, column, side, is_sorted=side != 0, patterns=side == 0)


def _position(found: Indices, key: Value, line: Value) -> Value:
    return unless_errors(failing(Value(found.astype(float) + 1), found < 0, CellError.NA), key, *_if_lone(line))


def _if_lone(table: Value) -> list[Value]:
    """An error in place of a whole table is passed on."""
    return [table] if table.shape == (1, 1) else []


def _match(key: Value, line: Value, kind: Value = ONE) -> Value:
    if min(line.shape) > 1:
        return NA
    side = -int(np.sign(np.nan_to_num(setting(kind, "the type of MATCH"))))
    return unless_errors(_position(_matched(key, line.flat(), side), key, line), as_numbers(kind))


def _in_bands(key: Value, table: Value, column: Value, nearest: Value) -> Value | None:
    """The usual VLOOKUP of a random number, in one column of a constant table in order. None for any other."""
    if key.kinds is not None or table.kinds is not None or column.kinds is not None or table.numbers.shape[2] > 1:
        return None
    if column.numbers.size > 1 or nearest.numbers.size > 1 or nearest.cell() != 1:
        return None
    keys, at = table.numbers[:, 0, 0], column.numbers.item()
    if not 1 <= at <= table.shape[1] or (keys[1:] < keys[:-1]).any() or key.numbers.min() < keys[0]:
        return None
    return Value(table.numbers[:, int(at) - 1, 0].take(_last_not_over(keys, key.numbers)))


def _vlookup(key: Value, table: Value, column: Value, nearest: Value = TRUE) -> Value:
    if (usual := _in_bands(key, table, column, nearest)) is not None:
        return usual
    key, column, nearest = aligned((key, as_numbers(column), as_test(nearest)))
    keys, is_near = table.rearranged(lambda array: array[:, :1]), nearest.numbers != 0
    found = _matched(key, keys, -int(is_near.all()))
    if is_near.size > 1:
        found = np.where(is_near, _matched(key, keys, -1), found)
    at = np.trunc(np.nan_to_num(column.numbers))
    result = picked(table, found, np.clip(at, 1, table.shape[1]).astype(np.intp) - 1)
    result = failing(failing(result, at > table.shape[1], CellError.REF), at < 1, CellError.VALUE)
    return unless_errors(failing(result, found < 0, CellError.NA), key, *_if_lone(table), column, nearest)


def _lookup(key: Value, keys: Value, results: Value | None = None) -> Value:
    table = keys.transposed() if keys.shape[1] > keys.shape[0] else keys
    found = _matched(key, table.rearranged(lambda array: array[:, :1]), -1)
    column = table.rearranged(lambda array: array[:, -1:]) if results is None else results.flat()
    result = picked(column, np.minimum(found, column.shape[0] - 1), _FIRST)
    return unless_errors(failing(result, (found < 0) | (found >= column.shape[0]), CellError.NA), key)


def _x_search(key: Value, line: Value, match: Value, search: Value) -> Indices | None:
    """None where the arguments will not do."""
    mode = setting(match, "the match mode")
    order = 1 if search is OMITTED else setting(search, "the search mode")
    if min(line.shape) > 1 or mode not in (-1, 0, 1, 2) or order not in (-2, -1, 1, 2) or mode == abs(order) == 2:
        return None
    column = line.flat().rearranged(lambda array: array[:: -1 if order < 0 else 1])
    found = _search(key, column, 0 if mode == 2 else int(mode), patterns=mode == 2)
    if key.kinds is not None:
        blanks = column.all_kinds[:, 0] == BLANK
        found = np.where(key.kinds == BLANK, np.where(blanks.any(0), blanks.argmax(0), -1), found)
    return np.where(found < 0, -1, column.shape[0] - 1 - found) if order < 0 else found


def _xmatch(key: Value, line: Value, match: Value = ZERO, search: Value = OMITTED) -> Value:
    found = _x_search(key, line, match, search)
    return of_cell(CellError.VALUE) if found is None else _position(found, key, line)


def _xlookup(
    key: Value, line: Value, table: Value, otherwise: Value = OMITTED, match: Value = ZERO, search: Value = OMITTED
) -> Value:
    is_across = line.shape[1] > 1 or line.shape[0] != table.shape[0]
    rows = table.transposed() if is_across else table
    if (found := _x_search(key, line, match, search)) is None or rows.shape[0] != max(line.shape):
        return unless_errors(of_cell(CellError.VALUE), *_if_lone(line), *_if_lone(table))
    result = picked(rows, found, np.arange(rows.shape[1] if key.shape == (1, 1) else 1)[None, :, None])
    result = result.transposed() if is_across and key.shape == (1, 1) else result
    result, otherwise = aligned((result, NA if otherwise is OMITTED else otherwise))
    return unless_errors(either(found < 0, otherwise, result), key)


def index_places(shape: tuple[int, int], row: Value, column: Value | None) -> tuple[Value, Value]:
    """A single number counts along a table of one row."""
    if column is None:
        return (ONE, as_numbers(row)) if shape[0] == 1 else (as_numbers(row), ZERO)
    return as_numbers(row), as_numbers(column)


def _index(table: Value, row: Value, column: Value | None = None) -> Value:
    operands, places, is_under, is_over = aligned(index_places(table.shape, row, column)), [], _FIRST < 0, _FIRST < 0
    for axis, (operand, size) in enumerate(zip(operands, table.shape, strict=True)):
        at = np.trunc(np.nan_to_num(operand.numbers, nan=1))
        if at.size == 1 and at.item() == 0:
            places.append(np.arange(size).reshape((-1, 1, 1) if axis == 0 else (1, -1, 1)))
            continue
        is_under, is_over = is_under | (at < (size > 1)), is_over | (at > size)
        places.append(np.clip(at, 1, size).astype(np.intp) - 1)
    result = failing(failing(picked(table, *places), is_over, CellError.REF), is_under, CellError.VALUE)
    return unless_errors(result, *operands)


def window(table: Value, top: Value, left: Value, bottom: Value, right: Value, shape: tuple[int, int]) -> Value:
    """INDEX(...):INDEX(...), which may move over the table but must keep its shape. Places count from 1."""
    ends = [as_numbers(end) for end in (top, left, bottom, right)]
    starts = []
    for first, last, size, length in zip(ends[:2], ends[2:], table.shape, shape, strict=True):
        a, b = np.trunc(first.numbers), np.trunc(last.numbers)
        if (np.abs(np.abs(a - b) + 1 - length) > 0).any():
            raise InputError("the size of a range in it changes with the inputs. Use SUMIF, or a range of fixed size.")
        start = np.nan_to_num(np.minimum(a, b), nan=1) - 1
        ends.append(failing(ZERO, (start < 0) | (start + length > size), CellError.REF))
        starts.append(np.clip(start, 0, max(size - length, 0)).astype(np.intp))
    rows = np.minimum(starts[0] + np.arange(shape[0])[:, None, None], table.shape[0] - 1)
    columns = np.minimum(starts[1] + np.arange(shape[1])[None, :, None], table.shape[1] - 1)
    return unless_errors(picked(table, rows, columns), *ends)


SEARCHES = {
    "MATCH": Rule(_match, 2, 3),
    "XMATCH": Rule(_xmatch, 2, 4),
    "VLOOKUP": Rule(_vlookup, 3, 4),
    "HLOOKUP": Rule(lambda key, table, *rest: _vlookup(key, table.transposed(), *rest), 3, 4),
    "LOOKUP": Rule(_lookup, 2, 3),
    "XLOOKUP": Rule(_xlookup, 3, 6),
}
FUNCTIONS = SEARCHES | {"INDEX": Rule(_index, 2, 3)}
