"""PIPE_SOLVE where the response is level, narrow or not monotonic, and what its shortcuts must not miss."""

import numpy as np
import pytest
from scipy import stats

import pipexl
from pipexl.analysis.cache import CACHE
from pipexl.reliability import methods

STEEL = {"outer_diameter": 457.2, "wall_thickness": 24, "yield_strength": 420, "tensile_strength": 520}
SCATTER = {"safety_class": "medium", "load_bias": {"value": 1, "distribution": "normal", "cov": 0.02}}


@pytest.mark.parametrize("goal", ["ur", "pass"])
def test_a_test_at_just_the_required_pressure_does_not_thicken_the_wall(goal):
    pressures = {"internal_pressure": 30, "external_pressure": 1, "local_test_pressure": 1.05 * 30}
    share = 29 * 1.15 * 1.138 / (2 * 420 * 2 / np.sqrt(3))
    wall = pipexl.solve("burst", STEEL | SCATTER | pressures, "wall_thickness", goal=goal)
    assert wall == pytest.approx(457.2 * share / (1 + share), rel=1e-5)


def test_a_sampled_search_finds_the_moments_about_zero_that_pass():
    small = STEEL | SCATTER | {"outer_diameter": 273.1, "wall_thickness": 12.7}
    loads = {"internal_pressure": 0, "external_pressure": 0, "functional_moment": 50, "functional_axial_force": 0}
    alpha_c = 1 + (60 - 273.1 / 12.7) / 90 * (520 / 420 - 1)
    allowed = alpha_c * 420 * (273.1 - 12.7) ** 2 * 12.7 / 1e6 / (1.15 * 1.14 * 1.1)
    moment = pipexl.solve("local_buckling", small | loads, "functional_moment", goal="pass")
    assert moment == pytest.approx(allowed, rel=1e-5)


def standard(*names):
    return {name: {"value": 0, "distribution": "normal", "sd": 1} for name in names}


@pytest.mark.parametrize("goal", ["pof", "pass"])
def test_a_stretch_that_only_the_scatter_makes_unsafe_ends_the_search(goal):
    """At the Values the margin is 6 whatever L is. About L = 20 the load's scatter doubles."""
    margin = "IF(L < 60, 6, -1) - S * (1 + EXP(-(((L - 20) / 6)^2)))"
    length = pipexl.solve(margin, {"L": 30} | standard("S"), "L", goal=goal, target=stats.norm.sf(4))
    assert length == pytest.approx(20 - 6 * np.sqrt(np.log(2)), abs=0.05)


def test_plain_monte_carlo_solves_for_a_small_target_with_few_long_runs(monkeypatch):
    calls, estimate = [], methods.estimate

    def counted(*arguments):
        found = estimate(*arguments)
        calls.extend(each.calls for each in found)
        return found

    monkeypatch.setattr(methods, "estimate", counted)
    options = {"target": 1e-4, "method": "mc", "samples": 10**6}
    strength = pipexl.solve("R - S", {"R": 3} | standard("S"), "R", **options)
    assert calls.count(10**6) < 10
    assert strength == pytest.approx(stats.norm.isf(1e-4), abs=0.08)
    assert pipexl.pof("R - S", {"R": strength} | standard("S"), **options) <= 1e-4


def test_a_case_is_solved_alike_in_any_list():
    pressures = np.linspace(10, 40, 70)
    inputs = STEEL | {"safety_class": "medium", "external_pressure": 1}
    walls = pipexl.solve("burst", inputs, "wall_thickness", goal="ur", internal_pressure=pressures)
    CACHE.clear()
    assert pipexl.solve("burst", inputs, "wall_thickness", goal="ur", internal_pressure=pressures[50]) == walls[50]
