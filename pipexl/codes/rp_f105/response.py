"""The response models: how far a span swings at each reduced velocity. Amplitudes are in diameters."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from pipexl.arrays import Array, Mask

# Flow over wave velocity, where the current's share of the flow is 0.5 and 0.8.
WAVES_RULE, CURRENT_RULES = 2.0, 5.0
_AT_REST, _AS_IS = np.zeros(()), np.ones(())


class Curve(NamedTuple):
    """Straight lines through the corners, which rise in `x`. It is 0 outside them. Two at one `x` make a step."""

    x: tuple[Array, ...]
    y: tuple[Array, ...]
    x_scale: Array = _AS_IS
    y_scale: Array = _AS_IS

    def at(self, x: Array) -> Array:
        value = _AT_REST
        for is_past, share, y0, y1 in self._reached(x):
            value = np.where(is_past, y0 + (y1 - y0) * share, value)
        return value * self.y_scale

    def highest_up_to(self, x: Array) -> Array:
        value = _AT_REST
        for is_past, share, y0, y1 in self._reached(x):
            value = np.maximum(value, np.where(is_past, y0 + (y1 - y0) * share, 0))
        return value * self.y_scale

    def _reached(self, x: Array) -> Iterator[tuple[Mask, Array, Array, Array]]:
        """For each line that any `x` reaches: which do, how much of it they cover, and its two heights."""
        x = x / self.x_scale
        for (x0, y0), (x1, y1) in pairwise(zip(self.x, self.y, strict=True)):
            is_past = x > x0
            yield is_past, np.minimum((x - x0) / np.maximum(x1 - x0, 1e-300), 1), y0, y1
            if not (x > x1).any():
                return

    def peak(self) -> Array:
        """Before scaling. NaN where a corner is not a number."""
        return reduce(np.maximum, self.y[1:-1]) + 0 * self.x[-1]

    def steepest_from(self, corner: int) -> Array:
        """The gradient of the lowest line from this corner that the rest of the curve stays under, before scaling."""
        later = zip(self.x[corner + 1 : -1], self.y[corner + 1 : -1], strict=True)
        return reduce(np.fmax, ((y - self.y[corner]) / (x - self.x[corner]) for x, y in later))

    def scaled(self, x_scale: Array, y_scale: Array) -> "Curve":
        return Curve(self.x, self.y, x_scale, y_scale)


class Response(NamedTuple):
    """The stress range against the flow [m/s]: the larger of what cross-flow and pure in-line vibration cause."""

    in_current: Curve
    in_waves: Curve | None
    """Cross-flow vibration follows this where waves are a fifth of the flow or more, and else `in_current`."""
    inline: Curve | None
    wave_velocity: Array

    def stress(self, current: Array) -> Array:
        flow = current + self.wave_velocity
        stress = self.in_current.at(flow)
        if self.in_waves is not None:
            stress = np.where(flow <= CURRENT_RULES * self.wave_velocity, self.in_waves.at(flow), stress)
        if self.inline is None:
            return stress
        return np.maximum(stress, self.inline.at(flow) * wave_reduction(flow, self.wave_velocity))

    def first_motion(self) -> Array:
        """Under this flow there is no stress."""
        curves = (curve for curve in (self.in_current, self.inline) if curve is not None)
        return reduce(np.minimum, (curve.x[0] * curve.x_scale for curve in curves))

    def highest_stress(self, current: Array) -> Array:
        """Under any current up to this one [m/s], with any waves up to `wave_velocity`."""
        flow = current + self.wave_velocity
        ruled_by_current = np.minimum(flow, current * CURRENT_RULES / (CURRENT_RULES - 1))
        stress = self.in_current.highest_up_to(flow if self.in_waves is None else ruled_by_current)
        if self.in_waves is not None:
            stress = np.maximum(stress, self.in_waves.highest_up_to(flow) * (self.wave_velocity > 0))
        if self.inline is None:
            return stress
        # More waves raise the flow, but damp in-line vibration.
        steps = np.linspace(0, 1, 9).reshape(-1, *[1] * stress.ndim)
        flows = ruled_by_current + steps * (np.minimum(flow, WAVES_RULE * current) - ruled_by_current)
        inline = self.inline.highest_up_to(flows) * wave_reduction(flows, flows - current)
        return np.maximum(stress, inline.max(axis=0))


def _through(velocities: Sequence[Array], amplitudes: Sequence[Array]) -> Curve:
    """A curve that starts and ends at rest. A corner that would lie behind the one before it makes a step."""
    return Curve(tuple(accumulate(velocities, np.maximum)), (_AT_REST, *amplitudes, _AT_REST))


def stability_parameter(effective_mass: Array, damping: Array, water_density: Array, diameter: Array) -> Array:
    """K_S, from the mass [kg/m], the damping ratio, the density [kg/m3] and the diameter [m].

    DNV-RP-F105 (2006), hydrodynamic parameters.
    """
    return 4 * np.pi * effective_mass * np.maximum(damping, 0) / (water_density * diameter**2)


def inline_onset(stability: Array) -> Array:
    """Reduced velocity at which in-line vibration starts, before its factor.

    DNV-RP-F105 (2006), in-line response model.
    """
    return np.clip(0.6 + stability, 1.0, 2.2)


def inline_end(stability: Array) -> Array:
    """Reduced velocity at which in-line vibration ends.

    DNV-RP-F105 (2006), in-line response model.
    """
    return np.maximum(4.5 - 0.8 * stability, 3.7)


def first_turbulence_reduction(intensity: Array, angle: Array) -> Array:
    """R_I,1, with the flow at `angle` [rad] to the pipe. Turbulence under 3 % reduces nothing.

    DNV-RP-F105 (2006), in-line response model.
    """
    acute = np.arcsin(np.abs(np.sin(angle)))
    return np.clip(1 - np.pi**2 * (np.pi / 2 - np.sqrt(2) * acute) * np.maximum(intensity - 0.03, 0), 0, 1)


def second_turbulence_reduction(intensity: Array) -> Array:
    """R_I,2.

    DNV-RP-F105 (2006), in-line response model.
    """
    return np.clip(1 - (intensity - 0.03) / 0.17, 0, 1)


def first_inline_amplitude(stability: Array, reduction: Array, second: Array) -> Array:
    """A_Y,1 / D.

    DNV-RP-F105 (2006), in-line response model.
    """
    return np.maximum(0.18 * (1 - stability / 1.2) * reduction, second)


def second_inline_amplitude(stability: Array, reduction: Array) -> Array:
    """A_Y,2 / D.

    DNV-RP-F105 (2006), in-line response model.
    """
    return np.maximum(0.13 * (1 - stability / 1.8) * reduction, 0)


def inline_curve(velocities: tuple[Array, Array, Array, Array], first: Array, second: Array) -> Curve:
    """A_Y / D against the reduced velocity: from onset, through the two amplitudes, to the end.

    DNV-RP-F105 (2006), in-line response model.
    """
    return _through(velocities, (first, second))


def wave_reduction(flow: Array, wave_velocity: Array) -> Array:
    """psi_alpha: in-line vibration needs the current to be half of the flow [m/s], and is whole from 0.8 of it.

    DNV-RP-F105 (2006), in-line response model.
    """
    return np.clip((0.5 - wave_velocity / np.maximum(flow, 1e-300)) / 0.3, 0, 1)


def proximity_factor(gap_ratio: Array) -> Array:
    """psi_proxi, from the gap over the diameter.

    DNV-RP-F105 (2006), cross-flow response model.
    """
    return np.minimum((4 + 1.25 * gap_ratio) / 5, 1)


def trench_factor(depth_ratio: Array, gap_ratio: Array) -> Array:
    """psi_trench, from the trench's depth and the gap, each over the diameter.

    DNV-RP-F105 (2006), cross-flow response model.
    """
    return 1 + 0.5 * trench_ratio(depth_ratio, gap_ratio)


def trench_ratio(depth_ratio: Array, gap_ratio: Array) -> Array:
    """Delta / D: how far a trench shelters the pipe, from its depth and the gap, each over the diameter.

    DNV-RP-F105 (2006), cross-flow response model.
    """
    return np.clip(1.25 * depth_ratio - gap_ratio, 0, 1)


def current_plateau(frequency_ratio: Array) -> Array:
    """A_Z,1 / D where the current rules, from the second cross-flow frequency over the first.

    DNV-RP-F105 (2006), cross-flow response model.
    """
    return np.clip(0.9 + 0.5 * (frequency_ratio - 1.5), 0.9, 1.3)


def wave_plateau(kc: Array) -> Array:
    """A_Z,1 / D where waves are a fifth of the flow or more, from the Keulegan-Carpenter number.

    DNV-RP-F105 (2006), cross-flow response model.
    """
    return np.clip(0.7 + 0.01 * (kc - 10), 0.7, 0.9)


def plateau_start(onset: Array, plateau: Array) -> Array:
    """Reduced velocity at which cross-flow vibration reaches its plateau.

    DNV-RP-F105 (2006), cross-flow response model.
    """
    return 7 - (7 - onset) / 1.15 * (1.3 - plateau)


def plateau_end(plateau: Array) -> Array:
    """Reduced velocity at which cross-flow vibration leaves its plateau.

    DNV-RP-F105 (2006), cross-flow response model.
    """
    return 16 - 7 / 1.3 * plateau


def crossflow_curve(onset: Array, start: Array, end: Array, plateau: Array) -> Curve:
    """A_Z / D against the reduced velocity: from 2, through 0.15 at onset and along the plateau, to 16.

    DNV-RP-F105 (2006), cross-flow response model.
    """
    return _through((np.minimum(onset, 2), onset, start, end, np.array(16.0)), (np.array(0.15), plateau, plateau))


def damping_reduction(stability: Array) -> Array:
    """R_k.

    DNV-RP-F105 (2006), cross-flow response model.
    """
    return np.where(stability <= 4, 1 - 0.15 * stability, 3.2 * np.maximum(stability, 4) ** -1.5)


def inline_screening_frequency(
    current: Array, wave_velocity: Array, onset: Array, diameter: Array, length: Array
) -> Array:
    """Least in-line frequency [Hz], before its factor, from the 100-year current and 1-year waves [m/s]. Lengths [m].

    DNV-RP-F105 (2006), screening criteria.
    """
    share = np.fmax(current / (current + wave_velocity), 0.6)
    return current / (onset * diameter) * (1 - length / diameter / 250) / share
