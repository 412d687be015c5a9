"""A list's cases with the most pressing first, each with its place on the line; and how many have each verdict."""

import math
from collections import Counter
from collections.abc import Callable
from typing import Any

from pipexl.analysis.outcomes import Outcomes
from pipexl.analysis.result import Result, Results
from pipexl.errors import InputError
from pipexl.findings import Severity
from pipexl.graph import Rows
from pipexl.graph.listing import Scope
from pipexl.inputs.listings.columns import listing_of
from pipexl.inputs.request import Request
from pipexl.prose import NOT_ASSESSED, shown_verdict

ERROR = "error"
MOST_PRESSING_FIRST = ("fail", ERROR, NOT_ASSESSED, "marginal", "none", "pass")
RANKING_COLUMNS = ("Row", "Case", "KP", "Section", "Verdict", "UR", "POF", "Target", "Not assessed", "Reason")


def tally_table(results: Results) -> Rows:
    counts = Counter(map(_word, results))
    return [("Verdict", "Cases"), *((word, counts[word]) for word in MOST_PRESSING_FIRST)]


def ranking_table(results: Results, request: Request, value: Callable[[str], Outcomes[Any]]) -> Rows:
    """Row counts from the header of the list, and so leads to the same case in any other result.

    The last columns are the sizes of a listing's feature, or the UR of each mode of a system.
    """
    headings = listing_of(request.model).headings
    names = [each.name for each in headings if each.scope is Scope.SIZE and not request.model.members]
    sizes = [request.model.by_name[name] for name in names]
    sized = [[None if isinstance(item, InputError) else item for item in value(each.name).items] for each in sizes]
    modes = [name for name in (f"{mode.name}.ur" for mode in request.model.members) if name in request.model.reported]
    sized += [
        [_shown(each.details.get(name)) if isinstance(each, Result) else None for each in results] for name in modes
    ]
    places = case_places(request)
    rows = [
        (places[case][0], request.labels[case], *places[case][1:], *_cells(result), *(each[case] for each in sized))
        for case, result in sorted(enumerate(results), key=lambda each: _urgency(each[1], request))
    ]
    return [(*RANKING_COLUMNS, *(each.name + f" ({each.unit})" * bool(each.unit) for each in sizes), *modes), *rows]


def case_places(request: Request) -> list[tuple[int, float | None, str | None]]:
    """Each case's row, its KP in km and its section."""
    rows, count = request.rows, math.prod(request.shape)
    if rows is None or len(rows) != count:
        return [(case + 1, None, None) for case in range(count)]
    starts = [math.nan] * count if rows.starts is None else rows.starts.tolist()
    return [
        (row + 1, None if math.isnan(start) else round(start / 1000, 9), section or None)
        for row, start, section in zip(rows.placement.rows, starts, rows.sections or [""] * count, strict=True)
    ]


def _word(result: Result | InputError) -> str:
    return ERROR if isinstance(result, InputError) else shown_verdict(result.verdict, result.not_assessed)


def _urgency(result: Result | InputError, request: Request) -> tuple[int, float]:
    """By verdict, and then by whichever of the code check and the POF is nearer its limit."""
    shares = [0.0]
    if isinstance(result, Result):
        if result.ur is not None and request.model.criterion.is_ratio:
            shares.append(math.inf if math.isnan(result.ur) else result.ur)
        if result.judged and result.target:
            shares.append(result.judged.value / result.target)
    return MOST_PRESSING_FIRST.index(_word(result)), -max(shares)


def _cells(result: Result | InputError) -> tuple[Any, ...]:
    if isinstance(result, InputError):
        return ERROR, result, None, None, None, " ".join(result.messages)
    pof = (result.judged.value, result.target) if result.judged else (None, None)
    # A code alone does not tell the reader of a list what to mend.
    still_open = [each.text for each in result.findings if each.severity is Severity.NOT_ASSESSED]
    reason = " ".join([result.reason, *still_open[: _word(result) == NOT_ASSESSED]])
    return _word(result), _shown(result.ur), *pof, ", ".join(result.not_assessed), reason


def _shown(ur: Any) -> Any:
    return "infinite" if isinstance(ur, float) and not math.isfinite(ur) else ur
