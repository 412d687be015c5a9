"""What a reader wants first of an analysis: its verdict, result and warnings; and what a checker must confirm."""

from collections.abc import Iterator, Sequence
from typing import Any

from pipexl.cells import show
from pipexl.inputs.options import Options
from pipexl.inputs.tables.headers import split_unit
from pipexl.reports.charts import Charts
from pipexl.reports.contents import Detail, records
from pipexl.reports.kit import styles
from pipexl.reports.origins import in_the_workbook
from pipexl.reports.sheet import WARNING, ReportSheet, probability, verdict_style, with_unit
from pipexl.reports.working import has_factors

_MOST_WARNINGS = 40
_BANNER = styles.Style(styles.font(10, styles.NAVY, bold=True), styles.fill(styles.MIST), styles.UNDERLINED)
_SHOWN_ELSEWHERE = {"annual_pof", "annual_lower", "annual_upper"}


def write_banner(sheet: ReportSheet, verdict: str, words: str) -> None:
    with sheet.together():
        sheet.gap()
        sheet.write(0, "NO VERDICT" if verdict == "none" else verdict.upper(), _big(verdict))
        sheet.write(1, words, _BANNER, span=len(sheet.widths) - 1)
        sheet.at_least(34)
        sheet.row += 1


def write_findings(sheet: ReportSheet, detail: Detail, charts: Charts, *, with_warnings: bool) -> None:
    """The verdict, the result, the warnings and the charts."""
    judgement, analysis = detail.judgement, detail.analysis
    write_banner(sheet, judgement.shown, detail.reason)
    if facts := list(_facts(detail)):
        sheet.heading("Result" if len(analysis.cases) == 1 else f"Result of case {detail.case_label}")
        with sheet.together():
            for fact in facts:
                sheet.cells(fact, (2, 2, 6), right=(False, True, False))
    if with_warnings:
        _write_warnings(sheet, detail)
    if drawn := charts.of_case(detail):
        factors = detail.result and detail.result.random and detail.result.factors == "none"
        note = "The distribution has no partial factors. The code check has them."
        sheet.heading("Charts", note if factors and has_factors(detail) else "")
        sheet.charts(drawn)


def _write_warnings(sheet: ReportSheet, detail: Detail) -> None:
    if detail.waivers:
        sheet.sentences("Waived by the engineer", detail.waivers, WARNING)
    warnings = [text for text in detail.warnings if text not in detail.waivers]
    if len(warnings) > _MOST_WARNINGS:  # the last names what is unconfirmed
        left_out = f"{len(warnings) - _MOST_WARNINGS:,} more are left out. PIPE_CHECK lists those of every case."
        warnings = [*warnings[: _MOST_WARNINGS - 1], left_out, warnings[-1]]
    if warnings or detail.trace:
        sheet.sentences("Warnings", warnings or ["None."], WARNING if warnings else styles.BODY)


def sections_columns(detail: Detail) -> set[str]:
    """The inputs that it takes from a table of sections."""
    request = detail.enquiry.study.request
    is_by_section = request.rows is not None and request.rows.is_sections_table
    return set().union(*(group.overridden for group in request.groups if is_by_section))


def idle_columns(detail: Detail) -> dict[str, str]:
    """Those of them that it does not use, each with the words that say so."""
    own = sections_columns(detail)
    rows = records(detail.unused if own else None)
    return {row["Name"]: row["Reason"] for row in rows if row["Part"] == "override" and row["Name"] in own}


def write_unused(sheet: ReportSheet, details: Sequence[Detail]) -> None:
    """What was passed and not used, each once. What another analysis of the report uses is left out."""
    tables = [detail.unused for detail in details]
    used = {row["Name"] for detail in details for row in detail.inputs} if len(details) > 1 else set()
    used |= {f"{detail.model.name}.{row['Name']}" for detail in details for row in detail.inputs if used}
    used |= set().union(*(sections_columns(detail) - idle_columns(detail).keys() for detail in details if used))
    used.add("Description")  # the templates' column of help
    rows = dict.fromkeys(
        (*row[:2], in_the_workbook(str(row[2]), detail.sheet_rows), *row[3:])
        for detail in details
        for row in (detail.unused or ())[1:]
        if split_unit(str(row[1]))[0] not in used
    )
    if rows:
        sheet.heading("Passed and not used")
        sheet.fitted([next(filter(None, tables))[0], *rows])


def write_checklist(sheet: ReportSheet, details: Sequence[Detail]) -> None:
    """Each coefficient or formula that could not be checked against the standard's text, once."""
    rows: dict[tuple[str, str], tuple[Any, ...]] = {}
    for detail in details:
        for name in detail.unconfirmed:
            quantity, step = detail.model.by_name[name], detail.trace.get(name, {})
            origin, evidence = step.get("Origin", quantity.reference), step.get("Evidence") or quantity.evidence.value
            rows.setdefault(
                (name.rpartition(".")[2], origin),
                (name, step.get("Value"), quantity.unit, f"{quantity.help}. {origin} [{evidence}]", "☐"),
            )
    if rows:
        note = (
            "Compare each with your own copy of the standard, and give any that differs as an input. "
            "The value is that of the first case worked."
        )
        sheet.heading("Checklist of what is unconfirmed", note)
        sheet.listing([("Name", "Value", "Unit", "Meaning and source", "Checked"), *rows.values()], (1, 1, 1, 6, 1))


def _big(verdict: str) -> styles.Style:
    return verdict_style(verdict, 16 if len(verdict) < 10 else 13)


def _facts(detail: Detail) -> Iterator[tuple[str, Any, str]]:
    model, result, options = detail.model, detail.result, detail.options
    if result:
        name = (
            "Failure frequency"
            if model.criterion.rate and "mean_over_sd" not in result.details
            else "Probability of failure"
        )
        if options and (options.threshold is not None or options.output != Options().output):
            yield "Studied in place of the usual check", options.output, _beyond(options.threshold)
        if result.pof is not None:
            yield name, probability(result.pof), result.basis
            yield "95 % interval", *_interval(result.lower, result.upper)
        if result.annual_pof is not None:
            yield (
                "Annual probability of failure",
                probability(result.annual_pof),
                f"in the year's worst {event.noun}" if (event := model.criterion.worst_event) else "of the last year",
            )
            yield "95 % interval", *_interval(result.details["annual_lower"], result.details["annual_upper"])
        yield "Target", "none" if result.target is None else probability(result.target), ""
        if result.beta is not None and not model.criterion.rate:
            yield "Reliability index", result.beta, "beta"
    if (ur := detail.judgement.ur) is not None and not (criterion := model.criterion).is_ratio:
        yield criterion.label, ur, f"failure is {'below' if criterion.fails_below else 'above'} {criterion.limit:g}"
    elif ur is not None:
        yield (
            "Utilisation ratio",
            ur,
            "frequency over target, at the Values" if model.criterion.rate else "the code check, at the Values",
        )
    if model.criterion.rate and result and result.random and result.pof is not None and result.target:
        yield "Mean frequency over target", result.pof / result.target, "with the inputs' scatter"
    for name, value in result.details.items() if result else ():
        if value is not None and name not in _SHOWN_ELSEWHERE and (quantity := model.by_name.get(name)):
            yield with_unit(name, quantity.unit), value, quantity.help
    for asked in detail.asked:
        if not (result and asked.title in result.details):
            where = f"{asked.label} ({asked.address})" if asked.label else asked.address
            yield with_unit(asked.title, asked.unit), asked.values[detail.position], where


def _beyond(threshold: float | str | None) -> str:
    if threshold is None:
        return ""
    return f"failure is beyond {'its value at the Values' if threshold == 'characteristic' else show(threshold)}"


def _interval(lower: Any, upper: Any) -> tuple[str, str]:
    if lower == upper:
        return "none", "the result has no sampling error"
    return f"{lower:.2E} to {upper:.2E}", "the numerical method's error, not doubt in the inputs"
