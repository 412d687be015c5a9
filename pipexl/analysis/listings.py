"""Tables that describe a model or follow its calculation, straight from its declaration."""

from typing import Any

from pipexl.analysis.echo import distribution_note
from pipexl.analysis.evaluation import Evaluation, finite_or_word, shown_value
from pipexl.graph import Model, Quantity, Rows
from pipexl.models.catalogue import all_models


def trace_table(evaluation: Evaluation) -> Rows:
    """Inputs first, then each derived quantity after those that it reads."""
    rows: list[tuple[Any, ...]] = [("Name", "Value", "Unit", "Origin", "Description", "Evidence")]
    for name, step in sorted(evaluation.values.steps.items(), key=lambda item: bool(item[1].reads)):
        quantity = evaluation.model.by_name[name]
        if quantity.internal and not step.evidence.unconfirmed:
            continue
        if quantity.internal or quantity.layout:
            value: float | str = f"{len(step.value)} rows" if quantity.layout else "(array)"
        else:
            value = shown_value(quantity, step.value, 0)
        described = quantity.help + distribution_note(evaluation.cases, quantity)
        rows.append((name, finite_or_word(value), quantity.unit, step.origin, described, step.evidence.value))
    if (inner := evaluation.model.inner) and evaluation.model.criterion.output in evaluation.values.steps:
        rows[-1:] = [(*step, "") for step in inner.steps(evaluation.values.fork())] or rows[-1:]
    return rows


def models_table() -> Rows:
    return [("Model", "Description", "Standard"), *((m.name, m.help, m.standard) for m in all_models().values())]


def inputs_table(model: Model) -> Rows:
    """Headed so that, pasted as values and filled in, it is an inputs table."""
    quantities = [q for q in model.by_name.values() if not q.internal and q.layout is None]
    quantities.sort(key=lambda q: (q.formula is not None, q.default is not None))
    return [
        ("Name", "Value", "Unit", "Kind", "Description", "Reference", "Evidence"),
        *((q.name, _default(q), q.unit, kind(q), description(q), q.reference, q.evidence.value) for q in quantities),
    ]


def _default(quantity: Quantity) -> float | str:
    # A partial factor that is given always holds, so its default must not be pasted into a table.
    return "" if quantity.default is None or quantity.partial_factor else quantity.default


def kind(quantity: Quantity) -> str:
    if quantity.partial_factor:
        return "partial factor"
    if quantity.formula:
        return "derived"
    return "input" if quantity.default is None else "default"


def description(quantity: Quantity) -> str:
    return quantity.help + (f": {', '.join(quantity.choices)}" if quantity.choices else "")
