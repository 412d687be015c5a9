"""How much of a response's variance each variable explains.

Saltelli's first-order and Jansen's total estimator, on scrambled Sobol points. For correlated variables the first
index includes what a variable explains through the others, and the total index only what it alone can (Kucherenko).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.precision import single_precision
from pipexl.reliability.nataf import RandomVector

_FEWEST_CARRYING_POINTS = 20


@dataclass(frozen=True)
class VarianceShares:
    first: Array
    total: Array
    """Both are NaN where the response has so long a tail that its variance is not known."""
    correlation: Array
    """Pearson's, between each variable and the response."""


@single_precision()
def variance_shares(
    respond: Callable[[Sequence[Array]], Array], vector: RandomVector, case: int, seed: int, count: int
) -> VarianceShares:
    """`respond` takes a row of values for each variable. Points with no finite response are left out."""
    from scipy.stats import qmc  # slow to import

    cases, dimension = np.array([case]), len(vector.marginals)
    uniform = qmc.Sobol(2 * dimension, seed=seed).random(count).T + 2.0**-31
    a, b = (np.array(vector.scores(half[:, None], cases)) for half in np.split(special.ndtri(uniform), 2))
    matrix = vector.score_correlation(case)
    precision = np.linalg.inv(matrix) if vector.correlated else matrix
    is_separable = type(vector) is RandomVector and not vector.correlated  # each input follows its own score alone

    def at(scores: Array) -> Array:
        return respond(vector.from_scores(list(scores), cases))[0]

    with np.errstate(all="ignore"):
        of_a, of_b = (vector.from_scores(list(each), cases) for each in (a, b))
        at_a, at_b = respond(of_a)[0], respond(of_b)[0]
        both = np.concatenate([at_a, at_b])
        finite = np.isfinite(both)
        centre = _mean(both)
        variance = _mean((both - centre) ** 2)
        first, total, correlation = np.full((3, dimension), np.nan)
        # The inverse of the kurtosis is the share of the points that carry the variance.
        is_known = not finite.sum() * variance**2 < _FEWEST_CARRYING_POINTS * _mean((both - centre) ** 4)
        for i, inputs in enumerate(np.concatenate(each, axis=-1) for each in zip(of_a, of_b, strict=True)):
            spread = np.where(finite, inputs[0], np.nan)
            spread -= _mean(spread)
            correlation[i] = _mean(spread * (both - centre)) / np.sqrt(_mean(spread**2) * variance)
        for i in range(dimension if is_known else 0):
            if is_separable:
                shares_one = redrawn = respond([*of_a[:i], of_b[i], *of_a[i + 1 :]])[0]
            else:
                shares_one = redrawn = at(a + matrix[:, i, None, None] * (b[i] - a[i]))
            if i in vector.correlated:
                moved = a.copy()
                moved[i] += (precision[:, i, None, None] * (b - a)).sum(axis=0) / precision[i, i]
                redrawn = at(moved)
            first[i] = _mean((at_b - centre) * (shares_one - at_a)) / variance
            total[i] = _mean((at_a - redrawn) ** 2) / (2 * variance)
    return VarianceShares(np.clip(first, 0, 1), np.clip(total, 0, 1), correlation)


def _mean(values: Array) -> np.float64:
    finite = values[np.isfinite(values)]
    return finite.sum() / np.float64(finite.size)
