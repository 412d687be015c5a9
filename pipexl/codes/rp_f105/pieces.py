"""A span's stress range against the flow W, cut into pieces on each of which it is a + b W + c / W.

The cuts are at the corners of the response curves, where psi_alpha changes its form, and where one response overtakes
the other. All is worked for many columns at once, a column being one sea state of one sample of one case.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from pipexl.arrays import Array, Indices
from pipexl.codes.rp_f105.columns import Columns
from pipexl.codes.rp_f105.response import CURRENT_RULES, WAVES_RULE, Curve, Response

FAR = 1e30
"""A flow that is never reached."""


class Pieces(NamedTuple):
    column: Indices
    low: Array
    high: Array


class Corners:
    """A response in columns, with its stress in units of `unit`. Each curve is (flow or stress, corner, column)."""

    def __init__(self, response: Response, unit: Array, columns: Columns) -> None:
        self.waves = columns.table([response.wave_velocity])[0]
        self._in_current = _corners(response.in_current, unit, columns)
        self._in_waves = response.in_waves and _corners(response.in_waves, unit, columns)
        self._inline = response.inline and _corners(response.inline, unit, columns)

    def first_motion(self) -> Array:
        """The lowest flow at which there is any stress."""
        first = _first_motion(self._in_current, self.waves)
        if self._inline is None:
            return first
        return np.minimum(first, _first_motion(self._inline, WAVES_RULE * self.waves))

    def peak(self) -> Array:
        curves = (each for each in (self._in_current, self._in_waves, self._inline) if each is not None)
        return reduce(np.maximum, (stress.max(axis=0) for _, stress in curves))

    def pieces(self, whole: Pieces) -> tuple[Pieces, Array]:
        """The pieces of `whole`, and the a, b and c of each."""
        pieces, corners, columns = whole, self._in_current, whole.column
        if (waves := self.waves[columns]).any():
            rising = whole.low if self._inline is None else WAVES_RULE * waves
            pieces, _, regime = _cut(whole, np.array([whole.low, rising, CURRENT_RULES * waves, whole.high]))
            columns = pieces.column
            if self._in_waves is not None and (in_waves := regime < 2).any():
                corners = np.concatenate([corners, self._in_waves], axis=-1)
                columns = columns + len(self.waves) * in_waves
        pieces, _, intercept, gradient = _cut_at_corners(pieces, corners, columns)
        terms = np.array([intercept, gradient, np.zeros_like(gradient)])
        return (pieces, terms) if self._inline is None else _larger_with(self._inline, self.waves, pieces, terms)


def stress_at(terms: Array, flow: Array) -> Array:
    return terms[0] + terms[1] * flow + terms[2] / flow


def cut_at_roots(pieces: Pieces, a: Array, b: Array, c: Array) -> tuple[Pieces, Indices]:
    """The pieces, cut where a + b W + c / W is zero, and the piece that each part came from."""
    half = -(a + np.copysign(np.sqrt(a * a - 4 * b * c), a)) / 2
    # A root that only rounding has moved off the start would leave a sliver.
    roots = np.array([half / b, c / half])
    one, other = np.where(roots > pieces.low * (1 + 64 * np.finfo(roots.dtype).eps), roots, 0)
    return _cut(pieces, np.array([pieces.low, np.minimum(one, other), np.maximum(one, other), pieces.high]))[:2]


def _corners(curve: Curve, unit: Array, columns: Columns) -> Array:
    """With a corner at rest added at no flow, and one far off."""
    table = columns.table((0.0, *curve.x, 0.0, 0.0, *curve.y, 0.0, curve.x_scale, curve.y_scale, unit))
    table[-2] /= table[-1]
    corners = table[:-3].reshape(2, -1, columns.count)
    corners *= table[-3:-1, None]
    corners[0, -1] = FAR
    return corners


def _first_motion(corners: Array, least: Array) -> Array:
    """The lowest flow, from `least` on, at which the curve leaves zero."""
    flow, stress = corners[:, 1:-1]
    moves = (stress[:-1] + stress[1:] > 0) & (flow[1:] > least)
    return np.maximum(np.where(moves, flow[:-1], FAR).min(axis=0), least)


def _cut(pieces: Pieces, edges: Array) -> tuple[Pieces, Indices, Indices]:
    """The parts of the pieces between `edges`, which has a rising column for each piece that spans it.

    Also the piece that each part came from, and the edge at which it starts.
    """
    edges = np.minimum(np.maximum(edges, pieces.low), pieces.high)
    kept = np.flatnonzero(edges[1:] > edges[:-1])
    edge = kept // max(len(pieces.column), 1)
    source = kept - edge * len(pieces.column)
    return Pieces(pieces.column.take(source), edges.take(kept), edges[1:].take(kept)), source, edge


def _cut_at_corners(pieces: Pieces, corners: Array, columns: Indices) -> tuple[Pieces, Indices, Array, Array]:
    """The pieces, cut at the corners in their `columns`; and each part's source, intercept and gradient."""
    flow, stress = corners
    pieces, source, corner = _cut(pieces, flow.take(columns, axis=1))
    left = corner * flow.shape[1] + columns.take(source)
    x0, y0 = flow.take(left), stress.take(left)
    gradient = (stress[1:].take(left) - y0) / (flow[1:].take(left) - x0)
    return pieces, source, y0 - gradient * x0, gradient


def _larger_with(inline: Array, waves: Array, pieces: Pieces, terms: Array) -> tuple[Pieces, Array]:
    pieces, source, intercept, gradient = _cut_at_corners(pieces, inline, pieces.column)
    terms, waves = terms.take(source, axis=1), waves.take(pieces.column)
    # psi_alpha is p - r / W.
    is_whole = pieces.low >= CURRENT_RULES * waves
    is_rising = (pieces.low >= WAVES_RULE * waves) & ~is_whole
    rising = is_rising.astype(waves.dtype) / 0.3
    p, r = is_whole + 0.5 * rising, rising * waves
    lead = np.array([intercept * p - gradient * r, gradient * p, -intercept * r]) - terms
    pieces, source = cut_at_roots(pieces, *lead)
    lead = lead.take(source, axis=1)
    return pieces, terms.take(source, axis=1) + lead * (stress_at(lead, (pieces.low + pieces.high) / 2) > 0)
