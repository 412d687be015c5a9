"""What a checker follows: the inputs, the sensitivities, each step with its equation, and the method."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from pipexl.analysis.equations import symbol_in
from pipexl.graph import Evidence, Rows
from pipexl.inputs.options import Options
from pipexl.reports.contents import Detail
from pipexl.reports.kit.page import text_points
from pipexl.reports.sheet import ReportSheet, given

_LONGEST_REPEATED = 30
_BRIEF = {Evidence.TWO_SOURCES.value: "two programs agree", Evidence.STANDARD.value: "checked in the text"}


def write_working(sheet: ReportSheet, detail: Detail) -> None:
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
        note = f"{where}{f', with {factors} partial factors' * has_factors(detail)}. {same}"
        if len(detail.modes_shown) == 1:
            note = f"{note.strip()} The steps are those of the mode {detail.modes_shown[0]}."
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


def has_factors(detail: Detail) -> bool:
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
    name_of = details[0].short_name if under else str
    for step in steps:
        evidence = trace.get(step["Name"], {}).get("Evidence")
        origin_of_step = (
            "this case" if step["Origin"] == "argument" and len(details[0].analysis.cases) > 1 else step["Origin"]
        )
        source = origin_of_step + (f" [{_BRIEF.get(evidence, evidence)}]" if evidence else "")
        rows.append((name_of(step["Name"]), step["Value"], step["Unit"], step["Description"], source))
    rest, doubtful = len(sheet.widths) - 3, [name_of(name) for detail in details for name in detail.unconfirmed]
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
