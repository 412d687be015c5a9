"""Bundles of standard normal points that are spread more evenly than chance would spread them.

Each point of a bundle is an exact sample, and bundles are independent of each other. So a mean over them is unbiased,
and the scatter between bundles gives its error, which is commonly that of two to eight times as many plain samples.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from pipexl.arrays import Array, Indices
from pipexl.reliability.sampling import stream

LARGEST = 512
_MOST_NUMBERS_KEPT = 2**18
# Joe and Kuo's direction numbers for Sobol's sequence, to nine bits. scipy.stats has them, but takes 0.4 s to import.
_DIRECTIONS = np.array(
    [
        (256, 128, 64, 32, 16, 8, 4, 2, 1),
        (256, 384, 320, 480, 272, 408, 340, 510, 257),
        (256, 384, 192, 288, 464, 184, 284, 394, 209),
        (256, 384, 64, 160, 496, 232, 324, 294, 433),
        (256, 128, 64, 352, 496, 440, 244, 314, 181),
        (256, 128, 192, 96, 400, 72, 172, 502, 449),
        (256, 384, 320, 416, 176, 296, 124, 454, 381),
        (256, 128, 320, 160, 272, 72, 36, 90, 237),
        (256, 128, 320, 160, 80, 424, 212, 226, 113),
        (256, 128, 448, 352, 304, 296, 276, 182, 103),
        (256, 128, 320, 32, 16, 216, 316, 70, 175),
        (256, 128, 64, 96, 176, 344, 300, 86, 425),
    ]
)


class Bundles(NamedTuple):
    picks: Array
    """A further, uniform number for each point. They ascend, so that each range of them is a slice."""
    noise: Array
    """The points in columns. The first variables are the most evenly spread."""
    order: Indices
    """The columns bundle by bundle, shuffled within each, so that any first few are a fair sample too."""


def net(size: int) -> Indices:
    """The first `size` points of Sobol's sequence, a power of two, as the cells of `size` in which they lie."""
    cells = np.zeros((len(_DIRECTIONS), 1), dtype=np.intp)
    for bit in range(size.bit_length() - 1):
        cells = np.hstack([cells, cells ^ _DIRECTIONS[:, [bit]]])
    return cells // (LARGEST // size)


def bundles(seed: int, purpose: str, numbers: range, size: int, dimension: int) -> Bundles:
    """The same for every case, so they are kept unless they are large."""
    draw = _kept if len(numbers) * size * dimension <= _MOST_NUMBERS_KEPT else _drawn
    return draw(seed, purpose, numbers, size, dimension)


def _drawn(seed: int, purpose: str, numbers: range, size: int, dimension: int) -> Bundles:
    generator, cells, count = stream(seed, purpose, numbers.start), net(size)[:dimension, :, None], len(numbers)
    shifted = cells ^ generator.integers(size, size=(len(cells), 1, count))
    even = special.ndtri(np.clip((shifted + generator.random(shifted.shape)) / size, 2.0**-53, 1 - 2.0**-53))
    noise = np.concatenate([even, generator.standard_normal((dimension - len(cells), size, count))])
    picks = (np.arange(size)[:, None] + np.sort(generator.random(count))) / size
    order = generator.permutation(count)[:, None] + count * generator.permutation(size)
    return Bundles(picks.ravel(), noise.reshape(dimension, -1), order.ravel())


_kept = lru_cache(maxsize=24)(_drawn)
