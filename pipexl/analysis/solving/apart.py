"""Solving the cases of a group so that no answer depends on which others are solved with it."""

import numpy as np

from pipexl.analysis.outcomes import work_through
from pipexl.analysis.solving.limits import Solution
from pipexl.analysis.solving.search import solve
from pipexl.errors import InputError
from pipexl.graph import Model, Quantity
from pipexl.inputs.cases import Cases
from pipexl.inputs.scatter import fixed_limits


def solve_apart(model: Model, quantity: Quantity, cases: Cases) -> list[Solution | InputError]:
    """One search has one range and one fixed threshold, so cases that differ in those are searched apart."""
    traits = [np.zeros((len(cases), 1)), *fixed_limits(cases.rows.get(quantity.name, {}))]
    if cases.options.threshold == "characteristic":
        traits.append(np.arange(len(cases), dtype=float)[:, None])
    kinds = np.unique(np.hstack(np.broadcast_arrays(*traits)), axis=0, return_inverse=True)[1].ravel()
    found: dict[int, Solution | InputError] = {}
    for kind in range(kinds.max() + 1):
        alike = cases.take(np.flatnonzero(kinds == kind)) if kinds.any() else cases
        work_through(alike, lambda part: solve(model, part, quantity), found)
    return [found[position] for position in cases.positions.tolist()]
