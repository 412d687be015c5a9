"""What a report of several analyses says once: the summary, the design basis, the results and the warnings."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook

from pipexl.analysis.ranking import ERROR, MOST_PRESSING_FIRST
from pipexl.findings import Finding, Severity
from pipexl.graph import Rows
from pipexl.prose import cases_named, sentence
from pipexl.reports import analysis_sheets
from pipexl.reports.contents import Detail
from pipexl.reports.kit import styles
from pipexl.reports.sheet import EVEN, WARNING, Judged, Link, ReportSheet, Verdict, given, probability
from pipexl.reports.source import Source

BASIS_SHEET, RESULTS_SHEET, WARNINGS_SHEET = "Design basis", "Results", "Warnings"
_MOST_CASES_ACROSS, _MOST_CASES_DOWN, _MOST_WARNINGS = 8, 30, 150
_MOST_LISTED_FIRST = 12
CHECKLIST_SHEET = "Checklist"

Sheets = Mapping[Detail, str]
"""Each analysis, with the name of its sheet."""


def write_summary(sheet: ReportSheet, source: Source, sheets: Sheets) -> None:
    """One page for the client: the verdict, the workbook's own answers, and what does not pass."""
    _write_verdict(sheet, source, list(sheets))
    for title, rows in source.tables["summary"]:
        sheet.heading(title)
        _write_own(sheet, rows)
    is_long = len(sheets) > _MOST_LISTED_FIRST
    listed = [each for each in sheets if not is_long or each.judgement.verdict not in ("pass", "none")]
    if listed:
        rest = f"The sheet {RESULTS_SHEET} lists them all. " * is_long
        _write_analyses(sheet, "Analyses that do not pass" if is_long else "Analyses", rest, listed, sheets)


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
    """Four figures would round a KP to ten metres."""
    is_kp = [str(title).startswith("KP") for title in rows[0]]
    exact = [[given(cell) if keep else cell for cell, keep in zip(row, is_kp, strict=True)] for row in rows]
    sheet.fitted(analysis_sheets.coloured(exact))


def _write_analyses(sheet: ReportSheet, heading: str, note: str, details: Sequence[Detail], sheets: Sheets) -> None:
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
        reason = f"{analysis.tally} {judgement.reason}{variant}".strip()
        rows.append((Link.to(detail.label, sheets[detail]), Verdict(judgement.shown), *figures, reason))
    sheet.listing(rows, sheet.across((1, 1, 1, 1, 1, 5)))


def write_basis(book: Workbook, source: Source, details: Sequence[Detail]) -> ReportSheet | None:
    """The inputs that no case overrides, each once. From here on, each analysis leaves these out."""
    rows: list[dict[str, Any]] = []
    tables: list[tuple[str, Any]] = []
    repeats = [row for detail in details for row in detail.inputs if _repeats_a_default(row, detail, details)]
    for detail in details:
        rows += [row for row in detail.inputs if row["Name"] not in detail.overridden and row not in (*rows, *repeats)]
        tables += [each for each in detail.study.input_tables().items() if each not in tables]
    names = Counter(row["Name"] for row in rows)
    # A name with several values belongs with the analyses that use each.
    rows = [row for row in rows if names[row["Name"]] == 1]
    for detail in details:
        detail.basis, detail.basis_tables = [*rows, *repeats], tables
    own = source.tables["basis"]
    if not (rows or tables or own):
        return None
    sheet = ReportSheet(book, BASIS_SHEET)
    sheet.title(BASIS_SHEET, "The inputs as they were understood. Each analysis lists those of its own.")
    typed = [row for row in rows if not any(row["Name"] in each.defaults for each in details)]
    for heading, part in (("Inputs", typed), ("Defaults that were used", [row for row in rows if row not in typed])):
        if part:
            sheet.heading(heading)
            analysis_sheets.write_input_rows(sheet, part, details)
    analysis_sheets.write_scatter(sheet, rows)
    for title, table in (
        *own,
        *(each for each in tables if each[0].casefold() not in {title.casefold() for title, _ in own}),
    ):
        if table and table[0]:
            sheet.heading(title)
            sheet.fitted([tuple(map(given, row)) for row in table])
    return sheet


def _repeats_a_default(row: dict[str, Any], detail: Detail, details: Sequence[Detail]) -> bool:
    """A system has each of its modes' defaults under the mode's name."""
    mode, _, name = row["Name"].rpartition(".")
    others = (other for each in details for other in each.inputs if other["Name"] == name)
    return bool(mode) and row["Name"] in detail.defaults and any(other["Value"] == row["Value"] for other in others)


def write_results(book: Workbook, source: Source, sheets: Sheets) -> ReportSheet | None:
    """Analyses of the same cases side by side, such as each phase of each section."""
    by_cases: dict[tuple[str, ...], list[Detail]] = {}
    for detail in sheets:
        if (
            1 < len(detail.analysis.cases) <= _MOST_CASES_DOWN
            and detail.judgement.verdict != "none"
            and detail.analysis.has_labels
        ):
            by_cases.setdefault(tuple(detail.analysis.labels), []).append(detail)
    grids = {labels: details for labels, details in by_cases.items() if len(details) > 1}
    if not (grids or source.tables["report"] or len(sheets) > _MOST_LISTED_FIRST):
        return None
    sheet = ReportSheet(book, RESULTS_SHEET, EVEN)
    sheet.title(RESULTS_SHEET, source.name)
    for title, rows in source.tables["report"]:
        sheet.heading(title)
        _write_own(sheet, rows)
    for labels, details in grids.items():
        for heading, figure in (("Utilisation ratio", "ur"), ("POF that is judged", "pof")):
            body = [
                (each.label, *(_figure(case.judgement, figure) for case in each.analysis.cases)) for each in details
            ]
            grid = [("Analysis", *labels), *(row for row in body if any(isinstance(cell, float) for cell in row))]
            if len(grid) > 1:
                sheet.heading(
                    f"{heading}, case by case", "Green passes, red fails, and amber is marginal or not assessed."
                )
                sheet.fitted(grid if len(labels) <= _MOST_CASES_ACROSS else list(zip(*grid, strict=True)))
    if len(sheets) > _MOST_LISTED_FIRST:
        sheet.heading("Every analysis")
        rows = [
            (Link.to(each.label, name), Verdict(each.judgement.shown), each.analysis.tally or each.judgement.reason)
            for each, name in sheets.items()
        ]
        sheet.listing([("Analysis", "Verdict", "Cases"), *rows], (4, 2, 6))
    return sheet


def _figure(judgement: Any, name: str) -> Any:
    value = getattr(judgement, name)
    return (
        Verdict(judgement.shown) if value is None else Judged.as_(value, judgement.shown, is_probability=name == "pof")
    )


def write_warnings(book: Workbook, details: Sequence[Detail]) -> ReportSheet:
    sheet = ReportSheet(book, WARNINGS_SHEET)
    sheet.title("Warnings and checks", "Each is said once, with the analyses and the cases that it concerns.")
    alike: dict[Any, list[tuple[Detail, Finding]]] = {}
    for detail in details:
        for finding in detail.findings:
            alike.setdefault(finding.likeness, []).append((detail, finding))
    waivers = [f"{each.label}: {text}" for each in details for text in each.waivers]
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
    if len(details) > _MOST_LISTED_FIRST:
        sheet.note(f"The sheet {CHECKLIST_SHEET} has what is unconfirmed, and what was passed and not used.")
    else:
        analysis_sheets.write_unused(sheet, details)
        analysis_sheets.write_checklist(sheet, details)
    return sheet


def write_long_checklist(book: Workbook, details: Sequence[Detail]) -> ReportSheet | None:
    """That of many analyses runs to pages, and is the first appendix."""
    if len(details) <= _MOST_LISTED_FIRST:
        return None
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
