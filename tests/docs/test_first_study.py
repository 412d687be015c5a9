"""docs/first-study.md, followed as a new user would: its commands, and its tables of edits."""

import re
from decimal import Decimal

import openpyxl
import pytest

from tests.support.hosts import ROOT, command

STEP = re.compile(r"^\|[^|]*\| *(\w+!\w+)? *\| *`?([^|]*?)`? *\| (\w+!\w+) \| (.*) \|$")


def number_or_text(text):
    return float(text) if re.fullmatch(r"[\d.e-]+", text) else text


def edit(path, address, typed):
    book, (sheet, cell) = openpyxl.load_workbook(path), address.split("!")
    book[sheet][cell] = number_or_text(typed)
    book.save(path)


def calculated(path, address):
    command("calc", path, "-o", "calculated.xlsx")
    sheet, cell = address.split("!")
    return openpyxl.load_workbook("calculated.xlsx", data_only=True)[sheet][cell].value


def to_its_digits(shown):
    if isinstance(number_or_text(shown), str):
        return shown
    # A sampled figure may differ by its own error on another processor.
    return pytest.approx(float(shown), abs=0.51 * 10.0 ** Decimal(shown).as_tuple().exponent, rel=0.002)


def test_the_first_study_shows_what_it_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path, steps = None, 0
    for line in (ROOT / "docs" / "first-study.md").read_text(encoding="utf-8").splitlines():
        if line.startswith("pipexl "):
            words = line.split()[1:]
            assert command(*words).status == 0, line
            path = words[-1] if words[0] == "new" else path
        elif step := STEP.match(line):
            address, typed, result, shown = step.groups()
            if address:
                edit(path, address, typed)
            assert calculated(path, result) == to_its_digits(shown), line
            steps += 1
    assert steps == 12
    assert {each.name for each in (tmp_path / "reports").iterdir()} == {
        "lifts-report.xlsx",
        "wall-report.xlsx",
        "summary.xlsx",
    }
