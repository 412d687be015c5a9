import numpy as np
import pytest
from scipy import stats

from pipexl.reliability.problem import Problem, Settings
from pipexl.reliability.screening import clear_distances


def distances(margin, limits, target):
    problem = Problem(lambda u, cases: np.array(limits)[cases, None] - margin(u), 12, len(limits))
    return clear_distances(problem, np.full(len(limits), target), Settings(accuracy=0.15))


def test_only_a_remote_failure_is_clear():
    assert distances(lambda u: u[0], [-1.0, 3.0, 9.0], 1e-4) == pytest.approx([np.nan, np.nan, 9], nan_ok=True)


def test_failure_all_round_is_not_taken_for_safe_because_it_is_far():
    assert stats.norm.sf(5.5) < 1e-7
    assert stats.chi2(12).sf(5.5**2) > 1e-3
    assert np.isnan(distances(lambda u: np.square(u).sum(axis=0), [5.5**2], 1e-3)).all()


def test_a_near_region_that_the_slope_does_not_lead_to_is_seen():
    assert np.isnan(distances(lambda u: u[0] + 100 * (u[1] > 3.5), [9.0], 1e-4)).all()
