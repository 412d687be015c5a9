"""A row for each case, with its verdict. A case that cannot be calculated holds its error."""

from collections.abc import Sequence
from typing import Any

from pipexl.analysis.evaluation import finite_or_word
from pipexl.analysis.result import Result, Results
from pipexl.errors import InputError
from pipexl.graph import Rows
from pipexl.prose import shown_verdict


def verdicts_table(results: Results, labels: Sequence[str]) -> Rows:
    header = ("Case", "Verdict", "UR", "POF", "Lower", "Upper", "Target", "Not assessed", "Reason")
    return [header, *((label, *_verdict_cells(result)) for label, result in zip(labels, results, strict=True))]


def _verdict_cells(result: Result | InputError) -> tuple[Any, ...]:
    if isinstance(result, InputError):
        return result, *[None] * 6, " ".join(result.messages)
    pof = (result.judged.value, result.judged.lower, result.judged.upper) if result.judged else (None,) * 3
    ur = finite_or_word(result.ur)
    return result.verdict, ur, *pof, result.target, ", ".join(result.not_assessed), result.reason


def standing_table(results: Results, _: Sequence[str]) -> Rows:
    rows = (
        (each, None)
        if isinstance(each, InputError)
        else (shown_verdict(each.verdict, each.not_assessed), ", ".join(each.not_assessed))
        for each in results
    )
    return [("Verdict", "Not assessed"), *rows]


VERDICT_TABLES = {"verdicts": verdicts_table, "standing": standing_table}
