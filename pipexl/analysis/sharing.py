"""The cases of a long list, shared among processes. Each reads the list for itself, and gives the same answers."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Any

from pipexl.analysis.job import Job
from pipexl.workers import in_parallel

Elsewhere = Callable[[Sequence[int]], dict[int, Any]]
"""From the positions of some cases, their answers. It can be pickled."""

_MOST_CASES_A_BLOCK = 500


def shared_out(job: Job, work: Elsewhere, positions: Sequence[int]) -> Iterator[dict[int, Any]]:
    """A block at a time, until the job is stopped. A block whose process died is left out."""
    size = min(2 * job.next_block, _MOST_CASES_A_BLOCK, math.ceil(len(positions) / (2 * job.processes)))
    blocks = [positions[start : start + size] for start in range(0, len(positions), size)]
    arrived: list[dict[int, Any]] = []
    with closing(in_parallel(work, blocks, job.processes)) as finished:
        for block in blocks:
            job.do(lambda: arrived.append(next(finished)[1] or {}), len(block))
            if arrived:
                yield arrived.pop()
            if job.is_stopped:
                return
