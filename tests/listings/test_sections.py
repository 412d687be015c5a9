"""The sections table, and case tables in our own words."""

import pytest

import pipexl
from pipexl import InputError
from pipexl.cells import CellError
from tests.support.cases import with_cell
from tests.support.hosts import cells
from tests.support.listings import FIXED_LINE, SPAN, corrosion_ur

SECTIONS = [
    ["Section", "KP from", "KP to", "wall_thickness", "water_depth", "shear_strength", "trench_angle"],
    ["Riser base", 0, 0.5, 16, 30, 5, 10],
    ["Main", 0.5, 12, 12, 95, 8, 10],
]
DEFECTS = [
    ["Log distance [m]", "Feature", "Depth [%]", "Length [mm]"],
    *([at, "pit", 30, 200] for at in (20, 500, 12000, 12001)),
]
PIPE = {"outer_diameter": 508, "wall_thickness": 17.5, "concrete_thickness": 45, "concrete_density": 3040}
SEABED = PIPE | {
    "content_density": 120,
    "water_depth": 100,
    "soil": "medium sand",
    "current_height": 3,
    "soil_submerged_weight": 10,
    "safety_class": "medium",
}
BURST = PIPE | {
    "grade": "X65",
    "design_pressure": 15,
    "content_density": 120,
    "water_depth": 100,
    "safety_class": "medium",
}
STORMS = [["Return period", "Hs", "Tp", "Current"], [10, 9, 12, 0.4], [100, 11, 13, 0.5]]


def urs(model, *arguments):
    return [cell for (cell,) in cells("PIPE_UR", model, *arguments)]


def test_a_distance_with_no_unit_that_may_be_in_km_does_not_take_the_first_section():
    def listing(header, *places):
        return [[header, *DEFECTS[0][1:]], *([at, "pit", 30, 200] for at in places)]

    sections = [row[:4] for row in SECTIONS]
    thick, thin = pytest.approx(corrosion_ur(4.8, 200, wall=16)), pytest.approx(corrosion_ur(3.6, 200))
    with pytest.raises(InputError, match="distances have no unit"):
        pipexl.ur("corrosion", FIXED_LINE, sections, listing("Distance", 0.2, 9.5))
    assert urs("corrosion", FIXED_LINE, sections, listing("Distance (km)", 0.2, 9.5)) == [thick, thin]
    assert urs("corrosion", FIXED_LINE, sections, listing("Distance (m)", 0.2, 9.5)) == [thick, thick]
    assert urs("corrosion", FIXED_LINE, sections, listing("Distance", 200, 9500)) == [thick, thin]


def test_each_row_of_a_listing_takes_its_sections_values():
    thick, thin = pytest.approx(corrosion_ur(4.8, 200, wall=16)), pytest.approx(corrosion_ur(3.6, 200))
    sections = [row[:4] for row in SECTIONS]
    assert urs("corrosion", FIXED_LINE, sections, DEFECTS) == [thick, thin, thin, CellError.VALUE]
    assert "KP 12.001 is in no section" in cells("PIPE_CHECK", "corrosion", FIXED_LINE, DEFECTS, sections)[3][0]
    own_wall = [[*row, wall] for row, wall in zip(DEFECTS, ["WT [in]", 12 / 25.4, None, 16 / 25.4], strict=False)]
    assert urs("corrosion", FIXED_LINE, own_wall, sections) == [thin, thin, thick]
    by_name = [["Section", "defect_depth", "defect_length"], ["main", 3.6, 200], ["Spool", 3.6, 200]]
    assert urs("corrosion", FIXED_LINE, by_name, sections) == [thin, CellError.VALUE]


def test_sections_that_overlap_cannot_place_a_listing():
    with pytest.raises(InputError, match="overlaps Riser base"):
        pipexl.ur("corrosion", FIXED_LINE, DEFECTS, with_cell(SECTIONS, 2, 1, 0.4))


def test_alone_it_is_a_case_table_for_any_model():
    expected = pipexl.ur("burst", BURST, wall_thickness=[16, 12], water_depth=[30, 95])
    assert urs("burst", BURST, SECTIONS) == pytest.approx(expected)
    assert [row[0] for row in cells("PIPE_TABLE", "burst", BURST, "verdicts", SECTIONS)[1:]] == ["Riser base", "Main"]
    assert "shear_strength" not in str(cells("PIPE_CHECK", "burst", BURST, SECTIONS))
    only_others = [[*row[:3], row[5]] for row in SECTIONS]
    assert urs("burst", BURST, only_others) == [pipexl.ur("burst", BURST)] * 2
    # The length of a section is no span's.
    assert pipexl.value("free_span", SPAN, "span_length", SECTIONS).tolist() == [9, 9]


def test_conditions_may_differ_by_section():
    sections, milder = [row[:3] for row in SECTIONS], [STORMS[0], [10, 5, 9, 0.2], [100, 6, 10, 0.3]]
    both = [
        ["Section", *STORMS[0]],
        *(["Main", *row] for row in STORMS[1:]),
        *(["Riser base", *row] for row in milder[1:]),
    ]
    expected = [pipexl.ur("stability", SEABED, table) for table in (milder, STORMS)]
    assert urs("stability", SEABED, both, sections) == pytest.approx(expected)
    for_the_rest = with_cell(with_cell(both, 3, 0, None), 4, 0, None)
    assert urs("stability", SEABED, for_the_rest, sections) == pytest.approx(expected)
    named_once = with_cell(with_cell(both, 2, 0, None), 4, 0, None)
    assert urs("stability", SEABED, named_once, sections) == pytest.approx(expected)
    assert urs("stability", SEABED, both[:3], sections) == [CellError.VALUE, pytest.approx(expected[1])]
    assert "Pass the Sections table too" in pipexl.check("stability", SEABED, both)


def test_a_span_takes_the_sea_states_of_its_section():
    seas = [["Section", "Hs", "Tp", "Probability"], ["Riser base", 3, 8, 1], ["Main", 5, 12, 0.6], ["Main", 1, 6, 0.4]]
    survey = [["KP", "Length (m)", "Height (m)"], [3, 13, 0.3], [0.2, 13, 0.3]]
    main, base = ([seas[0][1:], *(row[1:] for row in rows)] for rows in (seas[2:], seas[1:2]))
    expected = [
        pipexl.ur("free_span", SPAN, main, span_length=13, wall_thickness=12),
        pipexl.ur("free_span", SPAN, base, span_length=13, wall_thickness=16, water_depth=30),
    ]
    assert urs("free_span", SPAN, survey, SECTIONS, seas) == pytest.approx(expected, rel=1e-9, abs=0)


def test_conditions_with_no_current_take_the_one_given():
    waves, with_current = [row[:3] for row in STORMS], with_cell(STORMS, 1, 3, 0.5)
    assert pipexl.ur("stability", SEABED, waves, current_velocity=0.5) == pipexl.ur("stability", SEABED, with_current)
    assert "current_velocity is missing" in pipexl.check("stability", SEABED, waves)
    assert "it lacks Peak period" in pipexl.check("stability", SEABED, [[*row[:2], row[3]] for row in STORMS])


def test_a_case_labelled_total_is_a_case_unless_it_is_the_sum():
    walls = [["Case", "wall_thickness"], ["A", 14], ["B", 16]]
    assert len(urs("burst", BURST, [*walls, ["Total", 12]])) == 3
    assert len(urs("burst", BURST, [*walls, ["Total", 30]])) == 2


def test_an_argument_wins_over_a_column_with_a_warning():
    classes = [["Case", "safety_class"], ["A", "high"], ["B", "medium"]]
    assert urs("burst", BURST, classes, "safety_class", "low") == [pipexl.ur("burst", BURST, safety_class="low")] * 2
    assert (
        "in place of this table's column" in cells("PIPE_CHECK", "burst", BURST, classes, "safety_class", "low")[0][0]
    )


def test_not_available_is_an_error_for_its_row_and_a_blank_is_not():
    cases = [["Case", "defect_depth", "defect_length"], ["a", None, 200], ["b", "n/a", 200], ["c", "-", 200]]
    assert urs("corrosion", FIXED_LINE, cases) == [pytest.approx(corrosion_ur(2, 200)), *[CellError.VALUE] * 2]
    assert urs("burst", BURST, [["WT", "water_depth"], [14, "N/A"]]) == [CellError.VALUE]


def test_an_unknown_column_of_a_case_table_is_named_or_questioned():
    assert '"Inspector"' in pipexl.check("burst", BURST, [["WT", "Inspector"], [14, "AB"]])
    with pytest.raises(InputError, match="Did you mean"):
        pipexl.ur("burst", BURST, [["WT", "Pressure"], [14, 30]])
    chosen = pipexl.ur("burst", BURST, [["WT", "Pressure"], [14, 30]], **{"design_pressure.column": "Pressure"})
    assert chosen == pipexl.ur("burst", BURST, wall_thickness=14, design_pressure=30)
