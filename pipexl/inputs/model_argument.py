"""The first argument: a model's name, several names for a system, or a limit state or sheet of the user's own."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from pipexl.cells import Cell, Grid, show
from pipexl.errors import InputError, suggestion
from pipexl.graph import Model
from pipexl.inputs.analysis_name import split_pair
from pipexl.inputs.limit_argument import split_limit
from pipexl.inputs.own_sheet.source import Sheet
from pipexl.inputs.text.names import key, model_named
from pipexl.models.catalogue import all_models
from pipexl.models.limits import Limit


def model_for(model: Cell | Model | Sheet, grids: Sequence[Grid]) -> tuple[Model, Sequence[Grid]]:
    """A model of the user's own depends on its other arguments too. What it takes from them is left out."""
    if isinstance(model, Sheet):
        from pipexl.inputs.own_sheet.binding import bound

        return bound(model, grids)
    if isinstance(model, Model):
        return model, grids
    if not (plain := read_model(model)).has_own_variables or plain.members:
        other, rest = split_pair("listing", plain, grids)
        return (_with_listing_of(plain, other), rest) if other else (plain, grids)
    limit, others = split_limit(grids, plain)
    return (_typed(str(model), limit) if limit else plain), others


@lru_cache(maxsize=64)
def _with_listing_of(model: Model, other: str) -> Model:
    """A span survey serves the ultimate check as well as fatigue, but only where the user says that it is one."""
    lender = model_named(other)
    if not (lender and lender.listing and lender.listing.headings[0].name in model.by_name):
        listed = ((name, each.listing) for name, each in all_models().items() if each.listing)
        names = [name for name, listing in listed if listing.headings[0].name in model.by_name]
        cure = f"Give {' or '.join(names)}" if names else "Leave it out"
        raise InputError(
            f'Arguments: after "listing", {show(other)} has no listing that {model.name} can read. {cure}.'
        )
    return replace(model, listing=lender.listing)


@lru_cache(maxsize=64)
def _typed(text: str, limit: Limit | None) -> Model:
    from pipexl.models.typed import typed_model

    return typed_model(text, key, limit)


def read_model(cell: Cell) -> Model:
    if not isinstance(cell, str) or not cell.strip():
        raise _not_a_model(cell)
    return _read_model(cell)


@lru_cache(maxsize=64)
def _read_model(text: str) -> Model:
    if model := model_named(text):
        return model
    if re.fullmatch(r"[^\W\d][\w\s-]*([,;]\s*[^\W\d][\w\s-]*)+", text[:500]):
        from pipexl.models.system import system_model

        return system_model([_named(part.strip()) for part in re.split("[,;]", text)])
    is_words = re.fullmatch(r"[^\W\d][\w ]*(-\w+)?", text.strip()[:500])
    if is_words and (suggestion(text.lower(), all_models()) or " " in text.strip()) and " -" not in text:
        raise _not_a_model(text)
    return _typed(text, None)


def _named(text: str) -> Model:
    if model := model_named(text):
        return model
    raise _not_a_model(text)


def _not_a_model(cell: Cell) -> InputError:
    return InputError(
        f"The first argument: {show(cell)} is not a model.{suggestion(str(cell).lower(), all_models())} "
        f'Use {", ".join(all_models())}, a limit state such as "R - S", or a plain reference to the output '
        "cell of your own sheet."
    )
