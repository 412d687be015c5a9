"""The theory manual: each model's equations, taken from the code that calculates an ordinary design."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from operator import itemgetter
from typing import NamedTuple

from pipexl.analysis.evaluation import Evaluation
from pipexl.analysis.outcomes import BadCasesError
from pipexl.analysis.python_values import to_grid
from pipexl.equations.derivation import term_for
from pipexl.equations.terms import Term, abbreviated
from pipexl.equations.writing import in_latex, latex_symbol
from pipexl.errors import InputError
from pipexl.graph import Evidence, Model, Values
from pipexl.inputs.cases import Cases
from pipexl.inputs.request import read_request
from pipexl.models.catalogue import all_models
from pipexl.models.symbols import symbol_of
from tools.designs import design_of
from tools.reference import GENERATED, markdown_table

# Changes to a model's design that bring in more of its equations.
_VARIANTS: Mapping[str, tuple[Mapping[str, float | str], ...]] = {
    "burst": ({"test_pressure": 24},),
    "propagation": ({"arrestor_thickness": 30, "arrestor_length": 4},),
    "local_buckling": ({"buckling_condition": "displacement", "functional_strain": 0.002},),
    "impact": ({"gravel_cover": 0.5}, {"backfill_cover": 0.5}, {"air_drop_height": 20}),
    "stability": (
        {"criterion": "absolute", "trench_depth": 0.3, "trench_angle": 20},
        {"soil": "soft clay", "shear_strength": 5},
    ),
    "free_span": ({"gap": 0.2},),
    "corrosion": ({"axial_stress": -200, "defect_width": 100},),
}


class _Derived(NamedTuple):
    term: Term | None
    origin: str
    evidence: Evidence


def theory_pages() -> dict[str, str]:
    pages = {"README": _index()} | {name: _page(model) for name, model in all_models().items()}
    return {f"docs/reference/theory/{name}.md": "\n\n".join([GENERATED, *page]) + "\n" for name, page in pages.items()}


def _index() -> Iterator[str]:
    yield "# Theory"
    yield (
        "Each equation here is written out from the code that calculates it, in SI units. Where a choice of yours, "
        "such as the soil, picks another formula, the page shows the one for the model's template. "
        '`=PIPE_TABLE("burst", Inputs, "equations")` shows those of your own case, with its numbers put in. '
        "The [bibliography](../../bibliography.md) lists the sources, and the [glossary](../../glossary.md) the terms."
    )
    rows = ((f"[`{name}`]({name}.md)", model.help, model.standard) for name, model in all_models().items())
    yield markdown_table(("Model", "What it answers", "Standard"), rows)


def _evaluations(model: Model) -> Iterator[Values]:
    """The criterion's steps first, and then whatever else the same inputs allow."""
    designs: list[Cases] = []
    for changes in ({}, *_VARIANTS.get(model.name, ())):
        pairs = [to_grid(part) for pair in changes.items() for part in pair]
        designs += read_request(model, [*design_of(model.name), *pairs]).groups
        yield Evaluation(model, designs[-1], itemgetter(model.criterion.output), "code").values
    for quantity in (each for each in model.quantities if each.formula and not each.internal):
        for cases in designs:
            with suppress(InputError, BadCasesError):
                yield Evaluation(model, cases, itemgetter(quantity.name), "code").values
                break


def _steps(model: Model) -> tuple[dict[str, _Derived], dict[str, _Derived]]:
    """Those that lead to the criterion, which comes last; and the others."""
    found: dict[str, _Derived] = {}
    leading: set[str] = set()
    for at, values in enumerate(_evaluations(model)):
        is_leading = at <= len(_VARIANTS.get(model.name, ()))
        leading |= values.steps.keys() if is_leading else set()
        for name, step in values.steps.items():
            quantity = model.by_name[name]
            # One design may take a branch that is only a constant, and another show the whole formula.
            is_new = name not in found or (is_leading and found[name].term is None)
            if quantity.formula and not quantity.internal and name not in values.given and is_new:
                term = term_for(values, name)
                if term or name not in found:
                    found[name] = _Derived(term, step.origin, step.evidence)
    ordered = sorted(found.items(), key=lambda item: item[0] == model.criterion.output)
    return dict(each for each in ordered if each[0] in leading), dict(
        each for each in ordered if each[0] not in leading
    )


def _equations(model: Model, steps: Mapping[str, _Derived]) -> Iterator[str]:
    for name, (term, origin, evidence) in steps.items():
        status = f" Evidence: {evidence.value}." if evidence.value else ""
        symbol = "" if term or symbol_of(name) == name else f", $`{latex_symbol(symbol_of(name))}`$"
        help, origin = (text.replace("*", r"\*") for text in (model.by_name[name].help, origin))
        yield f"**{help}** (`{name}`{symbol}). {'Source' if term else 'No closed form'}: {origin}.{status}"
        if term:
            short, meanings = abbreviated(term)
            lines = {latex_symbol(symbol_of(name)): short}
            lines |= {rf"\text{{where }} {latex_symbol(letter)}": part for letter, part in meanings.items()}
            yield from (f"```math\n{left} = {in_latex(right, symbol_of)}\n```" for left, right in lines.items())


def _page(model: Model) -> Iterator[str]:
    leading, others = _steps(model)
    steps = leading | others
    yield f"# Theory of `{model.name}`"
    yield f"{model.help}. {model.standard}. The [reference](../{model.name}.md) lists its other names."
    yield "## Equations"
    yield from _equations(model, leading)
    if others:
        yield "## Other results"
        yield from _equations(model, others)
    yield "## Symbols"
    used = dict.fromkeys(each for name, step in steps.items() if step.term for each in (*step.term.names, name))
    rows = (
        (f"$`{latex_symbol(symbol_of(name))}`$", f"`{name}`", model.by_name[name].help, model.by_name[name].unit)
        for name in sorted(used, key=lambda name: symbol_of(name).casefold())
    )
    yield markdown_table(("Symbol", "Name", "Meaning", "Unit in cells"), rows)
