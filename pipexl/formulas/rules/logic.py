"""Comparisons, choices and tests. Every branch is worked out, and an error in one that is not taken is dropped."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pipexl.arrays import Mask
from pipexl.cells import CellError
from pipexl.formulas.rules.rule import ANY, Rule, numeric
from pipexl.formulas.values import (
    BLANK,
    CODES,
    FALSE,
    FIRST_ERROR,
    LOGICAL,
    NA,
    NUMBER,
    TEXT,
    TRUE,
    ZERO,
    Value,
    aligned,
    are_apart,
    as_numbers,
    either,
    failing,
    first_error,
    logical,
    of_cell,
    rounded_where,
    sort_keys,
    stacked,
    text_places,
    tidy,
    unless_errors,
)

TESTS: dict[str, Callable[[Any, Any], Any]] = {
    **{"=": np.equal, "<>": np.not_equal, "<": np.less},
    **{"<=": np.less_equal, ">": np.greater, ">=": np.greater_equal},
}
_NEAR = 2e-14
"""Numbers that differ by more than this share differ in their first 15 digits."""


def compared(test: Callable[[Any, Any], Any], left: Value, right: Value) -> Mask:
    """Numbers in 15 digits, then text in any letter case, then logicals. A blank is 0, empty text or FALSE."""
    a, b = sort_keys(left, right) if left.texts or right.texts else (left.numbers, right.numbers)
    if not are_apart(gap := a - b, b, _NEAR):
        near = (np.abs(gap) < _NEAR * np.abs(b)) & (gap != 0)
        a, b = rounded_where(a, near), rounded_where(b, near)
    if left.kinds is None and right.kinds is None:
        return test(a, b)
    first, second = left.all_kinds, right.all_kinds
    return np.where((first == second) | (first == BLANK) | (second == BLANK), test(a, b), test(first, second))


def _comparison(test: Callable[[Any, Any], Any]) -> Rule:
    def apply(*operands: Value) -> Value:
        left, right = aligned(operands)
        return unless_errors(logical(compared(test, left, right)), left, right)

    return Rule(apply, 2, 2)


def as_test(value: Value) -> Value:
    """As IF takes it: of all texts, only TRUE and FALSE will do."""
    if not value.texts:
        return value
    is_text = value.kinds == TEXT
    spelt = np.array([{"TRUE": 1, "FALSE": 0}.get(text.upper(), np.nan) for text in value.texts])[text_places(value)]
    read = tidy(np.where(is_text, spelt, value.numbers), np.where(is_text, LOGICAL, value.all_kinds))
    return failing(read, is_text & np.isnan(spelt), CellError.VALUE)


def _if(test: Value, then: Value, otherwise: Value = FALSE) -> Value:
    test, then, otherwise = aligned((as_test(test), then, otherwise))
    return unless_errors(either(test.numbers != 0, then, otherwise), test)


def _ifs(*pairs: Value) -> Value:
    result = NA
    for test, then in reversed(list(zip(pairs[::2], pairs[1::2], strict=False))):
        result = _if(test, then, result)
    return result


def _switch(value: Value, *rest: Value) -> Value:
    result = rest[-1] if len(rest) % 2 else NA
    for case, then in reversed(list(zip(rest[::2], rest[1::2], strict=False))):
        result = _if(OPERATORS["="].apply(value, case), then, result)
    return result


def _choose(index: Value, *choices: Value) -> Value:
    index, *others = aligned((as_numbers(index), *choices))
    result, whole = of_cell(CellError.VALUE), np.trunc(index.numbers)
    for number, choice in enumerate(others, start=1):
        result = either(whole == number, choice, result)
    return unless_errors(result, index)


def _on_error(is_caught: Callable[[Any], Mask]) -> Rule:
    def apply(*operands: Value) -> Value:
        value, otherwise = aligned([without_blanks(operand) for operand in operands])
        return either(is_caught(value.all_kinds), otherwise, value)

    return Rule(apply, 2, 2)


def without_blanks(value: Value) -> Value:
    """A formula that ends on a blank gives 0."""
    return value if value.kinds is None else tidy(value.numbers, value.kinds * (value.kinds != BLANK), value.texts)


def _connective(holds: Callable[[Any, Any], Mask]) -> Rule:
    """`holds` gets the count of those that are true, and of all."""

    def apply(*operands: Value) -> Value:
        listed = stacked([operand.flat() for operand in operands])
        counts = (listed.all_kinds == NUMBER) | (listed.all_kinds == LOGICAL)
        trues, count = (counts & (listed.numbers != 0)).sum(0, keepdims=True), counts.sum(0, keepdims=True)
        return unless_errors(failing(logical(holds(trues, count)), count == 0, CellError.VALUE), first_error(listed))

    return Rule(apply, 1, ANY)


def _is(kinds: Sequence[int]) -> Rule:
    wanted = np.isin(np.arange(max(CODES.values()) + 1), kinds)
    return Rule(lambda value: logical(wanted[value.all_kinds]))


def _parity(rest: int) -> Rule:
    remainder = numeric(lambda x: np.trunc(x) % 2).apply
    return Rule(lambda value: OPERATORS["="].apply(remainder(value), of_cell(float(rest))))


_ERRORS, _NA_CODE = list(CODES.values()), CODES[CellError.NA]

OPERATORS = {mark: _comparison(test) for mark, test in TESTS.items()}
FUNCTIONS = {
    "IF": Rule(_if, 2, 3),
    "IFS": Rule(_ifs, 2, ANY),
    "SWITCH": Rule(_switch, 3, ANY),
    "CHOOSE": Rule(_choose, 2, ANY),
    "IFERROR": _on_error(lambda kinds: kinds >= FIRST_ERROR),
    "IFNA": _on_error(lambda kinds: kinds == _NA_CODE),
    "AND": _connective(lambda trues, count: trues == count),
    "OR": _connective(lambda trues, _: trues > 0),
    "XOR": _connective(lambda trues, _: trues % 2 == 1),
    "NOT": Rule(lambda value: _if(value, FALSE, TRUE)),
    "TRUE": Rule(lambda: TRUE, 0, 0),
    "FALSE": Rule(lambda: FALSE, 0, 0),
    "NA": Rule(lambda: NA, 0, 0),
    "N": Rule(lambda value: as_numbers(either(value.all_kinds == TEXT, ZERO, value))),
    "ISNUMBER": _is([NUMBER]),
    "ISTEXT": _is([TEXT]),
    "ISNONTEXT": _is([NUMBER, LOGICAL, BLANK, *_ERRORS]),
    "ISLOGICAL": _is([LOGICAL]),
    "ISBLANK": _is([BLANK]),
    "ISERROR": _is(_ERRORS),
    "ISERR": _is([code for code in _ERRORS if code != _NA_CODE]),
    "ISNA": _is([_NA_CODE]),
    "ISEVEN": _parity(0),
    "ISODD": _parity(1),
}
