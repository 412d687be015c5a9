"""The pipeline template: its answers are the single templates', and nothing that is lacking reads as a pass."""

from dataclasses import replace
from functools import cache

import pytest

import pipexl
from pipexl.models.catalogue import all_models
from tests.support.pipelines import records
from tests.support.templates import Calculated, Form
from tools.kit import Input
from tools.templates import pipeline
from tools.templates.pipeline.project import BASIS, EXAMPLE, INSPECTION, LOADS, PHASES

SEA = ((1, 5, 9.5, 0.3), (10, 6, 10.5, 0.4), (100, 7, 11, 0.45))
ADDED = ("Shelf", 14, 20, 70, 95, 17.5, 90, None, None, "high")
QUICK = replace(EXAMPLE, finds_sizes=False)
LINE = replace(
    QUICK,
    sections=(*EXAMPLE.sections, ADDED),
    conditions=(*EXAMPLE.conditions, *(("Shelf", *row) for row in SEA)),
    survey=(*EXAMPLE.survey, ("Free span", 15, 15.03, 30, 0.5)),
    inspection=(*EXAMPLE.inspection, (16000, "Metal loss", 40, 300, 50, "06:00")),
)
SHELF = {"wall_thickness": 17.5, "concrete_thickness": 90, "safety_class": "high", "water_depth": 70}


@cache
def line():
    return Calculated.of(pipeline.build(LINE))


@cache
def sized():
    return Calculated.of(pipeline.build(replace(LINE, sections=[ADDED], survey=(), inspection=(), finds_sizes=True)))


def values(*tables):
    return {row.name: row.value for rows in tables for row in rows if isinstance(row, Input) and row.value is not None}


def checks_of(calculated, section, table):
    rows = list(calculated.book["Checks"].values)
    titles, own = ([row for row in rows if row[0] == first][table] for first in ("Section", section))
    return dict(zip(titles, own, strict=True))


def urs_of(section):
    return checks_of(line(), section, 0)


def needed():
    return checks_of(sized(), "Shelf", 1)


def with_storms(given):
    for (years, height, period, current), suffix in zip(SEA, ("", "_10_year", "_100_year"), strict=True):
        given = given | {f"wave_height{suffix}": height, f"peak_period{suffix}": period}
        given |= {f"current_{years}_year": current} if suffix else {}
    return given


def single(name, given, **tables):
    """A single template that holds just these inputs. Only its first sheet is calculated."""
    form = Form(name)
    for table, rows in {"Inputs": given.items(), **tables}.items():
        form.clear(table)
        for row in rows:
            form.add_row(table, *row)
    others = [sheet for sheet in form.book if sheet.title not in ("Study", "Phases")]
    for cell in (cell for sheet in others for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
        cell.value = None
    return form.calculated()


def test_the_wall_of_an_added_section_is_the_wall_templates():
    given = values(BASIS, PHASES["Operation"], LOADS["OperatingLoads"]) | SHELF
    given = {name: given[name] for name in given if name in all_models()["local_buckling"].by_name} | {
        "fabrication_tolerance": 1,
        "acceptance": "code",
    }
    shallow = single("wall-thickness", given)
    modes = {row[0]: row[2] for row in shallow.book["Study"].values}
    ours = urs_of("Shelf")
    assert ours["Burst, operation"] == pytest.approx(modes["burst"], rel=1e-9)
    assert ours["Local buckling, shallow, operation"] == pytest.approx(modes["local_buckling"], rel=1e-9)
    # The sea's pressure goes with the depth.
    assert ours["Collapse, operation"] == pytest.approx(modes["collapse"] * 95 / 70, rel=1e-9)
    assert ours["Propagation, operation"] == pytest.approx(modes["propagation"] * 95 / 70, rel=1e-9)
    walls = {row[0]: row[5] for row in shallow.book["Study"].values}
    for check, mode in (
        ("Burst, operation", "burst"),
        ("Burst, system test", "burst, system test"),
        ("Local buckling, shallow, operation", "local_buckling"),
    ):
        assert needed()[check] == pytest.approx(walls[mode], rel=1e-6)


def test_the_concrete_is_the_stability_templates():
    found = single("stability", values(BASIS, PHASES["Operation"]) | SHELF, Conditions=SEA, Cases=())
    assert urs_of("Shelf")["Stability, operation"] == pytest.approx(found.fact("Utilisation ratio"), rel=1e-9)
    assert needed()["Stability, operation"] == pytest.approx(found.fact("Concrete for UR = 1"), rel=1e-6)


def test_the_allowable_span_is_the_span_templates():
    given = with_storms(values(BASIS, PHASES["Operation"]) | SHELF | {"span_length": 30})
    seas, states = [row[1:] for row in EXAMPLE.sea_states], [("Operating", "operation")]
    found = single("free-span", given, SeaStates=seas, PipeStates=states, Spans=())
    ours = records(sized().book, "Report_by_section_and_phase")[-1]["Allowable span (m)"]
    assert ours <= found.fact("Allowable span") < ours + 0.1
    (span,) = (row for row in records(line().book, "Report_most_pressing_spans") if row["Section"] == "Shelf")
    assert span["Fatigue UR"] == pytest.approx(found.fact("Utilisation ratio"), rel=1e-9, abs=0)


@pytest.mark.parametrize(("phase", "table"), [("installation", "Installation"), ("operation", "Operation")])
def test_a_phase_brings_its_contents_and_a_section_its_storms(phase, table):
    given = values(BASIS) | SHELF | values(PHASES[table]) | ({"safety_class": "high"} if phase == "operation" else {})
    storms = [("Return period", "Hs", "Tp", "Current"), *SEA]
    assert urs_of("Shelf")[f"Stability, {phase}"] == pytest.approx(pipexl.ur("stability", given, storms), rel=1e-9)


def test_a_span_takes_its_sections_pipe_and_storms():
    given = with_storms(values(BASIS, PHASES["Operation"]) | SHELF | {"span_length": 30, "gap": 0.5})
    seas = [("Hs", "Tp", "Probability"), *(row[1:] for row in EXAMPLE.sea_states)]
    (span,) = (row for row in records(line().book, "Report_most_pressing_spans") if row["Section"] == "Shelf")
    assert span["Fatigue UR"] == pytest.approx(pipexl.ur("free_span", given, seas), rel=1e-9, abs=0)
    assert span["Strength UR"] == pytest.approx(pipexl.ur("local_buckling", given, seas), rel=1e-9)


def test_the_worst_defect_comes_first_with_the_year_in_which_it_runs_out():
    given = values(BASIS, PHASES["Operation"], INSPECTION) | SHELF | {"defect_depth": 7, "defect_length": 300}
    given |= {"interaction": "no", "depth_growth_sd": 0.15 * 0.3}
    first = records(line().book, "Report_most_pressing_defects")[0]
    assert (first["KP"], first["Section"], first["Verdict"]) == (16, "Shelf", "fail")
    assert first["UR"] == pytest.approx(pipexl.ur("corrosion", given), rel=1e-9)
    own = {name: given[name] for name in given if name in all_models()["corrosion"].by_name} | {"acceptance": "code"}
    assert first["UR"] == pytest.approx(single("corrosion", own, Defects=()).fact("Utilisation ratio"), rel=1e-9)
    if first["Act by"] == "now":
        assert pipexl.ur("corrosion", given, years=1) > 1
    else:
        left = first["Act by"] - LINE.inspection_year
        assert pipexl.ur("corrosion", given, years=left) <= 1 < pipexl.ur("corrosion", given, years=left + 1)
    assert [row["Verdict"] for row in records(line().book, "Summary_verdict")] == ["fail", "pass", "pass", "fail"]


def test_the_sizes_are_those_that_just_pass():
    found = sized()
    (built,) = records(found.book, "Summary_what_to_build")
    given = values(BASIS, PHASES["Operation"]) | SHELF
    storms = [("Return period", "Hs", "Tp", "Current"), *SEA]
    for model, name, title, tables in (
        ("propagation", "wall_thickness", "Wall needed", ({"water_depth": 95},)),
        ("stability", "concrete_thickness", "Concrete needed", (storms,)),
    ):
        enough, less = pipexl.ur(model, given, *tables, **{name: [built[title], built[title] - 0.1]})
        assert enough <= 1 < less
    spans = [row["Allowable span (m)"] for row in records(found.book, "Report_by_section_and_phase")]
    assert built["Allowable span (m)"] == min(spans) > 10
    assert [row["Verdict"] for row in records(found.book, "Summary_verdict")] == [
        "pass",
        "pass",
        "no listing",
        "no listing",
    ]


def test_a_row_that_cannot_be_calculated_is_an_error_in_every_roll_up():
    broken = replace(
        QUICK,
        sections=(*EXAMPLE.sections, ("Shelf", 14, 20, 70, 95, "thick", 90)),
        survey=(*EXAMPLE.survey, ("Free span", 3, 3.02, "n/a", 0.5)),
        inspection=(*EXAMPLE.inspection, (26000, "Metal loss", 10, 30, 50, "06:00")),
    )
    found = Calculated.of(pipeline.build(broken))
    assert [row["Verdict"] for row in records(found.book, "Summary_verdict")] == ["error"] * 4
    assert [row["Verdict"] for row in records(found.book, "Summary_what_to_build")] == ["pass", "pass", "pass", "error"]
    assert records(found.book, "Report_most_pressing_defects")[0]["Act by"] == "assess"
    assert "KP 26 is in no section" in records(found.book, "Summary_verdict")[3]["Why"]
