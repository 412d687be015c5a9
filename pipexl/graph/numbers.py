"""A model's values with no record of how they came about. A search asks for them in hundreds of small calls."""

from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np

from pipexl.arrays import Array
from pipexl.graph.model import Model
from pipexl.graph.quantity import Evidence, Quantity
from pipexl.graph.values import Chosen, Key, Step, Values

EVERY = "every load case at once"
_ONE = np.ones((1, 1))


class Numbers(Values):
    """Once a quantity has been read, it is a plain attribute. Not for a system, whose names depend on the reader."""

    def __init__(
        self,
        model: Model,
        given: Mapping[str, Any],
        factors: str,
        random: Set[str],
        known: Mapping[Key, Step],
        alike: Set[str],
    ) -> None:
        super().__init__(model, given, factors, random, known, traced=False)
        self._alike = alike
        self._own: dict[str, Any] = {}
        self._common: dict[str, Any] = {}
        """Of those that are `alike`, for all load cases."""
        self._views: dict[tuple[str, str], Numbers] = {}

    def __getattr__(self, name: str) -> Any:
        if name[0] == "_" or name not in self.model.by_name:
            raise AttributeError(name)
        value = self.__dict__[name] = self[name]
        return value

    def __getitem__(self, name: str) -> Any:
        if (step := self.record.get(name)) is not None:
            return step.value
        numbers = self._common if name in self._alike else self._own
        if (value := numbers.get(name)) is None:
            value = numbers[name] = self._worked_out(self.model.by_name[name])
        return value

    def is_given(self, name: str) -> bool:
        return name in self.given

    def is_random(self, name: str) -> bool:
        return name in self.random

    def cite(self, reference: str, evidence: Evidence | None = None) -> None:
        pass

    def under(self, choice: str, load_case: str) -> "Numbers":
        if (choice, load_case) not in self._views:
            known = {key: step for key, step in self.record.items() if choice not in step.varies_with}
            view = Numbers(self.model, {**self.given, choice: load_case}, self.factors, self.random, known, self._alike)
            view.record.update(self._known_under(choice, load_case))
            view.missing, view._common = self.missing, self._common
            self._views[choice, load_case] = view
        return self._views[choice, load_case]

    def under_every(self, choice: str, load_cases: Sequence[str]) -> "Numbers":
        """With `choice` given as `EVERY`, so that whatever it reaches has the load cases as a leading axis."""
        if (choice, EVERY) not in self._views:
            view, each = self.under(choice, EVERY), [self._known_under(choice, name) for name in load_cases]
            for name in each[0].keys() - {choice}:
                if all(name in known for known in each):
                    view._own[name] = stacked([known[name].value for known in each])
        return self._views[choice, EVERY]

    def _known_under(self, choice: str, load_case: str) -> dict[str, Step]:
        chosen = ((choice, load_case),)
        return {key[0]: step for key, step in self.record.items() if not isinstance(key, str) and key[1] == chosen}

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
        """A fork keeps a record, and none of these numbers."""
        view = Values(self.model, self.given, self.factors, self.random, traced=False)
        view.record, view.missing = self.record, self.missing
        return view._view(prefix, chosen)


def stacked(values: Sequence[Any]) -> Array:
    """One value for each load case, as (load cases, cases, samples)."""
    together = np.empty((len(values), *np.broadcast(*values, _ONE).shape))
    for at, value in enumerate(values):
        together[at] = value
    return together


def untraced(
    model: Model,
    given: Mapping[str, Any],
    factors: str,
    random: Set[str] = frozenset(),
    known: Mapping[Key, Step] | None = None,
    alike: Set[str] = frozenset(),
) -> Values:
    """The quickest values that serve this model, where only numbers are wanted.

    `alike` names quantities that are known to be the same under every load case.
    """
    if model.members:
        return Values(model, given, factors, random, known, traced=False)
    return Numbers(model, given, factors, random, known or {}, alike)
