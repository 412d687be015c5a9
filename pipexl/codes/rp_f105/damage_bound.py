"""What the long-term damage integral cannot exceed, at a small part of its cost, so that most integrals are not needed.

The stress stays under a curve's peak and under a ramp from its start. From a Weibull shape of 1, the current's tail
lies under an exponential one, over which the ramp's damage has a closed form.
"""

from functools import reduce

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.codes.rp_f105.current import CurrentClimate
from pipexl.codes.rp_f105.fatigue import Slopes
from pipexl.codes.rp_f105.response import WAVES_RULE, Curve, Response

# In the logarithm of the damage: more than single precision can take off it.
_ROUNDING = 2e-3


class DamageBound:
    """For one response, and for its copies on other scales, which are those of the other modes."""

    def __init__(self, response: Response, current: CurrentClimate, slopes: Slopes) -> None:
        self._waves, self._knee = _single(response.wave_velocity), slopes.knee_stress
        self._scale, self._shape = _single(np.maximum(current.scale, 1e-9)), _single(current.shape)
        self._slack = self._waves + _single(current.location)
        self._above, self._below = _single(slopes.above), _single(slopes.below)
        has_ramp = (current.shape >= 1) & (slopes.below >= slopes.above)
        self._on_ramp = _single(np.where(has_ramp, special.gammaln(slopes.below + 1), np.inf))
        self._margin = _single(np.where(current.shape > 0, _ROUNDING, np.nan))
        self._crossflow = _outline(response.in_current, response.in_waves)
        self._inline = response.inline and _outline(response.inline)

    def of(self, response: Response) -> Array:
        """As `fatigue.mean_damage`. NaN where an argument is."""
        most = self._logarithm(response.in_current, *self._crossflow, self._waves)
        if response.inline is None or self._inline is None:
            return _exp(most + self._margin)
        pure = self._logarithm(response.inline, *self._inline, WAVES_RULE * self._waves)
        return _exp(most + self._margin) + _exp(pure + self._margin)

    def _logarithm(self, curve: Curve, peak: Array, ramp: Array, least: Array) -> Array:
        """Of a curve that gives no stress at a flow under `least`."""
        first, stress = _single(curve.x[0] * curve.x_scale), curve.y_scale / self._knee
        at_peak = np.log(peak * _single(stress))
        at_peak = at_peak * (self._below + (at_peak > 0) * (self._above - self._below))
        excess = np.maximum(np.maximum(first, least) - self._slack, 0)
        rarity = np.exp(self._shape * np.log(excess / self._scale))
        rise = ramp * _single(stress / curve.x_scale) * excess / (self._shape * rarity)
        # With no excess the rise is NaN, which fmin passes over.
        on_ramp = np.where(first > least, self._on_ramp + self._below * np.log(rise), np.inf)
        moves_in_slack_water = np.maximum(first, least) <= self._waves
        return np.minimum(at_peak, np.fmin(on_ramp, np.inf)) - rarity * ~moves_in_slack_water


def _outline(*curves: Curve | None) -> tuple[Array, Array]:
    """The peak and the steepest ramp of curves that start together, before they are scaled."""
    peaks, ramps = zip(*((each.peak(), each.steepest_ramp()) for each in curves if each is not None), strict=True)
    return _single(reduce(np.maximum, peaks)), _single(reduce(np.maximum, ramps))


def _single(values: Array) -> Array:
    return values.astype(np.float32)


def _exp(exponent: Array) -> Array:
    """Over the range of double precision, at about the cost of single."""
    power = np.exp(exponent / 8).astype(float)
    for _ in range(3):
        power *= power
    return power
