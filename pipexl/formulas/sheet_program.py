"""The formulas from a sheet's tied cells to its output, compiled and checked against the host's own values."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from typing import Any, NamedTuple

import numpy as np

from pipexl.arrays import Array
from pipexl.cells import Cell, CellError, Grid, show, show_exactly
from pipexl.errors import InputError, NoAnswerError
from pipexl.formulas.addresses import size_of
from pipexl.formulas.compiler import Compiler
from pipexl.formulas.lapses import Lapses
from pipexl.formulas.precedents import Precedents, SheetScope
from pipexl.formulas.references import Reference
from pipexl.formulas.switches import Switches
from pipexl.formulas.syntax import Node, parse
from pipexl.formulas.tape import Operand, Program, Tape, value_of
from pipexl.formulas.values import NA, Value, of_cell, stacked, tidy
from pipexl.formulas.writing import with_numbers

_TOLERANCE = 1e-9
_LONGEST_WRITTEN_OUT = 24
_NUDGES = 1 + 3e-15 * np.array([0, 1, 2, 3, 5, -1, -2, -3, -5])
"""Factors on the inputs, which show how much of a cell's value is rounding."""


class _RefusalError(InputError):
    """Its message already names the cell."""


class Line(NamedTuple):
    """A cell of the calculation."""

    cell: Reference
    label: str
    unit: str
    formula: str
    """Empty for a typed value."""
    operand: Operand
    """A `Value` where no tied cell reaches it."""
    is_array: bool


class SheetProgram:
    def __init__(self, precedents: Precedents, tied: Sequence[Reference]) -> None:
        """Raises where the output cannot be compiled, or is not the host's."""
        walk = _Walk(precedents, tied)
        self.output, self.lines, self._tape = precedents.output, walk.lines, walk.tape
        self.at_values = [np.array(_number(precedents.snapshot.value(cell))) for cell in tied]
        self._operands = {line.cell: line.operand for line in self.lines}
        self.switches = Switches(self._tape, self._operands[self.output])
        self.lapses = Lapses(self._tape, self._operands[self.output])
        used = set(self._tape.behind(self._operands[self.output]))
        self.unused = {cell for cell, step in zip(tied, self._tape.inputs, strict=True) if step not in used}
        """The tied cells that feed only branches which the sheet's constants rule out."""
        self._programs: dict[Reference, Program] = {}
        self._reads, self._names, self._tied = precedents.reads, precedents.snapshot.names, tied
        ranges = (each for each in precedents.reads if size_of(each.area) <= _LONGEST_WRITTEN_OUT)
        self._short_ranges = {each: precedents.snapshot.grid(each) for each in ranges}
        self.difference = self._first_difference(precedents)
        """In words, the first cell that is not as in the host, where the output is all the same."""

    def numbers(self, cell: Reference, inputs: Sequence[Array]) -> Array:
        if cell not in self._programs:
            self._programs[cell] = Program(self._tape, [self._operands[cell]])
        return self._programs[cell].numbers(inputs)

    def cells(self, inputs: Sequence[Array]) -> list[Cell]:
        """Of each line, in the first sample."""
        return [value.cell() for value in next(self._whole.batches(inputs))[1]]

    def with_numbers(self, inputs: Sequence[Array]) -> list[str | None]:
        """Each line's formula in the first sample. None for an array formula, and where it reads a large range."""
        cells = dict(zip(self._operands, self.cells(inputs), strict=True))
        cells |= {cell: float(np.ravel(each)[0]) for cell, each in zip(self._tied, inputs, strict=True)}

        def values_of(caller: Reference, node: Node) -> Grid | None:
            found = self._names.plain_reference(node, caller)
            if found is None or (typed := self._short_ranges.get(found)) is None:
                return None
            rows = enumerate(typed)
            return tuple(tuple(cells.get(found.part(r, c), cell) for c, cell in enumerate(row)) for r, row in rows)

        return [
            with_numbers(parse(line.formula), partial(values_of, line.cell))
            if line.formula and not line.is_array
            else None
            for line in self.lines
        ]

    def origin_of_fault(self, inputs: Sequence[Array]) -> str:
        """In words, where the output's want of a number starts, in the first sample."""
        cells = dict(zip(self._operands, self.cells(inputs), strict=True))
        return _origin(self.output, cells, self._reads)

    @cached_property
    def _whole(self) -> Program:
        return Program(self._tape, [line.operand for line in self.lines])

    def _first_difference(self, precedents: Precedents) -> str:

        hosts = [precedents.snapshot.value(line.cell) for line in self.lines]
        unlike = [at for at, line in enumerate(self.lines) if not _agree(value_of(line.operand).cell(), hosts[at], 0)]
        if unlike:
            nudged = list(self._nudged())
            unlike = [at for at in unlike if not _agree(value_of(self.lines[at].operand).cell(), hosts[at], nudged[at])]
        if not unlike:
            return ""
        first = self.lines[unlike[0]]
        ours = value_of(first.operand).cell()
        text = f"{first.cell} shows {show_exactly(hosts[unlike[0]])}, and pipexl makes it {show_exactly(ours)}."
        if self.lines[unlike[-1]].cell == self.output:
            raise NoAnswerError(
                f"pipexl does not get the sheet's own value of {self.output}, so it samples nothing. The first cell "
                f"that differs: {text} Recalculate the workbook, or write that formula in another way."
            )
        return text

    def _nudged(self) -> list[float]:
        """For each line, its rounding noise. A step, which shows on one side alone, is not noise."""
        shuffled = np.random.default_rng(0).uniform(0.5, 1.5, (len(self.at_values), len(_NUDGES)))
        inputs = [value * (1 + (_NUDGES - 1) * each) for value, each in zip(self.at_values, shuffled, strict=True)]
        try:
            batches = list(self._whole.batches(inputs))
        except InputError:
            return [0.0] * len(self.lines)
        numbers = np.hstack([[np.broadcast_to(v.numbers[0, 0], count) for v in values] for count, values in batches])
        moved = np.nan_to_num(np.abs(numbers - numbers[:, :1]))
        noise = np.minimum(moved[:, 1:5].max(axis=1), moved[:, 5:].max(axis=1))
        return (10 * noise).tolist()


def _number(cell: Cell) -> float:
    return float(cell) if isinstance(cell, float) else 0.0


def _agree(ours: Cell, hosts: Cell, noise: float) -> bool:
    """Hosts differ in the kind of an error, and LibreOffice has TRUE as 1."""
    if isinstance(ours, float | bool) and isinstance(hosts, float | bool):
        # Programs differ in the fourth digit of what is left of a zero, such as SIN(PI()).
        return abs(ours - hosts) <= max(_TOLERANCE * abs(hosts), min(1e-2 * abs(hosts), 1e-16)) + noise
    if isinstance(ours, CellError) or isinstance(hosts, CellError):
        return isinstance(ours, CellError) and isinstance(hosts, CellError)
    return ours == hosts or (not ours and not hosts)


def _origin(output: Reference, cells: dict[Reference, Cell], reads: dict[Reference, tuple[Reference, ...]]) -> str:
    """Back from the output for as long as the same error, or any text, is handed on."""
    at, fault, seen = output, cells[output], {output}

    def sources(reference: Reference) -> list[Reference]:
        direct = reads.get(reference, ())
        return [cell for each in direct for cell in ([each] if each.shape == (1, 1) else reads.get(each, ()))]

    while True:
        found = [cell for cell in sources(at) if cell in cells and cell not in seen]
        same = [cell for cell in found if cells[cell] == fault and type(cells[cell]) is type(fault)]
        same = same or [cell for cell in found if fault is CellError.VALUE and isinstance(cells[cell], str)]
        if not same:
            return f"{at} gives {show(fault).upper() if isinstance(fault, bool) else show(fault)}"
        seen.add(at := same[0])
        fault = cells[at]


def origin_in_host(precedents: Precedents) -> str:
    """In words, where the error that the host shows in the output starts."""
    cells = {each: precedents.snapshot.value(each) for each in precedents.reads if each.shape == (1, 1)}
    return _origin(precedents.output, cells, precedents.reads)


class _Walk:
    """Compiles each cell that the tied cells reach, after those that it reads."""

    def __init__(self, precedents: Precedents, tied: Sequence[Reference]) -> None:
        self._precedents, self._snapshot, self.tape = precedents, precedents.snapshot, Tape()
        self._reached = precedents.reached_from([*tied, *precedents.obscure])
        self._known: dict[Reference, Operand | _RefusalError] = {
            cell: self.tape.input(_number(self._snapshot.value(cell))) for cell in tied
        }
        self._formulas: dict[Reference, Operand] = {}
        self._read_by: dict[Reference, list[Reference]] = {}
        self._used: dict[Reference, list[Reference]] = {}
        """What each formula did read, which leaves out branches that no sample can take."""
        order = precedents.behind(precedents.output, frozenset(tied))
        for cell in (each for each in order if each in self._reached and each.shape == (1, 1)):
            if cell not in self._known:
                self._known[cell] = self._compiled(cell)
        self._read(precedents.output)
        needed, pending = {precedents.output}, [precedents.output]
        while pending:
            new = [each for each in self._used.get(pending.pop(), ()) if each not in needed]
            needed.update(new)
            pending += new
        self.lines = [self._line(each) for each in self._in_order(needed) if each.shape == (1, 1) and each not in tied]

    def _in_order(self, needed: set[Reference]) -> Iterator[Reference]:
        """As they stand in the workbook, but each after those that it reads."""
        sheets = {name: at for at, name in enumerate(self._snapshot.sheets)}
        graph, ready = TopologicalSorter({each: self._used.get(each, ()) for each in needed}), list[Any]()
        graph.prepare()
        while graph.is_active():
            for each in graph.get_ready():
                heappush(ready, (sheets[each.sheet], each))
            yield (first := heappop(ready)[1])
            graph.done(first)

    def _line(self, cell: Reference) -> Line:
        formula, snapshot = self._snapshot.formula(cell), self._snapshot
        text, is_array = (formula.text, formula.area != cell.area) if formula else ("", False)
        return Line(cell, snapshot.label(cell), snapshot.unit(cell), text, self._read(cell), is_array)

    def _compiled(self, cell: Reference) -> Operand | _RefusalError:
        """A refusal counts only if the cell is then read."""
        formula = self._snapshot.formula(cell)
        assert formula is not None
        caller = Reference(cell.sheet, formula.area)
        self.tape.place = str(caller)
        self._used[cell] = reads = self._read_by.setdefault(caller, [])

        def read(reference: Reference) -> Operand:
            if not self._precedents.admits(reference, cell):
                raise InputError(
                    f"its address is {reference} to pipexl, and another in the sheet. Recalculate the workbook."
                )
            reads.append(reference)
            return self._read(reference)

        try:
            if reason := self._precedents.obscure.get(cell):
                raise InputError(reason)
            if caller not in self._formulas:
                compiler = Compiler(SheetScope(self._snapshot, caller, read), self.tape)
                self._formulas[caller] = compiler.formula(parse(formula.text), is_array=formula.is_array)
            return self._element(self._formulas[caller], cell.area[0] - caller.area[0], cell.area[1] - caller.area[1])
        except _RefusalError as refusal:
            return refusal.with_traceback(None)
        except InputError as error:
            return _RefusalError(f"{cell} cannot be sampled: {error}")

    def _element(self, result: Operand, row: int, column: int) -> Operand:
        """A single row or column fills the formula's range, and what lies beyond any other is #N/A."""
        rows, columns = value_of(result).shape
        if rows == columns == 1:
            return result
        row, column = row * (rows > 1), column * (columns > 1)
        if row >= rows or column >= columns:
            return NA
        return self.tape.apply(partial(_cell_of, row=row, column=column), result)

    def _read(self, reference: Reference) -> Operand:
        if reference not in self._known:
            if reference.shape != (1, 1):
                self._known[reference] = self._range(reference)
            elif reference in self._reached:
                raise _RefusalError(
                    f"{reference} cannot be sampled: it is part of a circular reference. Break the loop."
                )
            else:
                self._require_value(reference)
                self._known[reference] = of_cell(self._snapshot.value(reference))
        if isinstance(known := self._known[reference], _RefusalError):
            raise known
        return known

    def _require_value(self, cell: Reference) -> None:
        if fault := self._snapshot.contents(cell).faults.get(cell.position):
            raise _RefusalError(f"{cell}: {fault}")

    def _range(self, reference: Reference) -> Operand:
        inside = self._precedents.reads[reference]
        self._used[reference] = cells = [cell for cell in inside if cell in self._reached]
        for cell in (cell for cell in inside if cell not in self._reached):
            self._require_value(cell)
        rows, columns = (np.array([cell.area[axis] - reference.area[axis] for cell in cells], int) for axis in (0, 1))
        table = self._precedents.constant(reference)
        return self.tape.apply(partial(_filled, table, rows, columns), *map(self._read, cells)) if cells else table


def _cell_of(value: Value, row: int, column: int) -> Value:
    """A copy, so that the rest can be freed."""
    one = value.at(row, column).rearranged(np.copy)
    return one if one.kinds is None else tidy(one.numbers, one.kinds, one.texts)


def _filled(table: Value, rows: Array, columns: Array, *cells: Value) -> Value:
    places = np.arange(len(cells), len(cells) + table.numbers.size).reshape(table.shape)
    places[rows, columns] = np.arange(len(cells))  # type: ignore[index]
    listed = stacked(cells if len(cells) == places.size else [*cells, table.flat()])
    filled = listed.rearranged(lambda array: array[places, 0])
    return filled if filled.kinds is None else tidy(filled.numbers, filled.kinds, filled.texts)
