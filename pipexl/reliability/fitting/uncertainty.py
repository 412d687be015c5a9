"""Standard errors of a fit's parameters, and 95 % intervals for its quantiles.

With a regular likelihood, errors come from its curvature, and an interval is the profile likelihood's: the least and
greatest quantile on the contour that the level sets. Any other fit is repeated on samples drawn from itself.
"""

from contextlib import suppress
from functools import cached_property

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.reliability.distributions import Distribution
from pipexl.reliability.families import POSITIONS, SPREADS, Stated
from pipexl.reliability.fitting.candidates import UnfitError
from pipexl.reliability.fitting.fit import LIKELIHOOD, Fit, fit

_REPEATS, _MOST_REDRAWN = 300, 2000
_MOST_FOR_CONTOUR = 2000
"""With more values than this, the contour is an ellipsoid."""
_FURTHEST = 40.0


class Uncertainty:
    def __init__(self, fitted: Fit) -> None:
        self._fit, self._stated = fitted, fitted.stated
        self._best = np.array([self._stated[name] for name in fitted.free])

    def standard_errors(self) -> Array:
        """In the order of the fit's `free`. NaN where there are none."""
        if self._axes is not None:
            return np.linalg.norm(self._axes, axis=1)
        repeats = [[each[name] for name in self._fit.free] for each in self._repeats]
        return self._shrink * np.std(repeats, axis=0, ddof=1) if repeats else np.nan * self._best

    def interval(self, scores: Array) -> tuple[Array, Array]:
        """Of the quantiles at these normal scores."""
        if self._axes is not None:
            quantiles = self._versions(self._contour(self._axes))[0].from_normal(scores[None])
            return np.nanmin(quantiles, axis=0), np.nanmax(quantiles, axis=0)
        if not self._repeats:
            return np.nan * scores, np.nan * scores

        def with_slope(each: Stated) -> Array:
            at, above = each.distribution.from_normal(np.array([scores, scores + 0.01]))
            return np.array([at, above - at])

        # Over the slope there, the error hardly depends on the true parameters.
        (best, slope), repeats = with_slope(self._stated), np.array(list(map(with_slope, self._repeats)))
        errors = np.nanquantile((repeats[:, 0] - best) / repeats[:, 1], [0.975, 0.025], axis=0)
        return best - self._shrink * slope * errors[0], best - self._shrink * slope * errors[1]

    def _versions(self, points: Array) -> tuple[Distribution, Array]:
        parameters = dict(self._stated.parameters) | dict(zip(self._fit.free, points.T[:, :, None], strict=True))
        is_sound = np.ones((len(points), 1), dtype=bool)
        for holds, _ in self._stated.form.conditions(parameters):
            is_sound &= holds
        return self._stated.form.build(parameters), is_sound[:, 0]

    def _falls(self, points: Array) -> Array:
        """Of the log-likelihood, from its peak."""
        versions, is_sound = self._versions(np.vstack([self._best, points]))
        heights = np.where(is_sound, self._fit.log_likelihoods(versions), -np.inf)
        return heights[0] - heights[1:]

    @cached_property
    def _axes(self) -> Array | None:
        """Columns of changes in the parameters that are independent, each of one standard error."""
        if self._fit.method != LIKELIHOOD or not self._fit.converged or self._has_an_edge:
            return None
        size, width = len(self._best), np.ptp(self._stated.distribution.from_normal(np.array([[-0.5, 0.5]])))
        sizes = [width if name in POSITIONS | SPREADS else 1.0 for name in self._fit.free]
        axes = np.diag(sizes) / np.sqrt(len(self._fit.ordered))
        rows, columns = np.triu_indices(size)
        # The second pass steps along the first one's axes, where the curvature is the same every way.
        for step in (1e-3, 1e-2):
            moves = step * (axes.T[rows] + axes.T[columns])
            curvature = np.zeros((size, size))
            curvature[rows, columns] = (self._falls(self._best + moves) + self._falls(self._best - moves)) / step**2
            own = np.diag(curvature) / 4
            curvature[rows, columns] = curvature[columns, rows] = (
                curvature[rows, columns] - own[rows] - own[columns]
            ) / 2
            if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature)[0] <= 0:
                return None
            axes = axes @ np.linalg.inv(np.linalg.cholesky(curvature)).T
        return axes

    @property
    def _has_an_edge(self) -> bool:
        """Where the density jumps or has a corner at a fitted point, the likelihood has no curvature."""
        candidate = self._fit.candidate
        is_jump = candidate.location is None and candidate.family in ("exponential", "pareto")
        return is_jump or candidate.family in ("uniform", "triangular")

    def _contour(self, axes: Array) -> Array:
        count, size = len(self._fit.ordered), len(self._best)
        freedom = max(count - size, 1)
        # Half of 1.96 squared in a large sample. In a small one, it is exact for the mean of a normal distribution.
        fall = count / 2 * np.log1p(special.stdtrit(freedom, 0.975) ** 2 / freedom)
        moves = _directions(size) @ axes.T
        if count > _MOST_FOR_CONTOUR:
            return self._best + np.sqrt(2 * fall) * moves
        inner, outer = np.zeros((len(moves), 1)), np.full((len(moves), 1), np.log1p(_FURTHEST))
        for _ in range(11):
            middle = (inner + outer) / 2
            is_within = self._falls(self._best + np.expm1(middle) * moves)[:, None] < fall
            inner, outer = np.where(is_within, middle, inner), np.where(is_within, outer, middle)
        return self._best + np.expm1(inner) * moves

    @property
    def _shrink(self) -> float:
        return float(np.sqrt(min(_MOST_REDRAWN / len(self._fit.ordered), 1)))

    @cached_property
    def _repeats(self) -> list[Stated]:
        fitted, random, repeats = self._fit, np.random.default_rng(1), []
        if not fitted.converged:
            return []
        count = min(len(fitted.ordered), _MOST_REDRAWN)
        years = fitted.years and fitted.years * count / len(fitted.ordered)
        is_searched = fitted.method == LIKELIHOOD and fitted.candidate.shapes is not None
        for _ in range(wanted := _REPEATS // 3 if is_searched else _REPEATS):
            scores = np.sort(random.standard_normal(random.poisson(count) if years else count))
            with suppress(UnfitError):
                sample = fitted.of_sample.distribution.from_normal(scores[None])[0]
                repeats.append(fit(fitted.candidate, sample, fitted.method, years).stated)
        return repeats if 2 * len(repeats) > wanted else []


def _directions(size: int) -> Array:
    """Unit vectors, spread evenly where that is easy."""
    if size == 1:
        return np.array([[-1.0], [1.0]])
    if size > 3:
        points = np.random.default_rng(1).standard_normal((2000, size))
        return points / np.linalg.norm(points, axis=1, keepdims=True)
    steps = np.arange(90 if size == 2 else 700)
    turn = steps * (2 * np.pi / len(steps) if size == 2 else np.pi * (3 - np.sqrt(5)))
    height = 0 * turn if size == 2 else 1 - (2 * steps + 1) / len(steps)
    ring = np.sqrt(1 - height**2)
    return np.array([ring * np.cos(turn), ring * np.sin(turn), height][:size]).T
