"""The manual's job from end to end: a new workbook is filled in as revision A, revised, issued as B and compared.

Only B is exported, as a report of this size is slow. test_revisions shows that the earlier report is kept.
"""

import json
from dataclasses import replace

import openpyxl
import pytest

from tests.support.hosts import ROOT, command
from tests.support.pipelines import cells_of, filled_in, records, type_in, type_table
from tools.examples.export_line import REVISION_A, REVISION_B


def kept_workbook():
    return openpyxl.load_workbook(ROOT / "workbooks" / "export-line.xlsx", data_only=True)


def test_a_wall_that_is_too_thin_is_revised_issued_and_compared(tmp_path):
    line, as_issued, reports = tmp_path / "line.xlsx", tmp_path / "line-a.xlsx", tmp_path / "reports"
    assert command("new", "pipeline", line).status == 0
    book = filled_in(line, replace(REVISION_A, finds_sizes=False))
    book.save(as_issued)
    type_table(book, "Sections", REVISION_B.sections)
    type_in(cells_of(book, "Title_Revision")[0][0], "B")
    book.save(line)
    done = command("export", line, "-o", reports, "--json", "--jobs", "1")
    after = {each["name"]: each for each in json.loads(done.out)["files"][0]["analyses"]}
    assert (done.status, after["Propagation, operation"]["verdict"]) == (0, "pass")
    assert [after[name]["cases"] for name in ("Surveyed spans, fatigue", "Inspected defects")] == [40, 500]
    report = openpyxl.load_workbook(reports / "line-report.xlsx", read_only=True)
    assert not [row for row in report.active.values if "Cells to check" in row]
    # The survey's anodes are skipped, and each result stays with its own row.
    cases = next(sheet for sheet in report if sheet["A1"].value.endswith("Surveyed spans, fatigue: cases"))
    titles, *rows = (row for row in cases.values if row[1] and row[2])
    listed = {(row[titles.index("KP")], row[titles.index("span_length (m)")]) for row in rows}
    assert listed == {(row[2], row[4]) for row in REVISION_B.survey if row[1] == "Free span"}

    changes = json.loads(command("compare", as_issued, line, "--json").out)
    changes = {part: [tuple(each.values()) for each in found] for part, found in changes.items()}
    assert changes["titles"] == [("Revision", "", "A", "B")]
    assert ("Verdict", "Propagation, operation, case Deep sand", "fail", "pass") in changes["verdicts"]
    assert ("wall_thickness (mm)", pytest.approx(12.7), pytest.approx(14.3)) in [
        (what, old, new) for what, _, old, new in changes["inputs"]
    ]

    # The workbook that is kept is this job's revision B.
    built = records(kept_workbook(), "Summary_what_to_build")
    worst = max(built, key=lambda row: row["UR"])
    assert after[worst["Governing check"]]["ur"] == pytest.approx(worst["UR"], rel=1e-6)
    assert [row["Wall (mm)"] for row in built] == pytest.approx([row[5] for row in REVISION_B.sections])
    for row in built:
        assert 10 < row["Wall needed"] <= row["Wall (mm)"]
        assert row["Concrete needed"] <= row["Concrete (mm)"]
        assert row["Allowable span (m)"] > 20
