"""The pressure that RP-F101 allows at a single defect: its factors, and the effect of axial compression."""

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.rp_f101 import RP_F101, defect
from pipexl.graph import Evidence, Values, choice, derived, fail_unless, given, remark_unless, valid_if, withhold_unless
from pipexl.models.corrosion.defect import pressure_held, ratio_reached
from pipexl.models.parts import limit_state, wall_resistance
from pipexl.models.parts.limit_state import any_given


def _has_sizing_error(q: Values) -> bool:
    return any_given(q, "sizing_sd", "grown_sizing_sd", "depth_growth_sd", "depth_growth_scatter")


def _grown_sizing_sd(q: Values) -> Array:
    if not any_given(q, "depth_growth_sd", "depth_growth_scatter"):
        q.cite("sizing_sd, as the growth has no scatter", Evidence.ONE_SOURCE)
        return q.sizing_sd
    return defect.grown_sizing_sd(q.sizing_sd, q.depth_growth_sd, q.years, q.wall_thickness)


def _gamma_d(q: Values) -> Array | float:
    return defect.depth_factor(q.safety_class, q.grown_sizing_sd) if _has_sizing_error(q) else 1.0


def _epsilon_d(q: Values) -> Array | float:
    if q.factors == "none":
        q.cite("0, as the option factors is none", Evidence.OURS)
        return 0.0
    return defect.depth_fractile(q.grown_sizing_sd)


def _factors_depth(q: Values) -> bool:
    is_asked = any_given(q, "gamma_d", "epsilon_d", "design_depth_ratio")
    return (is_asked or (q.factors == "code" and _has_sizing_error(q))) and not q.is_given("failure_pressure")


def _checked_depth_ratio(q: Values) -> Array:
    return q.gamma_d * q.design_depth_ratio if _factors_depth(q) else ratio_reached(q)


def has_axial_stress(q: Values) -> bool:
    return q.is_given("axial_stress")


def _area_factor(q: Values, depth_ratio: Array) -> Array:
    width = q.defect_width if q.is_given("defect_width") else np.pi * q.outer_diameter
    return defect.area_factor(q.outer_diameter, depth_ratio, width)


def _compression_factor(q: Values, depth_ratio: Array, area_factor: Array) -> Array:
    left = q.corrosion_gamma_m * defect.strength_left(depth_ratio, q.length_factor)
    return defect.compression_factor(q.axial_stress / q.tensile_strength, left, q.corrosion_xi * area_factor)


def _is_compressed(q: Values) -> bool:
    return has_axial_stress(q) or q.is_given("compression_factor")


def _single_resistance(q: Values) -> Array:
    compression = "; times compression_factor" * _is_compressed(q)
    if _factors_depth(q):
        q.cite(
            f"{RP_F101}: p_corr, which is corrosion_gamma_m times P_f at gamma_d times design_depth_ratio{compression}"
        )
        held = pressure_held(q, _checked_depth_ratio(q))
    else:
        q.cite(f"{RP_F101}: corrosion_gamma_m times failure_pressure{compression}")
        held = q.failure_pressure
    return q.corrosion_gamma_m * held * (q.compression_factor if compression else 1)


def at_deepest_valid(q: Values) -> Array:
    """`single_resistance`, with the depth held at the limit of the formula."""
    if any_given(q, "single_resistance", "failure_pressure"):
        return q.single_resistance
    depth_ratio = checked = np.minimum(ratio_reached(q), defect.DEEPEST_DEFECT)
    if _factors_depth(q):
        checked = q.gamma_d * (q.design_depth_ratio - ratio_reached(q) + depth_ratio)
    held = q.corrosion_gamma_m * pressure_held(q, checked)
    if q.is_given("compression_factor"):
        return held * q.compression_factor
    if not has_axial_stress(q):
        return held
    return held * _compression_factor(
        q, checked, q.area_factor if q.is_given("area_factor") else _area_factor(q, depth_ratio)
    )


FACTORS = (
    limit_state.SAFETY_CLASS,
    choice(
        "sizing_method",
        tuple(defect.GAMMA_M),
        "Whether the tool measures depth as a share of the wall (magnetic flux) or in mm (ultrasonic)",
        default="relative",
        synonyms={"MFL": "relative", "UT": "absolute"},
    ),
    given(
        "sizing_sd",
        "",
        "Standard deviation of the measured d/t, for the code check: 0.08 for 10 % of the wall at 80 % confidence",
        default=0,
        plausible=(0, defect.LARGEST_SIZING_SD),
    ),
    given("depth_growth_scatter", "mm/year", "The SD in the row of depth_growth_rate", default=0, internal=True),
    derived(
        "depth_growth_sd",
        "mm/year",
        "Standard deviation of depth_growth_rate, for the code check",
        lambda q: q.depth_growth_scatter,
        "that of its distribution; 0 where it has none",
        plausible=(0, 20),
    ),
    derived(
        "grown_sizing_sd",
        "",
        "Standard deviation of d/t after the years",
        _grown_sizing_sd,
        f"{RP_F101}: sqrt(sizing_sd^2 + (years depth_growth_sd / t)^2)",
        evidence=Evidence.RECALLED,
        plausible=(0, defect.LARGEST_SIZING_SD),
        checks=(
            valid_if(
                "sizing_sd",
                lambda q: q.grown_sizing_sd <= defect.LARGEST_SIZING_SD + 1e-12,
                "With its growth the depth is too uncertain for RP-F101's factors, which end at an SD of 0.16 of the "
                "wall. It is {grown_sizing_sd:.3f}: assess a shorter time.",
            ),
        ),
    ),
    limit_state.partial_factor(
        "corrosion_gamma_m",
        "Model factor of RP-F101, which multiplies",
        lambda q: limit_state.by_safety_class(q, *defect.GAMMA_M[q.sizing_method]),
        f"{RP_F101}: by safety class and sizing method",
        evidence=Evidence.ONE_SOURCE,
    ),
    limit_state.partial_factor(
        "gamma_d",
        "Factor on the defect's depth",
        _gamma_d,
        f"{RP_F101}: by safety class and grown_sizing_sd",
        evidence=Evidence.ONE_SOURCE,
    ),
    derived(
        "epsilon_d",
        "",
        "Standard deviations added to the measured d/t",
        _epsilon_d,
        f"{RP_F101}: by grown_sizing_sd",
        evidence=Evidence.ONE_SOURCE,
        plausible=(0, 5),
    ),
    derived(
        "design_depth_ratio",
        "",
        "d/t with its sizing error",
        lambda q: ratio_reached(q) + q.epsilon_d * q.grown_sizing_sd,
        f"{RP_F101}: d/t + epsilon_d grown_sizing_sd",
        evidence=Evidence.ONE_SOURCE,
        plausible=(0, 1),
        checks=(
            fail_unless(
                "through_wall",
                lambda q: (q.gamma_d * q.design_depth_ratio < 1) | (ratio_reached(q) >= 1),
                "With its factors the defect is through the wall, so the code allows no pressure and UR is infinite.",
            ),
        ),
    ),
    *limit_state.BIASES,
    wall_resistance.target(),
)

COMPRESSION = (
    given(
        "axial_stress",
        "MPa",
        "Nominal axial stress at the defect from bending and axial force; compression is negative",
        plausible=(-2000, 2000),
        aliases=("longitudinal_stress",),
        role="load",
    ),
    limit_state.class_factor(
        "corrosion_xi",
        "Usage factor on the axial stress, which multiplies the strength",
        defect.XI,
        f"{RP_F101}: by safety class",
        evidence=Evidence.ONE_SOURCE,
    ),
    derived(
        "area_factor",
        "",
        "Share of the cross-section that is left, A_r",
        lambda q: _area_factor(q, ratio_reached(q)),
        f"{RP_F101}: 1 - (d/t) defect_width / (pi D)",
        evidence=Evidence.ONE_SOURCE,
        plausible=(0, 1),
        role="strength",
        checks=(
            remark_unless(
                "no_width",
                lambda q: q.is_given("defect_width") or q.axial_stress >= 0,
                "No width is given, so the defect is taken to go right round the pipe. Give defect_width.",
            ),
        ),
    ),
    derived(
        "compression_factor",
        "",
        "Share of the allowed pressure that axial compression leaves, H",
        lambda q: _compression_factor(q, _checked_depth_ratio(q), q.area_factor),
        f"{RP_F101}: (1 + axial_stress / (xi fu A_r)) / (1 - gamma_m / (2 xi A_r) (1 - x) / (1 - x / Q)), from 0 to 1, "
        "where x is the factored d/t",
        evidence=Evidence.ONE_SOURCE,
        plausible=(0, 1),
        role="strength",
        checks=(
            fail_unless(
                "axial_stress",
                lambda q: q.axial_stress > -q.corrosion_xi * q.tensile_strength * q.area_factor,
                "The axial stress alone is more than the corroded section may carry, so no pressure is allowed.",
            ),
            withhold_unless(
                "axial_tension",
                lambda q: q.axial_stress <= q.corrosion_xi * q.tensile_strength * q.area_factor,
                "The axial tension is more than the corroded section may carry, and that failure is not calculated.",
            ),
        ),
    ),
)

SINGLE_RESISTANCE = derived(
    "single_resistance",
    "MPa",
    "Overpressure that the check allows for this defect alone",
    _single_resistance,
    f"{RP_F101}: p_corr",
    evidence=Evidence.ONE_SOURCE,
    plausible=wall_resistance.ANY_RESISTANCE,
    role="strength",
)

SIZING_ERROR_IS_COUNTED = (
    remark_unless(
        "exact_depth",
        lambda q: (
            q.factors == "none"
            or any_given(q, "sizing_sd", "grown_sizing_sd", "gamma_d", "design_depth_ratio", "failure_pressure")
        ),
        "The code check takes the measured depth as exact. Give the tool's sizing_sd.",
    ),
    withhold_unless(
        "sizing_error",
        lambda q: (
            q.factors == "code"
            or any(map(q.is_random, ("defect_depth", "grown_depth", "depth_ratio", "failure_pressure")))
            or q.sizing_sd == 0
        ),
        "The POF leaves out the sizing error, as sizing_sd serves only the code check. Give defect_depth an SD.",
        covered_by_code_check=True,
    ),
)
