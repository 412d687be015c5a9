"""The inputs that a report's analyses share, said once."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from openpyxl import Workbook

from pipexl.analysis.evaluation import shown_value
from pipexl.graph import Rows
from pipexl.reports import working
from pipexl.reports.contents import Detail
from pipexl.reports.origins import place_of
from pipexl.reports.sheet import ReportSheet, given, with_plain_header
from pipexl.reports.source import Source

BASIS_SHEET = "Design basis"
_MOST_COLUMNS, _MANY_DEFAULTS = 9, 30
_SETTINGS = ["Name", "Value", "Unit"]

Titled = tuple[str, Rows]


def write_basis(book: Workbook, source: Source, details: Sequence[Detail]) -> ReportSheet | None:
    """The inputs that no case overrides, each once. From here on, each analysis leaves these out."""
    rows: list[dict[str, Any]] = []
    tables: list[Titled] = []
    repeats = [row for detail in details for row in detail.inputs if _repeats_a_default(row, detail, details)]
    for detail in details:
        rows += [row for row in detail.inputs if row["Name"] not in detail.overridden and row not in (*rows, *repeats)]
        tables += [each for each in detail.study.input_tables().items() if each not in tables]
    distinct = _each_once(rows, details)
    names, varied = Counter(row["Name"] for row in distinct), _varied_in_searches(source)
    # A name with several values belongs with the analyses that use each.
    shared = {name for name, count in names.items() if count == 1} - varied
    known, rows = ([row for row in each if row["Name"] in shared] for each in (rows, distinct))
    for detail in details:
        detail.basis, detail.basis_tables = [*known, *repeats], tables
    own = source.tables["basis"]
    if not (rows or tables or own):
        return None
    sheet = ReportSheet(book, BASIS_SHEET)
    sheet.title(BASIS_SHEET, "The inputs as they were understood. A section or a case may replace any with its own.")
    defaults = {name for each in details for name in each.defaults}
    layouts = {name for each in details for name, quantity in each.model.by_name.items() if quantity.layout}
    typed = [row for row in rows if row["Name"] not in defaults | layouts]
    if typed:
        sheet.heading("Inputs")
        working.write_input_rows(sheet, typed, details)
    working.write_scatter(sheet, rows)
    others = (each for each in tables if each[0].casefold() not in {title.casefold() for title, _ in own})
    for title, table in (*_side_by_side(own), *others):
        if table and table[0]:
            sheet.heading(title)
            shown = with_plain_header([tuple(map(given, row)) for row in table])
            if len(shown[0]) > _MOST_COLUMNS >= len(shown):
                sheet.grid(list(zip(*shown, strict=True)))
            else:
                sheet.fitted(shown)
    if untyped := [row for row in rows if row["Name"] in defaults]:
        sheet.heading("Defaults that were used")
        sheet.is_compact = len(untyped) > _MANY_DEFAULTS
        working.write_input_rows(sheet, [row | {"Origin": _source_of(row)} for row in untyped], details)
    return sheet


def _each_once(rows: Sequence[dict[str, Any]], details: Sequence[Detail]) -> list[dict[str, Any]]:
    """In the order of the workbook's rows. Those that differ only in the row that they are typed in become one."""
    places = list(dict.fromkeys(place for detail in details for place in detail.sheet_rows.values()))
    order = {place: at for at, place in enumerate(places)}
    found: list[dict[str, Any]] = []
    for row in sorted(rows, key=lambda row: order.get(place_of(row["Origin"]), len(order))):
        alike = (at for at, other in enumerate(found) if other | {"Origin": ""} == row | {"Origin": ""})
        if row["Origin"] in order and (at := next(alike, None)) is not None:
            found[at] = row | {"Origin": f"{found[at]['Origin']}; {row['Origin']}"}
        else:
            found.append(row)
    return found


def _source_of(default: dict[str, Any]) -> str:
    """Their heading says that they are defaults."""
    return str(default["Origin"]).removeprefix("default").removeprefix(" (").removesuffix(")")


def _repeats_a_default(row: dict[str, Any], detail: Detail, details: Sequence[Detail]) -> bool:
    """A system has each of its modes' defaults under the mode's name."""
    mode, _, name = row["Name"].rpartition(".")
    others = (other for each in details for other in each.inputs if other["Name"] == name)
    return bool(mode) and row["Name"] in detail.defaults and any(other["Value"] == row["Value"] for other in others)


def _varied_in_searches(source: Source) -> set[str]:
    """Such as a span's exposure in each phase, where only one phase's span is worked."""
    values: dict[str, set[Any]] = defaultdict(set)
    for search in source.searches:
        group = search.study.request.groups[0]
        for name in group.given.keys() - group.overridden - {search.quantity.name}:
            if not ((quantity := search.study.model.by_name[name]).layout or quantity.internal):
                values[name].add(shown_value(quantity, group.given[name], 0))
    return {name for name, found in values.items() if len(found) > 1}


def _side_by_side(tables: Sequence[Titled]) -> list[Titled]:
    """Neighbours that set the same names, such as the phases, become one table with a column for each."""
    joined: list[Titled] = []
    for is_settings, neighbours in groupby(tables, key=lambda each: _is_settings(each[1]) and each[1][1][0]):
        group = list(neighbours)
        if not is_settings or len(group) == 1:
            joined += group
            continue
        columns = [{(name, unit): value for name, value, unit in rows[1:]} for _, rows in group]
        keys = dict.fromkeys(each for column in columns for each in column)
        body = [(name, *(column.get((name, unit)) for column in columns), unit) for name, unit in keys]
        titles = [title for title, _ in group]
        joined.append((", ".join([titles[0], *map(str.lower, titles[1:])]), [("Name", *titles, "Unit"), *body]))
    return joined


def _is_settings(rows: Rows) -> bool:
    return list(rows[0]) == _SETTINGS and len({row[0] for row in rows}) == len(rows)
