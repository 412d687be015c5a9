"""The PIPE_ functions, each declared once with its help. Those of `fitting` join them here."""

from collections.abc import Callable
from typing import Any

from pipexl.analysis import listings
from pipexl.analysis.beside_rows import rows_beside, table_beside
from pipexl.analysis.outcomes import Outcomes
from pipexl.analysis.result import RESULT_ROWS, Result
from pipexl.analysis.rings import rings_table
from pipexl.analysis.study import Study
from pipexl.cells import Grid, is_blank
from pipexl.errors import InputError
from pipexl.functions.declaration import Argument, CellFunction, for_each_cell, one_cell
from pipexl.functions.fitting import FITTING
from pipexl.graph import Rows
from pipexl.inputs.model_argument import read_model
from pipexl.version import VERSION

_MODEL = Argument("model", 'The model, such as "dropped_objects". PIPE_INPUTS() lists them.')
_INPUTS = Argument("inputs", "The inputs table, with its header row.")


def _analysis(
    name: str, help: str, ask: Callable[..., Rows | Outcomes[Any]], *own: Argument, explains: bool = False
) -> CellFunction:
    """A function of the form PIPE_X(model, inputs, [its own arguments], ...). `ask` gets the Study and those."""
    return CellFunction(name, help, (_MODEL, _INPUTS, *own), ask, is_analysis=True, explains=explains)


def result_rows(result: Result) -> dict[str, Any]:
    rows = {name: getattr(result, name) for name in RESULT_ROWS}
    rows |= {"random": ", ".join(result.random), "unconfirmed": ", ".join(result.unconfirmed)}
    rows["warnings"] = " \n".join(result.warnings)
    return rows | dict(result.details)


def _listed_rows(result: Result) -> dict[str, Any]:
    return {name: value for name, value in result_rows(result).items() if name not in result.unlisted}


def _result(of: Study) -> Rows:
    """One case as label and value rows. A sweep has the labels across the top, and a row for each case."""
    results = of.result()
    if results.shape == (1, 1) and of.request.placement is None:
        return list(_listed_rows(results.only()).items())
    cases = results.map(_listed_rows).items
    labels = list(dict.fromkeys(label for case in cases if isinstance(case, dict) for label in case)) or ["pof"]
    rows = ([case if isinstance(case, InputError) else case.get(label) for label in labels] for case in cases)
    return rows_beside([labels, *rows], of.request)


def _inputs(model: Grid) -> Rows:
    name = one_cell(model, "The model")
    return listings.models_table() if is_blank(name) else listings.inputs_table(read_model(name))


_DECLARED = (
    _analysis("PIPE_POF", "Probability of failure; for the frequency models, the annual failure frequency.", Study.pof),
    _analysis("PIPE_BETA", "Reliability index.", Study.beta),
    _analysis("PIPE_RESULT", "The POF with its 95 % interval, basis, target, verdict, method and warnings.", _result),
    _analysis("PIPE_UR", "The code check: utilisation ratio at the Values.", lambda of: of.value("ur")),
    _analysis(
        "PIPE_UR_DIST", "A table to chart: UR, density, cumulative and exceedance probability.", Study.distribution
    ),
    _analysis(
        "PIPE_UR_QUANTILE",
        "The UR that is not exceeded with probability p.",
        lambda of, p: for_each_cell(p, of.quantile),
        Argument("p", "A probability between 0 and 1."),
    ),
    _analysis(
        "PIPE_SENS", "What drives the POF: a row for each random input, most important first.", Study.sensitivity
    ),
    _analysis(
        "PIPE_SOLVE",
        'The value of an input at which the POF meets its target. "goal" may instead be "ur" (UR = 1) or "pass".',
        lambda of, name: for_each_cell(name, of.solve),
        Argument("name", 'The input to solve for, such as "wall_thickness".'),
    ),
    _analysis(
        "PIPE_VALUE",
        "Any named quantity, in its default unit.",
        lambda of, name: for_each_cell(name, of.value),
        Argument("name", 'The quantity, such as "hit_frequency".'),
    ),
    _analysis("PIPE_TRACE", "The hand calculation: every quantity with its value, unit and origin.", Study.trace),
    _analysis(
        "PIPE_TABLE",
        "One of the model's result tables.",
        lambda of, name: table_beside(name[0][0], of.table(one_cell(name, "The table's name")), of.request),
        Argument("name", 'The table, such as "damage" or "A5".'),
    ),
    _analysis("PIPE_CHECK", "OK, or every error and warning in words.", Study.check, explains=True),
    CellFunction(
        "PIPE_INPUTS",
        "A model's inputs with units, defaults and help; with no argument, the list of models.",
        (Argument("model", "The model. Leave it out to list the models.", optional=True),),
        _inputs,
    ),
    CellFunction(
        "PIPE_RINGS",
        "A rings table, with the exact length of line in each ring, from a route and a drop point.",
        (
            Argument("route", "The route table, with the headers X and Y."),
            Argument("x", "X of the drop point."),
            Argument("y", "Y of the drop point."),
            Argument("ring_width", "The width of each ring: 10 m if left out.", optional=True),
        ),
        lambda route, x, y, width: rings_table(route, one_cell(x, "x"), one_cell(y, "y"), one_cell(width, "The width")),
    ),
    CellFunction("PIPE_VERSION", "The version of pipexl.", (), lambda: [[VERSION]]),
)
FUNCTIONS = {function.name: function for function in (*_DECLARED, *FITTING)}
