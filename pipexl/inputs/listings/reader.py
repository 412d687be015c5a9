"""A case table into overrides. In a listing, only some rows are cases."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pipexl.cells import Cell, Grid, is_blank
from pipexl.errors import InputError
from pipexl.graph import Model
from pipexl.graph.listing import Scope
from pipexl.inputs.listings import columns as roles
from pipexl.inputs.listings import review
from pipexl.inputs.listings.case_rows import CaseRows, Placement, Understood
from pipexl.inputs.listings.columns import assign_columns, is_label, listing_of
from pipexl.inputs.listings.distances import distance_label
from pipexl.inputs.listings.draft import CASES, LISTING, SECTIONS, Draft, is_nothing, mask, placed
from pipexl.inputs.listings.kinds import rows_in_words
from pipexl.inputs.listings.lookalikes import Lookalike, lookalikes
from pipexl.inputs.listings.selection import choose_rows
from pipexl.inputs.listings.steering import Steering
from pipexl.inputs.listings.titles import Titles
from pipexl.inputs.listings.values import overrides_of
from pipexl.inputs.overrides import Override
from pipexl.inputs.reading_log import ReadingLog
from pipexl.inputs.text.remarks import is_prose


class CaseTable(NamedTuple):
    rows: CaseRows
    overrides: list[Override]
    understood: list[Understood]
    steered: set[str]
    """The inputs whose columns the user chose."""
    lookalikes: list[Lookalike]


def read_case_table(
    grid: Grid, header: Titles, model: Model, steering: Steering, given: Sequence[str], findings: ReadingLog
) -> CaseTable:
    """`given` are the inputs that arguments override."""
    is_sections = is_sections_header(header, model)
    steering = Steering() if is_sections else steering
    settled = [*given, *steering.columns]
    table = _draft(grid, header, model, steering, settled, findings, SECTIONS if is_sections else CASES)
    is_case = choose_rows(table, steering.conditions)
    if not is_case.any():
        raise InputError(
            f"{table.title}: none of its {rows_in_words(len(table.rows))} is {table.listing.feature}. "
            'Check the range, or pick the rows with "where".'
        )
    is_bystander = (table.is_feature | table.is_other_damage) & ~is_case
    is_case = is_case | (is_bystander & steering.with_bystanders)
    rows = _case_rows(table, np.flatnonzero(is_case).tolist())
    rows.has_bystanders = bool(is_bystander.any())
    for case in np.flatnonzero((is_bystander & table.is_other_damage)[is_case]).tolist():
        rows.add_fault(case, f"it is not {table.listing.feature}.")
    overrides = overrides_of(table, rows, is_case, given, settled)
    review.record_columns(table.columns, set(table.notes), model, table.title, findings, is_shared=is_sections)
    understood = list(review.understood(table.columns, table.notes, table.title))
    return CaseTable(rows, overrides, understood, table.columns.chosen, list(lookalikes(table, settled)))


def is_sections_header(header: Titles, model: Model) -> bool:
    names = {roles.meaning(title, model) for title in header.columns}
    sizes = {heading.name for heading in listing_of(model).headings if heading.scope is Scope.SIZE}
    worded = {roles.meaning(title, model) for title in header.columns if "_" not in title.words}
    return names >= {roles.SECTION, roles.START, roles.END} and roles.KIND not in names and not worded & sizes


def _draft(
    grid: Grid,
    header: Titles,
    model: Model,
    steering: Steering,
    settled: Sequence[str],
    findings: ReadingLog,
    title: str,
) -> Draft:
    rows = list(grid[header.row + 1 :])
    while rows and _is_after_the_cases(rows[-1], header):
        rows.pop()
    if not rows:
        raise InputError(f"{title}: there is no row under the header. Fill one in, or extend the range.")
    may_be_listed = title == CASES and bool(listing_of(model).headings)
    with placed(f"{LISTING if may_be_listed else title}, header"):
        columns = assign_columns(header.columns, list(zip(*rows, strict=True)), model, steering)
    if may_be_listed and columns.is_delivered:
        review.drop_false_friends(columns, model, title := LISTING, findings)
    with placed(f"{title}, header"):
        if faults := list(review.header_faults(columns, model, settled)):
            raise InputError(*faults)
        review.with_units(columns, title, findings)
    return Draft(rows, header.row + 2, columns, model, title, findings)


def _case_rows(table: Draft, kept: list[int]) -> CaseRows:
    columns = table.columns
    rows = CaseRows(
        table.title, table.first_row, Placement(len(table.rows) - table.has_total, kept), _labels(table, kept)
    )
    rows.is_sections_table, rows.is_listing = table.is_sections, table.is_listing
    rows.starts, rows.ends = (each.metres[kept] if each else None for each in (table.starts, table.ends))
    rows.may_be_km = bool(table.starts and table.starts.may_be_km)
    if (at := columns.first(roles.SECTION)) is not None:
        rows.sections = [_text(columns.cells[at][row]) for row in kept]
        table.notes.setdefault(at, "")
    is_bare = np.all(
        [np.ones(len(kept), dtype=bool), *(mask(is_nothing(c[r]) for r in kept) for c in table.cells.values())], 0
    )
    bare = [] if table.is_listing else np.flatnonzero(is_bare).tolist()
    rows.gaps = frozenset(case for case in bare if all(map(is_blank, table.rows[kept[case]])))
    rows.idle = rows.gaps if table.is_sections else frozenset(bare)
    return rows


def _labels(table: Draft, kept: list[int]) -> list[str]:
    columns = table.columns
    where = []
    if table.starts and table.start_at is not None:
        title, cells = columns.titles[table.start_at], columns.cells[table.start_at]
        where = [distance_label(title, cells[row], table.starts, row) for row in kept]
    at = columns.first(*[roles.SECTION] * table.is_sections, roles.NAME)
    if at is None and not where:
        others = (at for at, title in enumerate(columns.titles) if is_label(title) and columns.is_filled(at))
        at = columns.first(roles.SECTION) if columns.first(roles.SECTION) is not None else next(others, None)
    if at is None:
        names = [""] * len(kept)
    else:
        names = [_text(columns.cells[at][row]) for row in kept]
        table.notes.setdefault(at, "It labels the results")
    if where and table.is_listing:
        names = [
            f"{name} at {place}" if name and place and name.isdigit() else name
            for name, place in zip(names, where, strict=True)
        ]
    labels = [name or place for name, place in zip(names, where or names, strict=True)]
    if len(kept) < len(table.rows) - table.has_total:  # a case's number would not be its row's
        return [label or f"row {table.first_row + row}" for label, row in zip(labels, kept, strict=True)]
    return labels


def _text(cell: Cell) -> str:
    return "" if is_blank(cell) else f"{cell:.10g}" if isinstance(cell, float) else " ".join(str(cell).split())


def _is_after_the_cases(cells: tuple[Cell, ...], header: Titles) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    is_wide = sum(bool(title.text) and not is_label(title) for title in header.columns) > 1
    return not filled or (len(filled) == 1 and is_prose(filled[0]) and (is_wide or len(str(filled[0])) > 16))
