import sys
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from pipexl.commands.printing import finite, plain, print_json
from pipexl.errors import InputError
from pipexl.files import write_whole

if TYPE_CHECKING:
    from pipexl.reports.batch import Export

T = TypeVar("T")


def export(
    places: Annotated[
        list[Path], typer.Argument(metavar="BOOKS_OR_FOLDERS", help="Workbooks, or folders to search. None is changed.")
    ],
    out: Annotated[Path, typer.Option("-o", "--out", metavar="DIR", help="The folder for the reports.")],
    pdf: Annotated[bool, typer.Option("--pdf", help="Write a PDF of each as well. It needs LibreOffice.")] = False,
    jobs: Annotated[
        int | None, typer.Option("--jobs", min=1, max=60, help="Files at once. By default, one a core.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print what became of each file as JSON.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 on a verdict of fail or marginal.")] = False,
) -> None:
    """Write a report of each workbook, and summary.xlsx across them."""
    from pipexl.reports.batch import Export, export_all
    from pipexl.reports.files import SUMMARY, find_workbooks, is_report
    from pipexl.reports.summary import build_summary, count_line
    from pipexl.workbook.analyses import is_acceptable
    from pipexl.workers import usual_count

    summary = out / SUMMARY
    if out.is_file():
        raise typer.BadParameter("this is a file. Name a folder for the reports.", param_hint="-o")
    if summary.exists() and not is_report(summary):
        raise typer.BadParameter(f"{summary} is not one of pipexl's. Move it, or name another folder.", param_hint="-o")
    books, passed_over = find_workbooks(places)
    done = {each.book: each for each in _tracked(export_all(books, out, jobs or usual_count()), len(books), "Reports")}
    exports = [*map(done.__getitem__, books), *(Export(book, passed_over=why) for book, why in passed_over.items())]
    errors = [] if books else [f"There is no .xlsx or .xlsm workbook in {', '.join(map(str, places))}. Check the name."]
    written: Path | None = None
    try:
        if books:
            write_whole(summary, build_summary(exports))
            written = summary
    except InputError as error:
        errors += error.messages
    if pdf and books:
        errors += _write_pdfs([path for path in (*(each.report for each in exports), written) if path])
    errors = [*(f"{each.book}: {text}" for each in exports for text in each.errors), *errors]
    if as_json:
        print_json({"summary": written and str(written), "files": list(map(_export_json, exports)), "errors": errors})
    else:
        notes = [f"{each.book}: passed over. {each.passed_over}" for each in exports if each.passed_over]
        notes += [f"The report of the earlier revision is kept as {each.kept}" for each in exports if each.kept]
        for message in (*notes, *errors):
            print(plain(message), file=sys.stderr)
        print(plain(count_line(exports) + (f" See {written}" if written else "")))
    if errors or (strict and not is_acceptable(each.verdict for each in exports if each.verdict)):
        raise typer.Exit(1)


def _tracked(items: Iterable[T], count: int, title: str) -> Iterable[T]:
    """With a progress bar, where someone is there to see it."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        yield from progress.track(items, total=count, description=title)


def _write_pdfs(reports: list[Path]) -> list[str]:
    from pipexl.reports.pdf import find_libreoffice, write_pdfs

    if (program := find_libreoffice()) is None:
        return ["There are no PDFs, as LibreOffice was not found. Install it, or save the reports as PDF from Excel."]
    return [error for error in _tracked(write_pdfs(program, reports), len(reports), "PDFs") if error]


def _export_json(export: "Export") -> dict[str, Any]:
    return {
        "file": str(export.book),
        "report": export.report and str(export.report),
        "verdict": export.verdict,
        "own_verdict": (own := export.own_verdict) and {"verdict": own.verdict, **asdict(own)},
        "analyses": [{name: finite(value) for name, value in asdict(each).items()} for each in export.headlines],
        "kept": export.kept and str(export.kept),
        "errors": list(export.errors),
        "passed_over": export.passed_over or None,
    }
