"""How long each template's calls take after an edit that all of them read, in the processor's time on one core.

Release 0.1.0 is timed in the same run on its own templates, which asked for less. So those are timed today as well.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import edits
from tests.benchmarks.bench_lists import export_release
from tests.benchmarks.figures import Figure
from tests.support.hosts import ROOT
from tests.support.templates import TEMPLATES, Form

_TARGETS = {"free-span": 0.8}


def timed(root, books):
    """Calls and seconds by name, in a process of its own with the pipexl in `root`."""
    environment = os.environ | {"PYTHONPATH": str(root), "PIPEXL_THREADS": "1"}
    script = [sys.executable, edits.__file__, *books]
    lines = subprocess.run(script, cwd=root, env=environment, capture_output=True, check=True).stdout.splitlines()
    return {book.stem: tuple(map(float, line.split())) for book, line in zip(books, lines, strict=True)}


def measure():
    with tempfile.TemporaryDirectory() as temporary:
        export_release(release := Path(temporary, "release"))
        books = [Path(temporary, f"{name}.xlsx") for name in TEMPLATES if name != "pipeline"]  # it has its own
        for book in books:
            Form(book.stem).book.save(book)
        released = sorted(release.glob("templates/*.xlsx"))
        today, then, again = timed(ROOT, books), timed(release, released), timed(ROOT, released)
    for name, (calls, seconds) in today.items():
        measured, target = f"{seconds:.2f} s", _TARGETS.get(name, 0.3)
        if name in then:
            (old_calls, old), new = then[name], again[name][1]
            measured += (
                f": {old / seconds:.2g} times as fast as 0.1.0, whose {old_calls:.0f} calls took {old:.2f} s. "
                f"Those now take {new:.2f} s: {old / new:.2g} times"
            )
        yield Figure(f"Template {name}: its {calls:.0f} PIPE_ calls", measured, f"under {target:g} s", seconds < target)
