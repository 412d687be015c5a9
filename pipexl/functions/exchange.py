"""How a live host serves the user's own sheet: it asks, is told what else to hand over, and asks again.

The host calls `exchange` with nothing handed over, and for as long as the reply is a `Wanted`, appends what that names
to `handed` and calls again. Nothing is kept between calls, so each edit gives a fresh answer.

For the kind "book" it appends one grid, of these rows:

    "dialect", and "dynamic" (Excel's Formula2), "plain" (Excel's Formula) or "libreoffice" (its API's syntax)
    "sheet", its name, its used range
    "name", its sheet or nothing, the name, its definition, the cell from which that is written
    "table", its sheet, its name, its range, whether it has a header, whether it has totals, then any column names
    "caller", its sheet, its address, its formula or an error value if that is hidden: of the calling cell, or where
        the host cannot tell which that is, of each cell that calls a function of ours

For the kind "cells" it appends four: `Wanted.grid`; the block's formulas, or one error value if they are hidden; its
values; and a row of range and formula for each array formula or spill that meets the block.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from pipexl.cells import Cell, CellError, Grid
from pipexl.errors import InputError
from pipexl.formulas.addresses import Area, area_of, position_of, positions_in, reference_of
from pipexl.formulas.libreoffice import in_excel_syntax, reference_formula
from pipexl.formulas.references import ExcelTable, Names, Reference
from pipexl.formulas.snapshot import CellFormula, Contents, Snapshot
from pipexl.formulas.syntax import shift
from pipexl.formulas.values import text_of
from pipexl.functions.callers import calls_in
from pipexl.functions.declaration import Answer, CellFunction
from pipexl.inputs.own_sheet.proposal import proposed_table
from pipexl.inputs.own_sheet.source import Sheet, WrittenCall
from pipexl.log import report_unexpected

_BLOCK_CELLS, _BLOCK_COLUMNS = 20_000, 100
_MOST_BLOCKS = 100
_HIDDEN = "The formulas of the sheet {} are hidden. Unprotect it, so that pipexl can read them."
_NOT_CALCULATED = "it is not calculated yet. Recalculate the whole workbook."


class Wanted(NamedTuple):
    kind: str
    """"book" or "cells"."""
    sheet: str = ""
    address: str = ""

    @property
    def grid(self) -> Grid:
        return ((self.kind, self.sheet, self.address),)


class _Lacking(BaseException):
    """No error, but the way out of a walk through the sheet, so it passes the handlers of errors."""

    def __init__(self, wanted: Wanted) -> None:
        self.wanted = wanted


def exchange(
    function: CellFunction, arguments: Sequence[Grid], references: Grid, handed: Sequence[Grid]
) -> Answer | Wanted:
    """`references` has a row of index, sheet and address for each argument that is a reference. Never raises."""
    rows = {int(row[0]): row for row in references if isinstance(row[0], float)}
    if 0 not in rows or not function.takes_for_a_sheet(arguments):
        return function(*arguments)

    def answer(snapshot: _Handed) -> Answer:
        places = tuple(snapshot.place(*rows[at][1:3]) if at in rows else None for at in range(len(arguments)))
        output = snapshot.place(*rows[0][1:3])
        return replace(function, sheet=Sheet(snapshot, output, places, tuple(snapshot.calls(output))))(*arguments)

    return _reply(handed, answer, function.refusal)


def tied_table(sheet: str, address: str, handed: Sequence[Grid]) -> Answer | Wanted:
    """An inputs table for the output cell. Its Values are formulas, and all else is text. Never raises."""

    def answer(snapshot: _Handed) -> Answer:
        output, is_libreoffice = snapshot.place(sheet, address), snapshot.dialect == "libreoffice"
        if output.shape != (1, 1):
            raise InputError("Several cells are selected. Select the one cell that gives your result.")
        return Answer(
            proposed_table(snapshot, output, lambda at: reference_formula(at, for_libreoffice=is_libreoffice))
        )

    return _reply(handed, answer, lambda error: Answer(((CellError.VALUE,),), error.messages))


def _reply(
    handed: Sequence[Grid], answer: Callable[["_Handed"], Answer], refusal: Callable[[InputError], Answer]
) -> Answer | Wanted:
    try:
        return answer(_Handed(handed)) if handed else Wanted("book")
    except _Lacking as lacking:
        return lacking.wanted
    except InputError as error:
        return refusal(error)
    except Exception as error:
        return refusal(InputError(report_unexpected(error)))


class _Handed(Snapshot):
    """As much of a workbook as its host has handed over."""

    def __init__(self, handed: Sequence[Grid]) -> None:
        rows = {
            kind: [row[1:] for row in handed[0] if row[0] == kind] for kind in ("dialect", "sheet", "name", "table")
        }
        self.dialect = str(rows["dialect"][0][0])
        sheets = {str(name): Contents(area_of(str(used or "A1"))) for name, used, *_ in rows["sheet"]}
        defined = {
            (str(scope or "").lower(), str(name).rpartition("!")[2].lower()): self._definition(text, base)
            for scope, name, text, base, *_ in rows["name"]
        }
        self._blocks = {handed[at][0][1:3]: handed[at + 1 : at + 4] for at in range(1, len(handed), 4)}
        self._callers = [row[1:4] for row in handed[0] if row[0] == "caller"]
        self._read: set[tuple[str, Area]] = set()
        self.sheets = sheets
        super().__init__(Names(sheets, defined, [self._table(*row) for row in rows["table"]]), sheets)

    def place(self, sheet: Cell, address: Cell) -> Reference:
        return Reference(self.names.sheets[str(sheet).lower()], area_of(str(address)))

    def calls(self, output: Reference) -> Iterator[WrittenCall]:
        for sheet, address, text in self._callers:
            if not isinstance(text, str):
                raise InputError(_HIDDEN.format(sheet))
            yield from calls_in(self._formula(text), self.place(sheet, address), self.names)
        if self.dialect == "libreoffice":  # it does not hand over a cell that calls through a defined name
            for (scope, _), definition in self.names.defined.items():
                if "PIPE_" in definition.upper():
                    yield from calls_in(definition, self.place(scope or output.sheet, "A1"), self.names)

    def contents(self, reference: Reference) -> Contents:
        contents, (top, left, bottom, right) = self.sheets[reference.sheet], reference.area
        last_row, last_column = contents.used[2:]
        width = min(last_column, _BLOCK_COLUMNS)
        height = _BLOCK_CELLS // width
        for row in range(top - (top - 1) % height, min(bottom, last_row) + 1, height):
            for column in range(left - (left - 1) % width, min(right, last_column) + 1, width):
                block = row, column, min(row + height - 1, last_row), min(column + width - 1, last_column)
                if (reference.sheet, block) not in self._read:
                    self._read_block(reference.sheet, block)
        return contents

    def _read_block(self, sheet: str, block: Area) -> None:
        if (sheet, reference_of(block)) not in self._blocks:
            if len(self._blocks) >= _MOST_BLOCKS:
                raise InputError(
                    f"The calculation is spread over more than {_MOST_BLOCKS * _BLOCK_CELLS:,} cells, or over "
                    f"more than {_MOST_BLOCKS} sheets. Gather it, and paste as values those parts that no input "
                    "changes."
                )
            raise _Lacking(Wanted("cells", sheet, reference_of(block)))
        (formulas, values, arrays), contents = self._blocks[sheet, reference_of(block)], self.sheets[sheet]
        if isinstance(formulas[0][0], CellError) and len(formulas) == len(formulas[0]) == 1:
            raise InputError(_HIDDEN.format(sheet))
        cells = (pair for row in zip(formulas, values, strict=True) for pair in zip(*row, strict=True))
        for at, (text, value) in zip(positions_in(block), cells, strict=True):
            if isinstance(text, str) and text.startswith(("=", "{=")) and text != value:
                contents.formulas[at] = CellFormula(self._formula(text), (*at, *at), self.dialect == "dynamic")
                contents.faults |= {at: _NOT_CALCULATED} if value is None else {}
            if value is not None and (value != "" or at in contents.formulas):
                contents.values[at] = value
        for address, text, *_ in (row for row in arrays if row[0]):
            formula = CellFormula(self._formula(str(text)), area_of(str(address)), is_array=True)
            contents.formulas |= dict.fromkeys(positions_in(formula.area), formula)
        self._read.add((sheet, block))

    def _formula(self, text: str) -> str:
        text = (text[1:-1] if text.startswith("{=") else text).removeprefix("=")
        return in_excel_syntax(text) if self.dialect == "libreoffice" else text

    def _definition(self, text: Cell, base: Cell) -> str:
        row, column = position_of(re.split("[!.]", str(base or "A1"))[-1])
        return shift(self._formula(str(text or "#REF!")), 1 - row, 1 - column)

    def _table(
        self, sheet: Cell, name: Cell, address: Cell, header: Cell, totals: Cell, *columns: Cell
    ) -> tuple[str, ExcelTable]:
        whole = Reference(str(sheet), area_of(str(address)))
        headers = columns[: whole.shape[1]] if any(columns) else self.grid(whole.part(0, 0, 1, whole.shape[1]))[0]
        return whole.sheet, ExcelTable(str(name), whole.area, tuple(map(text_of, headers)), bool(header), bool(totals))
