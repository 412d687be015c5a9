"""A verdict that a workbook gives in a Summary_ range counts wherever an export gives one."""

import json

import openpyxl
import pytest

from pipexl.workbook.calculate import calculate_file
from pipexl.workbook.named_ranges import own_verdict
from tests.support import report_books as books
from tests.support.hosts import command, write_book

PASSING = '=PIPE_UR("burst",Inputs,"wall_thickness",30)'


def book_with(path, cells, reference="=Results!$F$1:$H$9"):
    def name(book, _):
        book.define_name("Summary_verdict", reference)

    return write_book(path, {"Inputs": books.WALL}, {"A1": PASSING, **cells}, name)


@pytest.mark.parametrize(("word", "verdict"), [("not assessed", "marginal"), ("fail", "fail"), ("pass", "pass")])
def test_it_reaches_the_exit_status_the_json_the_summary_and_the_report(tmp_path, word, verdict):
    cells = {"F1": "Of", "G1": "Verdict", "H1": "Why", "F2": "Line", "G2": f'="{word}"', "H2": "Sections have a gap."}
    done = command("export", book_with(tmp_path / "line.xlsx", cells), "-o", tmp_path / "out", "--strict", "--json")
    (file,) = json.loads(done.out)["files"]
    assert (done.status, file["verdict"], file["analyses"][0]["verdict"]) == (int(word != "pass"), verdict, "pass")
    first = next(row for row in openpyxl.load_workbook(tmp_path / "out/summary.xlsx").active.values if row[0] == 1)
    assert (first[4], "have a gap" in first[-1]) == (word, word != "pass")
    assert word.upper() in [row[0] for row in openpyxl.load_workbook(file["report"]).active.values]


@pytest.mark.parametrize(
    ("cells", "reference", "expected"),
    [
        ({"F1": "FAIL "}, "=Results!$F$1", "fail"),
        ({"F1": "Line", "G1": "marginal"}, "=Results!$F$1:$G$1", "marginal"),
        ({"F1": "Of", "G1": "Verdict", "F2": "Line", "G2": "=NA()"}, "=Results!$F:$G", "error"),
        ({"F1": "Verdict", "G1": "Error", "F2": "pass", "G2": "=NA()"}, "=Results!$F$1:$G$2", None),
        ({"F1": "Verdict", "G1": "Cases", "F2": "fail", "G2": 0}, "=Results!$F$1:$G$2", None),
    ],
)
def test_any_shape_of_range_counts_but_not_a_header_or_a_count_of_none(tmp_path, cells, reference, expected):
    found = own_verdict(calculate_file(book_with(tmp_path / "line.xlsx", cells, reference)))
    assert (found and found.shown) == expected
