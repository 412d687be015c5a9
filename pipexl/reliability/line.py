"""Line sampling: on random lines parallel to FORM's direction, the probability beyond the limit is known exactly.

Most lines are placed where the curvature at the design point says that failure is. Each is probed on both sides
of its root, which keeps the estimate unbiased when a line crosses the limit more than once.

Lines come in opposite pairs, in which the surface's lopsidedness cancels. The pairs come in bundles, whose random
numbers are the same for every case, and any bundles of any cases are drawn at once.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from pipexl.arrays import Array, Indices, Mask
from pipexl.reliability.batch import Margins
from pipexl.reliability.form import DesignPoints
from pipexl.reliability.problem import LineSample, Problem, Settings, fails
from pipexl.reliability.sampling import stream
from pipexl.reliability.sorm import curvatures, hazard
from pipexl.reliability.tally import Tally
from pipexl.reliability.vectors import across, cholesky, inverse_transposed, products

CURVATURE_STEP = 0.5
_MOST_CURVED_VARIABLES = 64
_PAIRS = 32
_BUNDLE = 2 * _PAIRS
_FIRST_LINES = 256
_NUMBERS_AT_ONCE = 2**18
_PLAIN_SHARE, _WIDE_SHARE = 0.15, 0.3
_MOST_ROOT_STEPS = 24
# Covers the roots' tolerance, and the regions that a search passes over as too remote.
_LEAST_COV = 2e-4


@lru_cache(maxsize=128)
def _noise(seed: int, number: int, size: int) -> Array:
    """For a bundle: `size` rows of normal numbers, then three of uniform ones."""
    generator = stream(seed, "line", number)
    normals, source = generator.standard_normal((size, _PAIRS)), generator.random((1, _PAIRS))
    return np.block([[normals, -normals], [source, source], [generator.random((2, _BUNDLE))]])


def _paired(lines: Array) -> Array:
    return (lines[:, :_PAIRS] + lines[:, _PAIRS:]) / 2


class _Bundles(NamedTuple):
    """Each array has a row for each bundle, and a column for each of its lines."""

    rows: Indices
    """Of their cases."""
    feet: Array
    """With the variables on a leading axis."""
    weights: Array
    shaped: Array
    """The weights that give the density which the curvature predicts."""
    guesses: Array
    beyond: Array
    short: Array
    """Uniform numbers, which place the probes."""


class _Crossed(NamedTuple):
    roots: Array
    probabilities: Array
    """Of failure on each line, in its tally's unit."""
    undefined: Array
    is_odd: Mask


class Lines:
    """The lines of some cases, whose design points are the rows of `design`."""

    def __init__(self, margins: Margins, cases: Indices, design: DesignPoints, settings: Settings) -> None:
        self._margins, self.cases, self._settings = margins, cases, settings
        self._beta, self._slope, self._direction = design.beta, design.slope, design.directions
        self._basis, self._reach = across(design.directions).swapaxes(1, 2), np.sqrt(self._beta**2 + 30)
        self._size = size = margins.problem.dimension - 1
        self._curvature, before = np.zeros((len(cases), size, size)), design.calls.copy()
        if size < _MOST_CURVED_VARIABLES:
            self._curvature = curvatures(margins.problem, cases, design, CURVATURE_STEP)
        margins.calls[cases] += design.calls - before
        factor = cholesky(np.eye(size) + hazard(self._beta)[:, None, None] * self._curvature)
        pivots = np.diagonal(factor, axis1=1, axis2=2)
        self.is_regular: Mask = np.logical_and.reduce((pivots > 0.5) & (pivots < 3), axis=1)
        """Whether the surface is gently curved, and every line so far has crossed it once, at a defined margin."""
        self._curvature[~self.is_regular], factor[~self.is_regular] = 0, np.eye(size)
        self._shaping = inverse_transposed(factor)
        self._log_determinant = np.log(np.where(self.is_regular[:, None], pivots, 1)).sum(axis=1)
        self._log_unit, least_cov = special.log_ndtr(-self._beta), min(_LEAST_COV, (settings.accuracy or 1) / 2)
        self.tallies = [Tally(math.exp(each), least_cov) for each in self._log_unit.tolist()]
        self._control, self._calls_a_bundle = np.full(len(cases), np.nan), np.zeros(len(cases))
        self._drawn = np.zeros(len(cases), dtype=np.intp)
        self._first_count = max(
            min(max(settings.effort(_FIRST_LINES), _FIRST_LINES), settings.budget // 8) // _BUNDLE, 1
        )
        self._first: dict[int, Array] = {}
        """The roots and the probabilities of each row's first lines."""

    def start(self, rows: Indices) -> None:
        self._add(rows, np.full(len(rows), self._first_count))

    def finish(self, rows: Indices) -> None:
        while (counts := np.array([self._bundles_needed(row) for row in rows.tolist()], dtype=np.intp)).any():
            self._add(rows := rows[counts > 0], counts[counts > 0])

    def _bundles_needed(self, row: int) -> int:
        left = (self._settings.budget - self._margins.calls[self.cases[row]]) / self._calls_a_bundle[row]
        wanted = self._settings.wanted_cov
        # The last bundles are drawn a few at a time, as their calls are not known beforehand.
        most = min(0.9 * left, self._bundles_at_once)
        return int(min(self.tallies[row].still_needed(wanted) / _PAIRS + 0.999, most) if wanted else most) * (left > 0)

    @property
    def _bundles_at_once(self) -> int:
        return max(_NUMBERS_AT_ONCE // (_BUNDLE * (self._size + 1)), 16)

    def _add(self, rows: Indices, counts: Indices) -> None:
        """`counts` more bundles for each row."""
        blocks = np.cumsum(counts) // self._bundles_at_once
        for block in np.unique(blocks):
            self._add_block(rows[blocks == block], counts[blocks == block])

    def _add_block(self, rows: Indices, counts: Indices) -> None:
        before, starts = self._margins.calls[self.cases[rows]], np.cumsum(counts) - counts
        numbers = np.arange(counts.sum()) + np.repeat(self._drawn[rows] - starts, counts)
        bundles = self._bundles(np.repeat(rows, counts), numbers)
        crossed = self._cross(self._margins, bundles, bundles.guesses)
        self.is_regular[bundles.rows[crossed.is_odd.any(axis=1)]] = False
        samples, undefined = (_paired(each * bundles.weights) for each in (crossed.probabilities, crossed.undefined))
        after = self._margins.calls[self.cases[rows]]
        for at, row in enumerate(rows.tolist()):
            part = slice(starts[at], starts[at] + counts[at])
            own, shaped = samples[part].ravel(), bundles.shaped[part, :_PAIRS].ravel()
            # The shaped density's own weight has a mean of 1, and takes out the scatter that the curvature explains.
            if not self._drawn[row]:
                self._control[row] = own.sum() / shaped.sum()
                self._first[row] = np.array([crossed.roots[part], crossed.probabilities[part]])
            own = own - self._control[row] * (shaped - 1)
            self.tallies[row].add(own, float(undefined[part].sum()), int(before[at]), int(after[at]))
        self._drawn[rows] += counts
        self._calls_a_bundle[rows] = (after - before) / counts

    def _bundles(self, rows: Indices, numbers: Indices) -> _Bundles:
        size, (distinct, places) = self._size, np.unique(numbers, return_inverse=True)
        noise = np.array([_noise(self._settings.seed, number, size) for number in distinct.tolist()])[places]
        plain, (source, beyond, short) = noise[:, :size], noise[:, size:].swapaxes(0, 1)
        # Some lines lie wider still, in case the surface bends in more than its curvature says.
        widening = min(1 + 1.2 / math.sqrt(max(size, 1)), 1.6)
        offsets = np.where(source > 1 - _WIDE_SHARE, widening, 1)[:, None] * products(self._shaping[rows], plain)
        offsets = np.where(source[:, None] < _PLAIN_SHARE, plain, offsets)
        bulge = (offsets * products(self._curvature[rows], offsets)).sum(axis=1) / 2
        half_square = np.square(offsets).sum(axis=1) / 2
        base = half_square + self._log_determinant[rows, None]
        distance = half_square + hazard(self._beta[rows, None]) * bulge
        ratio, wide_ratio = np.exp(base - distance), np.exp(base - distance / widening**2 - size * math.log(widening))
        weights = 1 / (_PLAIN_SHARE + (1 - _PLAIN_SHARE - _WIDE_SHARE) * ratio + _WIDE_SHARE * wide_ratio)
        feet = np.ascontiguousarray(products(self._basis[rows], offsets).swapaxes(0, 1))
        return _Bundles(rows, feet, weights, ratio * weights, self._beta[rows, None] + bulge, beyond, short)

    def _points(self, bundles: _Bundles, places: Array) -> Array:
        return bundles.feet + self._direction[bundles.rows].T[..., None] * places

    def _cross(self, margins: Margins, bundles: _Bundles, guesses: Array) -> _Crossed:
        rows, roots = bundles.rows, self._roots(margins, bundles, guesses)
        log_tail, span = special.log_ndtr(-roots), roots + self._reach[rows, None]
        beyond, short = -special.ndtri_exp(log_tail + np.log1p(-bundles.beyond)), roots - bundles.short * span
        logs = np.array([log_tail, np.log(span / math.sqrt(2 * math.pi)) - short**2 / 2])
        masses, places = np.exp(logs - self._log_unit[rows, None]), np.array([beyond, short])
        probed = np.array([margins.grid(self.cases[rows], self._points(bundles, each)) for each in places])
        # A probe within the root's tolerance of it tells nothing.
        expected, undefined = np.array([True, False])[:, None, None], np.isnan(probed)
        failing = np.where(np.abs(places - roots) < 1e-3, expected, fails(probed))
        is_odd = (((failing != expected) | undefined) & (masses > 1e-3)).any(axis=0)
        return _Crossed(roots, (masses * failing).sum(axis=0), (masses * failing * undefined).sum(axis=0), is_odd)

    def _roots(self, margins: Margins, bundles: _Bundles, guesses: Array) -> Array:
        """By secants, kept between the furthest safe point and the nearest failing one."""
        rows, feet = np.repeat(bundles.rows, _BUNDLE), bundles.feet.reshape(len(bundles.feet), -1)
        directions, reach = np.ascontiguousarray(self._direction.T), self._reach[rows]
        roots = np.clip(guesses.ravel(), -reach, reach)
        lines, at = np.arange(len(roots)), roots.copy()
        low, high = np.full(len(at), -np.inf), np.full(len(at), np.inf)
        last, last_found = np.full((2, len(at)), np.nan)
        for number in range(_MOST_ROOT_STEPS):
            found = margins.listed(self.cases[rows], feet.take(lines, axis=1) + directions.take(rows, axis=1) * at)
            failing = fails(found)
            low, high = np.where(failing, low, at), np.where(failing, at, high)
            step = found * (at - last) / (last_found - found) if number else found / self._slope[rows]
            secant = at + np.clip(step, -2, 2)
            # Every third step halves the bracket, lest secants creep along a steep margin.
            creeping = (number > 3 and number % 3 == 1) & np.isfinite(high - low)
            usable = (secant >= low) & (secant <= high) & ~creeping & ((step != 0) | (found == 0))
            fallback = np.where(np.isfinite(high - low), (low + high) / 2, at + np.where(failing, -2.0, 2.0))
            roots[lines] = following = np.clip(np.where(usable, secant, fallback), -reach, reach)
            # A secant's error goes with the product of its last two steps.
            stride = np.abs(at - last)
            settled = usable & (np.abs(step) < np.where(stride < 0.1, np.minimum(1e-4 / stride, 5e-3), 1e-9))
            going = np.flatnonzero(~settled & (high - low > 1e-4) & (following != at))
            if not going.size:
                break
            lines, rows, reach = lines[going], rows[going], reach[going]
            last, last_found, at, low, high = (each[going] for each in (at, found, following, low, high))
        return roots.reshape(guesses.shape)

    def sample(self, rows: Indices) -> LineSample:
        def compared(other: Problem, chosen: Indices, numbers: range) -> tuple[Array, Array]:
            bundles = self._bundles(np.repeat(rows[chosen], len(numbers)), np.tile(numbers, len(chosen)))
            roots, own = np.concatenate([self._first[row][:, numbers] for row in rows[chosen].tolist()], axis=1)
            theirs = self._cross(Margins(other), bundles, roots).probabilities
            own, theirs = (_paired(each * bundles.weights).reshape(len(chosen), -1) for each in (own, theirs))
            return own, theirs

        return LineSample(self.cases[rows], self._first_count, compared)
