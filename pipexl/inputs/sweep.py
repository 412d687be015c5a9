"""Overrides into cases: reading their cells, and grouping the cases that can run as one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from pipexl import units
from pipexl.arrays import Indices
from pipexl.cells import Cell, show
from pipexl.errors import InputError
from pipexl.findings import Finding
from pipexl.graph import Table
from pipexl.inputs.arguments import Arguments
from pipexl.inputs.listings.case_rows import CaseRows, Placement
from pipexl.inputs.overrides import Override
from pipexl.inputs.reading_log import ReadingLog
from pipexl.inputs.tables.entries import Entry, read_setting
from pipexl.inputs.text import grades, shares
from pipexl.inputs.text.number_text import decimal_marks
from pipexl.inputs.text.numbers import (
    doubtful_percentages,
    implausible,
    is_empty,
    plausible_range,
    read_numbers,
    states_a_unit,
    too_wide,
)
from pipexl.inputs.text.tolerances import under_nominal
from pipexl.units import Unit

MOST_CASES = 100_000


def sweep_shape(overrides: Sequence[Override], cases: CaseRows | None) -> tuple[int, int]:
    shapes = {(len(each.cells), len(each.cells[0])): each.subject.name for each in overrides}
    if cases is not None:
        shapes.setdefault((len(cases), 1), cases.title)
    try:
        rows, columns = np.broadcast_shapes((1, 1), *shapes)
    except ValueError:
        sizes = ", ".join(f"{name} has {r} by {c}" for (r, c), name in shapes.items() if r * c > 1)
        raise InputError(f"Arguments: the swept ranges differ in size ({sizes} cells). Make them match.") from None
    if rows * columns > MOST_CASES:
        raise InputError(f"Arguments: {rows * columns:,} cases are more than the {MOST_CASES:,} allowed. Split them.")
    return rows, columns


class Swept:
    """One override, read for every case of the sweep."""

    def __init__(self, override: Override, entry: Entry | None, shape: tuple[int, int], findings: ReadingLog) -> None:
        self.override, self.subject = override, override.subject
        self.unit = self._unit(entry, findings)
        self._width = len(override.cells[0])
        cells = list(chain.from_iterable(override.cells))
        self.is_share = np.zeros(len(cells), dtype=bool)
        """For each cell, whether its number is a fraction of the wall."""
        self._values, faults = self._read_numbers(cells) if self.subject.is_number else self._read_settings(cells)
        self._is_empty = np.isnan(self._values) if self.subject.is_number else np.equal(self._values, np.array(None))
        """Where the cell is blank or has a fault."""
        for index in np.flatnonzero(self._is_empty).tolist():
            if override.first_row is None:
                faults.setdefault(index, "the cell is blank. Fill it in.")
            elif isinstance(cell := cells[index], str) and any(map(str.isalpha, cell)):
                faults.setdefault(index, f"{show(cell)} is no value. Give one. Only a blank keeps the inputs table's.")
        self.faults = {at: f"{override.place(*divmod(at, self._width))}: {text}" for at, text in faults.items()}
        self.cell_of = np.broadcast_to(np.arange(len(cells)).reshape(-1, self._width), shape).ravel()

    def _unit(self, entry: Entry | None, findings: ReadingLog) -> Unit:
        text, quantity, column = self.override.unit, self.subject.quantity, self.subject.column
        own = entry.unit if entry and column != "cov" else units.default(self._default_unit)
        with findings.at(self.override.place(0, 0)):
            if not text or units.spelling(text) == units.spelling(own.name) or not self.subject.is_number:
                return own
            if column != "cov" and shares.is_share_unit(text, quantity):
                return shares.PER_CENT
            if quantity and quantity.as_typed and column != "cov" and units.spelling(text) != "%":
                if own.name:
                    raise InputError(f"a limit state takes numbers as typed, and this one's row is in {own.name}.")
                return Unit(text, 1.0)
            return units.read_unit(text, self._default_unit)
        return own

    @property
    def _default_unit(self) -> str:
        return self.subject.quantity.unit if self.subject.quantity and self.subject.column != "cov" else ""

    def _read_numbers(self, cells: list[Cell]) -> tuple[Any, dict[int, str]]:
        quantity, column = self.subject.quantity, self.subject.column
        assert quantity is not None
        if not quantity.as_typed and column == "value" and quantity.name.endswith(grades.strength_names()):
            cells = [grades.as_strength(cell, quantity.name) if isinstance(cell, str) else cell for cell in cells]
        if quantity.scatter_in_its_place and column == "value":
            cells = [under_nominal(cell, quantity) for cell in cells]
        marks = self.override.marks or decimal_marks(cells)
        if quantity.share_of and column != "cov" and (column != "sd" or self.unit == shares.PER_CENT):
            values, self.is_share, faults = shares.read_lengths_and_shares(
                cells, self.unit, quantity, difference=column == "sd", marks=marks
            )
            if self.is_share.any():
                return values, faults
        values, faults = read_numbers(cells, self.unit, self._default_unit, difference=column == "sd", marks=marks)
        low, high = plausible_range(quantity.plausible, quantity.unit)
        if column != "sd":
            faults |= doubtful_percentages(cells, self.unit, 1 if column == "cov" else high)
        for index in np.flatnonzero((values < low) | (values > high)).tolist() if column == "mean" else ():
            faults[index] = implausible(values[index], self.unit, quantity.plausible, quantity.unit)
        for index in np.flatnonzero(values > high - low).tolist() if column == "sd" else ():
            faults[index] = too_wide(values[index], self.unit)
        return values, faults

    def _read_settings(self, cells: list[Cell]) -> tuple[Any, dict[int, str]]:
        settings, faults = {}, {}
        for cell in set(cells):
            try:
                has_unit = isinstance(cell, float) and units.spelling(self.override.unit)
                text = f"{cell:.16e} {self.override.unit}" if has_unit else cell
                settings[cell] = None if is_empty(cell) else read_setting(text, self.subject)
            except InputError as error:
                faults[cell] = str(error)
        by_index = {index: faults[cell] for index, cell in enumerate(cells) if cell in faults}
        return np.fromiter(map(settings.get, cells), dtype=object), by_index

    @cached_property
    def largest_bare(self) -> float:
        """The largest number, where neither a header nor any cell states a unit. Else 0."""
        if self.override.unit or any(map(states_a_unit, chain.from_iterable(self.override.cells))):
            return 0.0
        return float(np.nanmax(self._values, initial=0))

    def place(self, position: int) -> str:
        return self.override.place(*divmod(int(self.cell_of[position]), self._width))

    def kinds(self) -> Indices:
        """A number for each case, equal where this override lets cases run together."""
        if self.subject.is_number:
            has_no_scatter = (self._values == 0) & (self.subject.column in ("sd", "cov"))
            return (2 * self._is_empty + has_no_scatter)[self.cell_of]
        numbers: dict[Any, int] = {}
        return np.array([numbers.setdefault(kind, len(numbers)) for kind in self._values])[self.cell_of]

    def value(self, positions: Indices) -> Any:
        """For cases of one kind: None, a setting, or a column of numbers."""
        if self._is_empty[first := self.cell_of[positions[0]]]:
            return None
        if not self.subject.is_number:
            return self._values[first]
        return self._values[self.cell_of[positions] if len(self._values) > 1 else [0]][:, None]


def _row_of_each_case(rows: CaseRows, shape: tuple[int, int]) -> Indices:
    return np.broadcast_to(np.arange(len(rows))[:, None], shape).ravel()


def cell_faults(swept: Sequence[Swept], rows: CaseRows | None, shape: tuple[int, int]) -> dict[int, list[str]]:
    faults: dict[int, list[str]] = defaultdict(list)
    for each in swept:
        for position in np.flatnonzero(np.isin(each.cell_of, list(each.faults))).tolist() if each.faults else ():
            faults[position].append(each.faults[each.cell_of[position]])
    if rows is not None and (of_rows := rows.all_faults()):
        for position, row in enumerate(_row_of_each_case(rows, shape).tolist()):
            if row in of_rows:
                faults[position] += of_rows[row]
    return faults


def blank_rows(rows: CaseRows | None, shape: tuple[int, int]) -> frozenset[int]:
    if rows is None:
        return frozenset()
    return frozenset(np.flatnonzero(np.isin(_row_of_each_case(rows, shape), list(rows.gaps))).tolist())


def case_labels(rows: CaseRows | None, shape: tuple[int, int]) -> tuple[str, ...]:
    own = [] if rows is None else [rows.labels[row] for row in _row_of_each_case(rows, shape).tolist()]
    return tuple((own and own[position]) or str(position + 1) for position in range(shape[0] * shape[1]))


def placement_of(rows: CaseRows | None, shape: tuple[int, int]) -> Placement | None:
    """None where every row is a case."""
    return rows.placement if rows is not None and rows.placement.height != len(rows) == shape[0] else None


def _row_of(arguments: Arguments, rows: CaseRows, position: int) -> int:
    return position // sweep_shape(arguments.overrides, rows)[1] % len(rows)


def section_tables(arguments: Arguments, position: int) -> Mapping[str, Table]:
    """The tables of which a case's section has rows of its own."""
    rows = arguments.rows
    return rows.tables.get(rows.sections[_row_of(arguments, rows, position)], {}) if rows and rows.tables else {}


def row_findings(arguments: Arguments, position: int) -> list[Finding]:
    rows = arguments.rows
    found = rows.findings.get(_row_of(arguments, rows, position)) if rows and rows.findings else None
    return [found] if found else []


def _kinds_of_tables(rows: CaseRows) -> Indices:
    """A number for each row, equal where their sections take the same rows of every table."""
    kinds: dict[tuple[int, ...], int] = {}
    of_section = {
        section: kinds.setdefault(tuple(map(id, rows.tables.get(section, {}).values())), len(kinds))
        for section in dict.fromkeys(rows.sections)
    }
    return np.array([of_section[section] for section in rows.sections])


def group_positions(
    swept: Sequence[Swept], positions: Indices, rows: CaseRows | None, shape: tuple[int, int]
) -> list[Indices]:
    differences = [each.kinds()[positions] for each in swept] if len(positions) > 1 else []
    if rows is not None and rows.tables:
        differences.append(_kinds_of_tables(rows)[_row_of_each_case(rows, shape)][positions])
    if rows is not None and rows.findings:
        own = _row_of_each_case(rows, shape)[positions]
        differences.append(np.where(np.isin(own, list(rows.findings)), own, -1))
    if not differences or not len(positions):
        return [positions] if len(positions) else []
    kinds = np.array(differences)
    order = np.lexsort(kinds)
    return np.split(positions[order], np.flatnonzero(np.diff(kinds[:, order]).any(axis=0)) + 1)
