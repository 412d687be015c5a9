"""A scatter diagram with a row for each class, which may give ranges in place of centres, and counts for shares."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from pipexl.cells import Cell, Grid
from pipexl.errors import InputError
from pipexl.graph import Table, TableLayout
from pipexl.inputs.tables.by_section import read_by_section
from pipexl.inputs.tables.declared import Warn, header_of
from pipexl.inputs.tables.headers import Header
from pipexl.inputs.text.intervals import split_interval
from pipexl.inputs.text.numbers import read_plain_number

_COUNTS = ("count", "counts", "occurrences", "observations", "number_of_observations", "hours")


def read_class_rows(grid: Grid, layout: TableLayout, warn: Warn) -> Mapping[str, Table] | None:
    assert layout.matrix is not None
    amount = layout.matrix.amount
    if header := header_of(grid, layout):
        return read_by_section(_at_centres(grid, header, amount), layout, header, warn)
    columns = (replace(c, aliases=_COUNTS, plausible=(0, 1e15)) if c.name == amount else c for c in layout.columns)
    counted = replace(layout, columns=tuple(columns), faults=lambda table: ())
    if (header := header_of(grid, counted)) is None:
        return None
    counted = replace(
        counted, faults=lambda table: () if table[amount].any() else [f"{table.title}: every count is 0."]
    )
    header = replace(header, units={**header.units, amount: ""})
    tables = read_by_section(_at_centres(grid, header, amount), counted, header, warn)
    warn(f"{layout.title}: the counts are taken to cover the whole time.")
    return {
        section: replace(table, columns={**table.columns, amount: table[amount] / table[amount].sum()})
        for section, table in tables.items()
    }


def _at_centres(grid: Grid, header: Header, amount: str) -> Grid:
    measured = {at for name, at in header.columns.items() if name != amount}
    return tuple(tuple(_centre(cell) if at in measured else cell for at, cell in enumerate(row)) for row in grid)


def _centre(cell: Cell) -> Cell:
    with suppress(InputError):
        if ends := split_interval(cell):
            low, high = (read_plain_number(end) for end in ends)
            return (low + high) / 2 if low < high else cell
    return cell
