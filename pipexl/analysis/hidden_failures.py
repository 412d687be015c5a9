"""Whether the POF of a user's own calculation rests on samples that only look safe.

MAX(margin, 0) never goes below zero, IFERROR(UR, 0) turns a breakdown into a pass, and so does a capacity that turns
negative under a load. Where such samples exist, the case is run again with them as failures.
"""

from contextlib import suppress

import numpy as np

from pipexl.analysis.cache import CACHE
from pipexl.analysis.run import CaseRun
from pipexl.analysis.verdict import CLEARLY_HIGHER, NEGLIGIBLE_POF, WORTH_A_REMARK, JudgedPof
from pipexl.arrays import Array, Indices, Mask
from pipexl.errors import InputError
from pipexl.findings import Finding, not_assessed, remark
from pipexl.graph.model import Inner
from pipexl.reliability import methods
from pipexl.reliability.problem import Estimate, Problem
from pipexl.reliability.sampling import stream

HIDDEN_FAILURE = "hidden_failure"
_SCOUTS, _SPREAD = 1024, 3.0
"""With so wide a spread, some twenty scouts land in a region whose probability is 1e-9."""
_RAYS, _HALVINGS = 4, 30
_LEAST_JUMP = 0.01
"""As a share of the margin at the medians."""
_MOST_NAMED = 2


def _outcome(case_run: CaseRun) -> tuple[list[str], Estimate | None]:
    run = case_run.run
    if run.model.inner is None or run.output.name != run.criterion.output:
        return [], None
    search = _Search(case_run, run.model.inner)
    return CACHE.get((run.identity, case_run.case, HIDDEN_FAILURE), search.outcome, lambda _: 10**3)


def with_hidden_failures(case_run: CaseRun, pof: JudgedPof, target: float) -> JudgedPof:
    """The POF that a solution must meet."""
    if pof.value > target or HIDDEN_FAILURE in case_run.run.options.waive:
        return pof
    strict = _outcome(case_run)[1]
    if strict is None or not strict.value > CLEARLY_HIGHER * pof.value:
        return pof
    # The estimate's own lower bound leaves out the samples that were made failures.
    return JudgedPof(strict.value, max(2 * strict.value - strict.upper, 0.0), strict.upper)


def hidden_failures(case_run: CaseRun, target: float | None) -> list[Finding]:
    own, (causes, strict) = case_run.estimate, _outcome(case_run)
    if strict is None:
        return []
    start = f"Some samples count as safe where {', or where '.join(causes[:_MOST_NAMED])}."
    cure = "Use an output that runs on past its limit, unrounded, and let a breakdown show as an error."
    if np.isnan(strict.value):
        return [not_assessed(HIDDEN_FAILURE, f"{start} If they are failures, there is no answer. {cure}")]
    text = f"{start} If they are failures, the POF is {strict.value:.2g}. {cure}"
    if target is not None and own.upper < target <= strict.upper and strict.value > CLEARLY_HIGHER * own.value:
        return [not_assessed(HIDDEN_FAILURE, text, gist=start)]
    is_telling = strict.value > max(WORTH_A_REMARK * own.value, NEGLIGIBLE_POF)
    return [remark(HIDDEN_FAILURE, text, gist=start)] if is_telling else []


class _Search:
    def __init__(self, case_run: CaseRun, inner: Inner) -> None:
        self._run, self._case = case_run.run, np.array([case_run.case])
        self._lapses, self._inputs_of = inner.lapses, inner.inputs

    def outcome(self) -> tuple[list[str], Estimate | None]:
        """The causes in words, and the POF with their samples as failures."""
        dimension = len(self._run.sampler.names)
        scouts = _SPREAD * stream(self._run.settings.seed, HIDDEN_FAILURE).standard_normal((dimension, 1, _SCOUTS))
        scouts[..., 0] = 0
        # What refuses only the far-flung scouts, such as an address that moves, is no fault of the case.
        with suppress(InputError), np.errstate(all="ignore"):
            margins, counts = self._margin(scouts), self._counts(scouts)
            # A flag that is 0 when safe, and fails above 0, rests on its limit by design.
            sticks = bool((margins == 0).any() and not (margins[0] == 0 and (margins < 0).any()))
            jumping = self._jumping(scouts, margins, counts)
            causes = ["the output is exactly at its limit"] * sticks + [self._lapses.texts[at] for at in jumping]
            if causes:
                return list(dict.fromkeys(causes)), self._strict(sticks, jumping, counts[jumping, :1])
        return [], None

    def _margin(self, points: Array) -> Array:
        return self._run.margin(self._run.response(points, self._case), self._case, plain=True)[0]

    def _counts(self, points: Array) -> Array:
        """By lapse and point."""
        if not self._lapses.texts:
            return np.empty((0, points.shape[-1]))
        sampler = self._run.sampler
        inputs = dict(zip(sampler.names, sampler.vector.inputs(points, self._case), strict=True))
        counts = self._lapses.counts(sampler.values_at(inputs, self._case, traced=False).run(self._inputs_of))
        return np.broadcast_to(counts.reshape(len(counts), -1), (len(counts), points.shape[-1]))

    def _jumping(self, scouts: Array, margins: Array, counts: Array) -> Indices:
        """The lapses at whose onset the output jumps to the safe side. A clamp, or a check that fades out, does not."""
        is_suspect: Mask = (counts > counts[:, :1]) & (margins >= 0)
        lapse, scout = np.nonzero(is_suspect & (np.cumsum(is_suspect, axis=1) <= _RAYS))
        if not lapse.size:
            return lapse
        ends, near, far = scouts[..., scout], np.zeros(lapse.size), np.ones(lapse.size)
        for _ in range(_HALVINGS):
            middle = (near + far) / 2
            has_lapsed = self._counts(ends * middle)[lapse, np.arange(lapse.size)] > counts[lapse, 0]
            near, far = np.where(has_lapsed, near, middle), np.where(has_lapsed, middle, far)
        before, after = self._margin(ends * near), self._margin(ends * far)
        return np.unique(lapse[(after >= 0) & ~(after - before <= _LEAST_JUMP * abs(margins[0]))])

    def _strict(self, sticks: bool, jumping: Indices, usual: Array) -> Estimate:
        def margin(points: Array, _: Indices) -> Array:
            margins = self._margin(points)
            is_hidden = (margins == 0) & sticks
            if jumping.size:
                is_hidden |= (self._counts(points)[jumping] > usual).any(axis=0) & (margins >= 0)
            return np.where(is_hidden, np.nan, margins)[None]

        switching = self._run.sampler.switching()
        of_the_case = (lambda points, _: switching(points, self._case)) if switching else None
        problem = Problem(margin, len(self._run.sampler.names), 1, switching=of_the_case)
        return methods.estimate(problem, self._run.settings)[0]
