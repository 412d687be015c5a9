"""The report of one workbook."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from openpyxl import Workbook

from pipexl.reports import analysis_sheets, design_basis, front_matter, sizes, table_sheets, working
from pipexl.reports.charts import NUMBERS_SHEET, Charts
from pipexl.reports.contents import Detail, gist_of
from pipexl.reports.kit import styles
from pipexl.reports.sheet import PORTRAIT, WIDE, ReportSheet, new_report, saved
from pipexl.reports.source import Source
from pipexl.version import VERSION
from pipexl.workbook.analyses import CHART_SHEET

FIRST_SHEET, SIZES_SHEET = "Report", "Sizes worked"
_MOST_ERRORS, _LONGEST_SHEET_NAME = 40, 31
_FEWEST_SHARED_ROWS, _MOST_ON_THEIR_OWN, _SHORT_LIST = 10, 6, 20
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
        len(source.analyses) == 1 and not (source.tables["summary"] or source.tables["basis"] or source.own_verdict),
    )
    details = [Detail(analysis, 0 if is_single else at) for at, analysis in enumerate(source.analyses, start=1)]
    sheets = _single(book, source, details[0], charts) if is_single else _several(book, source, details, charts)
    for each in filter(None, sheets):
        each.finish()
        book.move_sheet(each.sheet, len(book.sheetnames))
    if NUMBERS_SHEET in book:
        book.move_sheet(NUMBERS_SHEET, len(book.sheetnames))
    return saved(book), list(map(_headline, details))


def _sheet_name(title: str) -> str:
    return " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).split())[:_LONGEST_SHEET_NAME].strip()


def _single(book: Workbook, source: Source, detail: Detail, charts: Charts) -> list[ReportSheet | None]:
    sheet = ReportSheet(book, FIRST_SHEET)
    detail.sheet, detail.place = FIRST_SHEET, f'the sheet "{FIRST_SHEET}"'
    worked = sizes.workings(source.searches, [detail])
    extra = [each for each in worked.values() if each is not detail]
    appendices = _workings(book, extra, [detail], charts, "Appendix: ", SIZES_SHEET)
    sheet.title(detail.title, _subtitle(detail))
    sheet.signatures(source.title_block)
    _write_errors(sheet, source)
    analysis_sheets.write_findings(sheet, detail, charts, with_warnings=True)
    working.write_working(sheet, detail)
    analysis_sheets.write_unused(sheet, [detail])
    analysis_sheets.write_checklist(sheet, [detail, *extra])
    _write_provenance(sheet, source, working.method_rows(detail))
    results = front_matter.write_results(book, source, [detail], worked)
    return [sheet, results, *_tables_of(book, "", detail.title, detail, charts), *appendices]


def _several(book: Workbook, source: Source, details: Sequence[Detail], charts: Charts) -> list[ReportSheet | None]:
    """The summary, the design basis, the results and the warnings; each model's governing case; the appendices.

    The first of them are written last, since they point to the others.
    """
    is_wide = any(len(rows[0]) > len(PORTRAIT) for _, rows in source.tables["summary"])
    is_long, runs_on = len(details) > front_matter.MOST_LISTED_FIRST, len(details) > _MOST_ON_THEIR_OWN
    cover, worked = (
        ReportSheet(book, FIRST_SHEET, WIDE if is_wide else PORTRAIT),
        sizes.workings(source.searches, details),
    )
    extra = [each for each in worked.values() if each not in details]
    basis, governing = design_basis.write_basis(book, source, [*details, *extra]), _governing(details)
    in_full: list[Detail] = []
    body = _workings(book, governing, in_full, charts, "", "Governing cases" * runs_on)
    others = [each for each in details if each not in governing]
    appendices = [
        *([front_matter.write_long_checklist(book, [*details, *extra])] if is_long else []),
        *_workings(book, extra, in_full, charts, "Appendix: ", SIZES_SHEET),
        *_workings(book, others, in_full, charts, "Appendix: ", "Other analyses" * runs_on),
    ]
    short = [
        each for each in details if runs_on and 1 < len(each.analysis.cases) <= _SHORT_LIST and each.analysis.has_labels
    ]
    tables = [table_sheets.write_short_lists(book, short)]
    for at, detail in enumerate(details, start=1):
        tables += _tables_of(
            book, f"{at} ", f"Appendix: {detail.label}", detail, charts, with_cases=detail not in short
        )
    cover.title("Calculation report", source.name)
    cover.signatures(source.title_block)
    _write_errors(cover, source)
    front_matter.write_summary(cover, source, details, charts)
    if not (results := front_matter.write_results(book, source, details, worked)):
        sizes.write_sizes(cover, source.searches, details, worked)
    _write_provenance(cover, source, ())
    if not details:
        return [cover, basis, results, *appendices]
    warnings = front_matter.write_warnings(book, [*details, *extra], is_long=is_long)
    return [cover, basis, results, warnings, *body, *appendices, *tables]


def _governing(details: Sequence[Detail]) -> list[Detail]:
    """The most pressing analysis of each model and of each long list.

    Of a system and one of its modes that are worked for the same case, it is the more pressing.
    """
    ranked = sorted(details, key=lambda each: each.judgement.rank, reverse=True)

    def subject(detail: Detail) -> Hashable:
        is_long_list = len(detail.analysis.cases) > _SHORT_LIST and detail.analysis.has_labels
        return tuple(detail.analysis.labels) if is_long_list else detail.model.identity

    chosen = set({subject(each): each for each in ranked}.values())
    alone = {each.model.name for each in details}
    for system in (each for each in details if each.model.members):
        system.modes_elsewhere = [each for each in details if _is_mode_of(each, system)]
        elsewhere = {each.model.name for each in system.modes_elsewhere}
        if (
            system.modes_elsewhere
            and all(system.judgement.rank < each.judgement.rank for each in system.modes_elsewhere)
            and len(elsewhere) < len(system.model.members)
        ):
            chosen -= set(system.modes_elsewhere) if system in chosen else set()
        elif {mode.name for mode in system.model.members} <= alone:
            chosen.discard(system)
    return [each for each in details if each in chosen]


def _is_mode_of(detail: Detail, system: Detail) -> bool:
    """Whether it has the very calculation of one of the system's modes."""
    mode, own = detail.model.name, set(map(gist_of, detail.trace.values()))
    return f"{mode}.ur" in system.trace and set(map(gist_of, system.steps_of(mode))) <= own


def _workings(
    book: Workbook, details: Sequence[Detail], in_full: list[Detail], charts: Charts, prefix: str, shared_sheet: str
) -> list[ReportSheet]:
    """One after another on `shared_sheet`, or with none, each on its own. Those that stand alone join `in_full`."""
    sheets: list[ReportSheet] = []
    for detail in details:
        if not (shared_sheet and sheets):
            sheets.append(ReportSheet(book, shared_sheet or _sheet_name(detail.label.replace(". ", " ", 1))))
        sheet = sheets[-1]
        sheet.is_compact = bool(shared_sheet)
        sheet.part(prefix + detail.label, _subtitle(detail))
        detail.sheet, detail.row = sheet.sheet.title, sheet.row - 2
        detail.place = (
            f'"{detail.label}" on the sheet {detail.sheet}' if shared_sheet else f'the sheet "{detail.sheet}"'
        )
        detail.like = _most_like(detail, in_full)
        if not detail.like:
            in_full.append(detail)
        analysis_sheets.write_findings(sheet, detail, charts, with_warnings=False)
        working.write_working(sheet, detail)
        _write_rows(sheet, "Method", list(working.method_rows(detail)))
    return sheets


def _tables_of(
    book: Workbook, prefix: str, title: str, detail: Detail, charts: Charts, *, with_cases: bool = True
) -> Iterator[ReportSheet | None]:
    if with_cases and len(detail.analysis.cases) > 1:
        yield table_sheets.write_cases(book, f"{prefix}Cases", title, detail.analysis, charts)
    yield table_sheets.write_tables(book, f"{prefix}Tables", title, detail)


def _most_like(detail: Detail, earlier: Sequence[Detail]) -> Detail | None:
    """One case with a verdict stands alone, to be signed. Other analyses need not repeat an earlier one."""
    models = {detail.model.name, *(mode.name for mode in detail.model.members)}
    own = set(map(gist_of, detail.trace.values()))

    def shared(other: Detail) -> int:
        return len(own & set(map(gist_of, other.trace.values()))) * (other.model.name in models)

    best = max(earlier, key=shared, default=None)
    is_alike = best and shared(best) > max(len(own) / 2, _FEWEST_SHARED_ROWS)
    return best if is_alike and (detail.judgement.verdict == "none" or len(detail.analysis.cases) > 1) else None


def _subtitle(detail: Detail) -> str:
    model = detail.model
    about = f"{model.help}: {model.name}" if detail.model.kind else model.help
    return ". ".join(
        filter(None, (about, model.standard, detail.analysis.variant and f"With {detail.analysis.variant}"))
    )


def _headline(detail: Detail) -> Headline:
    judgement, result = detail.judgement, detail.result
    return Headline(
        model=detail.model.name,
        overrides=detail.analysis.variant,
        cell=detail.analysis.cell.address,
        sheet=detail.sheet,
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
    if source.has_chart_cells:
        rows.append(("Left out", f"The sheet {CHART_SHEET}, whose cells only feed the workbook's charts."))
    _write_rows(sheet, "To reproduce this", rows)


def _write_rows(sheet: ReportSheet, heading: str, rows: Sequence[tuple[str, str]]) -> None:
    sheet.heading(heading)
    with sheet.together():
        for row in rows:
            sheet.cells(row, (1, len(sheet.widths) - 1))
