"""Sorting a function's arguments into inputs tables, other tables and overrides."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from pipexl.cells import Grid, is_blank, show
from pipexl.errors import InputError
from pipexl.graph import Model, Table
from pipexl.graph.listing import Scope
from pipexl.graph.tables import Form
from pipexl.inputs import overrides
from pipexl.inputs.listings.case_rows import CaseRows, Understood
from pipexl.inputs.listings.columns import listing_of, meaning
from pipexl.inputs.listings.lookalikes import question
from pipexl.inputs.listings.reader import CaseTable, read_case_table
from pipexl.inputs.listings.sections import section_overrides, share_out
from pipexl.inputs.listings.steering import NO_COLUMN, Steering, steers
from pipexl.inputs.listings.strengths import with_strengths
from pipexl.inputs.overrides import Override
from pipexl.inputs.reading_log import Bearing, ReadingLog
from pipexl.inputs.recognition import INPUTS, Declared, Recognised, lacking_header, no_header, recognise, sizes_in
from pipexl.inputs.tables import entries
from pipexl.inputs.tables.correlations import Correlations, read_correlations
from pipexl.inputs.tables.entries import Entry
from pipexl.inputs.tables.entry_header import implied_header, inputs_header
from pipexl.inputs.tables.headers import Header, filled_rows
from pipexl.inputs.text.names import key, quantity_named

# When an input changes, every cell passes the same tables again.
_MOST_CELLS_REMEMBERED = 5000


class _Exact(NamedTuple):
    """A grid as a key, since to Python TRUE is 1."""

    grid: Grid
    types: tuple[type, ...]


def _as_key(grid: Grid, steering: Steering) -> _Exact | None:
    is_plain = not steering.columns and len(grid) * len(grid[0]) <= _MOST_CELLS_REMEMBERED
    return _Exact(grid, tuple(map(type, chain.from_iterable(grid)))) if is_plain else None


@dataclass
class Arguments:
    entries: dict[str, Entry] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    overrides: list[Override] = field(default_factory=list)
    correlations: Correlations | None = None
    inputs_tables: int = 0
    rows: CaseRows | None = None
    """Of the case table."""
    understood: list[Understood] = field(default_factory=list)


def sort_arguments(
    grids: Sequence[Grid], model: Model, findings: ReadingLog, *, with_bystanders: bool = False
) -> Arguments:
    found, steering = Arguments(), Steering(with_bystanders=with_bystanders)
    tables = [
        _without_steering(grid, steering, model, findings) for grid in _tables(grids, found, steering, model, findings)
    ]
    given = [each.subject.name for each in found.overrides if each.subject.column == "value"]
    case_tables, declared = [], []
    for number, grid in enumerate(tables, start=1):
        with findings.at():
            recognised = _recognised(grid, f"Table {number} in the formula", model, steering)
            if recognised is None:
                continue
            if recognised.titles:
                # Until its header is understood, what a listing would give is not to be called missing.
                before, findings.unreadable = findings.unreadable, findings.unreadable | _offered(recognised, model)
                case_tables.append(read_case_table(grid, recognised.titles, model, steering, given, findings))
                findings.unreadable = before
            elif recognised.declared:
                declared.append(recognised.declared)
            else:
                _add_inputs_or_correlations(found, grid, recognised, model, steering, findings)
    with findings.at():
        _add_cases(found, case_tables, findings)
    overridden = {each.subject.name for each in found.overrides}
    doubtful = [each for table in case_tables for each in table.lookalikes if each.name not in overridden]
    question(doubtful, found.entries, findings)
    findings.faults += [] if findings.faults else _idle_steering(steering, case_tables)
    _add_declared_tables(found, declared, model, findings)
    if found.rows is not None and found.rows.is_listing:
        found.overrides = with_strengths(found.overrides, found.entries, model, findings)
    typed = {name for name, entry in found.entries.items() if entry.fields and not entry.grade}
    found.overrides += overrides.others_by_grade(found.overrides, typed, model)
    return found


def steering_in(grids: Sequence[Grid], model: Model) -> Steering:
    """For those who must recognise tables before they pass them. Any fault is left for `sort_arguments` to find."""
    steering, unheard = Steering(), ReadingLog()
    for grid in _tables(grids, Arguments(), steering, model, unheard):
        _without_steering(grid, steering, model, unheard)
    return steering


def _tables(
    grids: Sequence[Grid], found: Arguments, steering: Steering, model: Model, findings: ReadingLog
) -> list[Grid]:
    """The tables, once the "name", value pairs among them are read."""
    tables, remaining = [], iter(grids)
    for grid in remaining:
        if len(grid) > 1 or len(grid[0]) > 1:
            tables.append(grid)
        elif isinstance(name := grid[0][0], str) and name.strip():
            if (cells := next(remaining, None)) is None:
                findings.faults.append(f"Arguments: {show(name)} has no value after it. Add one, as in SUMIFS.")
            elif steers(name, model):
                with findings.at("Arguments"):
                    steering.add(name, cells, model)
            else:
                found.overrides += overrides.read_pair(name, cells, model, findings)
        elif not is_blank(name):
            findings.faults.append(
                f'Arguments: {show(name)} stands where a table or a name should. Pass tables, then "name", value pairs.'
            )
    return tables


def _without_steering(grid: Grid, steering: Steering, model: Model, findings: ReadingLog) -> Grid:
    """An inputs table's rows for "where" and ".column" are taken out, since they are needed to read the others."""
    if len(grid) > entries.MOST_ROWS or not any(steers(cell, model) for row in grid for cell in row[:8]):
        return grid
    header = None
    with suppress(InputError):
        header = inputs_header(grid) or implied_header(grid)
    if header is None:
        return grid
    rows, own = list(grid), Steering()
    for at in range(header.row + 1, len(grid)):
        if steers(name := grid[at][header.columns["name"]], model):
            with findings.at(f"Inputs, row {at + 1}"):
                own.add(str(name), ((grid[at][header.columns["value"]],),), model)
            rows[at] = (None,) * len(grid[at])
    steering.take_rows(own)
    return tuple(rows)


def _recognised(grid: Grid, place: str, model: Model, steering: Steering) -> Recognised | None:
    if next(filled_rows(grid), None) is None:
        return None
    exact = _as_key(grid, steering)
    if (recognised := _remembered_kind(exact, model) if exact else recognise(grid, model, steering)) is None:
        raise InputError(
            f"{place} {no_header(grid, model)} The range must include the header row (for an Excel table, write "
            "Lifts[#All] rather than Lifts)."
        )
    if recognised.titles:
        lacks, has = lacking_header(grid, model, row=recognised.titles.row)
        if has > 1 and 2 * has > sum(bool(title.text) for title in recognised.titles.columns):
            raise InputError(f"{place} is no whole table. {lacks} Add that column.")
    return recognised


def _offered(recognised: Recognised, model: Model) -> set[str]:
    meant = (meaning(title, model) for title in (recognised.titles.columns if recognised.titles else ()))
    return {heading.name for heading in listing_of(model).headings if heading.scope is Scope.SIZE} | set(
        filter(None, meant)
    )


def _add_inputs_or_correlations(
    found: Arguments, grid: Grid, recognised: Recognised, model: Model, steering: Steering, findings: ReadingLog
) -> None:
    if recognised.kind == INPUTS and recognised.header:
        found.inputs_tables += 1
        title = "Inputs" if found.inputs_tables == 1 else f"Inputs table {found.inputs_tables}"
        known = _remembered_entries(exact, title, model) if (exact := _as_key(grid, steering)) else None
        read, log = known or _entries(grid, recognised.header, title, model)
        findings.absorb(log)
        for entry in read:
            entries.merge_entry(found.entries, entry, findings)
    elif found.correlations is not None:
        raise InputError("Correlations: two such tables are passed. Join them into one.")
    else:
        found.correlations = read_correlations(grid, model, findings)


@lru_cache(maxsize=128)
def _remembered_kind(exact: _Exact, model: Model) -> Recognised | None:
    return recognise(exact.grid, model)


def _entries(grid: Grid, header: Header, title: str, model: Model) -> tuple[tuple[Entry, ...], ReadingLog]:
    with (log := ReadingLog()).at():
        return tuple(entries.read_entries(grid, header, title, model, log).values()), log
    return (), log


@lru_cache(maxsize=64)
def _remembered_entries(exact: _Exact, title: str, model: Model) -> tuple[tuple[Entry, ...], ReadingLog] | None:
    kind = _remembered_kind(exact, model)
    return _entries(exact.grid, kind.header, title, model) if kind and kind.header else None


def _add_cases(found: Arguments, tables: Sequence[CaseTable], findings: ReadingLog) -> None:
    """Case tables of one height stand side by side. A Sections table beside them gives each row its section."""
    sections = [table for table in tables if table.rows.is_sections_table]
    if len(sections) > 1:
        raise InputError("Sections: two such tables are passed. Join them into one.")
    listed = [table for table in tables if not table.rows.is_sections_table] or sections
    listed.sort(key=lambda table: len(table.rows) == table.rows.placement.height)
    columns = [each for table in listed for each in table.overrides]
    for together in (found.overrides, columns):
        for (name, _), count in Counter((o.subject.name, o.subject.column) for o in together).items():
            if count > 1:
                findings.faults.append(f"Arguments: {name} is overridden twice. Keep one of the two.")
    if not listed:
        return
    found.rows = rows = listed[0].rows
    found.understood = [each for table in tables for each in table.understood]
    for other in listed[1:]:
        rows.take_in(other.rows)
    columns = [each.beside(rows.placement) for each in columns]
    if sections and listed is not sections:
        columns += section_overrides(sections[0], listed[0]._replace(overrides=columns))
    by_argument = {(each.subject.name, each.subject.column) for each in found.overrides}
    found.overrides = [each.beside(rows.placement) for each in found.overrides]
    for each in columns:
        if (each.subject.name, each.subject.column) in by_argument:
            text = f"The argument {each.name} is used for every row, in place of this table's column."
            findings.pass_over("column", each.name, each.title, text, Bearing.DOUBTFUL)
        else:
            found.overrides.append(each)


def _idle_steering(steering: Steering, tables: Sequence[CaseTable]) -> Iterator[str]:
    listings = [table for table in tables if not table.rows.is_sections_table]
    if not listings:
        if steering.is_typed:
            yield 'Arguments: "where" and ".column" are for a listing or a case table, and none is passed. Pass it.'
        return
    for name, header in steering.columns.items():
        if key(header) != NO_COLUMN and not any(name in table.steered for table in listings):
            yield f'Arguments: "{name}.column" names {show(header)}, which is not one header of the listing.'


def _add_declared_tables(found: Arguments, declared: Sequence[Declared], model: Model, findings: ReadingLog) -> None:
    filled: list[Declared] = []
    for each in (each for each in declared if each.layout.name in model.by_name):
        findings.absorb(each.findings)
        if not each.tables:
            continue
        with findings.at():
            if any(other.layout.name == each.layout.name for other in filled):
                raise InputError(f"{each.layout.title}: two such tables are passed. Join them into one.")
            filled.append(each)
            whole = each.tables.get("") if len(each.tables) == 1 else None
            if table := whole or share_out(each.layout.name, each.tables, found.rows, findings):
                found.tables[each.layout.name] = table
    supplied = {column.name for each in filled for column in each.layout.columns} | found.entries.keys()
    for each in declared:
        if each.layout.name not in model.by_name and (each.tables or each.findings.faults):
            _pass_over(each, supplied, model, findings)


def _pass_over(declared: Declared, supplied: set[str], model: Model, findings: ReadingLog) -> None:
    """Another model's table, with whatever is wrong in it. That is quiet only if none of it could serve this one."""
    layout = declared.layout
    held = (column for column in layout.columns if column.required or _holds(declared, column.name))
    taken = [column for column in held if quantity_named(column.name, model)]
    text, bearing = f"{model.name} takes no {layout.title} table, so it is not used.", Bearing.NONE
    if taken:
        own = [quantity.layout.title for quantity in model.by_name.values() if quantity.layout]
        text += f" Yet it has {', '.join(column.name for column in taken)}. Give what applies as inputs"
        text += f", or in a {' or '.join(own)} table." if own else "."
        bearing = Bearing.DOUBTFUL if taken[0].name in supplied else Bearing.BEARS
    elif sizes := sizes_in(layout, model):
        text += f' If it is a listing, say which column gives {sizes[0]}, with "{sizes[0]}.column".'
        bearing = Bearing.DOUBTFUL if _has_no_gaps(declared) else Bearing.BEARS
    findings.pass_over("table", layout.title, layout.title, text, bearing)


def _has_no_gaps(declared: Declared) -> bool:
    """Intervals that follow on from each other are no features along a line."""
    tables = declared.tables.values() if declared.layout.form is Form.INTERVALS else ()
    return any(len(table) > 1 and len({*table["from"].tolist()} - {*table["to"].tolist()}) == 1 for table in tables)


def _holds(declared: Declared, name: str) -> bool:
    # NaN is the one value that is not equal to itself.
    return any(cell == cell and cell != "" for table in declared.tables.values() for cell in table[name].tolist())
