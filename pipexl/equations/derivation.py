"""The term of one step of a model.

The step's own formula is run again on numbers that remember what is done to them. A table or a root passes through that
as a bare number, so each input is then nudged: a term that does not follow the formula is no equation of it.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from pipexl.equations.terms import LOOKUPS, Term, Traced, term_of, with_lookups_named
from pipexl.equations.writing import is_round
from pipexl.graph import Values
from pipexl.graph.values import Key, Step

_MOST_TERMS, _MOST_ODD_CONSTANTS = 130, 3
_NUDGE = 1e-5


def term_for(values: Values, name: str, *, with_lookups: bool = False) -> Term | None:
    """Of a derived quantity of one case, in SI. None for a step that is a lookup, a root, a sum or an integral.

    `with_lookups` admits a closed form around what is read from a table, under the names of LOOKUPS.
    """
    steps = values.steps
    if not _is_number(steps[name].value) or (leaves := _leaves(values, steps, name)) is None:
        return None
    numbers = {leaf: float(steps[leaf].value.item()) for leaf in leaves if _is_number(steps[leaf].value)}
    with suppress(TypeError, ValueError, IndexError, AttributeError):  # code that needs a plain array is no closed form
        term = _traced(values, name, leaves, numbers)
        taken = with_lookups_named(term.taken()) if with_lookups else term.taken()
        if _is_readable(taken) and _follows(values, name, leaves, numbers, taken):
            return term if all(part.operation != "lookup" for part in term.walk()) else taken
    return None


def _traced(values: Values, name: str, leaves: list[str], numbers: Mapping[str, float]) -> Term:
    traced = {leaf: Traced.of([[value]], Term("name", value=value, name=leaf)) for leaf, value in numbers.items()}
    return term_of(_again(values, name, leaves, traced))


def _looked_up(term: Term) -> dict[str, float]:
    return {part.name: part.value for part in term.walk() if part.name in LOOKUPS}


def _is_readable(term: Term) -> bool:
    """One cell of a table has a closed form too, but of constants that nobody could look up."""
    parts = list(term.walk())
    odd = {part.value for part in parts if part.operation == "number" and not is_round(part.value)}
    is_closed = bool(set(term.names) - set(LOOKUPS)) and all(part.operation != "lookup" for part in parts)
    return is_closed and len(parts) <= _MOST_TERMS and len(odd) <= _MOST_ODD_CONSTANTS


def _is_number(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.size == 1 and value.dtype.kind == "f" and math.isfinite(value.item())


def _leaves(values: Values, steps: Mapping[str, Step], name: str) -> list[str] | None:
    """What it reads, seen through working values. None if a table or an array is among them."""
    leaves: list[str] = []
    for read in dict.fromkeys(key for key in steps[name].reads if isinstance(key, str)):
        quantity = values.model.by_name[read]
        if not quantity.internal and quantity.layout is None:
            leaves.append(read)
        elif _is_number(steps[read].value) and (inner := _leaves(values, steps, read)) is not None:
            leaves += inner
        else:
            return None
    return leaves


def _again(values: Values, name: str, leaves: list[str], numbers: Mapping[str, Any]) -> Any:
    """With these numbers for its leaves, under the load cases that govern."""
    steps = values.steps
    governing = {
        each: str(np.ravel(step.value)[0]) for each, step in steps.items() if values.model.by_name[each].is_load_case
    }
    known: dict[Key, Step] = {
        leaf: Step(numbers.get(leaf, governing.get(leaf, steps[leaf].value)), "", steps[leaf].evidence, ())
        for leaf in leaves
    }
    is_chosen = {each: case for each, case in governing.items() if case in values.model.by_name[each].choices}
    with np.errstate(all="ignore"):
        return Values(values.model, {**values.given, **is_chosen}, values.factors, values.random, known)[name]


def _follows(values: Values, name: str, leaves: list[str], numbers: Mapping[str, float], term: Term) -> bool:
    read, own = _looked_up(term), values.steps[name].value.item()

    def agrees(nudged: Mapping[str, float]) -> bool:
        calculated = _again(values, name, leaves, {leaf: np.array([[value]]) for leaf, value in nudged.items()})
        if read:  # what is read from the table moves with the nudge
            nudged = {**nudged, **read, **_looked_up(with_lookups_named(_traced(values, name, leaves, nudged).taken()))}
        with np.errstate(all="ignore"):
            return math.isclose(term.at(nudged), np.asarray(calculated).item(), rel_tol=1e-10, abs_tol=1e-300)

    with np.errstate(all="ignore"):
        if not math.isclose(term.at({**numbers, **read}), own, rel_tol=1e-10, abs_tol=1e-300):
            return False
    # A value may lie just where a branch ends, and then only one side can agree.
    return all(
        any(agrees({**numbers, leaf: value * (1 + side * _NUDGE)}) for side in (1, -1))
        for leaf, value in numbers.items()
    )
