"""The methods by name."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.reliability import auto, form
from pipexl.reliability.batch import Margins
from pipexl.reliability.doubts import Kind, doubt
from pipexl.reliability.importance import samplers
from pipexl.reliability.layers import Layers
from pipexl.reliability.line import Lines
from pipexl.reliability.monte_carlo import LEAST_CHUNKS, chunk_size, count_failures
from pipexl.reliability.problem import ONLY_CASE, USUAL_CALLS, CaseMargin, Estimate, Failures, Problem, Settings, fails
from pipexl.reliability.regions import FURTHEST, Regions, most_beyond
from pipexl.reliability.sampling import normal_chunks
from pipexl.reliability.sorm import second_order
from pipexl.reliability.subset import subset_simulation
from pipexl.reliability.tally import no_answer, too_small


def _line(problem: Problem, settings: Settings) -> list[Estimate]:
    design, margins = form.design_points(problem), Margins(problem)
    margins.calls += design.calls
    return [_line_case(margins, case, design.take(np.array([case])), settings) for case in range(problem.cases)]


def _line_case(margins: Margins, case: int, design: form.DesignPoints, settings: Settings) -> Estimate:
    margin = margins.of_case(case)
    if not design.converged[0]:
        return form.not_converged("line", margin.calls)
    if design.beta[0] > FURTHEST:
        return too_small("line", margin.calls)
    regions = Regions(margin, replace(settings, accuracy=0.05), design.points)
    if design.beta[0] > 0:
        regions.scan()
    margins.calls[case] = margin.calls
    lines = Lines(margins, np.array([case]), design, settings)
    lines.start(ONLY_CASE)
    lines.finish(ONLY_CASE)
    (tally,) = lines.tallies
    if tally.value < 0.01 * tally.unit and not lines.is_regular[0]:
        return no_answer("line", int(margins.calls[case]), doubt(Kind.LINES_MISS))
    return _allowing_for(regions.relevant_beside(design.points), tally.estimate("line", settings))


def _allowing_for(missed: Array, estimate: Estimate) -> Estimate:
    """Widens the interval by the regions, with these centres, that the method did not follow."""
    beyond = most_beyond(missed)
    if beyond <= 1e-3 * estimate.value:
        return estimate
    found = doubt(Kind.REGION_NOT_FOLLOWED, estimate.method)
    upper = min(estimate.upper + beyond, 1.0)
    value = upper if estimate.value == estimate.upper else estimate.value
    return replace(estimate, value=value, upper=upper, doubts=(*estimate.doubts, found))


def _importance(problem: Problem, settings: Settings) -> list[Estimate]:
    return [sampler.estimate() for sampler in samplers(auto.surveys(problem, settings), settings)]


def _subset(problem: Problem, settings: Settings) -> list[Estimate]:
    estimates = []
    for margin, regions in auto.surveys(problem, settings):
        found, failing = subset_simulation(margin, settings)
        estimates.append(_allowing_for(regions.missed_by(failing.T), found))
    return estimates


def checked_design_point(problem: Problem, settings: Settings) -> form.DesignPoints:
    """As `form.design_points`, for a problem of one case, and with auto's search for a nearer region."""
    design = form.design_points(problem)
    if design.beta[0] <= 0:
        return design
    with np.errstate(all="ignore"):
        regions = Regions(CaseMargin(problem, 0), settings, design.points[design.converged])
        regions.scan()
        if len(centres := regions.relevant()):
            design.keep_nearer(ONLY_CASE, form.thorough_search(problem, ONLY_CASE, centres[:1]))
        pof = float(special.ndtr(-design.beta[0]))
        is_outweighed = bool(problem.switching and pof > 0 and Layers(problem, 0, settings, pof, share=1))
    if is_outweighed or design.beta[0] > 1.02 * regions.nearest:
        design.discard(ONLY_CASE)
    return design


_METHODS: dict[str, Callable[[Problem, Settings], list[Estimate]]] = {
    "auto": auto.automatic,
    "mc": count_failures,
    "form": lambda problem, _: form.first_order(problem),
    "sorm": lambda problem, _: second_order(problem),
    "line": _line,
    "importance": _importance,
    "subset": _subset,
}
METHODS = tuple(_METHODS)
_BLIND_TO_LAYERS = ("mc", "form", "sorm")


def estimate(problem: Problem, settings: Settings, method: str = "auto") -> list[Estimate]:
    """One estimate a case. A case with no trustworthy answer has the value NaN, and the reason among its doubts."""
    with np.errstate(all="ignore"):
        if not problem.switching or method in _BLIND_TO_LAYERS:
            return _METHODS[method](problem, settings)
        plain = _METHODS[method](replace(problem, keep_failures=None, observer=None), settings)
        return [_with_layers(problem, case, found, settings, method) for case, found in enumerate(plain)]


def _with_layers(problem: Problem, case: int, plain: Estimate, settings: Settings, method: str) -> Estimate:
    if np.isnan(plain.value) or plain.method == auto.BY_COUNTING:
        return plain
    layers = Layers(problem, case, settings, plain.lower)
    if not layers:
        return layers.added_to(plain)
    (rest,) = _METHODS[method](layers.rest(), settings)
    return rest if np.isnan(rest.value) else layers.added_to(replace(rest, calls=plain.calls))


def weighted_failures(problem: Problem, case: int, settings: Settings) -> Failures:
    """Empty if none was found."""
    cases, batches = np.array([case]), []
    if settings.budget > USUAL_CALLS:
        settings = replace(settings, samples=USUAL_CALLS)
    with np.errstate(all="ignore"):
        if not auto.is_common(Margins(problem), cases, settings)[0]:
            (sampler,) = samplers(auto.survey(Margins(problem), cases, settings)[1], settings)
            found = sampler.failures()
            if problem.switching and (layers := Layers(problem, case, settings, float(found.weights.sum()))):
                return layers.failures(weighted_failures(layers.rest(), 0, settings))
            return found
        count = settings.samples or min(LEAST_CHUNKS * chunk_size(settings), settings.budget)
        for points in normal_chunks(settings.seed, problem.dimension, count):
            margins = problem.margin(points, cases)[0]
            failing = fails(margins)
            batches.append((points[:, 0, failing], margins[failing], np.ones(failing.sum())))
        return Failures.joined(batches, problem.dimension, 1 / count)
