"""Equations as trees, and numbers that remember how they were calculated."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

OPERATIONS: dict[str, Callable[..., Any]] = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.true_divide, "^": np.power, "negate": np.negative},
    **{"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal},
    **{"SQRT": np.sqrt, "EXP": np.exp, "LN": np.log, "LOG10": np.log10, "ABS": np.absolute},
    **{"SIN": np.sin, "COS": np.cos, "TAN": np.tan, "ASIN": np.arcsin, "ACOS": np.arccos, "ATAN": np.arctan},
    **{"SINH": np.sinh, "COSH": np.cosh, "TANH": np.tanh, "DEGREES": np.degrees, "RADIANS": np.radians},
    **{"MAX": np.maximum, "MIN": np.minimum, "GAMMA": special.gamma},
}
"""By the sign or the function that Excel has for each."""
_NAMES = {function: name for name, function in OPERATIONS.items()} | {np.fmax: "MAX", np.fmin: "MIN", np.fabs: "ABS"}
_TINY = 1e-6
_ONE_CELL = "this finds a place in a table, and what follows would be true of that place only"
_LONG_TERM, _WORTH_A_LETTER = 40, 7
_LETTERS = ("x_1", "x_2", "x_3")
LOOKUPS = ("k_table", "k_table,2")
"""The names of an equation's numbers that are read from a table."""


@dataclass(frozen=True)
class Term:
    operation: str
    """One of OPERATIONS; or "number", "name", "lookup", or "if" with a condition and two branches."""
    parts: tuple["Term", ...] = ()
    value: float = 0.0
    name: str = ""

    def walk(self) -> Iterator["Term"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(term.name for term in self.walk() if term.operation == "name"))

    def at(self, values: Mapping[str, float], constant: Callable[[float], float] = float) -> float:
        """Of a term with no branches."""
        if not self.parts:
            return values[self.name] if self.operation == "name" else constant(self.value)
        return float(OPERATIONS[self.operation](*(np.float64(part.at(values, constant)) for part in self.parts)))

    def taken(self) -> "Term":
        """With only the branches that held."""
        if self.operation == "if":
            return self.parts[1 if self.parts[0].value else 2].taken()
        return Term(self.operation, tuple(part.taken() for part in self.parts), self.value, self.name)


def abbreviated(term: Term) -> tuple[Term, dict[str, Term]]:
    """A long term with a letter for each large part that it repeats, and what the letters stand for."""
    meanings: dict[str, Term] = {}
    for letter in _LETTERS:
        parts = Counter(part for part in term.walk() if _size(part) >= _WORTH_A_LETTER)
        part = max(parts, key=lambda each: (parts[each] - 1) * _size(each), default=term)
        if _size(term) < _LONG_TERM or parts[part] < 2:
            break
        term, meanings[letter] = _replaced(term, part, Term("name", value=part.value, name=letter)), part
    return term, meanings


def with_lookups_named(term: Term) -> Term:
    """Each number that is read from a table becomes one of LOOKUPS, as far as they go."""
    read = dict.fromkeys(part for part in term.walk() if part.operation == "lookup")
    for part, name in zip(read, LOOKUPS, strict=False):
        term = _replaced(term, part, Term("name", value=part.value, name=name))
    return _within_the_table(term) if read else term


def _within_the_table(term: Term) -> Term:
    """Without what extends a table beyond its ends, where that is idle."""
    parts = tuple(map(_within_the_table, term.parts))
    if term.operation in ("MAX", "MIN") and term.value in (0, 1) and any(_is(part, term.value) for part in parts):
        return number(term.value)
    return _joined(term.operation, parts, term.value) if parts else term


def _size(term: Term) -> int:
    return sum(1 for _ in term.walk())


def _replaced(term: Term, old: Term, new: Term) -> Term:
    return new if term == old else replace(term, parts=tuple(_replaced(part, old, new) for part in term.parts))


def number(value: float) -> Term:
    return Term("number", value=float(value))


def _is(term: Term, value: float) -> bool:
    return term.operation == "number" and term.value == value


def _as_power(term: Term) -> tuple[Term, float]:
    is_power = term.operation == "^" and term.parts[1].operation == "number"
    return (term.parts[0], term.parts[1].value) if is_power else (term, 1.0)


def _joined(operation: str, parts: tuple[Term, ...], value: float) -> Term:
    """Without what a reader would not write: a factor of 1, a term of 0, or a guard against zero that is idle."""
    first, last = parts[0], parts[-1]
    if all(part.operation == "number" for part in parts):
        return number(value)
    if (operation in ("*", "/", "^") and _is(last, 1)) or (operation in ("+", "-") and _is(last, 0)):
        return first
    if (operation == "*" and _is(first, 1)) or (operation == "+" and _is(first, 0)):
        return last
    (base, power), (other_base, other_power) = _as_power(first), _as_power(last)
    if operation == "^" and last.operation == "number" and power % 2 == 0 and last.value % 1 == 0:
        return Term("^", (base, number(power * last.value)), value)
    if operation == "*" and base == other_base:
        return Term("^", (base, number(power + other_power)), value)
    if operation == "*" == first.operation and _as_power(first.parts[1])[0] == other_base:
        repeated = _joined("*", (first.parts[1], last), first.parts[1].value * last.value)
        return Term("*", (first.parts[0], repeated), value)
    if operation in ("MAX", "MIN"):
        for guard, other in ((first, last), (last, first)):
            if guard.operation == "number" and not _TINY < abs(guard.value) < 1 / _TINY**2 and other.value == value:
                return other
    if operation in ("+", "-") and last.operation == "number" and last.value < 0:
        return Term("-" if operation == "+" else "+", (first, number(-last.value)), value)
    return Term(operation, parts, value)


_REWRITTEN: dict[Any, Callable[..., Any]] = {
    np.square: lambda x: np.power(x, 2),
    np.reciprocal: lambda x: 1 / x,
    np.positive: lambda x: x,
    np.cbrt: lambda x: np.power(x, 1 / 3),
    np.hypot: lambda x, y: np.sqrt(np.power(x, 2) + np.power(y, 2)),
    np.expm1: lambda x: np.exp(x) - 1,
    np.log1p: lambda x: np.log(1 + x),
    np.float_power: np.power,
}


class Traced(np.ndarray[Any, Any]):
    """One number, with the term that gave it. What numpy does to it that has no term gives a plain array."""

    term: Term | None = None

    @classmethod
    def of(cls, value: Any, term: Term) -> "Traced":
        traced = np.array(value).view(cls)
        traced.term = term
        return traced

    def __array_finalize__(self, source: Any) -> None:
        self.term = getattr(source, "term", None) if self.size == 1 else None

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        is_simple = (
            method == "__call__" and all(np.asarray(each).size == 1 for each in inputs) and "where" not in options
        )
        if ufunc is np.floor:
            raise TypeError(_ONE_CELL)
        if is_simple and ufunc in _REWRITTEN:
            return _REWRITTEN[ufunc](*inputs)
        if is_simple:  # a result is returned, never stored, so that `x *= y` cannot change a term that is in use
            options.pop("out", None)
        result = getattr(ufunc, method)(*map(_plain, inputs), **{name: _plain(each) for name, each in options.items()})
        if not is_simple or ufunc not in _NAMES:
            return result
        return Traced.of(result, _joined(_NAMES[ufunc], tuple(map(term_of, inputs)), float(np.asarray(result).item())))

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        is_simple = not options and all(
            isinstance(each, np.ndarray | float | int) and np.asarray(each).size == 1 for each in arguments
        )
        if function in (np.searchsorted, np.digitize):
            raise TypeError(_ONE_CELL)
        if is_simple and function is np.clip and len(arguments) == 3:
            return np.minimum(np.maximum(arguments[0], arguments[1]), arguments[2])
        result = function(*map(_plain, arguments), **{name: _plain(each) for name, each in options.items()})
        if is_simple and function is np.where and len(arguments) == 3:
            condition, first, second = map(term_of, arguments)
            has_two = condition.operation != "number" and all(
                each.operation != "number" or np.isfinite(each.value) for each in (first, second)
            )
            chosen = first if condition.value else second
            return Traced.of(result, Term("if", (condition, first, second), chosen.value) if has_two else chosen)
        # Where a graph is level, it would pass for a constant.
        if function is np.interp and np.asarray(result).size == 1:
            return Traced.of(result, Term("lookup", value=float(np.asarray(result).item())))
        if function in (np.broadcast_to, np.atleast_2d, np.nan_to_num) and np.asarray(result).size == 1:
            return Traced.of(result, term_of(arguments[0]))
        return result

    def clip(self, min: Any = None, max: Any = None, *_: Any, **__: Any) -> Any:
        low = self if min is None else np.maximum(self, min)
        return low if max is None else np.minimum(low, max)


def term_of(value: Any) -> Term:
    return getattr(value, "term", None) or number(np.asarray(value).item())


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return type(value)(map(_plain, value)) if type(value) in (tuple, list) else value
    return value.view(np.ndarray) if isinstance(value, Traced) else value
