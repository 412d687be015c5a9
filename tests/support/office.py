"""A real LibreOffice with the extension, in a profile of its own."""

import json
import math
import os
import re
import signal
import subprocess
import sys
import threading
import uuid
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import openpyxl
import pytest

from pipexl.cells import CellError
from pipexl.formulas.addresses import address_of, positions_in
from pipexl.hosts.libreoffice.installation import Office
from pipexl.reports.kit import Block, styles
from pipexl.workbook.book import read_book
from pipexl.workbook.calculate import calculate
from pipexl.workbook.templates import template_bytes

REQUIRED = "PIPEXL_TESTS_NEED_LIBREOFFICE"
ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_SECONDS = 240
_NO_WELCOME = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Misc"><prop oor:name="ShowTipOfTheDay"><value>false</value></prop></item>
<item oor:path="/org.openoffice.Setup/Product"><prop oor:name="ooSetupLastVersion"><value>99.9</value></prop></item>
</oor:items>"""
_MORE_ROWS = {
    "fit": {"Data": {"A66": 2021, "B66": 11.5}},
    "pipeline": {
        "Sections": {"A9": "Added", "B9": 14, "C9": 15, "D9": 130, "E9": 135, "F9": 19.1, "G9": 85},
        "Survey": {"A9": "Free span", "B9": 14.2, "C9": 14.22, "D9": 20, "E9": 0.4},
    },
}
"""For lists whose results are on other sheets."""


def need(what, found):
    if not found:
        (pytest.fail if os.environ.get(REQUIRED) else pytest.skip)(f"The tests of live cells need {what}.")
    return found


@cache
def _python_with_uno():
    office = Office.found()
    pythons = [office.folder / "python", office.folder.parent / "Resources" / "python", Path("/usr/bin/python3")]
    working = (p for p in pythons if p.exists() and not subprocess.run([p, "-I", "-c", "import uno"]).returncode)
    return next(working, None)


def private_settings(folder):
    """What keeps LibreOffice to `folder`, even where root installs for all users."""
    need("LibreOffice", Office.found() and sys.platform != "win32")
    need("python3-uno", _python_with_uno())
    (folder / "profile" / "user").mkdir(parents=True, exist_ok=True)
    (folder / "profile" / "user" / "registrymodifications.xcu").write_text(_NO_WELCOME)
    return {
        "UserInstallation": (folder / "profile").as_uri(),
        "UNO_SHARED_PACKAGES_CACHE": (folder / "shared").as_uri(),
        "LOCALAPPDATA": str(folder),
        "LANG": "C.UTF-8",
    }


def pipexl(settings, *words):
    words = [sys.executable, "-m", "pipexl", *map(str, words)]
    return subprocess.run(words, env=os.environ | settings, capture_output=True, text=True, timeout=_SECONDS)


class Calc:
    """Its other methods are those of office_driver.Driver."""

    def __init__(self, settings, *words):
        pipe = f"pipexl-{uuid.uuid4().hex}"
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")} | settings
        environment["PATH"] = os.pathsep.join([os.defpath, environment["PATH"]])
        words = [
            Office.found().program("soffice"),
            "--norestore",
            "--nologo",
            f"--accept=pipe,name={pipe};urp;",
            *words,
        ]
        self.process = subprocess.Popen(words, env=environment, start_new_session=True)
        words = [_python_with_uno(), "-I", Path(__file__).with_name("office_driver.py"), pipe]
        self._driver = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with suppress(subprocess.TimeoutExpired, OSError):
            self._driver.communicate(timeout=30)
            self.process.wait(30)
        self._kill()

    def _kill(self):
        self._driver.kill()
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)

    def __getattr__(self, name):
        return partial(self._ask, name)

    def _ask(self, *request):
        (timer := threading.Timer(_SECONDS, self._kill)).start()
        try:
            print(json.dumps(request, default=str), file=self._driver.stdin, flush=True)
            reply = json.loads(self._driver.stdout.readline() or '{"failure": "LibreOffice ended, or hung."}')
        finally:
            timer.cancel()
        assert "failure" not in reply, reply["failure"]
        return reply["result"]

    def choose(self, item):
        self.dispatch(f"service:org.pipexl.Office?{item}")

    def children(self):
        """The ids of the pipexl processes that this LibreOffice started."""
        listed = subprocess.run(["ps", "-A", "-ww", "-o", "pid=,pgid=,args="], capture_output=True, text=True).stdout
        rows = (line.split(None, 2) for line in listed.splitlines() if "libreoffice.server" in line)
        return [int(pid) for pid, group, _ in rows if int(group) == self.process.pid]


def differences(shown, path):
    """Where what LibreOffice shows is not what `pipexl calc` makes of the file. What is left over counts too.

    A template's stored values would not do: their last digits are those of the processor that made it.
    """
    book = read_book(path.read_bytes(), path.name)
    cells, found = calculate(book).cells, []
    for sheet in book.sheets:
        expected = dict(sheet.constants)
        for cell in (cell for cell in cells if cell.sheet.name == sheet.name):
            expected |= zip(positions_in(cell.area), (value for row in cell.grid for value in row), strict=True)
        got = {(r, c): value for r, row in enumerate(shown[sheet.name], 1) for c, value in enumerate(row, 1)}
        for at in sorted(expected.keys() | got.keys()):
            if not _same(ours := expected.get(at, ""), theirs := got.get(at, "")):
                found.append(f"{sheet.name}!{address_of(at)}: {theirs!r} for {ours!r}")
    return found


def _same(ours, theirs):
    if isinstance(ours, float) and isinstance(theirs, float):
        return math.isclose(ours, theirs, rel_tol=1e-9)
    return _any_error(ours) == _any_error(theirs)


def _any_error(cell):
    """Programs differ in which error a lookup in an error gives."""
    return ERROR.sub("#ERROR", str(cell)) if isinstance(cell, str | CellError) else cell


class Example:
    """A template's file, and edits to it that are found from its yellow cells and its names alone."""

    def __init__(self, name, folder):
        self.path = folder / f"{name}.xlsx"
        self.path.write_bytes(template_bytes(name))
        self._book = book = openpyxl.load_workbook(self.path)
        self.has_sizing = "Sizing" in book.defined_names
        if self.has_sizing:  # its searches would take longer than all the other templates
            ((sheet, address),) = book.defined_names["Sizing"].destinations
            book[sheet][address] = "no"
            book.save(self.path)
        blocks = (Block.at(book, each.attr_text) for each in book.defined_names.values() if "!" in each.attr_text)
        tables = [block.sheet[block.address] for block in blocks if 3 < block.rows < 100 and block.columns > 1]
        self._lists = [rows for rows in tables if _is_a_list(rows)]
        self._more = _MORE_ROWS.get(name, {})

    @property
    def an_input(self):
        """The sheet, address and value of the first number to fill in."""
        cells = (cell for sheet in self._book for row in sheet.iter_rows() for cell in row)
        numbers = (cell for cell in cells if _is_to_fill(cell) and cell.data_type == "n" and cell.value)
        cell = next(cell for cell in numbers if cell.parent.cell(cell.row, 1).value != "accuracy")
        return cell.parent.title, cell.coordinate, cell.value

    def made_quick(self):
        """A coarse accuracy, in its own row of the inputs or else in a spare one."""
        block = Block.at(self._book, self._book.defined_names["Inputs"].attr_text)
        rows = block.sheet[block.address]
        own = [row for row in rows if row[0].value == "accuracy"]
        name, value, *_ = (own or [row for row in rows if _is_to_fill(row[0]) and row[0].value is None])[0]
        return block.sheet.title, {name.coordinate: "accuracy", value.coordinate: 0.2}

    def rows_added(self):
        """To each list, a copy of its last row under another label."""
        for rows in self._lists:
            last = _last_filled(rows)
            entries = {new.coordinate: old.value for old, new in zip(rows[last], rows[last + 1], strict=True)}
            yield rows[0][0].parent.title, entries | {rows[last + 1][0].coordinate: "Added"}
        yield from self._more.items()

    def rows_removed(self):
        """What was added goes, and each list with results beside it is left with one row."""
        for rows in self._lists:
            gone = rows[2 : _last_filled(rows) + 2]
            yield rows[0][0].parent.title, {cell.coordinate: None for row in gone for cell in row}
        yield from ((sheet, dict.fromkeys(entries)) for sheet, entries in self._more.items())


def _is_to_fill(cell):
    return cell.fill == styles.INPUT.fill


def _last_filled(rows):
    return max(at for at, row in enumerate(rows) if any(cell.value is not None for cell in row))


def _is_a_list(rows):
    """It has labelled rows and room for more, and results beside it."""
    header = rows[0][-1]
    beside = header.parent.iter_rows(header.row, header.row + 1, header.column + 1)
    has_results = any("PIPE_" in str(getattr(cell.value, "text", "")) for row in beside for cell in row)
    return (
        has_results and _is_to_fill(rows[1][0]) and rows[1][0].data_type == "s" and _last_filled(rows) < len(rows) - 1
    )
