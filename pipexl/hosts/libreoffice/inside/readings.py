"""What calls have read from a document, kept while it cannot change. Most calls pass the same few ranges."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from .own_sheet import read_wanted
from .ranges import Box, cropped, document_of, looks_of, values_in

if TYPE_CHECKING:
    from .ranges import Grid


class Reading(NamedTuple):
    document: Any
    sheet: str
    address: str
    held: Any
    """As Calc gave it."""
    has_errors: bool
    """These all look alike in what Calc gave."""
    grid: Grid
    looks: Grid


class Readings:
    def __init__(self) -> None:
        self._document: Any = None
        self._ranges: dict[tuple[int, Box], Reading] = {}
        self._is_calculated = False
        self._final: set[tuple[int, Box]] = set()
        self._wanted: dict[str, list[Grid]] = {}

    @contextmanager
    def of_one_round(self, document: Any) -> Iterator[None]:
        """Meanwhile nothing is typed or formatted, though cells may be calculated."""
        self._document = document
        try:
            yield
        finally:
            self._document = None
            self.forget()

    def all_calculated(self) -> None:
        """From here the values stand too."""
        self._is_calculated = True

    def forget(self) -> None:
        self._ranges, self._is_calculated, self._final, self._wanted = {}, False, set(), {}

    def of(self, argument: Any) -> Reading:
        address, document = argument.getRangeAddress(), document_of(argument)
        key, is_kept = (address.Sheet, Box.at(address)), self._is_kept(document)
        if is_kept and key in self._final:
            return self._ranges[key]
        cells = cropped(argument)
        held, known = cells.getDataArray(), self._ranges.get(key) if is_kept else None
        if known is None or known.has_errors or known.held != held:
            grid = values_in(held, cells)
            looks = looks_of(cells, grid, document.getNumberFormats())
            place = cells.getSpreadsheet().getName(), str(Box.of(cells))
            known = Reading(document, *place, held, any(None in row for row in held), grid, looks)
        if is_kept:
            self._ranges[key] = known
            if self._is_calculated:
                self._final.add(key)
        return known

    def wanted(self, document: Any, wanted: Grid) -> list[Grid]:
        """As `read_wanted`. The outline of the workbook holds no values."""
        if not (self._is_kept(document) and (self._is_calculated or wanted[0][0] == "book")):
            return read_wanted(document, wanted)
        if (key := repr(wanted)) not in self._wanted:
            self._wanted[key] = read_wanted(document, wanted)
        return self._wanted[key]

    def _is_kept(self, document: Any) -> bool:
        return self._document is not None and bool(document == self._document)
