"""What stands in and round a table without being its data: notes, labels and totals."""

import re
from functools import lru_cache

from pipexl.cells import Cell
from pipexl.inputs.text.names import key, unmarked
from pipexl.inputs.text.number_text import split_number

_NOTES = "note notes comment comments remark remarks source sources reference references ref"
_SIGN_OFF = (
    "rev revision date project title client author by prepared preparedby checked checkedby verified verifiedby "
    "approved approvedby"
)
LABEL_HEADERS = frozenset(
    f"{_NOTES} {_SIGN_OFF} # case caseno label id no nr number item row line tag kp section description name span "
    "spanid spanno defect defectid location symbol kind default evidence help meaning object objects typicalobjects "
    "time".split()
)
"""Columns that are for the reader, by `header_key`."""

_NOTE_WORDS = frozenset(f"{_NOTES} {_SIGN_OFF} nb".split())
_TOTAL = re.compile(r"\s*((grand|sub)[\s-]*)?(total[st]?|sum|summe|gesamt|i alt|σ)\b", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"\s*(([*†‡]+|#+(?!\w+(/0)?[!?]|N/A|#*$))($|[^\d])|\(?\d\)(\s|$)|(notes?|source|nb)\b)", re.IGNORECASE
)


def is_number_like(cell: Cell) -> bool:
    """A number, or text that is meant as one, whether or not it can be read."""
    return _is_number_text(cell) if isinstance(cell, str) else isinstance(cell, float)


@lru_cache(maxsize=4096)
def _is_number_text(cell: str) -> bool:
    if cell.replace(",", "").replace(".", "").isdecimal():
        return True
    parts = split_number(cell.lstrip("<>=≤≥~ "))
    return parts is not None and len(parts.unit.split()) < 3 and not _FOOTNOTE.match(cell)


def starts_a_note(cell: Cell) -> bool:
    return isinstance(cell, str) and (key(unmarked(cell)).rstrip(".") in _NOTE_WORDS or bool(_FOOTNOTE.match(cell)))


def is_footnote(cell: Cell) -> bool:
    """Whether it starts with a mark that may as well number a row of data."""
    return isinstance(cell, str) and bool(re.match(r"\s*([*†‡]|\(?\d\))", cell))


def is_prose(cell: Cell) -> bool:
    return starts_a_note(cell) or (isinstance(cell, str) and len(cell.split()) > 2 and not is_number_like(cell))


def says_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.match(cell))
