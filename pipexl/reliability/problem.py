"""What a method is given, and what it returns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from pipexl.arrays import Array, Indices, Mask
from pipexl.precision import single_precision
from pipexl.reliability.doubts import Doubt

_USUAL_COV = 0.01
USUAL_CALLS = 300_000
MOST_CALLS = 10_000_000
ONLY_CASE = np.array([0])
"""The `cases` of a problem that has one."""

Response = Callable[[Array, Indices], Array]
"""Takes independent standard normal points of shape (variables, cases or 1, points) and the cases that they
are for. Returns one value a point, of shape (cases, points)."""
Switching = Callable[[Array, Indices], Array]
"""As a `Response`, for several functions on a leading axis. Near their zeros the margin may change abruptly."""


@dataclass(frozen=True)
class Problem:
    """Cases that share their random variables. A point fails where its margin is below zero, or is NaN."""

    margin: Response
    dimension: int
    cases: int
    keep_failures: Callable[[int, "Failures"], None] | None = None
    """Is handed a case's sample where a method happens to have drawn the very one that `weighted_failures` would."""
    switching: Switching | None = None
    floor: Response | None = None
    """Quicker than the margin and never above it, so that a point which is safe by it needs no more."""
    observer: "Observer | None" = None


class Failures(NamedTuple):
    """Failing points in columns, their margins, and weights that add up to the POF."""

    points: Array
    margins: Array
    weights: Array

    @classmethod
    def joined(cls, batches: Iterable[tuple[Array, Array, Array]], dimension: int, scale: float) -> "Failures":
        none = np.empty((dimension, 0)), np.empty(0), np.empty(0)
        points, margins, weights = (np.concatenate(parts, axis=-1) for parts in zip(none, *batches, strict=True))
        return cls(points, margins, weights * scale)


class LineSample(NamedTuple):
    """The lines that gave the estimates of some cases."""

    cases: Indices
    bundles: int
    """How many every case has."""
    compared: Callable[[Problem, Indices, range], tuple[Array, Array]]
    """From another problem, places in `cases` and some bundles: for each pair of lines, its weighted probability of
    failure in this problem and in that one, with a row for each case."""


class Observer(Protocol):
    """Is shown the failures that an estimate rests on, where the method has them at hand. They are not kept."""

    def lines(self, sample: LineSample, unfollowed: Array) -> None:
        """`unfollowed` is, for each case, how large a share of its POF the lines may have missed."""

    def points(self, case: int, failures: Failures) -> None: ...


def fails(margins: Array) -> Mask:
    return ~(margins >= 0)


class CaseMargin:
    """One case's margin at points of shape (variables, points). It counts the points."""

    def __init__(self, problem: Problem, case: int, calls: int = 0) -> None:
        self.problem, self.case, self.dimension, self.calls = problem, case, problem.dimension, calls
        self._margin, self._cases = problem.margin, np.array([case])

    @single_precision()
    def __call__(self, points: Array) -> Array:
        self.calls += points.shape[1]
        return self._margin(np.ascontiguousarray(points)[:, None, :], self._cases)[0]


@dataclass(frozen=True)
class Settings:
    seed: int = 1
    accuracy: float | None = None
    """The CoV of the estimate at which to stop."""
    samples: int | None = None
    """Given alone, the number of samples to take. Given with `accuracy`, the most to take."""
    serves_more: bool = False
    """The sample is to give other means than the POF, so its even spread is not counted on to make it smaller."""

    @property
    def wanted_cov(self) -> float | None:
        return _USUAL_COV if self.accuracy is None and self.samples is None else self.accuracy

    @property
    def budget(self) -> int:
        """The most calls for a method that seeks out the failures."""
        finer = _USUAL_COV / (self.accuracy or _USUAL_COV)
        share = finer**2 if finer > 1 else min(max(2 * finer, 0.25), 1)
        return self.samples or round(min(USUAL_CALLS * share, MOST_CALLS))

    def effort(self, usual: int) -> int:
        """A number of points for a search or a trial: `usual` at the usual accuracy, a quarter at the coarsest."""
        share = _USUAL_COV / (self.accuracy or _USUAL_COV)
        if self.samples:
            share = min(share, self.samples / 40_000)
        return round(usual * min(max(share, 0.25), 4))


Progress = tuple[int, float, float, float]
"""The calls so far, and the value, lower bound and upper bound after them."""


@dataclass(frozen=True)
class Estimate:
    """One case's answer, with its 95 % interval."""

    value: float
    lower: float
    upper: float
    method: str
    calls: int
    doubts: tuple[Doubt, ...] = ()
    history: tuple[Progress, ...] = ()
