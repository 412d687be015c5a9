"""What a report says of an analysis, as plain rows."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any, TypeVar

import numpy as np

from pipexl.analysis.evaluation import UNCONFIRMED
from pipexl.analysis.solving.limits import Solution
from pipexl.analysis.study import COMMON_TABLES, Study
from pipexl.cells import Cell, CellError, Grid, is_blank
from pipexl.errors import InputError
from pipexl.findings import Finding, Severity, merged
from pipexl.graph import Evidence, Quantity, Rows
from pipexl.inputs.text.names import key, quantity_named
from pipexl.models.symbols import in_words
from pipexl.prose import with_its_cases
from pipexl.reports.origins import in_the_workbook, sheet_rows
from pipexl.reports.searches import demand, goal_in_words, shown_solution
from pipexl.workbook.analyses import JUDGING_TABLES, Analysis, Case, Enquiry

T = TypeVar("T")

_TITLES = {"PIPE_VALUE": "{}", "PIPE_SOLVE": "{}", "PIPE_UR_QUANTILE": "Quantile at p = {}"}


@dataclass(frozen=True)
class Asked:
    """What a cell asks for by name, beyond the POF and the UR."""

    name: str
    """Of the quantity, if it is one."""
    title: str
    unit: str
    address: str
    label: str
    values: list[Cell]
    """One for each of its enquiry's cases."""


def optional(ask: Callable[[], T]) -> T | None:
    """For a part that some analyses do not have, such as a distribution where nothing is random."""
    try:
        return ask()
    except InputError:
        return None


def asked_of(enquiry: Enquiry) -> list[Asked]:
    found: dict[str, Asked] = {}
    for cell, call in enquiry.calls:
        if (function := call.function).name not in _TITLES or len(call.arguments) < 3:
            continue
        for own in (each for row in call.arguments[2] for each in row if not is_blank(each)):
            quantity = quantity_named(own, enquiry.study.model) if isinstance(own, str) else None
            title = _TITLES[function.name].format(quantity.name if quantity else own)
            unit = quantity.unit if quantity else ""
            if function.name == "PIPE_SOLVE":
                groups = (study := function.study(*call.arguments)).request.groups
                title += f" {goal_in_words(study)}" if groups else ", solved for"
                unit = groups[0].unit_of(quantity).name if quantity and groups else ""
                solutions = optional(partial(study.solutions, own))
                values: list[Cell] = [*map(shown_solution, solutions.items)] if solutions else [CellError.VALUE]
            else:
                answer = function(*call.arguments[:2], ((own,),), *call.arguments[3:])
                values = [value for row in _rows_of_cases(answer.grid, enquiry) for value in row]
            values *= len(enquiry.judgements) // len(values)  # one error may stand for every case
            label = cell.label if len(call.answer.grid) == len(call.answer.grid[0]) == 1 else ""
            found.setdefault(title, Asked(quantity.name if quantity else "", title, unit, cell.address, label, values))
    return list(found.values())


def _rows_of_cases(grid: Grid, enquiry: Enquiry) -> Sequence[Sequence[Cell]]:
    """In cells, a listing's skipped rows stand between its results."""
    placement = enquiry.study.request.placement
    return [grid[row] for row in placement.rows] if placement and len(grid) == placement.height else grid


def _only_sought(enquiry: Enquiry) -> Quantity | None:
    asked = asked_of(enquiry) if enquiry.functions == {"PIPE_SOLVE"} else []
    if len(asked) != 1 or optional(partial(enquiry.study.solutions, asked[0].name)) is None:
        return None
    return enquiry.study.model.by_name[asked[0].name]


def _most_demanding(analysis: Analysis) -> int:
    """The case that governs: by its verdict, or where cells only search for a size, by the answer."""
    if analysis.cases[analysis.governing].judgement.verdict != "none":
        return analysis.governing
    sought = {enquiry: _only_sought(enquiry) for enquiry in analysis.enquiries}
    demands = {
        at: demand(case.enquiry.study, quantity, case.position)
        for at, case in enumerate(analysis.cases)
        if (quantity := sought[case.enquiry])
    }
    return max(
        (at for at in demands if math.isfinite(demands[at])), key=demands.__getitem__, default=analysis.governing
    )


class Detail:
    """One case in full: the only one, or the one that governs a table of them."""

    def __init__(self, analysis: Analysis, number: int = 0) -> None:
        """`number` is its place among several."""
        self.basis: Sequence[dict[str, Any]] = ()
        """The inputs that the design basis shows; and likewise its tables."""
        self.basis_tables: Sequence[tuple[str, Rows]] = ()
        self.index = _most_demanding(analysis)
        case = analysis.cases[self.index]
        self.analysis, self.enquiry, self.position = analysis, case.enquiry, case.position
        self.judgement, self.result, self.model = case.judgement, case.judgement.sampled, analysis.model
        self.asked = asked_of(self.enquiry)
        self.study, self.solved = self._alone(self.enquiry.study), ""
        self.solution: Solution | None = None
        self._move_to_solution()
        self.title = analysis.name or analysis.model.kind or in_words(analysis.model.name)
        if number and self.solved and not analysis.name:
            self.title = f"{in_words(self.solved)} {goal_in_words(self.study)}"
        self.label = f"{number}. {self.title}" if number else self.title
        self.options = next((group.options for group in self.study.request.groups), None)
        self.like: Detail | None = None
        """An earlier analysis whose rows this one does not repeat."""
        self.modes_elsewhere: Sequence[Detail] = ()
        """Of a system, the analyses that work one of its modes for the same case."""
        self.sheet, self.row, self.place = "", 1, ""
        """Where the report has it, and the same in words."""

    @property
    def reason(self) -> str:
        """For its verdict; or where it is a search alone, what that found."""
        if (solution := self.solution) is None:
            return f"{self.analysis.tally} {self.judgement.reason}".strip()
        count, value = len(self.analysis.cases), f"{solution.value:.4g} {solution.unit}".strip()
        which = f"Of {count:,} cases, {self.case_label} asks the most. " * (count > 1)
        why = solution.stopped_by.text if solution.stopped_by else f"The goal is just met at {self.solved} = {value}."
        return which + why + f" The mode {solution.mode} has the highest UR there." * bool(solution.mode)

    @property
    def case_label(self) -> str:
        return self.analysis.labels[self.index]

    @property
    def is_brief(self) -> bool:
        """A table of variations on an earlier analysis needs no distribution or sensitivities of its own."""
        return self.like is not None and len(self.analysis.cases) > 1

    def _move_to_solution(self) -> None:
        """Where cells only solve for an input, its Value means nothing. The calculation to show is the answer's."""
        if (quantity := _only_sought(self.enquiry)) is None:
            return
        solution = self.enquiry.study.solutions(quantity.name).items[self.position]
        if isinstance(solution, Solution):
            (cases,) = self.study.request.groups
            at_answer, _ = cases.with_value(quantity, np.full((1, 1), cases.unit_of(quantity).to_si(solution.value)))
            self.study = Study(replace(self.study.request, groups=(at_answer,)))
            self.solved, self.solution = quantity.name, solution

    def _alone(self, study: Study) -> Study:
        return study if study.request.shape == (1, 1) else study.case(self.position)

    @cached_property
    def tail(self) -> Rows | None:
        return optional(lambda: self.study.table("tail"))

    @cached_property
    def traced(self) -> list[str]:
        """The quantities whose calculation is shown. An empty name stands for the output."""
        names = [each.name for each in self.asked if each.name and each.title == each.name]
        return names if names and self.enquiry.functions == {"PIPE_VALUE"} else ["", *names]

    @cached_property
    def trace(self) -> dict[str, dict[str, Any]]:
        """Each quantity once, in the order of calculation."""
        steps: dict[str, dict[str, Any]] = {}
        for name in self.traced:
            with suppress(InputError):
                steps |= {step["Name"]: step for step in records(self.study.trace(name))}
        return steps

    @property
    def modes_shown(self) -> list[str]:
        if self.solution and self.solution.mode:
            return [self.solution.mode]
        elsewhere = {each.model.name for each in self.modes_elsewhere}
        return [mode.name for mode in self.model.members if mode.name not in elsewhere]

    def short_name(self, name: str) -> str:
        """Where only one mode of a system is worked, its steps need not each name it."""
        mode, _, plain = name.rpartition(".")
        return plain if self.modes_shown == [mode] and plain != "ur" and plain not in self.trace else name

    def steps_of(self, mode: str) -> list[dict[str, Any]]:
        """Those that lead to the UR of one mode of a system."""
        return records(optional(partial(self.study.trace, f"{mode}.ur")))

    @cached_property
    def steps(self) -> list[dict[str, Any]]:
        """The derived ones to show: none twice, and at a solved size only those of the mode that governs."""
        left_out = {row["Name"] for row in self.inputs}
        modes = [each.name for each in self.model.members]
        if (shown := self.modes_shown) != modes:
            own = {step["Name"] for mode in shown for step in self.steps_of(mode)}
            left_out |= {step["Name"] for mode in modes for step in self.steps_of(mode)} - own
            left_out -= {f"{mode}.ur" for mode in modes}
        seen = {gist_of(step) for step in self.like.trace.values()} if self.like else set()
        steps = []
        for name, step in self.trace.items():
            if name not in left_out and (gist_of(step) not in seen or name.rpartition(".")[2] == "ur"):
                steps.append(step)
                seen.add(gist_of(step))
        return steps

    @cached_property
    def inputs(self) -> list[dict[str, Any]]:
        rows = records(optional(self.study.inputs)) if "" in self.traced else []
        return [row | {"Origin": in_the_workbook(row["Origin"], self.sheet_rows)} for row in rows]

    @cached_property
    def sheet_rows(self) -> dict[str, str]:
        return sheet_rows(self.enquiry)

    @cached_property
    def unused(self) -> Rows | None:
        return optional(partial(self.enquiry.study.table, "unused"))

    @cached_property
    def overridden(self) -> frozenset[str]:
        return frozenset().union(*(group.overridden for group in self.study.request.groups))

    @cached_property
    def defaults(self) -> set[str]:
        typed = {name for group in self.study.request.groups for name in group.given}
        return ({row["Name"] for row in self.inputs} & self.model.by_name.keys()) - typed

    @cached_property
    def equations(self) -> dict[str, dict[str, Any]]:
        found = (records(optional(partial(self.study.equations, name))) for name in self.traced)
        return {step["Name"]: step for steps in found for step in steps}

    @cached_property
    def sensitivities(self) -> Rows | None:
        return optional(self.study.sensitivity) if self.result and not self.is_brief else None

    @cached_property
    def findings(self) -> list[Finding]:
        """Those of every case, merged. What is unconfirmed is left to `warnings`, which names all of it."""
        at_values = cache(lambda study, name: study.findings(name).items)
        solutions = cache(_solutions)

        def of_case(case: Case) -> Iterator[Finding]:
            result = case.judgement.result
            yield from result.findings if result else ()
            if self.solved and case.judgement is self.judgement:
                yield from optional(self.study.findings().only) or []
            for name in () if self.solved else self.traced[bool(result) :]:
                found = at_values(case.enquiry.study, name)[case.position]
                yield from () if isinstance(found, InputError) else found
            for solution in (each[case.position] for each in solutions(case.enquiry)):
                if isinstance(solution, Solution) and solution.stopped_by:
                    yield solution.stopped_by

        return [each for each in merged(map(of_case, self.analysis.cases)) if each.code != UNCONFIRMED]

    @cached_property
    def warnings(self) -> list[str]:
        warnings = [with_its_cases(each, self.analysis.labels) for each in self.findings]
        if self.unconfirmed:
            warnings.append(
                f"Unconfirmed against the standard's text: {', '.join(self.unconfirmed)}. The checklist has them, "
                "and their rows are tinted."
            )
        return warnings

    @cached_property
    def waived(self) -> list[str]:
        """Every code that is asked for, whether or not it is needed."""
        groups = (group for enquiry in self.analysis.enquiries for group in enquiry.study.request.groups)
        return list(dict.fromkeys(code for group in groups for code in group.options.waive))

    @cached_property
    def waivers(self) -> list[str]:
        used = [each for each in self.findings if each.severity is Severity.WAIVED]
        return [with_its_cases(each, self.analysis.labels) for each in used] + idle_waivers([self])

    @cached_property
    def unconfirmed(self) -> list[str]:
        doubtful = {evidence.value for evidence in Evidence if evidence.unconfirmed}
        names = [name for name, step in self.trace.items() if step["Evidence"] in doubtful]
        names += [name for case in self.analysis.cases if (of := case.judgement.result) for name in of.unconfirmed]
        return list(dict.fromkeys(names))

    def input_tables(self) -> dict[str, Rows]:
        known = self.like.input_tables() if self.like else {}
        return {
            title: rows
            for title, rows in self.study.input_tables().items()
            if rows != known.get(title) and (title, rows) not in self.basis_tables
        }

    def tables(self) -> Iterator[tuple[str, str, Rows]]:
        """The result tables that cells ask for and, with a verdict, those that a checker needs to follow it."""
        calls = (call for _, call in self.enquiry.calls if call.function.name == "PIPE_TABLE")
        asked = {str(call.arguments[2][0][0]): call.answer.grid for call in calls if not call.answer.reasons}
        for table in self.model.tables:
            names = {prefix + key(name) for name in (table.name, *table.aliases) for prefix in ("", "table")}
            is_asked = [asked.pop(name) for name in list(asked) if key(name) in names]
            if is_asked or (table.for_checker and self.judgement.verdict != "none" and not self.like):
                with suppress(InputError):
                    yield table.name, table.help, self.study.table(table.name)
        yield from (
            (name, COMMON_TABLES.get(key(name), ""), rows)
            for name, rows in asked.items()
            if key(name) not in JUDGING_TABLES
        )


def idle_waivers(details: Sequence[Detail]) -> list[str]:
    """Those that none of these analyses needs."""
    used = {each.code for detail in details for each in detail.findings if each.severity is Severity.WAIVED}
    codes = dict.fromkeys(code for detail in details for code in detail.waived if code not in used)
    return [f"{code} is waived, and no analysis here needs that." for code in codes]


def gist_of(step: dict[str, Any]) -> tuple[Any, ...]:
    """What makes two steps the same, though a system has one under the name of its mode."""
    return step["Name"].rpartition(".")[2], step["Value"]


def records(rows: Rows | None) -> list[dict[str, Any]]:
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] if rows else []


def _solutions(enquiry: Enquiry) -> list[Sequence[Solution | InputError]]:
    """Of each PIPE_SOLVE, for every case."""
    found = []
    for _, call in enquiry.calls:
        if call.function.name == "PIPE_SOLVE" and len(call.arguments) > 2:
            for name in (each for row in call.arguments[2] for each in row):
                with suppress(InputError):
                    found.append(call.function.study(*call.arguments).solutions(name).items)
    return found
