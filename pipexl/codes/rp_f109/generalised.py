"""The generalised method: the weight parameter L that holds a pipe's displacement to so many diameters.

Its arguments are the standard's K (`kc_number`), M (`velocity_ratio`), N (`acceleration`) and Gc (`clay_parameter`).
"""

from itertools import product

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.lookup import locate
from pipexl.codes.rp_f109 import tables

STABLE_DISPLACEMENT = 0.5
FEWEST_WAVES = 100

_RATIOS = len(tables.VELOCITY_RATIOS)
_AROUND = np.array([_RATIOS * (2 * g + n) + m for g, n, m in product((0, 1), repeat=3)])
_C1, _C2, _C3, _KB = np.moveaxis(np.array(tables.CLAY_TEN_DIAMETERS), 1, 0).reshape(4, -1)
_CLAY = _C1, _C2, _C3, np.log(_KB)


def sand_stable(kc_number: Array, velocity_ratio: Array, acceleration: Array) -> Array:
    """L_stable on sand. Between K = 5 and K = 10 it passes from one table to the other."""
    high = tables.SAND_STABLE(velocity_ratio, kc_number)
    if np.all(kc_number >= 10):
        return (2 + velocity_ratio) ** 2 * high
    low = tables.SAND_STABLE_LOW_KC(velocity_ratio, acceleration)
    return (2 + velocity_ratio) ** 2 * (high + np.clip(2 - kc_number / 5, 0, 1) * (low - high))


def sand_ten_diameters(kc_number: Array, velocity_ratio: Array) -> Array:
    """L_10 on sand: ten diameters in a thousand waves."""
    return (2 + velocity_ratio) ** 2 * tables.SAND_TEN_DIAMETERS(velocity_ratio, kc_number)


def clay_stable(kc_number: Array, velocity_ratio: Array, acceleration: Array, clay_parameter: Array) -> Array:
    """L_stable on clay. Clay softer than the standard's softest is taken as that."""
    log_ratio = np.log10(np.maximum(velocity_ratio, 1e-3))
    current_effect = np.minimum((0.58 * log_ratio**2 + 0.60 * log_ratio + 0.47) ** 1.1, 1)
    strength = np.maximum(clay_parameter, tables.CLAY_PARAMETERS[0])
    return 90 * np.sqrt(strength / (acceleration**0.67 * kc_number)) * current_effect


def clay_ten_diameters(kc_number: Array, velocity_ratio: Array, acceleration: Array, clay_parameter: Array) -> Array:
    """L_10 on clay: C1 + C2 / max(K, Kb)**C3 at the tables' points, interpolated in M, N and the root of Gc."""
    g, along_g = locate(np.sqrt(np.maximum(clay_parameter, 0)), np.sqrt(tables.CLAY_PARAMETERS).tolist())
    _, along_n = locate(acceleration, tables.CLAY_ACCELERATIONS)
    m, along_m = locate(velocity_ratio, tables.VELOCITY_RATIOS)
    # The eight points around each sample are a leading axis.
    g, m, along_g, along_n, along_m, log_kc = np.broadcast_arrays(g, m, along_g, along_n, along_m, np.log(kc_number))
    points = np.add.outer(_AROUND, 2 * _RATIOS * g + m)
    c1, c2, c3, log_kb = (each.take(points) for each in _CLAY)
    values = c1 + c2 * np.exp(-c3 * np.maximum(log_kc, log_kb))
    for along in (along_g, along_n, along_m):
        near, far = values.reshape(2, -1, *along.shape)
        values = near + along * (far - near)
    return (2 + velocity_ratio) ** 2 * values[0]


def slope(stable: Array, ten_diameters: Array, wave_count: Array) -> Array:
    """Slope of ln L against ln Y, from L_stable at half a diameter to L_10 at a diameter for each 100 waves.

    The two points meet at 50 waves, so a storm is taken to have 100 at least. That asks for more weight.
    """
    reached = 0.01 * np.maximum(wave_count, FEWEST_WAVES)
    return np.log(ten_diameters / stable) / np.log(reached / STABLE_DISPLACEMENT)


def weight_for(displacement: Array, stable: Array, slope: Array) -> Array:
    """L_Y, for a displacement in diameters."""
    return stable * (displacement / STABLE_DISPLACEMENT) ** slope


def displacement_of(weight: Array, stable: Array, slope: Array) -> Array:
    """Y, in diameters, for the weight parameter L."""
    return STABLE_DISPLACEMENT * (weight / stable) ** (1 / slope)
