"""A column's header as contractors write it: "Depth, %WT", "Length\\n[in.]", or on several lines."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import groupby, islice
from typing import NamedTuple

from pipexl import units
from pipexl.cells import Cell, Grid, is_blank
from pipexl.inputs.tables.headers import MOST_ROWS_ABOVE_HEADER, filled_rows
from pipexl.inputs.text.names import unmarked
from pipexl.inputs.text.remarks import is_number_like

_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([ag]\))*)[)\]]")
_SHARE = re.compile(r"(%|\bper ?cent\b|(?<![a-z])(pct|percent)\b)(\s*(of\s*)?(n?wt|t|wall)\b(\s*/\s*od)?)?", re.I)
_BARE_UNIT = re.compile(r"(.+?)(?:\s+in\s+|\s*[,/]\s*|[\s_]+)([^\s_]+)")
_MOST_LINES = 3


class Title(NamedTuple):
    words: str = ""
    unit: str = ""
    text: str = ""
    """All of it, on one line."""

    @property
    def key(self) -> str:
        return squeezed(self.words)


class Titles(NamedTuple):
    row: int
    """The header's last line, counting from 0."""
    columns: tuple[Title, ...]


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text.replace("#", "no")).casefold())


@lru_cache(maxsize=4096)
def read_title(text: str) -> Title:
    words = text = unmarked(" ".join(text[:200].split()))
    for match in _BRACKETS.finditer(text):
        if units.is_unit(unit := _SHARE.sub("%", match[1]).strip()) and not unit.isdigit():
            rest = " ".join(f"{text[: match.start()]} {text[match.end() :]}".split())
            return Title(unmarked(rest), unit if units.spelling(unit) else "", text)
    if _SHARE.search(text):
        return Title(_SHARE.sub("", words).strip(" ,_"), "%", text)
    if (bare := _BARE_UNIT.fullmatch(words)) and _is_bare_unit(bare[2]):
        return Title(bare[1], bare[2], text)
    return Title(words, "", text)


def _is_bare_unit(text: str) -> bool:
    """A letter on its own is more often a symbol, and "min" a least value."""
    is_word = (len(text) == 1 and text not in 'm°"') or text.lower() in ("min", "year", "years", "of")
    return not is_word and bool(units.spelling(text)) and units.is_unit(text)


def find_titles(
    grid: Grid, meaning: Callable[[Title], str | None], is_enough: Callable[[set[str]], bool]
) -> Titles | None:
    """The first header that has enough columns with a meaning, on those lines that make most sense of it."""
    best: tuple[float, Titles] | None = None
    found_at = len(grid)
    for first in islice(filled_rows(grid), MOST_ROWS_ABOVE_HEADER):
        if first > found_at:
            break
        for last in range(first, min(first + _MOST_LINES, len(grid))):
            if not _may_be_a_header(grid[last]):
                break
            titles = _joined(grid[first : last + 1], meaning)
            meant = {at: name for at, title in enumerate(titles) if (name := meaning(title))}
            if not is_enough(names := set(meant.values())):
                continue
            inputs = [name for name in meant.values() if not name.startswith("<")]
            # A line more must earn its place: it may be a title above, or a row of words below.
            score = len(names) + sum(bool(titles[at].unit) for at in meant) / 2 - 2 * (len(inputs) - len(set(inputs)))
            score += sum(0.01 if _holds_units(cells) else -0.01 for cells in grid[first + 1 : last + 1])
            if best is None or score > best[0]:
                best, found_at = (score, Titles(last, titles)), min(found_at, last)
    return best[1] if best else None


def _holds_units(cells: Sequence[Cell]) -> bool:
    filled = [str(cell) for cell in cells if not is_blank(cell)]
    return 2 * sum(map(units.is_unit, filled)) > len(filled)


def _may_be_a_header(cells: Sequence[Cell]) -> bool:
    """A year may head a column among many."""
    filled = [cell for cell in cells if not is_blank(cell)]
    return 8 * sum(is_number_like(cell) and not units.is_unit(str(cell)) for cell in filled) < len(filled)


def _joined(lines: Grid, meaning: Callable[[Title], str | None]) -> tuple[Title, ...]:
    titles, above = [], ""
    for cells in zip(*lines, strict=True):
        texts = [
            "" if is_blank(cell) else f"{cell:g}" if isinstance(cell, float) else str(cell).strip() for cell in cells
        ]
        above = texts[0] or above
        title = _stacked(*texts)
        if not texts[0] and title.text:  # the heading above may be merged over several columns
            wider = _stacked(above, *texts[1:])
            is_better = meaning(wider) and (not meaning(title) or (wider.unit and not title.unit))
            title = wider if is_better else title
        titles.append(title)
    return tuple(titles)


@lru_cache(maxsize=4096)
def _stacked(*texts: str) -> Title:
    first, *others = [text for text, _ in groupby(filter(None, texts))] or [""]
    stated = units.spelling(read_title(first).unit)
    # A line of units may repeat the header's own, or have a dash for it.
    others = [text for text in others if text != "-" and units.spelling(text) != (stated or None)]
    below = (f"[{text.strip('()[]')}]" if units.is_unit(text) else text for text in others)
    return read_title(" ".join([first, *below]))
