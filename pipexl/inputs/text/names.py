"""Names as users type them: any case, with spaces or hyphens, or the usual symbol."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

from pipexl.cells import INVISIBLE, Cell, show
from pipexl.errors import InputError, suggestion
from pipexl.graph import Model, Quantity
from pipexl.models.catalogue import all_models, vocabulary

_FOOTNOTE = re.compile(r"(?:[*†‡]{1,4}|⁽?[¹²³⁴-⁹][⁾)]|:)$")
_FILLER = {"class", "dist", "distributed", "distribution", "safety", "sc", "seabed", "soil", "type"}
_YES_AND_NO = dict.fromkeys(("y", "true", "1", "x"), "yes") | dict.fromkeys(("n", "false", "0"), "no")


def unmarked(text: str) -> str:
    """With no footnote mark or colon at its end, and no space round it."""
    return _FOOTNOTE.sub("", text.strip().strip(INVISIBLE)).strip()


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """What is left of a name once case, spaces and joining marks are ignored."""
    return re.sub(rf"[\s_'’\-‐-―{INVISIBLE}]", "", unicodedata.normalize("NFKC", text)).casefold()


def _by_spelling(quantities: Mapping[str, Quantity]) -> dict[str, Quantity]:
    return {key(name): quantity for quantity in quantities.values() for name in (*quantity.aliases, quantity.name)}


@cache
def _vocabulary_by_spelling() -> dict[str, Quantity]:
    return _by_spelling(vocabulary())


@lru_cache(maxsize=64)
def _model_by_spelling(model: Model) -> dict[str, Quantity]:
    return _by_spelling({name: q for name, q in model.by_name.items() if not q.internal and q.layout is None})


def quantity_named(text: str, model: Model) -> Quantity | None:
    return _model_by_spelling(model).get(key(text))


def in_vocabulary(text: str) -> Quantity | None:
    return _vocabulary_by_spelling().get(key(text))


def is_in_vocabulary(text: str) -> bool:
    return in_vocabulary(text) is not None


def require_quantity(cell: Cell, model: Model) -> Quantity:
    if isinstance(cell, str) and (quantity := quantity_named(cell, model)):
        return quantity
    hint = suggestion(str(cell).lower(), (q.name for q in _model_by_spelling(model).values()))
    raise InputError(f'{show(cell)} is not a quantity of {model.name}.{hint} PIPE_INPUTS("{model.name}") lists them.')


@lru_cache(maxsize=256)
def model_named(text: str) -> Model | None:
    return next((model for name, model in all_models().items() if key(name) == key(text)), None)


def read_choice(cell: Cell, choices: Sequence[str], synonyms: Mapping[str, str] | None = None) -> str:
    """Forgives punctuation, word order, plurals, words such as "class", and a word cut short ("med")."""
    if type(cell) is str and cell in choices and cell == unmarked(cell):
        return cell
    others = {other: choice for other, choice in (_YES_AND_NO | dict(synonyms or {})).items() if choice in choices}
    spellings = others | {choice: choice for choice in choices}
    text = unmarked(f"{cell:g}" if isinstance(cell, float) else str(cell))
    for form in (key, _words):
        found = {choice for spelling, choice in spellings.items() if form(spelling) == form(text)}
        if text in spellings or (len(found) == 1 and form(text)):
            return spellings.get(text) or found.pop()
    start = key(text).rstrip(".")
    found = {choice for spelling, choice in spellings.items() if spelling.isalpha() and key(spelling).startswith(start)}
    if len(found) == 1 and len(start) >= 3:
        return found.pop()
    raise InputError(f"{show(cell)} is not a choice.{suggestion(text.lower(), choices)} Use {', '.join(choices)}.")


@lru_cache(maxsize=1024)
def _words(text: str) -> tuple[str, ...]:
    words = re.findall(r"\w+|[^\w\s,;:()\[\]./-]", unicodedata.normalize("NFKC", text).casefold().replace("_", " "))
    return tuple(sorted(word.removesuffix("s") if len(word) > 3 else word for word in words if word not in _FILLER))
