"""The summary across workbooks: every analysis, the most pressing first."""

import math
import os
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path

from pipexl.reports.batch import Export
from pipexl.reports.report import FIRST_SHEET, Headline
from pipexl.reports.sheet import Link, ReportSheet, Verdict, new_report, probability, saved
from pipexl.version import VERSION
from pipexl.workbook.analyses import VERDICTS

_COLUMNS = {
    "Rank": 7,
    "Workbook": 30,
    "Project": 18,
    "Analysis": 36,
    "Verdict": 13,
    "Margin": 10,
    "POF": 10.5,
    "Target": 10.5,
    "UR": 10,
    "Warnings": 11,
    "Reason": 48,
}
_MOST_REASONS, _WIDEST_NAME = 5, 70
_OWN = "The workbook's own verdict"


def ranked(exports: Sequence[Export]) -> list[tuple[Export, Headline]]:
    """By verdict, and within a verdict by margin, since a design can meet its target and fail its code check."""
    found = [(export, headline) for export in exports for headline in (*_own(export), *export.headlines)]
    return sorted(
        found, key=lambda at: (VERDICTS.index(at[1].verdict), math.inf if at[1].margin is None else at[1].margin)
    )


def _own(export: Export) -> list[Headline]:
    """A row for what the workbook itself does not pass."""
    if not (own := export.own_verdict):
        return []
    return [Headline("", "", own.cell, FIRST_SHEET, 0, own.verdict, own.reason, shown=own.shown, name=_OWN)]


def count_line(exports: Sequence[Export]) -> str:
    verdicts = Counter(headline.shown for _, headline in ranked(exports) if headline.cases)
    own = Counter(headline.shown for _, headline in ranked(exports) if not headline.cases)
    counts = ", ".join(f"{count} {'with no verdict' if each == 'none' else each}" for each, count in verdicts.items())
    reports, failed = sum(bool(each.report) for each in exports), sum(bool(each.errors) for each in exports)
    return " ".join(
        [f"{reports} report{'s' * (reports != 1)}."]
        + [f"Analyses: {counts}."] * bool(counts)
        + [f"Workbooks' own verdicts: {', '.join(f'{count} {each}' for each, count in own.items())}."] * bool(own)
        + [f"{failed} file{'s' * (failed != 1)} with errors."] * bool(failed)
    )


def build_summary(exports: Sequence[Export]) -> bytes:
    book = new_report("Summary of reports")
    short = _shortener([export.book for export in exports])
    # LibreOffice does not wrap a link.
    longest = max((len(short(export.book)) for export in exports), default=0)
    widths = _COLUMNS | {"Workbook": min(max(_COLUMNS["Workbook"], longest), _WIDEST_NAME)}
    sheet = ReportSheet(book, "Summary", list(widths.values()), landscape=True)
    sheet.title("Summary of reports", f"{count_line(exports)} pipexl {VERSION}, {datetime.now():%Y-%m-%d %H:%M}.")

    def name(export: Export, place: str = FIRST_SHEET) -> str:
        return Link.to(short(export.book), place, export.report.name) if export.report else short(export.book)

    if failed := [export for export in exports if export.errors]:
        sheet.heading("Files that failed", "A file with a link has a report of what could be calculated.")
        sheet.listing([("Workbook", "Reason"), *((name(each), _reasons(each.errors)) for each in failed)], (3, 8))
    if others := [export for export in exports if export.passed_over]:
        sheet.heading("Files passed over")
        sheet.listing([("Workbook", "Reason"), *((name(each), each.passed_over) for each in others)], (3, 8))
    rows = [
        (
            *(
                rank,
                name(export, each.sheet),
                export.title_block["Project"],
                "\n".join(filter(None, (each.name or each.model, "" if each.name else each.overrides, each.cell))),
                Verdict(each.shown),
            ),
            *(
                each.margin,
                probability(each.judged_pof),
                probability(each.target),
                each.ur,
                len(each.warnings),
                _reasons([each.reason]),
            ),
        )
        for rank, (export, each) in enumerate(ranked(exports), start=1)
    ]
    if rows:
        sheet.heading(
            "Analyses, the most pressing first",
            "Margin is the target over the POF, or 1 / UR where there is only a code check. Under 1, the target is "
            "missed. Where there is an annual POF, it is that one; over several years, the worst year's.",
        )
        sheet.repeat_row(sheet.row)
        sheet.sheet.auto_filter.ref = sheet.block(len(rows) + 1).address
        sheet.listing([tuple(_COLUMNS), *rows])
    sheet.paginate()
    return saved(book)


def _reasons(errors: Sequence[str]) -> str:
    lines = [line for error in errors for line in error.splitlines()]
    more = len(lines) - _MOST_REASONS
    return "\n".join(lines[:_MOST_REASONS] + [f"And {more:,} more."] * (more > 0))


def _shortener(books: Sequence[Path]) -> Callable[[Path], str]:
    """Names with as much of their folders as tells them apart."""
    try:
        top = os.path.commonpath([Path(os.path.abspath(book)).parent for book in books])
    except ValueError:  # they are on different drives
        return str
    return lambda book: os.path.relpath(book, top)
