"""What a benchmark reports. Each bench_*.py module has `measure()`, which yields figures."""

import time
from typing import NamedTuple

from tests.benchmarks.edits import forget


class Figure(NamedTuple):
    work: str
    measured: str
    target: str = ""
    met: bool | None = None


def best_time(work, repeats=5):
    """Seconds for the quickest run, each with no cached answer."""
    times = []
    for _ in range(repeats):
        forget()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
