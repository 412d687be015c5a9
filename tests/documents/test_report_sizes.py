"""What a report says of the sizes that cells search for."""

import json

import pytest

from tests.documents.test_reports import exported, row, rows, section
from tests.support import report_books as books
from tests.support.hosts import command, write_book

SECTIONS = [["Section", "design_pressure", "wall_thickness"], ["Deep", 20, 30], ["Shore", 24, 30]]
ANY_LOAD = [["Name", "Value"], ["r", 1], ["s", 1]]
SEARCH = '"r + s * s",Inputs,"s","goal","ur"'


def by_barlow(pressure):
    """The wall at which the worked case's published UR, scaled by its pressure and its wall, is 1."""
    load = 1.09852089 * 19.7 / 640.3 * (26.4809325 - 1.1 * (24 - pressure)) / 26.4809325
    return 660 * load / (1 + load) + 1.5


def test_each_size_is_listed_and_the_one_that_asks_the_most_is_worked(tmp_path):
    search = '=INDEX(PIPE_TABLE("{}",Inputs,"solution",Sections,"solve","wall_thickness","goal","ur"{}),2,2)'
    formulas = {
        "A1": '=PIPE_UR("burst",Inputs,Sections,"name","Burst")',
        "B1": '=PIPE_UR("collapse",Inputs,Sections,"water_depth",300,"name","Collapse")',
        "C1": search.format("burst", ""),
        "D1": search.format("collapse", ',"water_depth",300'),
    }
    report = exported(write_book(tmp_path / "line.xlsx", {"Inputs": books.WALL, "Sections": SECTIONS}, formulas))
    sizes = section(report["Results"], "Wall thickness at which UR is 1 (mm)")
    assert sizes[1:3] == [["Analysis", "Deep", "Shore"], ["1. Burst", *(pytest.approx(by_barlow(p)) for p in (20, 24))]]
    bold = [
        cell.value for cells in report["Results"].iter_rows() for cell in cells if cell.font.b and cell.data_type == "n"
    ]
    assert [each for each in bold if each and each > 10] == [max(sizes[2][at], sizes[3][at]) for at in (1, 2)]
    worked = report["Sizes worked"]
    assert "Shore asks the most" in row(worked, "NO VERDICT")[0]
    assert (row(worked, "wall_thickness")[0], row(worked, "ur")[0]) == pytest.approx((by_barlow(24), 1))


@pytest.mark.parametrize(
    "formula",
    [
        f'=PIPE_SOLVE({SEARCH},"if_always_met","any will do")',
        f'=IFERROR(PIPE_SOLVE({SEARCH}),IF(ISNUMBER(FIND("the goal is met for every",'
        f'PIPE_CHECK("r + s * s",Inputs,"solve","s","goal","ur"))),"any will do",PIPE_SOLVE({SEARCH})))',
    ],
    ids=["by the option", "as the first release's templates do"],
)
def test_any_will_do_is_no_error(tmp_path, formula):
    book = write_book(tmp_path / "line.xlsx", {"Inputs": ANY_LOAD}, {"A1": formula})
    assert json.loads(command("calc", book, "--json").out)["errors"] == []
    sheet = exported(book)["Report"]
    assert row(sheet, "s at which UR is 1")[0] == "any will do"
    assert not any(cells[0] in ("ERROR", "Cells that could not be calculated") for cells in rows(sheet))


def test_a_search_that_finds_nothing_stays_an_error_though_the_cell_hides_it(tmp_path):
    formulas = {"A1": '=IFERROR(PIPE_SOLVE("-r - s * s",Inputs,"s","goal","ur"),0)'}
    sheet = exported(write_book(tmp_path / "line.xlsx", {"Inputs": ANY_LOAD}, formulas), status=1)["Report"]
    assert row(sheet, "s at which UR is 1")[0] == "none found"


def test_many_analyses_run_on_and_each_link_leads_to_its_title(tmp_path):
    tables = {f"Line{at}": [SECTIONS[0], ["Deep", 10 + at, 30], ["Shore", 12, 30]] for at in range(7)}
    formulas = {
        f"{column}1": f'=PIPE_UR("burst",Inputs,{name}_,"name","{name}")'
        for column, name in zip("ABCDEFG", tables, strict=True)
    }
    named = {f"{name}_": table for name, table in tables.items()}
    report = exported(write_book(tmp_path / "line.xlsx", {"Inputs": books.WALL, **named}, formulas))
    assert report.sheetnames[4:7] == ["Governing cases", "Other analyses", "Cases"]
    links = [cell for (cell,) in report["Report"].iter_rows(max_col=1) if cell.hyperlink]
    assert len(links) == 7
    for cell in links:
        sheet, _, address = cell.hyperlink.location.partition("!")
        assert report[sheet.strip("'")][address].value.endswith(cell.value)
