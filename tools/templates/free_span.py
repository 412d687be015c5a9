"""A free span to DNV-RP-F105: fatigue, the ultimate check, and the allowable length."""

from openpyxl import Workbook

from pipexl.codes.rp_f105.soil import SOILS
from tools.kit import (
    FIXED,
    GENERAL,
    SCIENTIFIC,
    TEXT,
    WHOLE,
    Axis,
    Calls,
    Fact,
    Input,
    Live,
    Series,
    Switch,
    case_table,
    highlights,
    layout_of,
    layout_table,
    rows_under_header,
    xy_chart,
)
from tools.sheets import (
    Sweep,
    Template,
    cumulative_facts,
    list_results,
    list_verdicts,
    scatter,
    sizing_facts,
    verdict_facts,
)

_INPUTS: tuple[Input | str, ...] = (
    "Span",
    Input("span_length", 42, "normal", cov=0.05),
    Input("gap", 0.6),
    Input("soil", "medium sand", choices=tuple(SOILS)),
    Input("effective_axial_force", -300, "normal", sd=100),
    Input("damping_ratio", 0.015, "lognormal", cov=0.25),
    "Pipe",
    Input("outer_diameter", 508),
    scatter.wall_thickness(15.9),
    Input("corrosion_allowance", 0),
    Input("coating_thickness", 5),
    Input("coating_density", 1300),
    Input("concrete_thickness", 60),
    Input("concrete_density", 2400),
    Input("content_density", 200),
    "Current and waves",
    Input("water_depth", 120),
    Input("current_1_year", 0.45),
    Input("current_100_year", 0.6),
    Input("current_height", 3),
    Input("wave_height", 7, help="Significant wave height of the 1-year sea. Fatigue takes the sheet Sea states"),
    Input("peak_period", 11, help="Peak period of the 1-year sea"),
    "Fatigue and acceptance",
    Input("sn_curve", "F1"),
    Input("sn_environment", "cathodic protection"),
    Input("stress_concentration_factor", 1.1),
    Input("design_life", 25),
    Input("safety_class", "medium"),
    Input("span_definition", "well defined"),
    "For local buckling",
    Input("wave_height_100_year", 10, "gumbel", mean=7.4, sd=0.83, remark="Scatters as each year's highest"),
    Input("peak_period_100_year", 13),
    scatter.SMYS,
    scatter.SMTS,
    Input("design_pressure", 12),
    Input("temperature", 30),
    "Model uncertainty",
    Input("current_bias", 1, "lognormal", cov=0.1),
    Input("soil_stiffness_bias", 1, "lognormal", cov=0.3),
    Input("stress_bias", 1, "lognormal", cov=0.15),
    Input("wave_force_bias", 1, "lognormal", cov=0.2),
    Input("sn_offset", 0, "normal", mean=0.4, sd=0.2),
    Input("load_bias", 1),
    Input("free_span.resistance_bias", 1, "lognormal", cov=0.3, remark="Of Miner's sum; scatter: JCSS"),
    Input("local_buckling.resistance_bias", 1, "normal", cov=0.06),
    "Rarely changed",
    Input("concrete_strength", 42),
    Input("concrete_stiffness_constant", 0.33),
    *map(Input, ("span_ends", "lay_tension", "installation_temperature", "corrosion_share")),
    *map(Input, ("current_weibull_scale", "current_weibull_shape", "wave_share")),
    *map(Input, ("wave_height_10_year", "peak_period_10_year", "span_drag_coefficient", "span_inertia_coefficient")),
)
_SEA_STATES = ((4, 8.5, 0.08), (6, 10.5, 0.008), (8, 12, 0.0002))
_STATE_COLUMNS = ("phase", "content_density", "effective_axial_force", "design_life", "damage_share")
_PIPE_STATES = (
    ("Empty", "installation", 0, 100, 1, 0.1),
    ("Flooded", "installation", 1025, 100, 0.25, 0.1),
    ("Operating", "operation", None, None, None, 0.8),
)
_LIST_ACCURACY = 0.05
_BUCKLING = Calls("local_buckling", "Inputs", "SeaStates", "Correlations", accuracy=_LIST_ACCURACY)
_BOTH = "free_span, local_buckling"
_EACH_STATE = Calls(_BOTH, "Inputs", "SeaStates", "PipeStates", goal="pass", acceptance="code", solve="span_length")
_GOVERNING = {"free_span": "fatigue", "local_buckling": "ultimate strength"}
_SPANS = (("KP 2.310", 30, 0.3), ("KP 5.086", 42, 0.6), ("KP 8.774", 46, 0.9))
_MOMENTS = {
    "Cross-flow vibration": ("crossflow_moment", "kN m, vertical"),
    "In-line vibration": ("inline_moment", "kN m, lateral"),
    "Wave forces": ("wave_moment", "kN m, lateral"),
    "Current": ("current_moment", "kN m, lateral"),
    "Design moment": ("design_moment", "kN m, with the load effect factors"),
}
_WORKINGS = {
    "In-line frequency": ("inline_frequency", FIXED, "Hz"),
    "Cross-flow frequency": ("crossflow_frequency", FIXED, "Hz"),
    "In-line fatigue life": ("inline_fatigue_life", GENERAL, "years"),
    "Cross-flow fatigue life": ("crossflow_fatigue_life", GENERAL, "years"),
    "In-line screening": ("ur_inline_screening", FIXED, "passes under 1"),
    "Cross-flow screening": ("ur_crossflow_screening", FIXED, "passes under 1"),
}


def _response(template: Template, study: Calls) -> None:
    page = template.page("Response", "How the span answers a steady current", [21] * 6, landscape=False)
    chart = page.reserve(13)
    page.heading("Response to current")
    table = page.spill(study.call("TABLE", "response"), 51, (FIXED, SCIENTIFIC, *["0.00"] * 4), header_lines=2).body
    series = (Series(name, table.column(0), table.column(at)) for name, at in (("In-line", 3), ("Cross-flow", 5)))
    axes = Axis("Current at the pipe (m/s)"), Axis("Stress range (MPa)", low=0)
    chart.chart(xy_chart("First modes' stress range against current", *axes, *series), 13)


def _damage(template: Template, study: Calls) -> None:
    page = template.page("Damage", "Where the code check's damage comes from", [14] * 11)
    page.heading("By mode")
    page.spill(study.call("TABLE", "modes"), 4, ("0", *(FIXED, WHOLE, SCIENTIFIC) * 2), header_lines=3)
    page.heading("By sea state", "In-line, the larger of the wave forces' damage and that of vibration counts.")
    formats = (TEXT, GENERAL, FIXED, "0.0", "0.00", "0.00", "0.00", FIXED, *[SCIENTIFIC] * 3)
    page.spill(study.call("TABLE", "damage"), 34, formats, header_lines=3)


def _allowable(template: Template) -> None:
    widths = (12, 13, 18, 22, 14, 16, 2, 16, 18, 16, 60)
    page = template.page("Allowable span", "The least of fatigue, ultimate strength and the method's limits", widths)
    note = (
        "The code checks alone, with each state's share of the allowed damage. Each entry replaces that input's Value"
    )
    with template.case_list(page, "States of the pipe", note, 7, 3, 1) as (left, right, last):
        states = case_table(left, "PipeStates", "free_span", _STATE_COLUMNS, _PIPE_STATES, spare=3)
        each = _EACH_STATE
        solved, rows = (
            each.call("TABLE", "solution"),
            rows_under_header(each.call("SOLVE", "span_length")),
        )
        governs = f'HLOOKUP("Governed by",{solved},{rows},FALSE)&""'
        for mode, words in _GOVERNING.items():
            governs = f'SUBSTITUTE({governs},"{mode}","{words}")'
        screened = Calls("free_span", "Inputs", "SeaStates", "PipeStates", goal="ur", output="ur_screening")
        columns = {
            "Allowable span": (each.call("SOLVE", "span_length"), "0.0"),
            "Governed by": (Live(governs), TEXT),
            "Screening span": (screened.call("SOLVE", "span_length"), "0.0"),
        }
        list_results(right, states, columns)
        list_results(last, states, {"Reason": (Live(f'HLOOKUP("Reason",{solved},{rows},FALSE)'), TEXT)})


def _buckling(template: Template) -> None:
    study = _BUCKLING
    page = template.page(
        "Buckling",
        "DNV-OS-F101, under the span's weight, its vibration and the design storm",
        (34, 16, 58),
        landscape=False,
    )
    page.heading("Local buckling")
    page.facts(
        *verdict_facts(study, "per year"),
        Fact("Static moment", study.call("VALUE", "static_moment"), WHOLE, "kN m"),
        *(Fact(label, study.call("VALUE", name), WHOLE, note) for label, (name, note) in _MOMENTS.items()),
        Fact("Sag over diameter", study.call("VALUE", "sag_ratio"), FIXED),
    )
    highlights.colour_findings(page.facts(Fact("Check", study.call("CHECK"), TEXT, lines=20)))
    page.heading("Fatigue or buckling", "Sampled jointly, so that the inputs which they share tie the two together.")
    joint = Calls(_BOTH, "Inputs", "SeaStates", "Correlations")
    pof, basis = (Live(f'IF(Joint="yes",{formula},"off")') for formula in (joint.call("POF"), joint.result("basis")))
    page.facts(
        Fact("Calculate it", Switch("Joint", ("no", "yes")), note="slower"),
        Fact("Joint probability", pof, SCIENTIFIC),
    )
    page.facts(Fact("Basis", basis, TEXT, lines=4))


def _spans(template: Template, study: Calls) -> None:
    page = template.page("Spans", "A survey's list", (20, 18, 12, 2, 14, 14, 14, 14, 14, 36))
    note = "Each edit samples every row, to a CoV of 5 %, so clear any that you do not need. A size replaces its input"
    with template.case_list(page, "Spans", note, 4, 4, 2) as (left, right, last):
        spans = case_table(left, "Spans", "free_span", ("span_length", "gap"), _SPANS, spare=42)
        each = study.given("Spans", accuracy=_LIST_ACCURACY)
        columns = {
            "Fatigue UR": (each.call("UR"), GENERAL),
            "In-line frequency (Hz)": (each.call("VALUE", "inline_frequency"), FIXED),
            "In-line screening": (each.call("VALUE", "ur_inline_screening"), FIXED),
            "Cross-flow screening": (each.call("VALUE", "ur_crossflow_screening"), FIXED),
        }
        list_results(right, spans, columns)
        list_verdicts(last, spans, each)


def _sea_states(template: Template) -> None:
    page = template.page("Sea states", "The long-term waves, which fatigue takes", (30, 30, 30), landscape=False)
    page.heading(
        "Sea states",
        "Each with its share of the time; the rest is calm. Reach up to the rare storms. With no rows here, give "
        "wave_share, or set wave_height to 0.",
    )
    columns = ("wave_height", "peak_period", "probability")
    layout_table(page, layout_of("free_span", "sea_states"), columns, _SEA_STATES, spare=27)


def build() -> Workbook:
    template = Template("Free span", "DNV-RP-F105 and C203: fatigue by vortex-induced vibration and wave forces")
    study, data = Calls("free_span", "Inputs", "SeaStates", "Correlations"), template.data
    cells = template.summary(
        [
            *cumulative_facts(study),
            Fact("Ultimate check", _BUCKLING.verdict(), note="on the sheet Buckling"),
            Fact(
                "Allowable span",
                Live(f"MIN({_EACH_STATE.call('SOLVE', 'span_length')})"),
                "0.0",
                "least of three states",
            ),
            *sizing_facts(study, "Span", "span_length"),
            *(
                Fact(label, study.call("VALUE", name), format, note)
                for label, (name, format, note) in _WORKINGS.items()
            ),
        ]
    )
    sweep = Sweep("span_length", "Span", "m", (-0.1, 0.1, 0.2), measure="Annual POF", result="annual_pof")
    tail = data.tail_curve(study)
    histogram = data.histogram_by_decade(study, tail)
    histogram.x_axis.scaling.logBase = 100  # a label at every power of ten leaves no room between them
    template.summary_charts(histogram, data.design_curve(study, sweep, cells["Annual POF"], cells["Target"]))
    template.check(study, 11)
    template.inputs(["free_span", "local_buckling"], _INPUTS)
    _sea_states(template)
    _allowable(template)
    _spans(template, study)
    template.correlations_sheet("smys", "smts")
    template.result_sheet(study)
    template.sensitivity_sheet(study, data.tail(tail))
    _response(template, study)
    _damage(template, study)
    _buckling(template)
    template.trace_sheet(study)
    return template.finished()
