"""A JONSWAP sea carried down to the seabed by linear wave theory, as DNV-RP-F109 and DNV-RP-F105 both do."""

import math
from functools import cache

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.lookup import bilinear

PEAK_ENHANCEMENTS = (1.0, 10.0)
"""The range of the lookup. Its ends hold beyond it."""

# Where sqrt(d / g) is over three peak periods, the seabed velocity is under 1e-30 m/s.
_DEEPEST = 3.0
_DEPTH_STEPS, _ENHANCEMENT_STEPS = 640, 48


def peak_enhancement(wave_height: Array, peak_period: Array) -> Array:
    """JONSWAP's gamma, from 5 in a steep sea to 1 in a swell. Height [m], period [s]."""
    steepness = peak_period / np.sqrt(np.maximum(wave_height, 1e-12))
    return np.where(steepness <= 3.6, 5.0, np.maximum(np.exp(5.75 - 1.15 * steepness), 1))


def jonswap(frequency: Array, enhancement: Array) -> Array:
    """Spectral density times wp / Hs**2, at `frequency` times the peak frequency wp."""
    width = np.where(frequency <= 1, 0.07, 0.09)
    logarithm, fourth = np.log(enhancement), 1 / np.square(frequency * frequency)
    peak = logarithm * np.exp(-0.5 * np.square((frequency - 1) / width))
    return 5 / 16 * (1 - 0.287 * logarithm) * (fourth / frequency) * np.exp(peak - 1.25 * fourth)


def relative_depth(deep_water: Array) -> Array:
    """Wave number times depth, kd, from the dispersion relation kd tanh(kd) = `deep_water` = w**2 d / g."""
    kd = deep_water / np.sqrt(np.tanh(deep_water))
    for _ in range(3):
        tanh = np.tanh(kd)
        kd = kd - (kd * tanh - deep_water) / (tanh + kd * (1 - tanh**2))
    return kd


def reference_period(depth: Array, gravity: Array) -> Array:
    """Tn [s], the period by which F109's two wave graphs scale the depth [m]."""
    return np.sqrt(np.maximum(depth, 1e-6) / gravity)


def seabed_velocity(wave_height: Array, peak_period: Array, reference_period: Array, enhancement: Array) -> Array:
    """Significant velocity amplitude [m/s] under a long-crested sea, 2 sqrt(M0). A height below zero is a calm."""
    scaled = np.exp(_look_up(_tables()[0], peak_period, reference_period, enhancement))
    return np.maximum(wave_height, 0) / reference_period * scaled


def seabed_period(peak_period: Array, reference_period: Array, enhancement: Array) -> Array:
    """Mean zero up-crossing period [s] of the flow at the seabed, 2 pi sqrt(M0 / M2)."""
    ratio = _look_up(_tables()[1], peak_period, reference_period, enhancement)
    return ratio * np.maximum(peak_period, reference_period / _DEEPEST)


def onerous_spreading(angle: Array) -> Array:
    """The end of the exponent's usual range, 2 to 8, that gives the higher velocity at `angle` [rad] to the pipe."""
    return np.where(np.cos(2 * angle) <= 0, 8.0, 2.0)


def spreading_factor(spreading: Array, angle: Array) -> Array:
    """R_D: the share of the velocity that is normal to the pipe, with the waves at `angle` [rad] to its axis.

    This is the closed form of the integral over a cos**s spreading function.
    """
    return np.sqrt((1 - (1 - 2 / (np.maximum(spreading, 0) + 2)) * np.cos(2 * angle)) / 2)


def _look_up(table: Array, peak_period: Array, reference_period: Array, enhancement: Array) -> Array:
    shallowness = np.maximum(peak_period * (_DEEPEST / reference_period), 1)
    low, high = PEAK_ENHANCEMENTS
    row = _DEPTH_STEPS / np.sqrt(shallowness)
    column = np.log(np.minimum(np.maximum(enhancement, low), high)) * (_ENHANCEMENT_STEPS / math.log(high))
    return bilinear(table, row, column)


@cache
def _tables() -> tuple[Array, Array]:
    """ln(Us Tn / Hs) and Tu / Tp, in even steps of sqrt(Tn / Tp) down and of ln(gamma) across."""
    depth_ratio = np.maximum(_DEEPEST * np.linspace(0, 1, _DEPTH_STEPS + 1) ** 2, 1e-7)[:, None]
    enhancement = np.geomspace(*PEAK_ENHANCEMENTS, _ENHANCEMENT_STEPS + 1)
    frequency, weight = _quadrature()
    scaled = 2 * np.pi * depth_ratio * frequency
    transfer = (scaled / np.sinh(np.minimum(relative_depth(scaled**2), 300))) ** 2
    spectrum = weight[:, None] * jonswap(frequency[:, None], enhancement)
    zeroth, second = (np.einsum("df,fg->dg", transfer * frequency**n, spectrum) for n in (0, 2))
    return np.log(2 * np.sqrt(zeroth)), np.sqrt(zeroth / second)


def _quadrature() -> tuple[Array, Array]:
    """Gauss points in frequency over peak frequency, in panels that close in on the peak."""
    edges = np.log([0.28, 0.36, 0.44, 0.54, 0.66, 0.8, 1, 1.25, 1.7, 3, 8, 40, 1000])
    points, weights = np.polynomial.legendre.leggauss(10)
    half = np.diff(edges)[:, None] / 2
    frequency = np.exp(edges[:-1, None] + half * (points + 1))
    return frequency.ravel(), (half * weights * frequency).ravel()
