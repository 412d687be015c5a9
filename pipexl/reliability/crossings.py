"""Where lines cross the failure surface, and how far each crossing moves when an input does."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from pipexl.arrays import Array, Indices
from pipexl.reliability.nataf import RandomVector
from pipexl.reliability.problem import ONLY_CASE

NUDGE = 1e-4
"""The size, in standard deviations, of a change that a crossing can follow."""

_STRIDES = (0.1, 0.3, 0.6, 1.0, 1.6, 2.4, 3.5, 5.0, 7.5, 12.0)
_MOST_SECANTS = 24


@dataclass(frozen=True)
class Limit:
    """One case's limit state. Points and inputs have the shape (variables, n)."""

    vector: RandomVector
    margin_of: Callable[[Array], Array]
    """Takes inputs, and returns n values."""

    def margin(self, points: Array) -> Array:
        return self.margin_of(inputs_at(self.vector, points))


def inputs_at(vector: RandomVector, points: Array) -> Array:
    return np.concatenate(vector.inputs(points[:, None], ONLY_CASE))


def distance_to_safety(limit: Limit, starts: Array, outward: Array) -> Array:
    """From failing points. Infinite where a line fails for as far as it has any probability."""
    along = (starts * outward).sum(axis=0)
    inside, outside = np.zeros(len(along)), np.full(len(along), np.inf)
    for stride in _STRIDES:
        open_lines = np.flatnonzero(np.isinf(outside) & (along + inside < np.hypot(along, 5)))
        if open_lines.size:
            safe = limit.margin(starts[:, open_lines] + stride * outward[:, open_lines]) >= 0
            outside[open_lines[safe]], inside[open_lines[~safe]] = stride, stride
    found = np.flatnonzero(np.isfinite(outside))

    def margin(distance: Array, lines: Indices) -> Array:
        return limit.margin(starts[:, lines] + distance * outward[:, lines])

    outside[found] = _edge(margin, found, inside[found], outside[found])
    return outside


def smooth_roots(limit: Limit, feet: Array, towards: Array, guess: float) -> Array:
    """By secants, how far along each line failure begins. NaN where they do not settle."""
    count = feet.shape[1]
    lines, roots = np.arange(count), np.full(count, np.nan)
    at, low, high = np.full(count, guess), np.full(count, -np.inf), np.full(count, np.inf)
    before, last = at - 0.1, limit.margin(feet + (guess - 0.1) * towards)
    for _ in range(_MOST_SECANTS):
        found = limit.margin(feet[:, lines] + at * towards[:, lines])
        low, high = np.where(found >= 0, at, low), np.where(found >= 0, high, at)
        secant = at + np.clip(found * (at - before) / (last - found), -2, 2)
        is_usable = (secant >= low) & (secant <= high)
        settled = is_usable & (np.abs(secant - at) < NUDGE) & (np.abs(at - before) < 0.2)
        roots[lines[settled]] = secant[settled]
        halved = np.where(np.isfinite(high - low), (low + high) / 2, at + np.where(found >= 0, 2, -2))
        following = np.where(is_usable, secant, halved)
        lines, before, last, at, low, high = (each[~settled] for each in (lines, at, found, following, low, high))
        if not lines.size:
            break
    return roots


def _edge(margin: Callable[[Array, Indices], Array], lines: Indices, inside: Array, outside: Array) -> Array:
    """Where failure ends, between a failing distance and a safe one. NaN for a line that does not cross there."""
    from scipy.optimize import elementwise  # slow to import

    def signed(distance: Array, which: Array) -> Array:
        values = np.nan_to_num(margin(distance, which.astype(np.intp)), nan=-1, posinf=1, neginf=-1)
        return np.where(values == 0, 1e-300, values)  # zero is safe, and may be a plateau

    if not len(lines):
        return np.empty(0)
    tolerances = {"xatol": 2e-3 * NUDGE, "fatol": 0}
    found = elementwise.find_root(signed, (inside, outside), args=(lines,), tolerances=tolerances)
    return np.where(found.success, found.x, np.nan)


@dataclass(frozen=True)
class Crossings:
    """Points on the surface, each on a line whose direction `outward` leads out of failure."""

    points: Array
    outward: Array
    inputs: Array
    rates: Array
    """How far each crossing moves outward for a unit of each input."""

    @classmethod
    def at(cls, limit: Limit, points: Array, outward: Array) -> Self:
        dimension, count = points.shape
        inputs, steps = inputs_at(limit.vector, points), _steps(limit.vector, points)
        before, after = (limit.margin(points + step * outward) for step in (-10 * NUDGE, 10 * NUDGE))
        here, axes = limit.margin_of(inputs), np.eye(dimension)
        nudged = np.array([limit.margin_of(inputs + axis[:, None] * steps) for axis in axes])
        moves = (here - nudged) * (20 * NUDGE) / (after - before)
        # Where the margin has a step, a kink or no value, its slope says nothing, and the crossing is found anew.
        smooth = np.isfinite(after - before) & (np.abs(before + after - 2 * here) < 0.05 * (after - before))
        rough = np.flatnonzero(np.tile(~smooth, dimension))

        def margin(distance: Array, pairs: Indices) -> Array:
            variable, line = np.divmod(pairs, count)
            moved = inputs_at(limit.vector, points[:, line] + distance * outward[:, line])
            return limit.margin_of(moved + axes[:, variable] * steps[:, line])

        for nudges in (100, 10, 1.5):  # the longer reaches may span the whole of a narrow band
            reach = np.full(len(rough), nudges * NUDGE)
            moves.flat[rough] = found = _edge(margin, rough, -reach, reach)
            rough = rough[np.isnan(found)]
        return cls(points, outward, inputs, np.nan_to_num(moves / steps, posinf=0, neginf=0))

    def advance(self, inputs: Array) -> Array:
        """How far each crossing moves outward when its point gives these inputs instead."""
        return np.nan_to_num((self.rates * (inputs - self.inputs)).sum(axis=0), posinf=0, neginf=0)

    def normals(self, vector: RandomVector) -> Array:
        shifts = NUDGE * np.eye(len(self.points))
        normals = np.array([self.advance(inputs_at(vector, self.points - shift[:, None])) for shift in shifts])
        return normals / np.sqrt((normals**2).sum(axis=0))


def _steps(vector: RandomVector, points: Array) -> Array:
    """A NUDGE of each input, towards its median: so it crosses no bound, and keeps in scale with a skewed tail."""
    scores = np.array(vector.scores(points[:, None], ONLY_CASE))
    inward = np.where(scores < 0, 1, -1) * np.maximum(np.abs(scores) / 2, 1)
    here, nearer = (np.concatenate(vector.from_scores(list(each), ONLY_CASE)) for each in (scores, scores + inward))
    return NUDGE * (nearer - here) / np.abs(inward[:, 0])
