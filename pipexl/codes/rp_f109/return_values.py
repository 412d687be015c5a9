"""Waves and current between and beyond the return periods of a table. The rule is pipexl's own."""

from functools import lru_cache

import numpy as np

from pipexl.arrays import Array

COMPANION_SHARE = 0.1
"""The other load's return period over the leading one's, as in every combination of the standard."""


def return_value(periods: Array, values: Array, period: Array) -> Array:
    """Linear in the logarithm of the period, and along the first or last two rows beyond the table.

    >>> return_value(np.array([10, 1, 100]), np.array([10, 8, 13]), np.array([0.1, 10**0.5, 1000])).round(9).tolist()
    [6.0, 9.0, 16.0]
    """
    (origin, first, slope), *bends = _lines(tuple(periods.tolist()), tuple(values.tolist()))
    at = np.log(period)
    value = first + slope * (at - origin)
    for start, _, steeper in bends:
        value, slope = value + (steeper - slope) * np.maximum(at - start, 0), steeper
    return value


@lru_cache(maxsize=256)
def _lines(periods: tuple[float, ...], values: tuple[float, ...]) -> list[list[float]]:
    """From each row to the next: the logarithm of the period and the value at its start, and its slope."""
    order = np.argsort(periods)
    logs, rising = np.log(periods)[order], np.array(values)[order]
    lines: list[list[float]] = np.column_stack([logs[:-1], rising[:-1], np.diff(rising) / np.diff(logs)]).tolist()
    return lines
