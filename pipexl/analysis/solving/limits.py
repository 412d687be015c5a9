"""Holding PIPE_SOLVE's answer to the limits of the method and of the code.

The way from the safe end to the answer is walked again. Limits may be broken at its start, as by a wall far too thick,
but the first one that is broken after that ends it. A limit that is broken all the way has nothing to do with the input
that is solved for: it stays a finding, and rules out only the goal pass.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pipexl.analysis.accounting import attempt
from pipexl.analysis.solving.probes import Probes
from pipexl.analysis.solving.trials import Trials
from pipexl.analysis.verdict import with_waivers
from pipexl.arrays import Array, Indices, Mask
from pipexl.errors import InputError, NoAnswerError
from pipexl.findings import Finding, Severity, distinct, remark
from pipexl.graph import Check, Rows, Values
from pipexl.prose import sentence

_SPLITS, _ROUNDS, _HALVINGS = 32, 6, 16
_GUESSING_SPLITS, _GUESSING_ROUNDS = 182, 4
"""They close in as finely as `_SPLITS` and `_ROUNDS` do."""


@dataclass(frozen=True)
class Solution:
    value: float
    """In the unit that an override would take."""
    unit: str
    stopped_by: Finding | None = None
    """The limit that was reached while the goal was still met. Its code is that limit's."""
    standing: tuple[Finding, ...] = ()
    """What would still stand between this answer and a pass."""
    mode: str = ""
    """In a system, the mode whose UR governs at the answer."""


class _Way(NamedTuple):
    """For each case, the values from the safe end to the answer."""

    values: Array
    is_within: Mask
    is_stop: Mask
    counted: Mask
    """By case and check, whether any value of the input meets it."""


class Limits:
    def __init__(self, trials: Trials) -> None:
        model, cases, quantity = self._model, self._cases, self._quantity = trials.model, trials.cases, trials.quantity
        self._must_pass, self._is_sampled = trials.goal == "pass", trials.is_sampled
        self._probes = trials.probes.with_or_without_factors
        sampled = Probes(model, cases, quantity, trials.wanted, cases.options.factors or "none", sampled=True)
        self._sampled_probes = sampled.with_or_without_factors
        self._checks = [check for check in model.checks if self._stops(check)]

    def _stops(self, check: Check) -> bool:
        if check.severity is Severity.NOT_ASSESSED and check.code in self._cases.options.waive:
            return False
        is_open = check.severity is Severity.NOT_ASSESSED and not check.covered_by_code_check
        return check.ends_the_method or (self._must_pass and is_open)

    def stop_before(self, which: Indices, grid: Array, starts: Array, ends: Array) -> Mask:
        """Whether a limit ends the way from `starts` to `ends`."""
        if not len(which):
            return np.zeros(0, dtype=bool)
        return np.asarray(self._way(which, grid, starts, ends).is_stop.any(axis=1))

    def _way(self, which: Indices, grid: Array, starts: Array, ends: Array) -> _Way:
        broken, calculable = self._broken(which, grid)
        counted = np.asarray((~broken & calculable[..., None]).any(axis=1))
        way = np.clip(grid, np.minimum(starts, ends)[:, None], np.maximum(starts, ends)[:, None])
        at_end = self._broken(which, ends[:, None])[0]
        broken = np.where((way == ends[:, None])[..., None], at_end, broken & (way == grid)[..., None])
        is_beyond = np.asarray((broken & counted[:, None]).any(axis=-1))
        is_within = ~is_beyond & (((way == grid) & calculable) | (way == ends[:, None]))
        is_falling = (starts > ends)[:, None]
        way, is_beyond, is_within = (np.where(is_falling, each[:, ::-1], each) for each in (way, is_beyond, is_within))
        return _Way(way, is_within, is_beyond & np.maximum.accumulate(is_within, axis=1), counted)

    def apply(self, which: Indices, grid: Array, starts: Array, ends: Array) -> Sequence[Solution | InputError]:
        """For cases that meet their goal from `starts` to `ends`. `grid` has each one's whole range, rising."""
        if not len(which):
            return []
        rows, (way, is_within, is_stop, counted) = np.arange(len(which)), self._way(which, grid, starts, ends)
        stopped, stop = np.flatnonzero(is_stop.any(axis=1)), is_stop.argmax(axis=1)
        values, beyond = ends.copy(), np.where(is_within.any(axis=1), np.nan, ends)
        if stopped.size:
            last = np.maximum.accumulate(np.where(is_within, np.arange(way.shape[1]), 0), axis=1)[rows, stop]
            inside, outside = way[rows, last][stopped], way[rows, stop][stopped]
            values[stopped], beyond[stopped] = self._close_in(which[stopped], inside, outside, counted[stopped])
        limits = self._first_limits(which, beyond, counted)
        if self._must_pass and self._is_sampled:
            self._back_off(which, starts, values, limits)
        return list(
            map(
                self._solution,
                which.tolist(),
                values.tolist(),
                limits,
                self._standing(which, values),
                np.asarray(is_within.any(axis=1)),
                self._governing_modes(which, values),
            )
        )

    def _back_off(self, which: Indices, starts: Array, values: Array, limits: list[Finding | None]) -> None:
        """What withholds the pass at an answer and not at the start, as a wall's scatter cut at Min can, stops it."""
        rows = np.flatnonzero(list(map(bool, found := self._standing(which, values))))
        rows = rows[np.flatnonzero([not each for each in self._standing(which[rows], starts[rows])])]
        inside, outside = starts[rows], values[rows]
        for _ in range(_HALVINGS if rows.size else 0):
            middle = (inside + outside) / 2
            is_open = np.array(list(map(bool, self._standing(which[rows], middle))))
            inside, outside = np.where(is_open, inside, middle), np.where(is_open, middle, outside)
        values[rows] = inside
        for row in rows.tolist():
            limits[row] = found[row][0]

    def _solution(
        self, case: int, value: float, limit: Finding | None, standing: Sequence[Finding], is_within: bool, mode: str
    ) -> Solution | InputError:
        unit = (self._cases.take(np.array([case])) if self._quantity.share_of else self._cases).unit_of(self._quantity)
        value = float(unit.from_si(value))
        at = f"{self._quantity.name} = {value:.4g} {unit.name}".strip()
        if limit and not is_within:
            return NoAnswerError(
                f"There is no solution within the limits: the goal is met only as far as {at}, "
                f"and there one is broken. {sentence(limit)}"
            )
        if self._must_pass and standing:
            return NoAnswerError(*(f"There is no solution: no value passes. {sentence(each)}" for each in standing))
        if limit:
            text = f"The search stops at {at}, where the goal is still met. Beyond that: {limit.gist or limit.text}"
            limit = remark(limit.code, text, gist=limit.gist)
        return Solution(value, unit.name, limit, tuple(standing), mode)

    def _governing_modes(self, which: Indices, values: Array) -> list[str]:
        found, members = [""] * len(which), [mode.name for mode in self._model.members]
        for asked, evaluation, places in self._probes(which, values) if members else ():
            steps = evaluation.values.steps
            if all(f"{mode}.ur" in steps for mode in members) and "ur" in steps:
                ur = evaluation.per_case(steps["ur"].value)
                for mode in members:
                    for row in asked[(evaluation.per_case(steps[f"{mode}.ur"].value) == ur)[places]].tolist():
                        found[row] = mode
        return found

    def _broken(self, which: Indices, values: Array) -> tuple[Mask, Mask]:
        """By case, value and check; and by case and value, whether it can be calculated."""
        broken = np.zeros((values.size, len(self._checks)), dtype=bool)
        calculable = np.full(values.size, not self._checks)
        trials = np.repeat(which, values.shape[1]), values.ravel()
        for asked, evaluation, places in self._probes(*trials) if self._checks else ():
            calculable[asked] = True
            for breach in evaluation.breaches:
                if breach.check in self._checks:
                    broken[asked, self._checks.index(breach.check)] |= breach.cases[places]
        return broken.reshape(*values.shape, len(self._checks)), calculable.reshape(values.shape)

    def _close_in(self, which: Indices, inside: Array, outside: Array, counted: Mask) -> tuple[Array, Array]:
        """A limit is a step, with no root to find. The checks that are broken outside say where it is, and far sooner
        than the whole model, which then has the last word."""
        suspects = self._broken(which, outside[:, None])[0][:, 0] & counted
        finest, guessed = 1.01 * np.abs(outside - inside) / _SPLITS**_ROUNDS, (inside, outside)
        for _ in range(_GUESSING_ROUNDS):
            points = np.linspace(*guessed, _GUESSING_SPLITS + 1, axis=1)
            guessed = _first_step(points, self._breaks_alone(which, points, suspects))
        inside, outside, active = inside.copy(), outside.copy(), np.arange(len(which))
        for _ in range(_ROUNDS):
            points = np.linspace(inside, outside, _SPLITS + 1, axis=1)
            points = np.column_stack([points, *(np.clip(each, points.min(1), points.max(1)) for each in guessed)])
            points = np.take_along_axis(points, np.argsort(np.abs(points - inside[:, None]), axis=1), axis=1)[active]
            is_beyond = np.asarray((self._broken(which[active], points)[0] & counted[active, None]).any(axis=-1))
            inside[active], outside[active] = _first_step(points, is_beyond)
            if not (active := np.flatnonzero(np.abs(outside - inside) > finest)).size:
                break
        return inside, outside

    def _breaks_alone(self, which: Indices, points: Array, suspects: Mask) -> Mask:
        """By case and point, whether one of the case's suspects is broken, under the load case that governs."""
        cases = self._cases.take(np.repeat(which, points.shape[1]))
        values = Values(self._model, cases.with_value(self._quantity, points.reshape(-1, 1))[0].given)
        found = np.zeros(points.shape, dtype=bool)
        for at in np.flatnonzero(suspects.any(axis=0)).tolist():
            if (holds := attempt(values.fork(), self._checks[at].holds)) is not None:
                holds = np.broadcast_to(holds, (points.size, 1)).astype(bool).reshape(points.shape)
                found |= ~holds & suspects[:, at, None]
        return found

    def _first_limits(self, which: Indices, values: Array, counted: Mask) -> list[Finding | None]:
        limits: list[Finding | None] = [None] * len(which)
        rows = np.flatnonzero(~np.isnan(values))
        for asked, evaluation, places in self._probes(which[rows], values[rows]):
            for breach in (each for each in evaluation.breaches if each.check in self._checks):
                for row, place in zip(rows[asked].tolist(), places.tolist(), strict=True):
                    if not limits[row] and breach.cases[place] and counted[row, self._checks.index(breach.check)]:
                        limits[row] = evaluation.finding_of(breach, place)
        return limits

    def _standing(self, which: Indices, values: Array) -> list[list[Finding]]:
        found: list[list[Finding]] = [[] for _ in which]
        for probes in (self._probes, self._sampled_probes)[: 1 + self._is_sampled]:
            for asked, evaluation, places in probes(which, values):
                for row, place in zip(asked.tolist(), places.tolist(), strict=True):
                    found[row] += evaluation.findings(place, alone=True)
        waive = self._cases.options.waive
        return [[each for each in with_waivers(distinct(own), waive) if each.blocks_a_pass] for own in found]


def _first_step(points: Array, is_beyond: Mask) -> tuple[Array, Array]:
    """The two points of each row between which it first goes beyond. Its ends are known to lie on either side."""
    is_beyond[:, 0], is_beyond[:, -1] = False, True
    rows, first = np.arange(len(points)), is_beyond.argmax(axis=1)
    return points[rows, first - 1], points[rows, first]


def solution_table(solutions: Sequence[Solution | InputError], labels: Sequence[str]) -> Rows:
    header = ("Case", "Value", "Unit", "Stopped by", "Still open", "Reason", "Governed by")
    return [header, *((label, *_cells(each)) for label, each in zip(labels, solutions, strict=True))]


def _cells(solution: Solution | InputError) -> tuple[Any, ...]:
    if isinstance(solution, InputError):
        return None, None, None, None, " ".join(solution.messages), None
    limit, still_open = solution.stopped_by, ", ".join(dict.fromkeys(each.code for each in solution.standing))
    return (
        solution.value,
        solution.unit,
        limit and limit.code,
        still_open,
        limit.text if limit else "The goal is just met.",
        limit.code if limit else solution.mode,
    )
