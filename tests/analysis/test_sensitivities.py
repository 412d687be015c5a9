import numpy as np
import pytest
from scipy import integrate, stats

import pipexl
from tests.support.cases import DROPPED_BOX, LIFTS, PIPE, RINGS

CHANGE = "POF change for +1 % (%)"


def normal(mean, sd):
    return {"value": mean, "distribution": "normal", "sd": sd}


def uniform(low, high):
    return {"distribution": "uniform", "min": low, "max": high}


def sens(*arguments, **options):
    return pipexl.sensitivity(*arguments, **options).set_index("Input")


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("strength", [10, 20, 45])
def test_every_column_of_a_linear_case_matches_its_closed_form(strength):
    table = sens("R - S", {"R": normal(strength, 3), "S": normal(10, 4)})
    beta = (strength - 10) / 5
    density = stats.norm.pdf(beta)
    assert table.index.tolist() == ["S", "R"]
    assert table["Importance"].tolist() == close([0.64, 0.36], 1e-3)
    assert table["dPOF/dmean"].tolist() == close([density / 5, -density / 5], 0.04)
    expected = [density * beta * 4 / 25, density * beta * 3 / 25]
    assert table["dPOF/dSD"].tolist() == pytest.approx(expected, rel=0.04, abs=0.01 * density)
    changes = 100 * (stats.norm.sf([beta - 0.1 / 5, beta + strength / 500]) / stats.norm.sf(beta) - 1)
    assert table[CHANGE].tolist() == close(changes, 0.04)
    assert table["Correlation with margin"].tolist() == pytest.approx([-0.8, 0.6], abs=0.01)
    assert table["Sobol first"].tolist() == pytest.approx([0.64, 0.36], abs=0.01)
    assert table["Design point"].tolist() == close([10 + 3.2 * beta] * 2, 1e-3)


def test_sobol_indices_match_ishigamis_closed_form():
    table = sens("8 - (SIN(A) + 7*SIN(B)^2 + 0.1*C^4*SIN(A))", dict.fromkeys("ABC", uniform(-np.pi, np.pi)))
    assert table["Sobol first"][list("ABC")].tolist() == pytest.approx([0.3139, 0.4424, 0], abs=0.01)
    assert table["Sobol total"][list("ABC")].tolist() == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.01)


def test_sobol_indices_of_correlated_normals_match_their_closed_form():
    table = sens("3 - A - B", dict.fromkeys("AB", normal(0, 1)), [[None, "A", "B"], ["A", 1, 0.5], ["B", 0.5, 1]])
    assert table["Sobol first"].tolist() == pytest.approx([0.75, 0.75], abs=0.01)
    assert table["Sobol total"].tolist() == pytest.approx([0.25, 0.25], abs=0.01)
    assert table["Importance"].tolist() == pytest.approx([0.5, 0.5], abs=0.001)


# FORM is exact here. By sampling, the slopes for X2 have a standard error of 0.01 over seeds.
@pytest.mark.parametrize(("method", "error"), [("form", 0.0005), ("auto", 0.03)])
def test_correlated_lognormals_match_bourinet(method, error):
    inputs = {name: {"value": size, "distribution": "lognormal", "sd": size} for name, size in (("X1", 5), ("X2", 1))}
    table = sens("X1 - X2", inputs, [[None, "X1", "X2"], ["X1", 1, 0.5], ["X2", 0.5, 1]], method=method).sort_index()
    per_beta = -stats.norm.pdf(2.121792)
    assert (table["dPOF/dmean"] / per_beta).tolist() == pytest.approx([0.5184, -1.3629], abs=error)
    assert (table["dPOF/dSD"] / per_beta).tolist() == pytest.approx([-0.2548, 0.0445], abs=error)


def test_bounded_inputs_match_quadrature():
    def pof(centre=5.0, sd=2 / 3**0.5, mean=3.0, spread=1.0):
        load = stats.truncnorm((2.5 - mean) / spread, (4.5 - mean) / spread, mean, spread)
        half = sd * 3**0.5
        return integrate.quad(load.sf, centre - half, 4.5)[0] / (2 * half)

    def slope(name, at):
        return (pof(**{name: at + 1e-4}) - pof(**{name: at - 1e-4})) / 2e-4

    table = sens("R - S", {"R": uniform(3, 7), "S": normal(3, 1) | {"min": 2.5, "max": 4.5}}).sort_index()
    assert table["dPOF/dmean"].tolist() == close([slope("centre", 5), slope("mean", 3)], 0.05)
    assert table["dPOF/dSD"].tolist() == close([slope("sd", 2 / 3**0.5), slope("spread", 1)], 0.05)


def test_regions_at_right_angles_and_a_step_all_count():
    table = sens("IF(ABS(A) > 3, -1, 3.2 - B)", dict.fromkeys("AB", normal(0, 1))).sort_index()
    a_safe, b_safe = 1 - 2 * stats.norm.sf(3), stats.norm.cdf(3.2)
    expected = [2 * 3 * stats.norm.pdf(3) * b_safe, 3.2 * stats.norm.pdf(3.2) * a_safe]
    assert table["dPOF/dSD"].tolist() == close(expected, 0.1)


def test_the_dropped_box_matches_the_figures_for_edmollaiis_fitted_case():
    changes = sens("impact", DROPPED_BOX, capacity=70)[CHANGE]
    names = ["mass", "projected_area", "drag_coefficient", "added_mass_coefficient"]
    assert changes[names].tolist() == close([0.95, -0.47, -0.47, 0.22], 0.05)


def test_derivatives_are_in_the_default_unit():
    table = sens("impact", {"impact_energy": normal(0.08, 0.01) | {"unit": "MJ"}, "capacity": 100})
    assert table.loc["impact_energy", ["Design point", "Unit"]].tolist() == [close(100, 1e-4), "kJ"]
    assert table.loc["impact_energy", "dPOF/dmean"] == close(stats.norm.pdf(2) / 10, 0.04)


def test_a_frequency_model_gives_each_input_and_each_lift_category():
    changes = sens("dropped_objects", PIPE, LIFTS, RINGS)[CHANGE]
    deeper, base = pipexl.pof("dropped_objects", PIPE, LIFTS, RINGS, water_depth=[101, 100])
    assert changes.index[0] == "water_depth"
    assert changes["water_depth"] == close(100 * (deeper / base - 1), 1e-6)
    assert changes["drop_frequency"] == close(1, 1e-6)
    assert changes.filter(like="category").sum() == close(1, 1e-6)


def test_sobol_indices_are_blank_where_a_few_samples_carry_the_variance():
    table = sens("1E5 - EXP(3 * A + 2 * B)", {"A": normal(0, 1), "B": normal(0, 1)})
    assert table[["Sobol first", "Sobol total"]].isna().all(axis=None)
    assert table["Importance"].tolist() == pytest.approx([9 / 13, 4 / 13], abs=0.005)


def test_one_per_cent_of_an_input_whose_value_is_zero_is_that_of_its_mean():
    table = sens("R - 4", {"R": {"value": 0, "mean": 10, "distribution": "normal", "sd": 2}})
    assert table[CHANGE]["R"] == close(100 * (stats.norm.cdf(-3.05) / stats.norm.cdf(-3) - 1), 0.02)


@pytest.mark.parametrize("bend", [0.08, -0.15])
def test_an_input_that_acts_only_through_the_curvature_has_its_derivative(bend):
    def pof(sd):
        scores, weights = np.polynomial.hermite_e.hermegauss(120)
        return weights @ stats.norm.sf(4 - bend * (sd * scores) ** 2) / weights.sum()

    found = sens(f"4 - x - ({bend}) * y^2", {"x": normal(0, 1), "y": normal(0, 1)})
    assert found.loc["y", "dPOF/dSD"] == close((pof(1.001) - pof(0.999)) / 0.002, 0.05)
