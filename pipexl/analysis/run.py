"""The probability of failure of a group of cases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from operator import itemgetter

import numpy as np

from pipexl.analysis.advice import advice
from pipexl.analysis.cache import CACHE, array_bytes
from pipexl.analysis.evaluation import CaseEvaluation, Evaluation, evaluate_each
from pipexl.analysis.pilot import sample_findings
from pipexl.analysis.renewal import RenewedVector
from pipexl.analysis.sampler import Sampler
from pipexl.analysis.studied import studied_output, threshold_of
from pipexl.analysis.worst_event import has_worst_event, only_event_is_random, over_a_year
from pipexl.analysis.years import Years
from pipexl.arrays import Array, Indices
from pipexl.errors import InputError, NoAnswerError
from pipexl.findings import Finding
from pipexl.graph import Model
from pipexl.inputs.cases import Cases
from pipexl.reliability import means, methods
from pipexl.reliability.distributions import take_cases
from pipexl.reliability.moments import mean_over_sd
from pipexl.reliability.nataf import RandomVector
from pipexl.reliability.problem import Estimate, Failures, Problem, Response, Settings
from pipexl.units import YEAR

_FEW_CASES = 8


class NothingRandomError(InputError):
    def __init__(self, *messages: str) -> None:
        super().__init__(
            *messages
            or (
                "No input that the result depends on is random, so there is no probability. "
                "Give an input a Distribution and a CoV, or use PIPE_UR for the code check.",
            )
        )


class Run:
    def __init__(
        self,
        model: Model,
        cases: Cases,
        threshold: Array | None = None,
        *,
        yearly: bool = False,
        is_opening: bool = False,
    ) -> None:
        """`yearly` samples the year's worst event too, where the model has one. For `is_opening`, see `Decline`."""
        self._as_given, cases = cases, over_a_year(model, cases) if yearly else cases
        self.model, self.cases, self.options = model, cases, cases.options
        self.criterion, self.output = model.criterion, studied_output(model, cases)
        self.factors = self.options.factors or "none"
        self.evaluation = Evaluation(model, cases, itemgetter(self.output.name), self.factors, sampled=True)
        self.sampler = Sampler(self.evaluation, is_opening=is_opening)
        if not self.sampler.names and not self.frequency:
            raise NothingRandomError(*self._only_event_is_random())
        event = self.criterion.worst_event
        self.event = event if yearly and event and event.return_period in self.sampler.names else None
        self.response = self.sampler.response(itemgetter(self.output.name))
        self.settings = Settings(self.options.seed, self.options.accuracy, self.options.samples)
        self.identity = object()  # keys its results in the cache, without keeping it alive
        self._threshold = threshold

    def _only_event_is_random(self) -> list[str]:
        event = self.criterion.worst_event
        return [only_event_is_random(event.noun)] if event and event.table in self.evaluation.values.steps else []

    @cached_property
    def yearly(self) -> "Run | None":
        """The run that samples the year's worst event, where the result depends on one."""
        if self.event or not has_worst_event(self.model, self.cases):
            return self if self.event else None
        run = Run(self.model, self.cases, yearly=True)
        return run if run.event else None

    @property
    def frequency(self) -> str:
        """The quantity whose mean stands in for the POF; empty where the POF is a probability."""
        if not self.criterion.rate or self.options.threshold is not None:
            return ""
        if self.output.name == "ur":
            return self.criterion.rate
        return self.output.name if self.output.unit == "1/year" else ""

    @property
    def is_code_criterion(self) -> bool:
        """Whether failure means what the model's own target is set for."""
        return self.output.name == self.criterion.output and self.options.threshold in (None, self.criterion.limit)

    @property
    def fails_below(self) -> bool:
        return self.criterion.fails_below and self.output.name == self.criterion.output

    @cached_property
    def threshold(self) -> Array:
        return threshold_of(self.output, self.evaluation) if self._threshold is None else self._threshold

    def problem(self, vector: RandomVector | None = None, *, plain: bool = False) -> Problem:
        """`vector` stands in for the inputs' own distributions."""
        response = self.sampler.response(itemgetter(self.output.name), vector)
        return Problem(
            lambda points, cases: self.margin(response(points, cases), cases, plain=plain),
            len(self.sampler.names),
            len(self.cases),
            switching=self.sampler.switching(vector),
            floor=None if vector or plain else self._floor(),
        )

    def _floor(self) -> Response | None:
        if (renewed := self._renewed) is None:
            return None
        output = itemgetter(self.output.name)
        return lambda points, cases: self.margin(
            self.sampler.evaluate(output, renewed.harshest(points, cases), cases, points.shape[-1]), cases
        )

    @property
    def _renewed(self) -> RenewedVector | None:
        """Where a load that is drawn anew each year is what the output rises with."""
        vector = self.sampler.vector
        return vector if isinstance(vector, RenewedVector) and self.output.name == self.criterion.output else None

    @cached_property
    def periods(self) -> Array:
        """For each case, the time over which its POF accumulates."""
        return self.evaluation.per_case(self.evaluation.values.fork()[self.criterion.period])

    @cached_property
    def earlier(self) -> tuple["Run", "Run"]:
        """To a year before the end, and to the end of the first year."""

        def until(period: Array) -> Run:
            cases, _ = self.cases.with_value(self.model.by_name[self.criterion.period], period)
            return Run(self.model, replace(cases, overridden=self.cases.overridden), self.threshold, is_opening=True)

        period = self.evaluation.values.fork()[self.criterion.period]
        return until(np.where(period > YEAR, period - YEAR, period)), until(np.full((1, 1), YEAR))

    @cached_property
    def years(self) -> Years:
        def usage(inputs: Sequence[Array], cases: Indices) -> Array:
            count = max(each.shape[-1] for each in inputs)
            output = self.sampler.evaluate(itemgetter(self.output.name), inputs, cases, count)
            return output / take_cases(self.threshold, cases)

        return Years(lambda: (self.earlier[0].problem(), self.earlier[1].problem()), self._renewed, usage)

    def margin(self, output: Array, cases: Indices, *, plain: bool = False) -> Array:
        """A UR can span many decades, over which 1 - UR is flat to a search. So unless the margin is to be `plain`,
        it is taken between logarithms. Counting needs only its sign."""
        threshold = take_cases(self.threshold, cases)
        with np.errstate(all="ignore"):
            if self._searches_logs and not plain:
                return -np.log(np.maximum(output / threshold, 1e-300))
            return output - threshold if self.fails_below else threshold - output

    @cached_property
    def _searches_logs(self) -> bool:
        return self.output.name == "ur" and self.options.method != "mc" and bool(self.threshold.min() > 0)

    @cached_property
    def estimates(self) -> list[Estimate]:
        dimension, count = len(self.sampler.names), len(self.cases)
        if not self.frequency:
            keep = self._keep_failures if self._has_few_cases else None
            years = self.years if self._observes_years else None
            problem = replace(self.problem(), keep_failures=keep, observer=years)
            return methods.estimate(problem, self.settings, self.options.method)
        frequency = itemgetter(self.frequency)
        if self.sampler.names:
            return means.average(self.sampler.response(frequency), dimension, count, self.settings)
        values = self.evaluation.per_case(self.evaluation.values.fork().run(frequency))
        return [Estimate(value, value, value, "exact", 1) for value in values.tolist()]

    @property
    def _observes_years(self) -> bool:
        return bool(self.criterion.period and self.periods.max() > YEAR)

    def failure_sample(self, case: int) -> Failures:
        draw = partial(methods.weighted_failures, self.problem(), case, self.settings)
        return CACHE.get((self.identity, case, "failures"), draw, array_bytes) if self._has_few_cases else draw()

    def _keep_failures(self, case: int, failures: Failures) -> None:
        CACHE.get((self.identity, case, "failures"), lambda: failures, array_bytes)

    @property
    def _has_few_cases(self) -> bool:
        """The samples of a long sweep would crowd all else out of the cache."""
        return len(self.cases) <= _FEW_CASES

    @cached_property
    def sample_findings(self) -> list[list[Finding]]:
        return sample_findings(self.sampler)

    @cached_property
    def means_over_sds(self) -> Array:
        is_named = self.criterion.margin and self.is_code_criterion
        margin = (
            self.sampler.response(itemgetter(self.criterion.margin)) if is_named else self.problem(plain=True).margin
        )
        dimension, options = len(self.sampler.names), self.options
        return mean_over_sd(margin, dimension, len(self.cases), options.seed, is_coarse=options.is_coarse)

    @cached_property
    def code_checks(self) -> list[CaseEvaluation | InputError]:
        return evaluate_each(self.model, self._as_given, itemgetter(self.criterion.output), "code")


@dataclass(frozen=True)
class CaseRun:
    run: Run
    case: int

    @property
    def estimate(self) -> Estimate:
        estimate = self.run.estimates[self.case]
        if not 0 <= estimate.value < np.inf:
            undefined = "Some samples have no defined result. Use Min and Max to keep the inputs physical."
            raise NoAnswerError(*[each.text for each in advice(estimate.doubts)] or [undefined])
        return estimate
