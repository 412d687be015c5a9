"""The searches for a size that a workbook's cells make, by PIPE_SOLVE or by the table "solution"."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from pipexl.analysis.solving.limits import Solution
from pipexl.analysis.solving.search import AlwaysMetError
from pipexl.analysis.study import Study
from pipexl.cells import Grid, is_blank
from pipexl.errors import InputError, NoAnswerError
from pipexl.functions import FUNCTIONS, Answer
from pipexl.graph import Quantity
from pipexl.inputs.analysis_name import split_name
from pipexl.inputs.options import Options
from pipexl.inputs.text.names import key, require_quantity
from pipexl.models.symbols import in_words
from pipexl.workbook.analyses import Analysis, Enquiry, is_search_option
from pipexl.workbook.calculate import Call, FormulaCell

_GOALS = {"pof": "that meets the target", "ur": "at which UR is 1", "pass": "that passes"}
ANY_WILL_DO, NONE_FOUND = "any will do", "none found"


@dataclass(frozen=True, eq=False)
class Search:
    enquiry: Enquiry
    """Its one call is a PIPE_SOLVE, whichever function the cell has."""
    quantity: Quantity
    of: Analysis | None
    """The analysis of the same inputs, if there is one."""

    @property
    def study(self) -> Study:
        return self.enquiry.study

    @property
    def goal(self) -> str:
        return self.study.request.groups[0].options.goal

    @property
    def unit(self) -> str:
        return self.study.request.groups[0].unit_of(self.quantity).name

    @property
    def title(self) -> str:
        return f"{in_words(self.quantity.name)} {goal_in_words(self.study)}"

    @property
    def is_by_the_criterion(self) -> bool:
        return self.study.request.groups[0].options.output == Options().output

    @cached_property
    def solutions(self) -> Sequence[Solution | InputError]:
        return self.study.solutions(self.quantity.name).items

    def demand(self, position: int) -> float:
        return demand(self.study, self.quantity, position)


def goal_in_words(study: Study) -> str:
    options = study.request.groups[0].options
    return _GOALS[options.goal] + f", by {options.output}" * (options.output != Options().output)


def demand(study: Study, quantity: Quantity, position: int) -> float:
    """How much an answer asks of the design: a thicker wall asks more, and so does a shorter span."""
    solution = study.solutions(quantity.name).items[position]
    if isinstance(solution, InputError):
        return float("-inf" if isinstance(solution, AlwaysMetError) else "inf")
    in_si = float(study.request.groups[0].unit_of(quantity).to_si(solution.value))
    return in_si if quantity.role == "strength" else -in_si


def shown_solution(solution: Solution | InputError) -> float | str:
    if isinstance(solution, Solution):
        return solution.value
    if isinstance(solution, NoAnswerError):
        return ANY_WILL_DO if isinstance(solution, AlwaysMetError) else NONE_FOUND
    return "error"


def find_searches(cells: Sequence[FormulaCell], analyses: Sequence[Analysis]) -> list[Search]:
    """Each once. A formula that is filled down is left to its table of cases."""
    owners = {_inputs_of(enquiry): each for each in reversed(analyses) for enquiry in each.enquiries}
    found: dict[Hashable, Search] = {}
    calls = [(cell, call) for cell in cells for call in cell.calls.values() if call]
    for cell, call in calls:
        with suppress(InputError):  # the cell's own errors report it
            for enquiry, quantity in _searches_in(cell, call):
                search = Search(enquiry, quantity, owners.get(_inputs_of(enquiry)))
                if search.solutions and not (search.of and len(search.of.enquiries) > 1):
                    found.setdefault((_inputs_of(enquiry), quantity.name, search.goal), search)
    return list(found.values())


def _inputs_of(enquiry: Enquiry) -> Hashable:
    parts = (part for part in enquiry.parts() if not is_search_option(*part) and key(part[0]) != "solve")
    return enquiry.study.model.identity, *parts


def _searches_in(cell: FormulaCell, call: Call) -> Iterator[tuple[Enquiry, Quantity]]:
    if call.function.name not in ("PIPE_SOLVE", "PIPE_TABLE") or len(call.arguments) < 3:
        return
    (model, inputs, asked, *rest), is_table = call.arguments, call.function.name == "PIPE_TABLE"
    if is_table and key(str(asked[0][0])) != "solution":
        return
    study = call.function.study(*call.arguments)
    name, arguments = split_name(study.model, (inputs, *rest))
    solve = replace(FUNCTIONS["PIPE_SOLVE"], sheet=call.function.sheet)
    for group in study.request.groups[:1]:
        wanted: Grid = ((group.options.solve,),) if is_table else asked
        for own in (each for row in wanted for each in row if not is_blank(each)):
            as_solve = Call(solve, (model, inputs, ((own,),), *rest), Answer(call.answer.grid), call.sources)
            yield Enquiry(study, arguments, [(cell, as_solve)], name), require_quantity(own, study.model)
