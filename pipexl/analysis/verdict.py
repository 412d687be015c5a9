"""The verdict. Cells, commands and reports all go by `judge`, and nothing else gives one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from pipexl.errors import suggestion
from pipexl.findings import Finding, Severity, codes_of, distinct, remark
from pipexl.graph import Criterion
from pipexl.inputs.options import Options

APPROXIMATION_MARGIN = 3.0
"""FORM and SORM have no interval, so their POF must be this many times under the target."""
CLEARLY_HIGHER, WORTH_A_REMARK, NEGLIGIBLE_POF = 1.1, 2, 1e-12
"""For a case that is run again on stricter terms: two ratios of the new POF to its own, and the least worth telling."""


@dataclass(frozen=True)
class JudgedPof:
    """What is compared with the target: the POF, or where that accumulates, the worst year's that is known."""

    value: float
    lower: float
    upper: float
    name: str = "The POF"
    is_approximation: bool = False
    last_year: tuple[float, float] | None = None
    """The interval of the last year alone."""

    @property
    def highest(self) -> float:
        """What must be under the target for a pass."""
        return APPROXIMATION_MARGIN * self.upper if self.is_approximation else self.upper


@dataclass(frozen=True)
class Verdict:
    word: str
    reason: str
    findings: tuple[Finding, ...]
    """With the waivers applied, the most pressing first."""


def judge(
    criterion: Criterion,
    options: Options,
    findings: Iterable[Finding],
    checked: float | None,
    pof: JudgedPof | None,
    target: float | None,
) -> Verdict:
    """`checked` is the criterion's output in the code check. With no `pof`, the code check alone is judged."""
    found = with_waivers(distinct(findings), options.waive)
    counts_code = pof is None or options.acceptance != "pof"
    waived = codes_of(found, Severity.WAIVED)

    def verdict(word: str, *reasons: str) -> Verdict:
        note = [f"Waived: {', '.join(waived)}."] * bool(waived) + ["No POF was calculated."] * (pof is None)
        return Verdict(word, " ".join((*reasons, *note)), found)

    pof_failure = _pof_failure(pof, target) if pof and target is not None else ""
    failures = [pof_failure, _code_failure(criterion, checked, counts_code)]
    failures += [each.gist or each.text for each in found if each.severity is Severity.FAILURE]
    if any(failures):
        return verdict("fail", *filter(None, failures))
    if target is None and (pof or checked is None):
        return verdict("none", "There is no target. Give one, as the input target.")
    open_codes = codes_of(found, Severity.NOT_ASSESSED)
    doubts = [f"Not assessed: {', '.join(open_codes)}."] * bool(open_codes)
    doubts += filter(None, [_pof_doubt(pof, target) if pof and target is not None else ""])
    if doubts:
        return verdict("marginal", *doubts)
    if pof is None and checked is None:
        return verdict("marginal", "The code check could not be made.")
    if pof is None:
        return verdict("pass", f"The code check holds: {_against_limit(criterion, holds=True)}.")
    code = ", and the code check holds" if counts_code and checked is not None else "; the code check is not counted"
    return verdict("pass", f"{pof.name} is under the target of {target:.3g}{code}.")


def with_waivers(findings: Sequence[Finding], waive: Sequence[str]) -> tuple[Finding, ...]:
    found = [
        replace(each, severity=Severity.WAIVED)
        if each.severity is Severity.NOT_ASSESSED and each.code in waive
        else each
        for each in findings
    ]
    failed, still_open = codes_of(found, Severity.FAILURE), codes_of(found, Severity.NOT_ASSESSED)
    for code in waive:
        if code in failed:
            found.append(remark("waiver", f"{code} is a failure, which cannot be waived."))
        elif code not in codes_of(found, Severity.WAIVED) and (hint := suggestion(code, still_open)):
            found.append(remark("waiver", f"Waiving {code} has no effect here.{hint}"))
    return tuple(distinct(found))


def _against_limit(criterion: Criterion, *, holds: bool) -> str:
    name = "UR" if criterion.is_ratio else f"the {criterion.output}"
    return f"{name} is {'not ' * holds}{'below' if criterion.fails_below else 'over'} {criterion.limit:g}"


def _code_failure(criterion: Criterion, checked: float | None, counts: bool) -> str:
    if checked is not None and not math.isfinite(checked):
        return f"The code check fails: its {criterion.output} has no finite value."
    if checked is not None and counts and not criterion.holds(checked):
        return f"The code check fails: {_against_limit(criterion, holds=False)}, at {checked:.4g}."
    return ""


def _pof_failure(pof: JudgedPof, target: float) -> str:
    if pof.lower <= target:
        return ""
    if pof.last_year and pof.last_year[0] <= target:
        return f"The POF is over the target of {target:.3g} a year, on the average of all the years."
    return f"{pof.name} is over the target of {target:.3g}."


def _pof_doubt(pof: JudgedPof, target: float) -> str:
    if pof.highest < target:
        return ""
    if pof.last_year and pof.last_year[1] < target <= pof.upper:
        return f"{pof.name} is under the target of {target:.3g}, but an earlier year's is not."
    if pof.upper < target:
        return (
            f"{pof.name} is an approximation with no interval, and within a factor of {APPROXIMATION_MARGIN:g} of the "
            f"target of {target:.3g}. Leave out the option method."
        )
    return f"{pof.name} has a 95 % interval that includes the target of {target:.3g}."
