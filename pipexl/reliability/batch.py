"""The margins of many cases at once, whether each has the same points, as many of its own, or any number."""

import numpy as np

from pipexl.arrays import Array, Indices, Mask
from pipexl.precision import single_precision
from pipexl.reliability.problem import CaseMargin, Problem, Response, fails

_POINTS_AT_ONCE, _SHARED_POINTS = 32768, 4096


class Margins:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.calls = np.zeros(problem.cases, dtype=np.intp)
        """The points that each case has asked for."""

    def of_case(self, case: int) -> CaseMargin:
        """For steps that take one case alone. Its count goes on from this one's, which it leaves as it is."""
        return CaseMargin(self.problem, case, int(self.calls[case]))

    def grid(self, cases: Indices, points: Array, response: Response | None = None) -> Array:
        """As a `Response`. A case may have several rows."""
        np.add.at(self.calls, cases, points.shape[-1])
        return in_blocks(response or self.problem.margin, cases, points)

    def listed(self, cases: Indices, points: Array) -> Array:
        """At points in columns, each of its own case. Those of a case should stand together."""
        if not (count := len(cases)):
            return np.empty(0)
        starts = np.flatnonzero(np.diff(cases, prepend=-1))
        sizes = np.diff(starts, append=count)
        if sizes.min() == sizes.max():
            return self.grid(cases[starts], points.reshape(len(points), len(starts), -1)).ravel()
        # Rows of equal width, each case's last one filled up with repeats, so that no case's own work is done a point.
        np.add.at(self.calls, cases[starts], sizes)
        width = max(count // (5 * len(starts)), 1)
        rows = -(-sizes // width)
        shifts = (np.cumsum(rows) - rows) * width - starts
        taken = np.arange(rows.sum() * width) - np.repeat(shifts, rows * width)
        taken = np.minimum(taken, np.repeat(starts + sizes - 1, rows * width))
        tiled = points.take(taken, axis=1).reshape(len(points), -1, width)
        margins = in_blocks(self.problem.margin, np.repeat(cases[starts], rows), tiled)
        return margins.ravel()[np.arange(count) + np.repeat(shifts, sizes)]

    def failing(self, cases: Indices, points: Array, asked: Mask | None = None) -> Mask:
        """Which of a grid's points fail, among those `asked`."""
        failing = fails(self.grid(cases, points, self.problem.floor))
        if asked is not None:
            failing &= asked
        if self.problem.floor:
            rows, columns = np.nonzero(failing)
            failing[rows, columns] = fails(self.listed(cases[rows], points[:, rows % points.shape[1], columns]))
        return failing


@single_precision()
def in_blocks(response: Response, cases: Indices, points: Array) -> Array:
    """So few cases at a time that the work stays in the processor's cache."""
    if points.shape[1] > 1 and (cases == cases[0]).all():  # a response of a single case takes a single row
        row = np.ascontiguousarray(points).reshape(len(points), 1, -1)
        return np.array(response(row, cases[:1])).reshape(points.shape[1:])
    is_shared, count = points.shape[1] == 1, points.shape[-1]
    if is_shared and count > _SHARED_POINTS and len(cases) * count > _POINTS_AT_ONCE:
        # What the cases share is worked out once a block, so a block is better wide than long.
        parts = np.array_split(points, -(-count // _SHARED_POINTS), axis=-1)
        return np.hstack([in_blocks(response, cases, part) for part in parts])
    found, step = np.empty((len(cases), count)), max(_POINTS_AT_ONCE // max(count, 1), 1) * (1 + is_shared)
    for start in range(0, len(cases), step):
        part = slice(start, start + step)
        found[part] = response(np.ascontiguousarray(points[:, part] if points.shape[1] > 1 else points), cases[part])
    return found
