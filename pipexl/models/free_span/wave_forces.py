"""The in-line stress that waves cause by pushing the span to and fro, in each of several seas."""

from typing import NamedTuple

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.rp_f105 import F105, response, wave_force, wave_spectrum
from pipexl.codes.rp_f105.wave_force import Flow, Stress
from pipexl.graph import Evidence, Quantity, Values, derived, given
from pipexl.graph.quantity import Formula
from pipexl.models.free_span.modes import fatigue_factor
from pipexl.models.free_span.response import crossflow_amplitude

_CONCRETE_ROUGHNESS = 1000 / 300


class Coefficients(NamedTuple):
    kc: Array
    drag: Array
    inertia: Array


def coefficients(q: Values, flow: Flow) -> Coefficients:
    kc = flow.wave_velocity * wave_spectrum.period(flow.spectrum) / q.hydrodynamic_diameter
    return coefficients_at(q, flow.current, flow.wave_velocity, kc, None)


def coefficients_at(q: Values, current: Array, waves: Array, kc: Array, amplitude: Array | None) -> Coefficients:
    """`amplitude` is that of cross-flow vibration, in diameters. Without it, it is the first mode's in this flow."""

    def setting() -> tuple[Array, ...]:
        trench = response.trench_ratio(q.trench_depth / q.hydrodynamic_diameter, q.gap_ratio)
        share = current / np.maximum(current + waves, 1e-30)
        return np.abs(q.surface_roughness) / q.hydrodynamic_diameter, kc, share, q.gap_ratio, trench

    if q.is_given("span_drag_coefficient"):
        drag = np.maximum(q.span_drag_coefficient, 0)
    else:
        amplitude = crossflow_amplitude(q, current, waves, kc) if amplitude is None else amplitude
        drag = wave_force.drag_coefficient(*setting()) * wave_force.drag_amplification(q.drag_amplification, amplitude)
    is_given = q.is_given("span_inertia_coefficient")
    inertia = q.span_inertia_coefficient if is_given else wave_force.inertia_coefficient(*setting())
    return Coefficients(*np.broadcast_arrays(kc, drag, inertia))


def of_strongest(values: Array, wave_velocity: Array) -> Array:
    """Of the seas along the first axis, the value in that with the strongest waves."""
    each, velocities = np.broadcast_arrays(values, wave_velocity)
    return np.take_along_axis(each, velocities.argmax(axis=0, keepdims=True), axis=0)[0]


def drag_per_velocity_squared(q: Values, coefficient: Array) -> Array:
    return q.water_density * q.hydrodynamic_diameter / 2 * coefficient


def stress(q: Values, flow: Flow, used: Coefficients) -> Stress:
    """The nominal stress, with the model's factors on the frequency and the stress."""
    diameter = q.hydrodynamic_diameter
    factor = np.abs(q.stress_bias * q.wave_force_bias) * fatigue_factor(q, "gamma_stress")
    return wave_force.stress(
        flow,
        drag_per_velocity_squared(q, used.drag),
        q.water_density * np.pi / 4 * diameter**2 * used.inertia,
        q.effective_mass,
        q.inline_frequency / fatigue_factor(q, "gamma_frequency"),
        np.maximum(q.damping_ratio, 0),
        np.abs(q.inline_unit_stress) / diameter * factor,
    )


def quantities(drag: Formula, inertia: Formula, which: str) -> tuple[Quantity, ...]:
    """The two coefficients differ from sea to sea. `drag` and `inertia` give those of the sea that is shown."""

    def coefficient(name: str, symbol: str, formula: Formula, depends_on: str) -> Quantity:
        return derived(
            f"span_{name}_coefficient",
            "",
            f"{symbol} of the wave force, in {which}. One that is given holds in every sea",
            formula,
            f"after {F105}: by KC, the current's share of the flow, {depends_on}",
            evidence=Evidence.WEAK,
            plausible=(0.01, 10),
            role="load",
        )

    return (
        given(
            "surface_roughness",
            "mm",
            "Roughness of the pipe's surface. The default is for concrete; marine growth has 5 to 50 mm",
            default=_CONCRETE_ROUGHNESS,
            plausible=(1e-4, 200),
            reference=F105,
            evidence=Evidence.ONE_SOURCE,
        ),
        given(
            "drag_amplification",
            "",
            "c in 1 + c (sqrt(2) amplitude / D)^0.65, by which cross-flow vibration raises the drag; 0 for none",
            default=1.043,
            plausible=(0, 5),
            reference="Vandiver's fit",
            evidence=Evidence.ONE_SOURCE,
        ),
        given(
            "wave_force_bias",
            "",
            "True stress from direct wave forces over that calculated",
            default=1,
            plausible=(0.01, 20),
            role="load",
        ),
        coefficient("drag", "C_D", drag, "roughness, gap, trench and cross-flow amplitude"),
        coefficient("inertia", "C_M", inertia, "roughness, gap and trench"),
    )
