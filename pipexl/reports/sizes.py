"""The sizes that were searched for, what governs each, and which of them is worked in full."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pipexl.analysis.solving.limits import Solution
from pipexl.analysis.solving.search import AlwaysMetError
from pipexl.errors import InputError
from pipexl.models.symbols import in_words
from pipexl.reports.contents import Detail
from pipexl.reports.searches import Search, shown_solution
from pipexl.reports.sheet import Link, ReportSheet, Stressed, with_unit
from pipexl.workbook.analyses import Analysis
from pipexl.workbook.calculate import FormulaCell

_MOST_CASES, _FEW, _MOST_REASONS = 30, 8, 12


def workings(searches: Sequence[Search], details: Sequence[Detail]) -> dict[str, Detail]:
    """By the input that is sought, the calculation at the answer that asks the most. It may be one of `details`."""
    found = {}
    for name in dict.fromkeys(each.quantity.name for each in searches):
        answers = [
            ((search.is_by_the_criterion, search.demand(at)), search)
            for search in searches
            for at, solution in enumerate(search.solutions)
            if search.quantity.name == name and isinstance(solution, Solution)
        ]
        if answers:
            search = max(answers, key=lambda each: each[0])[1]
            worked = (each for each in details if each.solved == name and each.analysis is search.of)
            found[name] = next(worked, None) or _working(search, details)
    return {name: detail for name, detail in found.items() if detail.solved}


def _working(search: Search, details: Sequence[Detail]) -> Detail:
    detail = Detail(Analysis([search.enquiry]))
    detail.title = search.title
    detail.label = f"{search.title} ({_name(search, details)})"
    return detail


def _name(search: Search, details: Sequence[Detail]) -> str:
    model, cell = search.study.model, search.enquiry.calls[0][0]
    own = search.enquiry.name or f"{model.kind or in_words(model.name)} ({cell.address})"
    return next((each.label for each in details if each.analysis is search.of), own)


def write_sizes(
    sheet: ReportSheet, searches: Sequence[Search], details: Sequence[Detail], worked: Mapping[str, Detail]
) -> None:
    alike: dict[tuple[str, str, tuple[str, ...]], list[Search]] = {}
    for search in searches:
        if (
            search.of
            and len(search.solutions) > _MOST_CASES
            and search.enquiry.calls[0][0] in _solving_cells(search.of)
        ):
            continue  # its table of cases has every answer
        alike.setdefault((search.title, search.unit, search.study.request.labels), []).append(search)
    for (title, unit, labels), group in alike.items():
        most = [max(each.demand(at) for each in group) for at in range(len(labels))]
        shown = sorted(
            sorted(range(len(labels)), key=lambda at: -most[at])[: _FEW if len(labels) > _MOST_CASES else None]
        )
        notes = [
            "Each with all else as it is.",
            "The one in bold asks the most, and so governs." * (len(group) > 1),
            f"These are the {len(shown)} of {len(labels):,} cases that ask the most." * (len(shown) < len(labels)),
        ]
        sheet.heading(with_unit(title, unit), " ".join(filter(None, notes)))
        grid: list[Sequence[Any]] = [("Analysis", *(labels[at] if len(labels) > 1 else "Value" for at in shown))]
        for search in sorted(group, key=lambda each: [detail.analysis is not each.of for detail in details]):
            cells = [shown_solution(search.solutions[at]) for at in shown]
            governs = [len(group) > 1 and search.demand(at) == most[at] and math.isfinite(most[at]) for at in shown]
            marked = (Stressed(cell) if bold else cell for cell, bold in zip(cells, governs, strict=True))
            grid.append((_name(search, details), *marked))
            causes = [_governed_by(search.solutions[at]) for at in shown]
            if any(
                cause and (bold or search.study.model.members or len(group) == 1)
                for cause, bold in zip(causes, governs, strict=True)
            ):
                grid.append(("    governed by", *causes))
        sheet.grid(grid)
        for text in list(_reasons(group, details))[:_MOST_REASONS]:
            sheet.note(text)
        solved = (each for each in (*worked.values(), *details) if each.solved == group[0].quantity.name)
        if detail := next((each for each in solved if any(_is_of(each, search) for search in group)), None):
            case = f", for case {detail.case_label}" * (len(labels) > 1)
            words = f"Worked at its answer{case}: see {detail.place}."
            sheet.cells([Link.to(words, detail.sheet, row=detail.row)], [len(sheet.widths)])


def _solving_cells(analysis: Analysis) -> list[FormulaCell]:
    return [cell for cell, call in analysis.enquiries[0].calls if call.function.name == "PIPE_SOLVE"]


def _is_of(detail: Detail, search: Search) -> bool:
    return detail.enquiry is search.enquiry or detail.analysis is search.of


def _governed_by(solution: Solution | InputError) -> str:
    if isinstance(solution, InputError):
        return ""
    return (
        f"limit: {in_words(limit.code).lower()}" if (limit := solution.stopped_by) else in_words(solution.mode).lower()
    )


def _reasons(group: Sequence[Search], details: Sequence[Detail]) -> Iterator[str]:
    """Each limit that stopped a search, each doubt at an answer and each reason for none, with its first case."""
    found: dict[Any, list[tuple[str, str]]] = {}
    for search in group:
        for label, solution in zip(search.study.request.labels, search.solutions, strict=True):
            place = _name(search, details) + f", case {label}" * (len(search.solutions) > 1)
            if isinstance(solution, Solution):
                for each in filter(None, (solution.stopped_by, *solution.standing)):
                    words = each.text if each is solution.stopped_by else f"At that size it would not pass. {each.text}"
                    found.setdefault((each.code, each is solution.stopped_by), []).append((place, words))
            elif not isinstance(solution, AlwaysMetError):
                found.setdefault(solution.messages, []).append((place, " ".join(solution.messages)))
    for (place, words), *others in found.values():
        yield f"{place}: {words}" + f" Likewise {len(others):,} more." * bool(others)
