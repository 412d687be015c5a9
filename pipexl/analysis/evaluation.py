"""A group of cases at their Values: what they need, what is refused, and what is found."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from operator import itemgetter
from string import Formatter
from typing import Any, NamedTuple

import numpy as np

from pipexl import units
from pipexl.analysis.accounting import Account
from pipexl.analysis.breaches import Breach, breaches
from pipexl.analysis.outcomes import BadCasesError
from pipexl.arrays import Array
from pipexl.errors import InputError
from pipexl.findings import Finding, Severity, not_assessed, remark
from pipexl.graph import Evidence, Model, Quantity, Values
from pipexl.graph.quantity import Formula
from pipexl.inputs.cases import Cases

UNCONFIRMED = "unconfirmed"


class Evaluation:
    """`wanted`, worked out for every case. Raises for missing inputs, hidden overrides and refused cases."""

    def __init__(self, model: Model, cases: Cases, wanted: Formula, factors: str, *, sampled: bool = False) -> None:
        self.model, self.cases = model, cases
        random = frozenset(cases.scatter if sampled else ())
        self.values = Values(model, cases.given, factors, random, worked=cases.worked_steps(factors, random))
        self.result = self.values.run(wanted)
        if self.values.missing:
            raise InputError(*missing_messages(model, cases, self.values.missing))
        if hidden := sorted(filter(self._is_in_vain, cases.overridden & self._hidden.keys())):
            raise InputError(*(self._hidden_message(name, "Overriding") for name in hidden))
        if refusals := self._by_case(breaches(self.values, len(cases), refusals=True)):
            raise BadCasesError({case: InputError(*(each.text for each in found)) for case, found in refusals.items()})

    def per_case(self, value: Any) -> Array:
        return np.broadcast_to(value, (len(self.cases), 1))[:, 0]

    def shown(self, name: str, case: int) -> Any:
        """Any quantity in its default unit, or None if it needs an input that was not given."""
        return _shown(self.values, name, case)

    def quote(self, template: str, case: int) -> str:
        return _Quoter(self.values, case).format(template)

    @cached_property
    def breaches(self) -> list[Breach]:
        return breaches(self.values, len(self.cases), refusals=False)

    def findings(self, case: int, *, alone: bool = False) -> list[Finding]:
        """All but the one that names what is unconfirmed, since `unconfirmed` joins that for several evaluations.

        `alone` spares wording those of the other cases.
        """
        breached = (self.finding_of(each, case) for each in self.breaches if each.cases[case])
        own = breached if alone else self._findings_by_case.get(case, ())
        return [*self.cases.findings, *own, *self._hidden_scatter, *self.account.findings(case)]

    @cached_property
    def account(self) -> Account:
        return Account(self.cases, self.values)

    def with_evidence(self, *evidence: Evidence) -> list[str]:
        steps = self.values.record.items()
        return list(
            dict.fromkeys(key if isinstance(key, str) else key[0] for key, step in steps if step.evidence in evidence)
        )

    @cached_property
    def _findings_by_case(self) -> dict[int, list[Finding]]:
        return self._by_case(self.breaches)

    @cached_property
    def _hidden_scatter(self) -> list[Finding]:
        names = sorted(self.values.random & self._hidden.keys())
        return [not_assessed("hidden_scatter", self._hidden_message(name, "The scatter of")) for name in names]

    def _by_case(self, found: Iterable[Breach]) -> dict[int, list[Finding]]:
        findings = defaultdict(list)
        for breach in found:
            for case in np.flatnonzero(breach.cases).tolist():
                findings[case].append(self.finding_of(breach, case))
        return findings

    def finding_of(self, breach: Breach, case: int) -> Finding:
        check = breach.check
        if breach.lacking:
            text = f'Without {" and ".join(breach.lacking)}, this cannot be ruled out: "{check.limit}" Give that input.'
            return Finding(check.severity, check.code, text)
        text = _Quoter(breach.values, case).format(check.message)
        text += f" That is under the load case {breach.load_case}." if breach.load_case else ""
        finding = Finding(check.severity, check.code, text, gist=check.limit)
        is_covered = check.covered_by_code_check and self.cases.options.acceptance != "pof"
        return replace(finding, severity=Severity.REMARK) if is_covered else finding

    @cached_property
    def _hidden(self) -> dict[str, str]:
        """Inputs that nothing uses because a derived quantity is given, each with that quantity."""
        is_at_stake = (self.cases.overridden | self.values.random) - self.values.steps.keys()
        return self.account.hidden if is_at_stake else {}

    def _is_in_vain(self, name: str) -> bool:
        """A step on the way to the answer need not depend on an override that the answer does."""
        return self.model.criterion.output in self.values.steps or not self.account.is_used(name)

    def _hidden_message(self, name: str, what: str) -> str:
        derived = self._hidden[name]
        return f"{what} {name} has no effect, as {derived} is given in place of its formula. Clear one of the two."


class CaseEvaluation(NamedTuple):
    evaluation: Evaluation
    case: int

    def shown(self, name: str) -> Any:
        return self.evaluation.shown(name, self.case)

    def findings(self) -> list[Finding]:
        return self.evaluation.findings(self.case)


def evaluate_each(model: Model, cases: Cases, wanted: Formula, factors: str) -> list[CaseEvaluation | InputError]:
    """For each case its place in an evaluation, or the error that says why it has none."""
    found: dict[int, CaseEvaluation | InputError] = {}
    while pending := [case for case in range(len(cases)) if case not in found]:
        try:
            evaluation = Evaluation(model, cases.take(np.array(pending)) if found else cases, wanted, factors)
            found |= {case: CaseEvaluation(evaluation, at) for at, case in enumerate(pending)}
        except InputError as error:
            found |= dict.fromkeys(pending, error.with_traceback(None))
        except BadCasesError as bad:
            found |= {pending[at]: error for at, error in bad.errors.items()}
    return [found[case] for case in range(len(cases))]


def unconfirmed(*evaluations: Evaluation) -> list[Finding]:
    """One finding for them all, of the quantities with the weakest evidence."""
    names = (name for each in evaluations for name in each.with_evidence(Evidence.WEAK, Evidence.RECALLED))
    if not (listed := ", ".join(dict.fromkeys(names))):
        return []
    cure = "PIPE_TRACE shows the evidence; give any of them as an input to use the value from your own copy."
    return [remark(UNCONFIRMED, f"Unconfirmed against the standard: {listed}. {cure}")]


def _shown(values: Values, name: str, case: int) -> Any:
    value = values.fork().run(itemgetter(name))
    return None if value is None else shown_value(values.model.by_name[name], value, case)


class _Quoter(Formatter):
    def __init__(self, values: Values, case: int) -> None:
        self._values, self._case = values, case

    def get_field(self, field_name: str, args: Any, kwargs: Any) -> tuple[Any, str]:
        value = _shown(self._values, field_name, self._case)
        return np.nan if value is None else value, field_name


def shown_value(quantity: Quantity, value: Any, case: int) -> float | str:
    """One case's value, in the quantity's default unit. A derived choice may differ from case to case."""
    if isinstance(value, str):
        return value
    column = np.ravel(value)
    item = column[case if len(column) > 1 else 0]
    return str(item) if isinstance(item, str) else float(units.default(quantity.unit).from_si(item))


def finite_or_word(value: float | str | None) -> float | str | None:
    """No cell can hold NaN or infinity."""
    if isinstance(value, float) and not math.isfinite(value):
        return "undefined" if math.isnan(value) else "infinite"
    return value


def missing_messages(model: Model, cases: Cases, names: Iterable[str]) -> list[str]:
    messages = []
    for name in names:
        quantity = model.by_name[name]
        instead = f", or give {quantity.instead} instead" if quantity.instead else ""
        what = f"one of {', '.join(quantity.choices)}" if quantity.choices else "a number"
        what += f" in {cases.units[name].name if name in cases.units else quantity.unit}" if quantity.unit else ""
        if quantity.layout:
            headers = ", ".join(column.header for column in quantity.layout.columns if column.required)
            messages.append(f"The {name} table is missing. Pass a range with the headers {headers}{instead}.")
        elif quantity.as_typed and name not in cases.places:
            messages.append(f"The limit state uses {name}, and no row has that name. Add one, or mend the spelling.")
        elif name in cases.places:
            messages.append(f"{cases.places[name]}: the Value is blank. Type {what}{instead}.")
        else:
            messages.append(f"Inputs: {name} is missing ({quantity.help}). Add a row for it with {what}{instead}.")
    return messages
