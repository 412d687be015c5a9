"""The search of PIPE_SOLVE.

The input's whole range is scanned, since the response need not be monotonic, and the first crossing from the safe
side is then closed in on. Every trial uses the same seed. All cases of a group are searched together. The answer
is then held to the method's limits: see `limits`.
"""

from collections.abc import Sequence
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from pipexl.analysis.evaluation import Evaluation
from pipexl.analysis.solving.bounds import RowBounds
from pipexl.analysis.solving.brackets import Brackets, close_in
from pipexl.analysis.solving.limits import Limits, Solution
from pipexl.analysis.solving.trials import Aim, Trials, is_sampled
from pipexl.analysis.studied import studied_output
from pipexl.arrays import Array, Indices
from pipexl.errors import InputError, NoAnswerError
from pipexl.graph import Model, Quantity
from pipexl.inputs.cases import Cases

# Stored workbooks search PIPE_CHECK for these words, so they must stay.
ALWAYS_MET = "the goal is met for every"
_FINE_POINTS = 257
_EVERY = 8
_CASES_AT_ONCE = 32


class AlwaysMetError(NoAnswerError):
    """There is no crossing, since every value will do."""


class _Walk(NamedTuple):
    """The first stretch of scanned points that meets the goal, walking in from the safe end."""

    first: int
    last: int
    beyond: int | None
    """The next point, unless the stretch runs to the end of the range."""


def solve(model: Model, cases: Cases, quantity: Quantity) -> Sequence[Solution | InputError]:
    if quantity.choices or quantity.name == "target":
        raise InputError(f"{quantity.name} cannot be solved for. Name a number of the design, such as a thickness.")
    if cases.options.threshold == "characteristic" and not is_sampled(model, cases):
        cases = _with_fixed_threshold(model, cases)
    if len(cases) <= _CASES_AT_ONCE:
        return _search(Trials(model, cases, quantity))
    blocks = np.array_split(np.arange(len(cases)), -(-len(cases) // _CASES_AT_ONCE))
    return [answer for block in blocks for answer in _search(Trials(model, cases.take(block), quantity))]


def _search(trials: Trials) -> list[Solution | InputError]:
    cases, quantity, limits = trials.cases, trials.quantity, Limits(trials)
    bounds = RowBounds(cases, quantity)
    answers: dict[int, Solution | InputError] = {}
    pending = np.arange(len(cases))
    for ranges in _ranges(cases, quantity):
        grid = np.broadcast_to(ranges, (len(cases), _FINE_POINTS))[pending]
        points, excess = _scan(trials, pending, grid)
        walks = [_walk(row, from_top=bounds.from_top(row, usual=quantity.role == "strength")) for row in excess]
        rows = np.flatnonzero([walk is not None for walk in walks])
        starts, lasts = (np.array([points[row, walk[at]] for row, walk in enumerate(walks) if walk]) for at in (0, 1))
        # Where a limit comes first, the crossing is of no interest.
        stopped = rows[limits.stop_before(pending[rows], grid[rows], starts, lasts)].tolist()
        closed = [walk._replace(beyond=None) if walk and row in stopped else walk for row, walk in enumerate(walks)]
        ends = _ends(trials, pending, points, excess, closed)
        found = dict(zip(rows.tolist(), limits.apply(pending[rows], grid[rows], starts, ends[0, rows]), strict=True))
        is_open = np.zeros(len(pending), dtype=bool)
        for row, (case, walk) in enumerate(zip(pending.tolist(), walks, strict=True)):
            answer = bounds.held(found.get(row))
            is_stopped = isinstance(answer, InputError) or (answer is not None and answer.stopped_by is not None)
            if answer is None or walk is None or (walk.beyond is None and not is_stopped):
                is_open[row] = True
                answers.setdefault(case, _no_solution(trials, excess[row], points[row]))
            elif isinstance(answer, Solution) and not is_stopped and np.isnan(ends[1, row]):
                answers[case] = NoAnswerError(
                    f"There is no solution: the goal is met as far as {quantity.name} = {answer.value:.4g} "
                    f"{answer.unit}, and beyond that nothing can be calculated. {trials.refusal}"
                )
            else:
                answers[case] = answer
        if not (pending := pending[is_open]).size:
            break
    return [answers[case] for case in range(len(cases))]


def _with_fixed_threshold(model: Model, cases: Cases) -> Cases:
    """A threshold that followed each trial's own Values could never be crossed by the code check."""
    if len(cases) > 1:
        raise InputError('With "threshold", "characteristic", solve one case at a time, or give a number.')
    output = studied_output(model, cases).name
    evaluation = Evaluation(model, cases, itemgetter(output), cases.options.factors or "code")
    return replace(cases, options=replace(cases.options, threshold=evaluation.shown(output, 0)))


def _ends(trials: Trials, which: Indices, points: Array, excess: Array, walks: Sequence[_Walk | None]) -> Array:
    """Rows of the furthest value that meets the goal, and of the excess just beyond it."""
    ends = np.array([[points[row, walk.last] if walk else np.nan, 0] for row, walk in enumerate(walks)]).T
    if crossings := [
        (row, walk.last, walk.beyond) for row, walk in enumerate(walks) if walk and walk.beyond is not None
    ]:
        rows, safe, unsafe = np.array(crossings).T
        at_ends = points[rows, safe], points[rows, unsafe], excess[rows, safe], excess[rows, unsafe]
        close_in(trials, brackets := Brackets(which[rows], *at_ends, points[rows], excess[rows]))
        ends[:, rows] = brackets.safe, brackets.unsafe_excess
    return ends


def _ranges(cases: Cases, quantity: Quantity) -> list[Array]:
    """Rising values to scan, with a row for each case or one for all. Later ranges are tried if earlier ones fail."""
    low, high = RowBounds(cases, quantity).searched
    if np.isfinite(high - low):
        if low > 0:
            return [np.geomspace(low, high, _FINE_POINTS)[None]]
        ends = np.arcsinh(np.array([low, high]) / (scale := 1e-3 * (high - low)))
        return [np.clip(scale * np.sinh(np.linspace(ends[0], ends[1], _FINE_POINTS)), low, high)[None]]
    value = cases.given.get(quantity.name, np.ones((1, 1)))
    size = np.where(value == 0, 1, np.abs(value))
    # Dense near the Value. Its own sign goes first, so that a square does not give its negative root.
    same_sign = np.sort(np.where(value < 0, -size, size) * np.exp(np.sinh(np.linspace(-3.3, 3.3, _FINE_POINTS))))
    either_sign = size * np.sinh(np.linspace(-21, 21, _FINE_POINTS)) / 100
    return [np.clip(same_sign, low, high), np.clip(either_sign, low, high)]


def _scan(trials: Trials, which: Indices, grid: Array) -> tuple[Array, Array]:
    """The points tried for each case, and their excess."""

    def tried(points: Array, cases: Indices = which, *, by_code: bool = False) -> Array:
        trial = np.repeat(cases, points.shape[1]), points.ravel()
        return (trials.by_code(*trial) if by_code else trials.sampled(*trial, Aim.MOSTLY_FAR)[0]).reshape(points.shape)

    if not trials.is_sampled or (trials.model.criterion.rate and not trials.cases.scatter):
        return grid, tried(grid, by_code=not trials.is_sampled)
    # A run costs too much for every point. Of each stretch, the one where the code check is worst is tried.
    try:
        code = np.nan_to_num(tried(grid, by_code=True), nan=-np.inf)
    except InputError:  # the code check may need an input that the POF does not
        code = np.zeros(grid.shape)
    stretches = code[:, 1:].reshape(len(grid), -1, _EVERY)
    worst = 1 + _EVERY * np.arange(stretches.shape[1]) + stretches.argmax(axis=2)
    chosen = np.column_stack([np.zeros(len(grid), dtype=int), worst, np.full(len(grid), _FINE_POINTS - 1)])
    points = np.take_along_axis(grid, chosen, axis=1)
    excess = tried(points)
    # A narrow safe stretch, such as a moment's about zero, lies where the code check is best.
    if (rows := np.flatnonzero(~(excess <= 0).any(axis=1))).size:
        best = np.where(np.isneginf(code[rows]), np.inf, code[rows])[:, 1:].argmin(axis=1)
        at, values = 1 + best // _EVERY, grid[rows, 1 + best]
        points[rows, at], excess[rows, at] = values, tried(values[:, None], which[rows])[:, 0]
    return points, excess


def _walk(excess: Array, *, from_top: bool) -> _Walk | None:
    valid = np.flatnonzero(~np.isnan(excess))
    if not (excess <= 0).any():
        return None
    low_safe, high_safe = excess[valid[0]] <= 0, excess[valid[-1]] <= 0
    step = -1 if (from_top if low_safe == high_safe else high_safe) else 1
    order = valid[::step]
    order = order[np.argmax(excess[order] <= 0) :]
    if (misses := np.flatnonzero(excess[order] > 0)).size:
        return _Walk(int(order[0]), int(order[misses[0] - 1]), int(order[misses[0]]))
    beyond = int(order[-1]) + step  # the crossing may still lie short of where the calculation is refused
    return _Walk(int(order[0]), int(order[-1]), beyond if 0 <= beyond < len(excess) else None)


def _no_solution(trials: Trials, excess: Array, points: Array) -> NoAnswerError:
    unit = trials.cases.unit_of(trials.quantity)
    name, tried = trials.quantity.name, unit.from_si(points[~np.isnan(excess)])
    if not tried.size:
        return NoAnswerError(f"There is no solution: no value of {name} can be calculated. {trials.refusal}")
    span = f"{name} from {tried[0]:.4g} to {tried[-1]:.4g} {unit.name}".strip()
    if (excess <= 0).any():
        return AlwaysMetError(f"There is no crossing: {ALWAYS_MET} {span}.")
    return NoAnswerError(f"There is no solution: the goal is missed for every {span}. Change another input.")
