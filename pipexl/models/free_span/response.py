"""The corners of the two response curves, and the stress ranges that follow from them."""

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.rp_f105 import F105, factors, response
from pipexl.codes.rp_f105.response import Response
from pipexl.graph import Evidence, Quantity, Values, choice, derived, given
from pipexl.graph.quantity import Formula
from pipexl.models.free_span import higher_modes
from pipexl.models.free_span.modes import DIRECTIONS, fatigue_factor
from pipexl.models.free_span.sea_states import by_state, has_moving_water, has_one_moving_sea
from pipexl.models.parts import limit_state, sea


def _flow_scale(q: Values, direction: str, mode: int) -> Array:
    """The flow at a design reduced velocity of 1."""
    return higher_modes.frequency(q, direction, mode) * q.hydrodynamic_diameter / fatigue_factor(q, "gamma_frequency")


def unit_curves(q: Values, direction: str, wave_velocity: Array, kc: Array | None) -> Response:
    """Amplitudes against the reduced velocity, which all modes share."""
    onset, in_waves, inline = q.crossflow_onset, None, None
    corners = (q.crossflow_plateau_start, q.crossflow_plateau_end, q.crossflow_plateau)
    if kc is not None:
        plateau = response.wave_plateau(kc)
        start, end = response.plateau_start(onset, plateau), response.plateau_end(plateau)
        in_waves = response.crossflow_curve(onset, start, end, plateau)
    if direction == "inline":
        velocities = (q.inline_onset, q.inline_velocity_1, q.inline_velocity_2, q.inline_end)
        inline = response.inline_curve(velocities, q.inline_amplitude_1, q.inline_amplitude_2)
    return Response(response.crossflow_curve(onset, *corners), in_waves, inline, wave_velocity)


def _scaled_across(q: Values, curves: Response, mode: int, per_diameter: Array) -> Response:
    scales = _flow_scale(q, "crossflow", mode), per_diameter * q.damping_reduction
    in_current, in_waves, inline, wave_velocity = curves
    return Response(in_current.scaled(*scales), in_waves and in_waves.scaled(*scales), inline, wave_velocity)


def in_mode(q: Values, curves: Response, mode: int) -> Response:
    """The same curves, as the nominal stress range of this mode. In-line, with what its cross-flow twin induces."""
    unit_stress = higher_modes.unit_stress(q, "crossflow" if curves.inline is None else "inline", mode)
    stress = 2 * np.abs(unit_stress * q.stress_bias) * fatigue_factor(q, "gamma_stress")
    if curves.inline is None:
        return _scaled_across(q, curves, mode, stress)
    induced = _scaled_across(q, curves, mode, stress * q.induced_inline_ratio)
    return induced._replace(inline=curves.inline.scaled(_flow_scale(q, "inline", mode), stress))


def _amplitudes(q: Values, current: Array, wave_velocity: Array, kc: Array | None) -> Response | None:
    """None where the flow is short of any cross-flow vibration."""
    is_still = (current + wave_velocity <= np.minimum(q.crossflow_onset, 2) * _flow_scale(q, "crossflow", 1)).all()
    if is_still and not q.traced:
        return None
    curves = _scaled_across(q, unit_curves(q, "crossflow", wave_velocity, kc), 1, np.ones(()))
    return None if is_still else curves


def crossflow_amplitude(q: Values, current: Array, wave_velocity: Array, kc: Array | None) -> Array:
    """Of the first mode, in diameters."""
    curves = _amplitudes(q, current, wave_velocity, kc)
    return np.zeros(()) if curves is None else curves.stress(current)


def highest_crossflow_amplitude(q: Values, current: Array, wave_velocity: Array, kc: Array | None) -> Array:
    curves = _amplitudes(q, current, wave_velocity, kc)
    return np.zeros(()) if curves is None else curves.highest_stress(current)


def long_term_curves(q: Values, direction: str) -> Response:
    """With the sea states as the first axis."""
    kc = by_state(q.state_kc_numbers) if has_moving_water(q) else None
    return unit_curves(q, direction, by_state(q.state_velocities), kc)


def _spot_waves(q: Values) -> Array:
    return np.maximum(q.wave_velocity, 0) if has_one_moving_sea(q) else np.zeros((1, 1))


def stress_range(q: Values, direction: str, current: Array) -> Array:
    """The nominal stress range at a current at the pipe, in the one sea state if there is one."""
    curves = unit_curves(q, direction, _spot_waves(q), q.span_kc if has_one_moving_sea(q) else None)
    return in_mode(q, curves, 1).stress(current)


def reduced_velocity(q: Values, direction: str, current: Array) -> Array:
    return (current + _spot_waves(q)) / (q[f"{direction}_frequency"] * q.hydrodynamic_diameter)


def _number(name: str, help: str, formula: Formula, reference: str, evidence: Evidence, most: float) -> Quantity:
    return derived(name, "", help, formula, f"{F105}: {reference}", evidence=evidence, plausible=(0, most))


def _damping(name: str, help: str, default: float, evidence: Evidence) -> Quantity:
    details = {"default": default, "plausible": (0, 0.2), "reference": F105, "evidence": evidence, "role": "strength"}
    return given(f"{name}_damping", "", help, **details)


_FACTORS = (
    limit_state.SAFETY_CLASS,
    choice(
        "span_definition",
        tuple(factors.GAMMA_F),
        "How well the span and its supports are known",
        default="well defined",
    ),
    limit_state.partial_factor(
        "gamma_frequency",
        "Factor on the natural frequency, gamma_f, which multiplies the reduced velocity",
        lambda q: limit_state.by_safety_class(q, *factors.GAMMA_F[q.span_definition]),
        f"{F105}: by safety class and span_definition",
        evidence=Evidence.RECALLED,
    ),
    limit_state.class_factor(
        "gamma_k",
        "Factor on the stability parameter",
        factors.GAMMA_K,
        f"{F105}: by safety class",
        evidence=Evidence.WEAK,
    ),
    limit_state.partial_factor(
        "gamma_stress",
        "Factor on the stress range, gamma_s",
        factors.GAMMA_STRESS,
        F105,
        evidence=Evidence.TWO_SOURCES,
        aliases=("gamma_s",),
    ),
    limit_state.partial_factor(
        "gamma_on_inline", "Factor on the in-line onset", factors.GAMMA_ON_INLINE, F105, evidence=Evidence.TWO_SOURCES
    ),
    limit_state.partial_factor(
        "gamma_on_crossflow",
        "Factor on the cross-flow onset",
        factors.GAMMA_ON_CROSSFLOW,
        F105,
        evidence=Evidence.ONE_SOURCE,
    ),
)

_DAMPING = (
    _damping(
        "structural", "Damping ratio of the pipe; 0.01 to 0.02 is usual with concrete", 0.005, Evidence.TWO_SOURCES
    ),
    _damping("soil", "Damping ratio of the soil", 0.01, Evidence.ONE_SOURCE),
    _damping("hydrodynamic", "Damping ratio of the water; 0 in lock-in", 0, Evidence.ONE_SOURCE),
    derived(
        "damping_ratio",
        "",
        "Total damping ratio",
        lambda q: q.structural_damping + q.soil_damping + q.hydrodynamic_damping,
        "structural, soil and hydrodynamic",
        plausible=(0, 0.5),
        aliases=("damping",),
        role="strength",
    ),
    _number(
        "stability_parameter",
        "Mass and damping against the flow, K_S",
        lambda q: response.stability_parameter(
            q.effective_mass, q.damping_ratio, q.water_density, q.hydrodynamic_diameter
        ),
        "4 pi m_e damping_ratio / (rho D^2)",
        Evidence.TWO_SOURCES,
        100,
    ),
    _number(
        "design_stability_parameter",
        "K_sd",
        lambda q: q.stability_parameter / fatigue_factor(q, "gamma_k"),
        "K_S / gamma_k",
        Evidence.TWO_SOURCES,
        100,
    ),
)

_INLINE = (
    given(
        "turbulence_intensity",
        "",
        "Standard deviation of the current's fluctuation over its mean",
        default=0.05,
        plausible=(0, 0.5),
        reference=F105,
        evidence=Evidence.ONE_SOURCE,
    ),
    _number(
        "turbulence_reduction_1",
        "Reduction of the first in-line amplitude",
        lambda q: response.first_turbulence_reduction(q.turbulence_intensity, q.current_angle),
        "1 - pi^2 (pi/2 - sqrt(2) current_angle) (I_c - 0.03), from 0 to 1",
        Evidence.WEAK,
        1,
    ),
    _number(
        "turbulence_reduction_2",
        "Reduction of the second in-line amplitude",
        lambda q: response.second_turbulence_reduction(q.turbulence_intensity),
        "1 - (I_c - 0.03) / 0.17, from 0 to 1",
        Evidence.WEAK,
        1,
    ),
    _number(
        "inline_onset",
        "Reduced velocity at which in-line vibration starts",
        lambda q: response.inline_onset(q.design_stability_parameter) / fatigue_factor(q, "gamma_on_inline"),
        "0.6 + K_sd, from 1 to 2.2, over gamma_on_inline",
        Evidence.TWO_SOURCES,
        10,
    ),
    _number(
        "inline_amplitude_1",
        "In-line amplitude over diameter at the first corner",
        lambda q: response.first_inline_amplitude(
            q.design_stability_parameter, q.turbulence_reduction_1, q.inline_amplitude_2
        ),
        "0.18 (1 - K_sd / 1.2) turbulence_reduction_1, and at least inline_amplitude_2",
        Evidence.TWO_SOURCES,
        1,
    ),
    _number(
        "inline_amplitude_2",
        "In-line amplitude over diameter at the second corner",
        lambda q: response.second_inline_amplitude(q.design_stability_parameter, q.turbulence_reduction_2),
        "0.13 (1 - K_sd / 1.8) turbulence_reduction_2",
        Evidence.TWO_SOURCES,
        1,
    ),
    _number(
        "inline_velocity_1",
        "Reduced velocity at the first corner",
        lambda q: q.inline_onset + 10 * q.inline_amplitude_1,
        "inline_onset + 10 inline_amplitude_1",
        Evidence.ONE_SOURCE,
        10,
    ),
    _number(
        "inline_velocity_2",
        "Reduced velocity at the second corner",
        lambda q: q.inline_end - 2 * q.inline_amplitude_2,
        "inline_end - 2 inline_amplitude_2",
        Evidence.ONE_SOURCE,
        10,
    ),
    _number(
        "inline_end",
        "Reduced velocity at which in-line vibration ends",
        lambda q: response.inline_end(q.design_stability_parameter),
        "4.5 - 0.8 K_sd, and at least 3.7",
        Evidence.ONE_SOURCE,
        10,
    ),
    given(
        "induced_inline_ratio",
        "",
        "In-line amplitude that cross-flow vibration induces, over its own",
        default=0.4,
        plausible=(0, 1),
        reference=F105,
        evidence=Evidence.ONE_SOURCE,
    ),
)

_CROSSFLOW = (
    sea.TRENCH_DEPTH,
    _number(
        "proximity_factor",
        "Effect of the seabed on the cross-flow onset",
        lambda q: response.proximity_factor(q.gap_ratio),
        "(4 + 1.25 gap_ratio) / 5, and at most 1",
        Evidence.TWO_SOURCES,
        2,
    ),
    _number(
        "trench_factor",
        "Effect of a trench on the cross-flow onset",
        lambda q: response.trench_factor(q.trench_depth / q.hydrodynamic_diameter, q.gap_ratio),
        "1 + 0.5 (1.25 trench_depth - gap) / D, from 1 to 1.5",
        Evidence.TWO_SOURCES,
        2,
    ),
    _number(
        "crossflow_onset",
        "Reduced velocity at which the cross-flow amplitude is 0.15 diameters",
        lambda q: 3 * q.proximity_factor * q.trench_factor / fatigue_factor(q, "gamma_on_crossflow"),
        "3 proximity_factor trench_factor / gamma_on_crossflow",
        Evidence.TWO_SOURCES,
        7,
    ),
    given(
        "frequency_ratio",
        "",
        "Frequency of the second mode over that of the first, for the cross-flow plateau. Sag lowers it",
        default=2.76,
        plausible=(1, 10),
        reference="a straight beam with fixed ends",
    ),
    _number(
        "crossflow_plateau",
        "Largest cross-flow amplitude over diameter, where the current rules",
        lambda q: response.current_plateau(q.frequency_ratio),
        "0.9 + 0.5 (frequency_ratio - 1.5), from 0.9 to 1.3",
        Evidence.WEAK,
        3,
    ),
    _number(
        "crossflow_plateau_start",
        "Reduced velocity at which the plateau starts",
        lambda q: response.plateau_start(q.crossflow_onset, q.crossflow_plateau),
        "7 - (7 - crossflow_onset) (1.3 - crossflow_plateau) / 1.15",
        Evidence.WEAK,
        16,
    ),
    _number(
        "crossflow_plateau_end",
        "Reduced velocity at which the plateau ends",
        lambda q: response.plateau_end(q.crossflow_plateau),
        "16 - 7 crossflow_plateau / 1.3",
        Evidence.WEAK,
        16,
    ),
    _number(
        "damping_reduction",
        "Reduction of the cross-flow amplitude by damping, R_k",
        lambda q: response.damping_reduction(q.design_stability_parameter),
        "1 - 0.15 K_sd, or 3.2 K_sd^-1.5 over a K_sd of 4",
        Evidence.TWO_SOURCES,
        1,
    ),
)


def _spot_check(name: str, words: str) -> tuple[Quantity, ...]:
    return (
        derived(
            f"{name}_reduced_velocity",
            "",
            f"Reduced velocity {words} at pipe_current, for a spot check",
            lambda q: reduced_velocity(q, name, q.pipe_current),
            f"{F105}: (current + wave velocity) / (frequency D), before gamma_frequency",
            evidence=Evidence.ONE_SOURCE,
        ),
        derived(
            f"{name}_stress_range",
            "MPa",
            f"Nominal {words} stress range at pipe_current, for a spot check",
            lambda q: stress_range(q, name, q.pipe_current),
            f"{F105}: twice the unit stress times the amplitude, times gamma_stress",
            evidence=Evidence.ONE_SOURCE,
        ),
    )


CURVES = (
    given("stress_bias", "", "True stress range over that calculated", default=1, plausible=(0.01, 20), role="load"),
    *_DAMPING,
    *_INLINE,
    *_CROSSFLOW,
)
RESPONSE = (
    *_FACTORS,
    *CURVES,
    *(quantity for name, words in DIRECTIONS.items() for quantity in _spot_check(name, words)),
)
