"""Rows, columns and sheets that look like something else, and must not leave a pass behind them."""

import json

import pytest

import pipexl
from tests.listings.test_files import book
from tests.support.hosts import cells, command
from tests.support.listings import FIXED_LINE, SPAN, corrosion_ur

TALLY = ["Log distance [m]", "Feature type", "Depth [%]", "Length [mm]"]
SHALLOW = [1, "Metal loss", 20, 30]
EVENTS = ["KP", "Event", "Event description", "Comment", "Length (m)", "Height (m)"]
SHORT = [0.1, "Freespan", None, None, 6, 0.2]


def first_result(model, *tables, **options):
    found = pipexl.result(model, *tables, acceptance="code", **options)
    return found if hasattr(found, "verdict") else found[0]


def urs(model, *tables):
    return [cell for (cell,) in cells("PIPE_UR", model, *tables)]


@pytest.mark.parametrize(
    "kind",
    [
        ("Freespan", "Span support missing"),
        ("Freespan", "No span support"),
        ("Freespan - span correction required", None),
        ("Span rectification needed", None),
        ("Pipe off seabed", None),
    ],
)
def test_a_span_that_needs_support_is_still_a_span(kind):
    long = pipexl.ur("free_span", SPAN, span_length=18, gap=0.9)
    assert urs("free_span", SPAN, [EVENTS, SHORT, [0.2, *kind, None, 18, 0.9]])[1] == pytest.approx(long)


@pytest.mark.parametrize(
    ("kind", "remark", "not_assessed"),
    [("Seabed", "Free span, 25 m", ("unused_row",)), ("Boulder", "Near free span", ()), ("Span support", None, ())],
)
def test_only_a_remark_that_calls_a_row_a_span_withholds_the_pass(kind, remark, not_assessed):
    survey = [EVENTS, SHORT, [0.2, kind, None, remark, 25, 0.9]]
    assert first_result("free_span", SPAN, survey).not_assessed == not_assessed


@pytest.mark.parametrize(("sizes", "not_assessed"), [((75, 300), ("unused_row",)), ((None, 300), ()), ((0, 0), ())])
def test_a_fitting_with_a_depth_and_a_length_withholds_the_pass(sizes, not_assessed):
    assert (
        first_result("corrosion", FIXED_LINE, [TALLY, SHALLOW, [9, "Girth weld", *sizes]]).not_assessed == not_assessed
    )


@pytest.mark.parametrize("kind", ["Anomaly", None])
def test_an_anomaly_whose_depth_is_not_known_is_an_error(kind):
    tally = [TALLY, SHALLOW, [9, kind, "n/a", 300], [12, "Weld", "n/a", "n/a"]]
    _, anomaly, weld = cells("PIPE_CHECK", "corrosion", FIXED_LINE, tally)
    assert '"n/a" is no value' in anomaly[0]
    assert weld == ("",)


@pytest.mark.parametrize("again", [("Depth [mm]", "Length [mm]"), ("Length [mm]", "Depth [%]")])
def test_a_second_header_that_differs_is_refused(again):
    with pytest.raises(pipexl.InputError, match=r"row 3: .* began as"):
        pipexl.ur("corrosion", FIXED_LINE, [TALLY, SHALLOW, [*TALLY[:2], *again], [9, "Metal loss", 10, 30]])


def test_the_same_header_again_and_a_summary_at_the_foot_are_no_cases():
    tally = [TALLY, SHALLOW, TALLY, SHALLOW, ["Max", None, 20, 30], ["Average", None, 20, 30]]
    ur = pytest.approx(corrosion_ur(2.4, 30))
    assert urs("corrosion", FIXED_LINE, tally) == [ur, "", ur, "", ""]


@pytest.mark.parametrize("header", ["d/t", "d/t [-]", "Depth/WT"])
def test_a_ratio_is_a_fraction_of_each_wall(header):
    tally = [["KP", "WT [mm]", header, "Length [mm]"], [1, 12, 0.3, 200], [2, 16, 0.45, 120]]
    assert urs("corrosion", FIXED_LINE, tally) == pytest.approx([corrosion_ur(3.6, 200), corrosion_ur(7.2, 120, 16)])


def test_lengths_with_no_unit_that_are_too_small_for_mm_are_asked_about():
    with pytest.raises(pipexl.InputError, match='"Length" has no unit, and may be in mm or m'):
        pipexl.ur("corrosion", FIXED_LINE, [["KP", "Depth [%]", "Length"], [1, 60, 1.3]])


@pytest.mark.parametrize(
    ("header", "number", "is_questioned"),
    [
        ("Base wall thickness (mm)", 9.5, True),
        ("Base wall thickness (mm)", 12, False),
        ("Remaining WT (mm)", 9.6, False),
        ("Coating thickness applied (mm)", 3, False),
        ("Growth rate (mm/yr)", 0.8, True),
    ],
)
def test_a_column_that_seems_to_contradict_the_inputs_withholds_the_pass(header, number, is_questioned):
    tables = FIXED_LINE, {"depth_growth_rate": 0.1, "years": 5}, [[*TALLY, header], [*SHALLOW, number]]
    assert first_result("corrosion", *tables).not_assessed == ("unused_column",) * is_questioned
    none = {"wall_thickness.column": "none", "depth_growth_rate.column": "none"}
    assert first_result("corrosion", *tables, **none).verdict == "pass"


def test_a_height_under_an_unknown_header_is_not_left_for_the_inputs_gap():
    survey = [["KP start", "KP end", "Max. Hgt above SB (m)"], [0.1, 0.108, 1.4]]
    assert first_result("free_span", SPAN, survey).not_assessed == ("unused_column",)


@pytest.mark.parametrize(
    ("sheet", "rows", "words", "verdict"),
    [
        ("Befunde", [["Abstand", "Tiefe", "Ausdehnung"], [15.7, 80, 300]], (), "marginal"),
        ("Befunde", [["Abstand", "Tiefe", "Ausdehnung"], [15.7, 80, 300]], ("--sheet", "Line"), "pass"),
        ("Summary", [["Run", "Welds", "Bends"], [2022, 80, 3]], (), "pass"),
        ("Front", [["Project", "North"], ["Job", 4711], ["Issue", 2]], (), "pass"),
    ],
)
def test_a_sheet_of_data_that_is_not_read_withholds_the_pass(tmp_path, sheet, rows, words, verdict):
    path = book(tmp_path / "job.xlsx", Line=FIXED_LINE, **{sheet: rows})
    assert json.loads(command("run", "corrosion", path, *words, "--json").out)["results"][0]["verdict"] == verdict


def test_a_rare_sea_state_counts_in_full():
    def life(rare):
        matrix = [["Hs/Tp", 5, 7, 9], [0.5, 10, 20, 5], [1.5, 5, 30, 10], [4.5, 5, 15, rare]]
        return pipexl.value("free_span", SPAN, "fatigue_life", matrix, water_depth=30, span_length=13)

    assert life("<0.01") == life(0.01) < life(0)


PIPE = {"outer_diameter": 406.4, "wall_thickness": 16, "smys": 450, "smts": 535}


@pytest.mark.parametrize(
    "written", ["±12.5%", "-12.5 %", "+/- 12.5%", "+15/-12.5 %", "+15 % −12.5 %", "-12.5/+15 %", "±2 mm", -2]
)
def test_a_tolerance_is_its_part_under_the_nominal_wall(written):
    assert pipexl.value("burst", PIPE | {"fabrication_tolerance": written}, "t1") == pytest.approx(14)
    assert pipexl.value("burst", PIPE, "t1", fabrication_tolerance=written) == pytest.approx(14)


def test_not_available_is_no_default_in_an_optional_column():
    lifts = [["Category", "Lifts per year", "Drop frequency"], [1, 100, "n/a"], [2, 100, "-"]]
    said = pipexl.check("dropped_objects", {"outer_diameter": 508}, lifts)
    assert 'row 2 (Drop frequency): "n/a" is no value' in said
    assert "row 3" not in said


def test_a_step_may_be_asked_for_with_an_override_that_only_later_steps_read():
    basis = PIPE | {"internal_pressure": 20, "design_pressure": 19, "content_density": 200, "safety_class": "medium"}
    assert pipexl.value("burst", basis, "internal_pressure", water_depth=100) == pytest.approx(20)
    with pytest.raises(pipexl.InputError, match="Overriding design_pressure has no effect"):
        pipexl.ur("burst", basis, water_depth=100, design_pressure=30)


def test_a_current_that_a_span_does_not_go_by_is_not_overridden_in_vain():
    assert first_result("free_span", SPAN, current_velocity=2).not_assessed == ("unused_current_velocity",)
    assert first_result("free_span", SPAN, {"current_velocity": 2}).verdict == "pass"


@pytest.mark.parametrize(("header", "wall"), [("Ref. WT [mm]", 9), ("Ref.WT [mm]", 9), ("Rem. WT [mm]", None)])
def test_a_word_that_is_cut_short_with_a_stop_is_not_taken_for_a_model(header, wall):
    alone = pipexl.ur("corrosion", FIXED_LINE, [TALLY, SHALLOW], **({"wall_thickness": wall} if wall else {}))
    assert pipexl.ur("corrosion", FIXED_LINE, [[*TALLY, header], [*SHALLOW, 9]]) == pytest.approx(alone)
    with pytest.raises(pipexl.InputError, match="brust"):
        pipexl.ur("corrosion", FIXED_LINE, [[*TALLY, "brust.smys"], [*SHALLOW, 400]])


def test_the_ultimate_check_reads_a_survey_when_it_is_told_to():
    pipe = [*SPAN, ["smys", 450], ["smts", 535], ["design_pressure", 10], ["local_buckling.resistance_bias", 0.5]]
    survey = [EVENTS, [0.05, "Anode"], [0.2, "Freespan", None, None, 18, 0.9]]
    alone = pipexl.ur("local_buckling", pipe, span_length=18, gap=0.9)
    assert pipexl.ur("local_buckling", pipe, survey, listing="free_span")[1] == pytest.approx(alone)
    with pytest.raises(pipexl.InputError, match="Give free_span"):
        pipexl.ur("local_buckling", pipe, survey, listing="corrosion")
