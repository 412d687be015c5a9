"""The sheets of one analysis: the calculation to sign, and beside it the cases and the result tables."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from openpyxl import Workbook

from pipexl.analysis.equations import symbol_in
from pipexl.cells import show
from pipexl.graph import Evidence, Rows
from pipexl.inputs.options import Options
from pipexl.inputs.tables.headers import split_unit
from pipexl.reports.case_table import Columns, case_inputs, case_labels, case_results
from pipexl.reports.charts import Charts
from pipexl.reports.contents import Detail, optional
from pipexl.reports.kit import styles
from pipexl.reports.kit.page import text_points
from pipexl.reports.sheet import (
    EVEN,
    WARNING,
    ReportSheet,
    Verdict,
    given,
    probability,
    table_sheet,
    verdict_style,
    with_plain_header,
)
from pipexl.workbook.analyses import Analysis

_MOST_WARNINGS, _LONGEST_REPEATED = 40, 30
_BANNER = styles.Style(styles.font(10, styles.NAVY, bold=True), styles.fill(styles.MIST), styles.UNDERLINED)
_BRIEF = {Evidence.TWO_SOURCES.value: "two programs agree", Evidence.STANDARD.value: "checked in the text"}
_SHOWN_ELSEWHERE = {"annual_pof", "annual_lower", "annual_upper"}


def write_banner(sheet: ReportSheet, verdict: str, words: str) -> None:
    with sheet.together():
        sheet.gap()
        sheet.write(0, "NO VERDICT" if verdict == "none" else verdict.upper(), _big(verdict))
        sheet.write(1, words, _BANNER, span=len(sheet.widths) - 1)
        sheet.at_least(34)
        sheet.row += 1


def write_findings(sheet: ReportSheet, detail: Detail, charts: Charts, *, with_warnings: bool) -> None:
    """What a reader wants first."""
    judgement, analysis = detail.judgement, detail.analysis
    write_banner(sheet, judgement.shown, detail.reason)
    if facts := list(_facts(detail)):
        sheet.heading("Result" if len(analysis.cases) == 1 else f"Result of case {detail.case_label}")
        with sheet.together():
            for fact in facts:
                sheet.cells(fact, (2, 2, 6), right=(False, True, False))
    if with_warnings:
        _write_warnings(sheet, detail)
    if drawn := charts.of_case(detail):
        factors = detail.result and detail.result.random and detail.result.factors == "none"
        note = "The distribution has no partial factors. The code check has them."
        sheet.heading("Charts", note if factors and _has_factors(detail) else "")
        sheet.charts(drawn)


def _write_warnings(sheet: ReportSheet, detail: Detail) -> None:
    if detail.waivers:
        sheet.sentences("Waived by the engineer", detail.waivers, WARNING)
    warnings = [text for text in detail.warnings if text not in detail.waivers]
    if len(warnings) > _MOST_WARNINGS:  # the last names what is unconfirmed
        left_out = f"{len(warnings) - _MOST_WARNINGS:,} more are left out. PIPE_CHECK lists those of every case."
        warnings = [*warnings[: _MOST_WARNINGS - 1], left_out, warnings[-1]]
    if warnings or detail.trace:
        sheet.sentences("Warnings", warnings or ["None."], WARNING if warnings else styles.BODY)


def write_unused(sheet: ReportSheet, details: Sequence[Detail]) -> None:
    """What was passed and not used, each once. What another analysis of the report uses is left out."""
    tables = [optional(partial(detail.enquiry.study.table, "unused")) for detail in details]
    used = {row["Name"] for detail in details for row in detail.inputs} if len(details) > 1 else set()
    used.add("Description")  # the templates' column of help
    rows = dict.fromkeys(
        tuple(row) for table in tables if table for row in table[1:] if split_unit(str(row[1]))[0] not in used
    )
    if rows:
        sheet.heading("Passed and not used")
        sheet.fitted([next(filter(None, tables))[0], *rows])


def write_checklist(sheet: ReportSheet, details: Sequence[Detail]) -> None:
    """Each coefficient or formula that could not be checked against the standard's text, once."""
    rows: dict[tuple[str, str], tuple[Any, ...]] = {}
    for detail in details:
        for name in detail.unconfirmed:
            quantity, step = detail.model.by_name[name], detail.trace.get(name, {})
            origin, evidence = step.get("Origin", quantity.reference), step.get("Evidence") or quantity.evidence.value
            rows.setdefault(
                (name.rpartition(".")[2], origin),
                (name, step.get("Value"), quantity.unit, f"{quantity.help}. {origin} [{evidence}]", "☐"),
            )
    if rows:
        note = (
            "Compare each with your own copy of the standard, and give any that differs as an input. "
            "The value is that of the first case worked."
        )
        sheet.heading("Checklist of what is unconfirmed", note)
        sheet.listing([("Name", "Value", "Unit", "Meaning and source", "Checked"), *rows.values()], (1, 1, 1, 6, 1))


def _big(verdict: str) -> styles.Style:
    return verdict_style(verdict, 16 if len(verdict) < 10 else 13)


def _facts(detail: Detail) -> Iterator[tuple[str, Any, str]]:
    model, result, options = detail.model, detail.result, detail.options
    if result:
        name = (
            "Failure frequency"
            if model.criterion.rate and "mean_over_sd" not in result.details
            else "Probability of failure"
        )
        if options and (options.threshold is not None or options.output != Options().output):
            yield "Studied in place of the usual check", options.output, _beyond(options.threshold)
        if result.pof is not None:
            yield name, probability(result.pof), result.basis
            yield "95 % interval", *_interval(result.lower, result.upper)
        if result.annual_pof is not None:
            yield (
                "Annual probability of failure",
                probability(result.annual_pof),
                f"in the year's worst {event.noun}" if (event := model.criterion.worst_event) else "of the last year",
            )
            yield "95 % interval", *_interval(result.details["annual_lower"], result.details["annual_upper"])
        yield "Target", "none" if result.target is None else probability(result.target), ""
        if result.beta is not None and not model.criterion.rate:
            yield "Reliability index", result.beta, "beta"
    if (ur := detail.judgement.ur) is not None and not (criterion := model.criterion).is_ratio:
        yield criterion.label, ur, f"failure is {'below' if criterion.fails_below else 'above'} {criterion.limit:g}"
    elif ur is not None:
        yield (
            "Utilisation ratio",
            ur,
            "frequency over target, at the Values" if model.criterion.rate else "the code check, at the Values",
        )
    if model.criterion.rate and result and result.random and result.pof is not None and result.target:
        yield "Mean frequency over target", result.pof / result.target, "with the inputs' scatter"
    for name, value in result.details.items() if result else ():
        if value is not None and name not in _SHOWN_ELSEWHERE and (quantity := model.by_name.get(name)):
            yield _named(name, quantity.unit), value, quantity.help
    for asked in detail.asked:
        if not (result and asked.title in result.details):
            where = f"{asked.label} ({asked.address})" if asked.label else asked.address
            yield _named(asked.title, asked.unit), asked.values[detail.position], where


def _beyond(threshold: float | str | None) -> str:
    if threshold is None:
        return ""
    return f"failure is beyond {'its value at the Values' if threshold == 'characteristic' else show(threshold)}"


def _interval(lower: Any, upper: Any) -> tuple[str, str]:
    if lower == upper:
        return "none", "the result has no sampling error"
    return f"{lower:.2E} to {upper:.2E}", "the numerical method's error, not doubt in the inputs"


def _named(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def write_working(sheet: ReportSheet, detail: Detail) -> None:
    """What a checker follows."""
    like = detail.like
    same = f"Rows and tables that are the same in {like.place} are left out." if like else ""
    basis = "The design basis has the others." * bool(detail.basis)
    _write_inputs(sheet, detail, [*detail.basis, *(like.inputs if like else [])], f"{basis} {same}".strip())
    if (rows := detail.sensitivities) and len(rows) > 1:
        sheet.heading("Sensitivities")
        sheet.listing(rows, [1] * len(rows[0]) if len(rows[0]) == len(sheet.widths) else (3, 3))
    listed = bool(detail.inputs)
    if steps := detail.steps:
        factors = "no" if detail.options and detail.options.factors == "none" else "the code's"
        where = f"At the solved {detail.solved} and the other Values" if detail.solved else "At the Values"
        note = f"{where}{f', with {factors} partial factors' * _has_factors(detail)}. {same}"
        note += " Only the mode with the highest UR is worked." * bool(detail.solution and detail.solution.mode)
        note += "".join(f' "{each.label}" has the mode {each.model.name}.' for each in detail.modes_elsewhere)
        sheet.heading("Calculation" if listed else "Inputs and calculation", note.strip())
        under = [_worked(step, detail, sum(sheet.widths)) for step in steps]
        described = [
            step if line else step | {"Description": _with_symbol(step, detail)}
            for step, line in zip(steps, under, strict=True)
        ]
        _write_quantities(sheet, described, "Reference [and how far it was checked]", [detail], under)
    elif like and not listed:
        sheet.heading("Inputs and calculation", f"They are in {like.place}.")


def _has_factors(detail: Detail) -> bool:
    return any(quantity.partial_factor for quantity in detail.model.quantities)


def _worked(step: dict[str, Any], detail: Detail, width: float) -> str:
    """Its equation in symbols and with the numbers put in, on one line if they fit."""
    equation = detail.equations.get(step["Name"], {})
    if not (numbers := equation.get("With numbers")):
        return ""
    lines = (f"{equation['Equation']}{between}= {numbers}" for between in ("\n", "   "))
    return min(lines, key=lambda text: text_points(text, width, 9))


def _with_symbol(step: dict[str, Any], detail: Detail) -> str:
    symbol = symbol_in(detail.model, step["Name"])
    is_said = (
        symbol == step["Name"].rpartition(".")[2]
        or step["Description"].startswith(symbol + " ")
        or symbol == step["Name"]
    )
    return step["Description"] if is_said else f"{symbol}: {step['Description']}"


def _write_quantities(
    sheet: ReportSheet,
    steps: Sequence[dict[str, Any]],
    origin: str,
    details: Sequence[Detail],
    under: Sequence[str] = (),
) -> None:
    trace = {name: step for detail in details for name, step in detail.trace.items()}
    rows: list[Sequence[Any]] = [("Name", "Value", "Unit", "Description", origin)]
    for step in steps:
        evidence = trace.get(step["Name"], {}).get("Evidence")
        origin_of_step = (
            "this case" if step["Origin"] == "argument" and len(details[0].analysis.cases) > 1 else step["Origin"]
        )
        source = origin_of_step + (f" [{_BRIEF.get(evidence, evidence)}]" if evidence else "")
        rows.append((step["Name"], step["Value"], step["Unit"], step["Description"], source))
    rest, doubtful = len(sheet.widths) - 3, [name for detail in details for name in detail.unconfirmed]
    if sheet.is_compact:
        joined = [(*row[:3], _with_its_source(row[3], row[4], above[4])) for above, row in pairwise(rows)]
        sheet.listing(
            [(*rows[0][:3], "Description, and source [with how far it was checked]"), *joined],
            (1, 1, 1, rest),
            doubtful,
            under,
        )
        return
    splits = [(1, 1, 1, words, rest - words) for words in range(rest - 2, 1, -1)]
    spans = min(splits, key=lambda spans: sum(sheet.height_of(row, spans) for row in rows))
    sheet.listing(rows, spans, doubtful, under)


def _with_its_source(description: str, source: str, above: str) -> str:
    source = "as above" if source == above and len(source) > _LONGEST_REPEATED else source.strip()
    return f"{description.rstrip('.')}. Source: {source}" if source else description


def write_input_rows(sheet: ReportSheet, rows: Sequence[dict[str, Any]], details: Sequence[Detail]) -> None:
    owner = {row["Name"]: detail for detail in details for row in detail.inputs}
    shown = [row | {"Value": given(row["Value"]), "Description": _with_symbol(row, owner[row["Name"]])} for row in rows]
    _write_quantities(sheet, shown, "Origin", details)


def _write_inputs(sheet: ReportSheet, detail: Detail, known: Sequence[dict[str, Any]], note: str) -> None:
    inputs = [row for row in detail.inputs if row not in known]
    is_idle = not (detail.result or detail.enquiry.is_sampled or (detail.solved and _samples_in_its_search(detail)))
    if inputs:
        sheet.heading("Inputs", note if known else "")
        write_input_rows(sheet, list(map(_with_its_scatter, inputs)) if is_idle else inputs, [detail])
    elif not detail.inputs and (detail.enquiry.functions != {"PIPE_VALUE"} or not detail.trace):
        sheet.heading("Inputs", "As the cells hold them.")
        for name, grid in detail.enquiry.parts():
            if len(grid[0]) > 1 or len(grid) > 1 or name:
                filled = [row for row in grid if any(cell is not None for cell in row)]
                _write_plain(sheet, [(name,), *((cell,) for row in filled for cell in row)] if name else filled)
    if not is_idle:
        write_scatter(sheet, inputs)


def _samples_in_its_search(detail: Detail) -> bool:
    options = detail.options
    return bool(options and (options.goal == "pof" or (options.goal == "pass" and options.acceptance != "code")))


def _with_its_scatter(row: dict[str, Any]) -> dict[str, Any]:
    """Where nothing is sampled, it needs no table."""
    if not row["Distribution"]:
        return row
    figures = (
        f"{title} {row[title]:.4g}" if isinstance(row[title], float) else f"{title} {row[title]}"
        for title in ("Mean", "SD", "Min", "Max")
        if row[title] is not None
    )
    return row | {"Description": f"{row['Description']}. Not sampled: {', '.join((row['Distribution'], *figures))}"}


def write_scatter(sheet: ReportSheet, inputs: Sequence[dict[str, Any]]) -> None:
    if random := [row for row in inputs if row["Distribution"]]:
        sheet.heading("Scatter of the inputs", "Mean and SD are those before any truncation to Min and Max.")
        header = ("Name", "Distribution", "Mean", "SD", "CoV", "Min", "Max", "Unit")
        random = [row | {"CoV": row["SD"] / abs(row["Mean"]) if row["Mean"] else None} for row in random]
        sheet.listing(
            [header, *([row[title] for title in header] for row in random)], sheet.across((1, 2, 1, 1, 1, 1, 1, 2))
        )


def _write_plain(sheet: ReportSheet, rows: Rows) -> None:
    if rows:
        columns = [column for column in zip(*rows, strict=True) if any(cell is not None for cell in column[1:])]
        sheet.fitted([tuple(map(given, row)) for row in zip(*columns, strict=True)] or rows)
        sheet.gap()


def method_rows(detail: Detail) -> Iterator[tuple[str, str]]:
    options, is_solved = detail.options, "PIPE_SOLVE" in detail.enquiry.functions
    if (result := detail.result) is None:
        if options and (detail.enquiry.is_sampled or (is_solved and _samples_in_its_search(detail))):
            yield "Method", options.method
            yield "Seed", str(options.seed)
        elif detail.trace:
            yield "Method", "At the Values, with no sampling"
    else:
        yield "Method", f"{result.method}, with {result.calls:,} call{'s' * (result.calls != 1)} of the model"
        yield "Seed", str(result.seed)
        yield "Random inputs", ", ".join(result.random) or "none"
        yield "Partial factors in the POF", result.factors
    if options:
        usual = vars(Options())
        if changed := [
            f"{name} {' and '.join(value) if isinstance(value, tuple) else value}"
            for name, value in vars(options).items()
            if value != usual[name]
        ]:
            yield "Options", ", ".join(changed)
    judging = [cell for cell, call in detail.enquiry.calls if call.function.name in ("PIPE_POF", "PIPE_UR")]
    cell = next(iter(judging), detail.enquiry.calls[0][0])
    yield f"Formula in {cell.address}", f"={cell.formula.text}"


def write_short_lists(book: Workbook, details: Sequence[Detail]) -> ReportSheet | None:
    """Each would leave a page of its own nearly empty."""
    if not details:
        return None
    sheet = ReportSheet(book, "Cases", (19, *[10.5] * 15), landscape=True)
    sheet.title("Appendix: cases", "Of each analysis that has only a few")
    for detail in details:
        analysis = detail.analysis
        labels = case_labels(analysis) or {"Case": list(analysis.labels)}
        sheet.heading(detail.label)
        sheet.fitted(with_plain_header(_as_rows(labels, case_inputs(analysis), case_results(analysis))))
    return sheet


def _as_rows(*parts: Columns) -> Rows:
    return list(zip(*((title, *cells) for part in parts for title, cells in part.items()), strict=True))


def write_cases(book: Workbook, name: str, title: str, analysis: Analysis, charts: Charts) -> ReportSheet:
    inputs, results = case_inputs(analysis), case_results(analysis)
    rows = _as_rows({"No.": list(range(1, len(analysis.cases) + 1))}, case_labels(analysis), inputs, results)
    sheet = table_sheet(book, name, rows)
    sheet.title(f"{title}: cases", analysis.tally)
    sheet.gap()
    sheet.charts(charts.of_table(case_labels(analysis), inputs, results))
    sheet.gap()
    sheet.repeat_row(sheet.row)
    sheet.listing(rows)
    return sheet


def write_tables(book: Workbook, name: str, title: str, detail: Detail) -> ReportSheet | None:
    inputs = [
        (f"Input: {each.lower()}", "", [tuple(map(given, row)) for row in rows])
        for each, rows in detail.input_tables().items()
    ]
    results = [(each.replace("_", " ").capitalize(), note, rows) for each, note, rows in detail.tables()]
    if not (tables := [table for table in (*inputs, *results) if table[2] and table[2][0]]):
        return None
    sheet = ReportSheet(book, name, EVEN)
    is_table = len(detail.analysis.cases) > 1
    sheet.title(
        f"{title}: tables",
        f"Of case {detail.case_label}" if is_table else detail.model.standard,
    )
    for heading, note, rows in tables:
        sheet.heading(heading, note)
        sheet.fitted(coloured(rows))
    return sheet


def coloured(rows: Rows) -> Rows:
    return [
        [
            Verdict(cell) if isinstance(cell, str) and cell in (*styles.VERDICT_COLOURS, "error") else cell
            for cell in row
        ]
        for row in rows
    ]
