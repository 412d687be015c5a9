"""By how much a trial value of PIPE_SOLVE's input misses the goal."""

import math
from dataclasses import replace
from enum import Enum, auto
from operator import itemgetter

import numpy as np
from scipy import special

from pipexl.analysis.bounded_tails import to_pass
from pipexl.analysis.hidden_failures import with_hidden_failures
from pipexl.analysis.outcomes import BadCasesError
from pipexl.analysis.result import judged_pof, target_of
from pipexl.analysis.run import CaseRun, Run
from pipexl.analysis.solving.probes import Probes
from pipexl.analysis.studied import excess as excess_of
from pipexl.analysis.studied import has_threshold, studied_output
from pipexl.analysis.verdict import JudgedPof
from pipexl.analysis.worst_event import has_worst_event
from pipexl.arrays import Array, Indices
from pipexl.errors import InputError, NoAnswerError
from pipexl.graph import Model, Quantity, Values
from pipexl.inputs.cases import Cases
from pipexl.reliability.problem import MOST_CALLS
from pipexl.reliability.screening import clear_distances

EXACT = 1e-9
_ROUGH_ACCURACY = 0.15
_ROUGH_FAILURES = 10
"""A rough count stops when it would have seen so many, were the POF on its target."""
_COUNTING_ACCURACY = 0.01
"""At a coarser one, counting takes such small chunks that it is many times slower."""
_CLEAR_RATIO = 1.5


class Aim(Enum):
    """Where trials are expected to lie, which decides how they are begun."""

    MOSTLY_FAR = auto()
    ANYWHERE = auto()
    NEAR = auto()


def _is_random(model: Model, cases: Cases) -> bool:
    if cases.scatter or not (event := model.criterion.worst_event) or not has_worst_event(model, cases):
        return bool(cases.scatter)
    values = Values(model, cases.given, "none")
    values.run(itemgetter(studied_output(model, cases).name))
    return bool(values.missing) or event.table in values.steps


def is_sampled(model: Model, cases: Cases) -> bool:
    goal = cases.options.goal
    is_by_code = cases.options.acceptance == "code" or not (_is_random(model, cases) or model.criterion.rate)
    return goal == "pof" or (goal == "pass" and not is_by_code)


class Trials:
    """Each method tries case `which[i]` at `values[i]`.

    A trial's excess is above zero where it misses the goal, and NaN where it cannot be calculated. Its tolerance is how
    close to zero counts as meeting the goal exactly.
    """

    def __init__(self, model: Model, cases: Cases, quantity: Quantity) -> None:
        self.model, self.cases, self.quantity = model, cases, quantity
        self.goal, self.output = cases.options.goal, studied_output(model, cases)
        self.is_sampled = is_sampled(model, cases)
        self.needs_both = self.is_sampled and self.goal == "pass" and cases.options.acceptance == "both"
        must_pass = self.goal == "pass"
        self.wanted = itemgetter(self.output.name, *[model.criterion.output] * must_pass)
        self.probes = Probes(
            model, cases, quantity, self.wanted, "code" if must_pass else cases.options.factors or "code"
        )
        self._refusal = ""

    @property
    def refusal(self) -> str:
        """Why a trial could not be calculated: the last such run, or else the last such probe."""
        return self._refusal or self.probes.refusal

    def by_code(self, which: Indices, values: Array) -> Array:
        """The excess at the Values: of the output over its threshold, and for a pass, of the model's criterion."""
        criterion, must_pass = self.model.criterion, self.goal == "pass"
        has_own = not self.needs_both and (not must_pass or has_threshold(self.output, self.model, self.cases))
        found = np.full(len(which), np.nan)
        for asked, evaluation, places in self.probes(which, values):
            if has_own and self.quantity.name not in evaluation.values.steps:
                raise self._without_effect()
            excesses = [excess_of(self.output, evaluation)] if has_own else []
            if must_pass:
                beyond = evaluation.per_case(evaluation.values[criterion.output]) - criterion.limit
                excesses.append(-beyond if criterion.fails_below else beyond)
            found[asked] = np.max(excesses, axis=0)[places]
        return found

    def sampled(self, which: Indices, values: Array, aim: Aim = Aim.ANYWHERE) -> Array:
        """Rows of excess and of tolerance. What fails a code check that must hold is not sampled."""
        found = np.full((2, len(which)), np.nan)
        code = self.by_code(which, values) if self.needs_both else np.full(len(which), -np.inf)
        found[0, code > 0], found[1, code > 0] = code[code > 0], EXACT
        cases, sound = self.cases.take(which).with_value(self.quantity, values[:, None])
        pending = np.flatnonzero(sound & ~(code > 0))
        while pending.size:
            try:
                found[:, pending] = self._sampled(cases.take(pending), aim)
                break
            except BadCasesError as bad:
                self._refusal = str(next(iter(bad.errors.values())))
                pending = np.delete(pending, list(bad.errors))
        return found

    def _sampled(self, cases: Cases, aim: Aim) -> Array:
        """A rough run settles most trials. Only those near the target are run as the user asked."""
        options = cases.options
        if aim is Aim.NEAR or options.method in ("form", "sorm"):
            return self._run(cases)[:2]
        rough = replace(options, accuracy=max(_ROUGH_ACCURACY, options.accuracy or 0))
        found, counts = np.zeros((3, len(cases))), self._rough_counts(cases)
        found[0] = self._screened(replace(cases, options=rough)) if aim is Aim.MOSTLY_FAR else np.nan
        for count in np.unique(counts[is_open := np.isnan(found[0])]).tolist():
            at = np.flatnonzero(is_open & (counts == count))
            own = replace(options, samples=count, accuracy=_COUNTING_ACCURACY) if count else rough
            found[:, at] = self._run(replace(cases.take(at), options=own))
        if (near := np.flatnonzero(found[2] == 1)).size:
            found[:, near] = self._run(cases.take(near))
        return found[:2]

    def _screened(self, cases: Cases) -> Array:
        """The excess, roughly, of those that are clearly safe without sampling. Else NaN."""
        unknown = np.full(len(cases), np.nan)
        # A user's own calculation may hide failures, and Monte Carlo is chosen for not resting on a search.
        if self.model.inner or cases.options.method == "mc" or (run := self._run_of(cases)).frequency:
            return unknown
        targets = np.array([target_of(run, case) or np.nan for case in range(len(cases))])
        if not (targets < 0.5).all():
            return unknown
        return np.asarray(-special.ndtri(targets) - clear_distances(run.problem(), targets, run.settings))

    def _run_of(self, cases: Cases) -> Run:
        run = Run(self.model, to_pass(cases) if self.goal == "pass" else cases, yearly=True)
        if self.quantity.name not in run.evaluation.values.steps and self.goal == "pof":
            raise self._without_effect()
        return run

    def _rough_counts(self, cases: Cases) -> Indices:
        """For plain Monte Carlo, which would go on to its last sample wherever failure is rare. Else zero."""
        if cases.options.method != "mc" or (run := self._run_of(cases)).frequency:
            return np.zeros(len(cases), dtype=np.intp)
        most = cases.options.samples or MOST_CALLS
        targets = (target_of(run, case) or 1 for case in range(len(cases)))
        return np.array([min(max(math.ceil(_ROUGH_FAILURES / each), 10_000), most) for each in targets])

    def _run(self, cases: Cases) -> Array:
        """Rows of excess, of tolerance, and of 1 where the run leaves in doubt on which side of the target it is."""
        run, found = self._run_of(cases), np.full((3, len(cases)), np.nan)
        for case in range(len(cases)):
            if (target := target_of(run, case)) is None:
                raise InputError('There is no target to solve for. Add "target" and a POF, or "goal", "ur".')
            try:
                estimate = with_hidden_failures(CaseRun(run, case), judged_pof(CaseRun(run, case)), target)
            except NoAnswerError as error:
                self._refusal = str(error)
                continue
            found[:, case] = self._against(estimate, target, is_probability=not run.frequency and target < 0.5)
        return found

    def _against(self, estimate: JudgedPof, target: float, *, is_probability: bool) -> tuple[float, float, float]:
        """A probability's excess is in the reliability index, which is nearly straight in most inputs."""
        judged = np.float64(estimate.highest if self.goal == "pass" else estimate.value)
        with np.errstate(all="ignore"):
            excess = np.log(judged / target)
            width = np.float64(estimate.upper - estimate.lower) / estimate.value if estimate.value else 0.0
        is_clear = abs(excess) > width or not estimate.lower / _CLEAR_RATIO < target < _CLEAR_RATIO * estimate.upper
        tolerance = min(max(width / 6, 1000 * EXACT), 0.1)
        if is_probability:
            aim = special.ndtri(target)
            excess, tolerance = special.ndtri(min(judged, 1)) - aim, aim - special.ndtri(target * math.exp(-tolerance))
        return float(excess), float(tolerance), float(not is_clear and width > 0)

    def _without_effect(self) -> InputError:
        return InputError(f"The result does not depend on {self.quantity.name} here. Solve for another input.")
