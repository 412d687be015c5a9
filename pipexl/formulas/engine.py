"""The only module that knows formualizer, the engine behind Excel's formulas."""

import math
import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import formualizer

from pipexl.cells import Cell, CellError, Grid

_KINDS = {
    CellError.NULL: "Null",
    CellError.DIV0: "Div",
    CellError.VALUE: "Value",
    CellError.REF: "Ref",
    CellError.NAME: "Name",
    CellError.NUM: "Num",
    CellError.NA: "Na",
    CellError.SPILL: "Spill",
    CellError.CALC: "Calc",
}
_ERRORS = {kind: error for error, kind in _KINDS.items()} | {"Circ": CellError.REF, "NImpl": CellError.NAME}


class EngineError(Exception):
    """The engine gave up."""


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the engine is no Exception
        raise EngineError(str(error)) from error


class Engine:
    """An empty workbook to fill, calculate and read. Rows and columns count from 1."""

    def __init__(self, sheets: Sequence[str], *, dates_from_1904: bool = False) -> None:
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False
        settings.cycle_detection = "runtime"  # as in Excel, a loop through a branch not taken is none
        settings.date_system = "1904" if dates_from_1904 else "1900"
        self._book = formualizer.Workbook(config=formualizer.WorkbookConfig(eval_config=settings))
        self._is_interrupted = False
        self._book.set_temporal_egress("serial")
        self._book.set_changelog_enabled(False)
        for sheet in sheets:
            self._book.add_sheet(sheet)

    def set_value(self, sheet: str, row: int, column: int, cell: Cell) -> None:
        value = formualizer.LiteralValue.error(_KINDS[cell], None) if isinstance(cell, CellError) else cell
        self._book.set_value(sheet, row, column, value)

    def set_values(self, sheet: str, cells: Mapping[tuple[int, int], Cell]) -> None:
        # From the bottom up: the engine copies a sheet each time that it grows.
        for position in sorted(cells, reverse=True):
            if cells[position] is not None:
                self.set_value(sheet, *position, cells[position])

    def set_formula(self, sheet: str, row: int, column: int, formula: str) -> None:
        with _guarded():
            self._book.set_formula(sheet, row, column, f"={formula}")

    def add_function(self, name: str, function: Callable[..., Grid]) -> None:
        """`function` gets a grid for each argument. It may be called again for a cell; the last call counts."""

        def call(*arguments: Any) -> Any:
            if self._is_interrupted:
                raise KeyboardInterrupt
            grid = [[_to_engine(cell) for cell in row] for row in function(*map(_to_grid, arguments))]
            return grid[0][0] if len(grid) == len(grid[0]) == 1 else grid

        self._book.register_function(name, call, min_args=0, max_args=None)

    def calculate(self) -> None:
        with _guarded(), self._heeding_ctrl_c():
            self._book.evaluate_all()

    @contextmanager
    def _heeding_ctrl_c(self) -> Iterator[None]:
        """The engine turns whatever a function raises into an error value, and goes on."""

        def interrupt(*_: object) -> None:
            self._is_interrupted = True
            raise KeyboardInterrupt

        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        self._is_interrupted = False
        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            if self._is_interrupted:
                raise KeyboardInterrupt

    def value(self, sheet: str, row: int, column: int) -> Cell:
        return _to_cell(self._book.get_value(sheet, row, column))

    def is_circular(self, sheet: str, row: int, column: int) -> bool:
        return self._error_kind(sheet, row, column) == "Circ"

    def is_unsupported(self, sheet: str, row: int, column: int) -> bool:
        """Whether the cell's error is the engine's own, where Excel may well have an answer."""
        return self._error_kind(sheet, row, column) not in (None, "Circ", *_KINDS.values())

    def _error_kind(self, sheet: str, row: int, column: int) -> str | None:
        value = self._book.get_value(sheet, row, column)
        return value["kind"] if isinstance(value, dict) else None

    def spill(self, sheet: str, cell: str) -> str | None:
        """The range, such as "A1:C2", that the formula in `cell` fills."""
        quoted = sheet.replace("'", "''")
        role = self._book.inspect_cell(f"'{quoted}'!{cell}", include_values=False).cell.spill
        return role.extent.rpartition("!")[2] if role and role.extent else None


def is_readable(formula: str) -> bool:
    try:
        formualizer.parse(f"={formula}")
    except Exception:
        return False
    return True


def _to_engine(cell: Cell) -> Any:
    return {"type": "Error", "kind": _KINDS[cell]} if isinstance(cell, CellError) else cell


def _to_cell(value: Any) -> Cell:
    if isinstance(value, dict):
        return _ERRORS.get(value.get("kind", ""), CellError.VALUE)
    if type(value) is float and not math.isfinite(value):
        return CellError.NUM
    return float(value) if type(value) is int else value


def _to_grid(value: Any) -> Grid:
    rows = value if isinstance(value, list) else [[value]]
    return (
        tuple(tuple([c if type(c) is float and c - c == 0 else _to_cell(c) for c in row]) for row in rows)
        if rows and rows[0]
        else ((None,),)
    )
