"""Prints, for each workbook that is named, its number of PIPE_ calls and the seconds that they take from nothing.

It is a script, so that it can run on any release of pipexl.
"""

import sys
import time
from pathlib import Path

from pipexl.analysis.cache import CACHE
from pipexl.inputs import arguments
from pipexl.workbook.calculate import calculate_file

REPEATS = 3


def forget():
    """Every answer, and every inputs table that has been read."""
    CACHE.clear()
    for name in {"_remembered_kind", "_remembered_entries"} & vars(arguments).keys():
        getattr(arguments, name).cache_clear()


def seconds_for(calls):
    forget()
    start = time.process_time()
    for call in calls:
        call.function(*call.arguments)
    return time.process_time() - start


if __name__ == "__main__":
    for path in sys.argv[1:]:
        calls = [call for cell in calculate_file(Path(path)).cells for call in cell.calls.values() if call]
        print(len(calls), min(seconds_for(calls) for _ in range(REPEATS)))
