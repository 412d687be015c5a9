"""The moments that vibration, waves and current put on a span in its design storms."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from pipexl.arrays import Array, Mask
from pipexl.codes import waves
from pipexl.codes.rp_f105 import F105, beam, wave_force, wave_spectrum
from pipexl.codes.rp_f105.wave_force import Flow
from pipexl.graph import Evidence, Quantity, Values, derived, given, valid_if, withhold_unless
from pipexl.models.free_span import current, higher_modes, response, sea_states, spectra, wave_forces
from pipexl.models.free_span.modes import MODES
from pipexl.models.free_span.sea_states import by_state
from pipexl.models.parts import sea, span
from pipexl.models.parts.limit_state import any_given

_STORM_YEARS = (10, 100)


class _Storm(NamedTuple):
    """Each has a first axis of one sea state."""

    current: Array
    wave_velocity: Array
    kc: Array | None = None
    spectrum: Array | None = None


def _return_periods(q: Values) -> tuple[int, int]:
    """That of the leading load, and that of the other."""
    return (100, 10) if q.phase == "operation" else (10, 1)


def _has_storm(q: Values, years: int) -> bool:
    if years == 1:
        return sea_states.has_one_sea_state(q)
    return any_given(q, f"wave_height_{years}_year", f"wave_velocity_{years}_year")


def _current(q: Values, years: int) -> Array:
    """Where only one return value is known, a rarer one stands in for a commoner one."""
    known = (each for each in (1, 10) if each >= years and current.has_return_value(q, f"current_{each}_year"))
    return q.current_factor * q[f"current_{next(known, 100)}_year"]


def _with_spectrum(q: Values, flow: Array, velocity: Array, spectrum: Array) -> _Storm:
    velocity, spectrum = by_state(velocity), by_state(spectrum)
    return _Storm(flow, velocity, velocity * wave_spectrum.period(spectrum) / q.hydrodynamic_diameter, spectrum)


def _storm(q: Values, years: int, flow: Array) -> _Storm:
    if years == 1 and not sea_states.one_sea_has_spectrum(q):
        return (
            _Storm(flow, np.zeros((1, 1, 1)))
            if sea_states.is_calm(q)
            else _Storm(flow, q.wave_velocity[None], q.span_kc)
        )
    spectrum = q.one_sea_spectrum if years == 1 else q[f"spectrum_{years}_year"]
    velocity = np.maximum(q.wave_velocity if years == 1 else q[f"wave_velocity_{years}_year"], 0)
    return _with_spectrum(q, flow, velocity[..., None] * wave_spectrum.gain(spectrum), spectrum)


def _strongest_of_table(q: Values, flow: Array) -> _Storm:
    count = len(q.sea_states)
    velocities = np.where(q.state_shares > 0, q.state_velocities, 0)[..., :count]
    strongest = velocities.argmax(axis=-1, keepdims=True)
    spectrum = np.take_along_axis(q.state_spectra, strongest[..., None, None], axis=2)
    return _with_spectrum(q, flow, velocities.max(axis=-1, keepdims=True), spectrum)


def _stronger(one: _Storm, other: _Storm) -> _Storm:
    """Sample by sample, of two that have spectra and share their current."""
    is_one = one.wave_velocity >= other.wave_velocity
    if is_one.all() or not is_one.any():
        return one if is_one.all() else other
    velocity = np.maximum(one.wave_velocity, other.wave_velocity)
    kc = np.where(is_one, np.asarray(one.kc), np.asarray(other.kc))
    spectrum = np.where(is_one[..., None, None], np.asarray(one.spectrum), np.asarray(other.spectrum))
    return _Storm(one.current, velocity, kc, spectrum)


def _storms(q: Values) -> list[_Storm]:
    """Both pairs of return periods. Any other sea that is known stands in where its waves are the stronger."""
    leading, other = _return_periods(q)
    known = [years for years in (1, *_STORM_YEARS) if _has_storm(q, years)]
    rarest = next((years for years in known if years >= leading), 100)
    has_pairs = rarest in known and other in known
    with_rarest, strongest = _current(q, other if has_pairs else leading), _current(q, leading)
    by_waves = [_storm(q, rarest, with_rarest)] if rarest in known else []
    by_waves += [_strongest_of_table(q, with_rarest)] if q.is_given("sea_states") else []
    by_current = [_storm(q, years, strongest) for years in known if years < rarest]
    storms = []
    for group in (by_waves, by_current) if has_pairs else (by_waves + by_current,):
        with_spectra = [storm for storm in group if storm.spectrum is not None]
        storms += [reduce(_stronger, with_spectra)] if with_spectra else []
        storms += [storm for storm in group if storm.spectrum is None]
    return storms or [_Storm(strongest, np.zeros((1, 1, 1)))]


def _flows(storms: list[_Storm]) -> _Storm:
    """The storms along the first axis, without their spectra. A calm beside others is given a KC of 0."""
    rows = [(each.current[None], each.wave_velocity, 0 if each.kc is None else each.kc) for each in storms]
    flows = np.empty((3, len(rows), *np.broadcast_shapes(*(np.shape(each) for row in rows for each in row))[1:]))
    for at, row in enumerate(rows):
        flows[0, at], flows[1, at], flows[2, at] = row
    return _Storm(flows[0], flows[1], None if all(each.kc is None for each in storms) else flows[2])


def _vibration(q: Values, direction: str, storms: _Storm) -> Array:
    """The modes' highest stress amplitudes, as the root of the sum of their squares."""
    total = np.zeros(storms.current.shape)
    curves = response.unit_curves(q, direction, storms.wave_velocity, storms.kc)
    for mode in higher_modes.counted(q):
        if mode > 1 and higher_modes.is_at_rest(q, mode, storms.current, storms.wave_velocity).all():
            if not q.traced:
                break
            higher_modes.unit_stress(q, direction, mode)  # for the trace, since a sample may need it
            continue
        stresses = response.in_mode(q, curves, mode)
        if not (storms.current + storms.wave_velocity <= stresses.first_motion()).all():
            total = total + (q.counted_modes >= mode) * (stresses.highest_stress(storms.current) / 2) ** 2
    return np.sqrt(total)


def _coefficients(q: Values, storms: _Storm) -> wave_forces.Coefficients:
    kc = np.zeros(()) if storms.kc is None else storms.kc
    amplitude = response.highest_crossflow_amplitude(q, storms.current, storms.wave_velocity, storms.kc)
    return wave_forces.coefficients_at(q, storms.current, storms.wave_velocity, kc, amplitude)


def _wave_stress(q: Values, storm: _Storm, used: wave_forces.Coefficients) -> Array:
    if storm.spectrum is None:
        return np.zeros(())
    stress = wave_forces.stress(q, Flow(storm.current, storm.wave_velocity, storm.spectrum), used)
    return wave_force.highest_stress(stress, q.storm_duration)[0]


def _drag_moment(q: Values, storms: _Storm, used: wave_forces.Coefficients) -> Array:
    load = wave_forces.drag_per_velocity_squared(q, used.drag) * storms.current**2
    coefficient = span.moment_coefficient(q, "inline_length")
    return beam.static_moment(coefficient, load, q.inline_length, q.inline_force_ratio)


def _lateral_parts(q: Values) -> Array:
    """The moments of vibration, waves and current along the last axis, in the storm where their sum is highest."""
    if q.traced:
        q["span_drag_coefficient"], q["span_inertia_coefficient"]  # for the trace
    flows = _flows(storms := _storms(q))
    used, worst = _coefficients(q, flows), None
    vibration, drag = _vibration(q, "inline", flows) * q.section_modulus, _drag_moment(q, flows, used)
    for at, storm in enumerate(storms):
        own = wave_forces.Coefficients(*(each[at : at + 1] for each in used))
        in_waves = _wave_stress(q, storm, own) * q.section_modulus
        parts = np.stack(np.broadcast_arrays(vibration[at], in_waves, drag[at]), axis=-1)
        worst = parts if worst is None else np.where((parts.sum(-1) < worst.sum(-1))[..., None], worst, parts)
    assert worst is not None
    return worst


def _if_standing(q: Values, moment: Array) -> Array:
    """A buckled span has no modes. Its static moment or the current's is infinite already."""
    return np.where((q.inline_frequency == 0) | (q.crossflow_frequency == 0), np.inf, moment)


def _in_strongest_waves(q: Values, name: str) -> Array:
    flows = _flows(_storms(q))
    return wave_forces.of_strongest(getattr(_coefficients(q, flows), name), flows.wave_velocity)


def _storm_quantities(years: int) -> tuple[Quantity, ...]:
    height, period, velocity = (f"{name}_{years}_year" for name in ("wave_height", "peak_period", "wave_velocity"))

    def enhancement(q: Values) -> Array:
        if q.is_given("peak_enhancement"):
            return q.peak_enhancement
        return waves.peak_enhancement(q[height], q[period]) if q.is_given(height) else np.ones((1, 1))

    def at_seabed(q: Values) -> Array:
        return q.spreading_factor * waves.seabed_velocity(q[height], q[period], q.reference_period, enhancement(q))

    def spectrum(q: Values) -> Array:
        return spectra.of_seas(q, q[period][..., None], enhancement(q)[..., None], at_pipe=not q.is_given(velocity))

    of_storm = f"with a return period of {years} years"
    return (
        given(height, "m", f"Significant wave height {of_storm}", plausible=sea.WAVE_HEIGHT.plausible, role="load"),
        given(period, "s", f"Peak period of the sea {of_storm}", plausible=sea.PEAK_PERIOD.plausible, role="load"),
        derived(
            velocity,
            "m/s",
            f"Significant wave velocity at the seabed, normal to the pipe, {of_storm}",
            at_seabed,
            f"as wave_velocity, from {height} and {period}",
            evidence=Evidence.TWO_SOURCES,
            plausible=(0, 10),
            role="load",
            checks=(
                valid_if(
                    "breaking_waves",
                    lambda q: q[height] <= 0.5 * q.water_depth,
                    f"The {years}-year wave height is over half the water depth, so the waves break and linear theory "
                    f"fails. Give {velocity} from a shallow-water study.",
                ),
            ),
        ),
        derived(f"spectrum_{years}_year", "", f"Spectrum of the sea {of_storm}", spectrum, internal=True),
    )


def _has_design_waves(q: Values) -> Mask | bool:
    if any(_has_storm(q, years) for years in _STORM_YEARS if years >= _return_periods(q)[0]):
        return True
    if sea_states.is_calm(q) and not q.is_given("sea_states") and not _has_storm(q, 10):
        return True
    if sea_states.has_waves(q) or _has_storm(q, 10):
        return sea_states.is_too_deep_for_waves(q)
    return ~sea_states.is_shallow(q)


def _uncounted_are_at_rest(q: Values) -> Mask:
    flows = _flows(_storms(q))
    return np.asarray(higher_modes.uncounted_are_at_rest(q, flows.current, flows.wave_velocity).all(axis=0))


def _part(index: int, name: str, help: str, reference: str) -> Quantity:
    return derived(
        name,
        "kN m",
        f"{help}, in the storm with the highest lateral moment",
        lambda q: _if_standing(q, q.lateral_parts[..., index]),
        f"after {F105}: {reference}",
        evidence=Evidence.RECALLED,
        plausible=(0, 1e6),
        role="load",
    )


SPAN_MOMENTS = (
    *MODES,
    *higher_modes.HIGHER_MODES,
    *current.CURRENT,
    *sea_states.SEA_STATES,
    *response.CURVES,
    *wave_forces.quantities(
        lambda q: _in_strongest_waves(q, "drag"), lambda q: _in_strongest_waves(q, "inertia"), "the strongest waves"
    ),
    *(quantity for years in _STORM_YEARS for quantity in _storm_quantities(years)),
    sea.storm_duration(F105, Evidence.RECALLED),
    derived(
        "section_modulus",
        "m3",
        "Moment over the stress at the middle of the wall",
        lambda q: 2 * q.steel_stiffness / q.youngs_modulus / (q.outer_diameter - q.wall_thickness),
        f"{F105}: 2 I / (Ds - t)",
        evidence=Evidence.ONE_SOURCE,
        plausible=(1e-8, 10),
    ),
    derived(
        "crossflow_moment",
        "kN m",
        "Highest moment of cross-flow vibration, at any flow up to that of the design storms",
        lambda q: _if_standing(q, q.section_modulus * _vibration(q, "crossflow", _flows(_storms(q))).max(axis=0)),
        f"after {F105}: section_modulus times half the stress range, with no factor; modes add as squares",
        evidence=Evidence.RECALLED,
        plausible=(0, 1e6),
        role="load",
        checks=(
            withhold_unless(
                "design_waves",
                _has_design_waves,
                "The design storm is not given, so the span's wave moments may be too low. Give wave_height_100_year "
                "and peak_period_100_year (before operation, those of 10 years will do), or set wave_velocity to 0 "
                "where no waves reach the pipe.",
            ),
            withhold_unless(
                "higher_modes",
                _uncounted_are_at_rest,
                "The design storm can excite a mode above those that are counted. Raise counted_modes; beyond 4, use "
                "a finite-element analysis.",
            ),
        ),
    ),
    derived("lateral_parts", "kN m", "The three parts of the lateral moment", _lateral_parts, internal=True),
    _part(0, "inline_moment", "Highest moment of in-line vibration", "as crossflow_moment"),
    _part(1, "wave_moment", "Highest moment of direct wave forces", "section_modulus k_p k_M sigma"),
    _part(2, "current_moment", "Moment of the steady current's drag", "C5 drag L_eff^2 / (1 + S_eff / P_cr)"),
)
