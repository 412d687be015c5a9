"""Problems of the kinds that mislead reliability methods, each with a closed form or a quadrature."""

from typing import NamedTuple

import numpy as np
from scipy import integrate, special, stats

from pipexl.reliability.problem import Problem


class KnownProblem(NamedTuple):
    name: str
    dimension: int
    g: object
    pf: float

    def problem(self):
        return single(self.g, self.dimension)


def single(g, dimension):
    """A problem of one case, from a margin of the standard normal variables."""
    return Problem(lambda u, cases: np.broadcast_to(g(u), (len(cases), u.shape[-1])), dimension, 1)


def tail(beta):
    return special.ndtr(-beta)


def diagonal(u):
    """A standard normal variable that draws on all of them."""
    return u.sum(axis=0) / np.sqrt(len(u))


def alternating(u):
    """Another, independent of the diagonal where the count is even."""
    return (u[::2].sum(axis=0) - u[1::2].sum(axis=0)) / np.sqrt(len(u))


def either(*probabilities):
    return -np.expm1(np.log1p(-np.array(probabilities)).sum())


def _mean_over(density, function, low, high):
    return integrate.quad(lambda x: density(x) * function(x), low, high, epsabs=0, epsrel=1e-9, limit=400)[0]


def paraboloid(name, dimension, beta, bend):
    pf = _mean_over(stats.chi2(dimension - 1).pdf, lambda r: tail(beta + bend * r), 0, 300)
    return KnownProblem(name, dimension, lambda u: beta - u[0] + bend * np.square(u[1:]).sum(axis=0), pf)


def _resonance(u):
    """UR is zero until an onset, peaks in a band of one variable, and grows again far along another."""
    peak = np.maximum(0, 1 - np.abs(u[0] - 4.2) / 0.6)
    return 1 - np.maximum(32 * peak**5, np.maximum(0, u[1] - 3.5) ** 4)


HARD = [
    KnownProblem("Two opposite regions, 20 variables", 20, lambda u: 5 - np.abs(diagonal(u)), 2 * tail(5)),
    KnownProblem(
        "Unequal opposite regions at 1e-15",
        20,
        lambda u: np.minimum(8 - diagonal(u), 8.1 + diagonal(u)),
        tail(8) + tail(8.1),
    ),
    KnownProblem(
        "A nearer region behind a steep margin",
        30,
        lambda u: np.minimum(6 - diagonal(u), 1000 * (5.8 - alternating(u))),
        either(tail(6), tail(5.8)),
    ),
    KnownProblem(
        "A second region that is only a step",
        20,
        lambda u: np.where(alternating(u) > 5, -np.inf, 5 - diagonal(u)),
        either(tail(5), tail(5)),
    ),
    KnownProblem("A step on a slope", 6, lambda u: 5 - u[0] - 100 * (u[1] > 4.8), either(tail(5), tail(4.8))),
    KnownProblem("Pass or fail only", 10, lambda u: np.where(diagonal(u) > 6, -1.0, 1.0), tail(6)),
    KnownProblem("A staircase", 4, lambda u: 4.5 - np.floor(diagonal(u)), tail(5)),
    KnownProblem("A plateau up to an onset", 8, lambda u: 1 - np.maximum(diagonal(u) - 5, 0) ** 3, tail(6)),
    KnownProblem("Damage over many decades", 8, lambda u: 1 - np.exp(9 * (diagonal(u) - 7)), tail(7)),
    KnownProblem("Resonance and overload", 6, _resonance, either(tail(3.9) - tail(4.5), tail(4.5))),
    KnownProblem("A thin band", 6, lambda u: np.abs(diagonal(u) - 3) - 0.002, tail(2.998) - tail(3.002)),
    KnownProblem(
        "A thin band before a remote region",
        4,
        lambda u: np.minimum(np.abs(u[0] - 1) - 1e-6, 5 - u[1]),
        either(tail(1 - 1e-6) - tail(1 + 1e-6), tail(5)),
    ),
    KnownProblem(
        "An island",
        3,
        lambda u: (u[0] - 4) ** 2 + u[1] ** 2 + u[2] ** 2 - 0.25,
        stats.ncx2.cdf(0.25, 3, 16),
    ),
    KnownProblem("Any of 20 regions", 10, lambda u: 5 - np.abs(u).max(axis=0), either(*[2 * tail(5)] * 10)),
    KnownProblem("All of five", 8, lambda u: 2 - u[:5].min(axis=0), tail(2) ** 5),
    KnownProblem("Outside a sphere", 5, lambda u: 45 - np.square(u).sum(axis=0), stats.chi2.sf(45, 5)),
    KnownProblem("Outside a sphere, 30 variables", 30, lambda u: 90 - np.square(u).sum(axis=0), stats.chi2.sf(90, 30)),
    KnownProblem(
        "A saddle",
        3,
        lambda u: 6 - u[0] - 0.3 * u[1] * u[2],
        _mean_over(stats.norm.pdf, lambda x: tail(6 / np.sqrt(1 + 0.09 * x**2)), -12, 12),
    ),
    paraboloid("Convex, 50 variables", 50, 4, 0.05),
    paraboloid("Concave, 10 variables", 10, 6, -0.06),
    paraboloid("Gently concave, 10 variables", 10, 6, -0.02),
    KnownProblem("A sum of exponentials", 10, lambda u: 40 + special.log_ndtr(-u).sum(axis=0), stats.gamma.sf(40, 10)),
    KnownProblem("A corner of uniforms", 4, lambda u: special.ndtr(u).sum(axis=0) - 0.02, 0.02**4 / 24),
    KnownProblem(
        "A shallow kink",
        4,
        lambda u: 5 - u[0] - 0.15 * np.abs(u[1]),
        _mean_over(stats.halfnorm.pdf, lambda x: tail(5 - 0.15 * x), 0, 12),
    ),
    KnownProblem("Two regions at 1e-40", 6, lambda u: 13.3 - np.abs(diagonal(u)), 2 * tail(13.3)),
]
