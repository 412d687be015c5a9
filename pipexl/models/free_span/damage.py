"""The damage in each sea state, from each mode's vibration and from direct wave forces.

A rate is the damage in a second, in units of the damage of a cycle at the S-N curve's knee, times the sea state's share
of the time. Its axes are (sea states, cases, samples).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pipexl.arrays import Array, Mask
from pipexl.codes.rp_f105 import fatigue, wave_force
from pipexl.codes.rp_f105.damage_bound import DamageBound
from pipexl.codes.rp_f105.fatigue import Slopes
from pipexl.codes.rp_f105.response import Response
from pipexl.codes.rp_f105.wave_force import Flow
from pipexl.graph import Values
from pipexl.models.free_span import current, higher_modes, wave_forces
from pipexl.models.free_span.response import in_mode, long_term_curves
from pipexl.models.free_span.sea_states import by_state, has_spectra
from pipexl.models.parts.optional import availability
from pipexl.precision import allows_single_precision

# A mode in a sea state is left out where it cannot add this share to the damage: at the Values, and in a sample.
_NEGLIGIBLE, _NEGLIGIBLE_IN_A_SAMPLE = 1e-8, 1e-4
# Of many sea states, those are worked out first that may do this share of what the worst one may.
_LEADING, _MANY_STATES = 0.1, 5
# The rarest currents are left out of a mode that counts, where they cannot add this share of what is negligible.
_CUT_SHORT = 0.1
_EVERYWHERE = np.ones((), dtype=bool)

HAS_MASS, _has_mass = availability(
    "has_effective_mass", "Whether the mass that waves push is known", lambda q: (q.effective_mass, q.gap_ratio)
)


def counts_wave_forces(q: Values) -> bool:
    return has_spectra(q) and _has_mass(q)


def slopes(q: Values) -> Slopes:
    """With the knee at the nominal stress range that puts the weld there."""
    return Slopes(q.sn_knee_stress / np.abs(q.stress_concentration_factor * q.thickness_factor), q.sn_m1, q.sn_m2)


def cycles_at_knee(q: Values) -> Array:
    return 10**q.sn_offset * q.sn_knee_cycles


def long_term_flow(q: Values) -> Flow:
    """In each sea state but the calm, with the mean current."""
    spectra = by_state(q.state_spectra)
    return Flow(q.everyday_current, by_state(q.state_velocities)[: len(spectra)], spectra)


def wave_force_rates(q: Values) -> Array:
    shares = by_state(q.state_shares)
    if not counts_wave_forces(q):
        return np.zeros(shares.shape)
    if q.traced:
        q["span_drag_coefficient"], q["span_inertia_coefficient"]  # for the trace
    flow = long_term_flow(q)
    stress = wave_forces.stress(q, flow, wave_forces.coefficients(q, flow))
    rates = wave_force.damage_rate(stress, slopes(q), rainflow=q.rainflow_correction == "yes")
    return shares * np.concatenate([rates, np.zeros((len(shares) - len(rates), *rates.shape[1:]))])


class _Mode(NamedTuple):
    response: Response
    weight: Array
    """Its cycles in a second of the whole life."""
    most: Array
    """What its rates cannot exceed."""


class Vibration:
    """The modes in one direction. Once a mode is too far up the current's tail to count, so are those above it."""

    def __init__(self, q: Values, direction: str) -> None:
        self._q, self._direction, self._curves = q, direction, long_term_curves(q, direction)
        self._setting = current.at_pipe(q), slopes(q)
        self._bound, self._numbers = DamageBound(self._curves, *self._setting), higher_modes.counted(q)
        self._negligible = _NEGLIGIBLE if q.traced else _NEGLIGIBLE_IN_A_SAMPLE
        self._modes: dict[int, _Mode] = {}

    def rates(self, least: Array, wanted: Mask) -> Iterator[Array]:
        """Of each mode in turn, where it is `wanted`. `least` is a damage that each sample is known to have."""
        so_far = np.zeros(())
        for number in self._numbers:
            if not (self._q.traced or wanted.any()):  # a trace lists the inputs of every mode, which a sample may need
                return
            mode = self._mode(number)
            most = mode.most * wanted
            rates, floor = 0 * most, self._negligible * np.maximum(least, so_far)
            if number == 1 and len(most) >= _MANY_STATES:
                leads = most > np.maximum(_LEADING * most.max(axis=0), 2 * floor)
                rates, most = rates + self._worked_out(mode, leads, floor), most * ~leads
                floor = np.maximum(floor, self._negligible * rates.sum(axis=0))
            if (counts := most > floor).any():
                rates = rates + _faded(most, floor) * self._worked_out(mode, counts, floor)
            yield rates
            so_far = so_far + rates.sum(axis=0)
            goes_on = counts if number > 1 else wanted
            wanted = np.asarray(goes_on.any(axis=0)) if goes_on.ndim > 2 else goes_on

    def may_exceed(self, damage: Array) -> Mask:
        """Whether the sum over the sea states may."""
        total = np.zeros(())
        for number in self._numbers:
            total = total + (most := self._mode(number).most.sum(axis=0))
            if not (most > self._negligible * damage).any():
                break
        return ~(total < damage)

    def may_exceed_by_state(self, rates: Array) -> Mask:
        """Whether in each sea state the sum over the modes may."""
        first = self._mode(1).most
        if len(self._numbers) == 1 or not (first < rates).any():
            return ~(first < rates)
        second = self._mode(2).most
        return ~((first + second < rates) & (second < self._negligible * rates.sum(axis=0)))

    def _mode(self, number: int) -> _Mode:
        if number not in self._modes:
            q = self._q
            response, frequency = in_mode(q, self._curves, number), higher_modes.frequency(q, self._direction, number)
            weight = by_state(q.state_shares) * (frequency * (q.counted_modes >= number))
            self._modes[number] = _Mode(response, weight, weight * self._bound.of(response))
        return self._modes[number]

    def _worked_out(self, mode: _Mode, wanted: Mask, floor: Array) -> Array:
        quadrature = fatigue.QUICK if allows_single_precision() and not self._q.traced else fatigue.FINE
        left_out = _CUT_SHORT * floor / mode.weight
        return mode.weight * fatigue.mean_damage(mode.response, *self._setting, wanted, quadrature, left_out)


def _faded(most: Array, floor: Array) -> Array:
    """1 for a damage that counts and 0 for one under `floor`, with no step between that could mislead FORM."""
    return np.minimum(np.fmax(most / floor - 1, 0), 1)


def inline_damage(q: Values) -> Array:
    """In each sea state the larger of the two causes counts."""
    forces, modes = by_state(q.state_force_rates), Vibration(q, "inline")
    wanted = modes.may_exceed_by_state(forces) if forces.any() else _EVERYWHERE
    return np.maximum(forces, sum(modes.rates(forces.sum(axis=0), wanted))).sum(axis=0)


def crossflow_damage(q: Values, under: Array | None = None) -> Array:
    """A damage that is certain to be `under` this one is not worked out, and is given as 0."""
    modes = Vibration(q, "crossflow")
    rates = modes.rates(np.zeros(()), _EVERYWHERE) if under is None else modes.rates(under, modes.may_exceed(under))
    return sum((each.sum(axis=0) for each in rates), np.zeros(()))
