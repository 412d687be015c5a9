"""The search for every region of failure that matters.

Points are scattered far wider than the inputs are. Those that fail where no known region explains it are walked
towards the origin.
"""

import math

import numpy as np
from scipy import special

from pipexl.arrays import Array, Mask
from pipexl.reliability.errands import Scan, Search, Walks, pursue, scan_weights
from pipexl.reliability.problem import CaseMargin, Settings, fails
from pipexl.reliability.sampling import stream
from pipexl.reliability.subset import Descent, descend
from pipexl.reliability.vectors import dot, length, product, unit
from pipexl.reliability.walk import SAME_PLACE, choose_starts

FURTHEST = 37.0
"""The normal tail beyond this is too small for a float."""
_RUNG = 0.5
"""The radius of a scan is rounded up to a multiple of this, so that cases can share its points."""
_PLATEAU_SCANS = 16
_SUBSET_POINTS = 400
_NEGLIGIBLE_SHARE, _WIDE_SHARE = 1e-4, 1e-3
_MOST_REGIONS = 100
_MOST_RIDGE_POINTS = 5
_MOST_WAYPOINTS = 6


def reach(beta: float) -> float:
    """The distance beyond which a region is negligible beside one at `beta`."""
    return -float(special.ndtri_exp(special.log_ndtr(-beta) + math.log(_NEGLIGIBLE_SHARE)))


def most_beyond(centres: Array) -> float:
    """A generous figure for the probability of the regions with these centres."""
    return 2 * float(special.ndtr(-length(centres)).sum())


class Regions:
    """`centres` holds, in rows, the nearest point found of each region."""

    def __init__(self, margin: CaseMargin, settings: Settings, known: Array) -> None:
        self._margin, self._settings, self.centres = margin, settings, known
        self._trail = [known[:0]]
        self._doubts = np.ones(len(known))
        """For each centre, how many times too far out its walk may have stopped."""
        self.beta = math.inf
        """The reliability index by which regions are judged, where it is known better than by the nearest."""
        self.descent: Descent | None = None
        """A run of subset simulation, where one was needed."""

    @property
    def nearest(self) -> float:
        return float(length(self.centres).min(initial=math.inf))

    @property
    def surely_nearest(self) -> float:
        """Allowing for walks that may have stopped short."""
        return float((length(self.centres) / self._doubts).min(initial=math.inf))

    @property
    def is_well_placed(self) -> bool:
        """Whether every walk followed a gradient to its end."""
        return bool((self._doubts == 1).all())

    @property
    def _judging_beta(self) -> float:
        return min(self.nearest if math.isinf(self.beta) else self.beta, FURTHEST)

    @property
    def _reach(self) -> float:
        return reach(self._judging_beta)

    def relevant(self) -> Array:
        """The centres of the regions that may matter, nearest first."""
        radii = length(self.centres)
        order = np.argsort(radii, kind="stable")
        return self.centres[order[(radii <= np.maximum(self._reach * self._doubts, self.nearest))[order]]]

    def relevant_beside(self, known: Array) -> Array:
        centres = self.relevant()
        return centres[(length(centres[:, None] - known) > 0).all(axis=1)]

    def waypoints(self) -> Array:
        """Points that the walks passed, near enough to matter and well apart. They mark ridges of failure."""
        trail, centres = np.concatenate(self._trail), self.relevant()
        trail, chosen = trail[length(trail) < self._reach], centres
        while len(chosen) < len(centres) + _MOST_WAYPOINTS:
            trail = trail[length(trail[:, None] - chosen).min(axis=1, initial=math.inf) > 1.8]
            if not len(trail):
                break
            chosen = np.concatenate([chosen, trail[None, length(trail).argmin()]])
        return chosen[len(centres) :]

    def missed_by(self, points: Array) -> Array:
        """The centres of the regions that may matter and hold none of these points, which are in rows."""
        centres = self.relevant()
        reached = product(unit(centres), points.T).max(axis=1, initial=-math.inf)
        return centres[reached < 0.9 * length(centres)]

    def scan(self, number: int = 0) -> None:
        self._pursue(self.scanning(number))

    def _pursue(self, search: Search) -> None:
        pursue([(self._margin, search)], self._settings)

    def scanning(self, number: int = 0) -> Search:
        """Looks as far out as a region could matter; and again, more closely, if that distance then shrinks.
        Each `number` has points of its own."""
        for _ in range(2):
            radius = self._reach
            failing = yield (scan := Scan(_RUNG * math.ceil(radius / _RUNG), number, self.centres))
            yield from self._following(failing)
            self._keep_the_wide(scan, failing)
            if self._reach > 0.7 * radius:
                break

    def _keep_the_wide(self, scan: Scan, failing: Array) -> None:
        """Among many variables, a region that wraps round the origin holds far more than its distance says. Such a one
        is wide, so the scan's own points measure it. Its doubt is raised until it counts."""
        radii, reach = length(self.centres), self._reach
        if not len(failing) or not (is_remote := radii > np.maximum(reach * self._doubts, self.nearest)).any():
            return
        owners = (product(unit(self.centres), failing.T) - radii[:, None]).argmax(axis=0)
        held = np.bincount(owners, scan_weights(scan, failing, self._settings), len(radii))
        is_wide = is_remote & (held > _WIDE_SHARE * special.ndtr(-self._judging_beta))
        self._doubts[is_wide] = 1.01 * radii[is_wide] / reach

    def explore(self) -> Descent:
        """Follows the margin down by subset simulation, which finds regions too thin for the scan."""
        if self.descent is None:
            count = self._settings.effort(_SUBSET_POINTS) + _SUBSET_POINTS + 8 * self._margin.dimension
            most_calls = self._margin.calls + self._settings.budget / 4
            self.descent = descend(self._margin, count, stream(self._settings.seed, "explore"), most_calls)
            self._pursue(self._following(self.descent.points[:, fails(self.descent.margins)].T))
            # On a plateau the margin gives no lead, and only more points can find a small region.
            for number in range(1, _PLATEAU_SCANS):
                if len(self.centres) or self.descent.probability < 1e-6:
                    break
                self.scan(number)
        return self.descent

    def _following(self, failing: Array) -> Search:
        """Finds the regions that these failing points, in rows, belong to."""
        count, on_ridges = 6, 0
        while len(self.centres) < _MOST_REGIONS and self._margin.calls < self._settings.budget / 3 + 2000:
            failing = failing[~self._explained(failing)]
            if not len(failing):
                return
            chosen, before, nearest = choose_starts(failing, self.centres, count), self.relevant(), self.nearest
            known = self.centres
            ends, doubts, trail = yield Walks(failing[chosen], failing, self.centres, self._reach)
            self._trail.append(trail[~np.isnan(trail[..., 0])])
            self._add(ends, doubts)
            if self.centres is known or not len(new := self.relevant_beside(before)):
                return
            if len(before) and self.nearest > nearest - 0.5:
                joined = self._on_ridge(new, before)
                on_ridges += int(joined.sum())
                if joined.all() and on_ridges >= _MOST_RIDGE_POINTS:
                    return
            failing, count = np.delete(failing, chosen, axis=0), min(count + 2 * len(before), 32)

    def _on_ridge(self, points: Array, others: Array) -> Mask:
        """Whether failure runs from each point to the nearest of the others, hardly further out than they are."""
        partners = others[product(unit(points), unit(others).T).argmax(axis=1)]
        radii = np.sqrt(np.maximum(dot(points, points), dot(partners, partners)) + 4)
        return fails(self._margins(unit(unit(points) + unit(partners)) * radii[:, None]))

    def _explained(self, points: Array) -> Mask:
        """Whether each point lies beyond the tangent plane at some centre."""
        radii = length(self.centres)[:, None]
        return (product(unit(self.centres), points.T) - 0.99 * radii).max(axis=0, initial=-1) >= 0

    def _add(self, ends: Array, doubts: Array) -> None:
        order = np.argsort(length(ends), kind="stable")
        for number in order[~self._explained(ends)[order]]:
            end = ends[number]
            if not self._explained(end[None])[0]:
                kept = length(self.centres - end) > SAME_PLACE
                if kept.all() or length(end) < length(self.centres[~kept]).min() - 0.02:
                    self.centres = np.concatenate([self.centres[kept], end[None]])
                    self._doubts = np.append(self._doubts[kept], doubts[number])

    def _margins(self, points: Array) -> Array:
        return self._margin(points.reshape(-1, points.shape[-1]).T).reshape(points.shape[:-1])


def cannot_fail(margin: CaseMargin, lowest: Array, seed: int) -> bool:
    """Whether the margin stays safe out to the ends of every variable: at random corners, and on a descent
    one variable at a time from each row of `lowest` and from the worst corners."""
    dimension, generator = margin.dimension, stream(seed, "ends")
    places = np.array([0.0, 0.3, 0.7, 1.2, 2, 3, 5, 9, FURTHEST, 1e3, 1e6, 1e100])
    places = np.concatenate([places, -places[1:]])
    corners = generator.choice([-1.0, 1.0], (1024, dimension)) * generator.choice(places[7:12], (1024, 1))
    corners[:2] = [[FURTHEST], [-FURTHEST]]
    points = np.concatenate([lowest, corners, generator.choice(places, (1024, dimension))])

    def margins_of(points: Array) -> Array:
        # Past the furthest place the distributions overflow, so NaN there is no sign of failure.
        margins = margin(points.T)
        return np.where(np.isnan(margins), np.where(length(points) > FURTHEST, np.inf, -np.inf), margins)

    margins = margins_of(points)
    # A flat margin gives no lead, and among so many corners the one that fails may not have been tried.
    if dimension > 8 and np.unique(margins[margins < np.inf]).size <= 1:
        return False
    changed = np.repeat(np.eye(dimension, dtype=bool), len(places), axis=0)
    for row in [*range(len(lowest)), *np.argsort(margins, kind="stable")[:2]]:
        point, least = points[row], margins[row]
        for _ in range(2 * dimension):
            if min(least, margins.min()) < 0:
                return False
            moves = np.where(changed, np.tile(places, dimension)[:, None], point)
            values = margins_of(moves)
            # All the best single changes together, which ends the descent at once if the margin is monotonic.
            together = places[values.reshape(dimension, -1).argmin(axis=1)][None]
            moves, values = np.concatenate([moves, together]), np.append(values, margins_of(together))
            if values.min() >= least:
                break
            point, least = moves[values.argmin()], values.min()
        if least < 0:
            return False
    return True
