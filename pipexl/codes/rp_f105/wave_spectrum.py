"""The spectrum of the waves' velocity at a span, and its integral through the span's resonance.

A spectrum is an array whose last two axes are (2, points): angular frequencies [rad/s] in even steps of their
logarithm, and the share of the velocity's variance at each.
"""

import numpy as np

from pipexl.arrays import Array, Mask
from pipexl.codes import waves

_STEPS = np.linspace(0, 1, 48)
_LOWEST = 0.42  # of the peak frequency
_DECAY = 11.0  # the spectrum ends where depth has taken exp(-11) more off the velocity than at the peak
_LEAST_DAMPING = 1e-3
_NUMBERS_AT_ONCE = 2**15


def at_height(peak_period: Array, enhancement: Array, depth: Array, height: Array, gravity: Array) -> Array:
    """Of a JONSWAP sea, at `height` above the seabed. The shares are of the variance at the seabed. Lengths [m].

    DNV-RP-F105 (2006), wave conditions: linear theory.
    """
    peak, depth, gravity = 2 * np.pi / np.abs(peak_period[..., None]), depth[..., None], gravity[..., None]
    share_of_depth = np.clip(height[..., None] / depth, 0, 0.9)
    # Low in the water the height is passed over here, so that a random gap does not redo the dispersion.
    cover = 1 if share_of_depth.max() < 0.25 else np.where(share_of_depth < 0.25, 1, (1 - share_of_depth) / 0.75)
    highest = np.sqrt(1 + _DECAY * gravity / (cover * depth * peak**2))
    relative = _LOWEST * np.exp(_STEPS * np.log(highest / _LOWEST))
    frequency = peak * relative
    kd = np.minimum(waves.relative_depth(frequency**2 * depth / gravity), 150)
    enhancement = np.clip(enhancement[..., None], *waves.PEAK_ENHANCEMENTS)
    at_seabed = relative**3 / np.sinh(kd) ** 2 * waves.jonswap(relative, enhancement)
    shares = at_seabed / at_seabed.sum(axis=-1, keepdims=True) * np.cosh(kd * share_of_depth) ** 2
    return np.stack(np.broadcast_arrays(frequency, shares), axis=-2)


def gain(spectrum: Array) -> Array:
    """The velocity at the spectrum's height over that at the seabed."""
    return np.sqrt(spectrum[..., 1, :].sum(axis=-1))


def period(spectrum: Array) -> Array:
    """Mean zero up-crossing period [s]."""
    frequency, shares = spectrum[..., 0, :], spectrum[..., 1, :]
    return 2 * np.pi * np.sqrt(shares.sum(axis=-1) / np.einsum("...f,...f,...f", shares, frequency, frequency))


def with_period(spectrum: Array, wanted: Array) -> Array:
    """The same shape, stretched to this mean zero up-crossing period [s]."""
    frequency = spectrum[..., 0, :] * (period(spectrum) / wanted)[..., None]
    return np.stack(np.broadcast_arrays(frequency, spectrum[..., 1, :]), axis=-2)


def resonant_moments(spectrum: Array, natural: Array, damping: Array) -> Array:
    """The means over the spectrum of w^n / ((wn^2 - w^2)^2 + (2 damping wn w)^2), for n of 0, 2, 4 and 6.

    `natural` is wn [rad/s]. All broadcast to (sea states, cases, samples), and n is a new first axis.
    """
    frequency, shares = spectrum[..., 0, :], spectrum[..., 1, :]
    shape = np.broadcast_shapes(frequency.shape[:-1], natural.shape, damping.shape)
    natural, damping = np.broadcast_to(natural, shape), np.broadcast_to(np.maximum(damping, _LEAST_DAMPING), shape)
    squared = natural * natural
    constant, middle = squared * squared, (4 * damping * damping - 2) * squared
    moments = (_of_shared if frequency.shape[2] == 1 else _of_own)(frequency * frequency, shares, constant, middle)
    is_within = (natural > frequency[..., 1]) & (natural < frequency[..., -2]) & (damping < 0.3)
    if is_within.any():
        moments[:, is_within] -= _excess_at_resonance(frequency, shares, natural, damping, is_within)
    return moments / shares.sum(axis=-1)


def _of_shared(square: Array, shares: Array, constant: Array, middle: Array) -> Array:
    """Samples that share a spectrum are the rows of one product."""
    square, moments = square[:, :, 0, None], np.empty((4, *middle.shape))
    powers = np.concatenate([np.ones(square.shape), square, square * square, square * square * square], axis=-2)
    weighted, terms = (powers * shares).swapaxes(-1, -2), np.ones((*middle.shape, 3))
    terms[..., 0], terms[..., 1] = constant, middle
    step = max(_NUMBERS_AT_ONCE // (middle[..., 0].size * len(_STEPS)), 64)
    for start in range(0, middle.shape[2], step):
        response = terms[:, :, start : start + step] @ powers[:, :, :3]
        moments[..., start : start + step] = (np.reciprocal(response, out=response) @ weighted).transpose(3, 0, 1, 2)
    return moments


def _of_own(square: Array, shares: Array, constant: Array, middle: Array) -> Array:
    response = square + middle[..., None]
    response *= square
    response += constant[..., None]
    np.divide(shares, response, out=response)
    moments = [response.sum(axis=-1), np.vecdot(response, square)]
    for _ in range(2):
        response *= square
        moments.append(np.vecdot(response, square))
    return np.array(moments)


def _excess_at_resonance(frequency: Array, shares: Array, natural: Array, damping: Array, where: Mask) -> Array:
    """The peak is narrower than a step. By the residue theorem, the sum's error follows from the spectrum at its pole.

    The spectrum is carried there on a parabola through the logarithms of its three nearest points.
    """
    own = np.arange(frequency[..., 0].size).reshape(frequency.shape[:-1])
    row, natural, damping = np.broadcast_to(own, where.shape)[where], natural[where], damping[where]
    lowest, step = frequency[..., 0].take(row), np.log(frequency[..., 1] / frequency[..., 0]).take(row)
    place = np.log(natural / lowest) / step
    nearest = np.rint(place).astype(np.intp)
    places = np.unravel_index(row, own.shape)
    before, at, after = (np.log(np.maximum(shares[(*places, nearest + offset)], 1e-300)) for offset in (-1, 0, 1))
    angle = np.arcsin(damping)
    pole = place - nearest + 1j * angle / step
    phase = np.exp(2j * np.pi * pole)
    density = np.exp(at + pole * ((after - before) / 2 + pole * ((after + before) / 2 - at))) / step
    cosine = np.sqrt(1 - damping * damping)
    squared = (natural * (cosine + 1j * damping)) ** 2
    excess = np.pi / (2 * damping * cosine * natural * natural) * density * phase / ((1 - phase) * squared)
    return np.array([excess.real, *((excess := excess * squared).real for _ in range(3))])
