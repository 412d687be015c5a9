"""Named analyses, what changed between two revisions, and keeping the earlier report."""

import json

import openpyxl
import pytest

from pipexl.reports.revisions import keep_earlier
from tests.support import report_books as books
from tests.support.hosts import command, write_book
from tools.designs import design_of

FORMULAS = {
    "A1": '=PIPE_UR("burst",Inputs,Sections,"name","Burst, operation")',
    "B1": '=PIPE_VALUE("burst",Inputs,"burst_pressure",Sections)',
    "C1": '=PIPE_UR("collapse",Inputs,Sections,"water_depth",400,"name","Collapse: empty")',
    "F1": "Section",
    "F2": "Shore",
    "G1": "Wall",
    "G2": "=20+5",
}


def revision(path, letter, walls, inputs=books.WALL):
    def more(book, results):
        results.write("K1", letter)
        book.define_name("Title_Revision", "=Results!$K$1")
        book.define_name("Summary_what_to_build", "=Results!$F$1:$H$9")

    sections = [["Case", "wall_thickness"], *walls.items()]
    return write_book(path, {"Inputs": inputs, "Sections": sections}, FORMULAS, more)


def test_compare_lists_inputs_results_and_verdicts_and_nothing_else(tmp_path):
    in_inches = [["outer_diameter", f"{660 / 25.4!r} in"] if row[0] == "outer_diameter" else row for row in books.WALL]
    old = revision(tmp_path / "a.xlsx", "A", {"Deep": 21.2, "Shore": 30, "Spur": 30})
    new = revision(tmp_path / "b.xlsx", "B", {"Shore": 30, "Deep": 25, "Riser": 20}, in_inches)
    done = command("compare", old, new, "--json", "-o", tmp_path / "changes.xlsx")
    found = {part: [tuple(each.values()) for each in changes] for part, changes in json.loads(done.out).items()}
    assert (done.status, found["titles"]) == (0, [("Revision", "", "A", "B")])
    assert [each[::2] + each[3:] for each in found["inputs"]] == [("wall_thickness (mm)", pytest.approx(21.2), 25)]
    assert {
        ("Verdict", "Burst, operation, case Deep", "fail", "pass"),
        ("Case added", "Burst, operation, case Riser", None, "fail"),
        ("Case removed", "Burst, operation, case Spur", "pass", None),
    } <= set(found["verdicts"])
    by_barlow = 1.09852089 * 19.7 / 640.3 * (660 - 23.5) / 23.5
    assert ("UR", "Burst, operation, case Deep", pytest.approx(1.09852089), pytest.approx(by_barlow)) in found[
        "results"
    ]
    assert all(where.endswith("Deep") for _, where, *_ in found["results"])
    assert "Case added" in str(list(openpyxl.load_workbook(tmp_path / "changes.xlsx").active.values))
    assert command("compare", old, old).out.count("no change") == 4
    assert command("compare", old, new, "-o", old).status == 2


def test_an_export_keeps_the_report_of_an_earlier_revision(tmp_path):
    for letter in "AABA":
        done = command("export", revision(tmp_path / "line.xlsx", letter, {"Deep": 25}), "-o", tmp_path / "out")
    assert "line-report-rev-B.xlsx" in done.err
    names = ["line-report-rev-A.xlsx", "line-report-rev-B.xlsx", "line-report.xlsx", "summary.xlsx"]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == names


def test_a_report_begins_with_what_its_named_analyses_share(tmp_path):
    without_temperature = [row for row in books.WALL if row[0] != "temperature"]
    book = revision(tmp_path / "line.xlsx", "A", {"Deep": 21.2, "Shore": 30}, without_temperature)
    assert command("calc", book, "--brief").out.startswith("FAIL: Burst, operation")
    command("export", book, "-o", tmp_path)
    report = openpyxl.load_workbook(tmp_path / "line-report.xlsx")
    assert report.sheetnames[:6] == [
        "Report",
        "Design basis",
        "Results",
        "Warnings",
        "1 Burst, operation",
        "2 Collapse empty",
    ]
    rows = {sheet.title: [[cell for cell in row if cell is not None] for row in sheet.values] for sheet in report}
    assert (["What to build"] in rows["Report"], ["Shore", 25] in rows["Report"]) == (True, True)
    assert ["Analysis", "Deep", "Shore"] in rows["Results"]
    everything = [row for sheet in rows.values() for row in sheet if row]
    assert [row[0] for row in everything].count("outer_diameter") == 1
    assert [row[1] for row in everything if str(row[0]).startswith("No temperature")] == ["Every analysis"]
    assert any(row[0] == "design_resistance" and row[-1] == "☐" for row in filter(None, rows["Warnings"]))
    assert any("p_b = 2·t_1 / (D − t_1)" in str(row) for row in rows["1 Burst, operation"])


def changes(old, new):
    found = json.loads(command("compare", old, new, "--json").out)
    return {part: [tuple(each.values()) for each in found[part]] for part in ("inputs", "results", "cells")}


def test_compare_sees_the_rows_of_a_later_section_and_a_moved_boundary(tmp_path):
    def book(name, height, boundary):
        inputs, _ = design_of("stability")
        storms = [
            (where, years, hs, 11, 0.4)
            for where, top in (("Deep", 9), ("Shore", height))
            for years, hs in ((1, 5), (10, 6), (100, top))
        ]
        tables = {
            "Inputs": [row[:3] for row in inputs],
            "Sections": [
                ["Section", "KP from", "KP to", "water_depth"],
                ["Deep", 0, boundary, 100],
                ["Shore", boundary, 9, 80],
            ],
            "Storms": [["Section", "Return period", "Wave height", "Peak period", "Current velocity"], *storms],
        }
        return write_book(
            tmp_path / name,
            tables,
            {"A1": '=PIPE_UR("stability",Inputs,Sections,Storms,"acceptance","code","name","Line")'},
        )

    assert set(changes(book("a.xlsx", 7, 4), book("b.xlsx", 8, 5))["inputs"]) == {
        ("Conditions, row 3, Wave height (m)", "Line, case Shore", 7, 8),
        ("KP to (km)", "Line, case Deep", 4, 5),
        ("KP (km)", "Line, case Shore", 4, 5),
    }


@pytest.mark.parametrize(
    ("old", "new", "what"),
    [
        (["normal", 10, "Value-30"], ["normal", 10, "Value-20"], "R, min"),
        (["normal", 10, None], ["lognormal", 10, None], "R, distribution"),
        (["normal", 10, None], ["normal", 11, None], "R, SD"),
        (
            ["gev(location=100, scale=5, shape=0.1)", None, None],
            ["gev(location=100, scale=5, shape=0.2)", None, None],
            "R, distribution",
        ),
    ],
)
def test_compare_sees_each_part_of_a_distribution(tmp_path, old, new, what):
    def book(name, row):
        inputs = [["Name", "Value", "Distribution", "SD", "Min"], ["R", 100, *row], ["S", 50]]
        return write_book(tmp_path / name, {"Inputs": inputs}, {"A1": '=PIPE_VALUE("R - S",Inputs,"margin")'})

    assert what in [each[0] for each in changes(book("a.xlsx", old), book("b.xlsx", new))["inputs"]]


def test_compare_sees_what_only_a_search_reads_and_what_no_analysis_does(tmp_path):
    def book(name, depth, year, *more):
        search = f'PIPE_TABLE("collapse",Inputs,"solution","water_depth",{depth},"solve","wall_thickness","goal","ur")'
        formulas = {"A1": '=PIPE_UR("burst",Inputs)', "A2": f"=INDEX({search},2,2)", "A3": "Inspected in", "B3": year}
        return write_book(tmp_path / name, {"Inputs": [*books.WALL[:3], *more, *books.WALL[3:]]}, formulas)

    found = changes(book("a.xlsx", 400, 2025), book("b.xlsx", 500, 2026, ["ovality", 0.005]))
    assert ("water_depth (m)", "Collapse (Results!A2)", 400, 500) in found["inputs"]
    assert [each[0] for each in found["results"]] == ["wall_thickness at which UR is 1 (mm)"]
    assert [each[:2] for each in found["cells"]] == [
        ("Cell", "Results!A2"),
        ("Inspected in", "Results!B3"),
        ("Row added", "Inputs sheet, row 4"),
    ]


def test_odd_revisions_other_documents_and_lone_pdfs_are_all_kept(tmp_path):
    report = tmp_path / "line-report.xlsx"

    def issue(revision, document="CAL-1"):
        fields = {"Project": "North", "Document": document, "Revision": revision}
        kept = keep_earlier(report, fields)
        book = openpyxl.Workbook()
        for row in (list(fields), list(fields.values())):
            book.active.append(row)
        book.save(report)
        return kept and kept.name.removeprefix("line-report-rev-")

    kept = [issue(each) for each in ("A/1", "A:1", "0", "1.10", "../B", "", "C", "C")]
    assert kept == [None, "A_1.xlsx", "A_1-2.xlsx", "0.xlsx", "1.10.xlsx", ".._B.xlsx", None, None]
    assert issue("C", "CAL-2") == "C.xlsx"
    report.rename(report.with_suffix(".pdf"))
    assert issue("D") == "unknown.pdf"
