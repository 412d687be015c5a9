"""A model as a function of standard normal points, which is all that the reliability methods know of it."""

from collections.abc import Mapping, Sequence

import numpy as np

from pipexl import units
from pipexl.analysis.evaluation import Evaluation, missing_messages
from pipexl.analysis.random_inputs import random_vector
from pipexl.analysis.renewal import Decline, RenewedVector
from pipexl.arrays import Array, Indices
from pipexl.errors import InputError
from pipexl.graph import Values
from pipexl.graph.numbers import untraced
from pipexl.graph.quantity import Formula
from pipexl.reliability.distributions import Distribution
from pipexl.reliability.nataf import RandomVector
from pipexl.reliability.problem import Response, Switching

_MOST_WORKING_NUMBERS = 2**19


class _Graph:
    """An evaluation's graph with other values for the inputs `names`. What they do not reach is already worked out."""

    def __init__(self, evaluation: Evaluation, names: Sequence[str]) -> None:
        self._base, given = evaluation.values, evaluation.cases.given
        self._swept = [name for name, value in given.items() if isinstance(value, np.ndarray) and len(value) > 1]
        self._fixed = self._base.independent_of([*names, *self._swept])
        self.unreached = self._base.independent_of(names)
        self._alike = {key for key, step in self._base.record.items() if isinstance(key, str) and not step.varies_with}
        self._fixed_by_case = {
            name: step
            for name, step in self.unreached.items()
            if name not in self._fixed
            and isinstance(step.value, np.ndarray)
            and len(step.value) == len(evaluation.cases)
        }

    def at(self, inputs: Mapping[str, Array], cases: Indices, *, traced: bool) -> Values:
        base = self._base
        given = {**base.given, **{name: base.given[name][cases] for name in self._swept}, **inputs}
        by_case = {name: step._replace(value=step.value[cases]) for name, step in self._fixed_by_case.items()}
        if traced:
            return Values(base.model, given, base.factors, base.random, self._fixed | by_case)
        return untraced(base.model, given, base.factors, base.random, self._fixed | by_case, self._alike)


def _decline(evaluation: Evaluation, names: Sequence[str], is_opening: bool) -> Decline | None:
    """None where nothing is drawn anew each year."""
    criterion, steps = evaluation.model.criterion, evaluation.values.steps
    if (renewal := criterion.renewal) is None or criterion.period not in evaluation.cases.given:
        return None
    renewed = next((name for name in names if name in renewal.inputs), None)
    resistance = next((name for name in renewal.resistances if name in steps), None)
    if renewed is None or resistance is None:
        return None
    graph, period = _Graph(evaluation, [*names, criterion.period]), criterion.period

    def at(inputs: Sequence[Array], cases: Indices, years: Array) -> tuple[Array, Array]:
        drawn = dict(zip(names, inputs, strict=True))
        # Where the period itself is random, its Value counts the years and its sample ends them.
        end = drawn[period] - years[0] * units.YEAR if period in drawn else 0
        values = graph.at(drawn | {period: np.maximum(end + years * units.YEAR, 0)}, cases, traced=False)
        return values[resistance], renewal.inputs[renewed](values)

    return Decline(names.index(renewed), evaluation.cases.given[period] / units.YEAR, at, is_opening)


class Sampler:
    def __init__(self, evaluation: Evaluation, *, is_opening: bool = False) -> None:
        self.evaluation, self.cases = evaluation, evaluation.cases
        values = evaluation.values
        # Sorted, and only those in use, so that neither the order of rows nor an idle row changes the answer.
        self.names = sorted(self.cases.scatter.keys() & values.steps.keys(), key=str.lower)
        self.vector = self.single_year = random_vector(self.cases, self.names)
        self._graph, self._decline = _Graph(evaluation, self.names), _decline(evaluation, self.names, is_opening)
        if self._decline:
            self.vector = self.vector_of(self.vector.marginals)
        varying = (step.value for name, step in values.record.items() if name not in self._graph.unreached)
        self._numbers_per_point = max((int(np.prod(np.shape(value)[2:])) for value in varying), default=1)

    def vector_of(self, marginals: Sequence[Distribution]) -> RandomVector:
        """The random inputs with other distributions."""
        pairs = self.vector.correlations
        return RenewedVector(marginals, pairs, self._decline) if self._decline else RandomVector(marginals, pairs)

    def inputs_at(self, points: Array, cases: Indices) -> dict[str, Array]:
        return dict(zip(self.names, self.vector.inputs(points, cases), strict=True))

    def values_at(self, inputs: Mapping[str, Array], cases: Indices, *, traced: bool = True) -> Values:
        """The graph with these inputs in place of their Values."""
        return self._graph.at(inputs, cases, traced=traced)

    def response(self, formula: Formula, vector: RandomVector | None = None) -> Response:
        """`vector` stands in for the inputs' own distributions, to see what a change in them does."""
        chosen = vector or self.vector

        def respond(points: Array, cases: Indices) -> Array:
            return self.evaluate(formula, chosen.inputs(points, cases), cases, points.shape[-1])

        return respond

    def switching(self, vector: RandomVector | None = None) -> Switching | None:
        if (switches := self.evaluation.model.switches) is None:
            return None

        def respond(points: Array, cases: Indices) -> Array:
            inputs = dict(zip(self.names, (vector or self.vector).inputs(points, cases), strict=True))
            found: Array = self.values_at(inputs, cases, traced=False).run(switches)
            return found

        return respond

    def evaluate(self, formula: Formula, inputs: Sequence[Array], cases: Indices, count: int) -> Array:
        """The formula at `count` values of each random input, so few at a time that working arrays stay small."""
        step = self.points_at_once(len(cases))
        if count > step and len(cases) > 1:
            rows = max(self.points_at_once(1) // count, 1)
            blocks = (slice(start, start + rows) for start in range(0, len(cases), rows))
            return np.concatenate(
                [
                    self.evaluate(formula, [x[at] if len(x) > 1 else x for x in inputs], cases[at], count)
                    for at in blocks
                ]
            )
        if count > step:
            parts = [
                self.evaluate(formula, [x[:, start : start + step] for x in inputs], cases, min(step, count - start))
                for start in range(0, count, step)
            ]
            return np.concatenate(parts, axis=-1)
        values = self.values_at(dict(zip(self.names, inputs, strict=True)), cases, traced=False)
        result = values.run(formula)
        if values.missing:
            raise InputError(*missing_messages(values.model, self.cases, values.missing))
        return np.broadcast_to(result, (len(cases), count))

    def points_at_once(self, cases: int) -> int:
        return max(1, _MOST_WORKING_NUMBERS // (cases * self._numbers_per_point))
