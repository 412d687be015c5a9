"""The long-term damage integral of DNV-RP-F105 (2006): Miner's sum in each sea state over a Weibull current.

The integral is cut at each kink of the stress range and at the knee of the S-N curve, so that a few Gauss points a
piece are enough and the result is smooth in every input.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from pipexl.arrays import Array, Indices, Mask
from pipexl.codes.rp_f105.columns import Columns, in_blocks
from pipexl.codes.rp_f105.current import CurrentClimate
from pipexl.codes.rp_f105.pieces import FAR, Corners, Pieces, cut_at_roots, stress_at
from pipexl.codes.rp_f105.response import Response

# In rarity, by which the share of time falls as exp(-rarity): how far a piece and the whole integral are followed.
_PIECE_REACH, _WHOLE_REACH, _NEVER = 24.0, 40.0, 700.0
# A piece that starts so much rarer than the first is left out if it cannot add this share of the damage.
_LATE, _NEGLIGIBLE = 6.0, 1e-5
_POINTS_AT_ONCE = 16384
_NARROW = 2.0


class Slopes(NamedTuple):
    """An S-N curve about its knee."""

    knee_stress: Array
    above: Array
    below: Array


class Quadrature(NamedTuple):
    """Gauss points and weights from 0 to 1."""

    narrow: Array
    """For a piece over which the rarity rises by less than _NARROW."""
    wide: Array

    @classmethod
    def of(cls, narrow: int, wide: int, precision: type[np.floating]) -> "Quadrature":
        rules = ((np.array(np.polynomial.legendre.leggauss(n)) + np.array([[1], [0]])) / 2 for n in (narrow, wide))
        return cls(*(rule[..., None].astype(precision) for rule in rules))


FINE = Quadrature.of(5, 12, np.float64)
QUICK = Quadrature.of(5, 12, np.float32)
"""For samples. In single precision, a logarithm or an exponential takes a sixth of the time."""


class _Integrands(NamedTuple):
    """For each piece. Over the cube root of the rarity, every Weibull density is the same gentle bell."""

    column: Indices
    flows: Array
    """At its ends."""
    roots: Array
    """The cube roots of the rarity there."""
    terms: Array
    slope: Array
    climates: Array
    """For each column: the flow's scale, 3 over its shape, its location, and the rarity at which motion starts."""

    def most(self, rows: Indices, rarer_by: Array) -> Array:
        """What the integrals of these pieces cannot much exceed."""
        low, high = self.flows.take(rows, axis=1)
        stress = stress_at(self.terms.take(rows, axis=1), np.array([low, (low + high) / 2, high])).max(axis=0)
        return np.exp(self.slope.take(rows) * np.log(stress) - rarer_by.take(rows))

    def summed(self, rows: Indices, rule: Array) -> Array:
        """The integrals of these pieces by column, over the share of the time for which there is any motion."""
        step, damage = _POINTS_AT_ONCE // rule.shape[1], np.empty(len(rows))
        for start in range(0, len(rows), step):
            damage[start : start + step] = self._integrals(rows[start : start + step], rule)
        return np.bincount(self.column.take(rows), damage, self.climates.shape[1]).astype(float)

    def _integrals(self, rows: Indices, rule: Array) -> Array:
        scale, power, location, onset = self.climates.take(self.column.take(rows), axis=1)
        (a, b, c), (first, last) = self.terms.take(rows, axis=1), self.roots.take(rows, axis=1)
        root = (width := last - first) * rule[0]
        root += first
        # In place, as this is where a span's time goes.
        flow = np.log(root)
        flow *= power
        np.exp(flow, out=flow)
        flow *= scale
        flow += location
        damage = c / flow
        damage += a
        damage += np.multiply(flow, b, out=flow)
        np.log(np.abs(damage, out=damage), out=damage)
        damage *= self.slope.take(rows)
        squared = np.square(root, out=flow)
        root *= squared
        root -= onset
        damage -= root
        np.exp(damage, out=damage)
        damage *= squared
        damage *= rule[1]
        return 3 * width * reduce(np.add, damage)  # np.sum would add a lone piece in another order

    def in_slack_water(self, waves: Array) -> Array:
        """A location under zero stands for a share of the time with no current, when the waves alone drive the span."""
        low = self.flows[0]
        damage = -np.expm1(-(self.roots[0] ** 3)) * np.fmax(stress_at(self.terms, low), 0) ** self.slope
        return np.bincount(self.column, np.where(low == waves.take(self.column), damage, 0), len(waves)).astype(float)


def mean_damage(
    response: Response,
    current: CurrentClimate,
    slopes: Slopes,
    wanted: Mask,
    quadrature: Quadrature = FINE,
    negligible: Array | None = None,
) -> Array:
    """The long-term mean of one cycle's damage, in units of the damage of a cycle at the knee. 0 where not `wanted`.

    The arguments broadcast to the shape of `wanted`, which is (sea states, cases, samples). The rarest currents are
    left out where they cannot add the `negligible` damage.
    """
    damage = np.zeros(wanted.size)
    for columns in in_blocks(wanted, quadrature.wide.dtype.type):
        damage[columns.flat] = _mean_damage_of(columns, response, current, slopes, quadrature, negligible)
    return damage.reshape(wanted.shape)


def _mean_damage_of(
    columns: Columns,
    response: Response,
    current: CurrentClimate,
    slopes: Slopes,
    quadrature: Quadrature,
    negligible: Array | None,
) -> Array:
    corners = Corners(response, slopes.knee_stress, columns)
    scale, shape, location, above, below = columns.table((*current, slopes.above, slopes.below))
    flow = CurrentClimate(np.maximum(scale, 1e-9), shape, location + corners.waves)
    start = np.maximum(corners.first_motion(), flow.location)
    onset = flow.rarity(start)
    reach = np.minimum(onset + _WHOLE_REACH, _NEVER)
    if negligible is not None:
        peak = np.log(corners.peak())
        reach = np.fmin(reach, np.maximum(above * peak, below * peak) - np.log(columns.table([negligible])[0]))
    end = np.minimum(flow.current(np.maximum(reach, onset + 1e-2)), FAR)
    if not len(moving := np.flatnonzero((start < FAR) & (onset < _NEVER))):
        return np.zeros(columns.count)
    pieces, terms = corners.pieces(Pieces(moving, start.take(moving), end.take(moving)))
    integrands = _integrands(pieces, terms, flow, onset, above, below)
    damage = _summed(integrands, quadrature) * np.exp(-onset.astype(float))
    return damage + integrands.in_slack_water(corners.waves) if (current.location < 0).any() else damage


def _integrands(
    pieces: Pieces, terms: Array, flow: CurrentClimate, onset: Array, above: Array, below: Array
) -> _Integrands:
    """The pieces, cut at the knee."""
    (column, low, high), source = cut_at_roots(pieces, terms[0] - 1, terms[1], terms[2])
    terms, flows = terms.take(source, axis=1), np.array([low, high])
    is_above = stress_at(terms, (low + high) / 2) > 1
    slope = np.concatenate([below, above]).take(column + len(below) * is_above)
    climates = np.array([flow.scale, 3 / flow.shape, flow.location, onset])
    scale, power, location = climates[:3].take(column, axis=1)
    return _Integrands(column, flows, np.exp(np.log((flows - location) / scale) / power), terms, slope, climates)


def _summed(integrands: _Integrands, quadrature: Quadrature) -> Array:
    roots, column = integrands.roots, integrands.column
    start, end = roots * roots * roots
    roots[1] = np.minimum(roots[1], np.exp(np.log(start + _PIECE_REACH) / 3))
    is_narrow = (end < start + _NARROW) & (end < 30 * start)

    def of(counts: Mask) -> Array:
        narrow, wide = np.flatnonzero(counts & is_narrow), np.flatnonzero(counts & ~is_narrow)
        return integrands.summed(narrow, quadrature.narrow) + integrands.summed(wide, quadrature.wide)

    rarer_by = start - integrands.climates[3].take(column)
    damage = of(~(is_late := rarer_by > _LATE))
    if len(late := np.flatnonzero(is_late)):
        is_late[late] = integrands.most(late, rarer_by) > _NEGLIGIBLE * damage.take(column.take(late))
    return damage + of(is_late) if is_late.any() else damage
