"""What an edit to the six-section export line costs, with its sizes found: the CPU time of its PIPE_ calls."""

import io
import time
from dataclasses import replace

from pipexl.analysis.cache import CACHE
from pipexl.workbook.book import read_book
from pipexl.workbook.calculate import calculate
from tests.benchmarks.figures import Figure
from tools.examples.export_line import REVISION_B
from tools.templates import pipeline

_SECTION, _BASIS = 1, 5


def _calls(project):
    pipeline.build(project).save(saved := io.BytesIO())
    cells = calculate(read_book(saved.getvalue(), "line.xlsx")).cells
    return [call for cell in cells for call in cell.calls.values() if call]


def _seconds(calls):
    start = time.process_time()
    for call in calls:
        call.function(*call.arguments)
    return time.process_time() - start


def measure():
    sections = [(*row[:5], 15.1, *row[6:]) if row[0] == "Slope" else row for row in REVISION_B.sections]
    before, after = _calls(REVISION_B), _calls(replace(REVISION_B, sections=sections))
    times = []
    for _ in range(3):
        CACHE.clear()  # every call reads the basis, so an edit there leaves no answer of use
        times.append((_seconds(before), _seconds(after)))
    basis, section = map(min, zip(*times, strict=True))
    for what, seconds, target in (("one section's wall", section, _SECTION), ("the basis", basis, _BASIS)):
        work = f"The export line with its sizes, by the code checks, after an edit to {what}"
        yield Figure(work, f"{seconds:.2f} s", f"under {target} s", seconds < target)
