"""What the searches of many cases need evaluated, pooled so that each step of all of them is one call of the model.

A search is a generator. It yields an errand and is sent the answer, which never depends on the others in the pool.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Hashable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pipexl.arrays import Array, Indices
from pipexl.reliability.batch import Margins
from pipexl.reliability.problem import CaseMargin, Settings
from pipexl.reliability.sampling import stream
from pipexl.reliability.vectors import dot, length, product, unit
from pipexl.reliability.walk import Walked, walk

_SCAN_POINTS, _SCALE_STEPS = 2048, 12
_NOWHERE = 1e9


class Scan(NamedTuple):
    """Asks for the scattered points, in rows, that fail where none of the centres explains it."""

    radius: float
    number: int
    centres: Array


class Walks(NamedTuple):
    """Asks for a `Walked`."""

    starts: Array
    crowd: Array
    centres: Array
    reach: float


class Trial(NamedTuple):
    """Asks for the margins at points in columns."""

    points: Array


Search = Generator[Scan | Walks | Trial, Any, None]


def pursue(searches: Sequence[tuple[CaseMargin, Search]], settings: Settings) -> None:
    """Runs searches, each of another case of one problem, to their ends."""
    answers: dict[int, Any] = dict.fromkeys(range(len(searches)))
    while answers:
        pools: dict[tuple[type, Hashable], dict[int, Any]] = defaultdict(dict)
        for at, answer in answers.items():
            try:
                errand = searches[at][1].send(answer)
            except StopIteration:
                continue
            shared = (*errand[:2], not len(errand.centres)) if isinstance(errand, Scan) else ()
            pools[type(errand), shared][at] = errand
        answers, margins = {}, Margins(searches[0][0].problem)
        for (kind, _), pool in pools.items():
            cases = np.array([searches[at][0].case for at in pool])
            answers.update(zip(pool, _RUNNERS[kind](margins, cases, [*pool.values()], settings), strict=True))
            for at, calls in zip(pool, margins.calls[cases].tolist(), strict=True):
                searches[at][0].calls += calls


@lru_cache(maxsize=4)
def _scatter(seed: int, number: int, count: int, dimension: int) -> Array:
    return np.ascontiguousarray(stream(seed, "scan", number).standard_normal((count, dimension)).T)


def _scales(scan: Scan, shares: Array) -> Array:
    """The SDs of a scan's points, these shares of the way through them."""
    least = max(scan.radius / 5, 1) if len(scan.centres) else 1
    return np.asarray(least * (scan.radius / 1.5 / least) ** shares)


def scan_weights(scan: Scan, points: Array, settings: Settings) -> Array:
    """Of some of a scan's points, in rows. Their sum over a region that is wide enough to hit is its probability."""
    scales = _scales(scan, (np.arange(_SCALE_STEPS) + 0.5) / _SCALE_STEPS)[:, None]
    ratios = np.exp(dot(points, points) * (1 - scales**-2) / 2 - points.shape[1] * np.log(scales))
    return np.asarray(1 / (settings.effort(_SCAN_POINTS) * ratios.mean(axis=0)))


def _scans(margins: Margins, cases: Indices, scans: list[Scan], settings: Settings) -> list[Array]:
    """Of one radius and number, so that they share their points."""
    (radius, number, known), dimension = scans[0], margins.problem.dimension
    scatter = _scatter(settings.seed, number, settings.effort(_SCAN_POINTS), dimension)
    axes = np.hstack([np.eye(dimension), -np.eye(dimension)])
    scales = _scales(scans[0], np.linspace(0, 1, scatter.shape[1]))
    points = np.hstack([scales * scatter, 0.7 * radius * axes, radius * axes])
    centres = _padded([each.centres for each in scans])
    rays, beyond = unit(centres), 0.99 * length(centres)
    unexplained = np.ones((len(cases), points.shape[1]), dtype=bool)
    for at in range(centres.shape[1]):
        unexplained &= product(rays[:, at], points) < beyond[:, at, None]
    failing = margins.failing(cases, points[:, None], unexplained)
    if not len(known):
        return [points.T[own] for own in failing]
    behind = -radius * rays[:, :1] * np.array([[0.7], [1]])
    opposed = margins.failing(cases, behind.transpose(2, 0, 1))
    return [
        np.concatenate([points.T[own], far[is_failing]])
        for own, far, is_failing in zip(failing, behind, opposed, strict=True)
    ]


def _walks(margins: Margins, cases: Indices, walks: list[Walks], settings: Settings) -> list[Walked]:
    sizes = [len(each.starts) for each in walks]
    owners = np.repeat(np.arange(len(walks)), sizes)
    ends, doubts, trail = walk(
        lambda rows, points: margins.grid(cases[owners[rows]], points.transpose(2, 0, 1)),
        np.concatenate([each.starts for each in walks]),
        lambda row: walks[owners[row]].crowd,
        _padded([each.centres for each in walks])[owners],
        np.array([each.reach for each in walks])[owners],
        stream(settings.seed, "walk"),
    )
    parts = (slice(end - size, end) for end, size in zip(np.cumsum(sizes).tolist(), sizes, strict=True))
    return [Walked(ends[part], doubts[part], trail[:, part]) for part in parts]


def _trials(margins: Margins, cases: Indices, trials: list[Trial], _: Settings) -> list[Array]:
    sizes = [each.points.shape[1] for each in trials]
    found = margins.listed(np.repeat(cases, sizes), np.hstack([each.points for each in trials]))
    return np.split(found, np.cumsum(sizes)[:-1])


_RUNNERS: dict[type, Callable[[Margins, Indices, Any, Settings], Sequence[Any]]] = {
    Scan: _scans,
    Walks: _walks,
    Trial: _trials,
}


def _padded(centres: list[Array]) -> Array:
    """Filled up with centres so remote that they explain nothing."""
    padded = np.full((len(centres), max(map(len, centres)), centres[0].shape[1]), _NOWHERE)
    for row, own in zip(padded, centres, strict=True):
        row[: len(own)] = own
    return padded
