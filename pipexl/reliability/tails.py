"""Quantiles and exceedance curves far into a tail.

A plain sample gives the body. From there a ladder climbs: the level that one sample puts a few decades further out
is the limit for the next, which is drawn as for a POF. An undefined response counts as above every level.
A coarse curve searches for the regions only as often as it must, and between searches follows those that it knows.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pipexl.arrays import Array, Indices
from pipexl.precision import single_precision
from pipexl.reliability.leads import points_round
from pipexl.reliability.methods import weighted_failures
from pipexl.reliability.monte_carlo import sample
from pipexl.reliability.problem import Problem, Response, Settings
from pipexl.reliability.sampling import stream

_BODY_POINTS = 65536
_RUNG_POINTS = 4096
_RUNG_ACCURACY = 0.04
_MOST_RUNGS = 60
_MOST_OVERSHOOTS = 3
_CURVE_POINTS_A_DECADE = 8
_STEP_RATIO = 5
_FOLLOWING_POINTS, _FEWEST_LEADS, _FEWEST_FOLLOWERS = 2048, 40, 120
_MOST_FOLLOWED_VARIABLES = 16
_SEARCH_SEES = 1e-3
"""A search is trusted to show every region down to this share of its rung's probability."""


@dataclass(frozen=True)
class _Tail:
    """A sample of the responses above `floor`, largest first."""

    floor: float
    values: Array
    weights: Array
    points: Array | None = None
    """In columns."""

    @classmethod
    def of(cls, floor: float, values: Array, weights: Array, points: Array | None = None) -> Self:
        order = np.argsort(-values, kind="stable")
        return cls(floor, values[order], weights[order], None if points is None else points[:, order])

    @property
    def probability(self) -> float:
        return float(self.weights.sum())

    def levels(self, probabilities: Array) -> Array:
        """The floor, for a probability greater than the whole tail's."""
        return np.append(self.values, self.floor)[np.searchsorted(np.cumsum(self.weights), probabilities, "right")]

    def level(self, probability: float) -> float:
        return float(self.levels(np.array([probability]))[0])

    def exceedances(self, levels: Array) -> Array:
        return np.append(0, np.cumsum(self.weights))[np.searchsorted(-self.values, -levels, "left")]

    def is_steady(self, probability: float) -> bool:
        """Whether enough points carry the part of the tail that holds this probability."""
        weights = self.weights[: np.searchsorted(np.cumsum(self.weights), probability) + 1] / probability
        return bool(weights.sum() ** 2 >= 20 * np.square(weights).sum())


class _Ladder:
    """The upper tail of `sign` times one case's response."""

    def __init__(self, response: Response, dimension: int, case: int, sign: float, settings: Settings) -> None:
        self._response, self._dimension, self._case, self._sign = response, dimension, case, sign
        self._settings = settings
        self.coarse = replace(settings, accuracy=max(settings.accuracy or 0, _RUNG_ACCURACY))

    def _signed(self, points: Array, cases: Indices) -> Array:
        values = self._response(points, cases)
        return self._sign * np.where(np.isnan(values), np.inf, values)

    def body(self, count: int) -> _Tail:
        values = sample(self._signed, self._dimension, self._case, self._settings.seed, count)
        return _Tail.of(float(values.min()), values, np.full(count, 1 / count))

    def above(self, level: float, settings: Settings) -> _Tail:
        limit = max(level, -np.finfo(float).max)
        problem = Problem(lambda points, cases: limit - self._signed(points, cases), self._dimension, self._case + 1)
        points, margins, weights = weighted_failures(problem, self._case, replace(settings, serves_more=True))
        # The margins give the responses back, unless the limit is so large that it swamps them.
        if math.isinf(level) and len(weights):
            return _Tail.of(level, self._signed(points[:, None], np.array([self._case]))[0], weights)
        return _Tail.of(level, limit - margins, weights, points)

    @single_precision()
    def followed(self, tail: _Tail, level: float) -> _Tail | None:
        """As `above`, round the points of `tail` that are above the level and with no search. None if that goes ill."""
        count = int(np.count_nonzero(tail.values > level))
        if tail.points is None or count < _FEWEST_LEADS or not math.isfinite(level):
            return None
        generator = stream(self._settings.seed, "tail")
        points, weights = points_round(tail.points[:, :count], tail.weights[:count], _FOLLOWING_POINTS, generator)
        values = self._signed(points[:, None], np.array([self._case]))[0]
        weights, expected = weights[is_above := values > level], tail.weights[:count].sum()
        if (
            weights.sum() ** 2 < _FEWEST_FOLLOWERS * np.square(weights).sum()
            or not 0.6 < weights.sum() / expected < 1.6
        ):
            return None
        return _Tail.of(level, values[is_above], weights, points[:, is_above])

    def level(self, probability: float) -> float:
        if probability >= 0.02:
            return self.body(min(self._settings.samples or self._settings.effort(_BODY_POINTS), 2**22)).level(
                probability
            )
        tail, aim, overshoots = self.body(_RUNG_POINTS), 2 * probability, 0
        for number in range(_MOST_RUNGS):
            step = max(aim, tail.probability * (1e-3 if number > overshoots else 1e-2))
            level = tail.level(step)
            if level == math.inf:
                # A rung that was too bold must not pass for an unbounded quantile.
                if tail.exceedances(np.array([np.finfo(float).max]))[0] > probability:
                    return level
                level = float(tail.values[np.isfinite(tail.values)].max(initial=tail.floor))
            higher = self.above(level, self._settings if step == aim else self.coarse)
            if higher.probability < probability:
                # Either the response sits at this very level, or the rung overshot.
                at_least = self.above(float(np.nextafter(level, -np.inf)), self.coarse)
                if at_least.probability >= probability or level == tail.floor:
                    return level
                aim, overshoots = 4 * step, overshoots + 1
                if overshoots > _MOST_OVERSHOOTS:
                    break
            elif step == aim and higher.probability < 30 * probability:
                return higher.level(probability) if higher.is_steady(probability) else math.nan
            else:
                tail, aim = higher, 2 * probability
        return math.nan


def quantile(response: Response, dimension: int, case: int, p: float, settings: Settings) -> float:
    """The response that is not exceeded with probability p. NaN if it cannot be found, or is not finite."""
    sign = 1.0 if p >= 0.5 else -1.0
    with np.errstate(all="ignore"):
        level = sign * _Ladder(response, dimension, case, sign, settings).level(min(p, 1 - p))
    return level if math.isfinite(level) else math.nan


def exceedance_curve(
    response: Response, dimension: int, case: int, settings: Settings, down_to: float
) -> tuple[Array, Array]:
    """Rising levels, and the probability that each is exceeded. It ends sooner where the response does."""
    ladder = _Ladder(response, dimension, case, 1.0, settings)
    settings = replace(settings, accuracy=max(settings.accuracy or 0, _RUNG_ACCURACY / 2))
    curve, seen_to = [], 1.0
    may_follow = (settings.accuracy or 0) > _RUNG_ACCURACY and dimension <= _MOST_FOLLOWED_VARIABLES
    with np.errstate(all="ignore"):
        tail = ladder.body(settings.effort(_BODY_POINTS // 2))
        levels = tail.levels(np.array([0.999, 0.99, 0.97, 0.93, 0.87]))
        curve.append((levels, tail.exceedances(levels)))
        for _ in range(_MOST_RUNGS):
            last = max(tail.probability / 100, down_to)
            if tail.probability <= last:
                break
            count = math.ceil(_CURVE_POINTS_A_DECADE * math.log10(tail.probability / last))
            levels = tail.levels(np.geomspace(tail.probability, last, count + 1)[1:])
            probabilities = tail.exceedances(levels)
            if levels[-1] < math.inf:
                followed = ladder.followed(tail, float(levels[-1])) if may_follow and last > seen_to else None
                tail = followed or ladder.above(float(levels[-1]), settings)
                seen_to = seen_to if followed else _SEARCH_SEES * tail.probability
                # The next sample knows the rung's far end better, and the error grew on the way there.
                if probabilities[-1] > 0 and tail.probability > 0:
                    probabilities *= (
                        (tail.probability / probabilities[-1]) ** (probabilities[-1] / probabilities) ** 0.5
                    )
                probabilities[-1] = tail.probability
            curve.append((levels, probabilities))
            if last == down_to or levels[-1] == math.inf:
                break
    # Where two samples give one level, the later is the better.
    levels, probabilities = (np.concatenate(parts)[::-1] for parts in zip(*curve, strict=True))
    levels, first = np.unique(levels, return_index=True)
    probabilities = np.maximum.accumulate(probabilities[first][::-1])[::-1]
    # A response that takes steps gives a curve with corners, which a line between the levels would cut.
    steps = np.flatnonzero((probabilities[:-1] > _STEP_RATIO * probabilities[1:]) & np.isfinite(levels[1:]))
    corners = np.nextafter(levels[steps + 1], -np.inf)
    steps, corners = steps[corners > levels[steps]], corners[corners > levels[steps]]
    levels, probabilities = (
        np.insert(levels, steps + 1, corners),
        np.insert(probabilities, steps + 1, probabilities[steps]),
    )
    shown = np.isfinite(levels) & (probabilities > 0)
    return levels[shown], probabilities[shown]
