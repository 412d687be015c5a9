"""The two load cases of a pipe in operation: at its highest internal pressure, and at its lowest."""

from dataclasses import replace
from typing import Any

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.os_f101 import F101
from pipexl.graph import Evidence, LoadCases, Quantity, Values

_BOTH = ("pressurised", "depressurised")


def _applying(q: Values) -> tuple[str, ...]:
    """A pipe under test is full of water, and one being laid is at minimum_pressure already, as is one under strain."""
    has_two = q.phase == "operation" or (q.phase == "installation" and q.is_given("internal_pressure"))
    return _BOTH if has_two and q.buckling_condition == "load" else _BOTH[:1]


PRESSURE_CASES = LoadCases("pressure_case", _applying, "the worse of the pressurised and the depressurised pipe")


def _governing(q: Values) -> Any:
    # A load may be asked for by someone who has not given all that UR needs.
    has_ur = q.can_calculate(PRESSURE_CASES.governing)
    return PRESSURE_CASES.governing(q) if has_ur else _BOTH[0]


PRESSURE_CASE = PRESSURE_CASES.quantity(
    _BOTH,
    "Whether the pipe is at internal_pressure or at minimum_pressure. Give it to check that case alone",
    f"{F101}: the one with the higher UR",
    _governing,
    evidence=Evidence.TWO_SOURCES,
    synonyms={"pressurized": "pressurised", "depressurized": "depressurised"},
)


def following_the_pressure(quantity: Quantity) -> Quantity:
    """A restrained pipe loses the pressure's share of its axial force when it is depressurised. It stays hot."""
    if quantity.name != "pressure_change" or (pressurised := quantity.formula) is None:
        return quantity

    def change(q: Values) -> Array:
        highest = pressurised(q)
        lowest = np.minimum(q.minimum_pressure, highest)
        return PRESSURE_CASES.pick(q, lambda case: lowest if case == "depressurised" else highest)

    return replace(quantity, formula=change, reference=f"{quantity.reference}; minimum_pressure once depressurised")
