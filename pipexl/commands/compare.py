import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pipexl.commands.printing import cell_text, finite, plain, print_json
from pipexl.errors import InputError
from pipexl.files import write_whole

if TYPE_CHECKING:
    from pipexl.reports.source import Source
    from pipexl.reports.typed_changes import Change

_MOST_PRINTED, _MOST_ALIKE = 60, 12


def compare(
    old: Annotated[Path, typer.Argument(help="The earlier workbook. Neither is changed.")],
    new: Annotated[Path, typer.Argument(help="The later workbook.")],
    out: Annotated[
        Path | None, typer.Option("-o", "--out", metavar="FILE", help="Write every change to an .xlsx file.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print every change as JSON.")] = False,
) -> None:
    """List what changed between two workbooks: inputs, results and verdicts."""
    from pipexl.reports import comparison
    from pipexl.reports.files import is_report

    if out and (out.suffix.lower() != ".xlsx" or (out.exists() and not is_report(out))):
        raise typer.BadParameter("name a new file that ends in .xlsx.", param_hint="-o")
    sources = _source(old), _source(new)
    found = comparison.compare(*sources)
    errors = [f"{source.name}, {text}" for source in sources for text in source.errors]
    if out:
        write_whole(out, comparison.comparison_bytes(*sources, found))
    if as_json:
        parts = {
            name: [{key: finite(value) for key, value in each._asdict().items()} for each in changes]
            for name, changes in vars(found).items()
        }
        print_json(parts | {"errors": errors})
    else:
        for heading, changes in found.parts.items():
            print(heading if changes else f"{heading}: no change")
            lines = list(_lines(changes, _MOST_PRINTED if changes is found.verdicts else _MOST_ALIKE))
            for line in lines[:_MOST_PRINTED]:
                print(plain(f"    {line}"))
            if len(lines) > _MOST_PRINTED:
                print(f"    and {len(lines) - _MOST_PRINTED:,} more, which -o and --json list")
        for text in errors:
            print(plain(text), file=sys.stderr)
    if errors:
        raise typer.Exit(1)


def _lines(changes: Sequence["Change"], most_alike: int) -> Iterator[str]:
    """One input that changes in every row of a listing must not crowd out the others."""
    totals = Counter(each.what for each in changes)
    seen: Counter[str] = Counter()
    for what, where, before, after in changes:
        seen[what] += 1
        if seen[what] <= most_alike:
            yield f"{what}: {_text(before)} -> {_text(after)}" + f"  [{where}]" * bool(where)
        elif seen[what] == most_alike + 1:
            yield f"{what}: {totals[what] - most_alike:,} more, which -o and --json list"


def _source(path: Path) -> "Source":
    from pipexl.reports.source import read_source

    if (source := read_source(path)) is None:
        raise InputError(f"No cell of {path} asks a PIPE_ function for an analysis. Name the workbook, not its report.")
    return source


def _text(value: Any) -> str:
    return "(none)" if value in (None, "") else cell_text(value)
