import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import special

from pipexl.analysis.advice import advice
from pipexl.reliability.methods import METHODS, estimate, weighted_failures
from pipexl.reliability.problem import Problem, Settings
from tests.support.hard_problems import HARD, diagonal, either, paraboloid, single, tail
from tests.support.reliability_problems import PUBLIC

SAMPLED = ("auto", "line", "importance", "subset")


def run(g, dimension, method="auto", **settings):
    return estimate(single(g, dimension), Settings(**settings), method)[0]


def standard_errors_off(found, truth):
    bound = found.upper if truth > found.value else found.lower
    return 1.96 * np.log(truth / found.value) / np.log(bound / found.value)


def named(problem):
    return problem.name


@pytest.mark.parametrize("known", PUBLIC, ids=named)
def test_the_public_problems_are_met_by_default(known):
    (found,) = estimate(known.problem(), Settings())
    assert found.value == pytest.approx(known.pf, rel=0.05, abs=0)
    assert found.calls <= 300_000
    assert found.upper / found.value < 1.021
    assert not found.doubts


def test_the_intervals_cover_the_public_answers():
    small = [known for known in PUBLIC if len(known.variables) <= 10]
    covered = [
        found.lower <= known.pf <= found.upper
        for number, known in enumerate(small)
        for seed in range(25)
        for found in estimate(known.problem(), Settings(100 * number + seed, accuracy=0.03))
    ]
    assert 0.92 <= np.mean(covered) <= 0.99


@pytest.mark.parametrize("known", HARD, ids=named)
def test_problems_that_mislead_are_met(known):
    (found,) = estimate(known.problem(), Settings(accuracy=0.02))
    assert standard_errors_off(found, known.pf) < 3
    assert found.upper / found.value < 1.05


@pytest.mark.parametrize("method", ["auto", "line", "importance"])
@pytest.mark.parametrize("dimension", [1, 2, 10, 50])
@pytest.mark.parametrize("pof", [0.5, 1e-2, 1e-7, 1e-15])
def test_a_plane_matches_the_normal_tail(method, dimension, pof):
    found = run(lambda u: -special.ndtri(pof) - diagonal(u), dimension, method, accuracy=0.02)
    assert standard_errors_off(found, pof) < 3
    assert found.upper / found.value < 1.05


def test_subset_simulation_matches_the_normal_tail_and_says_that_it_is_short_of_the_accuracy():
    found = run(lambda u: 5 - diagonal(u), 10, "subset")
    assert standard_errors_off(found, tail(5)) < 3
    assert "short of the 1 % asked" in advice(found.doubts)[0].text


@pytest.mark.parametrize("method", METHODS)
def test_the_calls_reported_are_the_points_evaluated(method):
    sizes = []

    def g(u):
        sizes.append(u[0].size)
        return 3 - u[0] - 0.02 * u[1] ** 2

    found = run(g, 3, method, accuracy=0.05)
    assert found.calls == sum(sizes)
    assert found.method.split(":")[0] == method
    assert found.history[-1] == (found.calls, found.value, found.lower, found.upper)
    calls = [row[0] for row in found.history]
    assert calls == sorted(set(calls))
    assert len(calls) < 30


@pytest.mark.parametrize("method", SAMPLED)
def test_samples_is_the_most_calls(method):
    assert 15_000 < run(lambda u: 4 - u[0], 3, method, samples=20_000).calls <= 20_000


def test_a_coarser_accuracy_costs_less():
    fine, coarse = (run(lambda u: 5 - np.abs(u[0]), 5, accuracy=accuracy) for accuracy in (0.01, 0.05))
    assert coarse.calls < fine.calls / 3


def test_a_small_side_region_leaves_the_lines_standing_and_is_in_their_interval():
    found = run(lambda u: np.minimum(5 - u[0], 6.2 - u[1]), 4)
    assert found.method.startswith("auto: line")
    assert found.lower < tail(5) + tail(6.2) < found.upper < 1.005 * tail(5)


@pytest.mark.parametrize("seed", range(4))
def test_a_side_region_that_only_looks_small_is_sampled(seed):
    # It wraps round the origin, so it holds some thirty times what its distance suggests.
    side = paraboloid("", 6, 6.1, -0.075)
    found = run(lambda u: np.minimum(5 + u[0], side.g(u)), 6, seed=seed)
    assert side.pf > 0.03 * tail(5)
    assert found.method.startswith("auto: importance")
    assert abs(standard_errors_off(found, tail(5) + side.pf)) < 3


@pytest.mark.parametrize("seed", range(4))
def test_a_remote_region_that_wraps_round_many_variables_is_counted(seed):
    # By its distance it would be a hundred-thousandth of the POF.
    remote = paraboloid("", 15, 7, -0.07)
    found = run(lambda u: np.minimum(5 - u[0], remote.g(u[1:])), 16, seed=seed)
    assert remote.pf > 0.1 * tail(5)
    assert found.value == pytest.approx(tail(5) + remote.pf, rel=0.05, abs=0)


def test_an_accuracy_out_of_reach_gives_a_wide_interval_and_says_so():
    found = run(lambda u: 2 - u.min(axis=0), 5, accuracy=0.01, samples=20_000)
    assert found.lower < tail(2) ** 5 < found.upper
    assert found.upper / found.value > 1.04
    assert "short of the 1 % asked" in advice(found.doubts)[0].text


def test_auto_says_what_it_did():
    assert run(lambda u: 0.5 - u[0], 2).method == "auto: mc"
    assert run(lambda u: 5 - u[0], 2).method.startswith("auto: line, checked")
    assert run(lambda u: 5 - np.abs(u[0]), 2).method.startswith("auto: importance in several directions, checked")


@pytest.mark.parametrize("method", ["line", "subset"])
def test_a_method_that_passes_over_a_region_says_so(method):
    found = run(lambda u: np.where(diagonal(u[1:]) < -4.8, -1, 5 - u[0]), 5, method)
    assert found.upper > either(tail(5), tail(4.8))
    assert "does not follow" in advice(found.doubts)[-1].text


def test_lines_that_cross_the_limit_twice_stay_right():
    found = run(lambda u: np.abs(u[0] - 4.1) - 0.1, 2, "line")
    assert standard_errors_off(found, tail(4) - tail(4.2)) < 3


@pytest.mark.parametrize("method", ["auto", "importance"])
@pytest.mark.parametrize(
    "g", [lambda u: 2.5 - special.ndtr(u).sum(axis=0), lambda u: 1 + u[0] ** 2, lambda u: 1 + 0 * u[0]]
)
def test_impossible_failure_is_zero(g, method):
    found = run(g, 2, method)
    assert (found.value, found.lower, found.upper) == (0, 0, 0)


def test_certain_failure_is_one():
    assert run(lambda u: special.ndtr(u).sum(axis=0) - 3, 2).value == 1


def test_a_sliver_of_a_bounded_range_is_not_zero():
    found = run(lambda u: 2 - 1e-6 - special.ndtr(u).sum(axis=0), 2)
    assert standard_errors_off(found, 1e-12 / 2) < 3


@pytest.mark.parametrize(
    ("g", "dimension", "truth"),
    [
        (lambda u: 50 - u[0], 2, 0),
        (lambda u: 1e9 - u[0], 2, 0),
        (lambda u: np.where(u.min(axis=0) > 1, -1.0, 1.0), 30, tail(1) ** 30),
    ],
)
def test_failure_out_of_reach_is_a_bound_and_never_zero(g, dimension, truth):
    found = run(g, dimension)
    assert found.lower == 0
    assert truth < found.value == found.upper
    assert "upper bound" in advice(found.doubts)[0].text


def test_rare_undefined_results_count_as_failures_and_are_reported():
    found = run(lambda u: 5 - u[0] + 0 * np.sqrt(5 - u[1]), 2)
    assert found.value == pytest.approx(2 * tail(5), rel=0.03, abs=0)
    assert found.lower == pytest.approx(tail(5), rel=0.06, abs=0)
    assert "no defined result" in advice(found.doubts)[0].text


@pytest.mark.parametrize("method", ["auto", "form", "sorm", "line"])
def test_unused_variables_change_nothing(method):
    for dimension in (2, 9):
        found = run(lambda u: 5 - u[0] - u[1], dimension, method)
        assert found.value == pytest.approx(2.03476e-4, rel=1e-5)


def mixed_sweep(rows):
    """Cases that are common, smooth, two-sided, undefined and impossible."""
    table = np.array([[0.3, 0, 0], [4, 0, 0], [5, 1, 0], [4.5, 0, np.nan], [np.inf, 0, 0], [7, 0, 0]])[rows]

    def margin(u, cases):
        beta, mirrored, spoilt = table[cases].T[..., None]
        load = diagonal(u) + 0.02 * u[1] ** 2
        return beta + spoilt - np.where(mirrored, np.abs(load), load)

    return Problem(margin, 7, len(table))


@pytest.mark.parametrize("method", METHODS)
def test_a_case_is_the_same_to_the_bit_alone_or_in_a_sweep(method):
    settings = Settings(accuracy=0.05, samples=30_000)
    together = estimate(mixed_sweep(slice(None)), settings, method)
    alone = [estimate(mixed_sweep([row]), settings, method)[0] for row in range(len(together))]
    assert repr(together) == repr(alone)


def test_the_number_of_blas_threads_changes_nothing():
    script = """
from pipexl.reliability.methods import METHODS, Settings, estimate
from tests.support.hard_problems import diagonal, single
problem = single(lambda u: 3 - abs(diagonal(u)) + 0.01 * u[0] ** 2, 30)
print([estimate(problem, Settings(1, 0.05, 30_000), method) for method in METHODS])
"""
    names = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
    one, three = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | dict.fromkeys(names, count))
        for count in "13"
    )
    assert one == three


@pytest.mark.parametrize("beta", [0.2, 3, 8])
def test_the_failure_sample_has_the_pof_and_the_mean_of_the_tail(beta):
    points, _, weights = weighted_failures(single(lambda u: beta - u[0], 3), 0, Settings())
    assert weights.sum() == pytest.approx(tail(beta), rel=0.03, abs=0)
    density = np.exp(-(beta**2) / 2) / np.sqrt(2 * np.pi)
    assert np.average(points, axis=1, weights=weights) == pytest.approx([density / tail(beta), 0, 0], abs=0.04)


def test_the_failure_sample_is_empty_where_nothing_fails():
    points, _, weights = weighted_failures(single(lambda u: 1 + 0 * u[0], 3), 0, Settings())
    assert (points.shape, weights.shape) == ((3, 0), (0,))


def test_the_sample_that_a_run_hands_on_is_the_one_that_would_be_drawn_afresh():
    kept = {}
    problem = Problem(lambda points, _: 4 - np.abs(points[0]) - 0.1 * points[1] ** 2, 2, 1, kept.__setitem__)
    (found,) = estimate(problem, Settings())
    assert kept[0].weights.sum() == pytest.approx(found.value, rel=1e-9, abs=0)
    for handed_on, afresh in zip(kept[0], weighted_failures(problem, 0, Settings()), strict=True):
        assert np.array_equal(handed_on, afresh)


def test_a_margin_that_is_zero_up_to_a_step_gets_an_honest_interval():
    found = [run(lambda u: -1.0 * (u[0] > 4.1), 3, seed=seed) for seed in range(30)]
    assert max(abs(standard_errors_off(each, tail(4.1))) for each in found) < 3.5
