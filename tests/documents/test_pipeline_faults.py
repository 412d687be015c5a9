"""What is typed amiss in the pipeline template, and would pass every check, withholds the pass and is named."""

from dataclasses import replace

from tests.support.pipelines import cells_of, set_input, summary_of
from tools.templates import pipeline
from tools.templates.pipeline.project import EXAMPLE

QUICK = replace(EXAMPLE, finds_sizes=False)


def test_each_fault_of_the_design_is_named_and_no_row_passes():
    first, second, third = EXAMPLE.sections
    book = pipeline.build(
        replace(
            QUICK,
            sections=(
                first,
                ("Platform-zone ", 0.5, 9, "110 m", "350 ft", *second[5:]),
                ("Clay basin", 9.2, 14, 135, 120, *third[5:], *[None] * 3, 140),
            ),
            sea_states=(*EXAMPLE.sea_states, ("Clay basn", 3, 8, 0.1), (None, 2, 7, 0.1)),
        )
    )
    for table, name, value in (("Inputs", "Safety class", "high"), ("Inputs", "water_depth", 900)):
        set_input(book, table, name, value)
    set_input(book, "SurveyInputs", "system", "all")
    by_name = {row[0].value: row[1] for row in cells_of(book, "SystemTest")}
    by_name["test_pressure"].value, by_name["phase"].value = 10, "installation"
    book["Sections"]["Q7"] = 200
    for table in ("Inputs", "OperatingLoads", "InspectionInputs"):
        cells_of(book, table)[-1][1].offset(1).value = 0.3
    book["Inspection"]["A5000"] = 12000
    book["Sections"]["N5"] = "Content density [kg/m3]"
    set_input(book, "Operation", "damage_share", 0.9)
    set_input(book, "Installation", "design_life", 1.5)
    verdicts, built = summary_of(book)
    assert "pass" not in [row["Verdict"] for row in (*verdicts, *built)]
    said = (
        *("a name of its own", "as plain numbers", "has no header", "beside or under the yellow cells"),
        *("must start at the KP", "Deepest is less"),
        *("sea states name a section", "sea states has no Section", "every phase gives its own"),
        *("water_depth has no effect", "do not take the options", "The row phase", "must follow that of Basis"),
        *("differs by phase", "must add up to 1", "waive long_phase"),
        *(f"sheet {sheet} lies outside" for sheet in ("Basis", "Phases", "Listings")),
    )
    assert [words for words in said if words not in verdicts[1]["Why"]] == []
    assert "Some of Inspection lies outside" in verdicts[3]["Why"]


def test_a_listing_that_lacks_a_size_does_not_take_that_of_the_inputs():
    book = pipeline.build(
        replace(
            QUICK,
            survey=[row[:4] for row in EXAMPLE.survey],
            inspection=[("Log distance [m]", "Feature", "Length [mm]"), (3000, "Metal loss", 60), (3100, "Dent", 90)],
        )
    )
    set_input(book, "Operation", "waive", "compression")
    set_input(book, "Inputs", "criterion", "vertical")
    set_input(book, "Inputs", "gamma_inc", 1)
    cells_of(book, "StartYear")[0][0].value = 2000
    whole, design, spans, defects = summary_of(book)[0]
    assert [row["Verdict"] for row in (whole, spans, defects)] == ["not assessed"] * 3
    assert (design["Verdict"], "gives the gap" in spans["Why"]) == ("pass", True)
    assert [words in defects["Why"] for words in ("gives the depth", "Dent (1)")] == [True, True]
    assert "design_life of operation ends before" in spans["Why"]
    chosen = ("Waived: compression", "criterion vertical", "safety factors", "No allowable span")
    assert [words for words in chosen if words not in whole["Why"]] == []


def test_with_both_a_span_fails_by_the_pof_of_its_strength_alone():
    book = pipeline.build(
        replace(QUICK, sections=EXAMPLE.sections[1:2], survey=EXAMPLE.survey[:2], inspection=EXAMPLE.inspection[:3])
    )
    set_input(book, "SurveyInputs", "acceptance", "both")
    row = next(row for row in cells_of(book, "SurveyInputs") if row[0].value is None)
    for cell, value in zip(row, ("local_buckling.resistance_bias", 1, None, "normal", 0.4), strict=False):
        cell.value = value
    whole, design, spans, _ = summary_of(book)[0]
    assert [row["Verdict"] for row in (whole, design, spans)] == ["fail", "pass", "fail"]
    assert spans["Why"].startswith("Fatigue: 1 pass. Ultimate strength: 1 fail.")
