"""What the long-term damage integral cannot exceed, at a small part of its cost, so that most integrals are not needed.

The stress stays under a curve's peak and under a ramp from its start. From a Weibull shape of 1, the rarity lies above
each of its tangents, so the current's tail lies under an exponential one, over which a ramp's damage has a closed
form. The tangent is taken about where that damage is densest.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.codes.rp_f105.current import CurrentClimate
from pipexl.codes.rp_f105.fatigue import Slopes
from pipexl.codes.rp_f105.response import WAVES_RULE, Curve, Response

# In the logarithm of the damage: more than single precision can take off it.
_ROUNDING = 2e-3


class _Outline(NamedTuple):
    """What a curve stays under."""

    start: Array
    peak: Array
    gradient: Array
    steeper: tuple[Array, Array] | None = None
    """A second ramp that takes over: how much later it starts, and the logarithm of how many times as steep it is."""

    def scaled(self, flow: Array, stress: Array) -> "_Outline":
        steeper = self.steeper and (self.steeper[0] * flow, self.steeper[1])
        return _Outline(self.start * flow, self.peak * stress, self.gradient * (stress / flow), steeper)


class DamageBound:
    """For one response, and for its copies on other scales, which are those of the other modes."""

    def __init__(self, response: Response, current: CurrentClimate, slopes: Slopes) -> None:
        self._waves, self._knee = _single(response.wave_velocity), slopes.knee_stress
        self._scale, self._shape = _single(np.maximum(current.scale, 1e-9)), _single(current.shape)
        self._slack = self._waves + _single(current.location)
        # A location under zero stands for a time with no current, of which the tail says nothing.
        self._still = np.where(current.location < 0, self._waves, -np.inf)
        self._above, self._below = _single(slopes.above), _single(slopes.below)
        has_ramp = (current.shape >= 1) & (slopes.below >= slopes.above)
        self._log_factorials = [_single(np.where(has_ramp, special.gammaln(m + 1), np.inf)) for m in slopes[1:]]
        self._margin = _single(np.where(current.shape > 0, _ROUNDING, np.nan))
        self._crossflow = _two_ramps([each for each in (response.in_current, response.in_waves) if each is not None])
        self._inline = response.inline and _one_ramp(response.inline)

    def of(self, response: Response) -> Array:
        """As `fatigue.mean_damage`. NaN where an argument is."""
        most = self._under(self._crossflow.scaled(*self._scales(response.in_current)))
        if response.inline is None or self._inline is None:
            return most
        start, peak, gradient, _ = self._inline.scaled(*self._scales(response.inline))
        # psi_alpha may start later than the curve, and stays under (W - least) / rise at a flow W.
        least = WAVES_RULE * self._waves
        rise = 0.6 * least
        gradient = np.where(start < least, np.fmin(peak, gradient * (rise + least - start)) / rise, gradient)
        return most + self._under(_Outline(np.maximum(start, least), peak, gradient))

    def _scales(self, curve: Curve) -> tuple[Array, Array]:
        return _single(curve.x_scale), _single(curve.y_scale / self._knee)

    def _under(self, outline: _Outline) -> Array:
        shape, above, below = self._shape, self._above, self._below
        start = (outline.start - self._slack) / self._scale
        rarity, peak = np.exp(shape * np.log(np.maximum(start, 0))), np.log(outline.peak)
        needs_current = outline.start > self._still
        at_peak = np.where(peak > 0, above, below) * peak - rarity * needs_current
        touching = rarity + below * (rarity + 1) / (rarity + shape)
        reach = np.exp(np.log(touching) / shape)
        decay = shape * touching / reach
        rise, tail = np.log(outline.gradient * self._scale / decay), decay * (reach - start) - touching
        if outline.steeper:
            later, steeper = outline.steeper
            tail = tail + np.log(1 + np.exp(below * steeper - decay * (later / self._scale)))
        on_ramp = np.minimum(self._log_factorials[0] + above * rise, self._log_factorials[1] + below * rise) + tail
        return _exp(np.where(needs_current & (on_ramp < at_peak), on_ramp, at_peak) + self._margin)


def _one_ramp(curve: Curve) -> _Outline:
    return _Outline(_single(curve.x[0]), _single(curve.peak()), _single(curve.steepest_from(0)))


def _two_ramps(curves: list[Curve]) -> _Outline:
    """Of curves that share their first line."""
    (start, bend), height = curves[0].x[:2], curves[0].y[1]
    first = height / (bend - start)
    second = reduce(np.fmax, (each.steepest_from(1) for each in curves), first)
    steeper = _single(height / first - height / second), _single(np.log(second / first))
    peak = reduce(np.maximum, (each.peak() for each in curves))
    return _Outline(_single(start), _single(peak), _single(first), steeper)


def _single(values: Array) -> Array:
    return values.astype(np.float32)


def _exp(exponent: Array) -> Array:
    """Over the range of double precision, at about the cost of single."""
    power = np.exp(exponent / 8).astype(float)
    for _ in range(3):
        power *= power
    return power
