"""Every cell that was typed differently, whether or not an analysis reads it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, NamedTuple

from pipexl.cells import is_blank
from pipexl.formulas.addresses import address_of
from pipexl.workbook.analyses import is_chart_sheet
from pipexl.workbook.book import Book, Sheet

_ROW_NUMBER = re.compile(r"(?<=[A-Z$])\d+\b(?![(!])")

Row = dict[int, Any]


class Change(NamedTuple):
    what: str
    where: str
    old: Any
    new: Any


class _Formula(str):
    """Told from a text that starts with an equals sign."""


def typed_changes(old: Book, new: Book) -> list[Change]:
    """Rows are matched by what they hold, so that one inserted row is one change."""
    sheets = [{each.name: _rows(each) for each in book.sheets if not is_chart_sheet(each.name)} for book in (old, new)]
    found = [Change("Sheet removed", name, None, None) for name in sheets[0] if name not in sheets[1]]
    found += [Change("Sheet added", name, None, None) for name in sheets[1] if name not in sheets[0]]
    paired = {name: list(_pairs(sheets[0][name], rows)) for name, rows in sheets[1].items() if name in sheets[0]}
    # Where rows have moved, so have the references to them.
    have_moved = any(first != second for pairs in paired.values() for first, second in pairs)
    for name, pairs in paired.items():
        for first, second in pairs:
            before, after = sheets[0][name].get(first, {}), sheets[1][name].get(second, {})
            if not (before and after):
                cells = (", ".join(map(_text, row.values())) or None for row in (before, after))
                found.append(Change("Row removed" if before else "Row added", f"{name}, row {second or first}", *cells))
                continue
            for column in sorted(before.keys() | after.keys()):
                was, now = before.get(column), after.get(column)
                if was != now and not (have_moved and _gist(was) == _gist(now)):
                    found.append(Change(_label(after, column), f"{name}!{address_of((second, column))}", was, now))
    for (scope, name), definition in new.names.items():
        former = old.names.get((scope, name), definition)
        if former != definition and not have_moved and not name.startswith("_xl"):
            found.append(Change("Defined name", name, former, definition))
    return found


def _rows(sheet: Sheet) -> dict[int, Row]:
    rows: dict[int, Row] = defaultdict(dict)
    formulas = {at: _Formula(f"={formula.text}") for at, formula in sheet.formulas.items()}
    for (row, column), value in sorted((sheet.constants | formulas).items()):
        if not is_blank(value):
            rows[row][column] = value
    return dict(rows)


def _pairs(old: dict[int, Row], new: dict[int, Row]) -> Iterator[tuple[int, int]]:
    """The numbers of rows that belong together, with 0 for none."""
    numbers = list(old), list(new)
    if numbers[0] == numbers[1] and sum(old[row] != new[row] for row in old) < 2:
        yield from zip(*numbers, strict=True)
        return
    gists = ([tuple((at, _gist(cell)) for at, cell in row.items()) for row in each.values()] for each in (old, new))
    for _, top, bottom, new_top, new_bottom in SequenceMatcher(None, next(gists), next(gists)).get_opcodes():
        yield from zip_longest(numbers[0][top:bottom], numbers[1][new_top:new_bottom], fillvalue=0)


def _gist(cell: Any) -> Any:
    return _ROW_NUMBER.sub("", cell) if isinstance(cell, _Formula) else cell


def _label(row: Row, column: int) -> str:
    texts = (cell for at, cell in row.items() if at < column and type(cell) is str)
    return next(texts, "Cell")


def _text(cell: Any) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else str(cell)
