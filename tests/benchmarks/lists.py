"""Long lists through the public API. As a script it times one, with whichever pipexl is on the path:

python lists.py defects|pits|spans COUNT
"""

import sys
import time

import numpy as np

import pipexl

DEFECT = {
    "defect_depth": {"value": 5, "distribution": "normal", "sd": 1.5, "min": 0},
    "defect_length": {"value": 200, "distribution": "normal", "sd": 15},
    "depth_growth_rate": {"value": 0.2, "distribution": "lognormal", "cov": 0.3},
    "length_growth_rate": 2,
    "years": 10,
    "outer_diameter": 508,
    "wall_thickness": {"value": 19.1, "distribution": "normal", "cov": 0.02},
    "tensile_strength": {"value": 550, "distribution": "lognormal", "cov": 0.03},
    "internal_pressure": {"value": 15, "distribution": "gumbel", "cov": 0.03},
    "external_pressure": 0,
    "sizing_sd": 0.08,
    "safety_class": "medium",
    "resistance_bias": {"value": 1, "distribution": "normal", "cov": 0.08, "mean": 1.05},
}


def defect_sizes(count):
    """Depths and lengths in mm. A shorter list is the start of a longer one."""
    return np.random.default_rng(1).uniform([1, 20], [9, 500], (count, 2)).T


def defects(count):
    depths, lengths = defect_sizes(count)
    return pipexl.result("corrosion", DEFECT, defect_depth=depths, defect_length=lengths)


def pits(count):
    """Harder: so short that leak and burst compete, and under a pressure whose years have no closed form."""
    depths, lengths = defect_sizes(count)
    inputs = DEFECT | {"internal_pressure": {"value": 15, "distribution": "normal", "cov": 0.03}}
    return pipexl.result("corrosion", inputs, defect_depth=depths, defect_length=15 + lengths / 5)


def spans(count):
    from tests.support.spans import SCATTER, SPAN

    lengths, gaps = np.random.default_rng(1).uniform([10, 0.1], [70, 2], (count, 2)).T
    return pipexl.result("free_span", SPAN, SCATTER, span_length=lengths, gap=gaps)


if __name__ == "__main__":
    from tests.benchmarks.bench_scale import peak_megabytes

    work, count = globals()[sys.argv[1]], int(sys.argv[2])
    work(2)
    start = time.process_time()
    assert all(result.pof >= 0 for result in work(count))
    print((time.process_time() - start) / count, peak_megabytes())
