"""Burst, collapse, propagation and local buckling to DNV-OS-F101, from one design basis."""

from collections.abc import Mapping

from openpyxl import Workbook

from pipexl.models.symbols import in_words
from pipexl.prose import NOT_ASSESSED
from tools.kit import (
    FIXED,
    GENERAL,
    INPUT_WIDTHS,
    SCIENTIFIC,
    TEXT,
    Block,
    Calls,
    Fact,
    Input,
    Live,
    Page,
    Switch,
    highlights,
    inputs_table,
    styles,
)
from tools.sheets import SIZE_BY_POF, Sweep, Template, scatter, size_to_pass, sizing_facts, verdict_facts
from tools.sheets.facts import size_for

_MODES = ("burst", "collapse", "propagation", "local_buckling")
_INPUTS: tuple[Input | str, ...] = (
    "Pipe",
    Input("outer_diameter", 508),
    scatter.wall_thickness(19.1),
    Input("fabrication_tolerance", 1),
    Input("corrosion_allowance", 3),
    scatter.SMYS,
    scatter.SMTS,
    Input("material", "C-Mn"),
    Input("fabrication", "UOE"),
    Input("ovality", 0.01, "lognormal", cov=0.2, min=0.005),
    "Pressure and temperature",
    Input("design_pressure", 20, "gumbel", cov=0.03, sigmas=3.14, remark="The incidental is the 100-year pressure"),
    Input("reference_height", 25),
    Input("content_density", 200),
    Input("minimum_pressure", 0),
    Input("water_depth", 150),
    Input("temperature", 60),
    Input("test_pressure", remark="Blank: the least that the code allows"),
    "Loads for local buckling, in operation",
    Input("functional_moment", 600, "normal", cov=0.1),
    Input("environmental_moment", 150, "gumbel", cov=0.25, sigmas=3.14, remark="The Value is the 100-year one"),
    Input("functional_axial_force", -1500, "normal", cov=0.1),
    "Acceptance",
    Input("phase", "operation"),
    Input("safety_class", "medium"),
    "Model uncertainty",
    Input("load_bias", 1, "normal", cov=0.02),
    Input("resistance_bias", 1, "normal", cov=0.06),
    "Rarely changed",
    *map(
        Input, ("mill_test_pressure", "arrestor_thickness", "arrestor_length", "load_effect_combination", "gamma_inc")
    ),
    *map(Input, ("alpha_u", "gamma_m", "burst.gamma_sc", "gamma_c")),
)
_INSTALLATION = (
    Input("phase", "installation"),
    Input("safety_class", "low"),
    Input("minimum_pressure", 0, remark="0 for a pipe that is laid empty"),
    Input("functional_moment", 800, "normal", cov=0.1),
    Input("environmental_moment", 200, "gumbel", cov=0.25, sigmas=2, remark="The scatter is of the lay's highest"),
    Input("functional_axial_force", 800, "normal", cov=0.1),
)
_TEMPORARY = (
    ("burst", "SystemTest", "system test"),
    *((mode, "Installation", "installation") for mode in _MODES[1:]),
)


def _checks() -> dict[str, Calls]:
    """By the label of each."""
    checks = {mode: Calls(mode, "Inputs", "Correlations") for mode in _MODES}
    for mode, table, phase in _TEMPORARY:
        checks[f"{mode}, {phase}"] = Calls(mode, "Inputs", "Correlations", table, name=f"{in_words(mode)}, {phase}")
    return checks


def _phases(template: Template) -> None:
    page = template.page("Phases", "What differs from the first sheet before operation", INPUT_WIDTHS)
    burst = Calls("burst", "Inputs", "Correlations")
    is_blank = 'IFERROR(VLOOKUP("test_pressure",Inputs,2,FALSE)&"","")=""'
    least, typed = (burst.call("VALUE", name) for name in ("required_test_pressure", "test_pressure"))
    test = (
        Input("phase", "system test"),
        Input("safety_class", "low"),
        Input("test_pressure", Live(f"IF({is_blank},{least},{typed})"), remark="It follows the first sheet's"),
    )
    page.heading("System test", "Each row replaces the first sheet's. The steel is cold and has not corroded.")
    inputs_table(page, _MODES, test, name="SystemTest", spare=2)
    page.heading("Installation", "Take the loads from the lay analysis, at the sagbend.")
    inputs_table(page, _MODES, _INSTALLATION, name="Installation", spare=3)


def _modes(front: Page) -> Block:
    """Returns its rows."""
    formats = (TEXT, SCIENTIFIC, FIXED, SCIENTIFIC, GENERAL, "0.00", "0.00", TEXT)
    rest = len(front.widths) - len(formats) + 1
    front.heading("Every mode", "The first four are in operation. Give the loads of installation on the sheet Phases.")
    header = ("Mode", "POF", "UR", "Target", "Verdict", "Wall for UR", "Wall for both", "Check")
    front.table_row(header, formats, styles.HEADER, last_span=rest)
    table = front.block(len(checks := _checks()))
    for mode, study in checks.items():
        results = study.call("POF"), study.call("UR"), study.result("target"), study.verdict()
        walls = size_for(study, "wall_thickness", "ur"), size_to_pass(study, "wall_thickness")
        front.table_row((mode, *results, *walls, study.call("CHECK")), formats, styles.BODY, last_span=rest)
    highlights.colour_words(table.column(4))
    highlights.colour_findings(table.column(7))
    return table


def _over_all_modes(cells: Mapping[str, Block], modes: Block) -> None:
    names, urs, verdicts, for_ur, for_both = (modes.column(index).address for index in (0, 2, 4, 5, 6))
    failing, passing, unassessed = (f'SUMPRODUCT(--({verdicts}="{word}"))' for word in ("fail", "pass", NOT_ASSESSED))
    otherwise = f'IF({unassessed}>0,"{NOT_ASSESSED}","marginal")'
    cells["Verdict, all modes"].put(Live(f'IF({failing}>0,"fail",IF({passing}={modes.rows},"pass",{otherwise}))'))
    cells["Mode with the highest UR"].put(Live(f"INDEX({names},MATCH(MAX({urs}),{urs},0))"))
    cells["Wall for UR = 1"].put(Live(f"MAX({for_ur})"))
    cells["Wall for UR and target"].put(Live(f'IF({SIZE_BY_POF}="yes",MAX({for_both}),"off")'))


def build() -> Workbook:
    template = Template("Wall thickness", "DNV-OS-F101: burst, collapse, propagation and local buckling")
    study, data = Calls(Live("Mode"), "Inputs", "Correlations"), template.data
    cells = template.summary(
        [
            Fact("Verdict, all modes", None, note="in every phase"),
            Fact("Mode with the highest UR", None),
            *sizing_facts(study, "Wall", "wall_thickness"),
            Fact("Mode shown", Switch("Mode", _MODES), note="below, and in the charts"),
            *verdict_facts(study, "per year")[1:],
            *(
                Fact(
                    name.replace("_", " ").capitalize(),
                    Calls(mode, "Inputs", "Correlations").call("VALUE", name),
                    "0.00",
                    "MPa",
                )
                for mode, name in zip(
                    _MODES, ("burst_pressure", "collapse_pressure", "propagation_pressure"), strict=False
                )
            ),
        ]
    )
    sweep = Sweep("wall_thickness", "Wall", "mm", (-0.3, -0.2, -0.1, 0.1))
    template.summary_charts(
        data.histogram(study), data.design_curve(study, sweep, cells["Probability of failure"], cells["Target"])
    )
    _over_all_modes(cells, _modes(template.front))
    template.inputs(_MODES, _INPUTS)
    _phases(template)
    template.correlations_sheet("smys", "smts")
    template.result_sheet(study)
    template.sensitivity_sheet(study, data.tail(data.tail_curve(study)))
    template.trace_sheet(study)
    return template.finished()
