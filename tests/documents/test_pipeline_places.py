"""The pipeline template takes each check where and when it is worst, and earns nothing from another phase's inputs."""

from dataclasses import replace
from functools import cache

import pytest

import pipexl
from tests.documents.test_pipeline import SEA, checks_of, values, with_storms
from tests.support.pipelines import records, set_input
from tests.support.templates import Calculated
from tools.templates import pipeline
from tools.templates.pipeline.project import BASIS, EXAMPLE, PHASES

SHALLOWEST, DEEPEST, BRINE, PROPAGATION = 150, 600, 1150, 1.15 * 1.04
PIPE = {"wall_thickness": 22, "concrete_thickness": 60}
SEAS = [("Hs", "Tp", "Probability"), *(row[1:] for row in EXAMPLE.sea_states)]


@cache
def slope():
    book = pipeline.build(
        replace(
            EXAMPLE,
            sections=[("Slope", 0, 9, SHALLOWEST, DEEPEST, *PIPE.values(), None, None, None, 0.3, 30)],
            conditions=[(None, *row) for row in SEA],
            survey=(*EXAMPLE.survey[:2], ("Buckle", 4)),
            inspection=(*EXAMPLE.inspection[:3], (5000, "Crack", 40, 60)),
        )
    )
    for table, name, value in (
        ("Inputs", "minimum_pressure", 5),
        ("SystemTest", "trench_depth", None),
        ("Operation", "content_density", BRINE),
        ("SurveyInputs", "waive", "other damage"),
        ("InspectionInputs", "where", "Feature = Metal loss"),
    ):
        set_input(book, table, name, value)
    return Calculated.of(book)


def given(table, **others):
    return values(BASIS, PHASES[table]) | PIPE | others


def test_a_pipe_that_is_laid_empty_has_no_help_from_the_least_pressure_of_operation():
    resistance = 35 * 450 * 0.96 * 0.85 * (22 / 508) ** 2.5
    expected = 1025 * 9.81 * DEEPEST / 1e6 * PROPAGATION / resistance
    assert checks_of(slope(), "Slope", 0)["Propagation, installation"] == pytest.approx(expected, rel=1e-9)


def test_a_trench_that_is_dug_later_gives_no_shelter_before():
    storms = [("Return period", "Hs", "Tp", "Current"), *SEA]
    urs, at = checks_of(slope(), "Slope", 0), {"water_depth": SHALLOWEST}
    bare = pipexl.ur("stability", given("Installation", **at), storms)
    sheltered = pipexl.ur("stability", given("SystemTest", trench_depth=0.3, trench_angle=30, **at), storms)
    assert [urs["Stability, installation"], urs["Stability, system test"]] == pytest.approx([bare, sheltered], rel=1e-9)


def test_contents_heavier_than_the_sea_burst_the_pipe_at_its_deepest():
    net = 1.1 * 15 + (BRINE * (25 + DEEPEST) - 1025 * DEEPEST) * 9.81 / 1e6
    resistance = 2 * 18 / (508 - 18) * 450 * 0.96 * 2 / 3**0.5
    expected = net * 1.15 * 1.138 / resistance
    assert checks_of(slope(), "Slope", 0)["Burst, operation"] == pytest.approx(expected, rel=1e-9)


def test_a_span_is_taken_at_the_deep_end_too_where_it_is_more_compressed():
    site = with_storms(given("Operation", content_density=BRINE, minimum_pressure=5, trench_depth=0.3))
    (span,) = records(slope().book, "Report_most_pressing_spans")
    shallow, deep = pipexl.ur("local_buckling", site, SEAS, span_length=16, gap=0.3, water_depth=[SHALLOWEST, DEEPEST])
    assert shallow < deep == pytest.approx(span["Strength UR"], rel=1e-9)
    site = with_storms(given("SystemTest", minimum_pressure=5, trench_depth=0.3, water_depth=DEEPEST))
    site |= {"test_pressure": records(slope().book, "SystemTest")[-1]["Value"], "goal": "pass"}
    longest = pipexl.solve("free_span, local_buckling", site, "span_length", SEAS)
    ours = records(slope().book, "Report_by_section_and_phase")[1]["Allowable span (m)"]
    assert ours <= longest < ours + 0.1


def test_other_damage_withholds_the_pass_until_it_is_waived_whichever_rows_are_picked():
    whole, _, spans, defects = records(slope().book, "Summary_verdict")
    assert (spans["Verdict"], "Buckle (1)" in spans["Why"]) == ("pass", True)
    assert (defects["Verdict"], "Corrosion: 1 pass" in defects["Why"]) == ("not assessed", True)
    assert ["waive other_damage" in defects["Why"], "Waived: other damage" in whole["Why"]] == [True, True]


def test_the_test_pressure_is_enough_at_the_deepest_for_contents_nearly_as_heavy_as_the_sea():
    book = pipeline.build(
        replace(
            EXAMPLE,
            sections=[("Slope", 0, 9, SHALLOWEST, DEEPEST, *PIPE.values())],
            conditions=[(None, *row) for row in SEA],
            finds_sizes=False,
            values={("Operation", "content_density"): 1010},
        )
    )
    expected = 1.05 * 1.1 * 15 + (1.05 * 1010 - 1025) * (25 + DEEPEST) * 9.81 / 1e6
    assert records(Calculated.of(book).book, "SystemTest")[-1]["Value"] == pytest.approx(expected, rel=1e-9)
