"""The known ways in which the extension fails, each with its cure, and a trial of every function in LibreOffice."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from pipexl.cells import Grid
from pipexl.hosts import self_test
from pipexl.hosts.finding import Finding
from pipexl.hosts.libreoffice.build import Stamp, build_number, server_command
from pipexl.hosts.libreoffice.installation import NEEDS_PYTHON, Office
from pipexl.version import VERSION
from pipexl.workbook.book import Sheet, read_book

REINSTALL = 'Close LibreOffice and run "pipexl office install".'
_START_SECONDS = 60


def examine(office: Office) -> Iterator[Finding]:
    if (installed := office.installed()) is None:
        yield Finding("The LibreOffice extension is not installed.", REINSTALL)
        return
    if not installed.is_enabled:
        yield Finding(
            "The LibreOffice extension is disabled, or LibreOffice cannot run Python.",
            f"Enable it in Tools, Extension Manager. {NEEDS_PYTHON}",
        )
    yield _build(installed.listing)
    yield _trial_start()


def _build(listing: str) -> Finding:
    if not (stamp := Stamp.read(listing)):
        return Finding("The LibreOffice extension is damaged, or is not pipexl's.", REINSTALL)
    if not Path(stamp.python).exists():
        return Finding(f"The extension starts {stamp.python}, which has been moved or removed.", REINSTALL)
    if Path(stamp.python).parent != Path(sys.executable).parent:  # python and python3 are one
        return Finding(f"The extension starts {stamp.python}, but this pipexl runs in {sys.executable}.", REINSTALL)
    if stamp.build != build_number():
        return Finding(f"The extension is not the one that pipexl {VERSION} builds, and may lack functions.", REINSTALL)
    return Finding(f"The LibreOffice extension is up to date, and gives up an answer after {stamp.time_limit:g} s.")


def _trial_start() -> Finding:
    request = json.dumps({"call": {"name": "PIPE_VERSION", "arguments": []}})
    try:
        done = subprocess.run(
            server_command(), input=request, capture_output=True, text=True, errors="replace", timeout=_START_SECONDS
        )
    except subprocess.TimeoutExpired:
        return Finding(f"Python takes over {_START_SECONDS} s to start.", "Install it on a local disk.")
    if done.stdout.strip() != json.dumps({"grid": [[VERSION]]}):
        said = (done.stderr.strip() or done.stdout.strip() or "nothing").splitlines()[-1]
        return Finding(
            f"Python does not start pipexl {VERSION} as the extension would. It says: {said}",
            "Install pipexl with pip, in a virtual environment: not with --user, and not through PYTHONPATH.",
        )
    return Finding(f"Python starts as the extension starts it: {server_command()[0]}")


def examine_calc(office: Office) -> Iterator[Finding]:
    """LibreOffice is given no stored value and no array, so this tries the growing of results too."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path, saved = Path(folder, "pipexl-self-test.xlsx"), Path(folder, "saved", "pipexl-self-test.xlsx")
        self_test.workbook().save(path)
        done = office.run("soffice", "--headless", "--convert-to", "xlsx", "--outdir", saved.parent, path)
        if not saved.exists():
            said = " ".join(done.stderr.split()) or "nothing"
            yield Finding(
                f"LibreOffice did not save the self-test. It says: {said}", "Close LibreOffice, and run this again."
            )
            return
        shown = {sheet.name: _stored(sheet) for sheet in read_book(saved.read_bytes(), saved.name).sheets}
    for title, expected in self_test.expected().items():
        if title not in self_test.EXCEL_ONLY:
            yield self_test.compared("LibreOffice", title, shown[title], expected)


def _stored(sheet: Sheet) -> Grid:
    values = sheet.constants | sheet.stale
    areas = (each.stored_area or at * 2 for at, each in sheet.formulas.items())
    _, _, rows, columns = next(areas, (1, 1, 1, 1))
    return tuple(tuple(values.get((row + 1, column + 1)) for column in range(columns)) for row in range(rows))
