"""Regions of failure that are small beside a main one. Lines through the main one seldom meet them.

A few points round each bound its probability. Where that is well under the accuracy asked for, the lines stand, with
the bound added to their interval, and the case is spared importance sampling.
"""

import math

import numpy as np
from scipy import special

from pipexl.arrays import Array, Indices
from pipexl.reliability.batch import Margins
from pipexl.reliability.bundles import LARGEST, bundles
from pipexl.reliability.problem import Settings, fails
from pipexl.reliability.regions import Regions
from pipexl.reliability.vectors import dot, length, squares, unit

_SHARE_OF_THE_COV = 0.3
_MOST_REGIONS = 3
# In more, the walks that place a region and the weights that measure it are both too rough.
_MOST_VARIABLES = 16
_FEWEST_FAILURES = 10


def allowed_share(settings: Settings) -> float:
    """Of the POF, for all the side regions together."""
    return _SHARE_OF_THE_COV * min(settings.wanted_cov or 0, 0.01)


def main_and_sides(regions: Regions, settings: Settings) -> Array:
    """The centres that matter, the main one first. Empty unless the others are well placed and look small."""
    centres = regions.relevant()
    if len(centres) <= 1:
        return centres
    tails = special.log_ndtr(-length(centres))
    looks_small = np.exp(tails[1:] - tails[0]).sum() < allowed_share(settings)
    is_simple = len(centres) <= 1 + _MOST_REGIONS and centres.shape[1] <= _MOST_VARIABLES
    return centres if looks_small and is_simple and regions.is_well_placed else centres[:0]


def side_bounds(margins: Margins, cases: Indices, centres: list[Array], settings: Settings) -> Array:
    """For each case, an upper bound on the probability of failing nearer to a side region's plane than to the main's.

    It is infinite where the points do not find a region.
    """
    owners = np.repeat(np.arange(len(cases)), [len(each) - 1 for each in centres])
    if not owners.size:
        return np.zeros(len(cases))
    sides, mains = np.concatenate([each[1:] for each in centres]), np.array([each[0] for each in centres])[owners]
    dimension = sides.shape[1]
    noise, sd = bundles(settings.seed, "sides", range(1), LARGEST, dimension).noise, 1 + 0.6 / math.sqrt(dimension)
    points = sides[:, None] + sd * noise.T

    def beyond(planes: Array) -> Array:
        return dot(points, unit(planes)[:, None]) - length(planes)[:, None]

    is_own = fails(margins.grid(cases[owners], points.transpose(2, 0, 1))) & (beyond(sides) > beyond(mains))
    # Relative to the density at the centre, so that their squares stay within a float's range.
    at_centre = dot(sides, sides) / 2
    weights = is_own * np.exp((squares(noise) - dot(points, points)) / 2 + at_centre[:, None]) * sd**dimension
    bounds = (weights.mean(axis=1) + 3 * weights.std(axis=1) / math.sqrt(LARGEST)) * np.exp(-at_centre)
    bounds[is_own.sum(axis=1) < _FEWEST_FAILURES] = np.inf
    return np.bincount(owners, bounds, len(cases)).astype(float)
