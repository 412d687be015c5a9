"""The model at trial values of the input that is solved for, with no sampling.

An evaluation costs much the same for one value as for hundreds. So values are tried many at a time, and none twice.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipexl.analysis.evaluation import Evaluation
from pipexl.analysis.outcomes import BadCasesError
from pipexl.arrays import Array, Indices
from pipexl.errors import InputError
from pipexl.graph import Model, Quantity
from pipexl.graph.quantity import Formula
from pipexl.inputs.cases import Cases


class Probed(NamedTuple):
    """Some of the trials that were asked for, and their places in an evaluation."""

    asked: Indices
    evaluation: Evaluation
    places: Indices


class Probes:
    def __init__(
        self, model: Model, cases: Cases, quantity: Quantity, wanted: Formula, factors: str, *, sampled: bool = False
    ) -> None:
        self._model, self._cases, self._quantity = model, cases, quantity
        self._wanted, self._factors, self._sampled = wanted, factors, sampled
        self._evaluations: list[Evaluation] = []
        self._tried = np.empty(0, dtype=complex)
        """In order. Each has its case as the real part, and its value as the other."""
        self._found = np.empty((2, 0), dtype=np.intp)
        """For each of those, the number of its evaluation (-1 if it was refused) and its place there."""
        self._unfactored: Probes | None = None
        self.refusal = ""

    def __call__(self, which: Indices, values: Array) -> list[Probed]:
        """Of case `which[i]` at `values[i]`. Refused ones are left out."""
        trials = which + 1j * values
        is_new = np.append(self._tried, np.nan)[np.searchsorted(self._tried, trials)] != trials
        if is_new.any():
            self._evaluate(np.unique(trials[is_new]))
        numbers, places = self._found[:, np.searchsorted(self._tried, trials)]
        parts = ((np.flatnonzero(numbers == number), each) for number, each in enumerate(self._evaluations))
        return [Probed(asked, evaluation, places[asked]) for asked, evaluation in parts if asked.size]

    def with_or_without_factors(self, which: Indices, values: Array) -> Iterator[Probed]:
        """The code's factors may need an input that the POF does not."""
        if self._unfactored is None:
            with suppress(*[InputError] * (self._factors != "none")):
                return iter(self(which, values))
            self._unfactored = Probes(
                self._model, self._cases, self._quantity, self._wanted, "none", sampled=self._sampled
            )
        return iter(self._unfactored(which, values))

    def _evaluate(self, trials: NDArray[np.complex128]) -> None:
        cases, sound = self._cases.take(trials.real.astype(np.intp)).with_value(self._quantity, trials.imag[:, None])
        pending, found = np.flatnonzero(sound), np.full((2, len(trials)), -1)
        while pending.size:
            try:
                left = cases if len(pending) == len(cases) else cases.take(pending)
                evaluation = Evaluation(self._model, left, self._wanted, self._factors, sampled=self._sampled)
                found[0, pending], found[1, pending] = len(self._evaluations), np.arange(len(pending))
                self._evaluations.append(evaluation)
                break
            except BadCasesError as bad:
                self.refusal = str(next(iter(bad.errors.values())))
                pending = np.delete(pending, list(bad.errors))
        order = np.argsort(tried := np.append(self._tried, trials), kind="stable")
        self._tried, self._found = tried[order], np.hstack([self._found, found])[:, order]
