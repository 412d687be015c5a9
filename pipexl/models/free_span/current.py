"""The long-term current: a Weibull distribution, given or fitted to return values, and brought down to the pipe."""

from typing import Any

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.rp_f105 import F105, current
from pipexl.graph import Evidence, Quantity, Values, derived, given, refuse_unless, remark_unless
from pipexl.models.parts import sea
from pipexl.models.parts.limit_state import any_given
from pipexl.units import YEAR

_RETURN_YEARS = {f"current_{years}_year": years for years in (1, 10, 100)}
_WEIBULL = "current_weibull_scale and current_weibull_shape"


def _as_given(q: Values) -> current.CurrentClimate:
    return current.CurrentClimate(q.current_weibull_scale, q.current_weibull_shape, q.current_weibull_location)


def at_pipe(q: Values) -> current.CurrentClimate:
    """The distribution of the current at the pipe, normal to it."""
    scale, shape, location = _as_given(q)
    return current.CurrentClimate(q.current_factor * scale, shape, q.current_factor * location)


def _rarity(q: Values, name: str) -> Array:
    return current.return_rarity(_RETURN_YEARS[name] * YEAR, q.current_event_duration)


def _given_returns(q: Values) -> list[str]:
    return [name for name in _RETURN_YEARS if q.is_given(name)]


def _points(q: Values, names: list[str]) -> tuple[Any, Any]:
    return tuple(q[name] for name in names), tuple(_rarity(q, name) for name in names)


def _fits_location(q: Values) -> bool:
    fixed = ("current_weibull_location", "current_weibull_scale", "current_weibull_shape")
    return len(_given_returns(q)) == 3 and not any_given(q, *fixed)


def _shape(q: Values) -> Array | float:
    names = _given_returns(q)
    if q.is_given("current_weibull_scale"):
        return q.ask_for("current_weibull_shape")
    if len(names) < 2:
        lacking = [name for name in ("current_100_year", "current_1_year") if name not in names]
        return sum(q[name] for name in lacking[: 2 - len(names)])
    if _fits_location(q):
        q.cite("fitted to the three return values")
        return current.shape_from_three(*_points(q, names))
    q.cite(f"fitted to {names[0]} and {names[-1]}")
    return current.shape_from_two(*_points(q, [names[0], names[-1]]), q.current_weibull_location)


def _location(q: Values) -> Array | float:
    if not _fits_location(q):
        return 0.0
    return current.location_from_two(*_points(q, _given_returns(q)[:2]), q.current_weibull_shape)


def _scale(q: Values) -> Array:
    name = (_given_returns(q) or ["current_100_year"])[-1]
    return (q[name] - q.current_weibull_location) / _rarity(q, name) ** (1 / q.current_weibull_shape)


def has_return_value(q: Values, name: str) -> bool:
    return (
        q.is_given(name)
        or q.is_given("current_weibull_scale")
        or len(_given_returns(q)) + q.is_given("current_weibull_shape") >= 2
    )


def _return_value(name: str) -> Quantity:
    def formula(q: Values) -> Array | float:
        return _as_given(q).current(_rarity(q, name)) if has_return_value(q, name) else q.ask_for(name)

    return derived(
        name,
        "m/s",
        f"Current with a return period of {_RETURN_YEARS[name]} year{'s' * (_RETURN_YEARS[name] > 1)}",
        formula,
        "from the Weibull distribution",
        plausible=(0.001, 6),
        role="load",
        instead=_WEIBULL,
    )


def _current_factor(q: Values) -> Array:
    normal = np.maximum(q.current_bias, 0) * np.abs(np.sin(q.current_angle))
    if not q.is_given("current_height"):
        q.cite("current_bias times sin(current_angle); with no current_height, the current is that at the pipe")
        return normal
    height = (q.gap_ratio + 0.5) * q.hydrodynamic_diameter
    return normal * current.profile_factor(height, q.current_height, q.seabed_roughness)


CURRENT = (
    sea.CURRENT_VELOCITY,
    sea.CURRENT_HEIGHT,
    sea.CURRENT_ANGLE,
    sea.SEABED_ROUGHNESS,
    *map(_return_value, _RETURN_YEARS),
    given(
        "current_event_duration",
        "h",
        "Length of one independent event, which links return values to the long-term distribution",
        default=24,
        plausible=(0.1, 720),
        reference=F105,
        evidence=Evidence.ONE_SOURCE,
    ),
    derived(
        "current_weibull_shape",
        "",
        "Shape of the long-term current",
        _shape,
        "fitted to the return values",
        plausible=current.SHAPES,
        role="load",
        checks=(
            refuse_unless(
                lambda q: q.current_weibull_shape > 0,
                "No Weibull distribution fits the return values. They must rise with the return period; of three, "
                "leave out current_10_year.",
            ),
            remark_unless(
                "current_shape",
                lambda q: ~((q.current_weibull_shape < 0.8) | (q.current_weibull_shape > 6)),
                "The fitted Weibull shape is outside the usual 0.8 to 6, so the everyday current is doubtful. It is "
                "{current_weibull_shape:.2f}; check the return values.",
            ),
        ),
    ),
    derived(
        "current_weibull_location",
        "m/s",
        "Location of the long-term current",
        _location,
        "0, unless it is fitted to three return values",
        plausible=(-6, 6),
        role="load",
    ),
    derived(
        "current_weibull_scale",
        "m/s",
        "Scale of the long-term current",
        _scale,
        "fitted to the rarest return value",
        plausible=(0.001, 6),
        role="load",
    ),
    given("current_bias", "", "True current over that given", default=1, plausible=(0.1, 10), role="load"),
    derived(
        "current_factor",
        "",
        "Current at the pipe and normal to it, over that given",
        _current_factor,
        f"{F105}: current_bias sin(current_angle) ln(z / z0) / ln(current_height / z0), with z at the pipe's axis",
        evidence=Evidence.ONE_SOURCE,
        plausible=(0, 10),
        role="load",
        checks=(
            refuse_unless(
                lambda q: q.current_height > q.seabed_roughness,
                "The current is given inside the seabed's roughness. Check current_height and seabed_roughness.",
            ),
        ),
    ),
    derived(
        "everyday_current",
        "m/s",
        "Mean of the long-term current, at the pipe and normal to it, which goes with the waves' force",
        lambda q: q.current_factor * _as_given(q).mean(),
        "current_factor times the mean of the Weibull distribution",
        plausible=(0, 6),
        role="load",
    ),
    derived(
        "pipe_current",
        "m/s",
        "current_velocity at the pipe and normal to it, for a spot check. Fatigue takes the long-term current",
        lambda q: q.current_factor * q.current_velocity,
        "current_factor times current_velocity",
        plausible=(0, 6),
    ),
)
