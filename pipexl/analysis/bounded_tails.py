"""Whether a POF rests on the bound of a distribution that was given in full.

A location, or a negative shape, puts a bound where the data merely thin out. So the case is run again with those
tails open. Bounds that an engineer sets, as Min and Max or by a family's range, are left alone.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pipexl.analysis.cache import CACHE
from pipexl.analysis.outcomes import BadCasesError
from pipexl.analysis.run import CaseRun, Run
from pipexl.analysis.verdict import CLEARLY_HIGHER, NEGLIGIBLE_POF, WORTH_A_REMARK, JudgedPof
from pipexl.errors import InputError
from pipexl.findings import Finding, not_assessed, remark
from pipexl.inputs.cases import Cases
from pipexl.inputs.scatter import Scatter
from pipexl.reliability.open_tails import OpenAbove, OpenBelow

BOUNDED_TAIL = "bounded_tail"


def _opened(scatter: Scatter) -> Scatter | None:
    if scatter.stated is None or scatter.stated.family.has_range:
        return None
    (low, high), whole = scatter.stated.distribution.ends(), scatter.whole
    if np.isfinite(low).all() and low.any():
        whole = OpenBelow(whole)
    if np.isfinite(high).all():
        whole = OpenAbove(whole)
    return None if whole is scatter.whole else replace(scatter, distribution=scatter.cut_alike(whole), stated=None)


def _opened_inputs(cases: Cases) -> dict[str, Scatter]:
    return {name: opened for name, scatter in cases.scatter.items() if (opened := _opened(scatter))}


def to_pass(cases: Cases) -> Cases:
    """The cases as a pass must hold for them."""
    opened = {} if BOUNDED_TAIL in cases.options.waive else _opened_inputs(cases)
    return replace(cases, scatter={**cases.scatter, **opened}) if opened else cases


def bounded_tails(case_run: CaseRun, judged_pof: Callable[[CaseRun], JudgedPof], target: float | None) -> list[Finding]:
    run = case_run.run
    opened = {name: each for name, each in _opened_inputs(run.cases).items() if name in run.sampler.names}
    if not opened:
        return []
    start = f"The distribution of {' and of '.join(opened)} has a bound, which no data can show."
    cure = "Fit a family with an open tail, such as gumbel for a load or lognormal for a strength."
    cases = replace(run.cases, scatter={**run.cases.scatter, **opened})
    try:
        again = CACHE.get(
            (run.identity, BOUNDED_TAIL), lambda: Run(run.model, cases, yearly=bool(run.event)), lambda _: 10**6
        )
        own, other = judged_pof(case_run), judged_pof(CaseRun(again, case_run.case))
    except (InputError, BadCasesError):
        return [not_assessed(BOUNDED_TAIL, f"{start} Without it there is no answer. {cure}")]
    text = f"{start} With an open tail, {own.value:.2g} becomes {other.value:.2g}."
    is_clearly_higher = other.lower > own.upper or other.value > CLEARLY_HIGHER * own.value
    if target is not None and own.highest <= target < other.highest and is_clearly_higher:
        return [not_assessed(BOUNDED_TAIL, f"{text} The pass would rest on the bound. {cure}", gist=start)]
    is_telling = other.value > max(WORTH_A_REMARK * own.value, NEGLIGIBLE_POF) or own.value == 0
    return [remark(BOUNDED_TAIL, f"{text} {cure}", gist=start)] if is_telling else []
