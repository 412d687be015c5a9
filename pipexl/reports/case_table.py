"""The cases of a sweep, or of a formula that is filled down, as one table of results."""

from collections.abc import Sequence
from typing import Any

from pipexl.analysis.ranking import case_places
from pipexl.cells import Grid, is_blank
from pipexl.findings import Severity, codes_of
from pipexl.inputs.arguments import sort_arguments
from pipexl.inputs.reading_log import ReadingLog
from pipexl.inputs.subjects import is_subject
from pipexl.inputs.tables.headers import split_unit
from pipexl.reports.contents import asked_of
from pipexl.reports.sheet import Exact, Verdict, probability, with_unit
from pipexl.workbook.analyses import Analysis, Enquiry, Judgement

Columns = dict[str, list[Any]]


def case_labels(analysis: Analysis) -> Columns:
    """What the user calls each case: a case table's own labels, or else the cells that ask."""
    first = analysis.enquiries[0]
    if len(analysis.enquiries) > 1:
        return {"Cell": [enquiry.calls[0][0].address for enquiry in analysis.enquiries]}
    if (rows := first.study.request.rows) and (rows.all_sections or len(rows) < rows.placement.height):
        _, kps, sections = zip(*case_places(first.study.request), strict=True)
        placed: Columns = {"Case": list(analysis.labels), "KP": _exact(kps), "Section": list(sections)}
        return {title: cells for title, cells in placed.items() if any(cell is not None for cell in cells)}
    labels: Columns = {}
    for name, grid in first.parts():
        if not name and len(grid) > len(analysis.cases) and _is_case_table(grid, first):
            for header, *cells in zip(*grid, strict=True):
                if not is_blank(header) and not is_subject(split_unit(str(header))[0], analysis.model):
                    labels[str(header)] = _exact(cells[: len(analysis.cases)])
    return labels


def _is_case_table(grid: Grid, enquiry: Enquiry) -> bool:
    return bool(sort_arguments([grid], enquiry.study.model, ReadingLog()).overrides)


def case_inputs(analysis: Analysis) -> Columns:
    """What differs between the cases."""
    first = analysis.enquiries[0]
    if len(analysis.enquiries) == 1:
        swept = {title: _exact(cells) for title, *cells in list(zip(*first.study.cases(), strict=True))[1:]}
        rows = first.study.request.rows
        if not (rows and rows.all_sections and len(rows) == len(analysis.cases)):
            return swept
        # The sections' own values would fill the page with repeats.
        count = len(set(rows.sections))
        own = {each.read_as for each in first.study.request.understood if each.table == rows.title}
        return {
            title: cells
            for title, cells in swept.items()
            if split_unit(title)[0] in own or len(set(zip(rows.sections, cells, strict=True))) > count
        }
    overrides = [[(name, grid[0][0]) for name, grid in enquiry.parts() if name] for enquiry in analysis.enquiries]
    columns = {pairs[0][0]: [value for _, value in pairs] for pairs in zip(*overrides, strict=True)}
    return {_input_title(name, first): _exact(values) for name, values in columns.items() if len(set(values)) > 1}


def _input_title(name: str, enquiry: Enquiry) -> str:
    quantity, groups = enquiry.study.model.by_name.get(name), enquiry.study.request.groups
    unit = groups[0].unit_of(quantity).name if quantity and groups else ""
    return with_unit(name, unit)


def _exact(cells: Sequence[Any]) -> list[Any]:
    return [Exact(f"{cell:.7g}") if isinstance(cell, float) else cell for cell in cells]


def case_results(analysis: Analysis) -> Columns:
    rows = [figures(case.judgement, analysis) for case in analysis.cases]
    columns = {title: [row.get(title) for row in rows] for title in dict.fromkeys(t for row in rows for t in row)}
    start = 0
    for enquiry in analysis.enquiries:
        for asked in asked_of(enquiry):
            column = columns.setdefault(with_unit(asked.title, asked.unit), [None] * len(rows))
            column[start : start + len(asked.values)] = asked.values
        start += len(enquiry.judgements)
    judgements = [case.judgement for case in analysis.cases]
    columns["Verdict"] = [Verdict(each.shown) for each in judgements]
    columns["Not assessed"] = [", ".join(each.not_assessed) or None for each in judgements]
    columns["Reason"] = [each.reason if _needs_reason(each) else None for each in judgements]
    return {title: cells for title, cells in columns.items() if any(cell not in (None, "none") for cell in cells)}


def _needs_reason(judgement: Judgement) -> bool:
    """Whether the figures in its row leave the verdict unexplained."""
    breaks_a_limit = judgement.result and codes_of(judgement.result.findings, Severity.FAILURE)
    return judgement.shown in ("marginal", "error") or bool(breaks_a_limit)


def figures(judgement: Judgement, analysis: Analysis) -> dict[str, Any]:
    check = {analysis.model.criterion.label: judgement.ur}
    if (result := judgement.sampled) is None:
        return check
    interval = {"POF": result.pof, "Lower": result.lower, "Upper": result.upper, "Annual POF": result.annual_pof}
    probabilities = {title: probability(value) for title, value in (interval | {"Target": result.target}).items()}
    return {**probabilities, "Beta": None if analysis.model.criterion.rate else result.beta, **check}
