"""The worst of several load cases, sample by sample, and the name of the one that governs.

A model declares a `LoadCases` and its `quantity`, a choice. The loads `pick` their values by that choice, and a result
is the `worst` of its formula under each. All that lies between is written once, for one load case, and read outside
any load case it is that of the governing one. What no load case reaches is calculated once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from pipexl.arrays import Array
from pipexl.graph.numbers import EVERY, Numbers, stacked
from pipexl.graph.quantity import Formula, Quantity, derived
from pipexl.graph.values import Values


@dataclass(frozen=True)
class LoadCases:
    name: str
    """Of the choice. A user who gives it checks that load case alone."""
    applying: Callable[[Values], Sequence[str]]
    """The load cases that the inputs call for. It may branch on choices and on what is given, but not on numbers."""
    worst_of: str = "the worst of the load cases"
    """What the trace adds to a reference."""
    stacks: bool = False
    """Whether all that it reaches can take a leading axis, so that samples go through the load cases in one pass."""

    def names(self, q: Values) -> list[str]:
        return [q[self.name]] if q.is_given(self.name) else list(self.applying(q))

    def pick(self, q: Values, value_under: Callable[[str], Any]) -> Array:
        """A load, from its value under each load case."""
        first, *others = self.names(q)
        if first == EVERY:
            return stacked([value_under(name) for name in self.applying(q)])
        value = value_under(first)
        for name in others:
            value = np.where(q[self.name] == name, value_under(name), value)
        return np.atleast_2d(value)

    def under_each(self, q: Values, quantity: str) -> list[Array]:
        return [q.under(self.name, name)[quantity] for name in self.names(q)]

    def reference(self, q: Values, of_one: str) -> str:
        return f"{of_one}; {self.worst_of}" if len(self.names(q)) > 1 else of_one

    def worst(self, quantity: str, formula: Formula, reference: str) -> Formula:
        """The formula of `quantity`, whose highest value counts. A NaN under any load case stays NaN."""

        def envelope(q: Values) -> Array:
            if len(self.names(q)) == 1:
                return formula(q)
            if self.stacks and isinstance(q, Numbers):
                each = q.under_every(self.name, self.names(q))[quantity]
                return each.max(axis=0) if each.ndim > 2 else each
            if q.traced:
                q.cite(self.reference(q, reference))
                formula(q)  # puts the governing load case's working in the trace
            return reduce(np.maximum, self.under_each(q, quantity))

        return envelope

    def governing(self, q: Values, measures: Callable[[Values], Sequence[Array]] | None = None) -> Any:
        """The load case with the highest UR, or the highest of `measures`. Of equals, the first."""
        if len(names := self.names(q)) == 1:
            return names[0]
        each = np.stack(np.broadcast_arrays(*(measures(q) if measures else self.under_each(q, "ur"))))
        return np.array(names, dtype=object)[each.argmax(axis=0)]

    def quantity(
        self, choices: tuple[str, ...], help: str, reference: str, formula: Formula | None = None, **details: Any
    ) -> Quantity:
        chosen = formula or self.governing
        return derived(self.name, "", help, chosen, reference, choices=choices, is_load_case=True, **details)
