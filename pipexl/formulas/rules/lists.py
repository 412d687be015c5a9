"""Sums, extremes and statistics of lists, and lines through pairs of them."""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from pipexl.arrays import Array, Mask
from pipexl.cells import CellError
from pipexl.errors import InputError
from pipexl.formulas.rules.arithmetic import net
from pipexl.formulas.rules.rule import ANY, Rule
from pipexl.formulas.values import (
    BLANK,
    NA,
    NUMBER,
    TEXT,
    Value,
    as_numbers,
    checked,
    failing,
    first_error,
    of_cell,
    picked,
    stacked,
    text_places,
    unless_errors,
)

Reducer = Callable[[Array, Mask], Array]
"""From numbers by item, column and sample, and which of them count, to one number for each column and sample."""


def total(numbers: Array, counts: Mask) -> Array:
    terms = numbers if counts.all() else np.where(counts, numbers, 0.0)
    # In order, as Excel adds them, whatever the count of samples.
    before = np.cumsum(terms[:-1], axis=0)[-1] if len(terms) > 8 and terms[0].size == 1 else terms[:-1].sum(axis=0)
    return net(before, before + terms[-1])


def mean(numbers: Array, counts: Mask) -> Array:
    return total(numbers, counts) / counts.sum(axis=0)


def extreme(pick: np.ufunc, never: float) -> Reducer:
    return lambda numbers, counts: np.where(counts.any(0), pick.reduce(np.where(counts, numbers, never)), 0.0)


def _variance(lost: int) -> Reducer:
    return lambda x, counts: total((x - mean(x, counts)) ** 2, counts) / np.maximum(counts.sum(axis=0) - lost, 0)


def _deviation(lost: int) -> Reducer:
    return lambda numbers, counts: np.sqrt(_variance(lost)(numbers, counts))


def _ranked(numbers: Array, counts: Mask, rank: Array) -> Array:
    """Between the numbers in order, with `rank` counting from 0. It may have rows and columns of its own."""
    ordered, last = Value(np.sort(np.where(counts, numbers, np.nan), axis=0)), counts.sum(axis=0) - 1
    inside = np.clip(np.nan_to_num(rank), 0, np.maximum(last, 0))
    low, high = (picked(ordered, end(inside).astype(np.intp), np.zeros(1, int)).numbers for end in (np.floor, np.ceil))
    return np.where((rank >= 0) & (rank <= last), low + (inside % 1) * (high - low), np.nan)


def _whole(function: Callable[[int, int], int], neutral: int) -> Reducer:
    combine = np.frompyfunc(function, 2, 1)

    def apply(numbers: Array, counts: Mask) -> Array:
        fits = (numbers >= 0) & (numbers < 2.0**53)
        whole = np.where(counts & fits, numbers, neutral).astype(np.int64).astype(object)
        result = np.minimum(combine.reduce(whole), 2**53).astype(float)
        return np.where((fits | ~counts).all(axis=0) & (result < 2.0**53), result, np.nan)

    return apply


def reduced(reducer: Reducer, listed: Value, counts: Mask, if_none: CellError = CellError.NUM) -> Value:
    result = checked(reducer(listed.numbers, counts)[None])
    return result if result.kinds is None else failing(result, (result.kinds != NUMBER) & (counts.sum(0) < 2), if_none)


def _of_list(reducer: Reducer, if_none: CellError = CellError.NUM, *, of_two: np.ufunc | None = None) -> Rule:
    def apply(*operands: Value) -> Value:
        if of_two and all(each.kinds is None and each.shape == (1, 1) for each in operands):
            return Value(reduce(of_two, (each.numbers for each in operands)))
        listed = stacked([operand.flat() for operand in operands]) if operands[1:] else operands[0].flat()
        return unless_errors(reduced(reducer, listed, listed.all_kinds == NUMBER, if_none), first_error(listed))

    return Rule(apply, 1, ANY, lists=True)


def _by_rank(rank: Callable[[Array, Any], Array]) -> Rule:
    """`rank` gets the second argument and the count of numbers."""

    def apply(values: Value, which: Value) -> Value:
        listed, which = values.flat(), as_numbers(which)
        counts = listed.all_kinds == NUMBER
        result = checked(_ranked(listed.numbers, counts, rank(which.numbers, counts.sum(axis=0))))
        return unless_errors(result, first_error(listed), which)

    return Rule(apply, 2, 2)


def _counting(counts: Callable[[Value], Mask], most: int = ANY, *, lists: bool = False) -> Rule:
    def apply(*operands: Value) -> Value:
        return Value(reduce(np.add, (counts(each).sum((0, 1), float, keepdims=True) for each in operands)))

    return Rule(apply, 1, most, lists)


def _is_empty(value: Value) -> Mask:
    is_empty_text = np.array([not text for text in value.texts] or [False])[text_places(value)]
    return (value.all_kinds == BLANK) | ((value.all_kinds == TEXT) & is_empty_text)


def _sumproduct(*operands: Value) -> Value:
    errors = [first_error(operand) for operand in operands]
    if len({operand.shape for operand in operands}) > 1:
        return unless_errors(of_cell(CellError.VALUE), *errors)
    factors = (each.numbers if each.kinds is None else each.numbers * (each.kinds == NUMBER) for each in operands)
    return unless_errors(checked(reduce(np.multiply, factors).sum(axis=(0, 1), keepdims=True)), *errors)


def _of_pairs(function: Callable[..., Array], leading: int = 0) -> Rule:
    """`function` gets the `leading` single numbers, then both lists, then where both hold a number."""

    def apply(*operands: Value) -> Value:
        *singles, first, second = *map(as_numbers, operands[:leading]), *(each.flat() for each in operands[leading:])
        errors = [*singles, first_error(first), first_error(second)]
        if first.shape != second.shape:
            return unless_errors(NA, *errors)
        counts = (first.all_kinds == NUMBER) & (second.all_kinds == NUMBER)
        numbers = function(*(each.numbers for each in (*singles, first, second)), counts)
        numbers = numbers if numbers.ndim == 3 else numbers[None]
        return unless_errors(failing(Value(numbers), ~np.isfinite(numbers), CellError.DIV0), *errors)

    return Rule(apply, leading + 2, leading + 2)


def _products(y: Array, x: Array, counts: Mask) -> Array:
    return total((x - mean(x, counts)) * (y - mean(y, counts)), counts)


def _slope(y: Array, x: Array, counts: Mask) -> Array:
    return _products(y, x, counts) / _products(x, x, counts)


def _forecast(at: Any, y: Array, x: Array, counts: Mask) -> Array:
    return mean(y, counts) + _slope(y, x, counts) * (at - mean(x, counts))


def _correlation(y: Array, x: Array, counts: Mask) -> Array:
    return _products(y, x, counts) / np.sqrt(_products(x, x, counts) * _products(y, y, counts))


def _trend(y: Value, x: Value, at: Value) -> Value:
    if min(y.shape) > 1 or x.shape != y.shape:
        raise InputError("pipexl can sample TREND only through one list of x. Use LINEST's coefficients as constants.")
    return _FORECAST.apply(at, y, x)


def _frequency(data: Value, bins: Value) -> Value:
    """Each bin keeps its place, in whatever order they stand. Of two that are equal, the first takes the count."""
    data, bins = data.flat(), bins.flat()
    is_bin = bins.all_kinds == NUMBER
    limits = bins.numbers[is_bin.all(axis=(1, 2))] if is_bin.any() else np.zeros((1, 1, 1))
    if limits.shape[2] > 1 or (is_bin.any(axis=2) != is_bin.all(axis=2)).any():
        raise InputError("the bins of FREQUENCY change with the inputs. Make them constants.")
    distinct, first = np.unique(limits, return_index=True)
    places = np.append(first, len(limits))[np.searchsorted(distinct, data.numbers[:, 0])]
    counts = np.zeros((len(limits) + 1, places.shape[1]))
    np.add.at(counts, (places, np.arange(places.shape[1])), data.all_kinds[:, 0] == NUMBER)
    return unless_errors(Value(counts[:, None]), first_error(data), first_error(bins))


def _named(names: str, rule: Rule) -> dict[str, Rule]:
    return dict.fromkeys(names.split(), rule)


_FORECAST = _of_pairs(_forecast, 1)
OF_LISTS = {
    "SUM": _of_list(total),
    "SUMSQ": _of_list(lambda numbers, counts: total(numbers**2, counts)),
    "PRODUCT": _of_list(lambda numbers, counts: np.where(counts, numbers, 1.0).prod(axis=0) * counts.any(axis=0)),
    "AVERAGE": _of_list(mean, CellError.DIV0),
    "MIN": _of_list(extreme(np.minimum, np.inf), of_two=np.minimum),
    "MAX": _of_list(extreme(np.maximum, -np.inf), of_two=np.maximum),
    "MEDIAN": _of_list(lambda numbers, counts: _ranked(numbers, counts, (counts.sum(axis=0) - 1) / 2)),
    "GEOMEAN": _of_list(lambda x, counts: np.exp(mean(np.log(np.where(x > 0, x, np.nan)), counts))),
    "GCD": _of_list(_whole(math.gcd, 0)),
    "LCM": _of_list(_whole(math.lcm, 1)),
    **_named("VAR VAR.S", _of_list(_variance(1), CellError.DIV0)),
    **_named("VARP VAR.P", _of_list(_variance(0), CellError.DIV0)),
    **_named("STDEV STDEV.S", _of_list(_deviation(1), CellError.DIV0)),
    **_named("STDEVP STDEV.P", _of_list(_deviation(0), CellError.DIV0)),
    "COUNT": _counting(lambda value: value.all_kinds == NUMBER, lists=True),
    "COUNTA": _counting(lambda value: value.all_kinds != BLANK),
}
FUNCTIONS = OF_LISTS | {
    "COUNTBLANK": _counting(_is_empty, 1),
    "SMALL": _by_rank(lambda k, _: np.floor(k) - 1),
    "LARGE": _by_rank(lambda k, count: count - np.ceil(k)),
    **_named("PERCENTILE PERCENTILE.INC", _by_rank(lambda p, count: p * (count - 1))),
    "FREQUENCY": Rule(_frequency, 2, 2),
    "SUMPRODUCT": Rule(_sumproduct, 1, ANY),
    "SUMXMY2": _of_pairs(lambda x, y, counts: total((x - y) ** 2, counts)),
    "SUMX2PY2": _of_pairs(lambda x, y, counts: total(x**2 + y**2, counts)),
    "SUMX2MY2": _of_pairs(lambda x, y, counts: total(x**2 - y**2, counts)),
    "SLOPE": _of_pairs(_slope),
    "INTERCEPT": _of_pairs(lambda y, x, counts: _forecast(0.0, y, x, counts)),
    **_named("CORREL PEARSON", _of_pairs(_correlation)),
    **_named("FORECAST FORECAST.LINEAR", _FORECAST),
    "TREND": Rule(_trend, 3, 3),
}
