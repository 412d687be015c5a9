"""How long a user of LibreOffice waits after changing one input of each template, by the clock.

Reading every cell back makes it calculate those out of sight too. The time of the reading alone is taken off.
"""

import tempfile
import time
from pathlib import Path

from tests.benchmarks.figures import Figure
from tests.support.office import Calc, Example, pipexl, private_settings
from tests.support.templates import TEMPLATES


def measure(names=TEMPLATES):
    with tempfile.TemporaryDirectory() as temporary:
        settings = private_settings(folder := Path(temporary))
        installed = pipexl(settings, "office", "install")
        assert installed.returncode == 0, installed.stderr
        with Calc(settings, "--headless") as calc:
            for name in names:
                calc.open((example := Example(name, folder)).path)
                (sheet, address, value), shown, times = example.an_input, [], []
                for factor in (1.01, 1.02):
                    start = time.perf_counter()
                    calc.enter(sheet, {address: value * factor})
                    shown.append(calc.values())
                    times.append(time.perf_counter() - start)
                start = time.perf_counter()
                calc.values()
                seconds = min(times) - (time.perf_counter() - start)
                assert shown[0] != shown[1]
                calc.close()
                sizing = ", with the sizes off" if example.has_sizing else ""
                yield Figure(
                    f"Template {name} in LibreOffice{sizing}: an edit to {sheet}!{address}", f"{seconds:.2f} s"
                )
