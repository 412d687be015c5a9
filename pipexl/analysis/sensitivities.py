"""PIPE_SENS: what drives the answer."""

from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from scipy import special

from pipexl.analysis.echo import shown_unit
from pipexl.analysis.frequency_sensitivities import frequency_changes
from pipexl.analysis.run import CaseRun, Run
from pipexl.arrays import Array
from pipexl.graph import Rows
from pipexl.reliability import methods
from pipexl.reliability.auto import BY_LINES
from pipexl.reliability.crossings import NUDGE, Limit
from pipexl.reliability.distributions import Distribution
from pipexl.reliability.form import DesignPoints, design_points
from pipexl.reliability.line import CURVATURE_STEP
from pipexl.reliability.nataf import RandomVector
from pipexl.reliability.problem import ONLY_CASE
from pipexl.reliability.sensitivity import Surface, surface_along, surface_at_design_point, surface_round
from pipexl.reliability.sobol import variance_shares
from pipexl.reliability.sorm import curvatures

_CHANGE = "POF change for +1 % (%)"
_STRAIGHT_SHIFT = 0.15


def sensitivity_table(case_run: CaseRun) -> Rows:
    """Of a run that holds one case."""
    run, pof = case_run.run, case_run.estimate.value
    return _frequency_table(run) if run.frequency else _Drivers(run, pof).table()


class _Drivers:
    def __init__(self, run: Run, pof: float) -> None:
        self.run, self.pof, self.vector = run, pof, run.sampler.vector
        self.is_first_order = run.options.method in ("form", "sorm")
        self.design, self.surface = self._of_one_region() or self._of_any_shape()

    def _of_one_region(self) -> tuple[DesignPoints, Surface] | None:
        """Where the run has shown that there is one smooth region, it need not be searched for or sampled again."""
        run = self.run
        if run.estimates[0].method != BY_LINES or not (design := design_points(run.problem())).beta[0] > 0:
            return None
        limit, lines = Limit(self.vector, self._margin_of), 256 if run.options.is_coarse else 512
        with np.errstate(all="ignore"):
            curvature = curvatures(run.problem(), ONLY_CASE, design, CURVATURE_STEP)[0]
        surface = surface_along(limit, design.points[0], curvature, self.pof, run.options.seed, lines)
        return (design, surface) if surface else None

    def _of_any_shape(self) -> tuple[DesignPoints, Surface | None]:
        problem, settings = self.run.problem(), self.run.settings
        design = design_points(problem) if self.is_first_order else methods.checked_design_point(problem, settings)
        return design, self._surface(design)

    def table(self) -> Rows:
        run, names = self.run, self.run.sampler.names
        count = 1024 if run.options.is_coarse else 4096
        shares = variance_shares(self._output, self.vector, 0, run.options.seed, count)
        design = run.sampler.inputs_at(self.design.points[0][:, None, None], ONLY_CASE)
        rows: list[tuple[Any, ...]] = []
        for i, (name, importance) in enumerate(zip(names, self._importance(), strict=True)):
            unit = shown_unit(run.cases, run.model.by_name[name])
            numbers = (
                importance,
                *(unit.scale * slope for slope in self._derivatives(i)),
                self._change_for_one_percent(i),
                shares.correlation[i],
                shares.first[i],
                shares.total[i],
                unit.from_si(design[name].item()) if self.design.converged[0] else np.nan,
            )
            rows.append((name, *(number if np.isfinite(number) else None for number in numbers), unit.name))
        rows.sort(key=lambda row: (-round(row[1] or 0, 9), -(row[7] or 0)))
        studied = "UR" if run.output.name == "ur" else run.output.name
        header = ("Input", "Importance", "dPOF/dmean", "dPOF/dSD", _CHANGE, f"Correlation with {studied}")
        return [(*header, "Sobol first", "Sobol total", "Design point", "Unit"), *rows]

    def _output(self, inputs: Sequence[Array]) -> Array:
        return self.run.sampler.evaluate(itemgetter(self.run.output.name), inputs, ONLY_CASE, inputs[0].shape[-1])

    def _margin_of(self, inputs: Array) -> Array:
        return self.run.margin(self._output(list(inputs[:, None])), ONLY_CASE)[0]

    def _with(self, index: int, marginal: Distribution) -> RandomVector:
        marginals = [marginal if i == index else each for i, each in enumerate(self.vector.marginals)]
        return self.run.sampler.vector_of(marginals)

    def _surface(self, design: DesignPoints) -> Surface | None:
        limit = Limit(self.vector, self._margin_of)
        if self.is_first_order and not design.at_kink[0]:
            return surface_at_design_point(limit, design.points[0], design.directions[0], design.beta)
        lines = 600 if self.run.options.is_coarse else 2400
        points, _, weights = self.run.failure_sample(0)
        return surface_round(limit, points, weights, self.run.options.seed, lines) if weights.sum() else None

    def _importance(self) -> Array:
        """FORM's, or where FORM finds no design point, the same averaged over the surface."""
        if self.design.converged[0]:
            normals, weights = self.design.directions[0][:, None], np.ones(1)
        elif self.surface:
            normals = np.nan_to_num(self.surface.normals)
            weights = self.surface.weights * np.abs((normals * self.surface.crossings.outward).sum(axis=0))
        else:
            return np.full(len(self.vector.marginals), np.nan)
        if self.vector.correlated:  # each input's own share, rather than that of its part that is independent
            normals = np.linalg.solve(np.linalg.cholesky(self.vector.score_correlation(0)).T, normals)
        shares = (normals**2 * weights).sum(axis=1)
        return shares / (shares.sum() or np.nan)

    def _relative_change(self, index: int, marginal: Distribution) -> float:
        return self.surface.swept(self._with(index, marginal)) if self.surface else np.nan

    def _derivatives(self, index: int) -> Iterator[float]:
        scatter = self.run.cases.scatter[self.run.sampler.names[index]]
        step = NUDGE * scatter.width.item()
        for mean, sd in ((scatter.mean + step, scatter.sd), (scatter.mean, scatter.sd + step)):
            is_defined = sd is scatter.sd or np.isfinite(sd).all()
            yield (
                self.pof * self._relative_change(index, scatter.with_moments(mean, sd)) / step if is_defined else np.nan
            )

    def _change_for_one_percent(self, index: int) -> float:
        """The slope, carried on in beta, where it is nearly straight. A large change is checked by a new run."""
        name = self.run.sampler.names[index]
        scatter, value = self.run.cases.scatter[name], self.run.cases.given[name]
        share = NUDGE * scatter.width.item() / max(abs(value.item()), abs(scatter.mean.item()), scatter.width.item())
        slope = self.pof * self._relative_change(index, scatter.raised(value, share)) / share
        if not (np.isfinite(slope) and 0 < self.pof < 1):
            return np.nan
        score = special.ndtri(self.pof)
        shift = 0.01 * slope * np.sqrt(2 * np.pi) * np.exp(score**2 / 2)
        changed = special.ndtr(score + shift)
        if not abs(shift) < _STRAIGHT_SHIFT:
            problem = self.run.problem(self._with(index, scatter.raised(value, 0.01)))
            (again,) = methods.estimate(problem, self.run.settings, self.run.options.method)
            if not abs(changed - again.value) <= again.upper - again.lower:
                changed = again.value
        return 100 * (changed / self.pof - 1)


def _frequency_table(run: Run) -> Rows:
    changes = frequency_changes(run).items()
    rows = [(label, round(change, 10) if np.isfinite(change) else None) for label, change in changes]
    return [("Input", _CHANGE), *sorted(rows, key=lambda row: -abs(row[1] or 0))]
