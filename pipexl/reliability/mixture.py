"""The density that importance sampling draws from: a mixture of Gaussians, fitted to weighted failures.

A close fit is efficient, but gives huge weights to the few failures that it does not expect. So each Gaussian has a
broad twin, nowhere narrower than the inputs' own scatter, and a share of the points goes to guards that are never
fitted closely.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.reliability.bundles import Bundles
from pipexl.reliability.vectors import dot, length, product, squares, unit

_BROAD_SHARE = 0.2
# The guards' shares: round the known points of failure, over all the failures seen, and very wide at the origin.
_ROUND_SHARE, _UMBRELLA_SHARE, _WIDE_SHARE = 0.15, 0.12, 0.04
_MOST_CHEAP_PARTS = 8
_MOST_AXES = 6
# LAPACK runs on one thread for a matrix so small.
_MOST_SHAPED_VARIABLES = 24


@dataclass(frozen=True)
class Gaussian:
    mean: Array
    axes: Array
    """Orthonormal rows, along which the SDs are `sds`. In every other direction the SD is `rest`."""
    sds: Array
    rest: float

    @classmethod
    def round(cls, mean: Array, sd: float = 1.0) -> Self:
        return cls(mean, np.empty((0, len(mean))), np.empty(0), sd)

    @cached_property
    def broad(self) -> Self:
        return replace(self, sds=np.maximum(1.5 * self.sds, 1), rest=max(self.rest, 1))

    @cached_property
    def _stretch(self) -> tuple[Array, Array]:
        """Two matrices whose product, with `rest` times the noise, places it.

        The noise is first mirrored so that its first variable, the most evenly spread, runs across the limit.
        """
        columns = self.axes.T * (self.sds - self.rest)
        mirror = unit(self.rest * self.mean + dot(columns, dot(self.axes, self.mean)))
        mirror[0] += math.copysign(1, mirror[0])
        mirror = unit(mirror)
        rows = np.concatenate([self.axes - 2 * dot(self.axes, mirror)[:, None] * mirror, mirror[None]])
        return np.concatenate([columns, -2 * self.rest * mirror[:, None]], axis=1), rows

    def place(self, noise: Array, points: Array) -> None:
        """Fills `points`."""
        columns, rows = self._stretch
        np.multiply(noise, self.rest, out=points)
        points += product(columns, product(rows, noise))
        points += self.mean[:, None]

    @property
    def log_volume(self) -> float:
        return sum(map(math.log, self.sds.tolist())) + (len(self.mean) - len(self.sds)) * math.log(self.rest)

    def fitted(self, points: Array, weights: Array, independence: float) -> "Gaussian":
        """Follows the points only as far as they stand out from their own noise."""
        if len(weights) < 8:
            return self
        telling = weights > 1e-4 * _ceiling(weights)
        points, weights = points[:, telling], weights[telling]
        if len(weights) < 8:
            return self
        weights = np.minimum(weights, _ceiling(weights))
        weights = weights / weights.sum()
        count, dimension = independence / float(dot(weights, weights)), len(self.mean)
        if count < 6:
            return self
        mean = dot(points, weights)
        scaled = (points - mean[:, None]) * np.sqrt(weights)
        variances = dot(scaled, scaled)
        axes = _telling_axes(scaled, variances, self._heading(mean, variances / count), count)
        along = np.square(product(axes, scaled)).sum(axis=1)
        rest, others = 1.0, dimension - len(axes)
        if others:
            found = max(float(variances.sum() - along.sum()) / others, 1e-12)
            rest = math.sqrt(found) if abs(found - 1) > 3 * math.sqrt(2 / (count * others)) else 1.0
            mean = _shrunk(mean, dot(axes.T, dot(axes, mean)), others * found / count)
        return Gaussian(mean, axes, np.maximum(np.sqrt(along) * (1.1 + 2 / count), 1e-9), max(rest, 1e-9))

    def _heading(self, mean: Array, errors: Array) -> Array:
        """The direction of a noisy mean, drawn towards the old one or towards the variables that clearly matter."""
        guesses = unit(np.array([self.mean, np.where(np.square(mean) > 6 * errors, mean, 0)]))
        best = guesses[dot(guesses, mean).argmax()]
        return unit(_shrunk(mean, dot(mean, best) * best, float(errors.sum())))


def _shrunk(found: Array, guess: Array, noise: float) -> Array:
    """James and Stein's estimate. `noise` is the squared distance that chance alone would put between them."""
    distance = float(dot(found - guess, found - guess))
    return guess if distance <= noise else found - (found - guess) * noise / distance


def _ceiling(weights: Array) -> float:
    """A cap on the weights, so that no few points decide a fit."""
    rank = len(weights) - 1 - int(math.sqrt(len(weights)) / 3)
    return float(np.partition(weights, rank)[rank])


def _telling_axes(scaled: Array, variances: Array, heading: Array, count: float) -> Array:
    """The directions whose scatter differs from the usual by more than chance, and that of the mean."""
    usual = float(np.median(variances)) if len(heading) > 2 * _MOST_AXES else 1.0
    shaped = np.argsort(-np.abs(np.log(variances / usual + 1e-12)), kind="stable")[:_MOST_SHAPED_VARIABLES]
    part = np.ascontiguousarray(scaled[shaped])
    values, vectors = np.linalg.eigh(np.einsum("in,jn->ij", part, part))
    departure = np.abs(np.sqrt(np.maximum(values, 0) / usual) - 1)
    order = np.argsort(-departure, kind="stable")[:_MOST_AXES]
    order = order[departure[order] > 1.3 * math.sqrt(len(shaped) / count) + 0.05]
    candidates = np.zeros((len(order), len(heading)))
    candidates[:, shaped] = vectors[:, order].T
    # With few points or many variables, the mean gives the direction of failure better than the scatter does.
    first = len(shaped) < len(heading) or count < 3 * len(heading)
    axes = np.empty((0, len(heading)))
    for candidate in (heading, *candidates) if first else (*candidates, heading):
        remainder = candidate - dot(axes.T, dot(axes, candidate))
        if length(remainder) > 0.5:
            axes = np.concatenate([axes, unit(remainder)[None]])
    return axes


def _relative(logs: Array, peak: Array) -> Array:
    """exp(logs - peak) in single precision, which is ample for a weight and several times as fast."""
    shifted = np.subtract(logs, peak, out=np.empty(logs.shape, np.float32), casting="same_kind")
    return np.exp(np.maximum(shifted, -80, out=shifted), out=shifted)


def _shares_by_distance(points: Array, power: float) -> Array:
    logs = power * special.log_ndtr(-length(points))
    shares = np.exp(logs - logs.max())
    return shares / shares.sum()


class Anchors:
    """Points of failure near the origin, in rows. Each has a round guard, after the wide one at the origin."""

    def __init__(self, points: Array) -> None:
        self.points, dimension = points, points.shape[1]
        sd = max(1.5, math.sqrt(1 + length(points).min() ** 2 / min(dimension, 6)))
        self.guards = [Gaussian.round(np.zeros(dimension), sd), *map(Gaussian.round, points)]
        self.shares = np.append(_WIDE_SHARE, _ROUND_SHARE * (_shares_by_distance(points, 0.5) + 1 / len(points)) / 2)


@dataclass(frozen=True)
class Mixture:
    parts: tuple[Gaussian, ...]
    shares: Array
    anchors: Anchors
    umbrella: Gaussian | None = None
    is_settled: bool = True
    """False while a part is on its way in from far off its region, whose weight is then not known."""

    @classmethod
    def round(cls, centres: Array, waypoints: Array) -> Self:
        shares = (_shares_by_distance(centres, 1) + 1 / len(centres)) / 2
        return cls(tuple(map(Gaussian.round, centres)), shares, Anchors(np.concatenate([centres, waypoints])))

    @cached_property
    def _all_shares(self) -> Array:
        """Of each part and its twin, then of the guards."""
        guards = np.append(self.anchors.shares, [_UMBRELLA_SHARE] if self.umbrella else [])
        twins = np.outer(self.shares, [1 - _BROAD_SHARE, _BROAD_SHARE]).ravel()
        return np.append(twins * (1 - guards.sum()), guards)

    @property
    def size(self) -> int:
        return len(self._all_shares)

    @cached_property
    def _sources(self) -> list[Gaussian]:
        """In the order of their shares."""
        umbrella = [self.umbrella] if self.umbrella else []
        return [*(each for part in self.parts for each in (part, part.broad)), *self.anchors.guards, *umbrella]

    def draw(self, bundles: Bundles) -> Array:
        """Points in columns, those of each Gaussian together."""
        ends = [*np.searchsorted(bundles.picks, np.cumsum(self._all_shares)[:-1]).tolist(), len(bundles.picks)]
        points = np.empty(bundles.noise.shape)
        for source, start, end in zip(self._sources, [0, *ends], ends, strict=False):
            source.place(bundles.noise[:, start:end], points[:, start:end])
        return points

    @cached_property
    def _round_terms(self) -> Array:
        """For each Gaussian, as if it were round: the factors on a point's variables, on its square, and on 1."""
        means, rests = (np.array([getattr(each, name) for each in self._sources]) for name in ("mean", "rest"))
        volumes = [each.log_volume for each in self._sources]
        constants = np.log(self._all_shares) - volumes - dot(means, means) / (2 * rests**2)
        return np.column_stack([means / rests[:, None] ** 2, (1 - rests**-2) / 2, constants])

    def _log_terms(self, points: Array) -> Array:
        """The logarithm of each Gaussian's share of the density, over the standard normal density."""
        terms = product(self._round_terms, np.vstack([points, squares(points), np.ones(points.shape[1])]))
        axes = offsets = np.empty((0, 0))
        for row, source in zip(terms, self._sources, strict=True):
            if len(source.axes):
                if source.axes is not axes:  # a twin shares them
                    offsets = product(axes := source.axes, points)
                    offsets -= dot(axes, source.mean)[:, None]
                    offsets *= offsets
                row += np.einsum("i,ij->j", (source.rest**-2 - source.sds**-2) / 2, offsets)
        return terms

    def log_weights(self, points: Array) -> Array:
        terms = self._log_terms(points)
        peak = terms.max(axis=0)
        return -peak - np.log(_relative(terms, peak).sum(axis=0), dtype=float)

    def _belonging(self, points: Array) -> Array:
        """In rows, how far each part accounts for each point. The wide guard comes last."""
        terms = self._log_terms(points)[: 2 * len(self.parts) + 1]
        terms = _relative(terms, terms.max(axis=0)).astype(float)
        return np.concatenate([terms[:-1:2] + terms[1::2], terms[-1:]]) / terms.sum(axis=0)

    def joined(self, other: "Mixture") -> "Mixture":
        anchors = Anchors(np.unique(np.concatenate([self.anchors.points, other.anchors.points]), axis=0))
        return Mixture(self.parts + other.parts, np.append(self.shares, other.shares) / 2, anchors, self.umbrella)

    def refitted(self, points: Array, weights: Array, independence: float = 1.0) -> "Mixture":
        """One step of expectation and maximisation. Failures that only the wide guard explains get a new part."""
        belonging = self._belonging(points)
        masses = dot(belonging, weights) / weights.sum()
        parts, shares, is_settled = [], [], True
        for part, mass, own in zip(self.parts, masses, belonging, strict=False):
            mine = own > 0.02
            fitted = part.fitted(points[:, mine], (weights * own)[mine], independence)
            on_its_way = bool(length(fitted.mean) < length(part.mean) - 0.3 and mass < 0.05)
            if mass > 1e-5 or on_its_way:
                # A tight fit would slow it down.
                parts.append(Gaussian.round(fitted.mean) if on_its_way else fitted)
                shares.append(max(mass, 0.3 / len(self.parts)) if on_its_way else mass)
                is_settled &= not on_its_way
        strays = weights * belonging[-1] * (belonging[-1] > 0.5)
        if strays.sum() > 0.01 * weights.sum() or not parts:
            first = Gaussian.round(points[:, strays.argmax()])
            parts += [first, first.fitted(points, strays, independence)]
            shares += [masses[-1] / 2] * 2
        evened = np.array(shares) + 0.15 / len(shares)
        whole = parts[0] if len(parts) == 1 else self.anchors.guards[0].fitted(points, weights, independence)
        many = Mixture(tuple(parts), evened / evened.sum(), self.anchors, whole.broad, is_settled)
        if len(parts) <= _MOST_CHEAP_PARTS or not is_settled:
            return many
        # Parts along one ridge or shell are served as well by one Gaussian, which costs far less. The mean square
        # weight decides; that of the many flatters them, as they were fitted to these very points.
        one = replace(many, parts=(whole,), shares=np.ones(1))
        costs = [np.logaddexp.reduce(np.log(weights) + each.log_weights(points)) for each in (many, one)]
        return one if costs[1] < costs[0] + 0.3 * math.log(len(parts)) else many
