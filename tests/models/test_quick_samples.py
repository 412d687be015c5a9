"""Samples go through a model by a quicker way than the code check does, and must come to the same."""

from operator import itemgetter

import numpy as np
import pytest

from pipexl.analysis.evaluation import Evaluation
from pipexl.analysis.python_values import table_to_grid
from pipexl.analysis.sampler import Sampler
from pipexl.inputs.request import read_request
from pipexl.models.stability.criteria import CRITERIA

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
