"""Calc does not spill. So after each change, every array that calls pipexl is entered again at its result's size."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from .bridge import Bridge
from .ranges import CONTENTS, FORMULAS, Box, formulas_in, touches_merged, used_box

_TEXT_OR_LINK = re.compile(r'("[^"]*")|(?:\[\d+\]!|_xludf\.)(?=PIPE_\w+\()', re.IGNORECASE)
_MOST_ROUNDS = 8
_ROW_WEIGHT = 100_000


class Result(NamedTuple):
    sheet: Any
    box: Box
    formula: str
    is_array: bool

    @property
    def place(self) -> str:
        return f"{self.sheet.getName()}.{self.box.sized(1, 1)}"


@contextmanager
def scratch(sheet: Any, formula: str) -> Iterator[Any]:
    """The formula as an array, in a cell that shares no row or column with any that is in use."""
    used, whole = used_box(sheet), Box.of(sheet)
    column, row = min(used.right + 2, whole.right), min(used.bottom + 2, whole.bottom)
    cell = Box(column, row, column, row).on(sheet)
    if cell.queryContentCells(CONTENTS).getCount():
        raise LookupError("its last cell is in use")
    cell.setArrayFormula(f"={formula}")
    try:
        yield sheet.getCellByPosition(column, row)
    finally:
        cell.setArrayFormula("")


@contextmanager
def with_last_edit(document: Any) -> Iterator[None]:
    """What is done here is undone and redone with the user's last step, and is never a step of its own."""
    undo, was_modified = document.getUndoManager(), document.isModified()
    has_step, could_change = undo.isUndoPossible(), document.IsChangeReadOnlyEnabled
    document.IsChangeReadOnlyEnabled = True  # a file that is only viewed or converted must be shown whole too
    if has_step:
        undo.enterHiddenUndoContext()
    try:
        yield
    finally:
        undo.leaveUndoContext() if has_step else undo.clear()
        document.IsChangeReadOnlyEnabled = could_change
        if not was_modified and not document.isReadonly():
            document.setModified(False)


@contextmanager
def unrecorded(document: Any) -> Iterator[None]:
    """For what leaves every cell as it was. Undo and redo know nothing of it."""
    undo, was_modified = document.getUndoManager(), document.isModified()
    undo.lock()
    try:
        yield
    finally:
        undo.unlock()
        document.setModified(was_modified)


class Grower:
    """Of one document."""

    def __init__(self, document: Any, bridge: Bridge) -> None:
        self.document, self._bridge = document, bridge
        self.has_results = False
        self._measured: dict[str, tuple[Any, tuple[int, int] | None]] = {}
        """By place: the formula and values that were last seen there, and the size that they had."""

    def results(self) -> list[Result]:
        found = (Result(sheet, *each) for sheet in self.document.getSheets() for each in formulas_in(sheet, "PIPE_"))
        results = [each for each in found if self._bridge.functions_in(each.formula)]
        self.has_results = bool(results)
        return results

    def unlink(self) -> None:
        """Excel saves a call with a link to its add-in before it, which Calc cannot bind."""
        for result in self.results():
            bare = _TEXT_OR_LINK.sub(lambda found: found[1] or "", result.formula)
            if bare != result.formula and not result.sheet.isProtected():
                with with_last_edit(self.document):
                    if result.is_array:
                        _resize(result._replace(formula=bare), result.box.size)
                    else:
                        result.sheet.getCellByPosition(*result.box[:2]).setFormula(f"={bare}")

    def fit(self, called: set[str]) -> list[str]:
        """Says which results do not fit, and why. `called` holds the functions that have run since the last time."""
        if not (results := self.results()):
            return []
        if self.document.getUndoManager().isRedoPossible():  # resizing would lose the redo
            with unrecorded(self.document):
                return self._round(results, called, may_resize=False)[0]
        with with_last_edit(self.document):
            for _ in range(_MOST_ROUNDS):
                faults, has_changed = self._round(results, called)
                if not has_changed:
                    break
                results, called = self.results(), set()
            else:
                faults.append("The sizes of the results do not settle. Look for a result that feeds its own inputs.")
        return faults

    def _round(self, results: list[Result], called: set[str], *, may_resize: bool = True) -> tuple[list[str], bool]:
        with self._bridge.readings.of_one_round(self.document):
            return self._measure(results, called, may_resize=may_resize)

    def _measure(self, results: list[Result], called: set[str], *, may_resize: bool) -> tuple[list[str], bool]:
        # Reading a result calculates it, which Calc puts off for what is out of sight.
        seen = [(each.formula, each.box.on(each.sheet).getDataArray()) for each in results]
        called = called | self._bridge.called
        if self._bridge.failure:
            return [], False
        self._bridge.readings.all_calculated()
        faults, resized, measured = [], [], {}
        for at, result in enumerate(results):
            functions, place = self._bridge.functions_in(result.formula), result.place
            if result.box.size == (1, 1) and not functions & self._bridge.spilling:
                continue
            if result.sheet.isProtected():
                if result.box.size != (1, 1) or result.formula.upper().startswith("PIPE_"):
                    faults.append(f"{result.sheet.getName()} is protected, so its results may be cut short.")
                continue
            before, size = self._measured.get(place, (None, None))
            if before != seen[at] or functions & called:
                size = self._size(result)
            measured[place] = seen[at], size
            if size is None:
                faults.append(f"{place} could not be measured, so it may be cut short.")
            elif size != result.box.size and (obstacle := _obstacle(result, size)):
                faults.append(f"{place} is cut short: it needs {result.box.sized(*size)}, and {obstacle}.")
            elif size != result.box.size and not may_resize:
                faults.append(f"{place} has the wrong size since Undo. Choose pipexl, Recalculate.")
            elif size != result.box.size:
                self._bridge.readings.forget()
                resized.append(_resize(result, size))
                self._bridge.readings.forget()
        self._measured = measured
        for result in resized:
            result.box.on(result.sheet).getDataArray()
        # Only what reads a resized result can have changed, and that shows in the next round.
        self._bridge.called = self._bridge.called if resized else set()
        return list(dict.fromkeys(faults)), bool(resized)

    def _size(self, result: Result) -> tuple[int, int] | None:
        # ROWS takes neither one text nor an error, and this makes an array of either.
        array = f"ISERROR({result.formula})+{{0}}"
        undo = self.document.getUndoManager()
        was_locked = undo.isLocked()
        try:
            with scratch(result.sheet, f"ROWS({array})*{_ROW_WEIGHT}+COLUMNS({array})") as cell:
                size = None if cell.getError() or not cell.getValue() else divmod(int(cell.getValue()), _ROW_WEIGHT)
                if was_locked:  # entering a formula can lift the lock, and clearing it would then be a step
                    undo.unlock()
                    undo.lock()
                return size
        except Exception:  # UNO's errors share no narrower base
            return None


def _obstacle(result: Result, size: tuple[int, int]) -> str:
    wanted, whole = result.box.sized(*size), Box.of(result.sheet)
    if not whole.holds(wanted.right, wanted.bottom):
        return "the sheet ends before that"
    below, beside = wanted._replace(top=result.box.bottom + 1), wanted._replace(left=result.box.right + 1)
    for added in (each for each in (below, beside) if min(each.size) > 0):
        if taken := added.on(result.sheet).queryContentCells(CONTENTS).getRangeAddresses():
            return f"{Box.at(taken[0]).sized(1, 1)} is in the way"
    return "merged cells are in the way" if size != (1, 1) and touches_merged(result.sheet, wanted) else ""


def _resize(result: Result, size: tuple[int, int]) -> Result:
    old, resized = result.box.on(result.sheet), result._replace(box=result.box.sized(*size), is_array=True)
    old.setArrayFormula("") if result.is_array else old.clearContents(FORMULAS)
    resized.box.on(result.sheet).setArrayFormula(f"={result.formula}")
    return resized
