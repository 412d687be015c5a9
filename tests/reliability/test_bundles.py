import numpy as np
import pytest
from scipy import special, stats
from scipy.stats import qmc

from pipexl.reliability.bundles import bundles, net
from pipexl.reliability.tally import BundledTally


@pytest.mark.parametrize("size", [128, 512])
def test_the_net_is_the_start_of_scipys_sobol_sequence(size):
    theirs = qmc.Sobol(12, scramble=False).random(size) * size
    assert sorted(net(size).T.tolist()) == sorted(theirs.tolist())


def test_each_bundle_has_one_point_in_every_slice_of_each_variable():
    drawn = bundles(1, "test", range(3), 128, 5)
    uniform = np.vstack([special.ndtr(drawn.noise), drawn.picks])[:, drawn.order].reshape(6, 3, 128)
    assert (np.sort(np.floor(128 * uniform), axis=-1) == np.arange(128)).all()
    assert (np.diff(drawn.picks) > 0).all()


def test_a_single_point_is_an_exact_sample_also_beyond_the_net():
    points = np.array([bundles(seed, "test", range(1), 128, 14).noise[:, 0] for seed in range(400)])
    assert stats.kstest(np.square(points).sum(axis=1), stats.chi2(14).cdf).pvalue > 0.01


def test_the_error_is_the_standard_error_of_the_bundles_means():
    samples = np.random.default_rng(0).exponential(size=(16, 64))
    tally, means = BundledTally(1e-3, 64), samples.mean(axis=1)
    tally.add(samples.ravel(), 0.0, 0, samples.size)
    assert tally.cov == pytest.approx(stats.sem(means) / means.mean(), rel=1e-9)
