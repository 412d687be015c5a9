"""A report of several checks on one table of sections: what a checker must find in it, and what is spared them."""

import json

import openpyxl
import pytest

from tests.documents.test_reports import exported, row, rows, series
from tests.support.hosts import command

BASIS = (
    *(("Name", "Value", "Unit"), ("acceptance", "code"), ("waive", "nothing_known"), ("outer_diameter", 400, "mm")),
    *(("smys", 450, "MPa"), ("smts", 535, "MPa"), ("design_pressure", 12, "MPa"), ("fabrication_tolerance", 1, "mm")),
    *(("content_density", 100, "kg/m3"), ("safety_class", "medium"), ("temperature", 20, "degC")),
)
LAID = (("Name", "Value", "Unit"), ("phase", "installation"), ("ovality", 0.0123), ("smys", 450, "MPa"))
DEFECTS = (("KP", "Depth [%]", "Length [mm]"), (1, 20, 900), (2, 40, 20), (3, 25, 60))


def line(path, wall=16):
    book = openpyxl.Workbook()
    sections = (
        ("Section", "KP from", "KP to", "wall_thickness (mm)", "water_depth (m)", "temperature (degC)"),
        *(("Inlet", 0, 4, wall, 90, 80), ("Rest", 4, 9, 15, 60, 30)),
    )
    for name, table in (("Basis", BASIS), ("Laid", ((), (), *LAID)), ("Sections", sections), ("Defects", DEFECTS)):
        sheet = book.create_sheet(name)
        for cells in table:
            sheet.append(cells)
    tables = "Basis!A1:C11,Sections!A1:F3"
    book.active["A1"] = f'=PIPE_UR("burst",{tables})'
    book.active["C1"] = f'=PIPE_UR("collapse",{tables},Laid!A3:C6)'
    for cell, name, more in (("E1", "as found", ""), ("G1", "grown", ',"years",10,"depth_growth_rate",0.3')):
        pressure = "" if more else ',"design_pressure",16'
        book.active[cell] = (
            f'=PIPE_UR("corrosion",{tables},Defects!A1:C4{more}{pressure},"sizing_sd",0.08,"name","Pits, {name}")'
        )
    book.save(path)
    return path


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return exported(line(tmp_path_factory.mktemp("front") / "line.xlsx"))


def test_an_input_is_found_by_its_sheet_and_row(report):
    assert row(report["Design basis"], "outer_diameter")[-1] == "sheet Basis, row 4"
    assert row(report["Design basis"], "ovality")[-1] == "sheet Laid, row 5"
    assert row(report["Design basis"], "smys")[-1] == "sheet Basis, row 5; sheet Laid, row 6"
    assert [cells[0] for cells in rows(report["Design basis"])[4:7]] == ["outer_diameter", "smys", "smts"]


def test_a_waiver_is_said_once_and_a_column_that_another_check_uses_is_no_warning(report):
    said = [cells[0] for cells in rows(report["Warnings"])]
    assert sum("nothing_known" in text for text in said) == 1
    assert not [text for text in said if "Overriding temperature" in text]


def test_the_chart_shows_each_feature_at_its_worst_of_any_analysis(report):
    urs = [row(report["Results"], name) for name in ("3. Pits, as found", "4. Pits, grown")]
    assert len({first > second for first, second in zip(*urs, strict=True)}) == 2
    assert series(report, report["Report"]._charts[0], 1)[1] == pytest.approx(list(map(max, *urs)))


def test_a_new_wall_is_one_change_though_the_depths_are_shares_of_it(tmp_path):
    changes = json.loads(command("compare", line(tmp_path / "a.xlsx"), line(tmp_path / "b.xlsx", 18), "--json").out)
    assert [each["what"] for each in changes["inputs"]] == ["wall_thickness (mm)"]
