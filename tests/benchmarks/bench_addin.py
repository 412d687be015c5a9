"""The wait for the first answer after Excel starts Python, and the time to build the add-in."""

import subprocess
import sys

from pipexl.hosts.excel.build import addin_bytes
from tests.benchmarks.figures import Figure, best_time
from tests.support.cases import INPUTS, LIFTS, RINGS
from tests.support.hosts import ROOT

FIRST_ANSWER = f"""
from pipexl.hosts.excel import udfs
assert 0 < udfs.PIPE_POF({["dropped_objects", INPUTS, LIFTS, RINGS]}, (), (), ())[0][0] < 1
"""


def measure():
    seconds = best_time(lambda: subprocess.run([sys.executable, "-c", FIRST_ANSWER], cwd=ROOT, check=True))
    work = "Start Python, import the UDF module with xlwings, and answer the first PIPE_POF (no Excel, no COM)"
    yield Figure(work, f"{seconds:.2f} s", "under 1.5 s", seconds < 1.5)
    yield Figure("Build the add-in", f"{best_time(addin_bytes):.2f} s")
