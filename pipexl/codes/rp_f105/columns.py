"""Some places in an array of (sea states, cases, samples), laid side by side as the columns of a table."""

from collections.abc import Iterator, Sequence

import numpy as np

from pipexl.arrays import Array, Indices, Mask

_AT_ONCE = 4096


class Columns:
    def __init__(self, flat: Indices, shape: tuple[int, ...], precision: type[np.floating]) -> None:
        self.flat, self.count = flat, len(flat)
        self._shape, self._precision = shape, precision
        self._places = {shape: flat}

    def table(self, rows: Sequence[Array | float]) -> Array:
        """A row for each of these arrays, which broadcast to the whole."""
        table: Array = np.empty((len(rows), self.count), self._precision)
        for at, row in enumerate(rows):
            table[at] = row.take(self._places_in(row.shape)) if isinstance(row, np.ndarray) and row.size > 1 else row
        return table

    def _places_in(self, shape: tuple[int, ...]) -> Indices:
        if shape not in self._places:
            places, within, stride = np.zeros((), dtype=np.intp), self.flat, 1
            for size, whole in zip(shape[::-1], self._shape[::-1], strict=False):
                if whole > 1:
                    outer = within // whole
                    if size > 1:
                        places, stride = places + stride * (within - outer * whole), stride * size
                    within = outer
            self._places[shape] = places
        return self._places[shape]


def in_blocks(wanted: Mask, precision: type[np.floating]) -> Iterator[Columns]:
    """So few at a time that the work on them stays in the processor's cache."""
    flat = np.flatnonzero(wanted)
    return (Columns(flat[start : start + _AT_ONCE], wanted.shape, precision) for start in range(0, len(flat), _AT_ONCE))
