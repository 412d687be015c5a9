"""What a report of several analyses says once: the summary, the results and the warnings."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook

from pipexl.analysis.ranking import ERROR, MOST_PRESSING_FIRST
from pipexl.findings import Finding, Severity
from pipexl.graph import Rows
from pipexl.prose import cases_named, sentence
from pipexl.reports import analysis_sheets, sizes, table_sheets
from pipexl.reports.charts import Charts
from pipexl.reports.contents import Detail, idle_waivers
from pipexl.reports.kit import styles
from pipexl.reports.sheet import EVEN, WARNING, Judged, Link, ReportSheet, Verdict, given, probability
from pipexl.reports.source import Source

RESULTS_SHEET, WARNINGS_SHEET, CHECKLIST_SHEET = "Results", "Warnings", "Checklist"
_MOST_CASES_DOWN, _MOST_WARNINGS = 30, 150
MOST_LISTED_FIRST = 12
_CHART_AND_PROVENANCE_POINTS = 350


def write_summary(sheet: ReportSheet, source: Source, details: Sequence[Detail], charts: Charts) -> None:
    """One page for the client: the verdict, the workbook's own answers, and what does not pass."""
    _write_verdict(sheet, source, details)
    for title, rows in source.tables["summary"]:
        sheet.heading(title)
        _write_own(sheet, rows)
    is_long = len(details) > MOST_LISTED_FIRST
    listed = [each for each in details if not is_long or each.judgement.verdict not in ("pass", "none")]
    if listed:
        rest = f"The sheet {RESULTS_SHEET} lists them all. " * is_long
        _write_analyses(sheet, "Analyses that do not pass" if is_long else "Analyses", rest, listed)
    if (drawn := charts.along_the_line(details)) and sheet.has_room(_CHART_AND_PROVENANCE_POINTS):
        sheet.gap()
        sheet.charts(drawn)


def _link(detail: Detail) -> Link:
    return Link.to(detail.label, detail.sheet, row=detail.row)


def _write_verdict(sheet: ReportSheet, source: Source, details: Sequence[Detail]) -> None:
    judged = sorted((each for each in details if each.judgement.verdict != "none"), key=lambda at: at.judgement.rank)
    words, said = Counter(each.judgement.shown for each in judged), []
    if judged:
        counts = ", ".join(f"{count} {word}" for word, count in words.items())
        said.append(f"Analyses: {counts}. The most pressing is {judged[0].label}.")
    waived = (each.code for detail in details for each in detail.findings if each.severity is Severity.WAIVED)
    if codes := ", ".join(dict.fromkeys(waived)):
        said.append(f"Waived by the engineer: {codes}.")
    if source.errors and words.keys().isdisjoint(("fail", ERROR)):
        words[ERROR] += 1
        said.insert(0, "Some cells could not be calculated.")
    if (own := source.own_verdict) and own.shown not in words:
        words[own.shown] += 1
        said.insert(0, f"The workbook's own verdict, in {own.cell}, is {own.shown}. {own.reason.rstrip('.')}.")
    if words:
        analysis_sheets.write_banner(sheet, min(words, key=MOST_PRESSING_FIRST.index), " ".join(said))


def _write_own(sheet: ReportSheet, rows: Rows) -> None:
    """Four figures would round a KP to ten metres, and add noughts to a size that was rounded already."""
    is_exact = [
        str(title).startswith("KP") or all(round(cell, 2) == cell for cell in cells if isinstance(cell, float))
        for title, *cells in zip(*rows, strict=True)
    ]
    exact = [[given(cell) if keep else cell for cell, keep in zip(row, is_exact, strict=True)] for row in rows]
    sheet.fitted(table_sheets.coloured(exact))


def _write_analyses(sheet: ReportSheet, heading: str, note: str, details: Sequence[Detail]) -> None:
    has_annual = any(each.result and each.result.annual_pof is not None for each in details)
    sheet.heading(
        heading, (note + "An annual POF is shown where there is one; of several years, the worst." * has_annual).strip()
    )
    rows: list[Sequence[Any]] = [("Analysis", "Verdict", "POF", "Target", "UR", "Reason")]
    for detail in details:
        judgement, analysis = detail.judgement, detail.analysis
        ur = judgement.ur if detail.model.criterion.is_ratio else None
        figures = probability(judgement.pof), probability(detail.result.target if detail.result else None), ur
        variant = f" With {analysis.variant}." if analysis.variant and not analysis.name else ""
        reason = detail.reason + variant * (not detail.solved)
        rows.append((_link(detail), Verdict(judgement.shown), *figures, reason))
    sheet.listing(rows, sheet.across((1, 1, 1, 1, 1, 5)))


def write_results(
    book: Workbook, source: Source, details: Sequence[Detail], worked: Mapping[str, Detail]
) -> ReportSheet | None:
    """Analyses of the same cases side by side, such as each phase of each section."""
    by_cases: dict[tuple[str, ...], list[Detail]] = {}
    for detail in details:
        if (
            1 < len(detail.analysis.cases) <= _MOST_CASES_DOWN
            and detail.judgement.verdict != "none"
            and detail.analysis.has_labels
        ):
            by_cases.setdefault(tuple(detail.analysis.labels), []).append(detail)
    grids = {labels: alike for labels, alike in by_cases.items() if len(alike) > 1}
    if not (grids or source.tables["report"] or len(details) > MOST_LISTED_FIRST):
        return None
    sheet = ReportSheet(book, RESULTS_SHEET, EVEN)
    sheet.title(RESULTS_SHEET, source.name)
    for title, rows in source.tables["report"]:
        sheet.heading(title)
        _write_own(sheet, rows)
    for labels, alike in grids.items():
        for heading, figure in (("Utilisation ratio", "ur"), ("POF that is judged", "pof")):
            body = [(_link(each), *(_figure(case.judgement, figure) for case in each.analysis.cases)) for each in alike]
            grid = [("Analysis", *labels), *(row for row in body if any(isinstance(cell, float) for cell in row))]
            if len(grid) > 1:
                sheet.heading(
                    f"{heading}, case by case", "Green passes, red fails, and amber is marginal or not assessed."
                )
                sheet.grid(grid)
    sizes.write_sizes(sheet, source.searches, details, worked)
    rest = [each for each in details if not any(each in alike for alike in grids.values())]
    if rest and len(details) > MOST_LISTED_FIRST:
        sheet.heading("The other analyses" if grids else "Every analysis")
        rows = [
            (_link(each), Verdict(each.judgement.shown), each.analysis.tally or each.judgement.reason) for each in rest
        ]
        sheet.listing([("Analysis", "Verdict", "Cases"), *rows], (4, 2, 6))
    return sheet


def _figure(judgement: Any, name: str) -> Any:
    value = getattr(judgement, name)
    return (
        Verdict(judgement.shown) if value is None else Judged.as_(value, judgement.shown, is_probability=name == "pof")
    )


def write_warnings(book: Workbook, details: Sequence[Detail], *, is_long: bool) -> ReportSheet:
    sheet = ReportSheet(book, WARNINGS_SHEET)
    sheet.title("Warnings and checks", "Each is said once, with the analyses and the cases that it concerns.")
    alike: dict[Any, list[tuple[Detail, Finding]]] = {}
    idle = {detail: analysis_sheets.idle_columns(detail) for detail in details}
    # One table of sections serves every check, so a column is worth a warning only if no check uses it.
    in_use = set().union(*(analysis_sheets.sections_columns(each) - idle[each].keys() for each in details))
    for detail in details:
        needless = {reason for name, reason in idle[detail].items() if name in in_use}
        for finding in detail.findings:
            if not (finding.code == "idle_override" and finding.text in needless):
                alike.setdefault(finding.likeness, []).append((detail, finding))
    waivers = [
        f"{_first_text(group)} It concerns: {_concerned(group, len(details))}."
        for group in alike.values()
        if group[0][1].severity is Severity.WAIVED
    ] + idle_waivers(details)
    if waivers:
        sheet.sentences("Waived by the engineer", waivers, WARNING)
    groups = sorted(
        (group for group in alike.values() if group[0][1].severity is not Severity.WAIVED),
        key=lambda group: group[0][1].severity,
    )
    sheet.heading("Warnings")
    rows = [(_first_text(group), _concerned(group, len(details))) for group in groups[:_MOST_WARNINGS]]
    rows += [(f"{len(groups) - _MOST_WARNINGS:,} more are left out. PIPE_CHECK lists them all.", "")] * (
        len(groups) > _MOST_WARNINGS
    )
    if rows:
        sheet.listing(
            [("Warning", "Concerns"), *rows],
            (6, 4),
            [text for (text, _), group in zip(rows, groups, strict=False) if group[0][1].blocks_a_pass],
        )
    else:
        sheet.line("None.", styles.BODY)
    if is_long:
        sheet.note(f"The sheet {CHECKLIST_SHEET} has what is unconfirmed, and what was passed and not used.")
    else:
        analysis_sheets.write_unused(sheet, details)
        analysis_sheets.write_checklist(sheet, details)
    return sheet


def write_long_checklist(book: Workbook, details: Sequence[Detail]) -> ReportSheet:
    """That of many analyses runs to pages, and is the first appendix."""
    sheet = ReportSheet(book, CHECKLIST_SHEET)
    sheet.title("Appendix: for the checker", "What is unconfirmed, and what was passed and not used")
    analysis_sheets.write_checklist(sheet, details)
    analysis_sheets.write_unused(sheet, details)
    return sheet


def _first_text(group: Sequence[tuple[Detail, Finding]]) -> str:
    detail, first = group[0]
    differs = first.figures_differ or any(finding.text != first.text for _, finding in group)
    case = f", case {detail.analysis.labels[first.cases[0]]}" if len(detail.analysis.cases) > 1 else ""
    return sentence(first) + (f" The figures are those of {detail.label}{case}." if differs else "")


def _concerned(group: Sequence[tuple[Detail, Finding]], count: int) -> str:
    cases = [cases_named(finding, detail.analysis.labels) for detail, finding in group]
    if len(group) == count and not any(cases):
        return "Every analysis"
    return "; ".join(
        f"{detail.label} ({named})" if named else detail.label for (detail, _), named in zip(group, cases, strict=True)
    )
