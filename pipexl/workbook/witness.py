"""The values that a file stores, as a witness to ours. They guard against differences that nobody has found yet."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

from pipexl.cells import Cell, CellError, show_exactly
from pipexl.errors import InputError
from pipexl.formulas.addresses import positions_in
from pipexl.formulas.function_kinds import VOLATILE
from pipexl.formulas.precedents import Precedents
from pipexl.formulas.references import Reference, cell_at
from pipexl.workbook.book import Book
from pipexl.workbook.formula_cell import FormulaCell
from pipexl.workbook.snapshots import BookSnapshot

_TOLERANCE = 1e-9
_ROUNDING = 1e-12
"""Of the largest number that a formula reads: a smaller difference is the rounding of a sum."""
_UNSETTLED = ("PIPE_", *(f"{name}(" for name in VOLATILE))


def warn_of_differences(book: Book, cells: Sequence[FormulaCell]) -> None:
    """On the first cell that differs, of those that depend on no PIPE_ call and on nothing volatile."""
    settings = book.package.xml(book.part).find("{*}calcPr")
    # A script that cannot calculate stores 0, and asks Excel to calculate on opening.
    zero_is_blank = settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")
    differing = {at: (cell, ours, stored) for cell in cells for at, ours, stored in _differences(cell, zero_is_blank)}
    if not differing:
        return
    snapshot = BookSnapshot(book, cells)
    try:
        graph = Precedents(snapshot, next(iter(differing)), also=differing)
    except InputError:  # too large to follow, so it is not known what depends on what
        if any(_is_unsettled(cell.formula.text, book) for cell in cells):
            return
        causes = list(differing)
    else:
        formulas = ((each, snapshot.formula(each)) for each in graph.reads if each.shape == (1, 1))
        unsettled = graph.reached_from(at for at, formula in formulas if formula and _is_unsettled(formula.text, book))
        real = [at for at in differing if at not in unsettled and not _is_rounding(graph, at, *differing[at][1:])]
        reached = graph.reached_from(real)
        causes = sorted(real, key=lambda at: not reached.isdisjoint(graph.reads[at]))
    if causes:
        cell, ours, stored = differing[causes[0]]
        more = f" So do {len(causes) - 1:,} more cells." if causes[2:] else " So does one more cell." * len(causes[1:])
        cell.warnings.append(
            f"{causes[0]} differs from what the file stores: pipexl makes it {show_exactly(ours)}, and the file has "
            f"{show_exactly(stored)}.{more} The file may have been saved without recalculating, or pipexl may "
            "be at fault. Recalculate and save it in Excel; if this warning stays, go by Excel for all that depends "
            "on the cell."
        )


def _differences(cell: FormulaCell, zero_is_blank: bool) -> Iterator[tuple[Reference, Cell, Cell]]:
    # A script that drops each formula's value leaves those of the rest of its array, which then witness nothing.
    if cell.calls or cell.faults or cell.sheet.stale.get(cell.position) is None:
        return
    ours = dict(zip(positions_in(cell.area), chain(*cell.grid), strict=True))
    for at in positions_in(cell.formula.stored_area or cell.position * 2):
        stored = cell.sheet.stale.get(at)
        # #NAME? is stored by a program that lacks a function.
        if (
            stored not in (None, CellError.NAME)
            and not (zero_is_blank and stored == 0)
            and not _agree(ours.get(at), stored)
        ):
            yield cell_at(cell.sheet.name, at), ours.get(at), stored
            return


def _agree(ours: Cell, stored: Cell) -> bool:
    if isinstance(ours, float | bool) and isinstance(stored, float | bool):
        return math.isclose(ours, stored, rel_tol=_TOLERANCE)
    if isinstance(ours, str) and isinstance(stored, str):
        return ours.split() == stored.split()
    return isinstance(ours, CellError) and isinstance(stored, CellError)


def _is_rounding(graph: Precedents, cell: Reference, ours: Cell, stored: Cell) -> bool:
    """Both are what is left of a sum that cancels."""
    if not (isinstance(ours, float) and isinstance(stored, float)) or max(abs(ours), abs(stored)) > 1e-6:
        return False
    read = (value for each in graph.reads[cell] for row in graph.snapshot.grid(each) for value in row)
    return abs(ours - stored) <= _ROUNDING * max((abs(each) for each in read if isinstance(each, float)), default=0)


def _is_unsettled(formula: str, book: Book) -> bool:
    """Whether it, or a name that it may use, calls a PIPE_ function or a volatile one."""
    texts = (formula, *(text for (_, name), text in book.names.items() if "(" in text and name in formula.lower()))
    return any(word in text.upper() for text in texts for word in _UNSETTLED)
