"""Distributions, each as a map from a standard normal variable to its own.

Parameters are arrays of shape (cases, 1) or (1, 1), so one object serves a whole sweep. Every map keeps its
precision in both tails, by working with whichever of the two tail probabilities is the smaller.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import special

from pipexl.arrays import Array, Indices


def take_cases(values: Array, cases: Indices) -> Array:
    """The rows of a per-case array. A single row serves every case."""
    return values if len(values) == 1 else values[cases]


def _normal_score(below: Array, above: Array) -> Array:
    return np.where(below < above, 1.0, -1.0) * special.ndtri(np.minimum(below, above))


def _log_within(is_within: Any, log_density: Array) -> Array:
    return np.where(is_within, log_density, -np.inf)


def _grown(shape: Array, reduced: Array) -> Array:
    """(exp(shape * reduced) - 1) / shape, which is `reduced` itself at a shape of 0."""
    return np.where(shape == 0, reduced, np.expm1(shape * reduced) / np.where(shape == 0, 1, shape))


def _reduced(shape: Array, grown: Array) -> Array:
    """The inverse of `_grown`; infinite beyond its bound."""
    return np.where(shape == 0, grown, np.log1p(np.maximum(shape * grown, -1)) / np.where(shape == 0, 1, shape))


@dataclass(frozen=True)
class Distribution(ABC):
    @abstractmethod
    def from_normal(self, u: Array) -> Array:
        """The value whose cumulative probability is that of `u`."""

    @abstractmethod
    def to_normal(self, x: Array) -> Array:
        """The inverse of `from_normal`; infinite outside the distribution's range."""

    def log_density(self, x: Array) -> Array:
        """Only fitting needs it, so a distribution that is only sampled may leave it out."""
        raise NotImplementedError

    def moments(self) -> tuple[Array, Array]:
        """The mean and the SD, infinite where the tail is too heavy for them. Only a family's needs them."""
        raise NotImplementedError

    def ends(self) -> tuple[Array, Array]:
        """The least and the greatest value that it can take."""
        with np.errstate(all="ignore"):
            return self.from_normal(np.full((1, 1), -np.inf)), self.from_normal(np.full((1, 1), np.inf))

    @cached_property
    def _serves_every_case(self) -> bool:
        parts = (getattr(self, each.name) for each in fields(self))
        return all(part._serves_every_case if isinstance(part, Distribution) else len(part) == 1 for part in parts)

    def take(self, cases: Indices) -> Self:
        if self._serves_every_case:
            return self
        parts: dict[str, Any] = {each.name: getattr(self, each.name) for each in fields(self)}
        for name, part in parts.items():
            parts[name] = part.take(cases) if isinstance(part, Distribution) else take_cases(part, cases)
        return replace(self, **parts)


@dataclass(frozen=True)
class Normal(Distribution):
    mean: Array
    sd: Array

    def from_normal(self, u: Array) -> Array:
        return self.mean + self.sd * u

    def to_normal(self, x: Array) -> Array:
        return (x - self.mean) / self.sd

    def log_density(self, x: Array) -> Array:
        return -(self.to_normal(x) ** 2) / 2 - np.log(self.sd * np.sqrt(2 * np.pi))

    def moments(self) -> tuple[Array, Array]:
        return self.mean, self.sd


@dataclass(frozen=True)
class Lognormal(Distribution):
    log_mean: Array
    log_sd: Array

    @classmethod
    def from_moments(cls, mean: Array, sd: Array) -> Self:
        log_variance = np.log1p((sd / mean) ** 2)
        return cls(np.log(mean) - log_variance / 2, np.sqrt(log_variance))

    def from_normal(self, u: Array) -> Array:
        return np.exp(self.log_mean + self.log_sd * u)

    def to_normal(self, x: Array) -> Array:
        return (np.log(np.maximum(x, 0)) - self.log_mean) / self.log_sd

    def log_density(self, x: Array) -> Array:
        return _log_within(x > 0, -(self.to_normal(x) ** 2) / 2 - np.log(x * self.log_sd * np.sqrt(2 * np.pi)))

    def moments(self) -> tuple[Array, Array]:
        mean = np.exp(self.log_mean + self.log_sd**2 / 2)
        return mean, mean * np.sqrt(np.expm1(self.log_sd**2))


@dataclass(frozen=True)
class Gumbel(Distribution):
    """Of the largest value."""

    mode: Array
    scale: Array

    @classmethod
    def from_moments(cls, mean: Array, sd: Array) -> Self:
        scale = sd * np.sqrt(6) / np.pi
        return cls(mean - np.euler_gamma * scale, scale)

    def from_normal(self, u: Array) -> Array:
        return self.mode - self.scale * np.log(-special.log_ndtr(u))

    def to_normal(self, x: Array) -> Array:
        return special.ndtri_exp(-np.exp((self.mode - x) / self.scale))

    def log_density(self, x: Array) -> Array:
        below = (self.mode - x) / self.scale
        return below - np.exp(below) - np.log(self.scale)

    def moments(self) -> tuple[Array, Array]:
        return self.mode + np.euler_gamma * self.scale, self.scale * np.pi / np.sqrt(6)


@dataclass(frozen=True)
class Weibull(Distribution):
    shape: Array
    scale: Array

    @classmethod
    def from_moments(cls, mean: Array, sd: Array) -> Self:
        # Bisection on log(1 / shape), with which the CoV rises. A fixed count keeps each case's answer its own.
        # scipy's elementwise root finder takes two to five times as long here, and 0.2 s to import.
        wanted = np.log1p((sd / mean) ** 2)
        low, high = np.full_like(wanted, -16.0), np.full_like(wanted, 5.0)
        for _ in range(56):
            middle = (low + high) / 2
            inverse = np.exp(middle)
            too_wide = special.gammaln(1 + 2 * inverse) - 2 * special.gammaln(1 + inverse) > wanted
            low, high = np.where(too_wide, low, middle), np.where(too_wide, middle, high)
        return cls(1 / inverse, mean / special.gamma(1 + inverse))

    def from_normal(self, u: Array) -> Array:
        return self.scale * np.exp(np.log(-special.log_ndtr(-u)) / self.shape)

    def to_normal(self, x: Array) -> Array:
        return -special.ndtri_exp(-((np.maximum(x, 0) / self.scale) ** self.shape))

    def log_density(self, x: Array) -> Array:
        ratio = x / self.scale
        return _log_within(
            x >= 0, special.xlogy(self.shape - 1, ratio) - ratio**self.shape + np.log(self.shape / self.scale)
        )

    def moments(self) -> tuple[Array, Array]:
        first, second = special.gammaln(1 + 1 / self.shape), special.gammaln(1 + 2 / self.shape)
        mean = self.scale * np.exp(first)
        return mean, mean * np.sqrt(np.expm1(second - 2 * first))


@dataclass(frozen=True)
class Exponential(Distribution):
    start: Array
    scale: Array

    @classmethod
    def from_moments(cls, mean: Array, sd: Array) -> Self:
        return cls(mean - sd, sd)

    def from_normal(self, u: Array) -> Array:
        return self.start - self.scale * special.log_ndtr(-u)

    def to_normal(self, x: Array) -> Array:
        return -special.ndtri_exp(np.minimum(self.start - x, 0) / self.scale)

    def log_density(self, x: Array) -> Array:
        return _log_within(x >= self.start, (self.start - x) / self.scale - np.log(self.scale))

    def moments(self) -> tuple[Array, Array]:
        return self.start + self.scale, self.scale


@dataclass(frozen=True)
class Gamma(Distribution):
    shape: Array
    scale: Array

    @classmethod
    def from_moments(cls, mean: Array, sd: Array) -> Self:
        return cls((mean / sd) ** 2, sd**2 / mean)

    def from_normal(self, u: Array) -> Array:
        shape, u = np.broadcast_arrays(self.shape, u)
        tail, lower, x = special.ndtr(-np.abs(u)), u < 0, np.empty(u.shape)
        x[lower] = special.gammaincinv(shape[lower], tail[lower])
        x[~lower] = special.gammainccinv(shape[~lower], tail[~lower])
        return self.scale * x

    def to_normal(self, x: Array) -> Array:
        scaled = np.maximum(x, 0) / self.scale
        return _normal_score(special.gammainc(self.shape, scaled), special.gammaincc(self.shape, scaled))

    def log_density(self, x: Array) -> Array:
        ratio, constant = x / self.scale, special.gammaln(self.shape) + np.log(self.scale)
        return _log_within(x >= 0, special.xlogy(self.shape - 1, ratio) - ratio - constant)

    def moments(self) -> tuple[Array, Array]:
        return self.shape * self.scale, np.sqrt(self.shape) * self.scale


@dataclass(frozen=True)
class Uniform(Distribution):
    low: Array
    high: Array

    @classmethod
    def from_moments(cls, mean: Array, sd: Array) -> Self:
        return cls(mean - np.sqrt(3) * sd, mean + np.sqrt(3) * sd)

    def from_normal(self, u: Array) -> Array:
        from_end = (self.high - self.low) * special.ndtr(-np.abs(u))
        return np.where(u < 0, self.low + from_end, self.high - from_end)

    def to_normal(self, x: Array) -> Array:
        x, width = np.clip(x, self.low, self.high), self.high - self.low
        return _normal_score((x - self.low) / width, (self.high - x) / width)

    def log_density(self, x: Array) -> Array:
        return _log_within((self.low <= x) & (x <= self.high), -np.log(self.high - self.low))

    def moments(self) -> tuple[Array, Array]:
        return (self.low + self.high) / 2, (self.high - self.low) / np.sqrt(12)


@dataclass(frozen=True)
class Triangular(Distribution):
    low: Array
    mode: Array
    high: Array

    def from_normal(self, u: Array) -> Array:
        below, above, width = special.ndtr(u), special.ndtr(-u), self.high - self.low
        rising = self.low + np.sqrt(below * width * (self.mode - self.low))
        falling = self.high - np.sqrt(above * width * (self.high - self.mode))
        return np.where(below * width < self.mode - self.low, rising, falling)

    def to_normal(self, x: Array) -> Array:
        x, width = np.clip(x, self.low, self.high), self.high - self.low
        below = (x - self.low) ** 2 / (width * (self.mode - self.low))
        above = (self.high - x) ** 2 / (width * (self.high - self.mode))
        rising = (x < self.mode) | (self.mode == self.high)
        return np.where(rising, special.ndtri(below), -special.ndtri(above))

    def log_density(self, x: Array) -> Array:
        height = np.fmin((x - self.low) / (self.mode - self.low), (self.high - x) / (self.high - self.mode))
        return _log_within(height > 0, np.log(2 * height / (self.high - self.low)))

    def moments(self) -> tuple[Array, Array]:
        low, mode, high = self.low, self.mode, self.high
        return (low + mode + high) / 3, np.sqrt(((high - low) ** 2 + (mode - low) ** 2 + (high - mode) ** 2) / 36)


@dataclass(frozen=True)
class Beta(Distribution):
    a: Array
    b: Array
    low: Array
    high: Array

    @classmethod
    def from_moments(cls, mean: Array, sd: Array, low: Array, high: Array) -> Self:
        position = (mean - low) / (high - low)
        total = (mean - low) * (high - mean) / sd**2 - 1
        return cls(position * total, (1 - position) * total, low, high)

    @classmethod
    def pert(cls, low: Array, mode: Array, high: Array) -> Self:
        """The one whose mean is (low + 4 mode + high) / 6."""
        return cls(1 + 4 * (mode - low) / (high - low), 1 + 4 * (high - mode) / (high - low), low, high)

    def from_normal(self, u: Array) -> Array:
        near, far = np.where(u < 0, self.a, self.b), np.where(u < 0, self.b, self.a)
        from_end = (self.high - self.low) * special.betaincinv(near, far, special.ndtr(-np.abs(u)))
        return np.where(u < 0, self.low + from_end, self.high - from_end)

    def to_normal(self, x: Array) -> Array:
        x, width = np.clip(x, self.low, self.high), self.high - self.low
        below = special.betainc(self.a, self.b, (x - self.low) / width)
        return _normal_score(below, special.betainc(self.b, self.a, (self.high - x) / width))

    def log_density(self, x: Array) -> Array:
        share = (x - self.low) / (self.high - self.low)
        powers = special.xlogy(self.a - 1, share) + special.xlog1py(self.b - 1, -share)
        constant = special.betaln(self.a, self.b) + np.log(self.high - self.low)
        return _log_within((share >= 0) & (share <= 1), powers - constant)

    def moments(self) -> tuple[Array, Array]:
        total, width = self.a + self.b, self.high - self.low
        return self.low + width * self.a / total, width / total * np.sqrt(self.a * self.b / (total + 1))


@dataclass(frozen=True)
class GeneralisedExtreme(Distribution):
    """A positive shape is a heavy upper tail, as in Coles (2001). scipy's genextreme has the other sign."""

    location: Array
    scale: Array
    shape: Array

    def from_normal(self, u: Array) -> Array:
        return self.location + self.scale * _grown(self.shape, -np.log(-special.log_ndtr(u)))

    def to_normal(self, x: Array) -> Array:
        return special.ndtri_exp(-np.exp(-_reduced(self.shape, (x - self.location) / self.scale)))

    def log_density(self, x: Array) -> Array:
        reduced = _reduced(self.shape, (x - self.location) / self.scale)
        return _log_within(np.isfinite(reduced), -(1 + self.shape) * reduced - np.exp(-reduced) - np.log(self.scale))

    def moments(self) -> tuple[Array, Array]:
        # Near a shape of 0 the gamma functions cancel, so there their series stand in.
        is_small = np.abs(self.shape) < 1e-4
        shape, zeta = np.where(is_small, 0.1, self.shape), special.zeta([2, 3, 4])
        first = special.gammaln(1 - shape)
        log_mean = np.where(
            is_small, np.euler_gamma + self.shape * (zeta[0] / 2 + self.shape * zeta[1] / 3), first / shape
        )
        series = zeta[0] + self.shape * (2 * zeta[1] + 3.5 * zeta[2] * self.shape)
        log_spread = np.where(is_small, series, (special.gammaln(1 - 2 * shape) - 2 * first) / shape**2)
        mean = self.location + self.scale * _grown(self.shape, log_mean)
        sd = self.scale * np.exp(self.shape * log_mean) * np.sqrt(np.abs(_grown(self.shape**2, log_spread)))
        return np.where(self.shape < 1, mean, np.inf), np.where(self.shape < 0.5, sd, np.inf)


@dataclass(frozen=True)
class GeneralisedPareto(Distribution):
    """A positive shape is a heavy tail."""

    location: Array
    scale: Array
    shape: Array

    def from_normal(self, u: Array) -> Array:
        return self.location + self.scale * _grown(self.shape, -special.log_ndtr(-u))

    def to_normal(self, x: Array) -> Array:
        return -special.ndtri_exp(-_reduced(self.shape, np.maximum(x - self.location, 0) / self.scale))

    def log_density(self, x: Array) -> Array:
        reduced = _reduced(self.shape, (x - self.location) / self.scale)
        return _log_within(np.isfinite(reduced) & (reduced >= 0), -(1 + self.shape) * reduced - np.log(self.scale))

    def moments(self) -> tuple[Array, Array]:
        with np.errstate(divide="ignore"):
            excess = self.scale / np.maximum(1 - self.shape, 0)
            return self.location + excess, excess / np.sqrt(np.maximum(1 - 2 * self.shape, 0))


@dataclass(frozen=True)
class Truncated(Distribution):
    """`parent` cut to low..high. The cut is made in the parent's normal scores; for a range far out in a
    tail, in logarithms, which are slower."""

    parent: Distribution
    low: Array
    high: Array

    @cached_property
    def _scores(self) -> tuple[Array, Array, Array]:
        """The bounds as scores, mirrored where needed to lean into the lower tail, and the mirror's sign."""
        low, high = self.parent.to_normal(self.low), self.parent.to_normal(self.high)
        mirrored = low > -high
        return np.where(mirrored, -high, low), np.where(mirrored, -low, high), np.where(mirrored, -1.0, 1.0)

    def is_empty(self) -> Any:
        low, high, _ = self._scores
        return ~(low < high)

    def from_normal(self, u: Array) -> Array:
        low, high, sign = self._scores
        # From the nearer end, as the probability beyond the other would round to 1.
        # Products stand in for np.where, which is slow on signs that come at random.
        is_lower, below, above = sign * u < 0, special.ndtr(low), special.ndtr(-high)
        beyond = special.ndtr(-np.abs(u)) * (special.ndtr(high) - below)
        beyond += is_lower * below
        if above.any():
            beyond += ~is_lower * above
        score = special.ndtri(beyond)
        score *= 2.0 * is_lower - 1
        if not (beyond.min(initial=1) >= 1e-290 and high.min() >= -2):
            remote = (beyond < 1e-290) | (high < -2)
            low, high, u = (np.broadcast_to(each, score.shape)[remote] for each in (low, high, sign * u))
            log_below = np.logaddexp(
                special.log_ndtr(low) + special.log_ndtr(-u), special.log_ndtr(high) + special.log_ndtr(u)
            )
            score[remote] = special.ndtri_exp(np.minimum(log_below, 0))
        return np.clip(self.parent.from_normal(sign * score), self.low, self.high)

    def to_normal(self, x: Array) -> Array:
        low, high, sign = self._scores
        log_low, log_high = special.log_ndtr(low), special.log_ndtr(high)
        log_x = special.log_ndtr(np.clip(sign * self.parent.to_normal(x), low, high))
        kept = -np.expm1(log_low - log_high)
        below = (np.exp(log_x - log_high) - np.exp(log_low - log_high)) / kept
        return sign * _normal_score(below, -np.expm1(log_x - log_high) / kept)

    def log_density(self, x: Array) -> Array:
        low, high, _ = self._scores
        log_kept = special.log_ndtr(high) + np.log(-np.expm1(special.log_ndtr(low) - special.log_ndtr(high)))
        return _log_within((self.low <= x) & (x <= self.high), self.parent.log_density(x) - log_kept)

    def moments(self) -> tuple[Array, Array]:
        """Those before the cut, which are the ones that users give."""
        return self.parent.moments()


@dataclass(frozen=True)
class Scaled(Distribution):
    """`parent` times a factor, plus a shift, bounds and all. A negative factor mirrors it."""

    parent: Distribution
    factor: Array
    shift: Array = field(default_factory=lambda: np.zeros((1, 1)))

    def from_normal(self, u: Array) -> Array:
        return self.shift + self.factor * self.parent.from_normal(self._mirrored(u))

    def to_normal(self, x: Array) -> Array:
        return self._mirrored(self.parent.to_normal((x - self.shift) / self.factor))

    def log_density(self, x: Array) -> Array:
        return self.parent.log_density((x - self.shift) / self.factor) - np.log(np.abs(self.factor))

    def moments(self) -> tuple[Array, Array]:
        mean, sd = self.parent.moments()
        return self.shift + self.factor * mean, np.abs(self.factor) * sd

    def _mirrored(self, u: Array) -> Array:
        return u if (self.factor > 0).all() else np.sign(self.factor) * u
