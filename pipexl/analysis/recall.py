"""Answers are kept case by case, under what the case is. So an edit recalculates only the cases that it changes."""

from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from functools import cached_property, partial
from typing import Any, Protocol, TypeVar

import numpy as np

from pipexl.analysis.cache import ANSWERS
from pipexl.analysis.fingerprints import Fingerprint, fingerprints, grids_digest
from pipexl.analysis.job import IncompleteError, Job, current_job
from pipexl.analysis.outcomes import Outcomes, Work, faults_of, work_through
from pipexl.analysis.result import Result
from pipexl.analysis.sharing import Elsewhere, shared_out
from pipexl.cells import Grid
from pipexl.errors import InputError, NoAnswerError
from pipexl.inputs.cases import Cases
from pipexl.inputs.request import Request

T = TypeVar("T")

_BLOCK = 1000
_ENTRY_BYTES = 500
_MOST_CELLS_IN_A_CALL = 3000


class Recall:
    def __init__(self, request: Request) -> None:
        self._request = request

    def each(
        self,
        question: Hashable,
        work: Work[T],
        *,
        numbers_only: bool = False,
        by_goal: bool = False,
        known: Mapping[int, T | InputError] | None = None,
        elsewhere: Elsewhere | None = None,
    ) -> Outcomes[T]:
        """As `each_case`, but `work` gets only the cases that have not been asked `question`, a block at a time.

        `numbers_only` is for answers that hold no findings, and `by_goal` for those that the option goal bears on.
        With `elsewhere`, a job may hand the rest of a long list to other processes.
        """
        items: dict[int, T | InputError] = {**faults_of(self._request), **(known or {})}
        pending = []
        for group in self._request.groups:
            asked, missing = (question, group.options.goal) if by_goal else question, []
            for case, position in enumerate(group.positions.tolist()):
                if position in items:
                    continue
                if (found := ANSWERS.find(self._key(asked, position, numbers_only))) is None:
                    missing.append(case)
                else:
                    items[position] = found
            pending += [(group, missing, asked)] * bool(missing)

        def kept(asked: Hashable, cases: Cases) -> Sequence[T | InputError]:
            self.keep(asked, cases, answers := work(cases), numbers_only=numbers_only)
            return answers

        if job := current_job():
            job.begin(sum(len(missing) for _, missing, _ in pending))
        for group, missing, asked in pending:
            for block in _blocks(group, missing, job, items):
                step = partial(work_through, block, partial(kept, asked), items)
                job.do(step, len(block)) if job else step()
                if job and elsewhere and job.is_worth_sharing:
                    left = [
                        at for each, cases, _ in pending for at in each.positions[cases].tolist() if at not in items
                    ]
                    for answers in shared_out(job, elsewhere, left):
                        items |= answers
                        self._keep(asked, answers.items(), numbers_only)
                    elsewhere = None
        count = self._request.shape[0] * self._request.shape[1]
        return Outcomes(self._request.shape, [items[at] if at in items else IncompleteError() for at in range(count)])

    def keep(self, question: Hashable, cases: Cases, answers: Sequence[Any], *, numbers_only: bool) -> None:
        self._keep(question, zip(cases.positions.tolist(), answers, strict=True), numbers_only)

    def _keep(self, question: Hashable, answers: Iterable[tuple[int, Any]], numbers_only: bool) -> None:
        """Of errors, only those that calculation led to. The others are quick to find, and may not last."""
        for position, answer in answers:
            if not isinstance(answer, InputError) or (isinstance(answer, NoAnswerError) and not numbers_only):
                ANSWERS.put(self._key(question, position, numbers_only), answer, _ENTRY_BYTES + _bytes(answer))

    def key_of(self, cases: Cases) -> Hashable:
        """Of several cases together."""
        return self._request.model, *(self._prints[position].whole for position in cases.positions.tolist())

    def _key(self, question: Hashable, position: int, numbers_only: bool) -> Hashable:
        found = self._prints[position]
        return self._request.model, question, found.numbers if numbers_only else found.whole

    @cached_property
    def _prints(self) -> dict[int, Fingerprint]:
        groups = (group for group in self._request.groups if len(group))
        return {at: own for each in groups for at, own in zip(each.positions.tolist(), fingerprints(each), strict=True)}


def _blocks(group: Cases, missing: list[int], job: Job | None, done: Container[int]) -> Iterator[Cases]:
    start, positions = 0, group.positions.tolist()
    while start < len(missing) and not (job and job.is_stopped):
        taken = missing[start : (start := start + (min(job.next_block, _BLOCK) if job else _BLOCK))]
        if chosen := [case for case in taken if positions[case] not in done]:
            yield group if len(chosen) == len(group) else group.take(np.array(chosen))


class _Answer(Protocol):
    @property
    def grid(self) -> Grid: ...

    @property
    def reasons(self) -> tuple[str, ...]: ...


A = TypeVar("A", bound=_Answer)


def recalled_call(function: Hashable, grids: Sequence[Grid], calculate: Callable[[], A]) -> A:
    """A cell's answer, which spares reading its arguments again. Those of a long list are left to its cases."""
    if job := current_job():
        job.count_call()
    if sum(len(grid) * len(grid[0]) for grid in grids) > _MOST_CELLS_IN_A_CALL:
        return calculate()
    known: A | None = ANSWERS.find(key := (function, grids_digest(grids)))
    if known is not None:
        return known
    if not (answer := calculate()).reasons:
        ANSWERS.put(key, answer, _ENTRY_BYTES + _bytes(answer.grid))
    return answer


def _bytes(answer: Any) -> int:
    """Near enough what it holds."""
    if isinstance(answer, Result):
        return 2000 + sum(300 + 2 * len(text) for text in answer.warnings)
    if isinstance(answer, tuple | list):
        return 60 + sum(map(_bytes, answer))
    if isinstance(answer, str):
        return 60 + len(answer)
    return _bytes(list(vars(answer).values())) if is_dataclass(answer) else 40
