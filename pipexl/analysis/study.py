"""Every question that can be asked of one set of arguments. Cells that pass the same arguments share one Study."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any, TypeVar

import numpy as np

from pipexl.analysis import echo, listings, output_distribution
from pipexl.analysis.beside_rows import columns_table, skipped_table
from pipexl.analysis.cache import CACHE, array_bytes
from pipexl.analysis.checking import checked
from pipexl.analysis.equations import equations_table
from pipexl.analysis.evaluation import Evaluation, shown_value, unconfirmed
from pipexl.analysis.forecast import forecast
from pipexl.analysis.job import current_job
from pipexl.analysis.outcomes import Outcomes, attempted, each_case, work_through
from pipexl.analysis.ranking import ranking_table, tally_table
from pipexl.analysis.recall import Recall
from pipexl.analysis.result import Result, code_results, reliability_index, sampled_result
from pipexl.analysis.run import CaseRun, NothingRandomError, Run
from pipexl.analysis.sensitivities import sensitivity_table
from pipexl.analysis.sharing import Elsewhere
from pipexl.analysis.solving.apart import solve_apart
from pipexl.analysis.solving.limits import Solution, solution_table
from pipexl.analysis.solving.search import AlwaysMetError
from pipexl.analysis.unused_table import unused_table
from pipexl.analysis.verdict import with_waivers
from pipexl.analysis.verdict_tables import VERDICT_TABLES
from pipexl.cells import Cell, Grid, show
from pipexl.errors import InputError, NoAnswerError, suggestion
from pipexl.findings import Finding
from pipexl.graph import Model, Rows, Table
from pipexl.graph.quantity import Formula
from pipexl.graph.values import Step
from pipexl.inputs.analysis_name import split_name
from pipexl.inputs.cases import Cases
from pipexl.inputs.model_argument import model_for
from pipexl.inputs.own_sheet.source import Sheet
from pipexl.inputs.reading_log import Unused
from pipexl.inputs.request import Request, read_request
from pipexl.inputs.text.names import key, require_quantity
from pipexl.inputs.text.numbers import read_plain_number

T = TypeVar("T")

COMMON_TABLES = {
    "verdicts": "For each case: its verdict, UR, the POF that was judged, the target, what is not assessed, and why",
    "standing": "For each case: its verdict as a reader should see it, and what is not assessed",
    "ranking": "The cases with the most pressing first, each with its row, KP, section, verdict and sizes",
    "tally": "How many cases have each verdict",
    "solution": "For each case: the answer for the input that the option solve names, and what stopped the search",
    "inputs": "The inputs as they were understood, with their distributions and origins",
    "equations": "Each derived step: its equation in symbols, and as a formula with the numbers put in",
    "unused": "Each table, column, row and override that has no part in the answer, and why",
    "columns": "How each column of a listing or a case table was understood",
    "skipped": "The rows of a listing that are not cases, counted by kind, and why",
    "moments": "Mean, SD and median of UR or the output, and mean(g) / SD(g)",
    "tail": "Exceedance probability far into the tail, for a log axis",
    "convergence": "The estimate and its interval against the number of calls",
}
_SAMPLED_TABLES = {
    "moments": output_distribution.moments_table,
    "tail": output_distribution.tail_table,
    "convergence": output_distribution.convergence_table,
}


def study(model: Cell | Model | Sheet, arguments: Sequence[Grid], left_out: tuple[Unused, ...] = ()) -> "Study":
    elsewhere = partial(_results_at, model, arguments, left_out) if isinstance(model, str) else None
    model, arguments = model_for(model, arguments)
    _, arguments = split_name(model, arguments)
    # TRUE equals 1 to Python, so the key must tell them apart. As text, it is read as the word that it is.
    grids = tuple(
        tuple(tuple(str(c).upper() if c is True or c is False else c for c in row) for row in grid)
        for grid in arguments
    )
    cells = sum(len(grid) * len(grid[0]) for grid in grids)
    return CACHE.get(
        cache_key := (model, grids, left_out),
        lambda: Study(read_request(model, grids, left_out), partial(CACHE.grow, cache_key), elsewhere),
        lambda made: 100_000 + 100 * cells + 3000 * math.prod(made.request.shape),
    )


def _results_at(
    model: str, arguments: Sequence[Grid], left_out: tuple[Unused, ...], positions: Sequence[int]
) -> dict[int, Result | InputError]:
    return study(model, arguments, left_out).results_at(positions)


def _step_bytes(steps: Iterable[Step]) -> int:
    return sum(array_bytes(step.value) for step in steps)


class Study:
    def __init__(
        self, request: Request, grown: Callable[[int], None] = lambda _: None, elsewhere: Elsewhere | None = None
    ) -> None:
        """`grown` is told of the bytes that each answer adds to what the study holds. `elsewhere` gives its results in
        another process."""
        self._elsewhere = elsewhere
        self.request, self.model = request, request.model
        self._grown = grown
        self._counted: set[int] = set()
        self._answers: dict[Hashable, Any] = {}
        self._recall = Recall(request)

    def pof(self) -> Outcomes[float]:
        known: dict[int, float] = {}
        if current_job():  # a command gives verdicts, and a row that is done when it is stopped should have one
            results = enumerate(self.result().items)
            known = {at: each.pof for at, each in results if isinstance(each, Result) and each.pof is not None}
        return self._once("pof", lambda: self._recall.each("pof", self._pofs, numbers_only=True, known=known))

    def _pofs(self, cases: Cases) -> list[float | InputError]:
        return attempted(lambda run: run.estimate.value, self._case_runs(cases))

    def beta(self) -> Outcomes[float]:
        def index(pof: float) -> float:
            if (beta := reliability_index(pof)) is None:
                raise NoAnswerError(f"The POF is {pof:g}, for which there is no finite reliability index.")
            return beta

        return self.pof().map(index)

    def result(self) -> Outcomes[Result]:
        """What PIPE_RESULT gives. Unless `acceptance` is code, it needs something random."""
        return self._once("result", lambda: self._recall.each("result", self._results, elsewhere=self._elsewhere))

    def results_at(self, positions: Sequence[int]) -> dict[int, Result | InputError]:
        found: dict[int, Result | InputError] = {}
        for group in self.request.groups:
            work_through(group.take(np.flatnonzero(np.isin(group.positions, positions))), self._results, found)
        return found

    def verdicts(self) -> Outcomes[Result]:
        """The same, and the code check's where nothing is random. Commands and reports go by these."""
        return self._once("verdicts", self._verdicts)

    def _verdicts(self) -> Outcomes[Result]:
        results = self.result()
        known = {at: item for at, item in enumerate(results.items) if not isinstance(item, NothingRandomError)}
        if len(known) == len(results.items):
            return results
        return self._recall.each("code", partial(code_results, self.model), known=known)

    def _results(self, cases: Cases) -> list[Result | InputError]:
        if cases.options.acceptance == "code":
            return code_results(self.model, cases)
        if job := current_job():
            forecast(job, self.model, cases)
        try:
            runs = self._case_runs(cases)
        except NothingRandomError:
            if not self.model.criterion.worst_event:
                raise
            # Where nothing else is random, the year's worst event may be.
            return attempted(sampled_result, self._case_runs(cases, yearly=True))
        results = attempted(sampled_result, runs)
        self._recall.keep("pof", cases, attempted(lambda run: run.estimate.value, runs), numbers_only=True)
        return results

    def value(self, name: Cell) -> Outcomes[float | str]:
        quantity = require_quantity(name, self.model)

        def work(cases: Cases) -> list[float | str]:
            value = self._evaluate(cases, itemgetter(quantity.name)).result
            return [shown_value(quantity, value, case) for case in range(len(cases))]

        def finite(value: float | str) -> float | str:
            if isinstance(value, float) and not math.isfinite(value):
                raise NoAnswerError(f"{quantity.name} has no finite value here. PIPE_CHECK and PIPE_TRACE show why.")
            return value

        question = "value", quantity.name
        return self._once(question, lambda: self._recall.each(question, work, numbers_only=True).map(finite))

    def quantile(self, p: Cell) -> Outcomes[float]:
        try:
            probability = read_plain_number(p)
        except InputError as error:
            raise InputError(f"The argument p: {error}") from None
        return self._of_runs(("quantile", probability), lambda run: output_distribution.quantile(run, probability))

    def distribution(self) -> Rows:
        return self._single("A distribution")._of_runs("distribution", output_distribution.distribution_table).only()

    def trace(self, name: str = "") -> Rows:
        """Of the quantity `name`, or else of the output."""

        def build(cases: Cases) -> Rows:
            return listings.trace_table(self._evaluate_output(cases, name))

        return self._of_one_case("A trace", name, build)

    def equations(self, name: str = "") -> Rows:
        """Of the same steps as the trace."""
        return self._of_one_case(
            "A table of equations", name, lambda cases: equations_table(self._evaluate_output(cases, name))
        )

    def table(self, name: Cell) -> Rows:
        own = {key(each): table for table in self.model.tables for each in (table.name, *table.aliases)}
        wanted = key(str(name))
        if table := own.get(wanted) or own.get(wanted.removeprefix("table")):
            return self._of_one_case("A table", table.name, lambda cases: self._evaluate(cases, table.build).result)
        if wanted in VERDICT_TABLES:
            return VERDICT_TABLES[wanted](self.verdicts().items, self.request.labels)
        if wanted == "ranking":
            return self._once(wanted, lambda: ranking_table(self.verdicts().items, self.request, self.value))
        if wanted == "tally":
            return tally_table(self.verdicts().items)
        if wanted == "solution":
            return solution_table(self.solutions(self._solved_name()).items, self.request.labels)
        if wanted == "equations":
            return self.equations()
        if wanted == "unused":
            return self._once(wanted, lambda: unused_table(self.request))
        if wanted == "columns":
            return columns_table(self.request)
        if wanted == "skipped":
            return skipped_table(self.request)
        if wanted == "inputs":
            return self._single("A table").inputs()
        if wanted in _SAMPLED_TABLES:
            return self._single("A table")._of_runs(wanted, _SAMPLED_TABLES[wanted]).only()
        names = [*(table.name for table in self.model.tables), *COMMON_TABLES]
        hint = suggestion(str(name).lower(), names)
        raise InputError(f"{show(name)} is not a table of {self.model.name}.{hint} It has: {', '.join(names)}.")

    def sensitivity(self) -> Rows:
        return self._single("A table of sensitivities")._of_runs("sensitivity", sensitivity_table).only()

    def solve(self, name: Cell) -> Outcomes[float | str]:
        solved = self.solutions(name)
        items: list[float | str | InputError] = [
            each if isinstance(each, InputError) else each.value for each in solved.items
        ]
        for group in (group for group in self.request.groups if group.options.if_always_met is not None):
            for position in group.positions.tolist():
                if isinstance(items[position], AlwaysMetError) and group.options.if_always_met is not None:
                    items[position] = group.options.if_always_met
        return Outcomes(solved.shape, items)

    def _solved_name(self) -> str:
        if not self.request.groups:
            raise InputError(*self.request.faults[0])
        if not (name := self.request.groups[0].options.solve):
            raise InputError('The table solution needs the input to solve for. Add "solve" and its name.')
        return name

    def solutions(self, name: Cell) -> Outcomes[Solution]:
        quantity = require_quantity(name, self.model)
        question, work = ("solve", quantity.name), partial(solve_apart, self.model, quantity)
        return self._once(question, lambda: self._recall.each(question, work, by_goal=True))

    def inputs(self) -> Rows:
        """The inputs as they were understood; in a sweep, those of the first case that can be calculated."""

        def work(cases: Cases) -> list[Rows]:
            return [echo.inputs_table(self._evaluate_output(cases))] * len(cases)

        tables = self._once("inputs", lambda: each_case(self.request, work))
        return next((rows for rows in tables.items if not isinstance(rows, InputError)), None) or tables.only()

    def input_tables(self) -> dict[str, Rows]:
        """The other tables as they were understood, by title."""
        given = self.request.groups[0].given.values() if self.request.groups else ()
        return {table.title: echo.table_rows(self.model, table) for table in given if isinstance(table, Table)}

    def case(self, position: int) -> "Study":
        """One case of a sweep, on its own."""
        groups = [group.take(np.flatnonzero(group.positions == position)) for group in self.request.groups]
        alone = tuple(replace(group, positions=np.array([0])) for group in groups if len(group))
        faults = {0: self.request.faults[position]} if position in self.request.faults else {}
        return Study(
            replace(
                self.request,
                shape=(1, 1),
                groups=alone,
                faults=faults,
                labels=(self.request.labels[position],),
                blank_rows=frozenset(),
                placement=None,
                rows=None,
            )
        )

    def cases(self) -> Rows:
        """What differs between the cases of a sweep, with a row for each in the order of `Outcomes.items`."""
        return echo.cases_table(self.request)

    def findings(self, name: str = "") -> Outcomes[list[Finding]]:
        """Those at the Values, with no sampling: of the quantity `name`, or else of the output."""

        def work(cases: Cases) -> list[list[Finding]]:
            evaluation = self._evaluate_output(cases, name)
            shared, waive = unconfirmed(evaluation), cases.options.waive
            return [list(with_waivers(evaluation.findings(case) + shared, waive)) for case in range(len(cases))]

        return self._recall.each(("findings", name), work)

    def check(self) -> Outcomes[list[Finding]]:
        """Every error and finding. No case is itself an error."""
        return self._once("check", partial(checked, self))

    def _of_runs(self, question: Hashable, answer: Callable[[CaseRun], T]) -> Outcomes[T]:
        def work(cases: Cases) -> list[T | InputError]:
            return attempted(answer, self._case_runs(cases))

        return self._once(question, lambda: self._recall.each(question, work))

    def _case_runs(self, cases: Cases, *, yearly: bool = False) -> list[CaseRun]:
        """The questions about the same cases share one run, whichever study asks them."""
        run = CACHE.get(
            (self._recall.key_of(cases), yearly),
            lambda: Run(self.model, cases, yearly=yearly),
            lambda made: 100_000 + 4000 * len(cases) + _step_bytes(made.evaluation.values.record.values()),
        )
        return [CaseRun(run, case) for case in range(len(cases))]

    def _once(self, question: Hashable, answer: Callable[[], T]) -> T:
        if question not in self._answers:
            self._answers[question] = answer()
            self._count(step for group in self.request.groups for step in group.all_worked_steps())
        return self._answers[question]

    def _count(self, held: Iterable[Step]) -> None:
        new = {id(step): step for step in held if id(step) not in self._counted}
        self._counted.update(new)
        if size := _step_bytes(new.values()):
            self._grown(size)

    def _single(self, what: str) -> "Study":
        if self.request.shape != (1, 1):
            raise InputError(f"{what} is of one case, and the arguments hold several. Give each override one cell.")
        return self

    def _evaluate(self, cases: Cases, wanted: Formula) -> Evaluation:
        return Evaluation(self.model, cases, wanted, cases.options.factors or "code")

    def _evaluate_output(self, cases: Cases, name: str = "") -> Evaluation:
        return self._evaluate(cases, itemgetter(require_quantity(name or cases.options.output, self.model).name))

    def _of_one_case(self, what: str, name: str, build: Callable[[Cases], Rows]) -> Rows:
        self._single(what)
        return self._once((what, name), lambda: self._recall.each((what, name), lambda cases: [build(cases)])).only()
