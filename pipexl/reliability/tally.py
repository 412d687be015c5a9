"""A running mean of weighted samples, and the doubts that every sampling method shares."""

import math

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.reliability.doubts import Doubt, Kind, doubt
from pipexl.reliability.problem import Estimate, Progress, Settings

Z95 = 1.959963984540054
SMALLEST_POF = 1e-300
# With fewer effective samples than this, their scatter says little of the error.
_FEW_SAMPLES = 25
_UNSTEADY_FACTOR = 10.0
_NEGLIGIBLE_SHARE = 1e-6
ENOUGH_BUNDLES = 16
"""For their scatter to give the error."""
# Bundles that agree more closely than this many times as many plain samples would may do so by chance.
_MOST_GAIN = 8


def accuracy_doubt(cov: float, calls: int, settings: Settings) -> tuple[Doubt, ...]:
    if settings.wanted_cov is None or cov <= settings.wanted_cov:
        return ()
    return (doubt(Kind.SHORT_OF_ACCURACY, calls, cov, settings.wanted_cov),)


def undefined_doubt(probability: float, pof: float) -> tuple[Doubt, ...]:
    if probability <= _NEGLIGIBLE_SHARE * pof:
        return ()
    return (doubt(Kind.UNDEFINED_SAMPLES, probability, min(probability / pof, 1.0)),)


def no_answer(method: str, calls: int, reason: Doubt) -> Estimate:
    return Estimate(math.nan, math.nan, math.nan, method, calls, (reason,))


def upper_bound(bound: float, method: str, calls: int, reason: Doubt) -> Estimate:
    return Estimate(bound, 0.0, bound, method, calls, (reason,), ((calls, bound, 0.0, bound),))


def too_small(method: str, calls: int) -> Estimate:
    return upper_bound(SMALLEST_POF, method, calls, doubt(Kind.TOO_REMOTE))


class Tally:
    """Samples whose mean, times `unit`, is the POF. The unit keeps their squares within a float's range."""

    def __init__(self, unit: float, least_cov: float = 0.0) -> None:
        self.unit, self.count, self._least_cov = unit, 0, least_cov
        self._total = self._squares = self._undefined = 0.0
        self._calls, self._next_record = 0, 64
        self._history: list[Progress] = []

    def add(self, samples: Array, undefined: float, calls_before: int, calls: int) -> None:
        """`undefined` is the sum of those samples that have no defined result."""
        start, share_undefined = 0, undefined / (float(samples.sum()) or 1.0)
        while start < len(samples):
            part = samples[start : start + self._next_record - self.count]
            start += len(part)
            self._undefined += share_undefined * self._sum_up(part)
            self._calls = calls_before + (calls - calls_before) * start // len(samples)
            if self.count == self._next_record:
                self._next_record *= 2
                if self._total > 0:
                    self._history.append(self._progress())

    def _sum_up(self, samples: Array) -> float:
        total = float(samples.sum())
        self.count += len(samples)
        self._total += total
        self._squares += float(np.square(samples).sum())
        return total

    @property
    def value(self) -> float:
        return min(self.unit * self._total / self.count, 1.0)

    @property
    def effective_count(self) -> float:
        return self._total**2 / self._squares if self._total > 0 and self._squares > 0 else 0.0

    @property
    def cov(self) -> float:
        if not self.effective_count:
            return math.inf
        return math.sqrt(max(1 / self.effective_count - 1 / self.count, 0) + self._least_cov**2)

    def still_needed(self, wanted_cov: float) -> float:
        """The further samples that would reach the wanted CoV, with a little to spare."""
        if self.effective_count < 4 * _FEW_SAMPLES:
            return max(self.count, self.count * ((self.cov / wanted_cov) ** 2 - 1))
        return self.count * (1.1 * (self.cov / wanted_cov) ** 2 - 1) if self.cov > wanted_cov else 0.0

    @property
    def _errors_to_bound(self) -> float:
        return Z95

    def _progress(self) -> Progress:
        factor = math.exp(self._errors_to_bound * min(self.cov, 2.0))
        if self.effective_count < _FEW_SAMPLES:
            factor *= _UNSTEADY_FACTOR
        defined = max(1 - self._undefined / self._total, 0.0)
        return self._calls, self.value, self.value * defined / factor, min(self.value * factor, 1.0)

    def estimate(self, method: str, settings: Settings) -> Estimate:
        """Needs a positive value."""
        calls, value, lower, upper = last = self._progress()
        doubts = accuracy_doubt(self.cov, calls, settings)
        if self.effective_count < _FEW_SAMPLES:
            doubts += (doubt(Kind.FEW_SAMPLES),)
        doubts += undefined_doubt(value * self._undefined / self._total, value)
        history = (*(row for row in self._history if row[0] < calls), last)
        return Estimate(value, lower, upper, method, calls, doubts, history)


class BundledTally(Tally):
    """Of whole bundles of `size` samples. Until there are enough, the error is that of plain samples, which is more."""

    def __init__(self, unit: float, size: int, *, as_plain: bool = False) -> None:
        super().__init__(unit)
        self._enough = math.inf if as_plain else ENOUGH_BUNDLES
        self.size = self._next_record = size
        self._bundle_squares = 0.0

    @property
    def bundles(self) -> int:
        return self.count // self.size

    def _sum_up(self, samples: Array) -> float:
        self._bundle_squares += float(np.square(samples.reshape(-1, self.size).sum(axis=1)).sum())
        return super()._sum_up(samples)

    @property
    def cov(self) -> float:
        plain, count = super().cov, self.bundles
        if count < self._enough or math.isinf(plain):
            return plain
        return math.sqrt(max((count * self._bundle_squares / self._total**2 - 1) / (count - 1), plain**2 / _MOST_GAIN))

    @property
    def _errors_to_bound(self) -> float:
        return Z95 if self.bundles < self._enough else float(special.stdtrit(self.bundles - 1, 0.975))

    def still_needed(self, wanted_cov: float) -> float:
        needed = super().still_needed(wanted_cov)
        return min(needed, self._enough * self.size - self.count) if self.bundles < self._enough else needed
