"""Closing in on the value at which PIPE_SOLVE's goal is just met. It ends on the safe side.

scipy's root finders stop at the first excess that is not finite, and know nothing of a tolerance that each trial brings
with it. An excess of zero may be a level stretch, as where a test at just the required pressure holds UR at 1, so its
far end is sought.
"""

from dataclasses import dataclass, replace

import numpy as np

from pipexl.analysis.solving.trials import EXACT, Aim, Trials
from pipexl.arrays import Array, Indices

_SPLITS, _NODES, _MOST_ROUNDS, _MOST_RUNS = 16, 6, 12, 60
_FINEST, _FINEST_SAMPLED = 1e-11, 1e-5
"""As shares of the first bracket, for a response that steps over its goal."""
_ROUNDING, _LEAST_NOISE = 1e-13, 1e-5
_NEAR = 0.2
"""After a trial with less excess than this, the next will be too near the target for a rough run to settle."""


@dataclass
class Brackets:
    """A row for each case."""

    which: Indices
    safe: Array
    unsafe: Array
    safe_excess: Array
    unsafe_excess: Array
    points: Array
    excess: Array
    """At `points`, which are all that were scanned."""

    def take(self, rows: Indices) -> "Brackets":
        return Brackets(*(each[rows] for each in vars(self).values()))

    def put(self, rows: Indices, found: "Brackets") -> None:
        for name in ("safe", "unsafe", "safe_excess", "unsafe_excess"):
            getattr(self, name)[rows] = getattr(found, name)


def close_in(trials: Trials, brackets: Brackets) -> None:
    if not trials.is_sampled:
        _by_code(trials, brackets)
        return
    rows = np.arange(len(brackets.which))
    if trials.needs_both:
        rows = np.setdiff1d(rows, _settled_by_code(trials, brackets))
    if rows.size:
        _by_runs(trials, left := brackets.take(rows))
        brackets.put(rows, left)


def _interpolated(points: Array, excess: Array, aim: Array) -> Array:
    """For each row, where the polynomial through its points has the excess `aim`. Not finite if there is none."""
    with np.errstate(all="ignore"):
        terms = (aim[:, None, None] - excess[:, None]) / (excess[:, :, None] - excess[:, None])
        terms[:, np.eye(points.shape[1], dtype=bool)] = 1
        return np.asarray(points[:, 0] + (terms.prod(axis=2) * (points - points[:, :1])).sum(axis=1))


def _nearest(keys: Array, count: int, *arrays: Array) -> list[Array]:
    chosen = np.argsort(keys, axis=1, kind="stable")[:, :count]
    return [np.take_along_axis(each, chosen, axis=1) for each in arrays]


def _by_code(trials: Trials, brackets: Brackets) -> None:
    """Each round splits the bracket, and tries where the last round's points put the crossing."""
    active, points, excess = np.arange(len(brackets.which)), brackets.points, brackets.excess
    finest = _FINEST * np.abs(brackets.unsafe - brackets.safe)
    is_level = np.abs(brackets.safe_excess) < _ROUNDING
    for _ in range(_MOST_ROUNDS):
        now, rows, aim = brackets.take(active), np.arange(len(active)), np.full(len(active), -EXACT / 2)
        ends, at_ends = np.column_stack([now.safe, now.unsafe]), np.column_stack([now.safe_excess, now.unsafe_excess])
        nodes, at_nodes = _nearest(np.abs(points - ends.mean(axis=1)[:, None]), _NODES, points, excess)
        guess = _interpolated(nodes, at_nodes, aim)
        step = 0.4 * finest[active]
        guesses = np.column_stack([guess, guess - step, guess + step, _interpolated(ends, at_ends, aim)])
        points = np.linspace(now.safe, now.unsafe, _SPLITS + 1, axis=1)
        is_inside = (guesses > ends.min(axis=1)[:, None]) & (guesses < ends.max(axis=1)[:, None])
        tried = np.hstack([points[:, 1:-1], np.where(is_inside, guesses, points[:, 1:2])])
        found = trials.by_code(np.repeat(now.which, tried.shape[1]), tried.ravel()).reshape(tried.shape)
        excess = np.column_stack([now.safe_excess, found[:, : _SPLITS - 1], now.unsafe_excess])
        tried, found = np.hstack([ends, tried]), np.hstack([at_ends, found])
        tried, found = _nearest(np.abs(tried - now.safe[:, None]), tried.shape[1], tried, found)
        miss = (~(found <= 0)).argmax(axis=1)
        brackets.safe[active], brackets.safe_excess[active] = tried[rows, miss - 1], found[rows, miss - 1]
        brackets.unsafe[active], brackets.unsafe_excess[active] = tried[rows, miss], found[rows, miss]
        is_level[active] |= np.abs(brackets.safe_excess[active]) < _ROUNDING
        is_met = (brackets.safe_excess[active] >= -EXACT) & ~is_level[active]
        brackets.unsafe_excess[active[is_met]] = 0
        going = ~is_met & (np.abs(brackets.unsafe - brackets.safe) > finest)[active]
        active, points, excess = active[going], points[going], excess[going]
        if not active.size:
            return


def _settled_by_code(trials: Trials, brackets: Brackets) -> Indices:
    """The rows whose POF still meets the target where the code check just holds. For the others, that is unsafe."""
    safe, unsafe = (trials.by_code(brackets.which, each) for each in (brackets.safe, brackets.unsafe))
    if not (rows := np.flatnonzero((safe <= 0) & (unsafe > 0))).size:
        return rows
    code = replace(brackets.take(rows), safe_excess=safe[rows], unsafe_excess=unsafe[rows])
    code.excess = trials.by_code(np.repeat(code.which, code.points.shape[1]), code.points.ravel())
    code.excess = code.excess.reshape(code.points.shape)
    _by_code(trials, code)
    excess = trials.sampled(code.which, code.safe, Aim.NEAR)[0]
    holds = excess <= 0
    brackets.put(rows[holds], code.take(np.flatnonzero(holds)))
    brackets.unsafe[rows[~holds]], brackets.unsafe_excess[rows[~holds]] = code.safe[~holds], excess[~holds]
    return rows[holds]


def _by_runs(trials: Trials, brackets: Brackets) -> None:
    """One run at a time: by a parabola while that gains fast, and then by regula falsi with the Illinois rule."""
    count = len(brackets.which)
    active, last_side, aim = np.arange(count), np.zeros(count), np.zeros(count)
    width, is_level = np.abs(brackets.unsafe - brackets.safe), (brackets.safe_excess == 0) & (not trials.cases.scatter)
    # The third point is the scan's next on the safe side, since a miss may be the code check's.
    behind = (brackets.safe[:, None] - brackets.points) * (brackets.unsafe - brackets.safe)[:, None]
    behind = np.where((behind > 0) & (brackets.excess <= 0), behind, np.inf)
    distance, third, at_third = _nearest(behind, 1, behind, brackets.points, brackets.excess)
    points = np.column_stack([brackets.safe, brackets.unsafe, third])
    known = np.column_stack(
        [brackets.safe_excess, brackets.unsafe_excess, np.where(distance < np.inf, at_third, np.nan)]
    )
    last, gains = np.full(count, np.inf), np.ones(count, dtype=bool)
    for _ in range(_MOST_RUNS):
        now = brackets.take(active)
        near, far = now.safe_excess - aim[active], now.unsafe_excess - aim[active]
        with np.errstate(all="ignore"):
            share = np.where(np.isfinite(far - near) & (near < 0), near / (near - far), 0.5)
            curved = (_interpolated(points[active], known[active], aim[active]) - now.safe) / (now.unsafe - now.safe)
        share = np.where(is_level[active], 0.5, np.where(gains[active] & (curved > 0) & (curved < 1), curved, share))
        values = now.safe + share * (now.unsafe - now.safe)
        excess, tolerance = found = np.empty((2, len(active)))
        for is_near in np.unique(nearness := last[active] < _NEAR).tolist():
            at = nearness == is_near
            found[:, at] = trials.sampled(now.which[at], values[at], Aim.NEAR if is_near else Aim.ANYWHERE)
        side = np.where(excess <= 0, -1, 1)
        safe, unsafe, again = active[side < 0], active[side > 0], (side == last_side[active]) & ~gains[active]
        brackets.unsafe_excess[active[again & (side < 0)]] /= 2
        brackets.safe_excess[active[again & (side > 0)]] /= 2
        brackets.safe[safe], brackets.safe_excess[safe] = values[side < 0], excess[side < 0]
        brackets.unsafe[unsafe], brackets.unsafe_excess[unsafe] = values[side > 0], excess[side > 0]
        tried, found = np.column_stack([points[active], values]), np.column_stack([known[active], excess])
        points[active], known[active] = _nearest(np.abs(found), 3, tried, found)
        gains[active] &= ~(np.abs(excess) > last[active] / 2)
        last_side[active], last[active] = side, np.abs(excess)
        aim[active] = np.where(np.abs(excess) < 100 * tolerance, -tolerance / 2, 0)
        is_sampled = tolerance > _LEAST_NOISE
        is_level[active] |= (excess == 0) & ~is_sampled
        is_met = (side < 0) & (excess >= -tolerance) & ~is_level[active]
        brackets.unsafe_excess[active[is_met]] = 0
        finest = np.where(is_sampled, _FINEST_SAMPLED, _FINEST) * width[active]
        if not (active := active[~is_met & (np.abs(brackets.unsafe - brackets.safe)[active] > finest)]).size:
            return
