"""Samples go through a model by a quicker way than the code check does, and must come to the same."""

from operator import itemgetter

import numpy as np
import pytest

import pipexl
from pipexl.analysis.evaluation import Evaluation
from pipexl.analysis.python_values import table_to_grid
from pipexl.analysis.sampler import Sampler
from pipexl.codes.rp_f105 import fatigue
from pipexl.codes.rp_f105.current import CurrentClimate
from pipexl.codes.rp_f105.damage_bound import DamageBound
from pipexl.codes.rp_f105.response import Response, crossflow_curve, inline_curve, plateau_end, plateau_start
from pipexl.inputs.request import read_request
from pipexl.models.stability.criteria import CRITERIA
from pipexl.precision import single_precision
from tests.support.spans import MILD_SEAS, RELEASED, ROUGH_SEAS, SCATTER, SPAN

PIPE = {"od": 508, "wt": 17.5, "concrete_thickness": 60, "content_density": 120, "water_depth": 90}
PIPE |= {"current_height": 3, "safety_class": "medium"}
STORMS = [["Return period", "Hs", "Tp", "Current"], [1, 8.5, 12.5, 0.4], [10, 10.5, 13.8, 0.5], [100, 11.5, 14, 0.8]]


def lognormal(value, cov):
    return {"value": value, "distribution": "lognormal", "cov": cov}


def quick_and_traced(model, *tables, output="ur", count=200):
    wanted, case = itemgetter(output), np.arange(1)
    request = read_request(model, list(map(table_to_grid, tables)))
    sampler = Sampler(Evaluation(request.model, request.groups[0], wanted, "none", sampled=True))
    points = 1.5 * np.random.default_rng(1).normal(size=(len(sampler.names), 1, count))
    traced = sampler.values_at(sampler.inputs_at(points, case), case).run(wanted)
    with single_precision():
        return sampler.response(wanted)(points, case)[0], np.broadcast_to(traced, (1, count))[0]


@pytest.mark.parametrize("criterion", ["absolute", *CRITERIA])
@pytest.mark.parametrize(
    "site",
    [
        pytest.param({"soil": "sand", "soil_submerged_weight": 10}, id="the storm is fixed"),
        pytest.param(
            {"soil": "clay", "shear_strength": lognormal(5, 0.3), "storm_return_period": lognormal(100, 1)}
            | {f"{load}_bias": lognormal(1, 0.2) for load in ("wave_height", "peak_period", "current")},
            id="the storm is random",
        ),
    ],
)
def test_both_combinations_in_one_pass_are_each_in_turn(criterion, site):
    inputs = PIPE | site | {"criterion": criterion, "concrete_density": lognormal(3040, 0.05)}
    quick, traced = quick_and_traced("stability", inputs, STORMS)
    assert quick == pytest.approx(traced, rel=1e-12)


def test_a_sample_of_a_load_is_that_of_the_combination_that_governs_it():
    inputs = PIPE | {"soil": "sand", "soil_submerged_weight": 10, "concrete_density": 3040}
    inputs |= {"peak_period_bias": lognormal(1, 0.2)}
    quick, traced = quick_and_traced("stability", inputs, STORMS, output="storm_current")
    assert set(quick) == {0.5, 0.8}
    assert list(quick) == list(traced)


@pytest.mark.parametrize("force", [{}, {"effective_axial_force": -100}], ids=["by the pressure", "given"])
def test_both_pressures_share_only_what_neither_reaches(force):
    left_out = ("effective_axial_force", "sn_curve", "design_life")
    inputs = {name: value for name, value in RELEASED.items() if name not in (*left_out, "scf", "wave_share")} | force
    inputs |= {"span_length": lognormal(30, 0.2), "design_pressure": lognormal(12, 0.2), "lay_tension": 1500}
    inputs |= {"wave_height_100_year": lognormal(10, 0.1), "peak_period_100_year": 13, "installation_temperature": 10}
    quick, traced = quick_and_traced("local_buckling", inputs)
    assert np.isfinite(traced).mean() > 0.5
    assert quick == pytest.approx(traced, rel=1e-12)


@pytest.mark.parametrize(
    ("inputs", "tables"),
    [
        pytest.param({}, (), id="current alone"),
        pytest.param(
            {"current_weibull_scale": 0.05, "current_weibull_shape": 0.8, "current_weibull_location": -0.02},
            (),
            id="slack water",
        ),
        pytest.param({"water_depth": 30, "sn_m1": 3.3, "sn_m2": 5.6}, (MILD_SEAS,), id="mild seas"),
        pytest.param({"water_depth": 40, "gap": lognormal(0.6, 0.3)}, (ROUGH_SEAS,), id="rough seas"),
    ],
)
def test_a_sample_of_a_span_is_within_a_thousandth_of_the_full_sum(inputs, tables):
    scatter = {"span_length": lognormal(55, 0.25), "damping_ratio": lognormal(0.02, 0.4)}
    scatter |= {"current_bias": lognormal(1, 0.2), "effective_axial_force": 100}
    quick, traced = quick_and_traced("free_span", SPAN | scatter | inputs, *tables)
    assert traced.min() < 1e-2 < 1e2 < traced.max()
    assert quick == pytest.approx(traced, rel=1e-3, abs=0)


def test_form_takes_its_differences_in_double_precision(monkeypatch):
    monkeypatch.setattr(fatigue, "QUICK", None)
    assert 0 < pipexl.pof("free_span", SPAN, SCATTER, span_length=41.5, method="form") < 1


@pytest.fixture(scope="module", params=["in-line", "cross-flow"])
def any_span(request):
    """A response, a current and an S-N curve, for 4,000 spans from far short of onset to past lock-in."""
    generator = np.random.default_rng(1)

    def between(low, high):
        return np.exp(generator.uniform(np.log(low), np.log(high), (1, 1, 4000)))

    onset, flow, stress, start = between(1.9, 4), between(0.03, 1), between(5, 3000), between(0.9, 2.2)
    in_current, in_waves = (
        crossflow_curve(onset, plateau_start(onset, top), plateau_end(top), top).scaled(flow, 0.4 * stress)
        for top in (between(0.9, 1.3), between(0.7, 0.9))
    )
    first, second, end = between(0.1, 0.18), between(0.01, 0.1), between(3.7, 4.5)
    inline = inline_curve((start, start + 10 * first, end - 2 * second, end), first, second)
    inline = inline.scaled(flow * between(0.5, 1), stress) if request.param == "in-line" else None
    current = CurrentClimate(between(0.1, 0.6), between(0.7, 4), between(0.01, 0.2) - 0.1)
    slopes = fatigue.Slopes(np.array(60.0), between(3, 4), between(4, 5))
    return Response(in_current, in_waves, inline, between(0.001, 1)), current, slopes


def mean_damage(span, quadrature):
    with np.errstate(all="ignore"):
        return fatigue.mean_damage(*span, np.ones((1, 1, 4000), dtype=bool), quadrature)


def test_the_bound_by_which_integrals_are_skipped_is_never_under_them(any_span):
    with np.errstate(all="ignore"):
        most = DamageBound(*any_span).of(any_span[0])
    damage = mean_damage(any_span, fatigue.FINE)
    assert (most >= damage).all()
    assert np.mean(most < 10 * damage) > 0.4


def test_single_precision_moves_an_integral_that_matters_by_under_a_ten_thousandth(any_span):
    quick, fine = mean_damage(any_span, fatigue.QUICK), mean_damage(any_span, fatigue.FINE)
    assert quick == pytest.approx(fine, rel=1e-4, abs=1e-20)
