"""The analyses that a workbook's cells ask about, and their verdicts.

An analysis is a model with its arguments, however many cells ask about it. Where they ask for a probability,
a UR or a verdict, it has the verdict that its Study gives. Where they ask for none of these, it has results alone.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from pipexl.analysis.result import Result
from pipexl.analysis.study import Study
from pipexl.analysis.verdict_tables import VERDICT_TABLES
from pipexl.cells import Grid, is_blank, show
from pipexl.errors import InputError
from pipexl.graph import Model
from pipexl.inputs.analysis_name import split_name
from pipexl.inputs.text.names import key
from pipexl.prose import shown_verdict
from pipexl.workbook.calculate import Calculation, Call, FormulaCell

CHART_SHEET = "Chart data"
"""Calls on a sheet of this name only feed charts. They are not the design, so they get no verdict and no report."""

VERDICTS = ("fail", "marginal", "error", "pass", "none")
"""The most pressing first."""

JUDGING_TABLES = frozenset((*VERDICT_TABLES, "ranking", "tally"))
"""The tables that ask for a verdict."""

_SAMPLED = {"PIPE_POF", "PIPE_BETA", "PIPE_RESULT", "PIPE_UR_DIST", "PIPE_UR_QUANTILE", "PIPE_SENS"}
_ABOUT_THE_CHECK = {"PIPE_TRACE", "PIPE_CHECK"}
_FEWEST_IN_A_TABLE = 3


@dataclass(frozen=True)
class Judgement:
    """Of one case: its result's verdict, or why it has no result."""

    verdict: str
    reason: str
    result: Result | None = None
    margin: float | None = None
    """How many times over the target is met: the target over the POF, or in a code check 1 / UR."""

    @property
    def sampled(self) -> Result | None:
        """The result, unless it is a code check alone."""
        return self.result if self.result and self.result.judged else None

    @property
    def ur(self) -> float | None:
        return self.result.ur if self.result else None

    @property
    def pof(self) -> float | None:
        """What the target is for: the POF, or where that accumulates, the worst year's."""
        return self.result.judged.value if self.result and self.result.judged else None

    @property
    def not_assessed(self) -> tuple[str, ...]:
        return self.result.not_assessed if self.result else ()

    @property
    def shown(self) -> str:
        return shown_verdict(self.verdict, self.not_assessed)

    @property
    def rank(self) -> tuple[int, float, float]:
        """By verdict first, since a design can meet its target and fail its code check."""
        return VERDICTS.index(self.verdict), math.inf if self.margin is None else self.margin, -(self.pof or 0)


@dataclass(eq=False)
class Enquiry:
    """One set of arguments, and the calls that pass it."""

    study: Study
    arguments: tuple[Grid, ...]
    """The inputs table and all that follows the function's own arguments."""
    calls: list[tuple[FormulaCell, Call]] = field(default_factory=list)
    name: str = ""
    """What the first call that names it calls it."""

    @property
    def functions(self) -> frozenset[str]:
        return frozenset(call.function.name for _, call in self.calls)

    @property
    def is_sampled(self) -> bool:
        return bool(self.functions & _SAMPLED)

    def parts(self) -> Iterator[tuple[str, Grid]]:
        """Each override with its name, and each table with none."""
        remaining = iter(self.arguments)
        for grid in remaining:
            if len(grid) > 1 or len(grid[0]) > 1:
                yield "", grid
            elif not is_blank(grid[0][0]):
                yield str(grid[0][0]), next(remaining, ((None,),))

    @property
    def _asks_for_the_check(self) -> bool:
        tables = (call.arguments[2:3] for _, call in self.calls if call.function.name == "PIPE_TABLE")
        asks_verdicts = any(key(str(name[0][0][0])) in JUDGING_TABLES for name in tables if name)
        return asks_verdicts or "PIPE_UR" in self.functions or self.functions <= _ABOUT_THE_CHECK

    @cached_property
    def judgements(self) -> list[Judgement]:
        if self.is_sampled or self._asks_for_the_check:
            return [self._judgement(result) for result in self.study.verdicts().items]
        return [self._unjudged() for _ in range(math.prod(self.study.request.shape))]

    def _judgement(self, result: Result | InputError) -> Judgement:
        if isinstance(result, InputError):
            unjudged = self._unjudged(str(result))
            is_silent = unjudged.verdict == "none" and self._asks_for_the_check
            return Judgement("error", str(result)) if is_silent else unjudged
        margin = None
        if result.judged and result.target is not None:
            margin = result.target / result.judged.value if result.judged.value else math.inf
        elif not result.judged and result.ur is not None and self.study.model.criterion.is_ratio:
            margin = math.inf if result.ur <= 0 else 1 / result.ur if math.isfinite(result.ur) else 0.0
        return Judgement(result.verdict, result.reason, result, margin)

    def _unjudged(self, reason: str = "") -> Judgement:
        """It is an error only where a cell shows one."""
        errors = dict.fromkeys(text for cell, call in self.calls for text in call.answer.reasons if text in cell.errors)
        if not errors:
            return Judgement("none", "The cells ask for results, but for no POF or UR to judge.")
        return Judgement("error", reason if errors.keys() & reason.splitlines() else "\n".join(errors))


@dataclass(frozen=True)
class Case:
    enquiry: Enquiry
    position: int
    """In its enquiry's sweep."""
    judgement: Judgement


@dataclass(frozen=True)
class Analysis:
    enquiries: Sequence[Enquiry]
    """Several where one formula is filled down a column, which makes a table of cases just as a sweep does."""

    @property
    def model(self) -> Model:
        return self.enquiries[0].study.model

    @property
    def cell(self) -> FormulaCell:
        return self.enquiries[0].calls[0][0]

    @cached_property
    def cases(self) -> list[Case]:
        return [Case(enquiry, *each) for enquiry in self.enquiries for each in enumerate(enquiry.judgements)]

    @property
    def name(self) -> str:
        """Of a formula that is filled down, only a name that its cases share."""
        return self.enquiries[0].name if len({each.name for each in self.enquiries}) == 1 else ""

    @property
    def has_labels(self) -> bool:
        return any(label != str(number) for number, label in enumerate(self.labels, start=1))

    @cached_property
    def labels(self) -> Sequence[str]:
        """What the user calls each case, or else its number."""
        if len(self.enquiries) == 1:
            return self.enquiries[0].study.request.labels
        return [("" if self.name else each.name) or str(at) for at, each in enumerate(self.enquiries, start=1)]

    @cached_property
    def tally(self) -> str:
        """Such as "12 cases: 2 fail, 10 pass. Case 7 governs."; nothing for a single case."""
        words = Counter(case.judgement.shown for case in sorted(self.cases, key=lambda case: case.judgement.rank))
        if len(self.cases) == 1:
            return ""
        if words.keys() == {"none"}:
            return f"{len(self.cases):,} cases."
        counts = ", ".join(f"{count:,} {word}" for word, count in words.items())
        return f"{len(self.cases):,} cases: {counts}. Case {self.labels[self.governing]} governs."

    @cached_property
    def variant(self) -> str:
        """The overrides that all its cases share, which tell it from other analyses of its model."""
        every = [[pair for pair in enquiry.parts() if pair[0]] for enquiry in self.enquiries]
        shared = [pairs[0] for pairs in zip(*every, strict=True) if len(set(pairs)) == 1]
        single = [(name, grid[0][0]) for name, grid in shared if len(grid) == len(grid[0]) == 1]
        return ", ".join(f"{name} {show(cell).strip(chr(34))}" for name, cell in single if not is_blank(cell))

    @cached_property
    def governing(self) -> int:
        """The index of the most pressing case."""
        return min(range(len(self.cases)), key=lambda index: self.cases[index].judgement.rank)


def is_chart_sheet(name: str) -> bool:
    return name.casefold() == CHART_SHEET.casefold()


def design_cells(calculation: Calculation) -> list[FormulaCell]:
    """The results, less those that only feed charts. A workbook with no other calls has nothing to leave out."""
    cells = [cell for cell in calculation.results if not is_chart_sheet(cell.sheet.name)]
    return cells if any(cell.calls for cell in cells) else calculation.results


def each_once(cells: Sequence[FormulaCell], messages: Callable[[FormulaCell], list[str]]) -> list[str]:
    """Each message once, with the cells that it is about."""
    addresses: dict[str, list[str]] = defaultdict(list)
    for cell in cells:
        for message in messages(cell):
            addresses[message].append(cell.address)
    return [
        f"{first}{f' and {len(others)} more' if others else ''}: {message}"
        for message, (first, *others) in addresses.items()
    ]


def find_analyses(calculation: Calculation) -> list[Analysis]:
    """In the order of their first cells."""
    enquiries = _enquiries(design_cells(calculation))
    alike: dict[Hashable, list[Enquiry]] = defaultdict(list)
    for enquiry in enquiries:
        form = tuple(name.casefold() or grid for name, grid in enquiry.parts())
        is_sweep = enquiry.study.request.shape != (1, 1)
        alike[enquiry if is_sweep else (enquiry.study.model.identity, enquiry.functions, form)].append(enquiry)
    analyses = []
    for group in alike.values():
        analyses += [Analysis(group)] if len(group) >= _FEWEST_IN_A_TABLE else [Analysis([each]) for each in group]
    order = {enquiry: index for index, enquiry in enumerate(enquiries)}
    return sorted(analyses, key=lambda analysis: order[analysis.enquiries[0]])


def is_acceptable(verdicts: Iterable[str]) -> bool:
    """What --strict asks of every command."""
    return {"fail", "marginal", "error"}.isdisjoint(verdicts)


def _enquiries(cells: Sequence[FormulaCell]) -> list[Enquiry]:
    """A search for an input belongs to the analysis of the same inputs, whatever its goal and accuracy."""
    calls = [(cell, call) for cell in cells for call in cell.calls.values() if call and call.function.is_analysis]
    enquiries: dict[Hashable, Enquiry] = {}
    for cell, call in sorted(calls, key=lambda each: each[1].function.name == "PIPE_SOLVE"):
        with suppress(InputError):  # the cell's own errors report it
            study = call.function.study(*call.arguments)
            name, arguments = split_name(
                study.model, (*call.arguments[1:2], *call.arguments[len(call.function.arguments) :])
            )
            new = Enquiry(study, arguments)
            if call.function.name in ("PIPE_CHECK", "PIPE_TABLE") and any(
                key(name) in ("solve", "table") for name, _ in new.parts()
            ):
                continue  # it only explains another cell
            identity = (study.model.identity, *new.parts())
            if call.function.name == "PIPE_SOLVE":
                plain = (study.model.identity, *(part for part in new.parts() if not is_search_option(*part)))
                identity = plain if plain in enquiries else identity
            enquiry = enquiries.setdefault(identity, new)
            enquiry.calls.append((cell, call))
            enquiry.name = enquiry.name or name
    order = {id(cell): index for index, cell in enumerate(cells)}
    return sorted(enquiries.values(), key=lambda enquiry: order[id(enquiry.calls[0][0])])


def is_search_option(name: str, grid: Grid) -> bool:
    return key(name) in ("goal", "accuracy", "samples", "method", "ifalwaysmet") and len(grid) == len(grid[0]) == 1
