"""The pressure is each year's highest, drawn anew. The references integrate the product of the years' survivals."""

import numpy as np
import pytest
from scipy import special, stats

import pipexl
from tests.benchmarks.lists import DEFECT

SCALE = 21 * 0.08 * np.sqrt(6) / np.pi
GUMBEL = stats.gumbel_r(21 - np.euler_gamma * SCALE, SCALE)
PRESSURE = {"value": 21, "distribution": "gumbel", "cov": 0.08}
CASE = {
    "outer_diameter": 508,
    "wall_thickness": 19.1,
    "tensile_strength": 535,
    "defect_depth": 8,
    "defect_length": 200,
    "depth_growth_rate": 0.05,
    "years": 20,
    "internal_pressure": PRESSURE,
    "external_pressure": 0,
    "resistance_bias": {"value": 1.05, "distribution": "normal", "cov": 0.06},
    "safety_class": "medium",
}
SCORES = np.linspace(-8, 8, 3201)[:, None]


def bursts_at(depth, length=200):
    ratio, factor = depth / 19.1, np.sqrt(1 + 0.31 * length**2 / (508 * 19.1))
    return 2 * 19.1 * 535 / (508 - 19.1) * (1 - ratio) / (1 - ratio / factor)


def exact(log_cdf=GUMBEL.logcdf, years=20, rate=0.05, ur=1.0):
    resistance = ur * 1.05 * (1 + 0.06 * SCORES) * bursts_at(8 + rate * np.arange(1, years + 1))
    return np.average(-np.expm1(log_cdf(resistance).sum(axis=1)), weights=stats.norm.pdf(SCORES[:, 0]))


def near(expected, share=0.03):
    return pytest.approx(expected, rel=share, abs=0)


def test_twenty_years_give_the_cumulative_and_the_last_years_pof():
    assert (exact(), (exact() - exact(years=19)) / (1 - exact(years=19))) == near((1.36e-3, 1.09e-4), 0.005)
    result = pipexl.result("corrosion", CASE)
    assert (result.pof, result.annual_pof) == near((1.36e-3, 1.09e-4))
    assert result.verdict != "pass"


@pytest.mark.parametrize(
    ("row", "family"),
    [
        ({"value": 26, "distribution": "normal", "sd": 1}, stats.norm(26, 1)),
        ({"value": 24, "distribution": "uniform", "min": 20, "max": 28}, stats.uniform(20, 8)),
        ({"value": 23, "distribution": "exponential", "sd": 1}, stats.expon(22, 1)),
    ],
)
@pytest.mark.parametrize(("years", "rate"), [(7, 0.4), (40, 0.05)])
def test_other_families_and_times(row, family, years, rate):
    found = pipexl.pof("corrosion", CASE | {"internal_pressure": row}, years=years, depth_growth_rate=rate)
    assert found == near(exact(family.logcdf, years, rate))


def test_a_design_pressure_is_drawn_anew_too_with_its_head_and_the_sea():
    inputs = {name: row for name, row in CASE.items() if not name.endswith("_pressure")}
    inputs |= {"design_pressure": PRESSURE, "water_depth": 600, "content_density": 200}
    offset = (200 - 1025) * 9.81 * 600e-6
    assert pipexl.pof("corrosion", inputs) == near(exact(lambda net: GUMBEL.logcdf((net - offset) / 1.1)))


def test_with_no_growth_and_nothing_else_random_every_year_is_alike():
    inputs, one_year = CASE | {"resistance_bias": 1, "depth_growth_rate": 0}, GUMBEL.sf(bursts_at(8))
    years = np.array([0, 1, 2.5, 30])
    assert pipexl.pof("corrosion", inputs, years=years) == near(1 - (1 - one_year) ** np.maximum(years, 1), 0.01)
    assert pipexl.result("corrosion", inputs, years=30).annual_pof == near(one_year)


def test_the_ur_shown_is_that_of_the_worst_year():
    assert exact(ur=pipexl.ur_quantile("corrosion", CASE, 0.9)) == near(0.1)


def test_the_sensitivities_to_the_pressure_count_every_year():
    def pof(mean=21, sd=1.68):
        scale = sd * np.sqrt(6) / np.pi
        return exact(stats.gumbel_r(mean - np.euler_gamma * scale, scale).logcdf)

    row = pipexl.sensitivity("corrosion", CASE).set_index("Input").loc["internal_pressure"]
    assert row["dPOF/dmean"] == near((pof(mean=21.001) - pof()) / 0.001, 0.05)
    assert row["dPOF/dSD"] == near((pof(sd=1.681) - pof()) / 0.001, 0.05)


def test_a_pressure_that_is_correlated_with_the_bias_is_so_in_every_year():
    inputs = CASE | {"internal_pressure": {"value": 24, "distribution": "normal", "sd": 1.5}}
    names = ["internal_pressure", "resistance_bias"]
    table = [[None, *names], [names[0], 1, -0.5], [names[1], -0.5, 1]]
    expected = exact(lambda net: special.log_ndtr(((net - 24) / 1.5 + 0.5 * SCORES) / np.sqrt(0.75)))
    assert pipexl.pof("corrosion", inputs, table) == near(expected)


def test_a_system_that_draws_it_once_does_not_pass():
    inputs = CASE | {"smys": 450, "smts": 535, "target": 0.5}
    assert "yearly_pressure" in pipexl.result("burst, corrosion", inputs).not_assessed
    assert "yearly_pressure" not in pipexl.result("burst, corrosion", inputs, years=1).not_assessed


def test_a_long_defect_bursts_and_a_pit_leaks():
    for output, expected in {"ur_burst": exact(), "ur_leak": 0}.items():
        assert pipexl.pof("corrosion", CASE, output=output) == pytest.approx(expected, rel=0.03, abs=1e-12)
    depth = stats.norm(13 + 1, 1.5)
    pit = CASE | {"defect_length": 5, "defect_depth": {"value": 13, "distribution": "normal", "sd": 1.5}}
    assert pipexl.pof("corrosion", pit, output="ur_leak") == near(depth.sf(19.1), 0.06)
    assert pipexl.pof("corrosion", pit, output="ur_burst") < 0.01 * depth.sf(19.1)
    for output in ("ur", "ur_leak"):
        assert pipexl.pof("corrosion", pit, output=output, leak_depth_ratio=0.85) == near(depth.sf(0.85 * 19.1))


def test_the_last_year_of_a_defect_that_nearly_leaks_is_the_difference_of_two_periods():
    """So near to leaking, the last year's load is all but sure to fail it, and tiny rates decide the year."""
    defect = DEFECT | {"defect_depth": DEFECT["defect_depth"] | {"value": 5.2}, "defect_length": 92}
    whole, before = (pipexl.pof("corrosion", defect, years=years, accuracy=0.003) for years in (10, 9))
    found = pipexl.result("corrosion", defect, method="importance").annual_pof
    assert found == pytest.approx(whole - before, rel=0.03, abs=0)


@pytest.mark.parametrize(
    ("row", "family", "years", "depth"),
    [
        ({"value": 21, "distribution": "uniform", "min": 20, "max": 22}, stats.uniform(20, 2), 5, 11.5),
        ({"value": 21, "distribution": "gumbel", "cov": 0.0003}, stats.gumbel_r(21, 0.005), 1.1, 14),
        ({"value": 21, "distribution": "normal", "sd": 0.02}, stats.norm(21, 0.02), 1.5, 14),
    ],
)
def test_the_last_year_of_a_defect_that_any_pressure_bursts(row, family, years, depth):
    def failed_by(end):
        times = np.arange(end, 0, -1.0)
        depths = np.minimum(depth + 0.7 * SCORES + 0.5 * times, 19.1)
        with np.errstate(all="ignore"):
            survival = family.logcdf(bursts_at(depths)) * np.minimum(times, 1)
        return np.average(-np.expm1(survival.sum(axis=1)), weights=stats.norm.pdf(SCORES[:, 0]))

    inputs = CASE | {"internal_pressure": row, "resistance_bias": 1, "depth_growth_rate": 0.5, "years": years}
    inputs |= {"defect_depth": {"value": depth, "distribution": "normal", "sd": 0.7}}
    whole, before = failed_by(years), failed_by(years - 1)
    assert pipexl.result("corrosion", inputs, method="importance").annual_pof == near((whole - before) / (1 - before))


@pytest.mark.parametrize("method", ["auto", "importance", "form"])
def test_part_of_a_year_before_the_last_has_its_share_of_the_pressure(method):
    inputs = CASE | {"resistance_bias": 1, "depth_growth_rate": 0, "years": 1.25}
    assert pipexl.result("corrosion", inputs, method=method).annual_pof == near(GUMBEL.sf(bursts_at(8)), 0.04)
