"""The mean of a response that is never negative, such as a frequency with uncertain inputs.

A plain sample can miss values that are rare and large, and then gives a low mean with a narrow interval. So a wide
scatter of points looks for them. Where they matter, the plain sample serves only up to a level, and what lies above it
is added in layers, each found as a POF is.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipexl.arrays import Array, Indices
from pipexl.reliability import methods, monte_carlo
from pipexl.reliability.doubts import Kind
from pipexl.reliability.problem import Estimate, Failures, Problem, Response, Settings
from pipexl.reliability.regions import FURTHEST
from pipexl.reliability.sampling import CHUNK, stream
from pipexl.reliability.tally import Z95, accuracy_doubt

_WIDE_POINTS = 1024
# Beside a mean above zero, what lies more standard deviations out than this cannot matter.
_REACH = 9.0
# Far out a model's working arrays can be much larger than at its Values.
_AT_ONCE = 512
_ROUGH_ACCURACY = 0.1
_BODY_SHARE = 0.9
_LAYER_RATIO, _MOST_LAYERS = 10.0, 12
_NEGLIGIBLE_SHARE = 1e-3


def average(response: Response, dimension: int, case_count: int, settings: Settings) -> list[Estimate]:
    """One estimate a case. It is NaN where any plain sample is."""
    with np.errstate(all="ignore"):
        plain, highest = monte_carlo.average(response, dimension, np.arange(case_count), settings)
        return [
            _Case(response, dimension, case, settings, plain[case]).mean(float(highest[case]))
            for case in range(case_count)
        ]


class _Case:
    def __init__(self, response: Response, dimension: int, case: int, settings: Settings, plain: Estimate) -> None:
        self._response, self._dimension, self._case = response, dimension, case
        self._settings, self._plain = settings, plain
        self._reach = _REACH if plain.value else FURTHEST

    def mean(self, highest: float) -> Estimate:
        """`highest` is the largest value in the plain sample."""
        plain = self._plain
        if not math.isfinite(plain.value):
            return plain
        top = self._top()
        if plain.value and not plain.doubts and self._is_whole(highest, top):
            return plain
        first = monte_carlo.sample(self._response, self._dimension, self._case, self._settings.seed, CHUNK)
        level = float(np.quantile(first, _BODY_SHARE, method="lower"))
        (body,), _ = monte_carlo.average(
            lambda points, cases: np.minimum(self._response(points, cases), level),
            self._dimension,
            np.array([self._case]),
            self._settings,
        )
        # A layer has two errors: that of its probability, and that of its mean height.
        accuracy = self._settings.wanted_cov and 0.6 * self._settings.wanted_cov
        layers = list(self._layers(level, max(top, highest), replace(self._settings, accuracy=accuracy)))
        return self._total(body, layers)

    def _far_out(self, points: Array, cases: Indices) -> Array:
        """So far out, inputs can lose their meaning. An undefined value there adds nothing."""
        parts = np.array_split(np.clip(points, -self._reach, self._reach), points.shape[-1] // _AT_ONCE + 1, axis=-1)
        values = np.concatenate([self._response(part, cases) for part in parts], axis=-1)
        return np.nan_to_num(values, nan=0, posinf=0, neginf=0)

    def _top(self) -> float:
        scatter = stream(self._settings.seed, "mean").standard_normal((self._dimension, _WIDE_POINTS))
        axes = _REACH * np.eye(self._dimension)
        points = np.hstack([scatter * np.linspace(1.5, 3.5, _WIDE_POINTS), axes, -axes])
        return float(self._far_out(points[:, None], np.array([self._case])).max())

    def _is_whole(self, highest: float, top: float) -> bool:
        """Whether values above the plain sample's highest add too little to show beside its error."""
        plain = self._plain
        tolerance = max((plain.upper - plain.value) / 4, _NEGLIGIBLE_SHARE * plain.value)
        if 3 / plain.calls * (top - highest) <= tolerance:
            return True
        rough = Settings(self._settings.seed, _ROUGH_ACCURACY)
        return sum(layer.value for layer in self._layers(highest, top, rough)) <= tolerance

    def _layers(self, level: float, top: float, settings: Settings) -> Iterator[Estimate]:
        """What each layer above `level` adds to the mean. `top` is the largest value known."""
        total, settings = self._plain.value, replace(settings, serves_more=True)
        for _ in range(_MOST_LAYERS):
            kept: dict[int, Failures] = {}
            problem = self._above(level)
            (chance,) = methods.estimate(replace(problem, keep_failures=kept.__setitem__), settings)
            _, margins, weights = kept.get(0) or methods.weighted_failures(problem, 0, settings)
            if not weights.sum():
                yield chance if top <= level else _scaled(chance, top - level, 0)
                return
            weights, ceiling = weights / weights.sum(), _LAYER_RATIO * (level - float(np.median(margins)))
            heights = np.minimum(-margins, ceiling - level)
            height = float((weights * heights).sum())
            layer = _scaled(chance, height, float(np.sqrt(np.square(weights * (heights / height - 1)).sum())))
            yield layer
            total, top, level = total + layer.value, max(top, level - float(margins.min())), ceiling
            if chance.value * (top - level) <= _NEGLIGIBLE_SHARE * total:
                return

    def _above(self, level: float) -> Problem:
        def margin(points: Array, rows: Indices) -> Array:
            return level - self._far_out(points, np.full(len(rows), self._case))

        return Problem(margin, self._dimension, 1)

    def _total(self, body: Estimate, layers: list[Estimate]) -> Estimate:
        """The layers share their random numbers, so their errors are added, and not their squares."""
        value, calls = body.value + sum(each.value for each in layers), sum(each.calls for each in (body, *layers))
        below = math.hypot(body.value - body.lower, sum(each.value - each.lower for each in layers))
        above = math.hypot(body.upper - body.value, sum(each.upper - each.value for each in layers))
        telling = (each for each in layers if each.upper >= _NEGLIGIBLE_SHARE * value)
        # A layer's own accuracy is not the one that the user asked for.
        doubts = [one for each in telling for one in each.doubts if one.kind is not Kind.SHORT_OF_ACCURACY]
        doubts += accuracy_doubt(above / Z95 / value if value else 0.0, calls, self._settings)
        method = "mc, with importance sampling of rare high values"
        return Estimate(value, max(value - below, 0.0), value + above, method, calls, tuple(dict.fromkeys(doubts)))


def _scaled(chance: Estimate, height: float, height_cov: float) -> Estimate:
    value, spread = chance.value * height, Z95 * height_cov * chance.value
    lower = value - height * math.hypot(chance.value - chance.lower, spread)
    upper = value + height * math.hypot(chance.upper - chance.value, spread)
    return replace(chance, value=value, lower=max(lower, 0.0), upper=upper)
