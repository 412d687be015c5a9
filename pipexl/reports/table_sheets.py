"""The sheets of an analysis's cases, and of its result tables."""

from collections.abc import Sequence

from openpyxl import Workbook

from pipexl.graph import Rows
from pipexl.reports.case_table import Columns, case_inputs, case_labels, case_results
from pipexl.reports.charts import Charts
from pipexl.reports.contents import Detail
from pipexl.reports.kit import styles
from pipexl.reports.sheet import EVEN, ReportSheet, Verdict, given, table_sheet, with_plain_header
from pipexl.workbook.analyses import Analysis


def write_short_lists(book: Workbook, details: Sequence[Detail]) -> ReportSheet | None:
    """Each would leave a page of its own nearly empty."""
    if not details:
        return None
    sheet = ReportSheet(book, "Cases", (19, *[10.5] * 15), landscape=True)
    sheet.title("Appendix: cases", "Of each analysis that has only a few")
    for detail in details:
        analysis = detail.analysis
        labels = case_labels(analysis) or {"Case": list(analysis.labels)}
        sheet.heading(detail.label)
        sheet.fitted(with_plain_header(_as_rows(labels, case_inputs(analysis), case_results(analysis))))
    return sheet


def _as_rows(*parts: Columns) -> Rows:
    return list(zip(*((title, *cells) for part in parts for title, cells in part.items()), strict=True))


def write_cases(book: Workbook, name: str, title: str, analysis: Analysis, charts: Charts) -> ReportSheet:
    inputs, results = case_inputs(analysis), case_results(analysis)
    rows = _as_rows({"No.": list(range(1, len(analysis.cases) + 1))}, case_labels(analysis), inputs, results)
    sheet = table_sheet(book, name, rows)
    sheet.title(f"{title}: cases", analysis.tally)
    sheet.gap()
    sheet.charts(charts.of_table(case_labels(analysis), inputs, results))
    sheet.gap()
    sheet.repeat_row(sheet.row)
    sheet.listing(rows)
    return sheet


def write_tables(book: Workbook, name: str, title: str, detail: Detail) -> ReportSheet | None:
    inputs = [
        (f"Input: {each.lower()}", "", [tuple(map(given, row)) for row in rows])
        for each, rows in detail.input_tables().items()
    ]
    results = [(each.replace("_", " ").capitalize(), note, rows) for each, note, rows in detail.tables()]
    if not (tables := [table for table in (*inputs, *results) if table[2] and table[2][0]]):
        return None
    sheet = ReportSheet(book, name, EVEN)
    is_table = len(detail.analysis.cases) > 1
    sheet.title(
        f"{title}: tables",
        f"Of case {detail.case_label}" if is_table else detail.model.standard,
    )
    for heading, note, rows in tables:
        sheet.heading(heading, note)
        sheet.fitted(coloured(rows))
    return sheet


def coloured(rows: Rows) -> Rows:
    return [
        [
            Verdict(cell) if isinstance(cell, str) and cell in (*styles.VERDICT_COLOURS, "error") else cell
            for cell in row
        ]
        for row in rows
    ]
