"""Linear interpolation in tables. Beyond a table's edge, the edge holds. NaN gives NaN."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipexl.arrays import Array, Indices


def locate(value: Array, knots: Sequence[float]) -> tuple[Indices, Array]:
    """The interval that holds `value`, and how far along it the value lies."""
    return _split(np.interp(value, knots, np.arange(len(knots))), len(knots))


def bilinear(cells: Array, row: Array, column: Array) -> Array:
    """The value at a fractional row and column, which must lie within the table."""
    height, width = cells.shape
    (i, down), (j, across) = _split(row, height), _split(column, width)
    corner, flat = i * width + j, cells.ravel()
    near, far = flat.take(corner), flat[width:].take(corner)
    near += across * (flat[1:].take(corner) - near)
    far += across * (flat[width + 1 :].take(corner) - far)
    return near + down * (far - near)


def _split(position: Array, knots: int) -> tuple[Indices, Array]:
    # fmin turns NaN into an index that exists, and the fraction keeps the NaN.
    interval = np.floor(np.fmin(position, knots - 2))
    return interval.astype(np.intp), position - interval


@dataclass(frozen=True)
class Grid:
    """A printed table, whose row and column headings have three decimals at most."""

    rows: Sequence[float]
    columns: Sequence[float]
    cells: Sequence[Sequence[float]]

    def __call__(self, row: Array, column: Array) -> Array:
        cells = self._evenly_spaced
        return bilinear(cells, _position(row, self.rows, len(cells)), _position(column, self.columns, cells.shape[1]))

    @cached_property
    def _evenly_spaced(self) -> Array:
        """The same surface on even steps that pass through every heading, so that a lookup needs no search."""
        row, column = (
            np.interp(_even_steps(knots), knots, np.arange(len(knots))) for knots in (self.rows, self.columns)
        )
        return bilinear(np.array(self.cells, dtype=float), row[:, None], column)


def _even_steps(knots: Sequence[float]) -> Array:
    offsets = [round(1000 * (knot - knots[0])) for knot in knots]
    return np.linspace(knots[0], knots[-1], offsets[-1] // math.gcd(*offsets) + 1)


def _position(value: Array, knots: Sequence[float], count: int) -> Array:
    return np.minimum(np.maximum((value - knots[0]) * ((count - 1) / (knots[-1] - knots[0])), 0), count - 1)
