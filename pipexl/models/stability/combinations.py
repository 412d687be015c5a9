"""The storm: one sea state as given, or the worse of two load combinations from a table of return periods."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.rp_f109 import F109
from pipexl.codes.rp_f109.factors import RETURN_PERIODS
from pipexl.codes.rp_f109.return_values import COMPANION_SHARE, return_value
from pipexl.graph import (
    Column,
    Evidence,
    LoadCases,
    Quantity,
    Table,
    TableLayout,
    Values,
    derived,
    given,
    refuse_unless,
    remark_unless,
    table,
    withhold_unless,
)
from pipexl.models.parts import sea, steel
from pipexl.models.parts.limit_state import any_given
from pipexl.models.parts.load_cases import none_is_left_out
from pipexl.units import YEAR

AS_GIVEN = "the sea state given"

_NAMES = {
    years: "{}-year waves with {}-year current".format(*years)
    for pair in RETURN_PERIODS.values()
    for years in (pair, pair[::-1])
}
_YEARS = {name: years for years, name in _NAMES.items()}
_OF_ANY_STORM = ["waves leading", "current leading"]
_TABULATED = (sea.WAVE_HEIGHT, sea.PEAK_PERIOD, sea.CURRENT_VELOCITY)


def _storm_is_chosen(q: Values) -> bool:
    return q.is_given("storm_return_period") and not q.is_random("storm_return_period")


def _of_phase(q: Values) -> list[str]:
    """The one led by waves first."""
    years = RETURN_PERIODS[q.phase]
    if _storm_is_chosen(q):
        return _OF_ANY_STORM
    return [_NAMES[years], _NAMES[years[::-1]]]


def _code_years(q: Values) -> tuple[int, ...]:
    """Of the leading load and of the other."""
    if q.is_given("combination") and q.combination in _YEARS:
        return tuple(sorted(_YEARS[q.combination], reverse=True))
    return RETURN_PERIODS[q.phase]


def _leads(combination: str, position: int) -> bool:
    if combination in _YEARS:
        return _YEARS[combination][position] == max(_YEARS[combination])
    return combination == _OF_ANY_STORM[position]


def _from_table(q: Values, source: Quantity, combination: str, position: int) -> Array | float:
    if all(map(math.isnan, q.conditions[source.name].tolist())):
        q.cite(f"{source.name}, as the Conditions table has no such column, times its bias")
        return q[source.name]
    if combination in _YEARS and not q.is_given("storm_return_period"):
        return _at(q.conditions, source.name, _YEARS[combination][position])
    if len(q.conditions) < 2:  # refused, for its missing row
        return np.nan
    period = q.storm_return_period * (1 if _leads(combination, position) else COMPANION_SHARE)
    value = return_value(q.conditions["return_period"], q.conditions[source.name], period)
    return np.maximum(value, source.plausible[0])


COMBINATIONS = LoadCases(
    "combination",
    lambda q: _of_phase(q) if any_given(q, "conditions", "storm_return_period") else [AS_GIVEN],
    "the worse of the two combinations",
    stacks=True,
)


def _led_by(lead: str, position: int) -> Quantity:
    def formula(q: Values) -> Array:
        q["conditions"]  # so that it is asked for, if it is missing
        q.cite(f"ur under {_of_phase(q)[position]}; give that as combination to trace it")
        return q.under("combination", _of_phase(q)[position]).ur

    return derived(f"ur_{lead}_led", "", f"UR under the {lead}-led load combination", formula, "ur of one combination")


def _governing(q: Values) -> Any:
    if not q.is_given("conditions"):
        q.cite("there is no Conditions table")
    return COMBINATIONS.governing(q, lambda q: (q.ur_wave_led, q.ur_current_led))


def _storm(name: str, source: Quantity, bias: str, position: int) -> Quantity:
    def formula(q: Values) -> Array:
        if not any_given(q, "conditions", "combination", "storm_return_period"):
            return q[source.name] * q[bias]
        if q.is_given("storm_return_period"):
            q.cite(f"Conditions table, linear in the logarithm of the return period, times {bias}", Evidence.OURS)
        else:
            q.cite(f"Conditions table, times {bias}")
        return COMBINATIONS.pick(q, lambda each: _from_table(q, source, each, position)) * q[bias]

    return derived(
        name,
        source.unit,
        f"{source.help}, in the storm checked",
        formula,
        f"{source.name} times {bias}",
        plausible=source.plausible,
        role="load",
    )


def _at(conditions: Table, column: str, years: int) -> float:
    rows = zip(conditions["return_period"].tolist(), conditions[column].tolist(), strict=True)
    return next((value for period, value in rows if abs(period / (years * YEAR) - 1) < 1e-5), np.nan)


def _has_its_rows(q: Values) -> bool:
    return not any(np.isnan(_at(q.conditions, "wave_height", years)) for years in _code_years(q))


def _is_severe_enough(q: Values) -> Any:
    return not _storm_is_chosen(q) or q.storm_return_period >= _code_years(q)[0] * YEAR * (1 - 1e-5)


def _is_within_table(q: Values) -> Any:
    longest = q.conditions["return_period"].max() * (1 + 1e-5)
    return not q.is_given("storm_return_period") or q.storm_return_period <= longest


def _rises(q: Values) -> bool:
    order = np.argsort(q.conditions["return_period"])
    return all(not np.any(np.diff(q.conditions[name][order]) < 0) for name in ("wave_height", "current_velocity"))


def _faults(conditions: Table) -> Iterator[str]:
    periods = conditions["return_period"].tolist()
    for index, period in enumerate(periods):
        if period in periods[:index]:
            yield f"{conditions.place(index)}: {period / YEAR:g} years is there twice. Keep one row for each."
    blank = np.isnan(conditions["current_velocity"])
    for index in np.flatnonzero(blank & ~blank.all()).tolist():
        yield f"{conditions.place(index)} (Current velocity): the cell is blank. Type a number."


def _column(source: Quantity, *aliases: str) -> Column:
    return Column(source.name, source.unit, True, plausible=source.plausible, aliases=(*source.aliases, *aliases))


CONDITIONS = TableLayout(
    "conditions",
    (
        Column("return_period", "year", required=True, plausible=(0.01, 1e5)),
        _column(sea.WAVE_HEIGHT, "significant_wave_height"),
        _column(sea.PEAK_PERIOD),
        replace(_column(sea.CURRENT_VELOCITY, "current", "current_speed", "uc", "ur", "vr"), required=False),
    ),
    faults=_faults,
    by_section=True,
)
_REPLACED = (*(each.name for each in _TABULATED), "wave_velocity", "wave_period")


def _is_given_once(q: Values) -> bool:
    left_out = {each.name for each in _TABULATED if np.isnan(q.conditions[each.name]).all()}
    return not any(q.is_given(name) for name in _REPLACED if name not in left_out)


QUANTITIES = (
    table(
        CONDITIONS,
        "Waves and current by return period, in place of one sea state",
        checks=(
            refuse_unless(
                _has_its_rows,
                "Conditions: a return period is missing. Operation needs rows for 10 and 100 years, and other phases "
                "for 1 and 10 years. Add the row.",
            ),
            refuse_unless(
                _is_given_once,
                f"The sea state is given twice: in the Conditions table, and among {', '.join(_REPLACED)}. Clear one "
                "of the two. To scale the table or give it scatter, use wave_height_bias, peak_period_bias and "
                "current_bias.",
            ),
            none_is_left_out(COMBINATIONS),
            withhold_unless(
                "conditions_order",
                _rises,
                "Conditions: the waves or the current fall as the return period rises. Check the rows.",
            ),
            withhold_unless(
                "storm_return_period",
                _is_severe_enough,
                "The storm checked is milder than the standard asks for in this phase. Clear storm_return_period.",
            ),
            remark_unless(
                "extrapolated_storm",
                _is_within_table,
                "The storm is beyond the longest return period of the Conditions table, whose last two rows are "
                "extrapolated. Add rows for longer periods if you have them.",
            ),
        ),
    ),
    steel.PHASE,
    derived(
        "storm_return_period",
        "year",
        "Return period of the leading load; the other's is a tenth. Give it to check any storm",
        lambda q: _code_years(q)[0] * YEAR,
        f"{F109}, load combinations, by phase",
        evidence=Evidence.ONE_SOURCE,
        plausible=(1, 1e12),
        role="load",
    ),
    _led_by("wave", 0),
    _led_by("current", 1),
    COMBINATIONS.quantity(
        (*_YEARS, *_OF_ANY_STORM),
        "The load combination that governs; give one to check it alone",
        f"{F109}, load combinations: the one with the higher UR",
        _governing,
        evidence=Evidence.ONE_SOURCE,
        aliases=("governing_combination",),
    ),
    given("wave_height_bias", "", "True wave height over the one given", default=1, plausible=(0, 5), role="load"),
    given("peak_period_bias", "", "True peak period over the one given", default=1, plausible=(0.2, 3), role="load"),
    given("current_bias", "", "True current over the one given", default=1, plausible=(0, 5), role="load"),
    _storm("storm_wave_height", sea.WAVE_HEIGHT, "wave_height_bias", 0),
    _storm("storm_peak_period", sea.PEAK_PERIOD, "peak_period_bias", 0),
    _storm("storm_current", sea.CURRENT_VELOCITY, "current_bias", 1),
)
