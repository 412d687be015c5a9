"""Every template in a real LibreOffice. After each step, every cell is what `pipexl calc` makes of the saved file."""

import pytest

from pipexl.workbook.templates import template_summaries
from tests.support.office import ERROR, Example, differences


@pytest.mark.parametrize("name", template_summaries())
def test_a_template_is_live(calc, tmp_path, name):
    example, saved = Example(name, tmp_path), tmp_path / "saved.xlsx"

    def checked(*edits):
        for sheet, entries in edits:
            calc.enter(sheet, entries)
        calc.save(saved)
        shown = calc.values()
        assert differences(shown, saved) == []
        assert calc.bars() == []
        return shown

    calc.open(example.path)
    opened = calc.values()
    assert differences(opened, example.path) == []
    assert errors_in(opened) == 0

    sheet, address, value = example.an_input
    changed = checked(example.made_quick(), (sheet, {address: value * 1.02}), *example.rows_added())
    assert count_changed(opened, changed) > 2
    removed = list(example.rows_removed())
    shortened = checked(*removed) if removed else changed
    assert faults_in(checked((sheet, {address: "=1/0"}))) > faults_in(shortened) + 1
    calc.enter(sheet, {address: value * 1.02})
    assert calc.values() == shortened

    calc.save(saved)
    calc.close()
    calc.open(saved)
    assert differences(calc.values(), saved) == []


def errors_in(shown):
    return sum(bool(ERROR.fullmatch(str(cell))) for rows in shown.values() for row in rows for cell in row)


def faults_in(shown):
    """Error values, and the word that a table of verdicts shows in their place."""
    return errors_in(shown) + sum(cell == "error" for rows in shown.values() for row in rows for cell in row)


def count_changed(before, after):
    rows = (pair for sheet in before for pair in zip(before[sheet], after[sheet], strict=False))
    return sum(old != new for pair in rows for old, new in zip(*pair, strict=False))
