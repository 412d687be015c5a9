"""A pipeline's sections: their values for the rows of a listing, and their own rows of other tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pipexl.cells import is_blank, show
from pipexl.errors import InputError, suggestion
from pipexl.graph import Table
from pipexl.inputs.listings.case_rows import CaseRows
from pipexl.inputs.listings.reader import CaseTable
from pipexl.inputs.overrides import Override
from pipexl.inputs.reading_log import Bearing, ReadingLog
from pipexl.inputs.text.names import key

_MILLIMETRE = 1e-3


def section_overrides(sections: CaseTable, listing: CaseTable) -> list[Override]:
    """For each row of the listing, its section's values where it has none of its own. Sets its sections too."""
    rows, own = listing.rows, sections.rows
    found = _by_distance(own, rows) if rows.starts is not None else _by_name(own, rows)
    rows.sections = [own.sections[at] if at >= 0 and own.sections else "" for at in found]
    rows.all_sections = own.sections
    offsets = [own.placement.rows[at] for at in found]
    overrides = []
    for each in sections.overrides:
        rivals = [other.cells for other in listing.overrides if other.subject == each.subject]
        cells = tuple(
            each.cells[at] if at >= 0 and all(is_blank(column[case][0]) for column in rivals) else (None,)
            for case, at in enumerate(found)
        )
        overrides.append(replace(each, cells=cells, offsets=offsets))
    return overrides


def _by_distance(sections: CaseRows, rows: CaseRows) -> list[int]:
    """A section holds its start. It holds its end too, unless another starts there."""
    starts, ends, cases = _limits(sections)
    assert rows.starts is not None
    order = np.argsort(starts)
    if (overlaps := np.flatnonzero(starts[order][1:] < ends[order][:-1] - _MILLIMETRE)).size:
        first, second = (cases[order[overlaps[0] + step]] for step in (0, 1))
        raise InputError(
            f"{sections.place(second)}: it overlaps {sections.labels[first]}, so a row of the listing could be in "
            "either. Mend KP from and KP to."
        )
    if rows.may_be_km and 0 < 1000 * np.nanmax(rows.starts, initial=0) <= ends.max() + 1:
        raise InputError(
            f"{rows.title}: its distances have no unit. In m they all lie at the very start of the line, and in km "
            'they lie along it. Put the unit in the header, as in "Distance (km)".'
        )
    along = rows.starts if rows.ends is None else np.fmin(rows.starts, rows.ends)
    nearest = order[np.maximum(np.searchsorted(starts[order], along + _MILLIMETRE / 2) - 1, 0)]
    is_inside = (along >= starts[nearest] - _MILLIMETRE) & (along <= ends[nearest] + _MILLIMETRE)
    for case in (case for case in np.flatnonzero(~is_inside).tolist() if case not in rows.gaps):
        if np.isnan(along[case]):
            rows.add_fault(case, "it has no KP that can be read, so its section is not known. Give it one.")
        else:
            rows.add_fault(case, f"KP {along[case] / 1000:.10g} is in no section. Extend the Sections table to it.")
    found: list[int] = np.where(is_inside, cases[nearest], -1).tolist()
    return found


def _limits(sections: CaseRows) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    cases = np.array([case for case in range(len(sections)) if case not in sections.gaps])
    if sections.starts is None or sections.ends is None:
        raise InputError("Sections: KP from and KP to must be filled in, to give a listing's rows their sections.")
    starts, ends = sections.starts[cases], sections.ends[cases]
    if wrong := cases[~(starts < ends)].tolist():
        raise InputError(
            *(f"{sections.place(case)}: KP from and KP to must be numbers, the smaller first." for case in wrong)
        )
    return starts, ends, cases


def _by_name(sections: CaseRows, rows: CaseRows) -> list[int]:
    if not rows.sections:
        raise InputError(
            f"{rows.title}: beside a Sections table, each row needs a KP or a Section. Add one of those columns."
        )
    names = [key(name) for name in sections.sections]
    by_name = {name: at for at, name in enumerate(names) if name and names.count(name) == 1}
    found = [by_name.get(key(name), -1) for name in rows.sections]
    for case in (case for case, at in enumerate(found) if at < 0 and case not in rows.gaps):
        hint = suggestion(rows.sections[case], sections.sections)
        rows.add_fault(case, f"{show(rows.sections[case])} is not the name of one section.{hint}")
    return found


def share_out(name: str, by_section: Mapping[str, Table], rows: CaseRows | None, findings: ReadingLog) -> Table | None:
    """Give each case its section's rows of a table. Rows with no section are for all the others.

    Returns the table where there are no sections, and so one must do for every case.
    """
    title = next(iter(by_section.values())).title
    if rows is None or not rows.sections:
        if len(by_section) > 1:
            named = ", ".join(filter(None, by_section))
            raise InputError(
                f"{title}: it has rows for the sections {named}. Pass the Sections table too, or one section's rows."
            )
        return next(iter(by_section.values()))
    tables: Mapping[str, Table] = {key(section): table for section, table in by_section.items()}
    shared = {section: dict(each) for section, each in rows.tables.items()}
    for section in dict.fromkeys(rows.sections):
        if table := tables.get(key(section)) or tables.get(""):
            shared.setdefault(section, {})[name] = table
    rows.tables = shared
    lacking = [case for case, section in enumerate(rows.sections) if key(section) not in tables]
    for case in (case for case in lacking if "" not in tables and case not in rows.faults and case not in rows.gaps):
        rows.add_fault(case, f"{title} has no row for the section {show(rows.sections[case])}. Add its rows.")
    known: Sequence[str] = [key(section) for section in (*rows.sections, *rows.all_sections)]
    for section in (each for each in by_section if each and key(each) not in map(key, set(rows.sections))):
        if key(section) in known:
            findings.pass_over("row", section, title, f"No case is in the section {section}.")
        else:
            text = f"No section is named {section}, so its rows are not used.{suggestion(section, set(rows.sections))}"
            findings.pass_over("row", section, title, text, Bearing.BEARS if lacking else Bearing.DOUBTFUL)
    return None
