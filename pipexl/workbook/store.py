"""Storing calculated values in a copy of the workbook. Only the sheets' XML is patched, so all else survives."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from pipexl.cells import LONGEST_TEXT, Cell, CellError
from pipexl.formulas.addresses import Area, Position, address_of, position_of, positions_in, reference_of
from pipexl.workbook.calculate import Calculation, FormulaCell
from pipexl.workbook.metadata import add_child, dynamic_array_mark, is_set, mend_chain
from pipexl.workbook.package import Element

_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def with_values(calculation: Calculation, *, all_calls_dynamic: bool = False) -> bytes:
    """`all_calls_dynamic` marks one-cell PIPE_ formulas as dynamic too, so that Excel shows them with no @."""
    book = calculation.book
    changed: dict[str, Element] = {}
    mark = cache(lambda: dynamic_array_mark(book, changed))
    gone: set[tuple[str, str]] = set()
    arrays: set[tuple[str, str]] = set()
    for sheet in book.sheets:
        if cells := [cell for cell in calculation.cells if cell.sheet is sheet]:
            changed[sheet.part] = root = book.package.xml(sheet.part)
            patch = _SheetPatch(_SheetData(root), cells)
            patch.store(mark, all_calls_dynamic)
            gone |= {(sheet.name, address_of(position)) for position in patch.formulas_gone}
            arrays |= {(sheet.name, address_of(position)) for position in patch.new_arrays}
    mend_chain(book, changed, gone, arrays)
    return book.package.with_parts(changed)


def _escaped(text: str) -> str:
    """Characters that XML cannot hold, in the form that Excel reads back."""
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


class _SheetPatch:
    def __init__(self, data: "_SheetData", cells: Sequence[FormulaCell]) -> None:
        self._data, self._cells = data, cells
        self._formulas = {cell.position: data.cell(cell.position).findall("{*}f")[0] for cell in cells}
        self._sharing: dict[str | None, list[FormulaCell]] = defaultdict(list)
        for cell in cells:
            if (formula := self._formulas[cell.position]).get("t") == "shared":
                self._sharing[formula.get("si")].append(cell)
        self.formulas_gone: list[Position] = []
        self.new_arrays: list[Position] = []

    def store(self, mark: Callable[[], str], all_calls_dynamic: bool) -> None:
        for cell in self._cells:
            if cell.formula.stored_area:
                self._clear(cell.formula.stored_area, _filled_area(cell))
        for cell in self._cells:
            top, left, *last = area = _filled_area(cell)
            spills = last != [top, left] or (all_calls_dynamic and bool(cell.calls))
            if cell.formula.is_dynamic or (spills and not cell.formula.stored_area):
                self._make_array(cell, area)
                self._data.cell(cell.position).set("cm", mark())
            for row, column in positions_in(area):
                # One error value stands for the whole range of a Ctrl+Shift+Enter formula.
                values = cell.grid[(row - top) % len(cell.grid)]
                _set_value(self._data.cell((row, column)), values[(column - left) % len(values)])
        self._data.put_in_order()

    def _clear(self, stored: Area, filled: Area) -> None:
        """Excel leaves an empty formula in each cell that a volatile array fills."""
        for (row, column), element in self._data.cells_in(stored):
            is_left = not (row <= filled[2] and column <= filled[3])
            if is_left and (row, column) not in self._formulas:
                _set_value(element, None)
                for empty in element.findall("{*}f"):
                    element.remove(empty)
                    self.formulas_gone.append((row, column))

    def _make_array(self, cell: FormulaCell, area: Area) -> None:
        formula = self._formulas[cell.position]
        if formula.get("t") != "array":
            self.new_arrays.append(cell.position)
        if formula.get("t") == "shared":  # an array formula cannot be shared
            for other in self._sharing[formula.get("si")]:
                shared = self._formulas[other.position]
                shared.text = other.formula.text
                for attribute in ("t", "si", "ref"):
                    shared.attrib.pop(attribute, "")
        formula.attrib.update({"t": "array", "ref": reference_of(area)})


class _SheetData:
    """A sheet's cell elements. Only the rows that are asked for are looked into, since most hold no formula."""

    def __init__(self, root: Element) -> None:
        self._root, self._data = root, root.findall("{*}sheetData")[0]
        self._rows: dict[int, Element] = {}
        self._cells: dict[int, dict[int, Element]] = {}
        self._grown: set[int] = set()
        self._column_styles = [
            (range(int(each.attrib["min"]), int(each.attrib["max"]) + 1), each.get("style"))
            for each in root.iterfind("{*}cols/{*}col")
        ]
        number = 0
        for row in self._data.iterfind("{*}row"):
            number = int(row.get("r") or number + 1)
            row.set("r", str(number))
            self._rows[number] = row

    def cell(self, position: Position) -> Element:
        """It is added if need be."""
        row, column = position
        if row not in self._rows:
            self._rows[row] = add_child(self._data, "row", r=str(row))
        if column not in (cells := self._cells_of(row)):
            cells[column] = add_child(self._rows[row], "c", r=address_of(position))
            self._grown.add(row)
            if style := self._inherited_style(position):
                cells[column].set("s", style)
        return cells[column]

    def cells_in(self, area: Area) -> Iterator[tuple[Position, Element]]:
        top, left, bottom, right = area
        for row in filter(self._rows.__contains__, range(top, bottom + 1)):
            yield from (((row, at), cell) for at, cell in self._cells_of(row).items() if left <= at <= right)

    def put_in_order(self) -> None:
        """Excel repairs a sheet whose rows or cells are out of order."""
        if not self._grown:
            return
        for number in self._grown:
            _sort_children(self._rows[number], self._cells[number])
            self._rows[number].attrib.pop("spans", "")
        _sort_children(self._data, self._rows)
        spans = [(number, *self._span(number)) for number, row in self._rows.items() if row.find("{*}c") is not None]
        rows, firsts, lasts = zip(*spans, strict=True)
        for dimension in self._root.iterfind("{*}dimension"):
            dimension.set("ref", reference_of((min(rows), min(firsts), max(rows), max(lasts))))

    def _cells_of(self, row: int) -> dict[int, Element]:
        if row not in self._cells:
            self._cells[row], column = {}, 0
            for cell in self._rows[row].iterchildren("{*}c"):
                if address := cell.get("r"):
                    column = position_of(address)[1]
                else:
                    cell.set("r", address_of((row, column := column + 1)))
                self._cells[row][column] = cell
        return self._cells[row]

    def _span(self, row: int) -> tuple[int, int]:
        first, last = (next(self._rows[row].iterchildren("{*}c", reversed=end)).get("r") for end in (False, True))
        if first and last:
            return position_of(first)[1], position_of(last)[1]
        return min(self._cells_of(row)), max(self._cells_of(row))

    def _inherited_style(self, position: Position) -> str | None:
        """An absent cell shows its row's or its column's format; one that is written must say so itself."""
        if is_set(row := self._rows[position[0]], "customFormat"):
            return row.get("s")
        return next((style for columns, style in self._column_styles if position[1] in columns), None)


def _sort_children(parent: Element, children: dict[int, Element]) -> None:
    """Moves only those that are out of place. Children of other kinds, which the format wants last, end up so."""
    before = None
    for _, child in sorted(children.items()):
        if child.getprevious() is not before:
            parent.insert(0, child) if before is None else before.addnext(child)
        before = child


def _filled_area(cell: FormulaCell) -> Area:
    return cell.formula.stored_area if cell.formula.stored_area and not cell.formula.is_dynamic else cell.area


def _set_value(cell: Element, value: Cell) -> None:
    for old in list(cell.iterchildren("{*}v", "{*}is")):
        cell.remove(old)
    kind, text = ("", "") if value is None else _stored_form(value)
    cell.attrib.pop("vm", "")  # it would show a picture or a rich error in place of the value
    if kind:
        cell.set("t", kind)
    else:
        cell.attrib.pop("t", "")
    if value is None:
        return
    stored = add_child(cell, "v")
    stored.text = text
    if text != text.strip():
        stored.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    for extensions in list(cell.iterchildren("{*}extLst")):
        cell.append(extensions)


def _stored_form(value: float | str | bool | CellError) -> tuple[str, str]:
    if isinstance(value, CellError):
        # The file format has no code for the newer errors. Excel stores #VALUE! for them too.
        return "e", str(CellError.VALUE if value in (CellError.SPILL, CellError.CALC) else value)
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, str):
        return ("str", _escaped(value)) if len(value) <= LONGEST_TEXT else _stored_form(CellError.VALUE)
    return ("", repr(float(value)).removesuffix(".0")) if math.isfinite(value) else _stored_form(CellError.NUM)
