"""PIPE_SENS for a frequency model: the change for 1 % more of each input, and of each group of a table's rows."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from operator import itemgetter

import numpy as np

from pipexl.analysis.outcomes import BadCasesError
from pipexl.analysis.run import Run
from pipexl.arrays import Array
from pipexl.errors import InputError
from pipexl.graph import Values
from pipexl.inputs.cases import Cases
from pipexl.reliability import monte_carlo
from pipexl.reliability.problem import ONLY_CASE
from pipexl.reliability.sampling import normal_chunks

_STEP, _WIDE_STEP = 1.01, 1.05
_FEWEST_SAMPLES, _MOST_SAMPLES = 4096, 2**19
_NOISE, _NEGLIGIBLE = 0.02, 2e-5
_MOST_KEPT = 2**17

Scaling = Callable[[float], Cases]
"""The case with one input multiplied by a factor."""


def frequency_changes(run: Run) -> dict[str, float]:
    """In per cent, by label. NaN where the larger input cannot be calculated."""
    ratio = _ratio_for(run)
    with np.errstate(all="ignore"):
        return {label: 100 * (ratio(name, scaling) - 1) for label, name, scaling in _scalings(run)}


def _ratio_for(run: Run) -> Callable[[str, Scaling], float]:
    if not run.sampler.names:
        return partial(_exact_ratio, run)
    return _SampledRatio(run) if run.estimates[0].method == "mc" else partial(_ratio_of_runs, run)


def _exact_ratio(run: Run, name: str, scaling: Scaling) -> float:
    base = run.evaluation.values
    raised = Values(run.model, scaling(_STEP).given, base.factors, base.random, base.independent_of([name]))
    try:
        return float(np.divide(raised.run(itemgetter(run.frequency)), run.estimates[0].value).item())
    except (InputError, TypeError):  # a TypeError: it needs an input that is missing
        return np.nan


def _ratio_of_runs(run: Run, _: str, scaling: Scaling) -> float:
    """Where rare values carry the mean, a plain sample cannot show how it changes."""
    try:
        low, high = (Run(run.model, scaling(factor)).estimates[0].value for factor in (1 / _WIDE_STEP, _WIDE_STEP))
    except (InputError, BadCasesError):
        return np.nan
    return _for_one_step(low, high) if low > 0 and high > 0 else np.nan


def _for_one_step(low: float, high: float) -> float:
    """From the means a wide step below and above."""
    return float((high / low) ** (np.log(_STEP) / np.log(_WIDE_STEP**2)))


class _SampledRatio:
    """Every variant takes the same samples, so that most of their noise cancels."""

    def __init__(self, run: Run) -> None:
        self._run = run
        calls = run.estimates[0].calls
        self._few = int(np.clip(calls // 8, _FEWEST_SAMPLES, _MOST_SAMPLES // 4))
        self._many = min(max(calls, 8 * self._few), _MOST_SAMPLES)
        self._base = cache(partial(self._sample, "", run.cases))
        self._drawn = cache(self._draw)

    def __call__(self, name: str, scaling: Scaling) -> float:
        base, raised = self._base(self._few), self._sample(name, scaling(_STEP), self._few)
        ratio = raised.mean() / base.mean()
        error = (raised - ratio * base).std() / base.mean() / np.sqrt(self._few)
        if not error > max(_NOISE * abs(ratio - 1), _NEGLIGIBLE):
            return float(ratio)
        # Failure is a step in this input, and 1 % carries few samples over it. A wider step carries enough.
        low, high = (self._sample(name, scaling(factor), self._many).mean() for factor in (1 / _WIDE_STEP, _WIDE_STEP))
        if low > 0 and high > 0:
            return _for_one_step(low, high)
        return float(self._sample(name, scaling(_STEP), self._many).mean() / self._base(self._many).mean())

    def _sample(self, name: str, cases: Cases, count: int) -> Array:
        """Only what `name` reaches is worked out anew."""
        run, own = self._run, self._run.sampler
        try:
            worked = cases.worked_steps(run.factors, frozenset(cases.scatter))
            if worked is not None:
                worked |= run.evaluation.values.independent_of([name])
            sampler = Run(run.model, cases).sampler
            if sampler.names != own.names or count > _MOST_KEPT:
                response = sampler.response(itemgetter(run.frequency))
                return monte_carlo.sample(response, len(sampler.names), 0, cases.options.seed, count)
            parts = [
                sampler.evaluate(
                    itemgetter(run.frequency),
                    sampler.vector.inputs(points, ONLY_CASE) if name in own.names else inputs,
                    ONLY_CASE,
                    points.shape[-1],
                )[0]
                for points, inputs in self._drawn(count)
            ]
            return np.concatenate(parts)
        except (InputError, BadCasesError):
            return np.full(count, np.nan)

    def _draw(self, count: int) -> list[tuple[Array, list[Array]]]:
        chunks = normal_chunks(self._run.options.seed, len(self._run.sampler.names), count)
        return [(points, self._run.sampler.vector.inputs(points, ONLY_CASE)) for points in chunks]


def _scalings(run: Run) -> Iterator[tuple[str, str, Scaling]]:
    """Each with its label and its input's name."""
    cases = run.cases
    for name, step in sorted(run.evaluation.values.steps.items()):
        quantity = run.model.by_name[name]
        is_input = (name in cases.given or not quantity.formula) and not quantity.internal
        if quantity.layout and quantity.layout.sensitivity and name in cases.given:
            amount, group = quantity.layout.sensitivity
            for member in sorted(set(step.value[group].tolist()), key=str):
                words = ("" if group == name else f"{group} ") + (member if isinstance(member, str) else f"{member:g}")
                yield f"{name}, {words}", name, partial(_scaled_rows, cases, name, amount, step.value[group] == member)
        elif name in cases.scatter or (
            is_input and name != "target" and isinstance(step.value, np.ndarray) and step.value.any()
        ):
            yield name, name, partial(_scaled_input, cases, name, step.value)


def _scaled_rows(cases: Cases, name: str, column: str, rows: Array, factor: float) -> Cases:
    table = cases.given[name]
    scaled = replace(table, columns={**table.columns, column: table[column] * np.where(rows, factor, 1)})
    return replace(cases, given={**cases.given, name: scaled})


def _scaled_input(cases: Cases, name: str, value: Array, factor: float) -> Cases:
    scatter = dict(cases.scatter)
    if name in scatter:
        scatter[name] = replace(scatter[name], distribution=scatter[name].raised(value, factor - 1))
    return replace(cases, given={**cases.given, name: factor * value}, scatter=scatter)
