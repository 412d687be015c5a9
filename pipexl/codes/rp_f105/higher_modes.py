"""A span's higher modes over its first, from the exact modes of a straight beam under an axial force.

A span on the seabed is a beam with fixed ends over its effective length, as it is in F105's first mode.
"""

from functools import cache

import numpy as np

from pipexl.arrays import Array

COUNTED = 4
"""Modes whose fatigue is calculated. The frequency of the next is known too, to tell whether the flow reaches it."""

# ln(1 + S_eff / P_cr), from all but buckled to a taut string.
_KNOTS = np.linspace(-6, 10, 321)


def frequency_ratio(mode: int, force_ratio: Array, *, pinned: bool) -> Array:
    """f_n / f_1, both without sag, at this S_eff / P_cr."""
    stiffening = np.maximum(1 + force_ratio, 1e-12)
    if pinned:
        return mode * np.sqrt((mode**2 + stiffening - 1) / stiffening)
    beyond_the_knots = np.sqrt(np.maximum(np.exp(_KNOTS[0]) / stiffening, 1))
    return np.interp(np.log(stiffening), _KNOTS, _fixed_ends()[0][mode - 1]) * beyond_the_knots


def stress_ratio(mode: int, force_ratio: Array, *, pinned: bool) -> Array:
    """A_n / A_1: the highest curvature of each mode, where its largest swing is the same."""
    if pinned:
        return np.full((1, 1), float(mode**2))
    return np.interp(np.log(np.maximum(1 + force_ratio, 1e-12)), _KNOTS, _fixed_ends()[1][mode - 1])


@cache
def _fixed_ends() -> tuple[Array, Array]:
    """Both ratios, by mode and knot.

    On a beam of unit length a mode is a sinusoid of wave number a, with a part that dies away from each end at the
    rate b. Then b^2 - a^2 is S L^2 / EI, and the frequency goes as a b.
    """
    force = 4 * np.pi**2 * np.expm1(_KNOTS)
    modes = np.arange(1, COUNTED + 2)[:, None]
    is_symmetric = modes % 2 == 1
    low, high = np.maximum(modes * np.pi, np.sqrt(np.maximum(-force, 0))), (modes + 1) * np.pi
    for _ in range(45):
        a = (low + high) / 2
        b = np.sqrt(a * a + force)
        is_short = a < modes * np.pi + 2 * np.arctan(a / b * np.tanh(b / 2) ** np.where(is_symmetric, -1, 1))
        low, high = np.where(is_short, a, low), np.where(is_short, high, a)
    x, sign = np.linspace(0, 0.5, 161)[:, None, None], np.where(is_symmetric, 1, -1)
    wave = np.where(is_symmetric, np.cos(a * (0.5 - x)), np.sin(a * (0.5 - x)))
    dying = wave[0] * (np.exp(-b * x) + sign * np.exp(-b * (1 - x))) / (1 + sign * np.exp(-b))
    curvature = np.abs(a * a * wave + b * b * dying).max(axis=0) / np.abs(wave - dying).max(axis=0)
    return a * b / (a * b)[0], curvature / curvature[0]
