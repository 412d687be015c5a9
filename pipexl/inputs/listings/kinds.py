"""Which rows of a listing are cases, by the words that give each row's kind."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from pipexl.arrays import Mask
from pipexl.cells import Cell
from pipexl.graph.listing import Kind, Listing
from pipexl.inputs.listings.columns import KIND, NAME, REMARK, Columns
from pipexl.inputs.reading_log import Bearing, ReadingLog
from pipexl.inputs.text.numbers import is_empty

_START = re.compile(r"\b(start|starts|begin|beginning|fss|fs fs)\b")
_END = re.compile(r"\b(end|ends|stop|finish|fse|fs fe)\b")
_BETWEEN = re.compile(r"\b(max|maximum|mid|middle|height|continued|continues)\b")
_MOST_KINDS, _MOST_KINDS_NAMED = 200, 8


@dataclass
class Kinds:
    columns: list[int]
    texts: Sequence[str]
    """Each row's kind, in the listing's own words."""
    is_case: Mask
    of_text: dict[str, Kind | None] = field(default_factory=dict)


def _words(text: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub("(?<=[a-z])(?=[A-Z])", " ", text[:200])).casefold()


def _kind(text: str, listing: Listing) -> Kind | None:
    words = _words(text)
    return next((kind for pattern, kind in listing.kinds if re.search(pattern, words)), None)


def _texts(columns: Columns, chosen: Sequence[int]) -> list[str]:
    rows: list[tuple[Cell, ...]] = list(zip(*(columns.cells[at] for at in chosen), strict=True))
    joined = {
        cells: " ".join(dict.fromkeys(" ".join(c.split()) for c in cells if isinstance(c, str) and not is_empty(c)))
        for cells in set(rows)
    }
    return [joined[cells] for cells in rows]


def names_the_feature(columns: Columns, listing: Listing) -> bool:
    """Whether a header such as "Span length" says that whatever has this size is a case."""
    source = columns.sources.get(listing.headings[0].name)
    return source is not None and listing.feature.split()[-1] in source.title.key


def _candidates(columns: Columns, listing: Listing) -> Iterator[tuple[str, list[int]]]:
    for role in (KIND, REMARK, NAME) if columns.is_delivered else (KIND,):
        yield role, [at for at in columns.roles.get(role, ()) if columns.is_filled(at)]
    for at in columns.foreign:  # under any header, a few words that name both features and fittings
        texts = [cell for cell in set(columns.cells[at]) if isinstance(cell, str)]
        if len(texts) <= _MOST_KINDS and {_kind(text, listing) for text in texts} >= {Kind.ASSESSED, Kind.FITTING}:
            yield REMARK, [at]


def read_kinds(columns: Columns, listing: Listing, is_sized: Mask) -> Kinds | None:
    """None where no column tells one kind of row from another. Failing one headed so, a column of remarks may."""
    if not listing.kinds:
        return None
    for role, chosen in _candidates(columns, listing):
        texts = _texts(columns, chosen)
        of_text = {text: _kind(text, listing) for text in set(texts)}
        kinds = set(of_text.values())
        is_sure = role == KIND and columns.is_delivered and not names_the_feature(columns, listing)
        if not kinds & {Kind.ASSESSED, Kind.IF_SIZED} and not (role == KIND and kinds - {None}):
            continue
        if role != KIND and not listing.size_marks_damage and Kind.FITTING not in kinds and not _has_ends(texts):
            continue
        always = {text for text, kind in of_text.items() if kind is Kind.ASSESSED and (role == KIND or listing.extent)}
        # A remark such as "near the weld" does not make a weld of a defect.
        sized = {Kind.ASSESSED, Kind.IF_SIZED, *[None] * (not is_sure)}
        sized |= {Kind.FITTING} if role != KIND and listing.size_marks_damage else set()
        if_sized = {text for text, kind in of_text.items() if kind in sized or not text}
        is_case = _among(texts, always) | (_among(texts, if_sized) & is_sized)
        return Kinds(chosen, texts, is_case, of_text)
    return None


def _among(texts: Sequence[str], chosen: set[str]) -> Mask:
    return np.fromiter(map(chosen.__contains__, texts), dtype=bool, count=len(texts))


def remarked_as_cases(columns: Columns, listing: Listing, height: int) -> Mask:
    """The rows with a remark that opens with the feature's name, whatever their kind says."""
    found = np.zeros(height, dtype=bool)
    for at in columns.roles.get(REMARK, ()):
        texts = _texts(columns, [at])
        openings = {text: " ".join(_words(text).split()[:2]) for text in set(texts)}
        found |= _among(texts, {text for text, words in openings.items() if _is_the_feature(words, listing)})
    return found


def _is_the_feature(words: str, listing: Listing) -> bool:
    return words.replace(" ", "").startswith(listing.feature.replace(" ", ""))


def _has_ends(texts: Sequence[str]) -> bool:
    return any(_END.search(_words(text)) for text in set(texts))


def features_over_rows(kinds: Kinds) -> list[list[int]]:
    """The rows of each feature that has one for its start and one for its end, with any of its own between."""
    words = {text: _words(text) for text in kinds.of_text}
    # +1 opens a feature and -1 closes it.
    steps = {text: bool(_START.search(each)) - bool(_END.search(each)) for text, each in words.items()}
    rows = np.flatnonzero(kinds.is_case).tolist()
    marked = [steps[kinds.texts[row]] for row in rows if steps[kinds.texts[row]]]
    # A survey that ran against the KP, once sorted, has each end before its start.
    opens = -1 if marked and marked == [-1, 1] * (len(marked) // 2) else 1
    features, current = [], list[int]()
    for row in rows:
        step = steps[kinds.texts[row]]
        if step == opens:
            current = [row]
        elif current and step == -opens:
            features.append([*current, row])
            current = []
        elif current and _BETWEEN.search(words[kinds.texts[row]]):
            current.append(row)
    return features


class Skipped(Enum):
    FITTING = auto()
    DAMAGE = auto()
    PERHAPS_A_CASE = auto()
    LIKELY_A_CASE = auto()


OTHER_DAMAGE = "other_damage"
"""The code of the rows that need a check of another kind."""


def why_skipped(kind: Kind | None, listing: Listing, *, is_sized: bool, looks_like_a_case: bool) -> Skipped:
    if kind is Kind.OTHER_DAMAGE:
        return Skipped.DAMAGE
    if looks_like_a_case or (is_sized and kind is None and listing.size_marks_damage):
        return Skipped.LIKELY_A_CASE
    return Skipped.PERHAPS_A_CASE if is_sized and (kind is None or listing.size_marks_damage) else Skipped.FITTING


def record_skipped(
    why: Skipped, texts: Sequence[str], first_row: int, feature: str, place: str, findings: ReadingLog
) -> None:
    """`texts` has the kind of each row that is skipped for this reason."""
    counts = Counter(text[:40] or "blank" for text in texts)
    named = ", ".join(f"{text} ({count:,})" for text, count in counts.most_common(_MOST_KINDS_NAMED))
    named += f" and {len(counts) - _MOST_KINDS_NAMED} more kinds" * (len(counts) > _MOST_KINDS_NAMED)
    what, verb = rows_in_words(len(texts)), "is" if len(texts) == 1 else "are"
    text, bearing = f"{what} {verb} not {feature}, and {verb} skipped: {named}.", Bearing.DOUBTFUL
    if why is Skipped.FITTING:
        findings.warn(text, place, "skipped_rows")
        bearing = Bearing.NONE
    elif why is Skipped.DAMAGE:
        text += f" This check does not cover such damage. The first is row {first_row}."
    else:
        text = (
            f"{what} with a size {verb} skipped, as nothing says {feature}: {named}. The first is row {first_row}. "
            'To assess any of them, pick the rows with "where".'
        )
        bearing = Bearing.BEARS if why is Skipped.LIKELY_A_CASE else bearing
    findings.pass_over("row", what, place, text, bearing, OTHER_DAMAGE if why is Skipped.DAMAGE else "")


def rows_in_words(count: int) -> str:
    return f"{count:,} row{'s' * (count != 1)}"
