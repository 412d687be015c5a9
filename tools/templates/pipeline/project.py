"""What a user types or pastes into the pipeline template, and the example that it opens with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pipexl.codes.rp_f105.soil import SOILS
from pipexl.graph import Rows
from tools.kit import Input
from tools.sheets import scatter

BASIS: tuple[Input | str, ...] = (
    "The verdict",
    Input(
        "acceptance",
        "code",
        help="code: the code checks alone, which is quick. both: the POF must meet its target too",
        choices=("code", "both", "pof"),
    ),
    Input("waive", help="Codes of what is not assessed and that you have dealt with elsewhere, with commas between"),
    Input("accuracy", 0.05, help="The CoV of each POF, where acceptance asks for one"),
    "Pipe",
    Input("outer_diameter", 508),
    scatter.wall_thickness(19.1, "Unless a section gives one. SD: Mehrafrooz et al."),
    Input("fabrication_tolerance", 1),
    Input("corrosion_allowance", 3),
    scatter.SMYS,
    scatter.SMTS,
    Input("material", "C-Mn"),
    Input("fabrication", "UOE"),
    Input("ovality", 0.01, "lognormal", cov=0.2, min=0.005),
    "Coatings",
    Input("coating_thickness", 4),
    Input("coating_density", 950),
    Input("concrete_density", 3040, "normal", cov=0.02),
    Input("concrete_strength", 42),
    "Pressure and temperature",
    Input("design_pressure", 15, "gumbel", cov=0.03, sigmas=3.14, remark="The incidental is the 100-year pressure"),
    Input("reference_height", 25),
    Input("minimum_pressure", 0, remark="From the system test on"),
    Input("test_pressure", help="System test pressure. Blank: the least that the code allows in every section"),
    Input("temperature", 35),
    Input("installation_temperature", 8),
    "Seabed and stability",
    Input("soil", "medium sand", choices=tuple(SOILS), remark="For a section that gives none"),
    scatter.SOIL_WEIGHT,
    Input("current_height", 3),
    Input("region", "north sea"),
    Input("criterion", "absolute"),
    Input(
        "low_kc_rule",
        "code",
        help="In deep water, code lets the UR of stability grow without bound. Then take inertia, and waive it",
    ),
    "Spans",
    Input("gap", 0.5, remark="For the allowable span"),
    Input("lay_tension", 300),
    Input("structural_damping", 0.01),
    Input("sn_curve", "F1"),
    Input("sn_environment", "cathodic protection"),
    Input("stress_concentration_factor", 1.1),
    Input("span_definition", "well defined"),
    "Model uncertainty, which only a POF uses",
    *(
        Input(f"{mode}.resistance_bias", 1, "normal", cov=0.06)
        for mode in ("burst", "collapse", "propagation", "local_buckling")
    ),
    Input("stability.resistance_bias", 1, "lognormal", cov=0.1),
    Input("free_span.resistance_bias", 1, "lognormal", cov=0.3, remark="Of Miner's sum"),
    Input("corrosion.resistance_bias", 1, "normal", cov=0.08, mean=1.05),
    Input("wave_height_bias", 1, "lognormal", cov=0.08),
    Input("current_bias", 1, "lognormal", cov=0.1),
    Input("soil_stiffness_bias", 1, "lognormal", cov=0.3),
    Input("stress_bias", 1, "lognormal", cov=0.15),
    Input("sn_offset", 0, "normal", mean=0.4, sd=0.2),
)


def _phase(phase: str, safety_class: str, contents: float, years: float, share: float, moved: float) -> list[Input]:
    return [
        Input("phase", phase, choices=(phase,)),
        Input("safety_class", safety_class),
        Input("content_density", contents),
        Input("design_life", years, help="How long the phase lasts"),
        Input("damage_share", share),
        Input("allowed_displacement", moved, remark="For the criterion accumulated"),
    ]


_TRENCH = Input("trench_depth", 0, help="Clear it only if the pipe already lies in the trenches of the sheet Sections")
PHASES = {
    "Installation": [
        *_phase("installation", "low", 0, 0.5, 0.1, 4),
        Input("minimum_pressure", 0, help="Internal pressure at the pipe while it is laid; 0 when empty"),
        _TRENCH,
    ],
    "SystemTest": [*_phase("system test", "low", 1025, 0.25, 0.1, 1), _TRENCH],
    "Operation": _phase("operation", "medium", 120, 25, 0.8, 5),
}
LOADS = {
    "LayLoads": (
        Input("functional_moment", 700, "normal", cov=0.1),
        Input("environmental_moment", 150, "gumbel", cov=0.25, sigmas=2, remark="The scatter is of the lay's highest"),
        Input("functional_axial_force", 600, "normal", cov=0.1),
    ),
    "OperatingLoads": (
        Input("functional_moment", 450, "normal", cov=0.1),
        Input("environmental_moment", 100, "gumbel", cov=0.25, sigmas=3.14, remark="The Value is the 100-year one"),
        Input("functional_axial_force", -1500, "normal", cov=0.1),
    ),
}
INSPECTION = (
    Input("years", 10, help="Time after the inspection for which each defect must hold"),
    Input("defect_depth", 1, "normal", sd=1.4, remark="Only the scatter counts: the listing gives each Value"),
    Input("depth_growth_rate", 0.15, "lognormal", cov=0.3),
    Input("length_growth_rate", 1),
    Input("sizing_method", "relative"),
    Input("sizing_sd", 0.08, remark="For the code check only"),
    Input("interaction", "yes"),
)


@dataclass(frozen=True)
class Project:
    sections: Rows
    conditions: Rows
    sea_states: Rows
    survey: Rows
    inspection: Rows
    finds_sizes: bool = True
    start_year: int = 2020
    inspection_year: int = 2026
    title_block: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[tuple[str, str], Any] = field(default_factory=dict)
    """By table and name, the Values that differ from the template's."""


EXAMPLE = Project(
    sections=(
        ("Platform zone", 0, 0.5, 118, 120, 22.2, 50, None, None, "high"),
        ("Main line", 0.5, 9, 105, 120, 19.1, 60),
        ("Clay basin", 9, 14, 120, 135, 19.1, 85, "firm clay", 15),
    ),
    conditions=((None, 1, 7, 11.5, 0.35), (None, 10, 8.8, 12.6, 0.43), (None, 100, 10.4, 13.5, 0.5)),
    sea_states=((None, 4, 8.5, 0.08), (None, 6, 10.5, 0.008), (None, 8, 12, 0.0002)),
    survey=(
        ("Event", "KP start", "KP end", "Length (m)", "Max height (m)"),
        ("Free span", 2.31, 2.326, 16, 0.3),
        ("Anode", 3.1),
        ("Free span", 5.086, 5.117, 31, 0.6),
        ("Free span", 10.774, 10.793, 19, 0.4),
    ),
    inspection=(
        ("Log distance [m]", "Feature", "Depth [%]", "Length [mm]", "Width [mm]", "O'clock"),
        (3862.1, "Girth weld"),
        (3870, "Metal loss", 16, 120, 60, "05:40"),
        (3870.2, "Metal loss", 18, 150, 45, "06:10"),
        (7015, "Metal loss", 27, 160, 80, "06:00"),
        (9442, "Metal loss", 34, 60, 40, "00:40"),
    ),
)
