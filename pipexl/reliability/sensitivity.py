"""How the POF moves when the margin changes a little.

The change is the probability that the failure surface sweeps. So the surface is found once, by drawing a line
through each of a sample of failing points, and any change is then read from how far each crossing moves. Unlike a
derivative of the density, that is right for bounded variables and has little noise for weak ones.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.reliability.crossings import Crossings, Limit, distance_to_safety, inputs_at, smooth_roots
from pipexl.reliability.nataf import RandomVector
from pipexl.reliability.sampling import even_sample
from pipexl.reliability.sorm import hazard
from pipexl.reliability.vectors import across, length, product, squares, unit

_THINNEST_LAYER = 0.01
_AGREEMENT, _EVENNESS = 0.05, 0.5
"""How near the lines' own POF must be, and what share of them must count in it."""


@dataclass(frozen=True)
class Surface:
    crossings: Crossings
    weights: Array
    """The share of the POF gained for each unit that a crossing moves outward."""
    normals: Array
    is_thin: bool = False
    """Whether much of the failure lies in a layer whose two faces move together, so that what they sweep cancels."""

    def swept(self, changed: RandomVector) -> float:
        """The POF's relative change when the inputs become `changed`, which is about a NUDGE away."""
        if self.is_thin:
            return np.nan
        with np.errstate(all="ignore"):
            return float((self.weights * self.crossings.advance(inputs_at(changed, self.crossings.points))).sum())


def surface_at_design_point(limit: Limit, point: Array, direction: Array, beta: Array) -> Surface:
    """FORM's surface: one plane."""
    with np.errstate(all="ignore"):
        crossings = Crossings.at(limit, point[:, None], -direction[:, None])
    return Surface(crossings, hazard(beta), -direction[:, None])


def surface_along(limit: Limit, point: Array, curvature: Array, pof: float, seed: int, lines: int) -> Surface | None:
    """Of one smooth region, from lines parallel to its design point. None unless they bear out its `pof`.

    The lines lie wider where the surface bends in, by its `curvature` across that point.
    """
    beta, direction = float(length(point)), unit(point)
    if not curvature.size or not np.isfinite(curvature).all():
        return None
    bends, axes = np.linalg.eigh(hazard(np.array(beta)) * curvature)
    sds = np.maximum(1 + bends, 0.25)[:, None] ** np.where(bends < 0, -0.75, -0.35)[:, None]
    plain = even_sample(seed, len(bends), lines)[:, 0]
    feet, towards = product(product(across(direction).T, axes), sds * plain), np.tile(direction[:, None], lines)
    log_weights = (squares(plain) - squares(feet)) / 2 + np.log(sds).sum()
    with np.errstate(all="ignore"):
        roots = smooth_roots(limit, feet, towards, beta)
        shares = np.exp(special.log_ndtr(-roots) + log_weights - np.log(pof))
        if not (abs(shares.mean() - 1) < _AGREEMENT and shares.mean() ** 2 > _EVENNESS * np.square(shares).mean()):
            return None
        crossings = Crossings.at(limit, feet + roots * towards, -towards)
    return Surface(crossings, hazard(roots) * shares / shares.sum(), -towards)


def surface_round(limit: Limit, points: Array, weights: Array, seed: int, lines: int) -> Surface | None:
    """From failing points and their weights. None if no line through them leaves failure."""
    axes, shares = _axes(points, weights / weights.sum())
    counts = np.maximum((shares * lines).astype(int), 4)
    axis_of = np.repeat(np.arange(len(counts)), counts)
    generator = np.random.default_rng(seed)
    ranks = (generator.permutation(len(axis_of)) + generator.random()) / len(axis_of)
    starts = points[:, np.searchsorted(np.cumsum(weights) / weights.sum(), ranks).clip(max=len(weights) - 1)]
    stands_for = np.concatenate(
        [_calibrated(starts[:, axis_of == axis], points, weights) for axis in range(len(counts))]
    )
    # Each line is followed both ways: the first half of these arrays forwards, the second half backwards.
    starts, outward, axis_of = np.tile(starts, 2), np.hstack([axes[:, axis_of], -axes[:, axis_of]]), np.tile(axis_of, 2)
    with np.errstate(all="ignore"):
        distance = distance_to_safety(limit, starts, outward)
        if not (found := np.isfinite(distance)).any():
            return None
        ends = (starts * outward).sum(axis=0) + distance
        forward, backward = np.split(ends, 2)
        failing = np.tile(special.ndtr(np.minimum(forward, backward)) - special.ndtr(-np.maximum(forward, backward)), 2)
        crossings = Crossings.at(limit, (starts + distance * outward)[:, found], outward[:, found])
        normals = crossings.normals(limit.vector)
        # Every axis sees the whole surface. Each piece is left mostly to the axes that meet it squarely.
        squareness = np.array([(axis[:, None] * normals).sum(axis=0) ** 2 for axis in axes.T]) * shares[:, None]
        own = squareness[axis_of[found], np.arange(found.sum())] / squareness.sum(axis=0)
        gains = own * (np.exp(-(ends**2) / 2) / np.sqrt(2 * np.pi) / failing * np.tile(stands_for, 2))[found]
    is_thin = bool(np.mean(forward + backward < _THINNEST_LAYER) > 0.1)
    return Surface(crossings, np.where(np.isfinite(gains), gains, 0), normals, is_thin)


def _calibrated(chosen: Array, points: Array, weights: Array) -> Array:
    """Weights for a few of the points that give them the means and spreads of all. That takes out most of the noise."""
    dimension, count = chosen.shape
    if count < 20 * dimension:
        return np.full(count, 1 / count)
    chosen, points = np.vstack([chosen, chosen**2]), np.vstack([points, points**2])
    centred = chosen - chosen.mean(axis=1, keepdims=True)
    shortfall = (points * weights).sum(axis=1) / weights.sum() - chosen.mean(axis=1)
    tilt = np.linalg.lstsq(np.einsum("in,jn->ij", centred, centred), shortfall)[0]
    return 1 / count + (centred * tilt[:, None]).sum(axis=0)


def _axes(points: Array, weights: Array) -> tuple[Array, Array]:
    """Directions at right angles, and the share of lines for each: most where failure differs from the whole space."""
    mean = (points * weights).sum(axis=1)
    moments = np.einsum("in,jn->ij", points * weights, points) + 4 * np.outer(mean, mean)
    stretch, axes = np.linalg.eigh(moments)
    interest = (stretch - 1) ** 2 + 1e-9
    return axes, 0.9 * interest / interest.sum() + 0.1 / len(mean)
