"""Results beside the rows of a listing, of which some are skipped; and how its columns were read."""

from collections.abc import Sequence
from typing import Any

from pipexl.analysis.outcomes import Outcomes
from pipexl.errors import InputError
from pipexl.graph import Rows
from pipexl.inputs.reading_log import Bearing
from pipexl.inputs.request import Request

_TABLES_BY_CASE = ("verdicts", "standing", "solution")


def outcomes_beside(outcomes: Outcomes[Any], request: Request, skipped: Any) -> Outcomes[Any]:
    height, width = outcomes.shape
    if (placement := request.placement) is None or height != len(placement.rows):
        return outcomes
    return Outcomes((placement.height, width), placement.spread(outcomes.items, skipped, width))


def rows_beside(rows: Rows, request: Request) -> Rows:
    """Of a header, and a row for each case."""
    if request.placement is None:
        return rows
    blank: Sequence[Any] = (None,) * len(rows[0])
    return [rows[0], *request.placement.spread(rows[1:], blank, request.shape[1])]


def table_beside(name: object, rows: Rows, request: Request) -> Rows:
    return rows_beside(rows, request) if str(name).strip().casefold() in _TABLES_BY_CASE else rows


def columns_table(request: Request) -> Rows:
    if not request.understood:
        no_table = ["The table columns tells how a listing or a case table was read, and none is passed. Pass one."]
        raise InputError(*request.faults.get(0, no_table))
    return [("Table", "Column", "Header", "Read as", "Unit", "Note"), *request.understood]


def skipped_table(request: Request) -> Rows:
    """Those that bear most on the answer come first. Unlike the table unused, it calculates nothing."""
    title, passed_over = request.rows and request.rows.title, request.groups[0].passed_over if request.groups else ()
    rows = [each for each in passed_over if each.part == "row" and each.place.partition(",")[0] == title]
    rows.sort(key=lambda each: list(Bearing).index(each.bearing), reverse=True)
    body = ((each.what, each.bearing.value, each.reason, each.code or None) for each in rows)
    return [("Rows", "Bears on the answer", "Reason", "Code"), *body]
