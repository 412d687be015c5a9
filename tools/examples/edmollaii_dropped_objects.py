"""Edmollaii et al. (2019): boxes dropped on a 32 in gas line, with simulated energy."""

from openpyxl import Workbook

from pipexl.models.dropped_objects.lifts import LIFTS
from pipexl.models.dropped_objects.rings_table import RINGS
from tools.kit import (
    FIXED,
    INPUT_WIDTHS,
    SCIENTIFIC,
    TEXT,
    Axis,
    Calls,
    Fact,
    Input,
    Live,
    Page,
    Printed,
    Series,
    comparison,
    highlights,
    inputs_table,
    layout_table,
    new_book,
    xy_chart,
)

_SOURCE = (
    "Edmollaii, Edalat and Dyanati (2019), Reliability sensitivity analysis of dropped object on submarine pipelines"
)
_WIDTHS = (40, 11, 11, 9, 46)
_BOUNDS = "The bounds are FITTED: the paper gives none"
_LIFTS = list(enumerate((700, 50, 5, 500, 2500, 250), start=1))
_RING_LENGTHS = (0, 0, 0, 3, 11, 11, 1)
_HIT_PROBABILITIES = (2.11e-3, 6.28e-5, 2.34e-9, 7.73e-5, 1.06e-9, 8.79e-21)
_HIT_REMARKS = {2: "Its Table 3 cuts 1.57E-06 to 1.5E-06", 6: "It cuts the deviation of 3.407 m to 3.40"}
# For each dent [%], the printed capacities [kJ] of the steel and of the coated line.
_CAPACITIES = {5: (30, 70), 10: (117, 157), 15: (264, 304), 20: (470, 510)}
_TABLE_6 = (0.48528, 0.221186, 0.179705, 0.091765, 0.022064)
_TABLE_7 = {
    1: (1, 0, 0, 0, 0),
    2: (1, 0, 0, 0, 0),
    4: (0.6957, 0.3034, 0.0009, 0, 0),
    6: (0.2756, 0.4159, 0.3002, 0.0083, 0),
    8: (0.1401, 0.2210, 0.3865, 0.2354, 0.0170),
    10: (0.0851, 0.1280, 0.2524, 0.3321, 0.2025),
}
_ERRATA = (
    "Its steel capacities grow as the dent squared. Its own eq. 1 has the power 1.5, so from 10 % up the printed "
    "capacities are too high, which is unsafe.",
    "Its eq. 6 squares the concrete's thickness, which the standard cubes. Its eq. 7 has the SD under the root.",
    "In Table 6, R1 at level 4 should be 2.13E-08, not 2.13E-07; R0 at level 1 should be 2.25E-07; and D3 at level 2 "
    "should be 1.03E-08, not 0. Mended, its leak frequency is 7.2E-08, not 2.64E-07.",
    "Its failure frequency of 4.54E-07 counts minor damage, D1. By the standard it is D2 + D3, or 2.28E-07.",
    "It finds the line safe from the boxes alone. Long objects hit it 39 times as often, and must be assessed too.",
)

_BY_STANDARD = Calls("dropped_objects", "Inputs", "Boxes", "Rings")
_AS_PRINTED = _BY_STANDARD.given("Capacities")
_ALL_LIFTS = Calls("dropped_objects", "Inputs", "Lifts", "Rings", energy="bands")


def build() -> Workbook:
    book = new_book("Dropped objects: Edmollaii et al. (2019)")
    case, masses, errata = (
        Page(book, name, widths) for name, widths in (("Case", _WIDTHS), ("Masses", (14,) * 6), ("Errata", _WIDTHS))
    )
    _inputs(Page(book, "Inputs", INPUT_WIDTHS, landscape=True))
    _lifts_and_rings(Page(book, "Lifts and rings", (16,) * 5))
    _case(case)
    _masses(masses)
    _errata(errata)
    return book


def _inputs(page: Page) -> None:
    page.title("Inputs", _SOURCE)
    rows: list[Input | str] = [
        "Table 2: the line",
        Input("outer_diameter", 812.8),
        Input("wall_thickness", 20.6),
        Input("smys", 450),
        Input("concrete_thickness", 50),
        Input("coating_thickness", 6),
        Input("exposed_diameter", 813, remark="The paper leaves the coatings out; over them it is 925 mm"),
        Input("water_depth", 65),
        Input("safety_class", "high"),
        "Table 1: the boxes",
        Input("energy", "simulated", help="The paper's method, in place of the standard's Table 12"),
        Input("mass", 5.5, "uniform", min=1, max=10, unit="t", help="Mass in air"),
        Input(
            "specific_volume",
            0.00081,
            "normal",
            sd=0.00023,
            min=0,
            max=0.0009756,
            help="Volume over mass",
            remark=_BOUNDS,
        ),
        Input("projected_area", 1, "normal", sd=0.2, min=1, max=1.5, help="Area in the flow", remark=_BOUNDS),
        Input("drag_coefficient", 1.05, "normal", sd=0.2, min=1, max=2, help="Drag", remark=_BOUNDS),
        Input("added_mass_coefficient", 1.25, "normal", sd=0.2, min=0.6, max=2, help="Added mass", remark=_BOUNDS),
    ]
    inputs_table(page, ["dropped_objects"], rows, spare=0)
    page.heading("Table 6: the printed capacities", "They are in error, and are used only to reproduce the paper.")
    printed = [Input(f"capacity_{dent}", total) for dent, (_, total) in _CAPACITIES.items()]
    inputs_table(page, ["dropped_objects"], printed, name="Capacities", spare=0)


def _lifts_and_rings(page: Page) -> None:
    page.title("Lifts and rings", "Edmollaii et al. (2019)")
    page.heading("Table 5: all the lifts")
    layout_table(page, LIFTS, ["category", "lifts_per_year"], _LIFTS, spare=0)
    page.heading("The boxes alone, which the paper assesses")
    layout_table(page, LIFTS, ["category", "lifts_per_year"], _LIFTS[3:], name="Boxes", spare=0)
    page.heading("Rings", "FITTED to the paper's Table 4. Like the paper's, they stop at 70 m.")
    rings = [(10 * ring, 10 * ring + 10, length) for ring, length in enumerate(_RING_LENGTHS)]
    layout_table(page, RINGS, ["from", "to", "length"], rings, spare=0)
    page.heading("Table 7: boxes of one mass")
    for tonnes in _TABLE_7:
        row = (4 + (tonnes >= 2) + (tonnes > 8), 500, tonnes)
        layout_table(page, LIFTS, ["category", "lifts_per_year", "mass"], [row], name=f"Boxes_{tonnes}_t", spare=0)
        page.gap()


def _share(analysis: Calls, level: int) -> Live:
    return Live(f"INDEX({analysis.call('TABLE', 'damage')},{level + 1},10)")


def _case(page: Page) -> None:
    page.title("Boxes dropped on a 32 in gas line", _SOURCE)
    page.note(
        "The paper gives no bounds for its distributions, and its ring lengths are in a figure that we lack, so both "
        "are fitted to its results. Agreement shows that the method is the paper's; it is no blind test. See also "
        "the sheet Errata."
    )
    highlights.colour_findings(page.facts(Fact("Check", _AS_PRINTED.call("CHECK"), TEXT)))
    page.heading("Tables 4 and 5: hits")
    by_lift = _ALL_LIFTS.call("TABLE", "A5")
    hits = [
        Printed(
            f"Hit probability, category {number}",
            printed,
            Live(f"INDEX({by_lift},{number + 1},6)"),
            SCIENTIFIC,
            _HIT_REMARKS.get(number, ""),
        )
        for number, printed in enumerate(_HIT_PROBABILITIES, start=1)
    ]
    hits.append(
        Printed("Hit frequency, all lifts (1/year)", 1.85e-5, _ALL_LIFTS.call("VALUE", "hit_frequency"), SCIENTIFIC)
    )
    hits.append(
        Printed("Hit frequency, boxes (1/year)", 4.64e-7, _AS_PRINTED.call("VALUE", "hit_frequency"), SCIENTIFIC)
    )
    comparison(page, hits)
    page.heading("Table 6: share of the hits at each level of damage", "With the printed capacities.")
    dents = ("under 5", "5 to 10", "10 to 15", "15 to 20", "over 20")
    comparison(
        page,
        [
            Printed(f"Level {level}: dent {dent} %", printed, _share(_AS_PRINTED, level), FIXED)
            for level, (dent, printed) in enumerate(zip(dents, _TABLE_6, strict=True), start=1)
        ],
    )
    page.heading("Table 6: frequencies (1/year)", "With the printed capacities.")
    frequencies = (
        ("D1", "d1", 2.35e-7, ""),
        ("D2", "d2", 1.56e-7, ""),
        ("D3", "d3", 6.2e-8, "Erratum 3: mended, it is 7.2E-08"),
        ("R0", "r0", 3.11e-7, "Erratum 3: mended, it is 3.9E-07"),
        ("R1", "r1", 2.42e-7, "Erratum 3: mended, it is 5.0E-08"),
        ("R2", "r2", 2.2e-8, ""),
        ("Failure", "failure", 4.54e-7, "Erratum 4: mended, it is 2.28E-07"),
        ("Leak", "leak", 2.64e-7, "Erratum 3: mended, it is 7.2E-08"),
    )
    comparison(
        page,
        [
            Printed(label, printed, _AS_PRINTED.call("VALUE", f"{name}_frequency"), SCIENTIFIC, remark)
            for label, name, printed, remark in frequencies
        ],
    )
    page.heading(
        "Sensitivities",
        "The paper's figures are in an appendix that we lack. The signs agree, and so does mass leading.",
    )
    changes = _AS_PRINTED.call("SENS")
    names = ("mass", "projected_area", "drag_coefficient", "added_mass_coefficient")
    note = "% change in the failure frequency, for +1 %"
    page.facts(*(Fact(name, Live(f'VLOOKUP("{name}",{changes},2,FALSE)'), "+0.00;-0.00", note) for name in names))


def _masses(page: Page) -> None:
    page.title("Table 7: damage against mass", "Edmollaii et al. (2019), with its printed capacities")
    header = ("Mass (t)", *(f"Level {level}" for level in range(1, 6)))
    page.heading("pipexl")
    studies = {t: Calls("dropped_objects", "Inputs", f"Boxes_{t}_t", "Rings", "Capacities") for t in _TABLE_7}
    rows = [(tonnes, *(_share(study, level) for level in range(1, 6))) for tonnes, study in studies.items()]
    ours = page.table([header, *rows], ("0", FIXED)).body
    page.heading("Printed")
    page.table([header, *((tonnes, *shares) for tonnes, shares in _TABLE_7.items())], ("0", FIXED))
    page.gap()
    series = [Series(header[level], ours.column(0), ours.column(level), "line") for level in range(1, 6)]
    page.chart(
        xy_chart(
            "Share of the hits at each level", Axis("Mass (t)", "0"), Axis("Share", "0.0", low=0, high=1), *series
        ),
        18,
    )


def _errata(page: Page) -> None:
    page.title("Errata, and the case by the standard", _SOURCE)
    page.heading("Errata in the paper", "pipexl follows the standard, and is not bent to match these.")
    for number, erratum in enumerate(_ERRATA, start=1):
        page.note(f"{number}. {erratum}")
    page.heading("Erratum 1: capacities (kJ)")
    figures = [
        Printed(f"Steel at a dent of {dent} %", steel, _BY_STANDARD.call("VALUE", f"steel_capacity_{dent}"), "0.0")
        for dent, (steel, _) in _CAPACITIES.items()
    ]
    coating = _BY_STANDARD.call("VALUE", "coating_capacity")
    comparison(page, [*figures, Printed("Coatings", 40, coating, "0.0", "The paper's totals less its steel")])
    page.heading(
        "Erratum 5: failure frequency by the standard (1/year)", "With eq. 3's capacities. The target is 1E-05."
    )
    coated = _ALL_LIFTS.given(exposed_diameter=924.8)
    page.facts(
        Fact("Boxes, simulated energy", _BY_STANDARD.call("POF"), SCIENTIFIC),
        Fact("All lifts, Table 12", _ALL_LIFTS.call("POF"), SCIENTIFIC),
        Fact("The same, over the coatings", coated.call("POF"), SCIENTIFIC, "With the 925 mm that eq. 12 asks for"),
        Fact("Verdict, all lifts", coated.result("verdict"), TEXT),
    )
