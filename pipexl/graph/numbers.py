"""A model's values with no record of how they came about. A search asks for them in hundreds of small calls."""

from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np

from pipexl.graph.model import Model
from pipexl.graph.quantity import Evidence, Quantity
from pipexl.graph.values import Chosen, Key, Step, Values

EVERY = "every load case at once"


class Numbers(Values):
    """Once a quantity has been read, it is a plain attribute. Not for a system, whose names depend on the reader."""

    def __init__(
        self, model: Model, given: Mapping[str, Any], factors: str, random: Set[str], known: Mapping[Key, Step]
    ):
        super().__init__(model, given, factors, random, known, traced=False)
        self._numbers: dict[str, Any] = {}
        self._together: dict[str, Numbers] = {}
        self._stacked: list[Chosen] = []

    def __getattr__(self, name: str) -> Any:
        if name[0] == "_" or name not in self.model.by_name:
            raise AttributeError(name)
        value = self.__dict__[name] = self[name]
        return value

    def __getitem__(self, name: str) -> Any:
        if (value := self._numbers.get(name)) is None:
            value = self._numbers[name] = self._number(name)
        return value

    def is_given(self, name: str) -> bool:
        return name in self.given

    def is_random(self, name: str) -> bool:
        return name in self.random

    def cite(self, reference: str, evidence: Evidence | None = None) -> None:
        pass

    def under_every(self, choice: str, load_cases: Sequence[str]) -> "Numbers":
        """With `choice` given as `EVERY`, so that whatever it reaches has the load cases as a leading axis."""
        if choice not in self._together:
            view = Numbers(self.model, {**self.given, choice: EVERY}, self.factors, self.random, self.record)
            view.missing, view._stacked = self.missing, [((choice, each),) for each in load_cases]
            view._numbers[choice] = EVERY
            self._together[choice] = view
        return self._together[choice]

    def _number(self, name: str) -> Any:
        step = self.record.get(name)
        if step is not None and not (self._stacked and step.varies_with):
            return step.value
        if self._stacked and all((name, chosen) in self.record for chosen in self._stacked):
            return np.stack(np.broadcast_arrays(*(self.record[name, chosen].value for chosen in self._stacked)))
        return self._worked_out(self.model.by_name[name])

    def _worked_out(self, quantity: Quantity) -> Any:
        if quantity.formula is None or quantity.partial_factor or quantity.name in self.given:
            return self._step(quantity).value
        try:
            value = quantity.formula(self)
        except Exception:
            if not self.missing:
                raise
            value = np.nan
        return np.full((1, 1), float(value)) if isinstance(value, (float, int)) else value

    def _view(self, prefix: str, chosen: Chosen) -> Values:
        """A load case by itself does need the record, to tell what it shares with the others."""
        view = Values(self.model, self.given, self.factors, self.random, traced=False)
        view.record, view.missing = self.record, self.missing
        return view._view(prefix, chosen)


def untraced(
    model: Model,
    given: Mapping[str, Any],
    factors: str,
    random: Set[str] = frozenset(),
    known: Mapping[Key, Step] | None = None,
) -> Values:
    """The quickest values that serve this model, where only numbers are wanted."""
    if model.members:
        return Values(model, given, factors, random, known, traced=False)
    return Numbers(model, given, factors, random, known or {})
