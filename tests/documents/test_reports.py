"""What the report of each kind of workbook holds."""

import hashlib
import zipfile

import openpyxl
import pytest
from scipy import stats

import pipexl
from tests.support import report_books as books
from tests.support.hosts import command, write_book


def exported(book, status=0):
    done = command("export", book, "-o", book.parent / "out")
    assert done.status == status, done.err
    path = book.parent / "out" / f"{book.stem}-report.xlsx"
    with zipfile.ZipFile(path) as package:
        assert not any(b"<f>" in package.read(name) for name in package.namelist() if "worksheets/" in name)
    return openpyxl.load_workbook(path)


def rows(sheet):
    return [filled for row in sheet.iter_rows(values_only=True) if (filled := [c for c in row if c is not None])]


def row(sheet, first):
    """The cells after the first, in the first row that starts so."""
    return next(cells[1:] for cells in rows(sheet) if cells[0] == first)


def section(sheet, heading):
    every = rows(sheet)
    return every[every.index([heading]) + 1 :]


def series(report, chart, index):
    def numbers(source):
        name, _, cells = source.numRef.f.rpartition("!")
        return [cell.value for (cell,) in report[name.strip("'")][cells]]

    return numbers(chart.series[index].xVal), numbers(chart.series[index].yVal)


def test_a_probability_with_all_that_reproduces_it(tmp_path):
    book = books.margin_book(tmp_path / "line.xlsx")
    report = exported(book)
    sheet = report["Report"]
    assert "over the target of 0.01" in row(sheet, "FAIL")[0]
    assert row(sheet, "Probability of failure")[0] == pytest.approx(stats.norm.cdf(-2), rel=1e-4)
    assert (row(sheet, "Target"), row(sheet, "Reliability index")[0]) == ([0.01], pytest.approx(2, abs=1e-4))
    assert row(sheet, "S")[::2] == [50, "sheet Inputs sheet, row 3"]
    assert ["S", "normal", 50, 15, 0.3] in section(sheet, "Scatter of the inputs")
    assert section(sheet, "Sensitivities")[1][:2] == ["R", pytest.approx(20**2 / 25**2, abs=1e-3)]
    assert row(sheet, "SHA-256 of the workbook") == [hashlib.sha256(book.read_bytes()).hexdigest()]
    assert (row(sheet, "Workbook"), row(sheet, "Seed")) == (["line.xlsx"], ["1"])
    assert row(sheet, "Version of pipexl") == [pipexl.__version__]
    assert row(sheet, "Method")[0].startswith("form")
    histogram, tail, _ = sheet._charts
    margins, densities = series(report, histogram, 0)
    assert densities == pytest.approx(stats.norm.pdf(margins, 50, 25), abs=6e-4)
    assert [series(report, histogram, index)[0] for index in (1, 2)] == [[0, 0], [50, 50]]
    margins, probabilities = series(report, tail, 0)
    assert probabilities == pytest.approx(stats.norm.cdf(margins, 50, 25), rel=0.3)


def test_a_code_check_names_its_clauses_and_what_is_unconfirmed(tmp_path):
    sheet = exported(books.code_check_book(tmp_path / "wall.xlsx"))["Report"]
    assert "code check fails" in row(sheet, "FAIL")[0]
    assert row(sheet, "Utilisation ratio")[0] == pytest.approx(1.09852089)
    value, unit, _, reference = row(sheet, "design_resistance")
    assert (value, unit, "F101" in reference) == (pytest.approx(24.10598911), "MPa", True)
    trace = pipexl.trace("burst", books.WALL)
    unconfirmed = trace[trace["Evidence"].str.startswith("unconfirmed")]["Name"]
    (warning,) = (cells[0] for cells in section(sheet, "Warnings") if cells[0].startswith("Unconfirmed"))
    assert len(unconfirmed)
    assert all(name in warning for name in unconfirmed)


def test_a_case_table_becomes_a_table_of_results_and_its_worst_case_is_worked(tmp_path):
    report = exported(books.case_table_book(tmp_path / "wall.xlsx"))
    header, *cases = rows(report["Cases"])[2:]
    assert header == ["No.", "Section", "KP", "wall_thickness (mm)", "UR", "burst_pressure (MPa)", "Verdict"]
    assert [(case[1], case[3], case[-1]) for case in cases] == [
        ("=1+1", 25.4, "pass"),
        ("-shore", 20.32, "fail"),
        ("@riser", 31.75, "pass"),
    ]
    # The published UR, scaled as Barlow's formula has it.
    walls = [case[3] - 1.5 for case in cases]
    assert [case[4] for case in cases] == pytest.approx([1.09852089 * 19.7 / 640.3 * (660 - t) / t for t in walls])
    assert row(report["Report"], "FAIL")[0].startswith("3 cases: 1 fail, 2 pass. Case KP 1.500 governs.")
    assert row(report["Report"], "wall_thickness")[0] == 20.32


def test_a_formula_filled_down_is_charted_against_its_target(tmp_path):
    report = exported(books.filled_down_book(tmp_path / "line.xlsx"))
    strengths, pofs = series(report, report["Cases"]._charts[0], 0)
    assert (strengths, pofs) == ([100, 125, 150, 175], pytest.approx(stats.norm.cdf([-2, -3, -4, -5]), rel=1e-3))
    assert set(series(report, report["Cases"]._charts[0], 1)[1]) == {0.01}


def test_dropped_objects_have_appendix_as_tables_and_descriptions_stay_text(tmp_path):
    report = exported(books.lifts_book(tmp_path / "crane.xlsx"))
    assert row(report["Report"], "Failure frequency") == [pytest.approx(8.77e-6, abs=0.005e-6), "per year"]
    assert row(report["Tables"], "Total")[-1] == pytest.approx(1.37e-5, abs=0.005e-5)
    cells = {cell.value: cell.data_type for cells in report["Tables"].iter_rows() for cell in cells}
    assert [cells[text] for text in ("=1+1", "@x", "-x")] == ["s"] * 3


def test_a_workbook_that_only_asks_for_a_table_gets_that_table(tmp_path):
    book = books.lifts_book(tmp_path / "crane.xlsx", '=PIPE_TABLE("dropped_objects",Inputs,"Table A5",Lifts,Rings)')
    report = exported(book)
    assert row(report["Report"], "NO VERDICT")
    assert [cells[-1] for cells in rows(report["Tables"]) if cells[0] == "Total"] == [pytest.approx(1.37e-5, abs=5e-8)]


def test_a_workbook_that_only_asks_for_a_value_gets_its_calculation(tmp_path):
    sheet = exported(books.value_book(tmp_path / "steel.xlsx"))["Report"]
    assert row(sheet, "yield_strength (MPa)") == [pytest.approx(414.72), "De-rated yield (Results!B1)"]
    assert (row(sheet, "temperature")[0], row(sheet, "derating")[0]) == (80, pytest.approx(18))


def test_a_workbook_that_only_solves_gets_the_answer_and_its_inputs(tmp_path):
    sheet = exported(books.solve_book(tmp_path / "wall.xlsx"))["Report"]
    allowed = 24 - (26.4809325 - 24.10598911) / 1.1
    assert row(sheet, "design_pressure at which UR is 1 (MPa)")[0] == pytest.approx(allowed, rel=1e-5)
    assert (row(sheet, "outer_diameter")[0], row(sheet, "ur")[0]) == (660, pytest.approx(1, abs=1e-4))


def test_a_side_study_names_its_output_and_lists_only_what_differs(tmp_path):
    side = '"burst",Inputs,Scatter,"output","design_resistance","accuracy",0.1,"smts",540'
    formulas = {"A1": '=PIPE_UR("burst",Inputs)', "A2": f"=PIPE_UR_DIST({side})"}
    report = exported(write_book(tmp_path / "wall.xlsx", {"Inputs": books.WALL, "Scatter": books.SCATTER}, formulas))
    sheet = report["2 Burst"]
    assert "output design_resistance" in rows(sheet)[1][0]
    assert row(sheet, "NO VERDICT")
    assert (row(sheet, "smts")[0], row(sheet, "Seed")) == (540, ["1"])
    assert "outer_diameter" not in {cells[0] for cells in rows(sheet)}
    assert '"1 Burst"' in section(sheet, "Inputs")[0][0]
    assert series(report, sheet._charts[0], 1)[0] == pytest.approx([24.10598911] * 2)


def test_several_analyses_get_a_cover_and_a_bad_cell_stops_only_itself(tmp_path):
    def title_block(book, sheet):
        for number, (name, value) in enumerate({"Project": "=North", "Revision": 0, "Date": 46023}.items(), start=1):
            (sheet.write_string if isinstance(value, str) else sheet.write)(f"H{number}", value)
            book.define_name(f"Title_{name}", f"=Results!$H${number}")

    formulas = {"A1": '=PIPE_UR("burst",Inputs)', "A2": '=PIPE_UR("collapse",Inputs,"water_depth",400)'}
    formulas |= {"A3": '=PIPE_UR("burst",Inputs,"smys","strong")', "A4": '=PIPE_UR("brust",Inputs)'}
    report = exported(write_book(tmp_path / "wall.xlsx", {"Inputs": books.WALL}, formulas, title_block), status=1)
    cover = report["Report"]
    assert [cells[:2] for cells in section(cover, "Analyses")[1:4]] == [
        ["1. Burst", "fail"],
        ["2. Collapse", "pass"],
        ["3. Burst", "error"],
    ]
    links = [cell.hyperlink.location for (cell,) in cover.iter_rows(max_col=1) if cell.hyperlink]
    assert links == ["'1 Burst'!A1", "'2 Collapse'!A1", "'3 Burst'!A1"]
    errors = section(cover, "Cells that could not be calculated")
    assert [cells[0].partition(":")[0] for cells in errors[:2]] == ["Results!A3", "Results!A4"]
    assert (row(cover, "=North"), row(cover, "2026-01-01")) == (["0"], [])


@pytest.mark.parametrize("strength", ["150", "'Chart data'!A1", "Strength"])
def test_chart_cells_are_left_out_but_still_feed_cells_that_read_them(tmp_path, strength):
    def chart_data(book, results):
        book.add_worksheet("Chart data").write_column("A1", ["=100+50", '=PIPE_POF("R - S",Inputs,"R",{60,"x"})'])
        book.define_name("Strength", "='Chart data'!$A$1")

    report = exported(books.margin_book(tmp_path / "line.xlsx", strength, chart_data))
    assert row(report["Report"], "Reliability index")[0] == pytest.approx(4, abs=1e-3)
    assert [sheet.title for sheet in report if sheet.sheet_state == "visible"] == ["Report"]
    assert "Chart data" in row(report["Report"], "Left out")[0]


def test_it_prints_on_a4_with_no_page_break_through_a_chart(tmp_path):
    formulas = {f"A{row}": f'=PIPE_VALUE("R - S",Inputs,"margin","R",{row})' for row in range(1, 81)}
    formulas["B1"] = '=PIPE_UR_QUANTILE("R - S",Inputs,SEQUENCE(25)/50,"method","form")'
    report = exported(write_book(tmp_path / "line.xlsx", {"Inputs": books.MARGIN}, formulas))
    assert report["1 Cases"].row_breaks.brk
    for sheet in (sheet for sheet in report if sheet.sheet_state == "visible"):
        assert (sheet.page_setup.paperSize, sheet.sheet_properties.pageSetUpPr.fitToPage) == (9, True)
        for chart in sheet._charts:
            assert not any(chart.anchor._from.row < each.id < chart.anchor.to.row for each in sheet.row_breaks.brk)
    assert report["2 Limit state"]._charts
