"""Exporting many workbooks. Other processes calculate; only this one writes, so that it alone need stop cleanly."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pipexl.analysis.cache import CACHE
from pipexl.errors import InputError
from pipexl.files import write_whole
from pipexl.log import report_unexpected
from pipexl.reports.files import report_paths
from pipexl.reports.report import Headline, build_report
from pipexl.reports.revisions import keep_earlier
from pipexl.reports.source import read_source
from pipexl.workbook.analyses import VERDICTS
from pipexl.workbook.named_ranges import OwnVerdict
from pipexl.workers import in_parallel

_DIED = "The calculation stopped without an answer, perhaps for lack of memory. Try this file alone, with pipexl calc."


@dataclass(frozen=True)
class Export:
    """What became of one file. It may have a report and errors too."""

    book: Path
    report: Path | None = None
    title_block: Mapping[str, str] = field(default_factory=dict)
    headlines: Sequence[Headline] = ()
    errors: Sequence[str] = ()
    passed_over: str = ""
    """Why, for a file that holds nothing to report."""
    kept: Path | None = None
    """Where the report of an earlier revision went."""
    own_verdict: OwnVerdict | None = None

    @property
    def verdict(self) -> str | None:
        """The most pressing of its analyses', of the workbook's own, and of any error."""
        words = [each.verdict for each in (*self.headlines, self.own_verdict) if each] + ["error"] * bool(self.errors)
        return min(words, key=VERDICTS.index, default=None)


def export_all(books: Sequence[Path], folder: Path, jobs: int) -> Iterator[Export]:
    """In the order in which they finish."""
    paths = report_paths(books, folder)
    for index, outcome in in_parallel(_calculated, books, jobs):
        export, content = outcome or (Export(books[index], errors=[_DIED]), b"")
        path = paths[index]
        if content:
            try:
                export = replace(export, kept=keep_earlier(path, export.title_block))
                write_whole(path, content)
                export = replace(export, report=path)
            except InputError as error:
                export = replace(export, errors=[*export.errors, *error.messages])
        if export.errors and not export.report and path.exists():
            export = replace(export, errors=[*export.errors, f"{path.name} is from an earlier run, and out of date."])
        yield export


def _calculated(book: Path) -> tuple[Export, bytes]:
    try:
        if (source := read_source(book)) is None:
            return Export(book, passed_over="No cell asks a PIPE_ function for an analysis."), b""
        content, headlines = build_report(source)
        return Export(book, None, source.title_block, headlines, source.errors, own_verdict=source.own_verdict), content
    except InputError as error:
        return Export(book, errors=error.messages), b""
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the formula engine is no Exception
        return Export(book, errors=[report_unexpected(error)]), b""
    finally:
        CACHE.clear()
