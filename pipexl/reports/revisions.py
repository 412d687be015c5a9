"""Keeping the report of an earlier revision, which someone may have signed."""

import os
from collections.abc import Mapping
from contextlib import suppress
from itertools import count, pairwise
from pathlib import Path

from pipexl.errors import InputError
from pipexl.reports.files import safe_name
from pipexl.reports.kit.content import writable

_TOP_ROWS = 8
_TELLING, _UNKNOWN = ("Revision", "Document", "Project"), "unknown"


def title_block_of(report: Path) -> dict[str, str]:
    """As the report shows it, so that one of any version can tell."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(report, read_only=True)
        try:
            rows = list(book.worksheets[0].iter_rows(max_row=_TOP_ROWS, values_only=True))
        finally:
            book.close()
    except Exception:  # a report that cannot be read, or a PDF without its report, is kept all the same
        return {"Revision": _UNKNOWN}
    boxes = (pair for labels, values in pairwise(rows) for pair in zip(labels, values, strict=False))
    return {
        str(label): "" if below is None else str(below) for label, below in reversed(list(boxes)) if label in _TELLING
    }


def keep_earlier(report: Path, title_block: Mapping[str, str]) -> Path | None:
    """Moves aside the report at this path, with its PDF, if it is of another revision or another document.

    Returns where it went.
    """
    files = [path for path in (report, report.with_suffix(".pdf")) if path.is_file()]
    if not files or (report not in files and not title_block["Revision"]):
        return None
    earlier = title_block_of(report)
    is_same = all(
        earlier.get(field, writable(title_block[field])) == writable(title_block[field]) for field in _TELLING
    )
    if not (revision := earlier.get("Revision")) or (is_same and revision != _UNKNOWN):
        return None
    stem = f"{report.stem}-rev-{safe_name(revision)[:20]}"
    names = (report.with_stem(stem + (f"-{number}" if number > 1 else "")) for number in count(1))
    kept = next(path for path in names if not (os.path.lexists(path) or os.path.lexists(path.with_suffix(".pdf"))))
    moved: list[Path] = []
    try:
        for path in files:
            path.rename(kept.with_suffix(path.suffix))
            moved.append(path)
    except OSError as error:
        for back in moved:  # or the next export would not know the PDF's revision
            with suppress(OSError):
                kept.with_suffix(back.suffix).rename(back)
        raise InputError(
            f"{path} is of revision {revision}, and cannot be set aside ({error.strerror}). Close it and try again."
        ) from error
    return kept.with_suffix(files[0].suffix)
