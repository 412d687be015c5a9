"""What a cell function is, and how its outcome becomes cells."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipexl.analysis.beside_rows import outcomes_beside
from pipexl.analysis.outcomes import Outcomes
from pipexl.analysis.recall import recalled_call
from pipexl.analysis.solving.search import AlwaysMetError
from pipexl.analysis.study import Study, study
from pipexl.cells import LONGEST_TEXT, Cell, CellError, Grid, is_blank
from pipexl.errors import InputError, NoAnswerError
from pipexl.findings import Finding, Severity, errors
from pipexl.graph import Rows
from pipexl.inputs.own_sheet.source import Sheet
from pipexl.log import report_unexpected
from pipexl.prose import check_text, sentence

_OMITTED: Grid = ((None,),)


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool = False


@dataclass(frozen=True)
class Answer:
    grid: Grid
    reasons: tuple[str, ...] = ()
    """Why cells of the grid hold error values."""
    harmless: tuple[str, ...] = ()
    """Those of them that only say that every value meets a search's goal."""


@dataclass(frozen=True)
class CellFunction:
    name: str
    help: str
    arguments: tuple[Argument, ...]
    body: Callable[..., Rows | Outcomes[Any]]
    """Takes a grid for each named argument; in an analysis, its Study stands for the first two."""
    is_analysis: bool = False
    """Whether it starts with a model and its inputs, and takes tables and "name", value pairs after the rest."""
    explains: bool = False
    """Whether it answers bad input in words rather than with an error value."""
    takes_options: bool = False
    """Whether, though it is no analysis, "name", value pairs may follow. Its body then gets every grid."""
    sheet: Sheet | None = None
    """In the copy that serves one call, the user's own sheet for which the first argument stands."""

    @property
    def is_variadic(self) -> bool:
        return self.is_analysis or self.takes_options

    @property
    def signature(self) -> str:
        names = [f"[{each.name}]" if each.optional else each.name for each in self.arguments]
        return f"{self.name}({', '.join([*names, '...'] if self.is_variadic else names)})"

    def __call__(self, *grids: Grid) -> Answer:
        """Never raises. An omitted argument is one blank cell."""
        if self.is_analysis and not self.sheet:
            return recalled_call(self.body, grids, lambda: self._calculate(grids))
        return self._calculate(grids)

    def _calculate(self, grids: Sequence[Grid]) -> Answer:
        try:
            if not self.is_variadic and not all(is_blank(grid[0][0]) for grid in grids[len(self.arguments) :]):
                raise InputError(f"There are too many arguments. The form is {self.signature}.")
            named = self._padded(grids)[: None if self.takes_options else len(self.arguments)]
            outcome = self._beside_rows(self.study(*grids), named[2:]) if self.is_analysis else self.body(*named)
            return _in_words(outcome) if self.explains and isinstance(outcome, Outcomes) else _answer(outcome)
        except InputError as error:
            failure = error
        except Exception as error:
            failure = InputError(report_unexpected(error))
        return self.refusal(failure)

    def takes_for_a_sheet(self, grids: Sequence[Grid]) -> bool:
        """Whether the first argument, if it is a reference, is to the output of a sheet and not to a model's name."""
        is_one_cell = self.is_analysis and bool(grids) and len(grids[0]) == len(grids[0][0]) == 1
        return is_one_cell and not isinstance(grids[0][0][0], str | None)

    def refusal(self, failure: InputError) -> Answer:
        return _in_words(Outcomes((1, 1), [errors(failure.messages)])) if self.explains else _answer([[failure]])

    def _beside_rows(self, of: Study, own: Sequence[Grid]) -> Rows | Outcomes[Any]:
        outcome = self.body(of, *own)
        return outcomes_beside(outcome, of.request, None) if isinstance(outcome, Outcomes) else outcome

    def study(self, *grids: Grid) -> Study:
        """The analysis that a call with these arguments asks about."""
        model, inputs, *_ = padded = self._padded(grids)
        if (sheet := self.sheet) and sheet.places is not None:
            sheet = replace(sheet, places=(*sheet.places[1:2], *sheet.places[len(self.arguments) :]))
        return study(sheet or one_cell(model, "The model"), (inputs, *padded[len(self.arguments) :]))

    def _padded(self, grids: Sequence[Grid]) -> tuple[Grid, ...]:
        return (*grids, *[_OMITTED] * (len(self.arguments) - len(grids)))


def _in_words(checked: Outcomes[list[Finding] | None]) -> Answer:
    findings = (finding for item in checked.items if isinstance(item, list) for finding in item)
    reasons = dict.fromkeys(sentence(finding) for finding in findings if finding.severity is Severity.ERROR)
    return Answer(_answer(checked.map(lambda found: "" if found is None else check_text(found))).grid, tuple(reasons))


def _answer(outcome: Rows | Outcomes[Any]) -> Answer:
    if isinstance(outcome, Outcomes):
        width = outcome.shape[1]
        outcome = [outcome.items[start : start + width] for start in range(0, len(outcome.items), width)]
    reasons = {text: item for row in outcome for item in row if isinstance(item, InputError) for text in item.messages}
    harmless = tuple(text for text, error in reasons.items() if isinstance(error, AlwaysMetError))
    return Answer(tuple(tuple(map(_cell, row)) for row in outcome), tuple(reasons), harmless)


def _cell(item: Any) -> Cell:
    if isinstance(item, InputError):
        return CellError.NUM if isinstance(item, NoAnswerError) else CellError.VALUE
    if item is None or isinstance(item, str):
        # Excel shows an empty element of an array as 0, so a blank is empty text.
        return (item or "")[:LONGEST_TEXT]
    return float(item) if math.isfinite(item) else CellError.NUM


def one_cell(grid: Grid, what: str) -> Cell:
    if len(grid) > 1 or len(grid[0]) > 1:
        raise InputError(f"{what} must be one cell, and a range is passed. Check the order of the arguments.")
    return grid[0][0]


def for_each_cell(cells: Grid, ask: Callable[[Cell], Outcomes[Any]]) -> Outcomes[Any]:
    """Sweep one of a function's own arguments, alongside or across the sweep of its cases."""

    def attempt(cell: Cell) -> Outcomes[Any]:
        try:
            return ask(cell)
        except InputError as error:
            return Outcomes((1, 1), [error])

    answers = [attempt(cell) for row in cells for cell in row]
    if len(answers) == 1:
        return answers[0]
    sweep = max((answer.shape for answer in answers), key=math.prod)
    try:
        which, cases = np.broadcast_arrays(
            np.arange(len(answers)).reshape(len(cells), -1), np.arange(math.prod(sweep)).reshape(sweep)
        )
    except ValueError:
        raise InputError("The third argument and the swept ranges differ in size. Make them match.") from None
    chosen: Sequence[Any] = [
        answers[one].items[case % len(answers[one].items)] for one, case in zip(which.flat, cases.flat, strict=True)
    ]
    return Outcomes((which.shape[0], which.shape[1]), chosen)
