"""Each derived step as a checker wants it: the equation, and the same with its numbers put in."""

from typing import Any

from pipexl import units
from pipexl.analysis.evaluation import Evaluation, finite_or_word, shown_value
from pipexl.equations.derivation import term_for
from pipexl.equations.terms import LOOKUPS
from pipexl.equations.writing import in_symbols, with_numbers
from pipexl.graph import Model, Rows
from pipexl.models.symbols import symbol_of
from pipexl.units import Unit


def equations_table(evaluation: Evaluation) -> Rows:
    """Of the first case. A step with no closed form has its Equation in words, and no With numbers."""
    model, values = evaluation.model, evaluation.values
    rows: list[tuple[Any, ...]] = [("Name", "Equation", "With numbers", "Value", "Unit", "Reference")]
    if model.inner and model.criterion.output in values.steps:
        return [*rows, *model.inner.equations(values.fork())]
    for name, step in values.steps.items():
        quantity = model.by_name[name]
        if quantity.internal or quantity.formula is None or name in values.given:
            continue
        value, equation, numbers = shown_value(quantity, step.value, 0), f"{quantity.help}: {step.origin}", None
        if term := term_for(values, name, with_lookups=True):
            equation = f"{symbol_in(model, name)} = {in_symbols(term, lambda each: symbol_in(model, each))}"
            if read := [each for each in LOOKUPS if each in term.names]:
                equation += f", with {' and '.join(read)} interpolated in a table"
            numbers = with_numbers(term, lambda each: _unit(model, each), _unit(model, name))
        rows.append((name, equation, numbers, finite_or_word(value), quantity.unit, step.origin))
    return rows


def symbol_in(model: Model, name: str) -> str:
    return name if model.has_own_variables or name in LOOKUPS else symbol_of(name)


def _unit(model: Model, name: str) -> Unit:
    return units.default("" if name in LOOKUPS else model.by_name[name].unit)
