"""Which rows of a case table are cases."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from pipexl import units
from pipexl.arrays import Mask
from pipexl.cells import is_blank
from pipexl.errors import InputError
from pipexl.graph.listing import Kind, Scope
from pipexl.inputs.listings.columns import meaning
from pipexl.inputs.listings.distances import Distances
from pipexl.inputs.listings.draft import Draft, is_nothing, mask, placed
from pipexl.inputs.listings.kinds import (
    Kinds,
    features_over_rows,
    names_the_feature,
    read_kinds,
    record_skipped,
    remarked_as_cases,
    rows_in_words,
    why_skipped,
)
from pipexl.inputs.listings.titles import read_title
from pipexl.inputs.listings.where import picked_rows
from pipexl.inputs.reading_log import Bearing
from pipexl.inputs.text.numbers import is_empty
from pipexl.inputs.text.remarks import says_total

_SUMMARY = re.compile(r"\s*(max(imum)?|min(imum)?|mean|average|avg|median|count|st ?d(ev)?)\b[.:]?\s*", re.IGNORECASE)


def choose_rows(table: Draft, conditions: Sequence[str]) -> Mask:
    is_data = _data_rows(table)
    sizes = [name for name, source in table.columns.sources.items() if source.scope is Scope.SIZE]
    has_size = {name: ~mask(map(is_empty, table.cells[name])) & (table.numbers(name) != 0) for name in sizes}
    nothing = np.zeros(len(table.rows), dtype=bool)
    main = table.listing.headings[0].name if table.listing.headings else ""
    is_sized: Mask = has_size[main] if main in has_size else np.logical_or.reduce([nothing, *has_size.values()])
    if table.listing.extent and table.starts and table.ends and not table.is_sections:
        is_sized = is_sized | (np.abs(table.ends.metres - table.starts.metres) > 0)
    kinds = None if table.is_sections else read_kinds(table.columns, table.listing, is_sized)
    table.is_feature = is_data & (is_sized if kinds is None else kinds.is_case)
    table.is_other_damage = is_data & is_sized & ~table.is_feature
    picked, named = ~nothing, set[int]()
    if conditions:
        with placed(table.title):
            picked, named = picked_rows(conditions, table.columns, table.marks)
        table.notes |= dict.fromkeys(named, 'It picks the rows, by "where"')
        if left := int((is_data & ~picked).sum()):
            text = f'"where" leaves out {rows_in_words(left)}.'
            table.findings.pass_over("row", rows_in_words(left), table.title, text)
            table.findings.warn(text, table.title, "skipped_rows")
    is_listed, is_data = is_data, is_data & picked
    if kinds is None:
        return _without_kinds(table, is_data, is_sized, sizes)
    table.notes = dict.fromkeys(kinds.columns, f"Rows of {table.listing.feature} are cases") | table.notes
    is_by_hand = bool(named & set(kinds.columns))
    is_case = is_data if is_by_hand else is_data & (kinds.is_case | _of_unknown_size(table, kinds, main, has_size))
    is_filled = mask(row.count(None) < len(row) for row in table.rows)
    is_case = is_case & is_filled
    # No choice of rows hides a dent or a crack.
    is_damage = mask(kinds.of_text[text] is Kind.OTHER_DAMAGE for text in kinds.texts) if conditions else nothing
    skipped = ((nothing if is_by_hand else is_data) | (is_listed & is_damage)) & ~is_case & is_filled
    _record_skipped(table, kinds, skipped, is_sized, np.all([is_sized, *has_size.values()], axis=0))
    if table.listing.extent:
        _join_rows(table, features_over_rows(kinds), is_case, sizes)
    return is_case


def _of_unknown_size(table: Draft, kinds: Kinds, main: str, has_size: Mapping[str, Mask]) -> Mask | bool:
    """An anomaly with a length, and n/a for its depth, is a case that cannot be calculated."""
    if main not in has_size or not table.listing.size_marks_damage:
        return False
    texts = {text for text, kind in kinds.of_text.items() if kind is Kind.IF_SIZED or not text}
    unknown = {cell for cell in set(table.cells[main]) if is_empty(cell) and not is_nothing(cell)}
    is_unknown = mask(c in unknown and text in texts for c, text in zip(table.cells[main], kinds.texts, strict=True))
    found: Mask = is_unknown & np.any(list(has_size.values()), axis=0)
    return found


def _without_kinds(table: Draft, is_data: Mask, is_sized: Mask, sizes: Sequence[str]) -> Mask:
    """A listing's row with no size at all is no feature. A plain table's row is a case, whatever it lacks."""
    if not table.is_listing or not sizes:
        return is_data
    is_bare = np.all([mask(map(is_nothing, table.cells[name])) | (table.numbers(name) == 0) for name in sizes], 0)
    is_bare &= ~is_sized
    skipped = [row for row in np.flatnonzero(is_data & is_bare).tolist() if not all(map(is_blank, table.rows[row]))]
    if skipped:
        what = rows_in_words(len(skipped))
        text = f"{what} with no {' or '.join(sizes)} skipped, from row {table.first_row + skipped[0]}."
        table.findings.pass_over(
            "row", what, table.title, f"There {'is' if len(skipped) == 1 else 'are'} {text}", Bearing.DOUBTFUL
        )
    return is_data & ~is_bare


def _data_rows(table: Draft) -> Mask:
    """All but a total, and the header where it comes again."""
    is_data = np.ones(len(table.rows), dtype=bool)
    for source in list(table.columns.sources.values())[:1]:
        cells = table.columns.cells[source.at]
        texts = (cell for cell in set(cells) if isinstance(cell, str) and cell[:1].isalpha())
        again = {text for text in texts if read_title(text).key == source.title.key}
        is_data &= ~mask(cell in again for cell in cells) if again else True
    _require_one_header(table)
    last = len(table.rows) - 1
    while table.is_listing and last > 0 and _is_summary(table, last):
        is_data[last], last = False, last - 1
        text = "It sums up the rows above, and is no case."
        table.findings.pass_over("row", "Summary", f"{table.title}, row {table.first_row + last + 1}", text)
    if len(table.rows) > 1 and _is_total(table):
        is_data[-1] = False
        text = "It is the total of the rows above, and no case."
        table.findings.pass_over("row", "Total", f"{table.title}, row {table.first_row + len(table.rows) - 1}", text)
        table.has_total = True
    return is_data


def _require_one_header(table: Draft) -> None:
    """A second listing under the first may have other units, or its columns in another order."""
    for name, source in table.columns.sources.items():
        cells = table.columns.cells[source.at]
        for cell in (cell for cell in set(cells) if isinstance(cell, str) and cell[:1].isalpha() and len(cell) > 2):
            title = read_title(cell)
            meant = meaning(title, table.model)
            has_other_unit = title.unit and units.spelling(title.unit) != units.spelling(source.title.unit)
            is_changed = has_other_unit if meant == name or title.key == source.title.key else meant in table.cells
            if is_changed and source.subjects[0].is_number and not is_empty(cell):
                raise InputError(
                    f'{table.title}, row {table.first_row + cells.index(cell)}: "{title.text}" heads a column that '
                    f'began as "{source.title.text}". Pass the two tables one at a time.'
                )


def _is_summary(table: Draft, row: int) -> bool:
    """As a spreadsheet's foot has them, with a word in place of the distance."""
    label = None if table.start_at is None else table.columns.cells[table.start_at][row]
    return isinstance(label, str) and _SUMMARY.fullmatch(label) is not None


def _is_total(table: Draft) -> bool:
    label = next(cell for cell in table.rows[-1] if not is_blank(cell))
    if not says_total(label):
        return False
    filled = [name for name, cells in table.cells.items() if not is_empty(cells[-1]) and cells[-1] != label]
    columns = [table.numbers(name) for name in filled]
    is_sum = [bool(np.isclose(each[-1], np.nansum(each[:-1]), rtol=0.005, atol=0)) for each in columns]
    return all(is_sum) or (table.is_listing and any(is_sum))


def _join_rows(table: Draft, features: list[list[int]], is_case: Mask, sizes: Sequence[str]) -> None:
    """A feature that has several rows is one case, at the first of them, with the largest of their sizes."""
    numbers, joined = {name: np.nan_to_num(table.numbers(name), nan=-1) for name in sizes}, 0
    if features and table.starts and not table.ends:
        table.ends = Distances(np.full(len(table.rows), np.nan), table.starts.unit)
    for rows in features:
        if (first := next((row for row in rows if is_case[row]), None)) is None:
            continue
        for name, cells in table.cells.items():
            filled = [row for row in (first, *rows) if not is_empty(cells[row])] or [first]
            cells[first] = cells[max(filled, key=numbers[name].__getitem__) if name in sizes else filled[0]]
        if table.starts and table.ends and np.isnan(table.ends.metres[first]):
            table.ends.metres[first] = table.starts.metres[rows[0] if first == rows[-1] else rows[-1]]
        joined += int(is_case[rows].sum()) - 1
        is_case[rows] = False
        is_case[first] = True
    if joined:
        text = f"Each {table.listing.feature} is one case, at its first row, so {rows_in_words(joined)} of its own"
        table.findings.warn(f"{text} {'has' if joined == 1 else 'have'} no result.", table.title, "joined_rows")


def _record_skipped(table: Draft, kinds: Kinds, skipped: Mask, is_sized: Mask, has_every_size: Mask) -> None:
    is_told = np.full(len(skipped), names_the_feature(table.columns, table.listing))
    is_told |= table.listing.size_marks_damage or remarked_as_cases(table.columns, table.listing, len(skipped))
    groups = defaultdict(list)
    for row in np.flatnonzero(skipped).tolist():
        kind, looks_like_one = kinds.of_text[kinds.texts[row]], is_told[row] and has_every_size[row]
        groups[why_skipped(kind, table.listing, is_sized=is_sized[row], looks_like_a_case=looks_like_one)].append(row)
    for why, rows in groups.items():
        texts = [kinds.texts[row] for row in rows]
        record_skipped(why, texts, table.first_row + rows[0], table.listing.feature, table.title, table.findings)
