"""One case's whole answer, with its verdict."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter
from types import MappingProxyType
from typing import Any

from scipy import special

from pipexl.analysis.advice import advice
from pipexl.analysis.annual import annual
from pipexl.analysis.bounded_tails import bounded_tails
from pipexl.analysis.evaluation import CaseEvaluation, Evaluation, evaluate_each, unconfirmed
from pipexl.analysis.hidden_failures import hidden_failures
from pipexl.analysis.output_distribution import mean_over_sd
from pipexl.analysis.run import CaseRun, Run
from pipexl.analysis.studied import excess, has_threshold, studied_output
from pipexl.analysis.undefined import undefined_causes
from pipexl.analysis.verdict import JudgedPof, judge
from pipexl.analysis.worst_event import only_event_is_random
from pipexl.errors import InputError
from pipexl.findings import Finding, Severity, codes_of, not_assessed, remark
from pipexl.graph import Evidence, Model
from pipexl.inputs.cases import Cases
from pipexl.prose import sentence
from pipexl.version import VERSION

NO_CODE_CHECK = "code_check"
RESULT_ROWS = (
    *("pof", "lower", "upper", "beta", "basis", "target", "ur", "verdict", "random", "method", "calls", "seed"),
    *("factors", "warnings", "version", "reason", "unconfirmed"),
)
"""Those of PIPE_RESULT, before a model's details. Users have cells beside and below them, so no row may be added."""
_ANNUAL_ROWS = ("annual_pof", "annual_lower", "annual_upper")


@dataclass(frozen=True)
class Result:
    """None stands for a row that has no value. A code check alone has no POF."""

    pof: float | None
    lower: float | None
    upper: float | None
    beta: float | None
    basis: str
    target: float | None
    ur: float | None
    verdict: str
    random: tuple[str, ...]
    method: str
    calls: int
    seed: int
    factors: str
    warnings: tuple[str, ...]
    version: str
    reason: str
    unconfirmed: tuple[str, ...]
    """Quantities used whose formula or value could not be checked against the standard."""
    details: Mapping[str, float | str | None] = field(default_factory=dict)
    """Rows that only some models have."""
    not_assessed: tuple[str, ...] = ()
    """By code, what stands between this case and a pass."""
    waived: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = field(default=(), repr=False)
    """The warnings, as data."""
    judged: JudgedPof | None = field(default=None, repr=False)
    unlisted: tuple[str, ...] = field(default=(), repr=False)
    """The details for which PIPE_RESULT has no row."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"details": dict(self.details)}  # a read-only view cannot be pickled

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, details=MappingProxyType(state["details"]))

    @property
    def annual_pof(self) -> float | None:
        """The last year's, for a model whose POF accumulates over the years; or that in a year's worst storm."""
        annual = self.details.get("annual_pof")
        return annual if isinstance(annual, float) else None


Results = Sequence[Result | InputError]


def reliability_index(pof: float) -> float | None:
    return -float(special.ndtri(pof)) if 0 < pof < 1 else None


def target_of(run: Run, case: int) -> float | None:
    """The model's own target does not hold for another output or threshold."""
    return (
        _target(CaseEvaluation(run.evaluation, case)) if run.is_code_criterion or "target" in run.cases.given else None
    )


def _target(at: CaseEvaluation) -> float | None:
    target = at.shown("target")
    return None if target is None or math.isnan(target) else target


def judged_pof(case_run: CaseRun) -> JudgedPof:
    run, estimate = case_run.run, case_run.estimate
    is_approximation = run.options.method in ("form", "sorm") and not run.frequency
    if not run.criterion.period:
        name = "The frequency" if run.frequency else "The annual POF" if run.event else "The POF"
        return JudgedPof(estimate.value, estimate.lower, estimate.upper, name, is_approximation)
    years = annual(case_run)
    last = years.last_year
    return JudgedPof(
        max(last.value, years.earlier),
        max(last.lower, years.least_average),
        max(last.upper, years.earlier),
        "The last year's POF",
        is_approximation,
        (last.lower, last.upper),
    )


def sampled_result(case_run: CaseRun) -> Result:
    run, case, estimate = case_run.run, case_run.case, case_run.estimate
    sampled, checked = CaseEvaluation(run.evaluation, case), run.code_checks[case]
    if isinstance(checked, InputError):
        at, ur, findings = sampled, None, _no_code_check(checked, counts=run.options.acceptance != "pof")
    else:
        at, ur, findings = checked, _checked(checked), checked.findings()
    findings += [*sampled.findings(), *unconfirmed(at.evaluation, run.evaluation), *run.sample_findings[case]]
    findings += [*_one_sided(run.yearly or run), *advice(estimate.doubts), *undefined_causes(case_run)]
    last = annual(case_run).last_year if run.criterion.period else None
    if yearly := run.yearly:
        last = CaseRun(yearly, case).estimate
        findings += [*yearly.sample_findings[case], *advice(last.doubts)]
    findings += bounded_tails(CaseRun(yearly or run, case), judged_pof, target_of(run, case))
    findings += hidden_failures(case_run, target_of(run, case))
    result = _judged(
        [at, sampled],
        findings + [remark("nothing_random", only_event_is_random(event.noun)) for event in [run.event] if event],
        ur,
        judged_pof(CaseRun(yearly or run, case)),
        target_of(run, case),
        pof=estimate.value,
        lower=estimate.lower,
        upper=estimate.upper,
        beta=reliability_index(estimate.value),
        basis=_basis(run, case),
        random=tuple(run.sampler.names),
        method=estimate.method,
        calls=estimate.calls,
        factors=run.factors,
        details={
            **(dict(zip(_ANNUAL_ROWS, (last.value, last.lower, last.upper), strict=True)) if last else {}),
            **{name: at.shown(name) for name in run.model.reported},
            **({} if run.frequency else {"mean_over_sd": None if run.event else mean_over_sd(case_run)}),
        },
    )
    if not (yearly and yearly.event):
        return result
    figure = f"annual_pof is {result.annual_pof:.3g}, by pipexl's own rule for the year's worst {yearly.event.noun}."
    result = replace(result, reason=f"{result.reason} {figure}", unlisted=_ANNUAL_ROWS)
    return replace(result, pof=None, lower=None, upper=None, beta=None) if run.event else result


def code_results(model: Model, cases: Cases) -> list[Result | InputError]:
    """By the code check alone, with no sampling."""
    output = studied_output(model, cases)
    wanted = itemgetter(model.criterion.output, output.name)
    checks = evaluate_each(model, cases, wanted, "code")
    lacks_factors = cases.options.factors == "none" and any(isinstance(each, InputError) for each in checks)
    unfactored = evaluate_each(model, cases, wanted, "none") if lacks_factors else checks
    evaluations = {each.evaluation for each in (*checks, *unfactored) if not isinstance(each, InputError)}
    shared = {each: unconfirmed(each) for each in evaluations}
    is_usual = output.name == model.criterion.output and cases.options.threshold is None
    is_judged = not is_usual and has_threshold(output, model, cases)
    beyond = {each: ~(excess(output, each) <= 0) for each in evaluations if is_judged}

    def result(checked: CaseEvaluation | InputError, plain: CaseEvaluation | InputError) -> Result | InputError:
        if isinstance(at := plain if isinstance(checked, InputError) else checked, InputError):
            return at
        findings, ur = [*at.findings(), *shared[at.evaluation]], _checked(at)
        if is_judged and beyond[at.evaluation][at.case]:
            findings.append(Finding(Severity.FAILURE, "threshold", f"{output.name} is beyond its threshold."))
        if not isinstance(checked, InputError):
            return _code_result(at, findings, ur)
        # What fails with no factors fails with them, but what holds proves nothing.
        counted = None if ur is None or model.criterion.holds(ur) else ur
        return replace(
            _code_result(at, findings + _no_code_check(checked, counts=True), counted), ur=ur, factors="none"
        )

    return list(map(result, checks, unfactored))


def _code_result(at: CaseEvaluation, findings: list[Finding], ur: float | None) -> Result:
    model = at.evaluation.model
    return _judged(
        [at],
        findings,
        ur,
        None,
        _target(at),
        **dict.fromkeys(("pof", "lower", "upper", "beta")),
        basis="the code check at the Values",
        random=(),
        method="code check",
        calls=1,
        factors="code",
        details={
            **dict.fromkeys(_ANNUAL_ROWS if model.criterion.period else ()),
            **{name: at.shown(name) for name in model.reported},
            **({} if model.criterion.rate else {"mean_over_sd": None}),
        },
    )


def _checked(at: CaseEvaluation) -> float | None:
    """A frequency with no target has no UR."""
    criterion = at.evaluation.model.criterion
    return None if criterion.rate and _target(at) is None else at.shown(criterion.output)


def _no_code_check(error: InputError, *, counts: bool) -> list[Finding]:
    make = not_assessed if counts else remark
    return [make(NO_CODE_CHECK, f"There is no code check. {message}") for message in error.messages]


def _judged(
    evaluated: Sequence[CaseEvaluation],
    findings: list[Finding],
    ur: float | None,
    judged: JudgedPof | None,
    target: float | None,
    details: dict[str, Any],
    **rows: Any,
) -> Result:
    evaluations: list[Evaluation] = [each.evaluation for each in evaluated]
    options, doubtful = evaluations[0].cases.options, [evidence for evidence in Evidence if evidence.unconfirmed]
    verdict = judge(evaluations[0].model.criterion, options, findings, ur, judged, target)
    return Result(
        **rows,
        target=target,
        ur=ur,
        verdict=verdict.word,
        seed=options.seed,
        warnings=tuple(map(sentence, verdict.findings)),
        version=VERSION,
        reason=verdict.reason,
        unconfirmed=tuple(dict.fromkeys(name for each in evaluations for name in each.with_evidence(*doubtful))),
        details=MappingProxyType(details),
        not_assessed=codes_of(verdict.findings, Severity.NOT_ASSESSED),
        waived=codes_of(verdict.findings, Severity.WAIVED),
        findings=verdict.findings,
        judged=judged,
    )


def _basis(run: Run, case: int) -> str:
    if run.criterion.rate and not run.frequency:
        return f"probability that {run.output.name} exceeds the threshold"
    return run.evaluation.quote(run.criterion.basis, case)


def _one_sided(run: Run) -> list[Finding]:
    """The standards' targets assume scatter in both load and strength."""
    if run.criterion.rate or not any(quantity.role for quantity in run.model.quantities):
        return []
    roles = {run.model.by_name[name].role for name in run.sampler.names}
    return [
        remark(
            "one_sided_scatter",
            f"No {role} is random, so the POF leaves out that scatter. Give a {role} input, or {bias}, a distribution.",
        )
        for role, bias in (("load", "load_bias"), ("strength", "resistance_bias"))
        if role not in roles
    ]
