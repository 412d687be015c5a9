"""Passes of the engine over a workbook. One is enough unless it shows up a formula that the engine cannot handle."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from pipexl.cells import Cell, CellError, Grid
from pipexl.errors import InputError
from pipexl.formulas.addresses import LAST_COLUMN, LAST_ROW, address_of, area_of, positions_in, size_of
from pipexl.formulas.engine import Engine, EngineError
from pipexl.formulas.engine_gaps import broadcast, by_engine, callbacks
from pipexl.formulas.references import Reference, cell_at
from pipexl.functions import FUNCTIONS, CellFunction
from pipexl.functions.callers import calls_in
from pipexl.inputs.own_sheet.source import Sheet
from pipexl.workbook.appearance import seen, source_of
from pipexl.workbook.book import MOST_CELLS, Book
from pipexl.workbook.formula_cell import Call, FormulaCell, Place, Range, area_from
from pipexl.workbook.normalise import Normalised, Normaliser
from pipexl.workbook.snapshots import BookSnapshot

STORED = None
"""As a stand-in: whatever the file stores for the cell."""

_MOST_PASSES = 12
_CIRCULAR = "it is part of a circular reference, or reads one. Break the loop."
_UNSUPPORTED = "it uses, or reads a cell that uses, a form that pipexl lacks. Write it more simply, or paste its value."
_RANGE_FOR_VALUE = "it has a range where one value is wanted. Refer to the one cell, or enter it as an array formula."
_BLOCKED = "its result has no room to spill. Give it empty cells, not merged and outside any Excel table."
_ERROR_SHOWN = {_CIRCULAR: CellError.REF, _BLOCKED: CellError.SPILL}


class Calculator:
    def __init__(self, book: Book, refused: Mapping[Place, str] | None = None, now: Cell = None) -> None:
        self.book = book
        self.now = now or by_engine("NOW", [], book.dates_from_1904)[0][0]
        """One moment for every pass, so that they can settle."""
        self.refused = dict(refused or {})
        """Why each formula that cannot be calculated cannot."""
        self._held: dict[Place, Grid] = {}
        """Results that the engine will not spill, as it stops at 10,000 cells. They are fed back to it as values."""
        self._snapshot: BookSnapshot | None = None
        """The last pass, in which a user's own sheet is read, since the engine cannot be read while it calculates."""
        self._reach = {
            sheet.name: (max(rows), max(columns))
            for sheet in book.sheets
            for rows, columns in [zip((1, 1), *sheet.constants, *sheet.formulas, *sheet.stale, strict=True)]
        }

    def cells(self, stand_in: Cell) -> list[FormulaCell]:
        """Every formula calculated, with `stand_in` as the value of those that cannot be."""
        for _ in range(_MOST_PASSES):
            self._is_settled, self._has_own_sheet = True, False
            cells = self._pass(stand_in)
            if self._has_own_sheet:
                used, self._snapshot = self._snapshot, BookSnapshot(self.book, cells)
                self._is_settled &= used is not None and used.is_as_read_in(self._snapshot)
            if self._is_settled:
                return cells
        raise InputError(f"{self.book.package.name}: its formulas do not settle. Look for a circular reference.")

    def _pass(self, stand_in: Cell) -> list[FormulaCell]:
        sheets = self.book.sheets
        cells = [FormulaCell(sheet, at, each) for sheet in sheets for at, each in sorted(sheet.formulas.items())]
        spills = {place: area_from(place[1], grid) for place, grid in self._held.items()}
        spills |= {c.place: c.formula.stored_area or c.position * 2 for c in cells if c.place in self.refused}
        normalise = Normaliser(self.book, self._reach, spills, self.now)
        formulas: dict[Place, Normalised] = {}
        for cell in (cell for cell in cells if cell.place not in self.refused):
            try:
                is_array = cell.formula.stored_area is not None
                formulas[cell.place] = normalise(cell.formula.text, cell.sheet, cell.position, is_array=is_array)
                cell.calls = dict.fromkeys(formulas[cell.place].calls)
                cell.reads = formulas[cell.place].reads
            except InputError as error:
                self.refused[cell.place] = str(error)
                self._is_settled &= not cell.formula.is_dynamic  # others may have asked for its spill
        for cell in (cell for cell in cells if cell.place in self.refused):
            _stand_in(cell, stand_in, self.refused[cell.place])
        entered = [cell for cell in cells if cell.place in formulas]
        try:
            engine = self._calculated(cells, formulas, normalise, len(entered))
        except EngineError:
            self._refuse(entered[self._first_to_throw(cells, formulas, normalise)], _UNSUPPORTED)
            return cells
        cropped = {sheet.name for each in formulas.values() for sheet in each.cropped}
        for cell in entered:
            self._read_back(engine, cell, formulas[cell.place], cell.sheet.name in cropped)
        return cells

    def _refuse(self, cell: FormulaCell, reason: str) -> None:
        self.refused[cell.place], self._is_settled = reason, False

    def _first_to_throw(
        self, cells: list[FormulaCell], formulas: dict[Place, Normalised], normalise: Normaliser
    ) -> int:
        works, throws = 0, len(formulas)
        while throws - works > 1:
            try:
                self._calculated(cells, formulas, normalise, middle := (works + throws) // 2)
                works = middle
            except EngineError:
                throws = middle
        return works

    def _calculated(
        self, cells: list[FormulaCell], formulas: dict[Place, Normalised], normalise: Normaliser, count: int
    ) -> Engine:
        """An engine that has calculated the first `count` formulas."""
        engine = Engine([sheet.name for sheet in self.book.sheets], dates_from_1904=self.book.dates_from_1904)
        self._add_functions(engine, cells, formulas, normalise)
        values = {sheet.name: dict(sheet.constants) for sheet in self.book.sheets}
        refused = {cell.place: cell.grid for cell in cells if cell.place not in formulas}
        for place, grid in (self._held | refused).items():
            values[place[0]] |= zip(positions_in(area_from(place[1], grid)), chain(*grid), strict=True)
        for sheet, filled in values.items():
            engine.set_values(sheet, filled)
        entered = [(index, cell) for index, cell in enumerate(cells) if cell.place in formulas]
        for index, cell in reversed(entered[:count]):
            text = formulas[cell.place].text
            is_held = cell.place in self._held or _is_fixed_array(cell)
            engine.set_formula(cell.sheet.name, *cell.position, f"PIPEXL_HOLD({index},{text})" if is_held else text)
        engine.calculate()
        return engine

    def _add_functions(
        self, engine: Engine, cells: list[FormulaCell], formulas: dict[Place, Normalised], normalise: Normaliser
    ) -> None:
        callers = {number: cell for cell in cells for number in cell.calls}
        open_ended = {number: at for each in formulas.values() for number, at in each.open_ended.items()}
        named = {number: ranges for each in formulas.values() for number, ranges in each.named.items()}

        def call(function: CellFunction, tag: Grid, *given: Grid) -> Grid:
            number = _whole(tag)
            arguments = tuple(_to_last_filled(g) if at in open_ended[number] else g for at, g in enumerate(given))
            sources = tuple(map(source_of, arguments, named[number]))
            if function.is_analysis:
                pairs = zip(arguments, sources, strict=True)
                arguments = tuple(seen(at.sheet, at.area[:2], grid) if at else grid for grid, at in pairs)
            if (serving := self._serving(function, arguments, sources, callers[number])) is None:
                return ((CellError.NA,),)
            callers[number].calls[number] = made = Call(serving, arguments, serving(*arguments), sources)
            return made.answer.grid

        for function in FUNCTIONS.values():
            engine.add_function(function.name, partial(call, function))

        def hold(index: Grid, grid: Grid) -> Grid:
            cell = cells[_whole(index)]
            cell.grid = _fitted(cell, grid) if _is_fixed_array(cell) else grid
            return ((cell.grid[0][0],),) if cell.place in self._held else cell.grid

        def address(text: Grid, sheet: Grid) -> Grid:
            """INDIRECT may be given a defined name or a table, of which the engine knows nothing."""
            try:
                made = normalise(str(text[0][0]), self.book.sheets[_whole(sheet)], (1, 1), is_array=True)
            except InputError:
                return text
            return ((made.text.strip("()").replace("$", ""),),) if isinstance(text[0][0], str) else text

        own = {"PIPEXL_HOLD": hold, "PIPEXL_ADDRESS": address}
        for name, body in (own | callbacks(self.book.dates_from_1904)).items():
            engine.add_function(name, body)

    def _serving(
        self, function: CellFunction, arguments: Sequence[Grid], sources: Sequence[Range | None], caller: FormulaCell
    ) -> CellFunction | None:
        """None while a user's own sheet has not been calculated yet."""
        places = tuple(Reference(each.sheet.name, each.area) if each else None for each in sources)
        if not (function.takes_for_a_sheet(arguments) and places[0]):
            return function
        self._has_own_sheet = True
        if self._snapshot is None:
            return None
        calls = tuple(calls_in(caller.formula.text, cell_at(*caller.place), self._snapshot.names))
        return replace(function, sheet=Sheet(self._snapshot, places[0], places, calls))

    def _read_back(self, engine: Engine, cell: FormulaCell, formula: Normalised, is_cropped: bool) -> None:
        sheet, address = cell.sheet.name, address_of(cell.position)
        first = engine.value(sheet, *cell.position)
        if isinstance(first, CellError) and engine.is_circular(sheet, *cell.position):
            self._refuse(cell, _CIRCULAR)
        elif isinstance(first, CellError) and engine.is_unsupported(sheet, *cell.position):
            self._refuse(cell, _UNSUPPORTED)
        elif cell.place in self._held:
            self._hold(engine, cell)
        elif first is CellError.SPILL and formula.may_spill:  # too large, blocked, or only passing an error on
            self._held[cell.place], self._is_settled = ((first,),), False
        else:
            top, left, bottom, right = area_of(engine.spill(sheet, address) or address)
            rows = ([engine.value(sheet, r, c) for c in range(left, right + 1)] for r in range(top, bottom + 1))
            cell.grid = tuple(tuple(0.0 if value is None else value for value in row) for row in rows)
            if not formula.may_spill and (size_of(cell.area) > 1 or first is CellError.SPILL):
                self._refuse(cell, _RANGE_FOR_VALUE)
        if size_of(cell.area) > 1 and not _is_fixed_array(cell) and _is_in_the_way(cell):
            self._held.pop(cell.place, None)
            self._refuse(cell, _BLOCKED)
        reach = self._reach[sheet]
        self._reach[sheet] = max(reach[0], cell.area[2]), max(reach[1], cell.area[3])
        self._is_settled &= not is_cropped or reach == self._reach[sheet]

    def _hold(self, engine: Engine, cell: FormulaCell) -> None:
        cell.grid = tuple(tuple(0.0 if value is None else value for value in row) for row in cell.grid)
        sheet, size = cell.sheet.name, size_of(cell.area)
        is_on_sheet = cell.area[2] <= LAST_ROW and cell.area[3] <= LAST_COLUMN
        own = set(positions_in(area_from(cell.position, self._held[cell.place])))
        taken = (at for at in positions_in(cell.area) if at not in own and engine.value(sheet, *at) is not None)
        if size + sum(len(grid) * len(grid[0]) for at, grid in self._held.items() if at != cell.place) > MOST_CELLS:
            self._refuse(cell, f"the results fill over {MOST_CELLS:,} cells. Split the work between books.")
        elif not is_on_sheet or any(taken):
            del self._held[cell.place]
            self._refuse(cell, _BLOCKED)
        elif cell.grid != self._held[cell.place]:
            self._held[cell.place], self._is_settled = cell.grid, False


def _is_in_the_way(cell: FormulaCell) -> bool:
    """Excel spills into neither merged cells nor a table."""
    top, left, bottom, right = cell.area
    areas = chain(cell.sheet.merged, (table.area for table in cell.sheet.tables))
    return any(area[0] <= bottom and top <= area[2] and area[1] <= right and left <= area[3] for area in areas)


def _stand_in(cell: FormulaCell, value: Cell, reason: str) -> None:
    top, left, bottom, right = (reason != _BLOCKED and cell.formula.stored_area) or cell.position * 2
    if value is CellError.NAME:
        value = _ERROR_SHOWN.get(reason, value)
    cell.grid = tuple(
        tuple(
            cell.sheet.stale.get((row, column), 1.0) if value is STORED else value for column in range(left, right + 1)
        )
        for row in range(top, bottom + 1)
    )
    cell.faults.append(f"The formula cannot be calculated: {reason}")


def _to_last_filled(grid: Grid) -> Grid:
    rows = max((at for at, row in enumerate(grid) if row.count(None) < len(row)), default=0) + 1
    columns = max((at for row in grid[:rows] for at, cell in enumerate(row) if cell is not None), default=0) + 1
    return tuple(row[:columns] for row in grid[:rows])


def _whole(grid: Grid) -> int:
    return int(float(str(grid[0][0])))


def _is_fixed_array(cell: FormulaCell) -> bool:
    return cell.formula.stored_area is not None and not cell.formula.is_dynamic


def _fitted(cell: FormulaCell, grid: Grid) -> Grid:
    """A Ctrl+Shift+Enter formula fills its range and no more: a single row or column repeats, and the rest is #N/A."""
    top, left, bottom, right = cell.formula.stored_area or cell.area
    rows, columns = bottom - top + 1, right - left + 1
    cell.warnings = []
    if cell.calls and (len(grid) > rows or len(grid[0]) > columns):
        cell.warnings.append(
            f"The result has {len(grid)} rows by {len(grid[0])} columns, and its array range shows only {rows} by "
            f"{columns}. Enter the formula again, in one cell, with Enter alone."
        )
    return tuple(tuple(broadcast(grid, row, column) for column in range(columns)) for row in range(rows))
