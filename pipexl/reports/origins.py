"""Where a row of an inputs table stands in the workbook, so that a checker can find it."""

from contextlib import suppress

from pipexl.errors import InputError
from pipexl.inputs.recognition import INPUTS, recognise
from pipexl.inputs.tables.entries import MOST_ROWS
from pipexl.workbook.analyses import Enquiry


def sheet_rows(enquiry: Enquiry) -> dict[str, str]:
    """By the place that a message gives, which counts tables and rows as they are passed: the sheet and its row."""
    found: dict[str, str] = {}
    count = 0
    for _, call in enquiry.calls[:1]:
        for grid, source in zip(call.arguments, call.sources, strict=False):
            is_inputs = False
            with suppress(InputError):
                is_table = len(grid[0]) > 1 and len(grid) <= MOST_ROWS
                kind = recognise(grid, enquiry.study.model) if is_table else None
                is_inputs = kind is not None and kind.kind == INPUTS
            count += is_inputs
            if is_inputs and source:
                title, sheet, top = "Inputs" if count == 1 else f"Inputs table {count}", source.sheet, source.area[0]
                found |= {f"{title}, row {at + 1}": f"sheet {sheet.name}, row {top + at}" for at in range(len(grid))}
    return found


def place_of(origin: str) -> str:
    """An origin may go on after its place, as in ", as 12.5 % of wall_thickness"."""
    return ", ".join(origin.split(", ")[:2])


def in_the_workbook(origin: str, rows: dict[str, str]) -> str:
    place = place_of(origin)
    return rows.get(place, place) + origin.removeprefix(place)
