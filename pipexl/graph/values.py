"""Evaluation of a model's graph, on demand.

A formula reads what it needs as attributes: `q.outer_diameter`. A number is an SI array that broadcasts to
(cases, samples), a choice is a string, and a table is a `Table`. Only what is read is evaluated, and the
reading is recorded; the required inputs, the trace and what can be computed once all follow from that record.
"""

from collections.abc import Iterable, Mapping, Set
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple, cast

import numpy as np

from pipexl.graph.model import Model
from pipexl.graph.quantity import Evidence, Formula, Quantity

Chosen = tuple[tuple[str, str], ...]
"""Load cases, each after the name of its choice, in the order of those names."""
Key = str | tuple[str, Chosen]
"""A quantity's name; with the load cases, for a value that holds only under those."""


class Step(NamedTuple):
    """How one quantity got its value."""

    value: Any
    origin: str
    evidence: Evidence
    reads: tuple[Key, ...]
    varies_with: frozenset[str] = frozenset()
    """The choices of load case that reach it."""


class _MissingTableError(Exception):
    pass


class _Frame:
    """What the formula that is running has read and cited."""

    __slots__ = ("citation", "reads")

    def __init__(self) -> None:
        self.reads: list[Key] = []
        self.citation: tuple[str, Evidence | None] | None = None


class Values:
    def __init__(
        self,
        model: Model,
        given: Mapping[str, Any],
        factors: str = "code",
        random: Set[str] = frozenset(),
        known: Mapping[Key, Step] | None = None,
        *,
        traced: bool = True,
        worked: dict[Key, Step] | None = None,
    ) -> None:
        self.model = model
        self.given = given
        self.factors = factors
        self.random = random
        self.traced = traced
        """False where only the number is wanted: a formula may then skip what serves the trace and the checks."""
        self._worked = worked
        """Shared by all evaluations of the same inputs. A step found there is recorded, but not calculated again."""
        self._tried: dict[Key, Step] = {}
        """Likewise, from `can_calculate`."""
        self.record: dict[Key, Step] = dict(known or {})
        """Every step so far, each after those that it reads."""
        self.missing: list[str] = []
        self._frames = [_Frame()]
        self._prefix = ""
        self._chosen: Chosen = ()
        self._seen: dict[str, tuple[Key, Step]] = {}
        """Where in the record this view has found each name."""

    def __getattr__(self, name: str) -> Any:
        if name[0] == "_" or self._prefix + name not in self.model.by_name:
            raise AttributeError(name)
        return self[name]

    def __getitem__(self, name: str) -> Any:
        if (found := self._seen.get(name)) is None:
            source = self._resolved(name) if self.model.members else name
            found = self._seen[name] = self._find(source) or self._evaluate(self.model.by_name[source])
        self._frames[-1].reads.append(found[0])
        return found[1].value

    @property
    def steps(self) -> dict[str, Step]:
        """The record by name, as it is seen from this load case."""
        if not self.model.has_load_cases:
            return cast("dict[str, Step]", self.record)
        keys = (key if isinstance(key, str) else key[0] for key in self.record)
        found = ((name, self._look_up(name, self.record)) for name in dict.fromkeys(keys))
        return {name: each[1] for name, each in found if each}

    @property
    def load_cases(self) -> list[Chosen]:
        return list(dict.fromkeys(key[1] for key in self.record if not isinstance(key, str)))

    def within(self, member: str) -> "Values":
        """The same record, as the formulas of one mode of a system see it."""
        return self._view(f"{member}.", self._chosen)

    def under(self, choice: str, load_case: str) -> "Values":
        """The same record, with the load case `choice` fixed."""
        return self.under_all(tuple(sorted((dict(self._chosen) | {self._prefix + choice: load_case}).items())))

    def under_all(self, chosen: Chosen) -> "Values":
        return self._view(self._prefix, chosen)

    def quantity(self, name: str) -> Quantity:
        return self.model.by_name[self._prefix + name]

    def own_steps(self) -> dict[str, Step]:
        """As `steps`; within a mode of a system, only that mode's, by their plain names."""
        own = ((name, step) for name, step in self.steps.items() if name.startswith(self._prefix))
        return {name.removeprefix(self._prefix): step for name, step in own}

    def source(self, name: str) -> str:
        """The name under which a quantity has its value. Only in a system can that be another."""
        quantity = self.model.by_name.get(name)
        if quantity is None or not quantity.shared or name in self.given:
            return name
        is_required = quantity.formula is None and quantity.default is None and not quantity.partial_factor
        return quantity.shared if is_required or quantity.shared in self.given else name

    def is_given(self, name: str) -> bool:
        name = self._resolved(name) if self.model.members else name
        return name in self.given or self._is_chosen(name)

    def is_random(self, name: str) -> bool:
        """True only in the sampled functions, for an input that has a distribution."""
        return self._resolved(name) in self.random

    def ask_for(self, name: str) -> float:
        """Called by a formula that has nothing to work from, to have its own quantity reported as missing."""
        self.missing.append(self.quantity(name).shared or name)
        return np.nan

    def cite(self, reference: str, evidence: Evidence | None = None) -> None:
        """Called by a formula with several branches, to tell the trace which one it took."""
        self._frames[-1].citation = (reference, evidence)

    def run(self, formula: Formula) -> Any:
        """The formula's value, or None if an input that it needs is missing. `missing` then lists them."""
        already_missing = len(self.missing)
        try:
            with np.errstate(all="ignore"):
                value = formula(self)
        except Exception:
            # Stand-ins for missing inputs let one pass find them all, but a formula may choke on them.
            if len(self.missing) == already_missing:
                raise
        return None if len(self.missing) > already_missing else value

    def can_calculate(self, formula: Formula) -> bool:
        """Whether it has all its inputs. The trial adds nothing to the record, but its work is not done again."""
        can = (trial := self.fork()).run(formula) is not None
        if can and all(step.origin for step in trial.record.values()):  # a stand-in for a missing input has no origin
            self._tried.update(trial.record)
        return can

    def fork(self) -> "Values":
        """A copy that keeps what is known, so that looking at more does not add to this record."""
        copy = self._view(self._prefix, self._chosen)
        copy.record, copy.missing, copy._frames = dict(self.record), [], [_Frame()]
        return copy

    def afresh(self) -> "Values":
        """A copy with an empty record, to see what one quantity alone reads."""
        copy = self.fork()
        copy.record, copy._tried = {}, {}
        return copy

    def independent_of(self, names: Iterable[str]) -> dict[Key, Step]:
        """The steps so far that none of `names` reaches."""
        reached: set[Key] = set(names)
        for key, step in self.record.items():
            if not reached.isdisjoint(step.reads):
                reached.add(key)
        return {key: step for key, step in self.record.items() if key not in reached}

    def _view(self, prefix: str, chosen: Chosen) -> "Values":
        view = object.__new__(Values)
        view.__dict__.update(self.__dict__, _prefix=prefix, _chosen=chosen, _seen={})
        return view

    def _is_chosen(self, name: str) -> bool:
        return bool(self._chosen) and name in dict(self._chosen)

    def _resolved(self, name: str) -> str:
        name = self._prefix + name
        return name if self._is_chosen(name) else self.source(name)

    def _key(self, name: str, step: Step) -> Key:
        chosen = step.varies_with and tuple(pair for pair in self._chosen if pair[0] in step.varies_with)
        return (name, chosen) if chosen else name

    def _look_up(self, name: str, steps: Mapping[Key, Step]) -> tuple[Key, Step] | None:
        step = steps.get(name)
        if not self._chosen or (step is not None and not step.varies_with):
            return None if step is None else (name, step)
        for chosen in _parts_of(self._chosen):
            key = (name, chosen) if chosen else name
            if (step := steps.get(key)) is not None and self._key(name, step) == key:
                return key, step
        return None

    def _find(self, name: str) -> tuple[Key, Step] | None:
        found, worked = self._look_up(name, self.record), self._worked or self._tried
        if found is None and worked and (found := self._look_up(name, worked)):
            self._replay(found[0], worked)
        return found

    def _replay(self, key: Key, worked: Mapping[Key, Step]) -> None:
        if key not in self.record:
            for read in worked[key].reads:
                self._replay(read, worked)
            self.record[key] = worked[key]

    def _evaluate(self, quantity: Quantity) -> tuple[Key, Step]:
        step = self._step(quantity)
        if self.model.has_load_cases:
            choices = [choice for key in step.reads for choice in self.record[key].varies_with]
            if choices or quantity.is_load_case:
                step = step._replace(varies_with=frozenset(choices + [quantity.name] * quantity.is_load_case))
        self.record[key := self._key(quantity.name, step)] = step
        if self._worked is not None and not self.missing:
            self._share(key, self._worked)
        return key, step

    def _share(self, key: Key, worked: dict[Key, Step]) -> None:
        if key not in worked:
            worked[key] = step = self.record[key]
            for read in step.reads:
                self._share(read, worked)

    def _step(self, quantity: Quantity) -> Step:
        if self._is_chosen(quantity.name):
            return Step(dict(self._chosen)[quantity.name], "the load case checked", Evidence.NONE_NEEDED, ())
        if quantity.name in self.given:
            return Step(self.given[quantity.name], "given", Evidence.NONE_NEEDED, ())
        if quantity.partial_factor and self.factors == "none":
            return Step(np.ones((1, 1)), "1, as the option factors is none", Evidence.NONE_NEEDED, ())
        if quantity.formula is not None:
            return self._calculate(quantity, quantity.formula)
        if quantity.default is not None:
            origin = f"default ({quantity.reference})" if quantity.reference else "default"
            return Step(quantity.default_value, origin, quantity.evidence, ())
        self.missing.append(quantity.name)
        if quantity.layout is not None:
            raise _MissingTableError
        return Step(quantity.choices[0] if quantity.choices else np.full((1, 1), np.nan), "", quantity.evidence, ())

    def _calculate(self, quantity: Quantity, formula: Formula) -> Step:
        self._frames.append(frame := _Frame())
        try:
            value = formula(self)
        except Exception:
            if not self.missing:
                raise
            value = np.nan
        finally:
            self._frames.pop()
        if isinstance(value, (float, int)):
            value = np.full((1, 1), float(value))
        origin, evidence = frame.citation or (quantity.reference, None)
        return Step(value, origin or "calculated", evidence or quantity.evidence, tuple(frame.reads))


@cache
def _parts_of(chosen: Chosen) -> list[Chosen]:
    return [part for size in range(len(chosen) + 1) for part in combinations(chosen, size)]
