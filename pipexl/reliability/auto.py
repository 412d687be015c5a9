"""The automatic method: the cheapest one that the problem is shown to suit.

Each stage takes a whole block of cases, and hands on those that it cannot settle. No step lets one case see another.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipexl.arrays import Array, Indices, Mask
from pipexl.reliability import form
from pipexl.reliability.batch import Margins
from pipexl.reliability.errands import pursue
from pipexl.reliability.form import DesignPoints
from pipexl.reliability.importance import ImportanceSampler, samplers
from pipexl.reliability.line import Lines
from pipexl.reliability.monte_carlo import LEAST_CHUNKS, count_failures
from pipexl.reliability.problem import USUAL_CALLS, CaseMargin, Estimate, Failures, Problem, Settings, fails
from pipexl.reliability.regions import FURTHEST, Regions
from pipexl.reliability.sampling import stream
from pipexl.reliability.side_regions import allowed_share, main_and_sides, side_bounds
from pipexl.reliability.tally import too_small
from pipexl.reliability.vectors import length, product, unit

BY_COUNTING = "auto: mc"
BY_LINES = "auto: line, checked by a search for other regions"
_SCOUTS = 128
_COMMON_SHARE, _LEAST_CHUNKS_COUNTED = 0.3, 2
# A search that takes longer is on a rough surface, which importance sampling serves better.
_FORM_STEPS, _FORM_STEPS_FROM_NEAR = 20, 14
_VARIABLES_AT_ONCE = 4096
"""Of all the cases in a block. With many variables there are fewer, as a stencil grows with their square."""


def blocks(problem: Problem) -> list[Indices]:
    size = max(_VARIABLES_AT_ONCE // max(problem.dimension, problem.dimension**2 // 16, 8), 1)
    return np.array_split(np.arange(problem.cases), -(-problem.cases // size))


def is_common(margins: Margins, cases: Indices, settings: Settings) -> Mask:
    """Whether each case fails so often that counting is best."""
    points = stream(settings.seed, "scout").standard_normal((margins.problem.dimension, 1, _SCOUTS))
    return margins.failing(cases, points).mean(axis=1) >= _COMMON_SHARE


class Surveyed(NamedTuple):
    margin: CaseMargin
    regions: Regions


def survey(
    margins: Margins, cases: Indices, settings: Settings, betas: Sequence[float] = ()
) -> tuple[DesignPoints, list[Surveyed]]:
    """For each case, the design point that the origin leads to and the regions of failure.

    With `betas`, it looks only for those that would matter beside such a reliability index.
    """
    design = form.search(margins.problem, cases, np.zeros((len(cases), margins.problem.dimension)), _FORM_STEPS)
    margins.calls[cases] += design.calls
    surveyed = [
        Surveyed(margin, Regions(margin, settings, design.points[row : row + int(design.beta[row] > 0)]))
        for row, margin in enumerate(map(margins.of_case, cases.tolist()))
    ]
    for (_, regions), beta in zip(surveyed, betas, strict=False):
        regions.beta = beta
    pursue([(margin, regions.scanning()) for margin, regions in surveyed], settings)
    for row in np.flatnonzero(~design.converged).tolist():
        # The margin fell away from the origin, but FORM lost the trail short of every known region.
        if length(design.reached[row]) < 0.9 * surveyed[row].regions.nearest:
            surveyed[row].regions.explore()
    margins.calls[cases] = [margin.calls for margin, _ in surveyed]
    return design, surveyed


def surveys(problem: Problem, settings: Settings) -> Iterator[Surveyed]:
    margins = Margins(problem)
    for cases in blocks(problem):
        yield from survey(margins, cases, settings)[1]


def automatic(problem: Problem, settings: Settings) -> list[Estimate]:
    margins = Margins(problem)
    estimates: dict[int, Estimate] = {}
    for cases in blocks(problem):
        common = is_common(margins, cases, settings)
        if common.any():
            counted = (replace(each, method=BY_COUNTING) for each in _by_counting(problem, cases[common], settings))
            estimates |= zip(cases[common].tolist(), counted, strict=True)
        if not common.all():
            estimates |= _rare(margins, cases[~common], settings)
    return [estimates[case] for case in range(problem.cases)]


def _by_counting(problem: Problem, cases: Indices, settings: Settings) -> list[Estimate]:
    if (observer := problem.observer) is None:
        return count_failures(problem, settings, cases, _LEAST_CHUNKS_COUNTED)
    seen: list[tuple[Array, Array, Array]] = []

    def margin(points: Array, only: Indices) -> Array:
        margins = problem.margin(points, only)
        if len(seen) < LEAST_CHUNKS:
            failing = fails(margins[0])
            seen.append((points[:, 0, failing], margins[0, failing], np.ones(failing.sum())))
        return margins

    estimates = []
    for case in cases.tolist():
        estimates += count_failures(replace(problem, margin=margin), settings, np.array([case]), _LEAST_CHUNKS_COUNTED)
        count = max(sum(len(margins) for _, margins, _ in seen), 1)
        observer.points(case, Failures.joined(seen, problem.dimension, estimates[-1].value / count))
        seen.clear()
    return estimates


def _rare(margins: Margins, cases: Indices, settings: Settings) -> dict[int, Estimate]:
    design, surveyed = survey(margins, cases, settings)
    centres = [main_and_sides(regions, settings) for _, regions in surveyed]
    rows = _with_one_design_point(margins, cases, design, centres)
    sides = side_bounds(margins, cases[rows], [centres[row] for row in rows], settings)
    estimates = _by_lines(margins, cases[rows], design.take(rows), sides, settings)
    unsettled = [each for each in surveyed if each.margin.case not in estimates]
    for margin, _ in unsettled:
        margin.calls = int(margins.calls[margin.case])
    return estimates | {each.margin.case: _by_importance(each, settings) for each in samplers(unsettled, settings)}


def _with_one_design_point(margins: Margins, cases: Indices, design: DesignPoints, regions: list[Array]) -> Indices:
    """The rows whose first region is smooth. Where it is not the one that the origin led to, `design` is changed."""
    centres = np.array([each[0] if len(each) else np.full(each.shape[1], np.nan) for each in regions])
    is_hopeful = np.isfinite(centres[:, 0])
    if (moved := np.flatnonzero(is_hopeful & (centres != design.points).any(axis=1))).size:
        found = form.search(margins.problem, cases[moved], centres[moved], _FORM_STEPS_FROM_NEAR)
        margins.calls[cases[moved]] += found.calls
        design.discard(moved)
        design.keep_nearer(moved, found)
    return np.flatnonzero(is_hopeful & (design.beta > 0) & (np.abs(design.points - centres).max(axis=1) < 1))


def _by_lines(
    margins: Margins, cases: Indices, design: DesignPoints, sides: Array, settings: Settings
) -> dict[int, Estimate]:
    """The estimates of those cases whose lines all behave, and whose `sides`, the other regions, hold little."""
    remote = design.beta > FURTHEST
    estimates = {case: too_small(BY_LINES, int(margins.calls[case])) for case in cases[remote].tolist()}
    if remote.all():
        return estimates
    lines, sides = Lines(margins, cases[~remote], design.take(np.flatnonzero(~remote)), settings), sides[~remote]
    rows = np.flatnonzero(lines.is_regular)
    lines.start(rows)
    lines.finish(rows := _steady(lines, rows))
    rows = _steady(lines, rows)
    shares = sides[rows] / np.array([lines.tallies[row].value for row in rows])
    rows, shares = (each[shares <= allowed_share(settings)] for each in (rows, shares))
    if rows.size and margins.problem.observer:
        margins.problem.observer.lines(lines.sample(rows), shares)
    for row in rows.tolist():
        found = lines.tallies[row].estimate(BY_LINES, settings)
        estimates[int(lines.cases[row])] = replace(found, upper=min(found.upper + float(sides[row]), 1.0))
    return estimates


def _steady(lines: Lines, rows: Indices) -> Indices:
    """Lines that differ much have a long tail, which makes their interval too narrow."""
    tallies = (lines.tallies[row] for row in rows)
    alike = [each.effective_count > 0.85 * each.count and each.value > 0.1 * each.unit for each in tallies]
    return rows[np.array(alike, dtype=bool) & lines.is_regular[rows]]


def _by_importance(sampler: ImportanceSampler, settings: Settings) -> Estimate:
    margin, regions = sampler.margin, sampler.regions
    problem, case = margin.problem, margin.case
    if (problem.keep_failures or problem.observer) and settings.budget <= USUAL_CALLS:
        failures = sampler.failures()
        if problem.observer:
            problem.observer.points(case, failures)
        # So far short of the budget, the calls that went on lines cannot have cut any step short.
        if problem.keep_failures and margin.calls < settings.budget / 3:
            problem.keep_failures(case, failures)
    estimate, rays = sampler.estimate(), unit(regions.relevant())
    if not sampler.tally.count:
        return replace(estimate, method="auto: a search for failure")
    where = " in several directions" if product(rays, rays.T).min() < 0.5 and rays.any() else ""
    check = "subset" if regions.descent else "a search for other regions"
    return replace(estimate, method=f"auto: importance{where}, checked by {check}")
