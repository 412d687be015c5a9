"""Reading the tables that models declare."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np

from pipexl import units
from pipexl.cells import Cell, CellError, Grid, is_blank, show
from pipexl.errors import InputError
from pipexl.graph import Column, Table, TableLayout
from pipexl.inputs.tables.headers import Header, find_header, header_key, split_unit
from pipexl.inputs.tables.surroundings import is_amount, overruled, units_in_columns, units_in_notes, unread_columns
from pipexl.inputs.text.meanings import read_meaning
from pipexl.inputs.text.names import read_choice
from pipexl.inputs.text.number_text import decimal_marks, doubtful_point
from pipexl.inputs.text.numbers import doubtful_percentages, implausible, is_empty, plausible_range, read_numbers
from pipexl.inputs.text.remarks import is_number_like, is_prose, says_total, starts_a_note
from pipexl.units import Unit

MOST_ROWS = 100_000
_MOST_FAULTS = 100

Warn = Callable[[str], None]


class UnfilledError(InputError):
    """A header over blank rows, as a template leaves a table that is optional."""


@dataclass
class Body:
    """A table's data, column by column, with its notes and totals taken out."""

    cells: dict[str, Sequence[Cell]]
    rows: Sequence[int]
    """Where each row stood in the user's range, counting from 1."""
    units: dict[str, str]
    totals: list[tuple[int, Mapping[str, Cell]]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    blank_rows: tuple[int, ...] = ()

    @cached_property
    def marks(self) -> str:
        return decimal_marks(chain.from_iterable(self.cells.values()))


def spellings_of(layout: TableLayout) -> dict[str, str]:
    return {header_key(name): column.name for column in layout.columns for name in (column.name, *column.aliases)}


def standing_in(layout: TableLayout, column: Column) -> TableLayout:
    """The layout with `column` required, in place of any that it stands in for."""
    required = {column.name: True, column.instead_of: False}
    return replace(layout, columns=tuple(replace(c, required=required.get(c.name, c.required)) for c in layout.columns))


def header_of(grid: Grid, layout: TableLayout) -> Header | None:
    return find_header(grid, layout.title, spellings_of(layout), [c.name for c in layout.columns if c.required])


def read_table(grid: Grid, layout: TableLayout, header: Header, warn: Warn = lambda text: None) -> Table:
    return build_table(read_body(grid, layout, header, warn), layout, warn)


def read_body(grid: Grid, layout: TableLayout, header: Header, warn: Warn) -> Body:
    required = [header.columns[column.name] for column in layout.columns if column.required]
    rows, totals, notes = [], [], [*range(header.row)]
    # Most rows have a number in every column that needs one, and need no closer look.
    numeric = [header.columns[c.name] for c in layout.columns if c.required and not _is_text(c)] or required
    in_data = cache(lambda: _first_column_of_data(grid, header))
    for row, cells in enumerate(grid[header.row + 1 :], start=header.row + 1):
        if all(type(cells[at]) is float or is_number_like(cells[at]) for at in numeric):
            rows.append(row)
        elif any(map(says_total, cells)) and any(is_empty(cells[at]) or says_total(cells[at]) for at in required):
            totals.append(row)
        elif cells.count(None) < len(cells):
            (notes if _is_remark(cells, layout, header, in_data) else rows).append(row)
        if len(rows) > MOST_ROWS:
            raise InputError(f"{layout.title}: there are over {MOST_ROWS:,} rows. Join or thin out some of them.")
    if len(rows) > 2 and _adds_up(grid, rows, numeric):
        totals.append(rows.pop())
    if not rows:
        error = UnfilledError if len(grid) > header.row + 1 else InputError
        raise error(f"{layout.title}: there is no row under the header. Fill one in, or extend the range.")
    faults, warnings = unread_columns(grid, header, layout.title, spellings_of(layout))
    for row in range(header.row) if len(numeric) > 1 else ():
        if all(is_amount(grid[row][at]) for at in numeric):
            warnings.append(f"{layout.title}, row {row + 1}: it is above the header, so it is not read.")
    unit_texts = {column.name: _unit_text(column, layout, header, warn) for column in layout.columns}
    stated = [*units_in_notes(grid, notes), *units_in_columns(grid, header)]
    faults += _overruled_units(stated, unit_texts, layout, header)
    body = Body(
        {name: [grid[row][at] for row in rows] for name, at in header.columns.items()},
        [row + 1 for row in rows],
        unit_texts,
        [(row + 1, {name: grid[row][at] for name, at in header.columns.items()}) for row in totals],
        faults,
    )
    between = (row for above, below in pairwise(rows) for row in range(above + 1, below))
    body.blank_rows = tuple(row + 1 for row in between if all(map(is_blank, grid[row])))
    for text in [*warnings, *_doubtful_points(body, layout)]:
        warn(text)
    return body


def _overruled_units(
    stated: Sequence[tuple[int, str]], unit_texts: Mapping[str, str], layout: TableLayout, header: Header
) -> Iterator[str]:
    """A unit in a title, a note or a column of its own does not say which numbers it is for."""
    measured = [column for column in layout.columns if column.name in header.columns and column.unit]
    in_use = []
    for column in measured:
        with suppress(InputError):
            in_use.append(units.read_unit(unit_texts[column.name] or column.unit, column.unit))
    for column in (column for column in measured if not unit_texts[column.name]):
        if overruled(text := unit_texts.get(column.pair, ""), column.unit, [units.default(column.unit)]):
            yield f"{layout.title}: {column.header} has no unit, and its pair is in {text}. Give each header its unit."
        for row, text in [each for each in stated if overruled(each[1], column.unit, in_use)][:1]:
            yield (
                f"{layout.title}: {column.header} has no unit, and row {row} speaks of {text}. "
                f"Head it {column.header} ({text}) or {column.header} ({column.unit})."
            )


def _doubtful_points(body: Body, layout: TableLayout) -> Iterator[str]:
    for column in (c for c in layout.columns if c.name in body.cells and c.unit and not body.marks):
        doubts = (doubtful_point(cell, "") for cell in body.cells[column.name])
        if found := next(((row, doubt) for row, doubt in zip(body.rows, doubts, strict=True) if doubt), None):
            yield f"{layout.title}, row {found[0]} ({column.header}): {found[1]}"


def _is_text(column: Column) -> bool:
    return column.text or bool(column.choices)


def _first_column_of_data(grid: Grid, header: Header) -> set[Cell]:
    first, *others = sorted(header.columns.values())
    return {cells[first] for cells in grid[header.row + 1 :] if any(not is_blank(cells[at]) for at in others)}


def _is_remark(cells: Sequence[Cell], layout: TableLayout, header: Header, in_data: Callable[[], set[Cell]]) -> bool:
    """A blank row, a note, a heading between groups of rows, or the header once more.

    A word that other rows have as data, or one with a date or a number beside it, is a row with its numbers missing.
    """
    filled = {name: cells[at] for name, at in header.columns.items() if not is_empty(cells[at])}
    first = next((cell for cell in cells if not is_blank(cell)), None)
    if len(filled) > 1:
        spellings = spellings_of(layout)
        is_header = all(spellings.get(header_key(split_unit(str(cell))[0])) == name for name, cell in filled.items())
        return is_header or (starts_a_note(first) and sum(map(is_number_like, filled.values())) < 2)
    if not filled or starts_a_note(first):
        return True
    ((name, cell),) = filled.items()
    is_label = any(column.name == name and column.required and _is_text(column) for column in layout.columns)
    is_leftmost = header.columns[name] == min(header.columns.values())
    if starts_a_note(cell):
        return True
    if any(map(is_number_like, cells)) or (is_leftmost and cell in in_data()):
        return False
    return is_prose(cell) or (isinstance(cell, str) and is_leftmost and not is_label and not cell.startswith("#"))


def _adds_up(grid: Grid, rows: Sequence[int], numeric: Sequence[int]) -> bool:
    """Whether the last row is a total that the word alone does not show: it has no label, or fills every column."""
    last = grid[rows[-1]]
    filled = [at for at in numeric if not is_blank(last[at])]
    is_unlabelled = len(filled) == sum(not is_blank(cell) for cell in last) < len(numeric)
    if not filled or not (is_unlabelled or any(map(says_total, last))):
        return False
    columns = (read_numbers([grid[row][at] for row in rows], units.default(""), "")[0] for at in filled)
    return all(_is_sum(column[-1], column[:-1]) for column in columns)


def _is_sum(total: float, parts: Any) -> bool:
    with np.errstate(all="ignore"):
        return bool(np.isclose(total, parts.sum(), rtol=0.005, atol=0))


def _unit_text(column: Column, layout: TableLayout, header: Header, warn: Warn) -> str:
    own, shared = header.units.get(column.name, ""), header.shared_units.get(column.name, "")
    if (
        not column.unit and (_is_text(column) or not units.is_unit(own)) and units.spelling(own) != "%"
    ):  # as in "Category (1 to 7)"
        return ""
    if own == "-" or (column.unit == "1/year" and not units.spelling(own)):  # as in "Lifts per year (-)"
        return ""
    with suppress(InputError):
        if shared and column.unit and not own and units.read_unit(shared, column.unit) != units.default(column.unit):
            warn(f"{layout.title}: {column.header} is read in {shared}, as the heading above it says.")
            return shared
    return own


def build_table(body: Body, layout: TableLayout, warn: Warn) -> Table:
    faults = list(body.faults)
    columns = {column.name: _read_column(column, layout, body, faults) for column in layout.columns}
    meanings = {
        column.name: _meanings(columns[column.name], column, layout, body, faults)
        for column in layout.columns
        if column.means and columns[column.name] is not None
    }
    table = Table(layout.title, columns, tuple(body.rows), meanings, body.blank_rows)
    if faults := faults or list(layout.faults(table)):
        more = len(faults) - _MOST_FAULTS
        raise InputError(*faults[:_MOST_FAULTS], *[f"{layout.title}: there are {more:,} more faults."] * (more > 0))
    for text in _wrong_totals(body, layout, table):
        warn(text)
    return table


def _meanings(texts: Any, column: Column, layout: TableLayout, body: Body, faults: list[str]) -> Any:
    assert column.means is not None
    distinct, first, which = np.unique(texts.astype(str), return_index=True, return_inverse=True)
    meanings = np.empty(len(distinct), dtype=object)
    for at, text in enumerate(distinct.tolist()):
        try:
            meanings[at] = read_meaning(text, column.means)
        except InputError as error:
            faults.append(f"{layout.title}, row {body.rows[first[at]]} ({column.header}): {error}")
    return meanings[which]


def _wrong_totals(body: Body, layout: TableLayout, table: Table) -> Iterator[str]:
    for row, cells in body.totals if len(body.totals) == 1 else ():
        for column in (c for c in layout.columns if c.name in cells and (c.unit == "1/year" or c.adds_up)):
            unit = unit_of(column, body)
            (total,), _ = read_numbers([cells[column.name]], unit, column.unit, marks=body.marks)
            if total > 0 and not _is_sum(total, parts := np.nan_to_num(table[column.name])):
                yield (
                    f"{layout.title}, row {row} ({column.header}): the total is {unit.from_si(total):.6g}, but the "
                    f"rows add up to {unit.from_si(parts.sum()):.6g}. Check that the range holds every row."
                )


def unit_of(column: Column, body: Body) -> Unit:
    return units.read_unit(body.units.get(column.name) or column.unit, column.unit)


def _read_column(column: Column, layout: TableLayout, body: Body, faults: list[str]) -> Any:
    if (cells := body.cells.get(column.name)) is None:
        return np.full(len(body.rows), "", dtype=object) if _is_text(column) else np.full(len(body.rows), np.nan)
    try:
        if _is_text(column) and (unit := body.units.get(column.name)):  # the numbers among the words are read later
            cells = [f"{cell} {unit}" if is_number_like(cell) and str(cell)[-1].isdigit() else cell for cell in cells]
        values, by_index = _read_texts(column, cells) if _is_text(column) else _read_amounts(column, cells, body)
    except InputError as error:
        faults.append(f"{layout.title}, header {column.header}: {error}")
        return None
    faults += [f"{layout.title}, row {body.rows[at]} ({column.header}): {by_index[at]}" for at in sorted(by_index)]
    return values


def _read_texts(column: Column, cells: Sequence[Cell]) -> tuple[Any, dict[int, str]]:
    texts, faults = {}, {}
    for cell in set(cells):
        try:
            texts[cell] = _read_text(cell, column)
        except InputError as error:
            faults[cell] = str(error)
    by_index = {index: faults[cell] for index, cell in enumerate(cells) if cell in faults}
    return np.array([texts.get(cell, "") for cell in cells], dtype=object), by_index


def _read_text(cell: Cell, column: Column) -> str:
    if isinstance(cell, CellError) or (column.required and is_empty(cell)):
        raise InputError(f"the cell {f'shows {cell}' if isinstance(cell, CellError) else 'is blank'}. Fill it in.")
    if is_empty(cell):
        return ""
    if column.choices:
        return read_choice(cell, column.choices)
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())


def _read_amounts(column: Column, cells: Sequence[Cell], body: Body) -> tuple[Any, dict[int, str]]:
    unit = unit_of(column, body)
    # Among counts, 2.500 is as likely to be thousands, unless another cell shows a decimal point.
    is_count = column.unit == "1/year" and not body.marks and not any("," in str(cell) for cell in cells)
    marks = "," if is_count else body.marks
    values, faults = read_numbers(cells, unit, column.unit, marks=marks)
    if faults:  # the column's name may be written again in its cells, as in "Cat 1" and "KP 1.2"
        name = re.compile(rf"^\s*({'|'.join((column.header, *column.aliases))})[\s.]*(?=\d)", re.IGNORECASE)
        cells = [name.sub("", cell) if isinstance(cell, str) else cell for cell in cells]
        values, faults = read_numbers(cells, unit, column.unit, marks=marks)
    low, high = plausible_range(column.plausible, column.unit)
    for index in np.flatnonzero((values < low) | (values > high)).tolist():
        faults[index] = implausible(values[index], unit, column.plausible, column.unit)
    for index in np.flatnonzero(np.isnan(values)).tolist() if column.required else ():
        faults.setdefault(index, "the cell is blank. Type a number.")
    for index in np.flatnonzero(np.isnan(values)).tolist():
        if is_empty(cells[index]) and any(map(str.isalpha, str(cells[index] or ""))):
            faults.setdefault(index, f"{show(cells[index])} is no value. Give one. Only a blank takes the default.")
    return values, faults | doubtful_percentages(cells, unit, high)
