"""A corrosion defect to DNV-RP-F101: the POF as it grows, the year to inspect by, and a ranked defect list."""

from openpyxl import Workbook

from tools.kit import FIXED, SCIENTIFIC, Calls, Fact, Input, Live, case_table
from tools.sheets import Sweep, Template, cumulative_facts, list_results, list_verdicts, scatter, sizing_facts

_INPUTS: tuple[Input | str, ...] = (
    "Defect",
    Input("defect_depth", 5, "normal", sd=1.5, min=0, remark="SD: 7.8 % of the wall, as in simpoe"),
    Input("defect_length", 200, "normal", sd=7.8, remark="SD: as in simpoe"),
    Input("defect_width", remark="It counts under axial compression"),
    Input("depth_growth_rate", 0.2, "lognormal", cov=0.3),
    Input("length_growth_rate", 2),
    Input("years", 10),
    "Pipe",
    Input("outer_diameter", 508),
    scatter.wall_thickness(19.1),
    scatter.SMTS,
    Input("material", "C-Mn"),
    Input("temperature", 60),
    "Loads",
    Input("design_pressure", 15, "gumbel", cov=0.03, sigmas=3.14, remark="The incidental is the 100-year pressure"),
    Input("reference_height", 25),
    Input("content_density", 200),
    Input("water_depth", 150),
    Input("axial_stress"),
    "Inspection and acceptance",
    Input("sizing_method", "relative"),
    Input("sizing_sd", 0.08, remark="For the code check only"),
    Input("interaction", "yes"),
    Input("safety_class", "medium"),
    Input("target"),
    "Model uncertainty",
    Input("load_bias", 1),
    Input("resistance_bias", 1, "normal", cov=0.08, mean=1.05, remark="The Value of 1 keeps it out of the code check"),
    "Rarely changed",
    *map(Input, ("gamma_inc", "alpha_u", "corrosion_gamma_m", "gamma_d", "epsilon_d", "leak_depth_ratio")),
)
_DEFECTS = (
    ("Defect 1", 3.1, 420, 3870, 170),
    ("Defect 2", 3.4, 150, 3870.45, 185),
    ("Defect 3", 6.2, 260, 7015, 180),
    ("Defect 4", 7.5, 60, 9442, 20),
)
_COLUMNS = ("defect_depth", "defect_length", "defect_position", "defect_orientation")


def _defects(template: Template, study: Calls) -> None:
    widths = (14, 20, 20, 20, 24, 2, 9, 15, 15, 10, 8, 14, 24)
    page = template.page("Defects", "An inspection's list, ranked by POF", widths)
    with template.case_list(page, "Defects", "Each size replaces that input's Value", 6, 4, 1, 2) as (
        left,
        middle,
        right,
        last,
    ):
        defects = case_table(left, "Defects", "corrosion", _COLUMNS, _DEFECTS, spare=46)
        each = study.given("Defects")
        columns = {
            "UR": (each.call("UR"), FIXED),
            "POF, all years": (each.call("POF"), SCIENTIFIC),
            "POF, last year": (each.result_column("annual_pof"), SCIENTIFIC),
            "In group": (each.call("VALUE", "group_size"), "0"),
        }
        pofs = list_results(middle, defects, columns).column(1)
        cells = (pofs.cell(row).address for row in range(pofs.rows))
        ranks = ([Live(f'IF(ISNUMBER({cell}),RANK({cell},{pofs}),"")')] for cell in cells)
        right.table([["Rank"], *ranks], ("0",))
        list_verdicts(last, defects, each)


def _pof_by(study: Calls, mode: str) -> Live:
    return study.call("POF", output=f"ur_{mode}", target=study.result("target"), name=f"Corrosion, by {mode} alone")


def build() -> Workbook:
    template = Template("Corrosion", "DNV-RP-F101: defects under internal pressure, growing with the years")
    study, data = Calls("corrosion", "Inputs", "Correlations"), template.data
    cells = template.summary(
        [
            *cumulative_facts(study),
            *sizing_facts(study, "Time left", "years", by_pof=True),
            Fact("POF by burst", _pof_by(study, "burst"), SCIENTIFIC, "over all the years"),
            Fact("POF by leak", _pof_by(study, "leak"), SCIENTIFIC, "deeper than 85 %"),
            Fact("Depth over wall, grown", study.call("VALUE", "depth_ratio"), "0.0%"),
            Fact("Failure pressure", study.call("VALUE", "failure_pressure"), "0.00", "MPa, with no factor"),
            Fact("Allowed overpressure", study.call("VALUE", "design_resistance"), "0.00", "MPa"),
            Fact("Overpressure", study.call("VALUE", "internal_overpressure"), "0.00", "MPa"),
        ]
    )
    sweep = Sweep("years", "Time", "year", (-0.5, 0.5, 1), least=5, measure="Annual POF", result="annual_pof")
    template.summary_charts(
        data.histogram(study), data.design_curve(study, sweep, cells["Annual POF"], cells["Target"])
    )
    template.check(study)
    template.inputs(["corrosion"], _INPUTS)
    _defects(template, study)
    template.correlations_sheet("defect_depth", "defect_length")
    template.result_sheet(study)
    template.sensitivity_sheet(study, data.tail(data.tail_curve(study)))
    template.trace_sheet(study)
    return template.finished()
