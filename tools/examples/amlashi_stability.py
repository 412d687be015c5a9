"""Amlashi (2018): on-bottom stability of a 10 in line on clay and on sand, and of three larger ones."""

from dataclasses import dataclass

from openpyxl import Workbook

from pipexl.models.stability.combinations import CONDITIONS
from tools.kit import (
    FIXED,
    GENERAL,
    INPUT_WIDTHS,
    SCIENTIFIC,
    TEXT,
    Axis,
    Calls,
    Input,
    Live,
    Page,
    Printed,
    Series,
    comparison,
    inputs_table,
    layout_table,
    new_book,
    xy_chart,
)

_SOURCE = "H. Amlashi (2018), On-Bottom Stability Design of Submarine Pipelines: A Probabilistic Approach"
_WIDTHS = (48, 11, 11, 9, 40)
_FITTED = "FITTED: the paper does not give it"
_CHECKS = {
    "ur_lateral": "UR, absolute lateral",
    "ur_lift": "UR, absolute lift",
    "ur_no_breakout": "UR, no break-out",
    "ur_accumulated": "UR, accumulated",
    "required_weight_lateral": "Weight needed, absolute lateral (N/m)",
    "required_weight_accumulated": "Weight needed, accumulated (N/m)",
    "displacement": "Displacement (m)",
}
_AT_VALUES = ("ur_lateral", "ur_lift", "ur_no_breakout", "ur_accumulated", "displacement")
_TABLE_6 = tuple(name for name in _CHECKS if name != "ur_no_breakout")


@dataclass(frozen=True)
class _Case:
    number: int
    soil: str
    depth: float
    friction: float
    gamma_sc: float
    conditions: tuple[tuple[float, float, float, float], ...]
    fitted_diameter: float
    fitted_weight: float
    criterion: str
    """The one that the paper designs to."""
    at_values: tuple[float, ...]
    table_6: tuple[float, ...]
    quantiles: tuple[float, float]
    table_7: dict[str, dict[str, float]]


_CLAY = _Case(
    number=1,
    soil="clay",
    depth=330,
    friction=0.2,
    gamma_sc=1.4,
    conditions=((1, 10.3, 14.2, 0.4), (10, 13.1, 15.9, 0.5), (100, 16, 17.6, 0.7)),
    fitted_diameter=516,
    fitted_weight=571,
    criterion="lateral",
    at_values=(0.993, 0.229, 3.402, 0.427, 1.51),
    table_6=(1.18e-2, 2.34e-2, 1.69e-2, 1.18e-2, 1.67e-2, 1.77e-2),
    quantiles=(1.48, 984),
    table_7={
        "lateral": {"wave_height": 0.18, "peak_period": 0.76, "current_velocity": 0.31}
        | {"shear_strength": 0.03, "soil_dry_weight": 0, "friction": -0.14},
        "accumulated": {"wave_height": 0.13, "peak_period": 0.44, "current_velocity": 0.78}
        | {"shear_strength": 0.1, "soil_dry_weight": -0.05},
    },
)
_SAND = _Case(
    number=2,
    soil="coarse sand",
    depth=135,
    friction=0.6,
    gamma_sc=1.32,
    conditions=((1, 10.8, 14.5, 0.6), (10, 13, 15.5, 0.69), (100, 15, 16.4, 0.75)),
    fitted_diameter=543,
    fitted_weight=1130,
    criterion="accumulated",
    at_values=(2.347, 0.778, 1.579, 0.769, 1.82),
    table_6=(6e-3, 1.42e-2, 3.1e-3, 5.1e-3, 3.1e-3, 3.7e-3),
    quantiles=(0.86, 975),
    table_7={
        "lateral": {"wave_height": 0.34, "peak_period": 0.88, "current_velocity": 0.1}
        | {"soil_submerged_weight": 0, "friction": -0.16},
        "accumulated": {"wave_height": 0.3, "peak_period": 0.83, "current_velocity": 0.42},
    },
)
# The outer diameter [in]; UR and its probability of being exceeded; the same for displacement [m].
_TABLE_8 = ((12.75, 0.737, 2.7e-3, 1.65, 2.7e-3), (14, 0.701, 3.2e-3, 1.52, 3.1e-3), (16, 0.677, 3.4e-3, 1.48, 3.7e-3))


def build() -> Workbook:
    book = new_book("On-bottom stability: Amlashi (2018)")
    results = [Page(book, f"Case {case.number}", _WIDTHS) for case in (_CLAY, _SAND)]
    _diameters(Page(book, "Diameters", _WIDTHS))
    for case in (_CLAY, _SAND):
        _case_inputs(Page(book, f"Inputs {case.number}", INPUT_WIDTHS, landscape=True), case)
    _diameter_inputs(Page(book, "Inputs for diameters", INPUT_WIDTHS, landscape=True))
    chart_data = Page(book, "Chart data", (14,) * 4)
    for page, case in zip(results, (_CLAY, _SAND), strict=True):
        _case_results(page, chart_data, case)
    return book


def _site(case: _Case) -> list[Input | str]:
    return [
        "Site",
        Input("water_depth", case.depth),
        Input("soil", case.soil),
        Input("shear_strength", 15.3, "normal", cov=0.15, sigmas=-1.5),
        Input("soil_dry_weight", 17.9, "normal", cov=0.1, sigmas=-1.5),
        Input("soil_submerged_weight", 10, "normal", cov=0.1, sigmas=-1.5),
        Input("friction", case.friction, "normal", cov=0.15, sigmas=-1.5),
        Input("peak_enhancement", 3.3, remark=_FITTED),
        Input("spreading", 8, help="Exponent of the waves' spreading", remark=_FITTED),
        Input("wave_angle", 90, remark=_FITTED),
        Input("current_height", 3, help="Height of the current given", remark=_FITTED),
        Input("current_angle", 60, remark=_FITTED),
        "The paper's method",
        Input("criterion", case.criterion),
        Input("gamma_sc", case.gamma_sc, remark="The paper keeps it in its probabilities"),
        Input("low_kc_rule", "hold", help="Treatment of K* under 2.5. FITTED: the standard's rule misses the paper"),
        Input("flipped_slope", "raw", help="Treatment of L_10 over L_stable. FITTED: raw matches Table 7"),
    ]


def _storm(case: _Case) -> list[Input]:
    (*_, current), (_, height, period, _) = case.conditions[1:]
    values = {"wave_height": height, "peak_period": period, "current_velocity": current}
    return [Input(name, value, "normal", cov=0.15, sigmas=1.5) for name, value in values.items()]


def _case_inputs(page: Page, case: _Case) -> None:
    page.title(f"Inputs of case {case.number}", _SOURCE)
    pipe: list[Input | str] = [
        "Pipe",
        Input("hydrodynamic_diameter", case.fitted_diameter, remark=_FITTED),
        Input("submerged_weight", case.fitted_weight, remark=_FITTED),
    ]
    inputs_table(page, ["stability"], [*pipe, *_site(case)], name=f"Inputs_{case.number}", spare=0)
    page.heading(f"Table {case.number + 1}: 100-year waves with 10-year current")
    inputs_table(page, ["stability"], _storm(case), name=f"Storm_{case.number}", spare=0)
    page.heading(f"Table {case.number + 3}: all return periods")
    columns = [column.name for column in CONDITIONS.columns]
    layout_table(page, CONDITIONS, columns, case.conditions, name=f"Conditions_{case.number}", spare=0)


def _diameter_inputs(page: Page) -> None:
    page.title("Inputs of the diameter study", "The storm is that of case 2, from the sheet Inputs 2")
    pipe: list[Input | str] = [
        "Pipe",
        Input("outer_diameter", 10.75, unit="in", remark="Each result overrides it"),
        Input("wall_thickness", 25.3),
        Input("coating_thickness", 135, remark="FITTED to the diameter of case 2"),
        Input("coating_density", 964, remark="FITTED to the weight of case 2"),
        Input("content_density", 800, remark=_FITTED),
    ]
    inputs_table(page, ["stability"], [*pipe, *_site(_SAND)], name="Inputs_diameters", spare=0)


def _sampled(analysis: Calls) -> Calls:
    return analysis.given(method="mc", samples=500_000)


def _exceeding(analysis: Calls, output: str) -> Live:
    # The paper's displacements match only where a pipe that does not break out counts as stable.
    slope = {"flipped_slope": "guard"} if output == "displacement" else {}
    return _sampled(analysis).call("POF", output=output, threshold="characteristic", **slope)


def _standard_error(probability: float) -> str:
    return f"The paper's standard error is {((1 - probability) / probability / 10_000) ** 0.5:.0%} of this"


def _case_results(page: Page, chart_data: Page, case: _Case) -> None:
    site = Calls("stability", f"Inputs_{case.number}")
    storm = site.given(f"Storm_{case.number}")
    page.title(f"Case {case.number}: a 10 in line on {case.soil}, at {case.depth} m", _SOURCE)
    page.note(
        "The paper gives no coated diameter, weight, headings or spectrum. They are fitted to its results, and marked "
        f"so on the sheet Inputs {case.number}. Agreement shows that the method is the paper's; it is no blind test."
    )
    page.heading("At the characteristic values")
    remarks = {"displacement": "The diameter was fitted to this"}
    comparison(
        page,
        [
            Printed(_CHECKS[name], printed, storm.call("VALUE", name), FIXED, remarks.get(name, ""))
            for name, printed in zip(_AT_VALUES, case.at_values, strict=True)
        ],
    )
    page.heading(
        "Table 6: probability of exceeding the characteristic result", "These are not probabilities of failure."
    )
    comparison(
        page,
        [
            Printed(
                f"{_CHECKS[name]}, exceeded", printed, _exceeding(storm, name), SCIENTIFIC, _standard_error(printed)
            )
            for name, printed in zip(_TABLE_6, case.table_6, strict=True)
        ],
    )
    page.heading("Exceeded once in a thousand")
    outputs = (f"ur_{case.criterion}", f"required_weight_{case.criterion}")
    comparison(
        page,
        [
            Printed(
                f"{_CHECKS[name]}, 99.9 %", printed, _sampled(storm).call("UR_QUANTILE", 0.999, output=name), format
            )
            for name, printed, format in zip(outputs, case.quantiles, (FIXED, "0"), strict=True)
        ],
    )
    _correlations(page, storm, case)
    _both_combinations(page, site.given(f"Conditions_{case.number}"))
    _distribution(page, chart_data, _sampled(storm), case)


def _correlations(page: Page, storm: Calls, case: _Case) -> None:
    page.heading("Table 7: correlation with UR", "Inputs that a criterion does not use are left out.")
    first = page.row + 1
    rows: list[tuple[object, ...]] = [("Criterion and input", "pipexl", "Printed", "Differs", "Remark")]
    for criterion, printed in case.table_7.items():
        for name, figure in printed.items():
            row = first + len(rows) - 1
            ours = Live(f'VLOOKUP("{name}",{storm.call("SENS", criterion=criterion)},6,FALSE)')
            missed = (case, criterion, name) == (_CLAY, "accumulated", "peak_period")
            rows.append((f"{criterion}: {name}", ours, figure, Live(f"B{row}-C{row}"), "Not reproduced" * missed))
    page.table(rows, (TEXT, "0.00", "0.00", "+0.00;-0.00;0.00", TEXT))


def _both_combinations(page: Page, analysis: Calls) -> None:
    page.heading(
        "Both load combinations", "The paper checks 100-year waves with 10-year current, and calls it the worse."
    )
    page.spill(analysis.call("TABLE", "criteria"), 5, (TEXT, FIXED, "0", TEXT, TEXT), header_lines=3)


def _distribution(page: Page, chart_data: Page, analysis: Calls, case: _Case) -> None:
    title = f"Case {case.number}: {_CHECKS[f'ur_{case.criterion}']}"
    chart_data.heading(title)
    table = chart_data.spill(analysis.call("UR_DIST"), 60, (GENERAL,) * 4).body
    page.heading("Distribution of UR")
    page.chart(
        xy_chart(title, Axis("UR", "0.0"), Axis("Density"), Series("UR", table.column(0), table.column(1), "bars")), 14
    )


def _diameters(page: Page) -> None:
    page.title("Table 8: case 2 with larger pipes", _SOURCE)
    page.note(
        "The coating is fitted to case 2 and carried over. The paper's last row, on very loose sand, is not "
        "reproduced: the sand's weight does not enter the generalised method."
    )
    for inches, ur, ur_exceeded, displacement, displacement_exceeded in _TABLE_8:
        pipe = Calls("stability", "Inputs_diameters", "Storm_2", outer_diameter=inches)
        page.heading(f"Outer diameter {inches} in")
        figures = []
        for name, value, exceeded in (
            ("ur_accumulated", ur, ur_exceeded),
            ("displacement", displacement, displacement_exceeded),
        ):
            label = f"{inches} in: {_CHECKS[name]}"
            figures += [
                Printed(label, value, pipe.call("VALUE", name), FIXED),
                Printed(f"{label}, exceeded", exceeded, _exceeding(pipe, name), SCIENTIFIC, _standard_error(exceeded)),
            ]
        comparison(page, figures)
