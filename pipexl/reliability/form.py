"""FORM: the design point, which is the nearest point to the origin at which the margin is zero.

The search is that of Hasofer, Lind, Rackwitz and Fiessler, with a merit function that shortens a bad step.
"""

from dataclasses import dataclass, fields
from functools import cache
from typing import Self

import numpy as np
from scipy import special

from pipexl.arrays import Array, Indices, Mask
from pipexl.reliability.doubts import Kind, doubt
from pipexl.reliability.problem import Estimate, Problem, fails
from pipexl.reliability.sampling import case_blocks, stream
from pipexl.reliability.tally import SMALLEST_POF, no_answer, too_small
from pipexl.reliability.vectors import dot, length, unit

_DIFFERENCE = 1e-3
_CORNER_PLANES = 6
_MOST_STEPS = 50
_LONGEST_STEP = 8.0
_RESTARTS = 4
_SCATTERED_POINTS = 256


@dataclass(frozen=True)
class DesignPoints:
    """A row a case. Points, directions and beta are NaN where the search did not converge."""

    points: Array
    directions: Array
    """Unit vectors towards failure."""
    beta: Array
    slope: Array
    """How fast the margin falls along the direction."""
    converged: Mask
    at_kink: Mask
    calls: Indices
    reached: Array
    """Where the search ended, converged or not."""

    @classmethod
    def unknown(cls, count: int, dimension: int) -> Self:
        points, directions, reached = np.full((3, count, dimension), np.nan)
        beta, slope = np.full((2, count), np.nan)
        converged, at_kink = np.zeros((2, count), bool)
        return cls(points, directions, beta, slope, converged, at_kink, np.zeros(count, np.intp), reached)

    def take(self, rows: Indices) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def keep_nearer(self, rows: Indices, found: Self) -> None:
        self.calls[rows] += found.calls
        nearer = found.converged & ~(np.abs(self.beta[rows]) <= np.abs(found.beta) + 1e-6)
        for name in ("points", "directions", "beta", "slope", "converged", "at_kink", "reached"):
            getattr(self, name)[rows[nearer]] = getattr(found, name)[nearer]

    def discard(self, rows: Indices) -> None:
        self.converged[rows] = False
        self.beta[rows] = self.points[rows] = self.directions[rows] = np.nan


def margins_at(problem: Problem, cases: Indices, points: Array) -> Array:
    """The margin at points of shape (cases, points, variables)."""
    return problem.margin(np.ascontiguousarray(points.transpose(2, 0, 1)), cases)


def design_points(problem: Problem) -> DesignPoints:
    """Each case's nearest design point, as far as restarts can tell."""
    design = DesignPoints.unknown(problem.cases, problem.dimension)
    with np.errstate(all="ignore"):
        for cases in case_blocks(np.arange(problem.cases), 6 * problem.dimension + 17):
            design.keep_nearer(cases, thorough_search(problem, cases, np.zeros((len(cases), problem.dimension))))
            for lost in case_blocks(cases[~design.converged[cases]], _SCATTERED_POINTS):
                _restart(problem, lost, design)
            _look_nearer(problem, cases[design.converged[cases]], design)
    return design


def thorough_search(problem: Problem, cases: Indices, starts: Array) -> DesignPoints:
    """As `search`, and it goes on where that stalls at a kink."""
    found = search(problem, cases, starts, _MOST_STEPS)
    if (stalled := np.flatnonzero(~found.converged & np.isfinite(found.reached[:, 0]))).size:
        found.keep_nearer(stalled, _corner_search(problem, cases[stalled], found.reached[stalled]))
    return found


def search(problem: Problem, cases: Indices, starts: Array, most_steps: int) -> DesignPoints:
    """The design point that each start leads to. Each step is one call."""
    count, dimension = starts.shape
    found = DesignPoints.unknown(count, dimension)
    stencil = _stencil(dimension)
    rows, point, step, aside = np.arange(count), starts, np.zeros(starts.shape), np.zeros(starts.shape)
    merit, penalty = np.full(count, np.inf), np.zeros(count)
    for _ in range(most_steps):
        trial = point + step
        margins = margins_at(problem, cases[rows], trial[:, None] + stencil)
        found.calls[rows] += len(stencil)
        direction, slope, distance = _linearise(margins)
        along, radius, size = dot(trial, direction), length(trial), np.abs(margins[:, 0])
        beta, new_aside = along + distance, trial - along[:, None] * direction
        done = (np.abs(distance) < 1e-5) & (length(new_aside) < 1e-4 * (1 + radius))
        if done.any():
            done &= ~_is_on_plateau(margins)
            solved = rows[done]
            found.beta[solved], found.directions[solved], found.slope[solved] = beta[done], direction[done], slope[done]
            found.points[solved], found.converged[solved] = beta[done, None] * direction[done], True

        # On a curved surface the plain step overshoots sideways. A secant says by how much.
        change = new_aside - aside
        damping = dot(step - dot(step, direction)[:, None] * direction, change) / dot(change, change)
        damping = np.where((damping > 0) & (np.abs(distance) < 0.3), np.clip(damping, 0.02, 4), 1.0)
        new_step = distance[:, None] * direction - damping[:, None] * new_aside
        new_step *= np.minimum(1, (_LONGEST_STEP + radius) / length(new_step))[:, None]
        new_penalty = (1.5 * np.maximum(radius, length(trial + new_step)) + 0.1) / slope

        better = np.isfinite(beta) & (radius**2 / 2 + penalty * size <= merit + 1e-7)
        point, aside = np.where(better[:, None], trial, point), np.where(better[:, None], new_aside, aside)
        step = np.where(better[:, None], new_step, 0.4 * step)
        merit = np.where(better, radius**2 / 2 + new_penalty * size, merit)
        penalty = np.where(better, new_penalty, penalty)
        found.reached[rows[better]] = trial[better]
        going = ~done & (length(step) > 1e-6) & (radius < 1e4)
        if not going.any():
            break
        if not going.all():
            rows, point, step = rows[going], point[going], step[going]
            aside, merit, penalty = aside[going], merit[going], penalty[going]
    return found


def _corner_search(problem: Problem, cases: Indices, starts: Array) -> DesignPoints:
    """At a kink the gradient swings from side to side. So each step goes to the nearest point that lies beyond all
    of the last few tangent planes."""
    count, dimension = starts.shape
    found, stencil = DesignPoints.unknown(count, dimension), _stencil(dimension)
    sides = np.where(fails(margins_at(problem, cases, np.zeros((1, 1, dimension)))), -1.0, 1.0)
    rows, points, planes = np.arange(count), starts.copy(), np.zeros((count, dimension + 1, _CORNER_PLANES))
    found.calls[:] = 1
    for number in range(_MOST_STEPS):
        direction, slope, distance = _linearise(margins_at(problem, cases[rows], points[rows, None] + stencil))
        found.calls[rows] += len(stencil)
        plane = np.column_stack([direction, dot(points[rows], direction) + distance])
        planes[rows, :, number % _CORNER_PLANES] = sides[rows] * plane
        before, points[rows] = points[rows], [_nearest_beyond(each) for each in planes[rows]]
        moved = length(points[rows] - before)
        done = (moved < 0.02) & (np.abs(distance) < 2e-3)
        solved = rows[done]
        found.points[solved], found.directions[solved] = points[solved], sides[solved] * unit(points[solved])
        found.beta[solved], found.slope[solved] = sides[solved, 0] * length(points[solved]), slope[done]
        found.converged[solved] = found.at_kink[solved] = True
        if not (rows := rows[~done & (moved < 1e3)]).size:
            break
    return found


def _nearest_beyond(planes: Array) -> Array:
    """Lawson and Hanson's least distance. Each column is a plane's normal, then its distance from the origin."""
    from scipy.optimize import nnls  # slow to import

    last = np.eye(len(planes))[-1]
    if not np.isfinite(planes).all():
        return np.full(len(planes) - 1, np.nan)
    residual = dot(planes, nnls(planes, last, maxiter=1000)[0]) - last
    return -residual[:-1] / residual[-1]


def _stencil(dimension: int) -> Array:
    return _DIFFERENCE * np.concatenate([np.zeros((1, dimension)), np.eye(dimension), -np.eye(dimension)])


def _is_on_plateau(margins: Array) -> Mask:
    """From the stencil's margins. A margin that is zero all the way up to a step does not say where the step is."""
    ahead, behind = np.split(margins[:, 1:] == 0, 2, axis=1)
    return (margins[:, 0] == 0) & (ahead != behind).any(axis=1)


def _linearise(margins: Array) -> tuple[Array, Array, Array]:
    """From the stencil's margins: the direction of failure, the slope, and how far along it the margin is zero."""
    dimension = margins.shape[1] // 2
    centre, ahead, behind = margins[:, 0], margins[:, 1 : dimension + 1], margins[:, dimension + 1 :]
    falls = (behind - ahead) / (2 * _DIFFERENCE)
    largest = np.abs(falls).max(axis=1)
    slope = largest * length(falls / largest[:, None])
    direction, distance = falls / slope[:, None], centre / slope
    # A margin such as fatigue damage runs over many decades. Reading it as an exponential saves many steps.
    weights = direction * direction
    bend = dot(ahead + behind - 2 * centre[:, None], weights) / (_DIFFERENCE**2 * slope * dot(weights, weights))
    growth = np.clip(-bend * distance, -0.99, 1e12)
    return direction, slope, distance * np.where(np.abs(growth) > 1e-6, np.log1p(growth) / growth, 1.0)


@cache
def _fixed_directions(count: int, dimension: int) -> Array:
    return unit(stream(0, "form").standard_normal((count, dimension)))


def _restart(problem: Problem, cases: Indices, design: DesignPoints) -> None:
    """For a start that is flat, symmetric or undefined: start again where rays from the origin change sides."""
    radii = np.geomspace(0.5, 20 * np.sqrt(problem.dimension), _SCATTERED_POINTS)
    scattered = radii[:, None] * _fixed_directions(_SCATTERED_POINTS, problem.dimension)
    scattered[0] = 0
    failing = fails(margins_at(problem, cases, scattered[None]))
    crossed = failing != failing[:, :1]
    # Where no ray crosses, the order leaves points near the origin, which are enough to break a symmetry.
    order = np.argsort(~crossed[:, 1:], axis=1, kind="stable")[:, :_RESTARTS] + 1
    ends, low, high = scattered[order], np.zeros(order.shape), np.ones(order.shape)
    for _ in range(halvings := 8):
        middle = (low + high) / 2
        beyond = fails(margins_at(problem, cases, middle[..., None] * ends)) != failing[:, :1]
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    design.calls[cases] += _SCATTERED_POINTS + halvings * _RESTARTS
    starts = np.where(failing[:, :1], high, low)[..., None] * ends
    found = thorough_search(problem, np.repeat(cases, _RESTARTS), starts.reshape(-1, problem.dimension))
    for number in range(_RESTARTS):
        design.keep_nearer(cases, found.take(np.arange(number, len(found.beta), _RESTARTS)))


def _look_nearer(problem: Problem, cases: Indices, design: DesignPoints) -> None:
    """Probes just inside each design point's sphere. A probe on the far side of the limit shows a nearer point:
    the search goes on from there, and the case has no answer if that fails."""
    axes = np.concatenate([np.eye(problem.dimension), -np.eye(problem.dimension)])
    tilts = np.concatenate([0.25 * axes, 0.9 * axes, 0.25 * _fixed_directions(16, problem.dimension)])
    for _ in range(_RESTARTS):
        cases = cases[np.abs(design.beta[cases]) > 0.01]
        if not cases.size:
            return
        beta, towards = design.beta[cases, None], design.directions[cases, None]
        rays = [-towards, np.broadcast_to(axes, (len(cases), *axes.shape)), unit(towards + tilts)]
        probes = 0.995 * beta[..., None] * np.concatenate(rays, axis=1)
        margins = margins_at(problem, cases, probes)
        design.calls[cases] += probes.shape[1]
        crossed = fails(margins) != (beta < 0)
        depth = np.where(crossed, np.nan_to_num(np.abs(margins), nan=0.0, posinf=0.0), -1.0)
        wrong = crossed.any(axis=1)
        if not wrong.any():
            return
        cases, before = cases[wrong], np.abs(beta[wrong, 0])
        design.keep_nearer(cases, thorough_search(problem, cases, probes[wrong, depth[wrong].argmax(axis=1)]))
        design.discard(cases[np.abs(design.beta[cases]) >= before])


def not_converged(method: str, calls: int) -> Estimate:
    return no_answer(method, calls, doubt(Kind.NO_DESIGN_POINT, method))


def approximation(value: float, method: str, calls: int, *, at_kink: bool = False) -> Estimate:
    if value < SMALLEST_POF:
        return too_small(method, calls)
    doubts = (doubt(Kind.APPROXIMATION, method.upper()), *[doubt(Kind.KINK)] * at_kink)
    return Estimate(value, value, value, method, calls, doubts, ((calls, value, value, value),))


def first_order(problem: Problem) -> list[Estimate]:
    design = design_points(problem)
    columns = special.ndtr(-design.beta), design.calls, design.converged, design.at_kink
    return [
        approximation(pof, "form", calls, at_kink=at_kink) if converged else not_converged("form", calls)
        for pof, calls, converged, at_kink in zip(*(column.tolist() for column in columns), strict=True)
    ]
