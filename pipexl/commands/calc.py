import os
import sys
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pipexl.commands.printing import cell_text, finite, grid_lines, json_value, plain, print_json
from pipexl.commands.progress import INCOMPLETE, STOPPED, watched
from pipexl.errors import InputError

if TYPE_CHECKING:
    from pipexl.analysis.job import Job
    from pipexl.workbook.analyses import Analysis
    from pipexl.workbook.calculate import FormulaCell
    from pipexl.workbook.named_ranges import OwnVerdict

_WIDEST_LABEL, _LINE = 44, 100


def calc(
    book: Annotated[Path, typer.Argument(help="An .xlsx or .xlsm workbook. It is never changed.")],
    out: Annotated[Path | None, typer.Option("-o", "--out", help="Write a copy with every value stored.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print every result as JSON.")] = False,
    tables: Annotated[
        bool, typer.Option("--tables", help="Print spilled tables in full, and the charts' data.")
    ] = False,
    brief: Annotated[bool, typer.Option("--brief", help="Print only the verdict of each analysis.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 on a verdict of fail or marginal.")] = False,
) -> None:
    """Calculate a workbook without Excel, and print its results."""
    from pipexl.workbook.analyses import CHART_SHEET, each_once, find_analyses, is_acceptable
    from pipexl.workbook.book import read_book
    from pipexl.workbook.calculate import calculate
    from pipexl.workbook.copies import write_copy
    from pipexl.workbook.named_ranges import own_verdict
    from pipexl.workbook.package import read_file
    from pipexl.workbook.store import with_values

    if out and os.path.exists(out) and os.path.exists(book) and out.samefile(book):
        raise typer.BadParameter("this is the input, which is never written to. Choose another name.", param_hint="-o")
    if out and book.suffix.lower() in (".xlsx", ".xlsm") and out.suffix.lower() != book.suffix.lower():
        raise typer.BadParameter(f"Excel opens the copy only if it ends in {book.suffix} too.", param_hint="-o")
    try:
        read = read_book(read_file(book), book.name)
        calls = sum(each.text.upper().count("PIPE_") for sheet in read.sheets for each in sheet.formulas.values())
        with watched(calls) as job:
            analyses = find_analyses(calculation := calculate(read))
            gaps = [_gaps(analysis, job) for analysis in analyses]
        if out and job.is_stopped:
            out = out.with_stem(f"{out.stem}-{INCOMPLETE}")
            out = out.with_stem(f"{out.stem}-copy") if out.exists() and out.samefile(book) else out
        backup = write_copy(out, with_values(calculation)) if out else None
    except InputError as error:
        if as_json:
            print_json({"file": str(book), "results": [], "errors": error.messages})
        raise
    if backup:
        print(
            plain(f"{out} was not written by pipexl calc, or has been changed since. It is kept as {backup.name}."),
            file=sys.stderr,
        )
    results, own = calculation.results, None if job.is_stopped else own_verdict(calculation)
    errors, warnings = (each_once(results, attrgetter(kind)) for kind in ("errors", "warnings"))
    if as_json:
        print_json(
            {
                "file": str(book),
                "complete": not job.is_stopped,
                "results": [_cell_json(cell) for cell in results],
                "analyses": list(map(_analysis_json, analyses, gaps)),
                "own_verdict": own and {"verdict": own.verdict, **asdict(own)},
                "errors": errors,
                "backup": backup and str(backup),
            }
        )
    else:
        listed = [cell for cell in results if not brief and (tables or cell.sheet.name != CHART_SHEET)]
        width = min(max((len(cell.label) for cell in listed), default=0), _WIDEST_LABEL)
        lines = [line for cell in listed for line in _lines(cell, tables, width)]
        verdicts = [
            line
            for analysis, lacking in zip(analyses, gaps, strict=True)
            for line in (_incomplete_lines(analysis, lacking) if lacking else _verdict_lines(analysis))
        ] + (_own_lines(own) if own else [])
        print(
            "\n".join(lines) if results else "No cell calls a PIPE_ function.",
            end="\n" * bool(lines or not results),
            flush=True,
        )
        for message in [*errors, *warnings]:
            print(plain(message), file=sys.stderr, flush=True)
        if results:
            print(
                "\n".join(
                    [*["", "Verdicts"] * bool(lines), *(verdicts or ["No cell asks for a POF, a UR or a verdict."])]
                )
            )
    if job.is_stopped:
        copy = f" The copy is named {out.name}." if out else ""
        said = f"INCOMPLETE: stopped before the end, so the workbook as a whole has no verdict.{copy}"
        print(plain(said), file=sys.stderr if as_json else sys.stdout)
        raise typer.Exit(STOPPED)
    judged = [case.judgement.verdict for each in analyses for case in each.cases] + ([own.verdict] if own else [])
    if errors or (strict and not is_acceptable(judged)):
        raise typer.Exit(1)


def _gaps(analysis: "Analysis", job: "Job") -> set[int]:
    """The cases that Ctrl-C left with no verdict."""
    from pipexl.analysis.job import IncompleteError

    unjudged = [(at, case) for at, case in enumerate(analysis.cases) if case.judgement.result is None]
    return {
        at
        for at, case in unjudged
        if job.is_stopped and isinstance(case.enquiry.study.verdicts().items[case.position], IncompleteError)
    }


def _title(analysis: "Analysis") -> str:
    variant = f", with {analysis.variant}" if analysis.variant else ""
    return f"{analysis.name or analysis.model.name + variant} ({analysis.cell.address})"


def _incomplete_lines(analysis: "Analysis", gaps: set[int]) -> Iterator[str]:
    yield plain(f"{INCOMPLETE.upper()}: {_title(analysis)}")
    done = [(analysis.labels[at], case.judgement) for at, case in enumerate(analysis.cases) if at not in gaps]
    if done:
        counts = ", ".join(f"{count:,} {word}" for word, count in Counter(each.shown for _, each in done).items())
        yield f"    {len(done):,} of {len(analysis.cases):,} cases are done: {counts}."
        rows = ((label, each.pof, each.ur, each.shown) for label, each in done)
        yield from (f"    {line}" for line in grid_lines((("case", "judged_pof", "ur", "verdict"), *rows)))


def _verdict_lines(analysis: "Analysis") -> Iterator[str]:
    judgement, criterion = analysis.cases[analysis.governing].judgement, analysis.model.criterion
    if judgement.result is None and judgement.verdict == "none":
        return
    yield plain(f"{judgement.shown.upper()}: {_title(analysis)}")
    name = "Annual POF" if judgement.result and judgement.result.annual_pof is not None else "POF"
    name = "Failures a year" if criterion.rate else "Worst year's POF" if criterion.period else name
    figures = {
        name: judgement.pof,
        "target": judgement.sampled and judgement.sampled.target,
        criterion.label: judgement.ur,
    }
    shown = ", ".join(f"{label} {value:.3g}" for label, value in figures.items() if isinstance(value, float))
    words = " ".join(filter(None, (analysis.tally, shown and f"{shown}.", judgement.reason)))
    yield from _indented(words)


def _own_lines(own: "OwnVerdict") -> list[str]:
    return [plain(f"{own.shown.upper()}: The workbook's own verdict ({own.cell})"), *_indented(own.reason)]


def _indented(words: str) -> list[str]:
    return textwrap.wrap(plain(words), _LINE, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False)


def _analysis_json(analysis: "Analysis", gaps: set[int]) -> dict[str, Any]:
    cases = [
        {"label": label, "verdict": each.verdict, "ur": finite(each.ur), "judged_pof": each.pof}
        | {"not_assessed": each.not_assessed, "reason": each.reason}
        for label, each in zip(analysis.labels, (case.judgement for case in analysis.cases), strict=True)
    ]
    for at in gaps:
        cases[at] |= {"verdict": INCOMPLETE, "reason": "Ctrl-C stopped the calculation before this case."}
    governing = cases[min(gaps, default=analysis.governing)]
    about = {
        "name": analysis.name,
        "model": analysis.model.name,
        "overrides": analysis.variant,
        "cell": analysis.cell.address,
    }
    return about | {name: governing[name] for name in ("verdict", "not_assessed", "reason")} | {"cases": cases}


def _cell_json(cell: "FormulaCell") -> dict[str, Any]:
    sheet, _, address = cell.address.rpartition("!")
    place = {"sheet": sheet, "cell": address, "label": cell.label, "formula": f"={cell.formula.text}"}
    return place | {"value": json_value(cell.grid), "errors": cell.errors, "warnings": cell.warnings}


def _lines(cell: "FormulaCell", tables: bool, width: int) -> list[str]:
    title = plain(f"{cell.address:16} {' '.join(cell.label.split()):{width}}")
    rows, columns = len(cell.grid), len(cell.grid[0])
    if rows == columns == 1:
        return [f"{title} {cell_text(cell.grid[0][0])}"]
    if tables or (columns <= 2 and rows <= 30):
        return [title.rstrip(), *(f"    {line}" for line in grid_lines(cell.grid))]
    return [f"{title} {rows} rows by {columns} columns (see --tables)"]
