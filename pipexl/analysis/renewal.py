"""An input that is drawn anew each year, at the cost of a single random variable.

Given all that is drawn once, the years' loads are independent, so the chance that none passes a level is the product of
the years' own. The input is replaced by its equivalent: the value that would load the last year as heavily as the worst
year is loaded. That has the distribution F(x)^m, where m counts each earlier year by how nearly it is as dangerous as
the last. So the model is evaluated for the last year alone, and every method and sensitivity serves unchanged.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from pipexl.arrays import Array, Indices
from pipexl.reliability.distributions import Distribution, Gumbel, take_cases
from pipexl.reliability.nataf import RandomVector

_LOWEST_LEVEL, _DEEPEST_SINGLE_FALL = -700.0, -80.0
# Beyond this level a year is sure to fail, and rounding swamps the other years' rates, which are reckoned from its own.
_SURE_LEVEL = 15.0
_NUMBERS_AT_ONCE = 2**17


@dataclass(frozen=True)
class Decline:
    """How the resistance falls, as the model has it."""

    index: int
    """Of the input that is drawn anew."""
    years: Array
    """With a row for each case or one for all."""
    at: Callable[[Sequence[Array], Indices, Array], tuple[Array, Array]]
    """From the inputs, the cases and some times in years: the resistance at each, and the input's value for no load."""
    is_opening: bool = False
    """Whether the period opens a longer one. Under a year then has its share of a year's load, and not the whole."""


class _Yearly:
    """One year's load, by its level: the logarithm of the rate -ln F at which it is passed. Rates add over years.

    Where it is correlated with inputs that are drawn once, its normal score has this `mean` and `sd` given theirs.
    """

    def __init__(self, marginal: Distribution, mean: Array | None, sd: Array) -> None:
        self._marginal, self._mean, self._sd = marginal, 0.0 if mean is None else mean, sd
        self._gumbel = marginal if isinstance(marginal, Gumbel) and mean is None else None

    @property
    def is_gumbel(self) -> bool:
        return self._gumbel is not None

    def part(self, samples: slice) -> "_Yearly":
        return self if isinstance(self._mean, float) else _Yearly(self._marginal, self._mean[:, samples], self._sd)

    def level_of_score(self, score: Array) -> Array:
        return np.maximum(np.log(-special.log_ndtr((score - self._mean) / self._sd)), _LOWEST_LEVEL)

    def level(self, value: Array) -> Array:
        if self._gumbel:
            return (self._gumbel.mode - value) / self._gumbel.scale
        return self.level_of_score(self._marginal.to_normal(value))

    def below(self, value: Array, spare: Array, load: Array) -> Array:
        """How far the level falls from that of `value` when its `load` is raised by the shares `spare`."""
        if self._gumbel:
            falls = spare * (-load / self._gumbel.scale).astype(spare.dtype)
        else:
            falls = (self.level(value + spare * load) - self.level(value)).astype(spare.dtype)
        deepest = _LOWEST_LEVEL if spare.dtype == float else _DEEPEST_SINGLE_FALL
        return np.maximum(np.fmin(falls, 0, out=falls), deepest, out=falls)

    def value(self, level: Array) -> Array:
        if self._gumbel:
            return self._gumbel.mode - self._gumbel.scale * level
        return self._marginal.from_normal(self._mean + self._sd * special.ndtri_exp(-np.exp(level)))


class RenewedVector(RandomVector):
    def __init__(
        self, marginals: Sequence[Distribution], correlations: Mapping[tuple[int, int], float], decline: Decline
    ) -> None:
        super().__init__(marginals, correlations)
        self._decline = decline

    @cached_property
    def _has_highest(self) -> bool:
        with np.errstate(all="ignore"):
            far, further = self.marginals[self._decline.index].from_normal(np.array([[20.0, 30.0]])).T
        return bool(np.isclose(far, further, rtol=1e-6, atol=0).any())

    @cached_property
    def _precision(self) -> Array:
        """Its row of the inverse of the scores' correlation matrix, among those that are correlated."""
        return np.asarray(np.linalg.inv(self._matrix)[:, self.correlated.index(self._decline.index)], dtype=float)

    def from_scores(self, scores: Sequence[Array], cases: Indices) -> list[Array]:
        index, years = self._decline.index, take_cases(self._decline.years, cases)
        is_part = (years > 0) & (years < 1) & self._decline.is_opening
        if years.max() <= 1 and not is_part.any():
            return super().from_scores(scores, cases)
        with np.errstate(all="ignore"):
            inputs, yearly, wanted = self._drawn(scores, cases)
            back, count = self._years_back(years), max(each.shape[-1] for each in inputs)
            step = max(_NUMBERS_AT_ONCE // (len(back) * len(cases)), count if len(cases) > 1 else 64, 1)
            parts = [
                self._equivalent(yearly.part(at), wanted[:, at], [x[:, at] for x in inputs], cases, back)
                for at in (slice(start, start + step) for start in range(0, max(count, 1), step))
            ]
            if is_part.any():
                inputs[index] = np.where(is_part, yearly.value(wanted - np.log(years)), inputs[index])
        inputs[index] = np.where(years > 1, np.concatenate(parts, axis=-1), inputs[index])
        return inputs

    def harshest(self, points: Array, cases: Indices) -> list[Array]:
        """The inputs if every year were as dangerous as the last. No equivalent load is higher."""
        years = take_cases(self._decline.years, cases)
        with np.errstate(all="ignore"):
            inputs, yearly, wanted = self._drawn(self.scores(points, cases), cases)
            highest = yearly.value(wanted - np.log(np.maximum(years, 1)))
        inputs[self._decline.index] = np.fmax(highest, inputs[self._decline.index])
        return inputs

    def _drawn(self, scores: Sequence[Array], cases: Indices) -> tuple[list[Array], _Yearly, Array]:
        """The inputs with a single year's load, that load's distribution, and its level."""
        index, yearly = self._decline.index, self._yearly(scores, cases)
        level, pairs = yearly.level_of_score(scores[index]), enumerate(zip(self.marginals, scores, strict=True))
        inputs = [
            yearly.value(level) if at == index and yearly.is_gumbel else marginal.take(cases).from_normal(score)
            for at, (marginal, score) in pairs
        ]
        return inputs, yearly, level

    def _years_back(self, years: Array) -> Array:
        """The years that are evaluated, counted back from the last, on a leading axis.

        Between them the level is taken as straight. It is far from that near a highest value, so then none is left out.
        """
        first = np.maximum(years - 1, 0)
        most = max(first.max(), 1)
        back = np.arange(1, np.ceil(most) + 1) if self._has_highest else 2 ** np.arange(np.ceil(np.log2(most)) + 1)
        return np.minimum(np.append(0, back)[:, None, None], first)

    def _yearly(self, scores: Sequence[Array], cases: Indices) -> _Yearly:
        index = self._decline.index
        marginal = self.marginals[index].take(cases)
        if index not in self.correlated:
            return _Yearly(marginal, None, np.ones((1, 1)))
        row = take_cases(self._precision, cases).T[..., None]
        own = row[self.correlated.index(index)]
        others = [-each * scores[other] for each, other in zip(row, self.correlated, strict=True) if other != index]
        return _Yearly(marginal, sum(others[1:], others[0]) / own, own**-0.5)

    def _spare(self, inputs: Sequence[Array], cases: Indices, back: Array, kind: type = float) -> tuple[Array, Array]:
        """By what share each earlier year's resistance is over the last year's; and the input's value for no load."""
        resistance, neutral = self._decline.at(inputs, cases, take_cases(self._decline.years, cases) - back)
        resistance = np.broadcast_to(resistance, np.broadcast_shapes(np.shape(resistance), back.shape))
        spare: Array = (resistance[1:] - resistance[0]).astype(kind)
        spare /= resistance[0].astype(kind)
        return np.minimum(np.fmax(spare, 0, out=spare), 1e6, out=spare), neutral

    def year_shares(self, points: Array, cases: Indices, usage: Callable[[Sequence[Array], Indices], Array]) -> Array:
        """For failing points, on a leading axis the chances that the failure came in the last year and in the first.

        They are exact given all that is drawn once, which spares a count of the few samples that fail in one year.
        `usage` is the load over the resistance that fails at 1. They are NaN where the load does not decide it, as
        where the last year fails under any load that it can have; and where no whole year comes before the last.
        """
        index, back = self._decline.index, self._years_back(years := take_cases(self._decline.years, cases))
        with np.errstate(all="ignore"):
            inputs, yearly, _ = self._drawn(self.scores(points, cases), cases)
            spare, neutral = self._spare(inputs, cases, back)
            inputs[index] = high = neutral + 1e3 * (np.abs(inputs[index]) + np.abs(neutral))
            inputs[index] = critical = neutral + (high - neutral) / usage(inputs, cases)
            is_by_load = np.abs(usage(inputs, cases) - 1) < 1e-9
            below = yearly.below(critical, spare, critical - neutral)
            last, earlier = np.exp(level := yearly.level(critical)), _earlier(below, np.diff(back, axis=0))
            first = np.exp(level + below[-1])
            shares = np.exp(-last * earlier) * np.expm1(-last), np.expm1(-first)
            is_by_load &= (level < _SURE_LEVEL) & (years >= 2)
            return np.where(is_by_load, np.array(shares) / np.expm1(-last * (1 + earlier)), np.nan)

    def _equivalent(
        self, yearly: _Yearly, wanted: Array, inputs: Sequence[Array], cases: Indices, back: Array
    ) -> Array:
        # Single precision is several times as fast, and moves the equivalent load by some 1e-7 of its SD.
        spare, neutral = self._spare(inputs, cases, back, np.float32)
        years, widths = take_cases(self._decline.years, cases), np.diff(back, axis=0)

        def error(log_count: Array) -> Array:
            value = yearly.value(wanted - log_count)
            return np.log1p(_earlier(yearly.below(value, spare, np.maximum(value - neutral, 0)), widths)) - log_count

        # Secants, of a fixed number so that the result is smooth. The count depends only weakly on the level.
        highest = np.log(np.maximum(years, 1))
        before = highest / 2
        error_before = error(before)
        now = before + error_before
        for _ in range(5 if self._has_highest else 1):
            error_now = error(now)
            slope = (error_now - error_before) / (now - before)
            slope = np.where(np.isfinite(slope), slope, -1)
            before, error_before, now = now, error_now, np.clip(now - error_now / np.minimum(slope, -0.5), 0, highest)
        return yearly.value(wanted - now)


def _earlier(below: Array, widths: Array) -> Array:
    """The sum of the earlier years' rates, over the last year's. From one level to the next it is a geometric series.

    The last year's own 1 is never added in: where failure is all but certain, a sum of 1e-20 still decides the year.
    """
    rates = np.exp(below)
    total, (rate, level) = rates[-1].copy(), np.array([1, 0], below.dtype)
    for number, width in enumerate(widths.astype(below.dtype)):
        series = 1 if (width == 1).all() else _series(below[number], level, rates[number] / rate, width, number)
        total += rate * series if number else series - 1
        rate, level = rates[number], below[number]
    return total.astype(float)


def _series(level: Array, before: Array, ratio: Array, width: Array, number: int) -> Array:
    """The sum of `width` terms from 1, of which the next would be `ratio`. Where the width is the usual power of two,
    square roots give it many times as fast."""
    series: Array = np.ones_like(width, shape=(1, 1))
    is_usual = (width == 2 ** (number - 1)) & (width > 1)
    for _ in range(number - 1 if is_usual.any() else 0):
        ratio = np.sqrt(ratio)
        series = series * (1 + ratio)
    if is_usual.all():
        return series
    fall = np.minimum(level - before, -1e-12)
    return np.where(is_usual, series, np.expm1(fall) / np.expm1(fall / np.maximum(width, 1e-12)) * (width > 0))
