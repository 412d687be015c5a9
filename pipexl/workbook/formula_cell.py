"""A formula's cell, once it is calculated."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pipexl.cells import CellError, Grid
from pipexl.formulas.addresses import Area, Position, address_of
from pipexl.functions import Answer, CellFunction
from pipexl.workbook.book import Formula, Sheet

Place = tuple[str, Position]
"""A sheet's name, and a position on it."""


def area_from(corner: Position, grid: Grid) -> Area:
    return *corner, corner[0] + len(grid) - 1, corner[1] + len(grid[0]) - 1


class Range(NamedTuple):
    sheet: Sheet
    area: Area


@dataclass(frozen=True)
class Call:
    function: CellFunction
    arguments: tuple[Grid, ...]
    answer: Answer
    sources: tuple[Range | None, ...] = field(default=(), compare=False)
    """The range of each argument that is one."""


@dataclass
class FormulaCell:
    sheet: Sheet
    position: Position
    formula: Formula
    grid: Grid = ((CellError.NAME,),)
    """Its value, and those that it spills."""
    calls: dict[int, Call | None] = field(default_factory=dict)
    """The PIPE_ calls in its formula. None for one that was not reached, as in the other branch of an IF."""
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    reads: list[Range] = field(default_factory=list)

    @property
    def place(self) -> Place:
        return self.sheet.name, self.position

    @property
    def area(self) -> Area:
        return area_from(self.position, self.grid)

    @property
    def address(self) -> str:
        return f"{self.sheet.name}!{address_of(self.position)}"

    @property
    def label(self) -> str:
        """The text just to its left, or else just above it, or else further to its left."""
        row, column = self.position
        near = (
            (row, column - 1),
            (row, column - 2),
            (row - 1, column),
            *((row, column - step) for step in range(3, 9)),
        )
        return next((text.strip() for at in near if isinstance(text := self.sheet.constants.get(at), str)), "")

    @property
    def errors(self) -> list[str]:
        """Where any value will do and the formula has words for that, nothing is wrong."""
        answers = [call.answer for call in self.calls.values() if call]
        harmless = {text for each in answers for text in each.harmless}
        if harmless and any(isinstance(value, CellError) for row in self.grid for value in row):
            harmless = set()
        reasons = [reason for each in answers for reason in each.reasons if reason not in harmless]
        return list(dict.fromkeys([*self.faults, *reasons]))
