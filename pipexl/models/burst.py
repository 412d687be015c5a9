"""Pressure containment: does the wall hold the incidental pressure, or that of the system test?"""

from dataclasses import replace
from functools import reduce

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.os_f101 import F101, factors
from pipexl.codes.os_f101.pressure import mill_test_pressure
from pipexl.graph import ANNUAL_EXTREMES, Evidence, Model, Quantity, Values, derived, fail_unless, given
from pipexl.models.parts import limit_state, pressure, steel, wall_resistance

_ROUNDING = 1e-9


def _design_resistance(q: Values) -> Array:
    resistance = q.burst_pressure / (q.gamma_m * q.gamma_sc)
    # The mill test limits what the code allows, but the pipe does not burst at it.
    if q.phase == "system test" and q.factors == "code":
        q.cite(f"{F101}: the smaller of p_b / (gamma_m gamma_sc) and the mill test pressure")
        return np.minimum(resistance, q.mill_test_pressure)
    return resistance


def _tests_given(q: Values) -> list[str]:
    """The tests are demands on the design, not ways to fail, so only the code check is held to them."""
    if q.phase != "operation" or q.factors == "none":
        return []
    inputs = {"ur_system_test": ("test_pressure", "local_test_pressure"), "ur_mill_test": ("mill_test_pressure",)}
    return [ur for ur, names in inputs.items() if limit_state.any_given(q, ur, *names)]


def _ur(q: Values) -> Array:
    if not (tests := _tests_given(q)):
        return q.ur_wall
    q.cite(f"{F101}, later editions: the highest of ur_wall, {' and '.join(tests)}", Evidence.ONE_SOURCE)
    # A test at exactly the required pressure is enough.
    return reduce(np.maximum, (np.where(np.abs(q[ur] - 1) < _ROUNDING, 1, q[ur]) for ur in tests), q.ur_wall)


def _test_factor(name: str, help: str, values: tuple[float, float, float]) -> Quantity:
    return derived(
        name,
        "",
        help,
        lambda q: limit_state.by_safety_class(q, *values),
        f"{F101}: by safety class",
        evidence=Evidence.TWO_SOURCES,
        plausible=(1, 2),
    )


_TESTS = (
    _test_factor("alpha_spt", "System test pressure over incidental pressure", factors.ALPHA_SPT),
    _test_factor("alpha_mpt", "Mill test pressure factor", factors.ALPHA_MPT),
    given(
        "end_cap_factor",
        "",
        "k of the mill test: 1, or up to 1.15 where the pipe carries the end-cap force",
        default=1,
        plausible=(1, 1.2),
        reference=F101,
        evidence=Evidence.ONE_SOURCE,
    ),
    derived(
        "mill_test_pressure",
        "MPa",
        "Pressure that each joint held at the mill",
        lambda q: mill_test_pressure(q.outer_diameter, steel.least_wall(q), q.smys, q.smts, q.end_cap_factor),
        f"{F101}: k 2 t / (D - t) min(0.96 SMYS, 0.84 SMTS), with the wall less its tolerance",
        evidence=Evidence.ONE_SOURCE,
        plausible=wall_resistance.ANY_RESISTANCE,
    ),
    derived(
        "required_test_pressure",
        "MPa",
        "Least system test pressure, at the reference height, for the pipe at this depth",
        lambda q: q.alpha_spt * q.internal_pressure - pressure.at_pipe(q, np.zeros((1, 1)), q.test_density),
        f"{F101}: alpha_spt times the local incidental pressure, less the head of the test fluid",
        evidence=Evidence.TWO_SOURCES,
        plausible=pressure.ANY_PRESSURE,
    ),
    derived(
        "ur_system_test",
        "",
        "Incidental pressure over what the system test proves",
        lambda q: q.alpha_spt * q.internal_pressure / q.local_test_pressure,
        f"{F101}: p_li alpha_spt / p_lt",
        evidence=Evidence.TWO_SOURCES,
    ),
    derived(
        "ur_mill_test",
        "",
        "Overpressure over what the mill test proves, a limit of the later editions",
        lambda q: q.internal_overpressure * q.alpha_mpt / (q.mill_test_pressure * q.alpha_u),
        f"{F101}: (p_li - p_e) alpha_mpt / (p_mpt alpha_u)",
        evidence=Evidence.TWO_SOURCES,
    ),
)

_TESTS_PROVE_THE_PRESSURE = (
    fail_unless(
        "system_test",
        lambda q: "ur_system_test" not in _tests_given(q) or q.ur_system_test <= 1 + _ROUNDING,
        "The system test is too low to prove the incidental pressure. Raise test_pressure to "
        "{required_test_pressure:.4g} MPa.",
    ),
    fail_unless(
        "mill_test",
        lambda q: "ur_mill_test" not in _tests_given(q) or q.ur_mill_test <= 1 + _ROUNDING,
        "The mill test is too low to prove the incidental pressure. Its ur_mill_test is {ur_mill_test:.3f}.",
    ),
)

MODEL = Model(
    name="burst",
    help="Pressure containment: the internal overpressure against the pressure that bursts the wall",
    standard=F101,
    criterion=replace(ANNUAL_EXTREMES, margin="pressure_margin"),
    quantities=(
        *steel.WALL,
        *steel.STRENGTH,
        *pressure.INTERNAL,
        *pressure.EXTERNAL,
        pressure.INTERNAL_OVERPRESSURE,
        wall_resistance.burst_pressure("wall_t1"),
        *_TESTS,
        limit_state.SAFETY_CLASS,
        wall_resistance.GAMMA_M,
        wall_resistance.gamma_sc(factors.GAMMA_SC_CONTAINMENT),
        *limit_state.BIASES,
        wall_resistance.target(factors.CONTAINMENT_TARGETS),
        wall_resistance.design_resistance(_design_resistance, f"{F101}: p_b / (gamma_m gamma_sc)", Evidence.ONE_SOURCE),
        derived(
            "pressure_margin",
            "MPa",
            "Resistance less load, each with its bias",
            lambda q: q.resistance_bias * q.design_resistance - q.load_bias * q.internal_overpressure,
            "design_resistance less internal_overpressure",
        ),
        replace(
            wall_resistance.pressure_ur("internal_overpressure", pressure.CAN_BURST),
            name="ur_wall",
            help="Utilisation of the wall itself, apart from the tests",
        ),
        derived("ur", "", "Utilisation ratio", _ur, "ur_wall", checks=_TESTS_PROVE_THE_PRESSURE),
    ),
)
