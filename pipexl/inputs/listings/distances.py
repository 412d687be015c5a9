"""Where a row is: its distance along the line, and its clock position round the pipe."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pipexl import units
from pipexl.arrays import Array
from pipexl.cells import Cell
from pipexl.errors import InputError
from pipexl.inputs.listings.titles import Title
from pipexl.inputs.text.numbers import is_empty, read_numbers

_KP_AGAIN = re.compile(r"^\s*kp[\s.]*", re.IGNORECASE)
_STATION = re.compile(r"(\d+)\s*\+\s*(\d{2,3}(?:[.,]\d+)?)")
_TIME = re.compile(r"(?:\S+[ T])?(\d\d?)\s*[:h]\s*([0-5]\d)(?::\d\d(?:\.\d+)?)?(?:\s*[ap]m)?", re.IGNORECASE)
_LONGEST_LINE = 2500
"""In km. A KP beyond it is in metres."""


class Distances(NamedTuple):
    metres: Array
    """NaN where there is none."""
    unit: str
    may_be_km: bool = False
    """Whether they are taken as metres only for want of a unit."""


def is_kp(title: Title) -> bool:
    return "kp" in title.key or "kilomet" in title.key


def read_distances(title: Title, cells: Sequence[Cell], marks: str) -> Distances:
    """A KP is in km, and any other distance in m, unless its header says otherwise."""
    plain = [_plain(cell, title) if isinstance(cell, str) else cell for cell in cells]
    unit = units.default("km" if is_kp(title) else "m")
    with suppress(InputError):
        unit = units.read_unit(title.unit or unit.name, "m")
    # Every KP has three decimals, so its mark is no thousands mark.
    if unit.name == "km" and not marks:
        marks = "," if any("," in cell for cell in plain if isinstance(cell, str)) else "."
    metres = read_numbers(plain, unit, "m", marks=marks)[0]
    if not title.unit and unit.name == "km" and np.nanmax(metres, initial=0) > 1000 * _LONGEST_LINE:
        return read_distances(title._replace(unit="m"), cells, marks)
    is_bare = not title.unit and not any(isinstance(cell, str) and cell.strip().endswith(("m", "ft")) for cell in plain)
    return Distances(metres, unit.name, is_bare and unit.name == "m")


def _plain(text: str, title: Title) -> str:
    text = _KP_AGAIN.sub("", text)
    if "+" not in text or not (match := _STATION.fullmatch(text.strip())):
        return text
    rest = float(match[2].replace(",", "."))
    is_feet = units.spelling(title.unit) == "ft" or not match[2][:3].isdigit() or len(match[2]) < 3
    return f"{int(match[1]) * (100 if is_feet else 1000) + rest:.12e} {'ft' if is_feet else 'm'}"


def distance_label(title: Title, cell: Cell, distances: Distances, row: int) -> str:
    if np.isnan(metres := distances.metres[row]):
        return "" if is_empty(cell) or not isinstance(cell, str) else cell.strip()
    if distances.unit == "km":
        return "KP " + re.sub(r"(\.\d{3}\d*?)0*$", r"\1", f"{metres / 1000:.6f}")
    return f"{units.read_unit(distances.unit, 'm').from_si(metres):.10g} {distances.unit}"


def clock_angles(title: Title, cells: Sequence[Cell], marks: str) -> Array:
    """In degrees from the top, and NaN where a cell is no clock position."""
    distinct = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
    return _angles(title, list(distinct), marks)[[distinct[cell] for cell in cells]]


def _angles(title: Title, cells: Sequence[Cell], marks: str) -> Array:
    numbers = read_numbers(cells, units.default(""), "", marks=marks)[0]
    largest = np.nanmax(numbers, initial=0)
    if units.spelling(title.unit) == "rad":
        numbers = np.degrees(numbers)
    elif units.spelling(title.unit) != "deg" and largest < 13:
        # A spreadsheet holds a time as a share of the day.
        numbers = numbers * (24 * 30 if largest < 1 else 30)
    for index in np.flatnonzero(np.isnan(numbers)).tolist():
        if isinstance(cell := cells[index], str) and (match := _TIME.fullmatch(cell.strip())):
            numbers[index] = 30 * int(match[1]) + int(match[2]) / 2
    return numbers % 360
