"""PIPE_CHECK: every error and finding of each case, whichever question would meet it."""

from dataclasses import replace
from operator import itemgetter
from typing import TYPE_CHECKING

import numpy as np

from pipexl.analysis.evaluation import UNCONFIRMED, missing_messages
from pipexl.analysis.outcomes import Outcomes
from pipexl.analysis.result import NO_CODE_CHECK, Result
from pipexl.analysis.run import NothingRandomError
from pipexl.analysis.solving.limits import Solution
from pipexl.analysis.solving.search import AlwaysMetError
from pipexl.errors import InputError
from pipexl.findings import Finding, distinct, errors, remark
from pipexl.graph import Values
from pipexl.inputs.text.names import quantity_named

if TYPE_CHECKING:
    from pipexl.analysis.study import Study


def checked(study: "Study") -> Outcomes[list[Finding]]:
    missing, lists = _missing_beside_faults(study), []
    outcomes = zip(study.findings().items, study.result().items, study.verdicts().items, strict=True)
    for position, (plain, result, judged) in enumerate(outcomes):
        faults = [*(plain.messages if isinstance(plain, InputError) else ()), *missing.get(position, ())]
        found = [] if isinstance(plain, InputError) else plain
        if isinstance(judged, Result):
            found = [*judged.findings, *(each for each in found if each.code != UNCONFIRMED)]
        if isinstance(result, NothingRandomError):
            found += [remark("nothing_random", text) for text in result.messages if not _explains_more(study)]
        elif isinstance(result, InputError):
            faults += result.messages
        if faults:  # they say why there is no code check
            found = [each for each in found if each.code != NO_CODE_CHECK]
        lists.append(distinct([*(errors(faults) or _of_other_cells(study, position)), *found]))
    return Outcomes(study.request.shape, lists)


def _explains_more(study: "Study") -> bool:
    """Whether the check is for a PIPE_TABLE or a PIPE_SOLVE, which say for themselves if they need scatter."""
    return any(group.options.table or group.options.solve for group in study.request.groups)


def _of_other_cells(study: "Study", position: int) -> list[Finding]:
    """The findings of the PIPE_SOLVE or PIPE_TABLE that the options name."""
    options = study.request.groups[0].options
    try:
        if options.table:
            study.table(options.table)
        solved = study.solutions(options.solve).items[position] if options.solve else None
    except InputError as error:
        solved = error
    if isinstance(solved, Solution):
        at_answer = [replace(each, place="At the answer") for each in solved.standing]
        return [solved.stopped_by, *at_answer] if solved.stopped_by else at_answer
    is_expected = isinstance(solved, AlwaysMetError) and options.if_always_met is not None
    return [] if solved is None or is_expected else errors(solved.messages)


def _missing_beside_faults(study: "Study") -> dict[int, list[str]]:
    """For cases that cannot be read, the inputs that they lack as well."""
    found: dict[int, list[str]] = {}
    for group in study.request.groups:
        faulty = [position for position in group.positions.tolist() if position in study.request.faults]
        if faulty and (output := quantity_named(group.options.output, study.model)):
            values = Values(study.model, group.take(np.arange(1)).given)
            values.run(itemgetter(output.name))
            names = [name for name in values.missing if name not in study.request.unreadable]
            # One table may stand in for another, as a route does for rings.
            if any(study.model.by_name[name].layout for name in study.model.by_name.keys() & study.request.unreadable):
                names = [name for name in names if not study.model.by_name[name].layout]
            found |= dict.fromkeys(faulty, missing_messages(study.model, group, names))
    return found
