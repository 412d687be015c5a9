"""The report of one workbook."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from openpyxl import Workbook

from pipexl.reports import analysis_sheets, front_matter
from pipexl.reports.charts import NUMBERS_SHEET, Charts
from pipexl.reports.contents import Detail
from pipexl.reports.kit import styles
from pipexl.reports.sheet import PORTRAIT, WIDE, ReportSheet, new_report, saved
from pipexl.reports.source import Source
from pipexl.version import VERSION
from pipexl.workbook.analyses import CHART_SHEET

FIRST_SHEET = "Report"
_MOST_ERRORS, _LONGEST_SHEET_NAME = 40, 31
_FEWEST_SHARED_ROWS = 10
_ERROR = styles.Style(styles.font(colour=styles.RED), styles.fill("FDECEA"), styles.UNDERLINED)


@dataclass(frozen=True)
class Headline:
    """An analysis in one line. Of a table of cases, the figures are those of the case that governs."""

    model: str
    overrides: str
    cell: str
    sheet: str
    """Where the report has it."""
    cases: int
    verdict: str
    reason: str
    margin: float | None = None
    pof: float | None = None
    lower: float | None = None
    upper: float | None = None
    judged_pof: float | None = None
    """What the target is for: the POF, or where that accumulates, the worst year's."""
    basis: str = ""
    target: float | None = None
    ur: float | None = None
    warnings: tuple[str, ...] = ()
    not_assessed: tuple[str, ...] = ()
    """Of any of its cases."""
    shown: str = ""
    """The verdict as a reader should see it."""
    name: str = ""


def build_report(source: Source) -> tuple[bytes, list[Headline]]:
    """With one analysis, the report starts with it. With several, it starts with what they have in common."""
    book = new_report(f"Report of {source.name}")
    charts, is_single = (
        Charts(book),
        len(source.analyses) == 1 and not (any(source.tables.values()) or source.own_verdict),
    )
    details = [Detail(analysis, 0 if is_single else at) for at, analysis in enumerate(source.analyses, start=1)]
    names = {
        each: FIRST_SHEET if is_single else _sheet_name(f"{at} {each.title}")
        for at, each in enumerate(details, start=1)
    }
    sheets = _single(book, source, details[0], charts) if is_single else _several(book, source, names, charts)
    for each in filter(None, sheets):
        each.paginate()
    if NUMBERS_SHEET in book:
        book.move_sheet(NUMBERS_SHEET, len(book.sheetnames))
    return saved(book), [_headline(detail, name) for detail, name in names.items()]


def _sheet_name(title: str) -> str:
    return " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).split())[:_LONGEST_SHEET_NAME].strip()


def _single(book: Workbook, source: Source, detail: Detail, charts: Charts) -> list[ReportSheet | None]:
    sheet = ReportSheet(book, FIRST_SHEET)
    sheet.title(detail.title, _subtitle(detail))
    sheet.signatures(source.title_block)
    _write_errors(sheet, source)
    analysis_sheets.write_findings(sheet, detail, charts, with_warnings=True)
    analysis_sheets.write_working(sheet, detail)
    analysis_sheets.write_unused(sheet, [detail])
    analysis_sheets.write_checklist(sheet, [detail])
    _write_provenance(sheet, source, analysis_sheets.method_rows(detail))
    return [sheet, *_tables_of(book, "", detail.title, detail, charts)]


def _several(book: Workbook, source: Source, names: dict[Detail, str], charts: Charts) -> list[ReportSheet | None]:
    """The summary, the design basis, the results and the warnings; each model's governing case; the appendices."""
    is_wide = any(len(rows[0]) > len(PORTRAIT) for _, rows in source.tables["summary"])
    details, cover = list(names), ReportSheet(book, FIRST_SHEET, WIDE if is_wide else PORTRAIT)
    cover.title("Calculation report", source.name)
    cover.signatures(source.title_block)
    _write_errors(cover, source)
    front_matter.write_summary(cover, source, names)
    _write_provenance(cover, source, ())
    if not details:
        return [cover]
    sheets = [cover, front_matter.write_basis(book, source, details), front_matter.write_results(book, source, names)]
    sheets.append(front_matter.write_warnings(book, details))
    by_model = {
        each.model.identity: each for each in sorted(details, key=lambda each: each.judgement.rank, reverse=True)
    }
    # A system's calculation is mostly that of its modes again, where they are worked on their own.
    alone = {each.model.name for each in details}
    governing = [
        each
        for each in details
        if each in by_model.values()
        and not (each.model.members and {mode.name for mode in each.model.members} <= alone)
    ]
    in_full: dict[str, Detail] = {}
    for detail in (*governing, *(each for each in details if each not in governing)):
        sheets.append(sheet := ReportSheet(book, names[detail]))
        sheet.title(detail.label if detail in governing else f"Appendix: {detail.label}", _subtitle(detail))
        detail.like = _most_like(detail, in_full)
        if not detail.like:
            in_full[names[detail]] = detail
        analysis_sheets.write_findings(sheet, detail, charts, with_warnings=False)
        analysis_sheets.write_working(sheet, detail)
        _write_rows(sheet, "Method", list(analysis_sheets.method_rows(detail)))
        if detail is governing[-1]:
            sheets.append(front_matter.write_long_checklist(book, details))
    for at, detail in enumerate(details, start=1):
        sheets += _tables_of(book, f"{at} ", f"Appendix: {detail.label}", detail, charts)
    return sheets


def _tables_of(book: Workbook, prefix: str, title: str, detail: Detail, charts: Charts) -> Iterator[ReportSheet | None]:
    if len(detail.analysis.cases) > 1:
        yield analysis_sheets.write_cases(book, f"{prefix}Cases", title, detail.analysis, charts)
    yield analysis_sheets.write_tables(book, f"{prefix}Tables", title, detail)


def _most_like(detail: Detail, earlier: dict[str, Detail]) -> tuple[str, Detail] | None:
    """One case with a verdict stands alone, to be signed. Other analyses need not repeat an earlier one."""

    def shared(other: tuple[str, Detail]) -> int:
        steps = other[1].trace if other[1].model.name == detail.model.name else {}
        return sum(step == steps.get(name) for name, step in detail.trace.items())

    best = max(earlier.items(), key=shared, default=None)
    is_alike = best and shared(best) > max(len(detail.trace) / 2, _FEWEST_SHARED_ROWS)
    return best if is_alike and (detail.judgement.verdict == "none" or len(detail.analysis.cases) > 1) else None


def _subtitle(detail: Detail) -> str:
    model = detail.model
    about = f"{model.help}: {model.name}" if detail.model.kind else model.help
    return ". ".join(
        filter(None, (about, model.standard, detail.analysis.variant and f"With {detail.analysis.variant}"))
    )


def _headline(detail: Detail, sheet: str) -> Headline:
    judgement, result = detail.judgement, detail.result
    return Headline(
        model=detail.model.name,
        overrides=detail.analysis.variant,
        cell=detail.analysis.cell.address,
        sheet=sheet,
        cases=len(detail.analysis.cases),
        verdict=judgement.verdict,
        reason=f"{detail.analysis.tally} {judgement.reason}".strip(),
        margin=judgement.margin,
        pof=result.pof if result else None,
        lower=result.lower if result else None,
        upper=result.upper if result else None,
        judged_pof=judgement.pof,
        basis=result.basis if result else "",
        target=result.target if result else None,
        ur=judgement.ur if detail.model.criterion.is_ratio else None,
        warnings=tuple(detail.warnings),
        not_assessed=tuple(
            dict.fromkeys(code for case in detail.analysis.cases for code in case.judgement.not_assessed)
        ),
        shown=judgement.shown,
        name=detail.analysis.name,
    )


def _write_errors(sheet: ReportSheet, source: Source) -> None:
    for heading, texts in (("Cells that could not be calculated", source.errors), ("Cells to check", source.warnings)):
        if texts:
            rest = [f"{len(texts) - _MOST_ERRORS:,} more. pipexl calc lists them all."] * (len(texts) > _MOST_ERRORS)
            sheet.sentences(heading, [*texts[:_MOST_ERRORS], *rest], _ERROR)


def _write_provenance(sheet: ReportSheet, source: Source, method: Iterable[tuple[str, str]]) -> None:
    rows = [
        ("Workbook", source.name),
        ("SHA-256 of the workbook", source.sha256),
        ("Version of pipexl", VERSION),
        ("Calculated", f"{source.calculated:%Y-%m-%d %H:%M %z}"),
        *method,
    ]
    if source.has_chart_cells and sheet.sheet.title == FIRST_SHEET:
        rows.append(("Left out", f"The sheet {CHART_SHEET}, whose cells only feed the workbook's charts."))
    _write_rows(sheet, "To reproduce this", rows)


def _write_rows(sheet: ReportSheet, heading: str, rows: Sequence[tuple[str, str]]) -> None:
    sheet.heading(heading)
    with sheet.together():
        for row in rows:
            sheet.cells(row, (1, len(sheet.widths) - 1))
