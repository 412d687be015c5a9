"""The argument "name", which labels an analysis. It is taken out first, so that it can never change an answer."""

from collections.abc import Sequence

from pipexl.cells import Grid, is_blank
from pipexl.graph import Model
from pipexl.inputs.text.names import key, quantity_named


def split_name(model: Model, grids: Sequence[Grid]) -> tuple[str, tuple[Grid, ...]]:
    return split_pair("name", model, grids)


def split_pair(word: str, model: Model, grids: Sequence[Grid]) -> tuple[str, tuple[Grid, ...]]:
    """The text that follows `word`, and the other arguments. A typed limit state's own variable of that name wins."""
    at = 0
    while at + 1 < len(grids):
        cell, value = grids[at][0][0], grids[at + 1]
        starts_a_pair = len(grids[at]) == len(grids[at][0]) == 1 and isinstance(cell, str) and not is_blank(cell)
        is_name = starts_a_pair and key(str(cell)) == word and quantity_named(word, model) is None
        if is_name and len(value) == len(value[0]) == 1:
            name = f"{value[0][0]:.10g}" if isinstance(value[0][0], float) else str(value[0][0] or "")
            return " ".join(name.split()), (*grids[:at], *grids[at + 2 :])
        at += 1 + starts_a_pair
    return "", tuple(grids)
