"""In which years the failures of a period come, read from the samples that gave its POF.

A difference of two POFs would be mostly noise, so it is the share of the same failures that are new in a year.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pipexl.analysis.renewal import RenewedVector
from pipexl.arrays import Array, Indices
from pipexl.reliability.problem import Failures, LineSample, Problem, fails
from pipexl.reliability.tally import Z95
from pipexl.reliability.vectors import dot, length

_FEW_POINTS = (1024, 4096)
_WANTED_ON_LINES = 0.025
_UNSEEN_ON_LINES = 5e-4
"""Covers the tolerance of their roots."""


class Shares(NamedTuple):
    """Of the POF."""

    last: float
    error: float
    """Half of the width of its 95 % interval."""
    unseen: float
    """How much more the last year could hold with no sample showing it."""
    first: float


class Years:
    """The observer of a run. `found` gathers its cases' shares."""

    def __init__(
        self,
        earlier: Callable[[], tuple[Problem, Problem]],
        renewed: RenewedVector | None,
        usage: Callable[[Sequence[Array], Indices], Array],
    ) -> None:
        """`earlier` gives the problems up to a year before the end, and up to the end of the first year."""
        self._earlier, self._renewed, self._usage = earlier, renewed, usage
        self.found: dict[int, Shares | None] = {}

    def lines(self, sample: LineSample, unfollowed: Array) -> None:
        """The same lines are followed to the earlier limits: a few at first, and more where those differ much."""
        before, first = self._earlier()
        rows, numbers = np.arange(len(sample.cases)), range(1)
        found = np.empty((3, len(rows), 0))
        while rows.size:
            more = [*sample.compared(before, rows, numbers), sample.compared(first, rows, numbers)[1]]
            own, earlier, at_first = found = np.concatenate([found, more], axis=-1)
            total = own.sum(axis=1)
            last, in_first = 1 - earlier.sum(axis=1) / total, at_first.sum(axis=1) / total
            errors = Z95 * length(earlier - own * (1 - last[:, None])) / total
            for row, *shares in zip(rows, last.clip(0, 1).tolist(), errors.tolist(), in_first.tolist(), strict=True):
                unseen = _UNSEEN_ON_LINES + float(unfollowed[row])
                self.found[int(sample.cases[row])] = Shares(shares[0], shares[1], unseen, shares[2])
            numbers = range(numbers.stop, min(2 * numbers.stop, sample.bundles))
            going = (errors > _WANTED_ON_LINES * last + _UNSEEN_ON_LINES) & bool(numbers)
            rows, found = rows[going], found[:, going]

    def points(self, case: int, failures: Failures) -> None:
        if not (total := failures.weights.sum()):
            return
        weights = failures.weights / total
        for count in _FEW_POINTS:
            if len(weights) > 2 * count and (shares := self._of_a_few(case, failures, weights, count)):
                self.found[case] = shares
                return
        in_last, in_first = self._chances(case, failures.points)
        last = float(dot(weights, in_last))
        error = Z95 * float(np.sqrt(np.square(weights * (in_last - last)).sum()))
        self.found[case] = Shares(last, error, 3 * float(dot(weights, weights)), float(dot(weights, in_first)))

    def _of_a_few(self, case: int, failures: Failures, weights: Array, count: int) -> Shares | None:
        """The year of a failure mostly goes with its depth, so points taken evenly by depth may tell as much as all."""
        order = np.argsort(failures.margins, kind="stable")
        ranks = (np.arange(count) + 0.5) / count
        chosen = order[np.searchsorted(np.cumsum(weights[order]), ranks)]
        in_last, in_first = self._chances(case, failures.points[:, chosen])
        last = float(in_last.mean())
        of_all = float(np.mean(weights[chosen] * np.square(in_last - last)))
        of_the_choice = float(np.square(np.diff(in_last)).sum()) / (2 * count**2)
        if not last or of_the_choice > max(of_all / 4, (0.0075 * last) ** 2):
            return None
        error = Z95 * (of_all + of_the_choice) ** 0.5
        return Shares(last, error, 3 * float(dot(weights, weights)), float(in_first.mean()))

    def _chances(self, case: int, points: Array) -> Array:
        """For failing points, rows of the chances that the failure came in the last year and in the first."""
        cases, chances = np.array([case]), np.full((2, points.shape[1]), np.nan)
        if self._renewed:
            chances = self._renewed.year_shares(points[:, None], cases, self._usage)[:, 0]
        if (rest := np.flatnonzero(~np.isfinite(chances).all(axis=0))).size:
            before, first = (fails(each.margin(points[:, None, rest], cases)[0]) for each in self._earlier())
            chances[:, rest] = ~before, first
        return chances
