import numpy as np
import pytest
from scipy import special, stats

from pipexl.reliability.problem import Settings
from pipexl.reliability.tails import exceedance_curve, quantile
from tests.support.hard_problems import diagonal, tail


def quantile_of(response, p):
    return quantile(lambda u, cases: response(u), 4, 0, p, Settings())


@pytest.mark.parametrize("p", [1e-15, 1e-6, 1e-3, 0.3, 0.99, 1 - 1e-6, 1 - 1e-12])
@pytest.mark.parametrize(
    ("response", "law"),
    [
        (lambda u: np.exp(3 * diagonal(u)), stats.lognorm(3)),
        (lambda u: special.ndtr(u[0]), stats.uniform()),
        (lambda u: np.square(u).sum(axis=0), stats.chi2(4)),
    ],
    ids=["lognormal", "uniform", "chi-square"],
)
def test_a_quantile_has_its_probability(response, law, p):
    found = quantile_of(response, p)
    assert min(law.cdf(found), law.sf(found)) == pytest.approx(min(p, 1 - p), rel=0.1, abs=0)


def test_a_quantile_on_a_plateau_is_the_plateau():
    found = [quantile_of(lambda u: np.clip(u[0] - 4, 0, 1), p) for p in (1e-6, 1 - 1e-4, 1 - 1e-6, 1 - 1e-9)]
    assert found == [0, 0, pytest.approx(stats.norm.isf(1e-6) - 4, abs=0.01), 1]


def test_a_quantile_sees_a_jump_that_the_body_does_not_lead_to():
    found = quantile_of(lambda u: u[0] + 100 * (u[1] > 4.5), 1 - 1e-6)
    assert found == pytest.approx(100 + stats.norm.isf(1e-6 / tail(4.5)), abs=0.05)


def test_a_quantile_among_undefined_results_is_nan():
    assert np.isnan(quantile_of(lambda u: np.where(u[1] > 4, np.nan, u[0]), 1 - 1e-6))


def test_a_quantile_is_of_the_case_asked():
    found = quantile(lambda u, cases: u[0] + 10 * cases[:, None], 1, 2, 1 - 1e-6, Settings())
    assert found == pytest.approx(20 + stats.norm.isf(1e-6), abs=0.01)


def test_the_exceedance_curve_follows_a_two_sided_tail():
    levels, probabilities = exceedance_curve(lambda u, cases: np.abs(diagonal(u)), 4, 0, Settings(), 1e-9)
    assert probabilities == pytest.approx(2 * tail(levels), rel=0.2, abs=0)
    assert probabilities[0] > 0.99
    assert probabilities[-1] == pytest.approx(1e-9, rel=0.3, abs=0)
    assert (np.diff(levels) > 0).all()
    assert (np.diff(probabilities) <= 0).all()


def test_the_exceedance_curve_leaves_a_plateau_that_no_plain_sample_does():
    levels, probabilities = exceedance_curve(lambda u, cases: np.maximum(u[0] - 5, 0), 2, 0, Settings(), 1e-10)
    assert levels[0] == 0
    assert probabilities == pytest.approx(tail(5 + levels), rel=0.2, abs=0)


def test_the_exceedance_curve_of_a_response_in_steps_is_flat_between_them():
    levels, probabilities = exceedance_curve(lambda u, _: 5.0 * (u[0] > 1.5) + (u[0] > 3.5), 2, 0, Settings(), 1e-8)
    assert np.interp([1, 4.9, 5.1, 5.9], levels, probabilities) == pytest.approx(
        tail(np.repeat([1.5, 3.5], 2)), rel=0.1
    )


@pytest.mark.parametrize(("start", "slope"), [(3.4, 20), (4, 5), (5, 20)])
def test_a_coarse_curve_sees_a_region_that_takes_over_far_out(start, slope):
    def response(u, _):
        return np.maximum(u[0], slope * (u[1] - start))

    levels, probabilities = exceedance_curve(response, 8, 0, Settings(accuracy=0.1), 1e-8)
    errors = np.abs(np.log(probabilities / (tail(levels) + tail(start + levels / slope))))
    assert errors.max() < 0.5
    assert errors.mean() < 0.15
    assert probabilities[-1] < 2e-8
