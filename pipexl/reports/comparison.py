"""What changed between two workbooks: inputs, results and verdicts."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from pipexl.analysis import echo
from pipexl.analysis.evaluation import shown_value
from pipexl.graph import Model, Table
from pipexl.inputs.cases import Cases
from pipexl.inputs.scatter import bounds
from pipexl.models.symbols import in_words
from pipexl.reports.contents import asked_of
from pipexl.reports.sheet import ReportSheet, Verdict, given, new_report, saved, with_unit
from pipexl.reports.source import Source
from pipexl.reports.typed_changes import Change, typed_changes
from pipexl.workbook.analyses import Analysis

T = TypeVar("T")
Facts = dict[str, Any]

_SAME_WITHIN = 1e-9
_MOST_NAMED = 6


@dataclass
class Comparison:
    titles: list[Change] = field(default_factory=list)
    verdicts: list[Change] = field(default_factory=list)
    inputs: list[Change] = field(default_factory=list)
    results: list[Change] = field(default_factory=list)
    cells: list[Change] = field(default_factory=list)

    @property
    def parts(self) -> dict[str, list[Change]]:
        understood = {"Title block": self.titles, "Verdicts": self.verdicts, "Inputs": self.inputs}
        return understood | {"Results": self.results} | ({"Cells as typed": self.cells} if self.cells else {})


def compare(old: Source, new: Source) -> Comparison:
    found = Comparison([Change(what, "", *pair) for what, pair in _differences(old.title_block, new.title_block)])
    own = [each.own_verdict and each.own_verdict.shown for each in (old, new)]
    if own[0] != own[1] and (said := new.own_verdict or old.own_verdict):
        found.verdicts.append(Change("The workbook's own verdict", said.cell, *own))
    inputs: dict[tuple[str, Any, Any], list[str]] = {}
    for before, after in _paired(_by_identity(old), _by_identity(new)):
        if before is None or after is None:
            (only,) = filter(None, (before, after))
            verdicts = (each and each.cases[each.governing].judgement.shown for each in (before, after))
            found.verdicts.append(Change("Analysis removed" if before else "Analysis added", _title(only), *verdicts))
            continue
        for change in _compare_analyses(before, after, found):
            inputs.setdefault((change.what, change.old, change.new), []).append(change.where)
    found.inputs = [
        Change(what, _listed([*dict.fromkeys(places)]), *values) for (what, *values), places in inputs.items()
    ]
    found.verdicts, found.results = (list(dict.fromkeys(each)) for each in (found.verdicts, found.results))
    found.cells = typed_changes(old.book, new.book)
    return found


def _by_identity(source: Source) -> dict[Hashable, Analysis]:
    """The analyses, and each search for a size as one more: it may read inputs that no other does."""
    every = [*source.analyses]
    keys = list(map(_identity, every))
    for search in source.searches:
        if search.of is None or "PIPE_SOLVE" not in search.of.enquiries[0].functions:
            name = _title(search.of) if search.of else search.enquiry.name
            every.append(Analysis([replace(search.enquiry, name=name)]))
            keys.append((_identity(search.of or every[-1]), search.quantity.name, search.goal))
    return _keyed(every, keys)


def _identity(analysis: Analysis) -> Hashable:
    """By name; or by model and the names that it overrides, which outlast a change of their values."""
    return analysis.name or (
        analysis.model.identity,
        *(name for name, _ in analysis.enquiries[0].parts() if name),
        len(analysis.cases) > 1,
    )


def _title(analysis: Analysis) -> str:
    return analysis.name or f"{analysis.model.kind or in_words(analysis.model.name)} ({analysis.cell.address})"


def _keyed(items: Iterable[T], keys: Iterable[Hashable]) -> dict[Hashable, T]:
    """Those with one key are told apart by their order."""
    seen: Counter[Hashable] = Counter()
    keyed: dict[Hashable, T] = {}
    for item, key in zip(items, keys, strict=True):
        seen[key] += 1
        keyed[key, seen[key]] = item
    return keyed


def _paired(old: Mapping[Any, T], new: Mapping[Any, T]) -> list[tuple[T | None, T | None]]:
    return [(old.get(key), new.get(key)) for key in {**new, **old}]


def _differences(old: Facts, new: Facts) -> Iterator[tuple[str, tuple[Any, Any]]]:
    for what in {**new, **old}:
        if not _are_alike(old.get(what), new.get(what)):
            yield what, (old.get(what), new.get(what))


def _are_alike(first: Any, second: Any) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=_SAME_WITHIN) or (math.isnan(first) and math.isnan(second))
    return bool(first == second)


def _compare_analyses(old: Analysis, new: Analysis, found: Comparison) -> Iterator[Change]:
    """Adds to the verdicts and the results, and yields the inputs, which analyses share."""
    title, inputs = _title(new), [_inputs_by_case(each) for each in (old, new)]
    results = [_results_by_case(each) for each in (old, new)]
    changed: dict[tuple[str, Any, Any], list[str]] = {}
    pairs = _paired(*(_keyed(range(len(each.cases)), each.labels) for each in (old, new)))
    for first, second in pairs:
        label = new.labels[second] if second is not None else old.labels[first or 0]
        where = f"{title}, case {label}" if len(pairs) > 1 else title
        verdicts = [None if at is None else each.cases[at].judgement for each, at in ((old, first), (new, second))]
        words = [each and each.shown for each in verdicts]
        if first is None or second is None:
            found.verdicts.append(Change("Case added" if first is None else "Case removed", where, *words))
            continue
        found.verdicts += [Change("Verdict", where, *words)] * (words[0] != words[1])
        found.results += [
            Change(what, where, *pair) for what, pair in _differences(results[0][first], results[1][second])
        ]
        differences = dict(_differences(inputs[0][first], inputs[1][second]))
        for what, pair in differences.items():
            of_value = differences.get(what.replace(", mean", "")) if ", mean" in what else None
            if not (of_value and all(map(_are_alike, pair, of_value))):  # a mean that is the Value says nothing more
                changed.setdefault((what, *pair), []).append(label)
    shared = sum(None not in pair for pair in pairs)
    for (what, *values), labels in changed.items():
        yield Change(what, title if len(labels) == shared else f"{title}, case {_listed(labels)}", *values)


def _listed(names: Sequence[str]) -> str:
    return "; ".join(names[:_MOST_NAMED]) + (
        f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    )


def _inputs_by_case(analysis: Analysis) -> list[Facts]:
    found: list[Facts] = []
    for enquiry in analysis.enquiries:
        own: list[Facts] = [{} for _ in enquiry.judgements]
        for group in enquiry.study.request.groups:
            shared = {"model": analysis.model.name} | _table_cells(analysis.model, group)
            for case, position in enumerate(group.positions.tolist()):
                own[position] = dict(_inputs_of(analysis.model, group, case)) | shared
        if (rows := enquiry.study.request.rows) and len(rows) == len(own):
            for title, kps in (("KP", rows.starts), ("KP to", rows.ends if rows.is_sections_table else None)):
                for facts, kp in zip(own, () if kps is None else kps.tolist(), strict=False):
                    facts[f"{title} (km)"] = None if math.isnan(kp) else kp / 1000
        found += own
    return found


def _inputs_of(model: Model, group: Cases, case: int) -> Iterator[tuple[str, Any]]:
    """As they were understood, so that a change of unit alone is no change."""
    for name, value in group.given.items():
        if isinstance(value, Table) or (quantity := model.by_name.get(name)) is None or quantity.internal:
            continue
        unit = echo.shown_unit(group, quantity)
        suffix = f" ({unit.name})" if unit.name else ""
        if (share := _share_of(group, name, case)) is None:
            yield name + suffix, shown_value(quantity, value, case)
        else:  # as it was typed, so that a new wall is one change and not one for each defect
            yield f"{name} (% of {group.shares[name].base})", round(100 * share, 9)
        if scatter := group.scatter.get(name):
            yield (
                f"{name}, distribution",
                echo.understood(scatter.take(np.array([case])), unit) if scatter.stated else scatter.family,
            )
            mean = shown_value(quantity, scatter.mean, case)
            if share is None or not _are_alike(mean, shown_value(quantity, value, case)):
                yield f"{name}, mean{suffix}", mean
            yield f"{name}, SD{suffix}", float(np.ravel(scatter.sd)[case % np.size(scatter.sd)]) / unit.scale
        for end, at in (
            bounds(fields, value, group.units.get(name, unit)).items() if (fields := group.rows.get(name)) else ()
        ):
            yield f"{name}, {end}{suffix}", shown_value(quantity, at, case)
    yield from ((f"correlation of {' with '.join(sorted(pair))}", rho) for pair, rho in group.correlations.items())
    yield from (
        (name, ", ".join(value) if isinstance(value, tuple) else value) for name, value in vars(group.options).items()
    )


def _share_of(group: Cases, name: str, case: int) -> float | None:
    """Of an input whose Value is wholly a share of another."""
    if (share := group.shares.get(name)) is None or "value" not in share.slopes or share.base not in group.given:
        return None
    slope, value, base = (
        float(np.ravel(each)[case % np.size(each)])
        for each in (share.slopes["value"], group.given[name], group.given[share.base])
    )
    return slope if slope and math.isclose(slope * base, value, rel_tol=_SAME_WITHIN) else None


def _table_cells(model: Model, group: Cases) -> Facts:
    """A section may have rows of its own, so each group of cases has its tables."""
    tables = {each.title: echo.table_rows(model, each) for each in group.given.values() if isinstance(each, Table)}
    return {
        f"{title}, row {number}, {header}": cell
        for title, rows in tables.items()
        for number, row in enumerate(rows[1:], start=1)
        for header, cell in zip(rows[0], row, strict=True)
    }


def _results_by_case(analysis: Analysis) -> list[Facts]:
    found: list[Facts] = []
    for enquiry in analysis.enquiries:
        asked = asked_of(enquiry)
        for position, judgement in enumerate(enquiry.judgements):
            facts = {analysis.model.criterion.label: judgement.ur, "POF that is judged": judgement.pof}
            values = {with_unit(each.title, each.unit): each.values[position] for each in asked}
            found.append(
                facts
                | {"Not assessed": ", ".join(judgement.not_assessed) or None}
                | {what: value if isinstance(value, float) else str(value) for what, value in values.items()}
            )
    return found


def comparison_bytes(old: Source, new: Source, comparison: Comparison) -> bytes:
    book = new_report(f"Changes from {old.name} to {new.name}")
    sheet = ReportSheet(book, "Changes", (34, 44, 23, 23))
    sheet.title("Changes", f"From {old.name} to {new.name}")
    for heading, changes in comparison.parts.items():
        sheet.heading(heading, "" if changes else "No change.")
        shown = {"Verdicts": lambda word: word and Verdict(word), "Results": lambda value: value}.get(heading, given)
        if changes:
            sheet.listing([("What", "Where", "Old", "New"), *((*each[:2], *map(shown, each[2:])) for each in changes)])
    sheet.finish()
    return saved(book)
