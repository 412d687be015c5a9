"""Survey event lists, against the same spans given as overrides."""

import pytest

import pipexl
from pipexl.cells import CellError
from tests.support.hosts import cells
from tests.support.listings import SPAN

HEADER = ["Date", "KP", "Easting", "Northing", "Event", "Length (m)", "Height (m)", "Depth (m)"]


def ur(length, gap):
    return pytest.approx(pipexl.ur("free_span", SPAN, span_length=length, gap=gap), rel=1e-9, abs=0)


def urs(*arguments):
    return [cell for (cell,) in cells("PIPE_UR", "free_span", SPAN, *arguments)]


def events(*rows):
    return [HEADER, *(["2024-03-05", kp, 412300, 6601200, *others, 96] for kp, *others in rows)]


def test_a_list_with_coordinates_is_not_taken_for_a_route():
    spans = [
        ["KP", "Easting", "Northing", "span_length", "gap"],
        [0.4, 4123, 66012, 7, 0.2],
        [0.95, 4128, 66013, 19, 0.7],
    ]
    assert urs(spans) == [ur(7, 0.2), ur(19, 0.7)]
    assert cells("PIPE_TABLE", "free_span", SPAN, "verdicts", spans)[2][:2] == ("KP 0.950", "fail")


@pytest.mark.parametrize(
    "survey",
    [
        [["Start KP", "End KP", "Span length (m)", "Max gap (m)"], [0.95, 0.969, 19, 0.7]],
        [["KP from", "KP to", "Max. height [cm]"], ["0+950", "0+969", 70]],
        [
            ["KP", None, "Span", None],
            ["Start", "End", "Length", "Height"],
            ["km", "km", "m", "m"],
            [0.95, 0.969, 19, 0.7],
        ],
        [["Section", "KP start", "KP end", "Length", "Height"], ["A", "0,950", "0,969", 19, "0,7"]],
    ],
)
def test_a_span_on_one_row_is_labelled_by_its_kp(survey):
    assert urs(survey) == [ur(19, 0.7)]
    assert cells("PIPE_TABLE", "free_span", SPAN, "verdicts", survey)[1][0] == "KP 0.950"


def test_a_start_and_an_end_row_are_one_span():
    survey = events(
        (0.4, "Freespan Start", 12, 0.2),
        (0.405, "Anode", 0.5, None),
        (0.412, "Freespan End", 12, 0.2),
        (0.7, "Rock dump", 150, 1.0),
        (0.95, "Freespan Start", None, None),
        (0.96, "Freespan max height", None, 0.7),
        (0.969, "Freespan End", None, 0.1),
    )
    assert urs(survey) == [ur(12, 0.2), "", "", "", ur(19, 0.7), "", ""]
    assert urs(survey, "where", "Event = Freespan Start") == urs(survey)
    assert urs(survey, "where", "Event = Freespan End") == ["", "", ur(12, 0.2), "", "", "", ur(19, 0.7)]


def test_a_survey_that_ran_against_the_kp_has_each_end_first():
    survey = (
        events((0.4, "Span end", None, 0.2), (0.412, "Span start", None, None))
        + events((0.95, "Span end", None, 0.7), (0.969, "Span start", None, None))[1:]
    )
    assert urs(survey) == [ur(12, 0.2), "", ur(19, 0.7), ""]


def test_a_start_with_no_end_and_no_length_is_an_error():
    survey = events(
        (0.4, "Freespan Start", None, 0.2), (0.95, "Freespan Start", 19, 0.7), (0.969, "Freespan End", None, None)
    )
    assert urs(survey) == [CellError.VALUE, ur(19, 0.7), ""]


def test_a_length_far_short_of_its_kps_withholds_the_pass():
    survey = [["Start KP", "End KP", "Length (m)", "Gap (m)"], [0.95, 0.969, 6, 0.2], [1.2, 1.207, 6, 0.2]]
    first, second = (cell for (cell,) in cells("PIPE_CHECK", "free_span", SPAN, survey))
    assert "From start to end is 19 m" in first
    assert "Not assessed: listed_length" in first
    assert "listed_length" not in second


def test_a_rows_doubt_is_kept_where_another_case_table_stands_first():
    survey = [["Start KP", "End KP", "Length (m)", "Gap (m)"], [0.95, 0.969, 6, 0.2], [1.2, 1.207, 6, 0.2]]
    walls = [["ID", "wall_thickness"], ["A", 16], ["B", 17]]
    first, second = (cell for (cell,) in cells("PIPE_CHECK", "free_span", SPAN, walls, survey))
    assert ("Not assessed: listed_length" in first, "listed_length" in second) == (True, False)


def test_a_survey_with_no_span_gives_no_result():
    assert "none of its 2 rows is free span" in pipexl.check(
        "free_span", SPAN, events((1, "Anode", 1, 0), (2, "Debris", 3, 1))
    )


def test_a_row_with_a_spans_own_sizes_is_not_skipped_unnoticed():
    spans = [["KP", "Type", "Span length (m)", "Gap (m)"], [1, "Free span", 6, 0.2], [2, "Type B", 19, 0.7]]
    assert urs(spans) == [ur(6, 0.2), ur(19, 0.7)]
    assert "Not assessed: unused_row" in cells("PIPE_CHECK", "free_span", SPAN, [*spans, [3, "Scour", 19, 0.7]])[0][0]


def test_a_column_of_kinds_is_known_by_its_words():
    assert urs([["KP", "Object class", "Length", "Height"], [1, "Freespan", 12, 0.3], [2, "Boulder", 3, 1]]) == [
        ur(12, 0.3),
        "",
    ]


def test_spans_that_could_be_rings_withhold_the_pass():
    spans = [["From", "To", "Length"], [0.95, 0.969, 19], [2.1, 2.112, 12]]
    assert "Not assessed: unused_table" in pipexl.check("free_span", SPAN, spans)
    assert urs(spans, "span_length.column", "Length") == [ur(19, 0.3), ur(12, 0.3)]


def test_a_mean_height_is_not_taken_for_the_gap_unasked():
    assert "could be gap" in pipexl.check("free_span", SPAN, [["KP", "Length (m)", "Average height (m)"], [1, 12, 0.2]])


def test_a_water_depth_may_be_written_below_zero():
    survey = [["KP", "Length (m)", "Water depth (m)"], [1, 12, -80]]
    assert pipexl.value("free_span", SPAN, "water_depth", survey) == 80
    assert "No column gives gap" in pipexl.check("free_span", SPAN, survey)
