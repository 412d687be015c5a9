"""Adaptive importance sampling over all the regions of failure.

Trial samples fit the density. The estimate comes from fresh points alone, so the fitting cannot bias it.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.reliability.bundles import LARGEST, Bundles, bundles
from pipexl.reliability.doubts import Kind, doubt
from pipexl.reliability.errands import Search, Trial, pursue
from pipexl.reliability.mixture import Mixture
from pipexl.reliability.problem import CaseMargin, Estimate, Failures, Settings, fails
from pipexl.reliability.regions import FURTHEST, Regions, cannot_fail, most_beyond
from pipexl.reliability.sampling import CHUNK
from pipexl.reliability.tally import ENOUGH_BUNDLES, SMALLEST_POF, BundledTally, too_small, upper_bound
from pipexl.reliability.vectors import dot, length, product, unit

_TRIAL_POINTS, _FEWEST_TRIAL_POINTS = 1400, 768
_MOST_TRIALS = 10
# Effective failures a point: at the first, a density needs no more fitting; below the second, it needs help.
_GOOD_YIELD, _POOR_YIELD = 0.2, 0.05
_NUMBERS_FITTED_AT_ONCE = 256
"""Cases times variables."""
# Few sizes of batch, so that cases can share their random numbers.
_BUNDLES_A_STEP = 4


def samplers(surveyed: Iterable[tuple[CaseMargin, Regions]], settings: Settings) -> Iterator["ImportanceSampler"]:
    """Each with its density fitted. The trials of many cases are evaluated together."""
    waiting = iter(surveyed)
    for first in waiting:
        cases = [first, *islice(waiting, _NUMBERS_FITTED_AT_ONCE // (first[0].dimension + 1))]
        block = [ImportanceSampler(margin, regions, settings) for margin, regions in cases]
        pursue([(each.margin, each.fitting()) for each in block], settings)
        yield from block


class ImportanceSampler:
    """Fits a density to one case, starting from the regions found so far."""

    def __init__(self, margin: CaseMargin, regions: Regions, settings: Settings) -> None:
        self.margin, self.regions, self._settings = margin, regions, settings
        self._log_pof, self._yield, self._trials = -math.inf, 0.0, 0
        self._density: Mixture | None = None
        self._size = LARGEST if settings.effort(LARGEST) > LARGEST // 2 else LARGEST // 4

    def fitting(self) -> Search:
        regions = self.regions
        if not 0.1 < regions.nearest < math.inf:
            regions.explore()
        if regions.nearest < 2 * FURTHEST:
            yield from self._adapting(self._first_density())
            thin = self._log_pof < special.log_ndtr(-regions.nearest) + math.log(0.01)
            if (thin or self._yield < _POOR_YIELD) and regions.descent is None and regions.nearest < 10:
                regions.explore()
                yield from self._adapting(self._first_density())
            yield from self._looking_further()

    @cached_property
    def tally(self) -> BundledTally:
        unit = math.exp(max(self._log_pof, math.log(SMALLEST_POF)))
        return BundledTally(unit, self._size, as_plain=self._settings.serves_more)

    def _bundles(self, purpose: str, first: int, count: int) -> Bundles:
        return bundles(self._settings.seed, purpose, range(first, first + count), self._size, self.margin.dimension)

    def _first_density(self) -> Mixture:
        density, run = Mixture.round(self.regions.relevant(), self.regions.waypoints()), self.regions.descent
        if run is None or not run.pof:
            return density
        points = run.points[:, fails(run.margins)]
        return density.joined(density.refitted(points, np.ones(points.shape[1]), independence=0.3))

    def _adapting(self, density: Mixture) -> Search:
        """Refits until the density is good or stops getting better."""
        usual = _TRIAL_POINTS + min(20 * self.margin.dimension * len(density.parts), 12_000)
        last_yield = 0.0
        for number in range(_MOST_TRIALS):
            # Most cases need two small trials. One that needs more is hard, and gets larger ones.
            wanted = self._settings.effort(usual + _TRIAL_POINTS * (self._trials > 1))
            count = max(round(wanted / self._size), _FEWEST_TRIAL_POINTS // self._size) * self._size
            if self._density and self.margin.calls + count > 0.6 * self._settings.budget:
                return
            points = density.draw(self._bundles("trial", self._trials, count // self._size))
            self._trials += 1
            points = points.compress(fails((yield Trial(points))), axis=1)
            self._density = self._density or density
            if not points.size:
                return
            log_weights = density.log_weights(points)
            weights = np.exp(log_weights - log_weights.max())
            self._yield = float(weights.sum() ** 2 / dot(weights, weights)) / count
            self._log_pof = float(log_weights.max()) + math.log(weights.sum() / count)
            self._density = density = density.refitted(points, weights)
            steady = self._yield * count > 100 and self._yield < 1.3 * last_yield
            good = self._yield > _GOOD_YIELD and (number or self._yield * count > 300)
            if density.is_settled and (steady or good):
                return
            last_yield = self._yield

    def _looking_further(self) -> Search:
        """Where the regions hold much less than their distance suggests, remoter ones may matter after all."""
        beta = -float(special.ndtri_exp(min(self._log_pof, 0)))
        if self._density and self.regions.nearest + 0.5 < beta < FURTHEST:
            known = self.regions.relevant()
            self.regions.beta = beta
            yield from self.regions.scanning()
            new = self.regions.relevant_beside(known)
            if len(new):
                yield from self._adapting(self._density.joined(Mixture.round(new, new[:0])))

    def _batches(self) -> Iterator[tuple[Array, Array, Array]]:
        """Samples until the tally is accurate enough. Yields the failing points, their margins and their weights
        in the tally's unit."""
        if self._density is None or math.isinf(self._log_pof):
            return
        wanted, size, tally = self._settings.wanted_cov, self._size, self.tally
        needed = min(max(2 / wanted**2, 4 * size), ENOUGH_BUNDLES * size) if wanted else math.inf
        at_once = max(min(CHUNK, 2**20 // max(self.margin.dimension, self._density.size)) // size, 1)
        while needed:
            before, step = self.margin.calls, _BUNDLES_A_STEP * size
            left = max((self._settings.budget - before) // size, 2 - tally.bundles)
            if (count := min(math.ceil(min(needed, CHUNK) / step) * _BUNDLES_A_STEP, at_once, left)) <= 0:
                return
            drawn = self._bundles("estimate", tally.bundles, count)
            points = self._density.draw(drawn)
            margins = self.margin(points)[drawn.order]
            failing, samples = fails(margins), np.zeros(len(margins))
            points, margins = points.take(drawn.order[failing], axis=1), margins[failing]
            samples[failing] = weights = np.exp(self._density.log_weights(points) - math.log(tally.unit))
            tally.add(samples, float(weights[np.isnan(margins)].sum()), before, self.margin.calls)
            yield points, margins, weights
            needed = tally.still_needed(wanted) if wanted else math.inf

    def failures(self) -> Failures:
        """The whole sample, at once."""
        batches = list(self._batches())
        return Failures.joined(batches, self.margin.dimension, self.tally.unit / max(self.tally.count, 1))

    def estimate(self) -> Estimate:
        if self._log_pof > math.log(SMALLEST_POF):
            for _ in () if self.tally.count else self._batches():
                pass
            if self.tally.effective_count:
                return self._checked(self._allowing_for_gaps(self.tally.estimate("importance", self._settings)))
        return self._without_failures()

    def _allowing_for_gaps(self, estimate: Estimate) -> Estimate:
        """Where no part of the density lies towards a point known to fail, a region could have gone unsampled."""
        assert self._density is not None
        centres, means = self.regions.relevant(), np.array([part.mean for part in self._density.parts])
        apart = product(unit(centres), unit(means).T).max(axis=1) < 0.8
        unseen = 3 * np.exp(self._density.log_weights(centres.T)) / self.tally.count
        hidden = float((np.minimum(unseen, special.ndtr(-length(centres))) * apart).max())
        if hidden <= max(3 * (estimate.upper - estimate.value), 0.1 * estimate.value):
            return estimate
        found = doubt(Kind.THIN_REGION)
        return replace(estimate, upper=min(estimate.upper + hidden, 1.0), doubts=(*estimate.doubts, found))

    def _checked(self, estimate: Estimate) -> Estimate:
        """Sampling errs low when it misses a region, so a much higher figure from subset simulation counts."""
        run = self.regions.descent
        if run is None or run.pof * math.exp(-4 * run.log_error) <= estimate.upper:
            return estimate
        found = doubt(Kind.METHODS_DISAGREE, estimate.value, run.pof)
        upper = min(run.pof * math.exp(2 * run.log_error), 1.0)
        return replace(estimate, upper=upper, doubts=(*estimate.doubts, found))

    def _without_failures(self) -> Estimate:
        margin, nearest = self.margin, self.regions.nearest
        if FURTHEST - 1 < nearest < math.inf or -math.inf < self._log_pof <= math.log(SMALLEST_POF):
            return too_small("importance", margin.calls)
        run = self.regions.explore()
        lowest = run.points[:, [run.margins.argmin()]].T
        if math.isinf(self.regions.nearest) and cannot_fail(margin, lowest, self._settings.seed):
            found = doubt(Kind.CANNOT_FAIL)
            return Estimate(0.0, 0.0, 0.0, "importance", margin.calls, (found,), ((margin.calls, 0.0, 0.0, 0.0),))
        bound = max(run.bound, run.pof * math.exp(2 * run.log_error), most_beyond(self.regions.centres))
        return upper_bound(min(bound, 1), "importance", margin.calls, doubt(Kind.TOO_RARE))
