"""Holding PIPE_SOLVE inside the Min and Max that truncate the input's distribution."""

import math
from dataclasses import replace

import numpy as np

from pipexl import units
from pipexl.analysis.solving.limits import Solution
from pipexl.arrays import Array
from pipexl.errors import InputError
from pipexl.findings import remark
from pipexl.graph import Quantity
from pipexl.inputs.cases import Cases
from pipexl.inputs.scatter import fixed_limits


class RowBounds:
    def __init__(self, cases: Cases, quantity: Quantity) -> None:
        low, high = map(units.default(quantity.unit).to_si, quantity.plausible)
        limits = fixed_limits(cases.rows.get(quantity.name, {}))
        least, most = float(limits[0].min()), float(limits[1].max())
        self.searched = max(low, least), min(high, most)
        self._name, unit = quantity.name, cases.unit_of(quantity)
        narrower = [("Min", least)] * (least > low) + [("Max", most)] * (most < high)
        self._ends = {title: unit.from_si(end) for title, end in narrower}

    def from_top(self, excess: Array, *, usual: bool) -> bool:
        """Where the goal is met throughout, the walk ends at the bound that comes nearer to missing it."""
        tried = excess[~np.isnan(excess)]
        is_plain = self._ends and tried.size and (tried <= 0).all() and tried[0] != tried[-1]
        return bool(tried[0] > tried[-1]) if is_plain else usual

    def held(self, answer: Solution | InputError | None) -> Solution | InputError | None:
        """An answer at a bound says that this is what stopped the search."""
        if not isinstance(answer, Solution) or answer.stopped_by:
            return answer
        for title, end in self._ends.items():
            if math.isclose(answer.value, end, rel_tol=1e-11):
                at = f"{self._name} = {end:.4g} {answer.unit}".strip()
                text = (
                    f"The search stops at {at}, the {title} of its row, where the goal is still met. To search "
                    "further, write Min and Max so that they move with the Value, as in Value-1 and Value+12.5%."
                )
                return replace(answer, value=end, stopped_by=remark("row_bounds", text))
        return answer
