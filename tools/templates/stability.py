"""On-bottom stability to DNV-RP-F109: every criterion, the POF and the concrete needed."""

from openpyxl import Workbook

from tools.kit import (
    FIXED,
    GENERAL,
    SCIENTIFIC,
    TEXT,
    WHOLE,
    Calls,
    Fact,
    Input,
    Live,
    case_table,
    layout_of,
    layout_table,
)
from tools.sheets import Sweep, Template, list_results, list_verdicts, scatter, sizing_facts, verdict_facts

_INPUTS: tuple[Input | str, ...] = (
    "Pipe",
    Input("outer_diameter", 508),
    Input("wall_thickness", 17.5),
    Input("coating_thickness", 4),
    Input("coating_density", 950),
    Input("concrete_thickness", 45),
    Input("concrete_density", 3040, "normal", cov=0.02),
    Input("content_density", 120),
    "Site",
    Input("water_depth", 100),
    Input("soil", "medium sand"),
    scatter.SOIL_WEIGHT,
    Input("shear_strength"),
    Input("current_height", 3),
    Input("region", "north sea"),
    "Acceptance",
    Input("phase", "operation"),
    Input("safety_class", "medium"),
    Input("criterion", "accumulated"),
    Input("allowed_displacement", 10),
    Input("target"),
    "Uncertainty of the storms and of the model",
    Input("wave_height_bias", 1, "lognormal", cov=0.08),
    Input("peak_period_bias", 1, "lognormal", cov=0.05),
    Input("current_bias", 1, "lognormal", cov=0.1),
    Input("load_bias", 1),
    Input("resistance_bias", 1, "lognormal", cov=0.1),
    "One sea state, in place of the sheet Conditions (clear its rows)",
    *map(Input, ("wave_height", "peak_period", "current_velocity")),
    "Rarely changed",
    *map(Input, ("wave_angle", "current_angle", "spreading", "peak_enhancement", "friction", "trench_depth")),
    *map(Input, ("trench_angle", "low_kc_rule", "gamma_sc")),
)
_CONDITIONS = ((1, 8.5, 12.5, 0.4), (10, 10.5, 13.8, 0.5), (100, 12.5, 15, 0.6))
_CASE_COLUMNS = ("phase", "content_density", "water_depth", "soil", "shear_strength")
_CASES = (
    ("Laid empty", "installation", 0, 100, "medium sand"),
    ("KP 12 to 18", "operation", 120, 92, "medium sand"),
    ("KP 18 to 30", "operation", 120, 130, "soft clay", 5),
)


def _conditions(template: Template, study: Calls) -> None:
    page = template.page("Conditions", "The design storms, and every criterion under them", (30, 17, 24, 24, 66))
    page.heading(
        "Waves and current",
        "Operation needs the 10 and 100-year rows; a temporary phase, 1 and 10 years. The annual POF uses every row, "
        "and extrapolates beyond the last, so add 1,000 and 10,000 years if you have them.",
    )
    columns = ("return_period", "wave_height", "peak_period", "current_velocity")
    layout_table(page, layout_of("stability", "conditions"), columns, _CONDITIONS, spare=2)
    page.heading("Every criterion", "The verdict goes by the one that the input criterion names.")
    page.spill(study.call("TABLE", "criteria"), 6, (TEXT, FIXED, WHOLE, TEXT, TEXT))
    page.page_break()
    page.heading("Both load combinations")
    page.spill(study.call("TABLE", "combinations"), 45, (TEXT, TEXT, GENERAL, GENERAL, TEXT), header_lines=2)


def _cases(template: Template, study: Calls) -> None:
    page = template.page("Cases", "Phases and sections of the route", (20, 15, 18, 18, 17, 17, 2, 11, 12, 38, 14, 24))
    note = "Each edit samples every row, so clear any that you do not need. A column replaces its input"
    with template.case_list(page, "Cases", note, 7, 3, 2) as (left, right, last):
        cases = case_table(left, "Cases", "stability", _CASE_COLUMNS, _CASES, spare=20)
        each = study.given("Cases")
        columns = {
            "UR": (each.call("UR"), FIXED),
            "Annual POF": (each.judged_column(), SCIENTIFIC),
            "Governing combination": (each.result_column("combination"), TEXT),
        }
        list_results(right, cases, columns)
        list_verdicts(last, cases, each)


def build() -> Workbook:
    template = Template("On-bottom stability", "DNV-RP-F109: absolute, generalised and vertical stability")
    study, data = Calls("stability", "Inputs", "Conditions", "Correlations"), template.data
    verdict, pof, target, ur = verdict_facts(study, "in the design storm")
    basis = Live('IF(COUNT(Conditions)>0,"in the worst storm of a year","if the sea state is the annual extreme")')
    annual = Fact("Annual POF", Live(f"INDEX({study.call('TABLE', 'verdicts')},2,4)"), SCIENTIFIC, basis)
    cells = template.summary(
        [
            *(verdict, annual, target, pof, ur),
            *sizing_facts(study, "Concrete", "concrete_thickness"),
            Fact("Submerged weight", study.call("VALUE", "submerged_weight"), WHOLE, "N/m"),
            Fact("Required weight", study.call("VALUE", "required_weight"), WHOLE, "N/m"),
            Fact("Specific gravity", study.call("VALUE", "specific_gravity"), "0.00"),
            Fact("Wave velocity at the seabed", study.call("VALUE", "wave_velocity"), "0.00", "m/s"),
            Fact("Criterion", study.result("criterion")),
            Fact("Governing combination", study.result("combination"), TEXT),
        ]
    )
    sweep = Sweep(
        "concrete_thickness",
        "Concrete",
        "mm",
        (-0.5, -0.25, 0.3),
        least=40,
        measure="Annual POF",
        lowest=1e-6,
        judged=True,
    )
    template.summary_charts(
        data.histogram(study), data.design_curve(study, sweep, cells["Annual POF"], cells["Target"])
    )
    template.check(study)
    template.inputs(["stability"], _INPUTS)
    _conditions(template, study)
    _cases(template, study)
    template.correlations_sheet("wave_height_bias", "peak_period_bias")
    template.result_sheet(study)
    template.sensitivity_sheet(study, data.tail(data.tail_curve(study)))
    template.trace_sheet(study)
    return template.finished()
