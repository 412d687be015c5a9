"""Importance sampling round points that are known to lie in a region, with no search and no fitting."""

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.reliability.vectors import dot, product, squares, unit

_CENTRES = 16
_ALIKE = 0.55
"""The cosine of the angle within which leads are taken to be of one region."""
_SDS = np.array([1.0, 1.0, 1.0, 1.5])


def points_round(leads: Array, weights: Array, count: int, generator: np.random.Generator) -> tuple[Array, Array]:
    """Points in columns, as the leads are, and weights whose sum over any region is its probability.

    The leads come in the order of their response, the highest first. A region that holds little may lead further out,
    so the first leads are always followed, and so are those least like the others.
    """
    rays, shares = unit(leads.T), np.cumsum(weights) / weights.sum()
    chosen = [0, 1, *np.searchsorted(shares, (np.arange(_CENTRES - 6) + 0.5) / (_CENTRES - 6)).tolist()]
    while len(chosen) < _CENTRES:
        chosen.append(int(product(rays[chosen], rays.T).max(axis=0).argmin()))
    near = (product(rays[chosen], rays.T) > _ALIKE) * weights
    centres = product(near / near.sum(axis=1, keepdims=True), leads.T)
    sds = np.tile(_SDS, count // len(_SDS))
    points = np.repeat(centres.T, count // _CENTRES, axis=1) + sds * generator.standard_normal((len(leads), count))
    squared = squares(points)
    distances = squared - 2 * product(centres, points) + dot(centres, centres)[:, None]
    logs = [
        np.log(times / len(_SDS) / _CENTRES) - distances / (2 * sd**2) - len(leads) * np.log(sd)
        for sd, times in zip(*np.unique(_SDS, return_counts=True), strict=True)
    ]
    return points, np.exp(-squared / 2 - special.logsumexp(np.concatenate(logs), axis=0)) / count
