"""Full results for long lists, beside release 0.1.0 and beside OpenTURNS, in the processor's time on one core.

The release is exported from this repository's history. It and OpenTURNS take each case by itself, so they are timed on
the start of the same list.
"""

import io
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from tests.benchmarks import lists
from tests.benchmarks.figures import Figure
from tests.support.hosts import ROOT

RELEASE = "a94a154"
DEFECTS, PITS, SPANS = 10_000, 1000, 500
DEFECTS_FOR_PEERS, SPANS_FOR_PEERS = 200, 30


def export_release(folder):
    archive = subprocess.run(["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True, check=True)
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)


def timed(root, name, count):
    """Seconds a case and peak megabytes, in a process of its own with the pipexl in `root`."""
    environment = os.environ | {"PYTHONPATH": str(root), "PIPEXL_THREADS": "1"}
    script = [sys.executable, lists.__file__, name, str(count)]
    return map(float, subprocess.run(script, cwd=root, env=environment, capture_output=True, check=True).stdout.split())


def by_openturns(depth, length):
    """FORM, then importance sampling to 1 %, on a symbolic function of variables made standard normal by hand.

    Its task is the easier one: the POF alone, in one region, with the ten years' highest pressure in the last year.
    """
    import openturns as ot

    def lognormal(mean, cov, variable):
        variance = float(np.log1p(cov**2))
        return f"{mean} * exp({variance**0.5!r} * {variable} - {variance / 2!r})"

    scale = 0.45 * 6**0.5 / float(np.pi)
    formula = f"""
        var t := 19.1 * (1 + 0.02 * a);
        var x := min((max({depth} + 1.5 * b, 0) + 10 * {lognormal(0.2, 0.3, "c")}) / t, 0.999);
        var q := sqrt(1 + 0.31 * ({length} + 20 + 15 * d)^2 / (508 * t));
        var p := {15 + scale * float(np.log(10) - np.euler_gamma)!r} - {scale!r} * log(-log1p(-erfc(f / sqrt(2)) / 2));
        y := (1.05 + 0.084 * g) * 2 * t * {lognormal(550, 0.03, "h")} / (508 - t) * (1 - x) / (1 - x / q) - p
    """
    margin = ot.SymbolicFunction(list("abcdfgh"), ["y"], formula)
    event = ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(ot.Normal(7))), ot.Less(), 0.0)
    solver = ot.AbdoRackwitz(ot.NearestPointProblem(margin, 0.0))
    solver.setStartingPoint([0.0] * 7)
    solver.run()
    density = ot.Normal(solver.getResult().getOptimalPoint(), ot.CovarianceMatrix(7))
    run = ot.ProbabilitySimulationAlgorithm(event, ot.ImportanceSamplingExperiment(density))
    run.setBlockSize(2000)
    run.setMaximumOuterSampling(150)
    run.setMaximumCoefficientOfVariation(0.01)
    run.run()
    return run.getResult().getProbabilityEstimate()


def beside_openturns(ours):
    import openturns as ot

    ot.TBB.SetThreadsNumber(1)
    ot.Log.Show(ot.Log.NONE)
    seconds, ratios = [], []
    for size, result in zip(
        lists.defect_sizes(DEFECTS_FOR_PEERS).T.tolist(), lists.defects(DEFECTS_FOR_PEERS), strict=True
    ):
        start = time.process_time()
        try:
            ratios.append(by_openturns(*size) / result.pof)
        except (RuntimeError, TypeError):  # its search for a design point gave up
            continue
        seconds.append(time.process_time() - start)
    assert 1 < np.median(ratios) < 2, "the two do not solve the same problem"
    theirs, astray = np.mean(seconds), DEFECTS_FOR_PEERS - sum(0.5 < ratio < 10 for ratio in ratios)
    measured = f"{1e3 * theirs:.3g} ms each: {theirs / ours:.3g} times; it misses {astray} of {DEFECTS_FOR_PEERS}"
    return Figure(
        "The same defects by OpenTURNS' FORM with importance sampling", measured, "50 times", theirs >= 50 * ours
    )


def beside_release(release, name, count, peer_count, wanted):
    (ours, megabytes), (theirs, _) = timed(ROOT, name, count), timed(release, name, peer_count)
    measured = f"{1e3 * ours:.3g} ms each against {1e3 * theirs:.3g}: {theirs / ours:.3g} times; {megabytes:.0f} MB"
    is_met = theirs >= wanted * ours and not megabytes >= 500
    return ours, Figure(
        f"Full results for {count:,} {name}, against 0.1.0", measured, f"{wanted} times; 500 MB", is_met
    )


def on_two_cores(folder):
    """By the clock, as `pipexl run` with its start and its printing."""
    columns = ("value", "distribution", "cov", "sd", "mean", "min")
    rows = ((name, each if isinstance(each, dict) else {"value": each}) for name, each in lists.DEFECT.items())
    tables = {
        "inputs.csv": [("name", *columns), *((name, *(row.get(each, "") for each in columns)) for name, row in rows)],
        "list.csv": [("defect_depth", "defect_length"), *lists.defect_sizes(DEFECTS).T.tolist()],
    }
    for name, table in tables.items():
        Path(folder, name).write_text("\n".join(",".join(map(str, row)) for row in table))
    script = [sys.executable, "-m", "pipexl", "run", "corrosion", *(Path(folder, name) for name in tables)]
    start = time.perf_counter()
    subprocess.run(script, cwd=ROOT, env=os.environ | {"PIPEXL_THREADS": "2"}, capture_output=True, check=True)
    return Figure(f"`pipexl run` on {DEFECTS:,} defects, on two cores", f"{time.perf_counter() - start:.3g} s")


def measure():
    with tempfile.TemporaryDirectory() as release:
        export_release(release)
        seconds, figure = beside_release(release, "defects", DEFECTS, DEFECTS_FOR_PEERS, 15)
        yield figure
        if find_spec("openturns"):
            yield beside_openturns(seconds)
        yield beside_release(release, "pits", PITS, DEFECTS_FOR_PEERS, 15)[1]
        yield on_two_cores(release)
        yield beside_release(release, "spans", SPANS, SPANS_FOR_PEERS, 10)[1]
