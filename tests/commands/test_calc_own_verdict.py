"""A verdict that a workbook gives in a Summary_ range counts in calc too."""

import json

import pytest

from tests.commands.test_own_verdict import book_with
from tests.support.hosts import command


@pytest.mark.parametrize("word", ["not assessed", "fail", "pass"])
def test_it_reaches_the_exit_status_the_json_and_the_last_line(tmp_path, word):
    cells = {"F1": "Of", "G1": "Verdict", "H1": "Why", "F2": "Line", "G2": f'="{word}"', "H2": "Sections have a gap."}
    book, is_withheld = book_with(tmp_path / "line.xlsx", cells), word != "pass"
    done = command("calc", book, "--strict", "--brief")
    assert done.status == is_withheld
    assert (f"{word.upper()}: The workbook's own verdict (Results!G2)" in done.out) == is_withheld
    done = command("calc", book, "--json")
    own = json.loads(done.out)["own_verdict"]
    assert (done.status, own and own["shown"]) == (0, word if is_withheld else None)
